"""The work behind the worksheet functions for order histories."""

import datetime as dt
from typing import TYPE_CHECKING, Any

import breakqty

from .._errors import listed
from .._options import COLUMNS, PLANNING, READING, SETTINGS
from . import _cells
from ._cells import CellError, Grid
from ._items import option_name

if TYPE_CHECKING:
    import polars as pl

    from .._planning.plan import Plan

_ROUTINE = ("Item master the range", "Left out by start and end")
_OPTIONS = [name for name in (*PLANNING, *READING) if name not in ("items", "sheet", "encoding")]


def plan(call: dict[str, Any], *extra: str) -> tuple["Plan", dict[str, Any]]:
    """The plan that the arguments ask for, and the values of any `extra` options."""
    given = [(name, _cells.single(name, cells)) for name, cells in call.items() if name in SETTINGS]
    settings: dict[str, Any] = {}
    for name, cell in [*given, *_options(call.get("options"), [*_OPTIONS, *extra])]:
        if cell is not None or name in READING:
            name, value = (
                _cells.number(name, cell) if name in SETTINGS else (name, _value(name, cell))
            )
            if name in settings:
                raise CellError(f"{name} is given twice")
            settings[name] = value
    reading = {
        name.removesuffix("_column"): settings.pop(name) for name in READING if name in settings
    }
    extras = {name: settings.pop(name, None) for name in extra}
    master = _lines("items", call.get("items"))
    result = breakqty.plan(
        breakqty.read_orders(_lines("orders", call["orders"]) or [[None]], **reading),
        period=_cells.single("period", call["period"]),
        items=master,
        **settings,
    )
    return result, extras


def _options(cells: Any, allowed: list[str]) -> list[tuple[str, Any]]:
    rows = [row for row in _cells.trimmed(cells) if not all(map(_cells.is_blank, row))]
    if rows and len(rows[0]) > 2:
        raise CellError("options must be two columns: names, then values")
    options = []
    for row in rows:
        name = option_name(_cells.single("options", row[0]))
        name = f"{name}_column" if name in COLUMNS else name
        if name not in allowed:
            raise CellError(f"{name!r} is no option; there are {listed(allowed, 40)}")
        options.append((name, _cells.single(name, list(row[1:]))))
    return options


def _value(name: str, cell: Any) -> Any:
    if name in ("start", "end") and isinstance(cell, float) and 0 < cell < 1e6:
        return dt.date(1899, 12, 30) + dt.timedelta(cell)
    return cell if isinstance(cell, dt.date) else "" if cell is None else str(cell)


def _lines(name: str, cells: Any) -> Grid | None:
    """A range of lines, with its error cells blank; None if it is blank."""
    rows = _cells.trimmed(cells)
    if len(rows) * len(rows[0]) == 1:
        if _cells.single(name, rows) is None:
            return None
        raise CellError(f"{name} must be a range with headers")
    # A failed lookup in an item master is a gap to fill; any other error there must be heard of.
    other = "an error" if name == "items" else None

    def plain(cell: Any) -> Any:
        code = _cells.error_code(cell) if type(cell) is int else None
        return cell if code is None else None if code == "#N/A" else other

    return [[plain(cell) for cell in row] for row in rows]


def spill(table: "pl.DataFrame", plan: "Plan") -> Grid:
    """The table with its headers. Below it, in the last column, comes whatever was left out."""
    rows = [[_cells.output(*pair) for pair in row.items()] for row in table.iter_rows(named=True)]
    remarks = [
        f"Left out: row {line}: {why}" for _, line, why in plan._job.orders.unreadable.rows()
    ]
    remarks += [text for text in plan._job.remarks if not text.startswith(_ROUTINE)]
    blank = [""] * (table.width - 1)
    return [table.columns, *rows, *([*blank, _cells.output("note", text)] for text in remarks)]
