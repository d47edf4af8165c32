"""The Settings sheet: every option with its value, its help and a list to choose from."""

import datetime as dt
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._model.parameters import Choice, Day, Group, Parameter, Setting, Several, Switch
from .._model.remedies import NO_COLUMN
from .._reading.options import OptionalHeader
from .._settings.settings_table import AUTOMATIC, HEADER, SETTINGS
from . import files, sheets
from .sheets import BLUE, PALE_YELLOW, Book, Sheet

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
    row = 1
    for group in Group:
        sheet.cells.set_row(row, 26)
        sheet.write(row, 2, group.value, book.style(bold=1, color=BLUE))
        row += 1
        for setting in (setting for setting in SETTINGS.values() if setting.group is group):
            _write_meaning(sheet, row, setting)
            for value in _cells(values.get(setting.name, setting.default)):
                sheet.write(row, 0, setting.name, book.style(valign="top"))
                _write_value(
                    sheet,
                    row,
                    setting,
                    value,
                    _NEEDED if group.place < Group.OPTIONAL.place else _OPTIONAL,
                )
                row += 1


def _write_meaning(sheet: Sheet, row: int, setting: Setting) -> None:
    meaning = setting.on_the_sheet or setting.help
    if isinstance(setting, Parameter) and setting.is_fraction:
        meaning = (
            f"{setting.meaning}. Use the percent sign: for example, type {setting.example:.0%}."
        )
    if isinstance(setting, Several):
        meaning += " Add a row for each."
    if isinstance(setting, OptionalHeader):
        meaning = f"{setting.meaning}; {NO_COLUMN} or blank for none."
    paragraphs = [meaning, setting.estimate] if setting.estimate else [meaning]
    lines = sum(len(textwrap.wrap(text, _LETTERS_A_LINE)) for text in paragraphs)
    sheet.cells.set_row(row, _LINE_POINTS * lines + 1)
    style = sheet.book.style(color=_HELP_GREY, indent=1, text_wrap=1, valign="top")
    sheet.write(row, 2, "\n".join(paragraphs), style)


def _cells(value: object) -> list[object]:
    """A setting has at least one row."""
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    return (value or [None]) if isinstance(value, list) else [value]


def _write_value(sheet: Sheet, row: int, setting: Setting, value: Any, colour: str) -> None:
    look = {
        "bg_color": colour,
        "border": 1,
        "border_color": "#D9D9D9",
        "align": "left",
        "valign": "top",
    }
    style = sheet.book.style(**look, num_format=_number_format(setting))
    if isinstance(setting, OptionalHeader):
        value = AUTOMATIC if value is None else value or NO_COLUMN
        suggestions = {"source": [AUTOMATIC, NO_COLUMN], "show_error": False}
        sheet.cells.data_validation(row, 1, row, 1, {"validate": "list", **suggestions})
    if isinstance(setting, Choice | Switch):
        choices = list(setting.options) if isinstance(setting, Choice) else ["yes", "no"]
        sheet.cells.data_validation(row, 1, row, 1, {"validate": "list", "source": choices})
    if isinstance(setting, Parameter) and setting.is_fraction:
        sheet.cells.data_validation(row, 1, row, 1, _percentage(setting))
    if value is None:
        sheet.cells.write_blank(row, 1, None, style)
    elif isinstance(value, dt.date):
        sheet.cells.write_datetime(row, 1, value, style)
    else:
        sheet.write(row, 1, value, style)


def _percentage(setting: Parameter) -> dict[str, object]:
    """Asks for the percent sign, and has Excel query a figure outside the usual range."""
    assert isinstance(setting.example, float)
    lowest, highest = setting.range.usual_from or setting.range.low, setting.range.high
    advice = (
        f"Type {setting.example:.0%}, with the percent sign. In this cell Excel can take "
        f"{setting.example:g} as {setting.example:g}%."
    )
    return {
        "validate": "decimal",
        "criteria": "between",
        "minimum": lowest,
        "maximum": highest,
        "input_message": advice,
        "error_type": "warning",
        "error_message": f"This is usually from {lowest:.0%} to {highest:.0%}. {advice}",
    }


def _number_format(setting: Setting) -> str:
    if isinstance(setting, Parameter):
        return "0.0#%" if setting.is_fraction else "General"
    return "yyyy-mm-dd" if isinstance(setting, Day) else "@"
