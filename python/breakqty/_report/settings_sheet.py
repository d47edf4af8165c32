"""The Settings sheet: every option with its value, its help and a list to choose from."""

import datetime as dt
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._forecast.periods import PERIOD
from .._model.parameters import METHOD, PARAMETERS
from .._model.remedies import NO_COLUMN
from .._reading.options import DATE_ORDER, DECIMAL, READING
from .._settings.options import DEFAULTS, DEMAND, LISTS, PLANNING, SWITCHES
from .._settings.settings_table import AUTOMATIC, HEADER, OPTIONAL_COLUMNS
from . import files, sheets
from .estimates import HOW_TO_ESTIMATE
from .sheets import BLUE, PALE_YELLOW, Book, Sheet

_CAPTIONS = {
    "period": "Fill in the yellow cells that each heading asks for. Ranges are rules of thumb",
    "lead_time": "The lead time: give one of these two",
    "holding_cost": "The cost of holding stock: give one of these two",
    "shortage_cost": "What the stock is for: give one of these three",
    "direct_unit_cost": "The extra cost of shipping direct, per unit: give one of these two",
    "direct_order_cost": "And per order line",
    "min_local_share": "Optional",
    "warehouse_lead_time": "To count the warehouse's stock: one lead time, and a cost if not the "
    "depots'",
    "min_max": "If stock comes in packs or lots, or comes late. Not together with the warehouse",
    "direct_shipment_cost": "If it matters which lines make up an order, or whose it is",
    "previous": "From the second plan on. A plan's own sheet leaves this blank",
    "item_column": "Reading the export: needed only if a message asks for it",
}
"""Each stands above the setting that starts a group."""
_FIRST_OPTIONAL = "min_local_share"
_HELP = {
    "previous": "The last plan's file, with its folder, to change only what matters.",
    "items": "An item master: a file with its folder, or for the ribbon also a sheet's name.",
    **{
        name: (PLANNING | READING)[name].replace("May be repeated.", "Add a row for each.")
        for name in LISTS
    },
    **{
        name: READING[name].replace('"" for none', f"{NO_COLUMN} or blank for none")
        for name in OPTIONAL_COLUMNS
    },
}
_CHOICES = {choice.name: choice.options for choice in (PERIOD, METHOD, DEMAND, DECIMAL, DATE_ORDER)}
_CHOICES |= dict.fromkeys(SWITCHES, ("yes", "no"))
_NEEDED, _OPTIONAL = PALE_YELLOW, "#F5F5F5"
_HELP_GREY = "#595959"
_LETTERS_A_LINE, _LINE_POINTS = 110, 15


def write_empty(path: Path) -> None:
    """Writes a workbook with a Settings sheet that is still to be filled in."""
    with sheets.book(path) as book:
        add(book, {"period": "week"})


def write_new(path: Path) -> None:
    """Writes that workbook, unless it would take the place of one that may have been filled in."""
    file = files.check(path, [".xlsx"])
    if file.exists():
        raise InputError(f"{file} exists already; choose another name, or delete it first")
    with files.replacing(file) as scratch:
        write_empty(scratch)


def add(book: Book, values: Mapping[str, object]) -> None:
    """Shows `values`, and the default of each setting that is not among them."""
    sheet = Sheet(book, "Settings", [26, 26, 100])
    heading = book.style(bold=1, bg_color=BLUE, color="white")
    for column, text in enumerate(HEADER):
        sheet.write(0, column, text, heading)
    sheet.cells.freeze_panes(1, 0)
    row, colour = 1, _NEEDED
    for name, meaning in (PLANNING | READING | _HELP).items():
        if name == _FIRST_OPTIONAL:
            colour = _OPTIONAL
        if name in _CAPTIONS:
            sheet.cells.set_row(row, 26)
            sheet.write(row, 2, _CAPTIONS[name], book.style(bold=1, color=BLUE))
            row += 1
        _write_meaning(sheet, row, meaning, HOW_TO_ESTIMATE.get(name))
        for value in _cells(values.get(name, DEFAULTS.get(name))):
            sheet.write(row, 0, name, book.style(valign="top"))
            _write_value(sheet, row, name, value, colour)
            row += 1


def _write_meaning(sheet: Sheet, row: int, meaning: str, estimate: str | None) -> None:
    paragraphs = [meaning, estimate] if estimate else [meaning]
    lines = sum(len(textwrap.wrap(text, _LETTERS_A_LINE)) for text in paragraphs)
    sheet.cells.set_row(row, _LINE_POINTS * lines + 1)
    style = sheet.book.style(color=_HELP_GREY, indent=1, text_wrap=1, valign="top")
    sheet.write(row, 2, "\n".join(paragraphs), style)


def _cells(value: object) -> list[object]:
    """A setting has at least one row."""
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    return (value or [None]) if isinstance(value, list) else [value]


def _write_value(sheet: Sheet, row: int, name: str, value: Any, colour: str) -> None:
    look = {
        "bg_color": colour,
        "border": 1,
        "border_color": "#D9D9D9",
        "align": "left",
        "valign": "top",
    }
    style = sheet.book.style(**look, num_format=_number_format(name))
    if name in OPTIONAL_COLUMNS:
        value = AUTOMATIC if value is None else value or NO_COLUMN
        suggestions = {"source": [AUTOMATIC, NO_COLUMN], "show_error": False}
        sheet.cells.data_validation(row, 1, row, 1, {"validate": "list", **suggestions})
    if name in _CHOICES:
        choices = {"validate": "list", "source": list(_CHOICES[name])}
        sheet.cells.data_validation(row, 1, row, 1, choices)
    if value is None:
        sheet.cells.write_blank(row, 1, None, style)
    elif isinstance(value, dt.date):
        sheet.cells.write_datetime(row, 1, value, style)
    else:
        sheet.write(row, 1, value, style)


def _number_format(name: str) -> str:
    if name in PARAMETERS:
        return "0.0#%" if PARAMETERS[name].is_fraction else "General"
    return "yyyy-mm-dd" if name in ("start", "end") else "@"
