"""Writes a result as a workbook, or as its table alone, by the ending of the file's name.

The workbooks' modules are imported only when one is written, as they are slow to load.
"""

import io
import os
from collections.abc import Callable, Collection
from pathlib import Path

import polars as pl

from .._model import plots
from .._model.results import Sensitivity
from .._planning.erp import table as erp_table
from .._planning.erp.table import ErpTable
from .._planning.explaining import Explained
from .._planning.plan import Solved
from .._planning.records import Basis
from .._replay.records import ReplayResult
from .._running import progress
from . import erp_sheet, explanation, files, words

Destination = str | os.PathLike[str]

_DOTS_PER_INCH = 130
_LIKE_A_FORMULA = r"^[=+\-@\t\r]"
_SIGNED_NUMBER = r"^[+-][0-9]*[.,]?[0-9]*$"


def write_plan(plan: Solved, path: Destination) -> None:
    def workbook(file: Path) -> None:
        from . import plan_workbook
        from .review import review

        with progress.one_wait():
            plan_workbook.write(review(plan), file)

    if plan.job.settings.options["erp"] and Path(path).suffix.lower() == ".csv":
        write_rules(plan, erp_table.make(plan), path)
    else:
        _write(plan.result.flat_table, workbook, path, plan.result.basis.files)


def write_rules(plan: Solved, rules: ErpTable, path: Destination) -> None:
    """Writes the rules for an ERP system. A CSV file has only the columns to load."""

    def workbook(file: Path) -> None:
        from . import sheets

        with sheets.book(file, words.unit(plan.result.basis)) as book:
            erp_sheet.add(book, rules)

    inputs = plan.result.basis.files + plan.result.basis.previous_files
    if Path(path).suffix.lower() != ".csv":
        return _write(rules.table, workbook, path, inputs)
    with files.replacing(files.check(path, files.TABLE_FORMATS, inputs)) as scratch:
        scratch.write_bytes(_csv(*erp_sheet.as_text(rules)))


def write_explanation(item: Explained, basis: Basis, path: Destination) -> None:
    """Draws the picture of one item."""
    figure = explanation.draw(plots.new_figure(for_a_file=True), item, basis)
    with files.replacing(files.check(path, [".png"])) as scratch:
        figure.savefig(scratch, dpi=_DOTS_PER_INCH)


def write_replay(replay: ReplayResult, path: Destination) -> None:
    def workbook(file: Path) -> None:
        from . import replay_workbook

        replay_workbook.write(replay, file)

    _write(replay.table, workbook, path, replay.basis.files + replay.basis.previous_files)


def write_sensitivity(result: Sensitivity, path: Path) -> None:
    def workbook(file: Path) -> None:
        from . import table_workbook

        table_workbook.write_sensitivity(result, file)

    if path.suffix.lower() == ".png":
        figure = result.plot(plots.file_axes()).figure
        with files.replacing(path) as scratch:
            figure.savefig(scratch, dpi=_DOTS_PER_INCH)  # type: ignore[union-attr]
    else:
        _write(result.table, workbook, path)


def write_table(table: pl.DataFrame, path: Destination) -> None:
    def workbook(file: Path) -> None:
        from . import table_workbook

        table_workbook.write(table, file)

    _write(table, workbook, path)


def _write(
    table: pl.DataFrame,
    write_workbook: Callable[[Path], None],
    path: Destination,
    inputs: Collection[Path] = (),
) -> None:
    file = files.check(path, files.TABLE_FORMATS, inputs)
    with files.replacing(file) as scratch:
        if file.suffix.lower() == ".xlsx":
            write_workbook(scratch)
        elif file.suffix.lower() == ".parquet":
            scratch.write_bytes(_parquet(table))
        else:
            scratch.write_bytes(_csv(table))


def _parquet(table: pl.DataFrame) -> bytes:
    """Makes the file in memory, as polars would report a full disk as an error of its own."""
    content = io.BytesIO()
    table.write_parquet(content)
    return content.getvalue()


def _csv(table: pl.DataFrame, separator: str = ",") -> bytes:
    text = pl.col(pl.String)
    is_formula = text.str.contains(_LIKE_A_FORMULA) & ~text.str.contains(_SIGNED_NUMBER)
    defused = pl.when(is_formula).then("'" + text).otherwise(text)
    content = table.with_columns(defused.name.keep()).write_csv(separator=separator)
    # Excel needs the byte-order mark to show accents; scripts are spared it when there are none.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
