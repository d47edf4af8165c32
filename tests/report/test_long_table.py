"""A long table, whose rows are written at once, against XlsxWriter writing each cell."""

import math

import openpyxl
import polars as pl
import pytest
from breakqty._report import sheets
from breakqty._report.long_table import LongWorksheet

TEXTS = ["=1+1", "007", " a & <b> ", "<r><t>x</t></r>", "_x0041_", "a\x01b\n", "{}", "é€", "", None]
NUMBERS = [0.1, -2.0, 1e-300, 1.5e300, math.inf, -math.inf, math.nan, None, 10.0, 1 / 3]
FRAME = pl.DataFrame(
    {
        "item": TEXTS * 2,
        "location": pl.Series(["north", None] * 10, dtype=pl.Categorical),
        "break_quantity": NUMBERS * 2,
        "orders": range(20),
        "note": pl.Series([None] * 20, dtype=pl.String),
    }
)


def written(path, frame):
    with sheets.book(path) as book:
        for name in ("table", "long_table"):
            sheet = sheets.Sheet(book, name)
            sheet.heading("Above the table")
            getattr(sheet, name)(frame)
    return openpyxl.load_workbook(path).worksheets


def seen(sheet):
    [table] = sheet.tables.values()
    cells = [(x.value, x.data_type, x.style_id) for row in sheet.iter_rows() for x in row]
    return cells, table.ref, table.autoFilter and table.autoFilter.ref


@pytest.mark.parametrize("rows", [0, 1, 20])
def test_cells_styles_and_ranges_are_the_same(tmp_path, rows):
    by_cell, at_once = written(tmp_path / "both.xlsx", FRAME.head(rows))
    assert seen(at_once) == seen(by_cell)
    assert at_once["A3"].value == ("=1+1" if rows else None) and at_once["A3"].data_type != "f"


def test_a_reader_that_trusts_the_stated_size_gets_every_row(tmp_path):
    written(tmp_path / "both.xlsx", FRAME)
    book = openpyxl.load_workbook(tmp_path / "both.xlsx", read_only=True)
    assert book["long_table"].calculate_dimension() == "A1:E22"
    book.close()


def test_rows_are_not_lost_in_silence_if_xlsxwriter_changes(tmp_path, monkeypatch):
    monkeypatch.delattr(LongWorksheet, "_write_rows")
    with pytest.raises(RuntimeError, match="left out rows"):
        written(tmp_path / "both.xlsx", FRAME)
    assert not (tmp_path / "both.xlsx").exists()
