"""Workbooks of a single table."""

from pathlib import Path

import polars as pl

from .._model.columns import SHARE, Column
from .._model.inputs import PARAMETERS
from .._model.results import Sensitivity
from . import charts, sheets
from .sheets import Sheet


def write(table: pl.DataFrame, path: Path) -> None:
    with sheets.book(path) as book:
        Sheet(book, "Result").long_table(table)


def write_sensitivity(result: Sensitivity, path: Path) -> None:
    table = result.table
    down, *across = table.columns
    with sheets.book(path) as book:
        sheet = Sheet(book, "Sensitivity", [22] * table.width)
        sheet.heading(f"Saving by {'two inputs' if len(result.inputs) > 1 else 'one input'}")
        top = sheet.table(
            table, {name: Column(name, SHARE) for name in across} | {down: Column(down, "General")}
        )
        chart = charts.lines(sheet, PARAMETERS[down].meaning, "Saving", y_format="0%")
        for column in range(1, table.width):
            x, y = sheet.range(top, table.height, 0), sheet.range(top, table.height, column)
            chart.add_series({"name": [sheet.name, top, column], "categories": x, "values": y})
        sheet.cells.insert_chart(sheet.row + 1, 0, chart, {"x_scale": 1.5, "y_scale": 1.3})
        sheet.cells.fit_to_pages(1, 1)
