"""What the commands show while and after they work."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .._model.display import show
from .._report.text_table import text_table

if TYPE_CHECKING:
    import polars as pl

Result = TypeVar("Result")

_MOST_ROWS = 20


def print_table(table: "pl.DataFrame", *, is_to_load: bool = False) -> None:
    def cell(name: str, value: Any) -> str:
        if value is None and is_to_load:
            return ""
        return value if isinstance(value, str) else show(name, value)

    shown = table.head(_MOST_ROWS).iter_rows(named=True)
    print(text_table(table.columns, [[cell(*pair) for pair in row.items()] for row in shown]))
    if table.height > _MOST_ROWS:
        print(f"and {table.height - _MOST_ROWS:,} more; -o FILE writes them all")


def save(write: Callable[[Result, Path], None], result: Result, path: Path | None) -> None:
    """Writes the result, if the user has named a file for it."""
    if path:
        write(result, path)
        print(f"Wrote {path}")
