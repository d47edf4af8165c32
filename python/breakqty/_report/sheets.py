"""Building blocks of a workbook: headings, text, native tables and charts. Text stays text."""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl
import xlsxwriter

from .._errors import InputError
from .._results import NO_LIMIT

BLUE, ORANGE, GREY = "#1F4E79", "#D9730D", "#7F7F7F"
_AXIS = "[>=1000]#,##0;General"
_MOST_ROWS = 1_048_576
_SIZE, _MONEY, _SHARE, _COUNT = "size", "money", "0.0%", "#,##0"

COLUMNS = {
    "item": ("Item", "@"),
    "location": ("Location", "@"),
    "group": ("Group", "@"),
    "policy": ("Policy", "@"),
    "orders": ("Orders in history", _COUNT),
    "items": ("Items", _COUNT),
    "lines": ("Lines", _COUNT),
    "line": ("Line", "0"),
    "break_quantity": ("Break quantity", _SIZE),
    "near_low": ("Within 1% of best: from", _SIZE),
    "near_high": ("Within 1% of best: to", _SIZE),
    "order_up_to": ("Order-up-to level", _SIZE),
    "order_up_to_without_rule": ("Level without the rule", _SIZE),
    "current_break_quantity": ("Today's break quantity", _SIZE),
    "current_cost": ("Cost at today's", _MONEY),
    "gain": ("Saving per {period}", _MONEY),
    "gain_share": ("Share of the saving", _SHARE),
    "saving": ("Saving (%)", _SHARE),
    "cost": ("Cost per {period}", _MONEY),
    "relative_cost": ("Cost against textbook", "0.00"),
    "inventory_cost": ("Cost of stock", _MONEY),
    "direct_cost": ("Cost of direct orders", _MONEY),
    "cost_without_rule": ("Cost without the rule", _MONEY),
    "cost_with_own_rules": ("Cost with one per item", _MONEY),
    "given_up": ("Given up per {period}", _MONEY),
    "items_below_min_share": ("Items under the least local share", _COUNT),
    "stock_freed": ("Stock freed (units)", _MONEY),
    "stock_on_hand": ("Stock on hand (units)", _MONEY),
    "direct_orders": ("Direct orders per {period}", _MONEY),
    "local_share": ("Orders served locally", _SHARE),
    "local_volume_share": ("Units served locally", _SHARE),
    "service_level": ("Service level", _SHARE),
    "fill_rate": ("Fill rate", _SHARE),
    "promised_fill_rate": ("Fill rate promised", _SHARE),
    "short_share": ("Periods ending short", _SHARE),
    "promised_short_share": ("Periods short, promised", _SHARE),
    "per_order": ("Largest rebate per order", _MONEY),
    "per_unit": ("or per unit", _MONEY),
    "note": ("Warning", "@"),
    "reason": ("What became of the line", "@"),
    "file": ("File", "@"),
    "problem": ("Problem", "@"),
}


def _alignment(column: int, number: str) -> dict[str, object]:
    return {"align": "left", "indent": min(column, 1)} if number == "@" else {"align": "right"}


class Book:
    def __init__(self, workbook: Any, period: str) -> None:
        self.workbook, self.period = workbook, period
        self._styles: dict[str, Any] = {}

    def style(self, **properties: object) -> Any:
        key = repr(properties)
        if key not in self._styles:
            self._styles[key] = self.workbook.add_format(properties)
        return self._styles[key]


@contextlib.contextmanager
def book(path: Path, period: str = "period") -> Iterator[Book]:
    workbook = xlsxwriter.Workbook(path, {"in_memory": True})
    yield Book(workbook, period)
    try:
        workbook.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


class Sheet:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Book, name: str, widths: Sequence[float] = ()) -> None:
        self.book, self.name, self.row, self.widths = book, name, 0, list(widths)
        self.cells = book.workbook.add_worksheet(name)
        self.cells.hide_gridlines(2)
        self.cells.set_landscape()
        self.cells.fit_to_pages(1, 0)
        self.cells.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        for column, width in enumerate(widths):
            self.cells.set_column(column, column, width)

    def heading(self, text: str) -> None:
        """The sheet's title, or later a section's."""
        size = 13 if self.row else 18
        self.row += bool(self.row)
        self.cells.set_row(self.row, 1.5 * size)
        self.cells.write_string(
            self.row, 0, text, self.book.style(bold=1, font_size=size, color=BLUE)
        )
        self.row += 1

    def text(self, *paragraphs: str) -> None:
        """Paragraphs across the columns whose widths were given."""
        for paragraph in paragraphs:
            self.cells.merge_range(self.row, 0, self.row, len(self.widths) - 1, "")
            self.cells.write_string(
                self.row, 0, paragraph, self.book.style(text_wrap=1, valign="top")
            )
            self.cells.set_row(self.row, 15 * math.ceil(len(paragraph) / sum(self.widths)) + 2)
            self.row += 1

    def pair(self, label: str, value: str | float, align: str = "right", **style: object) -> None:
        self.cells.write_string(self.row, 0, label)
        self._write(self.row, 1, value, self.book.style(align=align, **style))
        self.row += 1

    def table(self, frame: pl.DataFrame, formats: Mapping[str, str] | None = None) -> int:
        """A native table. Returns the row of its header."""
        top = self.row
        if top + frame.height >= _MOST_ROWS:
            raise InputError(
                f"{frame.height:,} rows do not fit a worksheet; write .csv or .parquet"
            )
        header = {"bold": 1, "text_wrap": 1, "valign": "top", "bg_color": BLUE, "color": "white"}
        columns = []
        for column, values in enumerate(frame):
            label, number = COLUMNS.get(values.name, (values.name, "General"))
            label, number = (
                label.format(period=self.book.period),
                (formats or {}).get(values.name, number),
            )
            look = self.book.style(**header, **_alignment(column, number))
            columns.append({"header": label, "header_format": look})
            self._column(top + 1, column, values, number)
            if column >= len(self.widths):
                longest = values.str.len_chars().max() if values.dtype == pl.String else None
                self.cells.set_column(column, column, min(max(int(longest or 0) + 2, 13), 60))  # type: ignore[arg-type]
        self.cells.set_row(top, 46 if any(len(str(c["header"])) > 26 for c in columns[1:]) else 31)
        options = {
            "columns": columns,
            "style": "Table Style Light 1",
            "autofilter": frame.height > 15,
        }
        self.cells.add_table(top, 0, top + max(frame.height, 1), frame.width - 1, options)
        self.row += max(frame.height, 1) + 1
        return top

    def frozen_table(self, frame: pl.DataFrame) -> None:
        """A long table, whose header and first column stay in view and on every printed page."""
        top = self.table(frame)
        self.cells.freeze_panes(top + 1, 1)
        self.cells.repeat_rows(top)

    def range(self, top: int, rows: int, column: int) -> list[str | int]:
        """A column of the table whose header is in row `top`, for a chart."""
        return [self.name, top + 1, column, top + rows, column]

    def chart(self, x: str, y: str, y_format: str = _AXIS, **x_axis: float) -> Any:
        """An empty chart of lines, with these axis titles."""
        chart = self.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
        axis = {"name_font": {"bold": False}, "label_position": "low"}
        grid = {"visible": True, "line": {"color": "#E5E5E5"}}
        chart.set_x_axis(axis | {"name": x, "num_format": _AXIS, **x_axis})
        chart.set_y_axis(axis | {"name": y, "num_format": y_format, "major_gridlines": grid})
        chart.set_legend({"position": "bottom"})
        return chart

    def _column(self, top: int, column: int, values: pl.Series, number: str) -> None:
        if number in (_SIZE, _MONEY):
            finite = values.filter(values.is_finite()).abs()
            whole = number == _SIZE and bool((finite % 1 == 0).all())
            typical = float(finite.filter(finite > 0).median() or 1)  # type: ignore[arg-type]
            decimals = 0 if whole or typical >= 1000 else 2 if typical >= 0.1 else 4
            number = "#,##0" + ("." + "0" * decimals if decimals else "")
        style = self.book.style(num_format=number, **_alignment(column, number))
        for row, value in enumerate(values.to_list(), top):
            self._write(row, column, value, style)

    def _write(self, row: int, column: int, value: str | float | None, style: Any) -> None:
        if isinstance(value, str) or value == math.inf:
            self.cells.write_string(
                row, column, value if isinstance(value, str) else NO_LIMIT, style
            )
        elif value is not None and math.isfinite(value):
            self.cells.write_number(row, column, value, style)
