"""Building blocks of a workbook: headings, text and native tables. Text stays text."""

import contextlib
import io
import math
import textwrap
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from .._errors import InputError
from .._model.columns import COLUMNS, TEXT, Column
from .._model.display import NO_LIMIT
from .._running import background, progress
from .formats import heading_and_format
from .long_table import LongWorksheet

BLUE, ORANGE, GREY = "#1F4E79", "#D9730D", "#7F7F7F"
PALE_YELLOW = "#FFF2B3"
_MOST_ROWS, _ROWS_FOR_A_NOTE = 1_048_576, 2
_TITLE_POINTS, _HEADING_POINTS, _TEXT_POINTS, _LINE_POINTS = 18, 13, 11, 15
_NARROWEST, _WIDEST = 13, 60
_TWO_LINE_LETTERS = 26
_FILTER_FROM_ROWS = 16
_HEADER = {"bold": 1, "text_wrap": 1, "valign": "top", "bg_color": BLUE, "color": "white"}


def _alignment(column: int, number: str) -> dict[str, object]:
    if number == TEXT:
        return {"align": "left", "indent": min(column, 1)}
    return {"align": "right"}


def _width(values: pl.Series) -> int:
    longest = 0
    if values.dtype == pl.String:
        longest = max(values.str.len_chars().drop_nulls(), default=0)
    return min(max(longest + 2, _NARROWEST), _WIDEST)


class Book:
    def __init__(self, workbook: Any, period: str, large_lines_wait: bool = False) -> None:
        self.workbook, self.period, self.large_lines_wait = workbook, period, large_lines_wait
        self._styles: dict[str, Any] = {}

    def style(self, **properties: object) -> Any:
        key = repr(properties)
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]


@contextlib.contextmanager
def book(path: Path, period: str = "period", *, large_lines_wait: bool = False) -> Iterator[Book]:
    content = io.BytesIO()
    workbook = xlsxwriter.Workbook(content, {"in_memory": True})
    with progress.stage("writing the workbook"):
        yield Book(workbook, period, large_lines_wait)
        background.awaited(workbook.close)
    if not all(sheet.is_written for sheet in workbook.worksheets()):
        raise RuntimeError(
            f"XlsxWriter {xlsxwriter.__version__} left out rows; install an older one"
        )
    path.write_bytes(content.getvalue())


class Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Book, name: str, widths: Sequence[float] = ()) -> None:
        self.book, self.name, self.row, self.widths = book, name, 0, list(widths)
        self.cells = book.workbook.add_worksheet(name, LongWorksheet)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)

    def heading(self, text: str) -> None:
        """The sheet's title, or later a section's."""
        size = _TITLE_POINTS
        if self.row:
            size = _HEADING_POINTS
            self.row += 1
        self.cells.set_row(self.row, 1.5 * size)
        self.cells.write_string(
            self.row, 0, text, self.book.style(bold=1, font_size=size, color=BLUE)
        )
        self.row += 1

    def text(self, *paragraphs: str, **style: Any) -> None:
        """Paragraphs across the columns whose widths were given."""
        for paragraph in paragraphs:
            self.across(
                self.row, (0, len(self.widths) - 1), paragraph, text_wrap=1, valign="top", **style
            )
            scale = style.get("font_size", _TEXT_POINTS) / _TEXT_POINTS
            lines = len(textwrap.wrap(paragraph, int(sum(self.widths) / scale)))
            self.cells.set_row(self.row, _LINE_POINTS * scale * lines + 2)
            self.row += 1

    def across(self, row: int, span: tuple[int, int], value: str | float, **style: object) -> None:
        """Writes one value across the columns from the span's first to its last."""
        first, last = span
        look = self.book.style(**style)
        if last > first:
            self.cells.merge_range(row, first, row, last, "", look)
        self.write(row, first, value, look)

    def figures(
        self, header: Sequence[str], lines: Iterable[tuple[str, Sequence[float | str], str]]
    ) -> None:
        """Plain cells under a header: for each line a label, its values and their number format."""
        self.cells.set_row(
            self.row,
            _LINE_POINTS * max(len(textwrap.wrap(x, int(self.widths[1]))) for x in header) + 1,
        )
        for column, text in enumerate(["", *header]):
            self.write(self.row, column, text, self.book.style(**_HEADER, align="right"))
        for label, values, number in lines:
            self.row += 1
            indent = int(label.startswith(" "))
            self.write(self.row, 0, label.strip(), self.book.style(indent=indent))
            for column, value in enumerate(values, 1):
                self.write(
                    self.row, column, value, self.book.style(num_format=number, align="right")
                )
        self.row += 1

    def pair(self, label: str, value: str | float, align: str = "right", **style: object) -> None:
        self.cells.write_string(self.row, 0, label)
        self.write(self.row, 1, value, self.book.style(align=align, **style))
        self.row += 1

    def table(self, frame: pl.DataFrame, own: Mapping[str, Column] = COLUMNS) -> int:
        """A native table, which charts may refer to. Returns the row of its header."""
        top = self.row
        styles = self._empty_table(frame, own, frame.height)
        for column, (values, style) in enumerate(zip(frame, styles, strict=True)):
            for row, value in enumerate(values.to_list(), top + 1):
                self.write(row, column, value, style)
        return top

    def long_table(
        self, frame: pl.DataFrame, own: Mapping[str, Column] = COLUMNS, *, is_compact: bool = False
    ) -> None:
        """A native table with a frozen header, as the last thing on its sheet."""
        top = self.row
        styles = self._empty_table(frame, own, rows=1)  # XlsxWriter would visit every cell of more
        self.cells.fill_last_table(top, frame, styles, is_compact=is_compact)
        self.freeze(top)

    def what_fits(self, frame: pl.DataFrame, whole: str) -> pl.DataFrame:
        """Cuts a table that is too long for the sheet, with a note of where the `whole` is."""
        room = _MOST_ROWS - self.row - _ROWS_FOR_A_NOTE
        if frame.height <= room:
            return frame
        note = f"Only the first {room:,} of {frame.height:,} rows fit a worksheet. {whole}"
        self.write(self.row, 0, note, self.book.style(bold=1))
        self.row += 1
        return frame.head(room)

    def _empty_table(self, frame: pl.DataFrame, own: Mapping[str, Column], rows: int) -> list[Any]:
        """Lays the table out with its header and so many rows, and returns each column's style."""
        top = self.row
        if top + frame.height >= _MOST_ROWS:
            raise InputError(
                f"{frame.height:,} rows do not fit a worksheet; write .csv or .parquet"
            )
        columns, styles, has_min = [], [], "reorder_point" in frame.columns
        for column, values in enumerate(frame):
            shown = own[values.name]
            if self.book.large_lines_wait and shown.if_waiting:
                shown = shown._replace(heading=shown.if_waiting)
            heading, number = heading_and_format(values, shown, has_min, self.book.period)
            alignment = _alignment(column, number)
            columns.append(
                {"header": heading, "header_format": self.book.style(**_HEADER, **alignment)}
            )
            styles.append(self.book.style(num_format=number, **alignment))
            if column >= len(self.widths):
                self.cells.set_column(column, column, _width(values))
        long_headings = any(len(each["header"]) > _TWO_LINE_LETTERS for each in columns[1:])
        self.cells.set_row(top, _LINE_POINTS * (3 if long_headings else 2) + 1)
        options = {
            "columns": columns,
            "style": "Table Style Light 1",
            "autofilter": frame.height >= _FILTER_FROM_ROWS,
        }
        self.cells.add_table(top, 0, top + max(rows, 1), frame.width - 1, options)
        self.row += max(frame.height, 1) + 1
        return styles

    def fold(self, frame: pl.DataFrame, shown: Collection[str]) -> None:
        """Folds away the table's other columns, which the plus above them brings back."""
        for column, values in enumerate(frame):
            folded = {} if values.name in shown else {"level": 1, "hidden": True}
            self.cells.set_column(column, column, _width(values), None, folded)

    def freeze(self, top: int) -> None:
        """The header in this row and the first column stay in view, and on every printed page."""
        self.cells.freeze_panes(top + 1, 1)
        self.cells.repeat_rows(top)

    def range(self, top: int, rows: int, column: int) -> list[str | int]:
        """A column of the table whose header is in row `top`, for a chart."""
        return [self.name, top + 1, column, top + rows, column]

    def write(self, row: int, column: int, value: str | float | None, style: Any) -> None:
        if isinstance(value, str):
            self.cells.write_string(row, column, value, style)
        elif value == math.inf:
            self.cells.write_string(row, column, NO_LIMIT, style)
        elif value is not None and math.isfinite(value):
            self.cells.write_number(row, column, value, style)
