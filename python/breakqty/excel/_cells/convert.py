"""Converts cells as Excel delivers them into values, and results into what it takes.

An error travels back as text, "#VALUE! the reason", which the add-in turns into a real error.
"""

import math
import re
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._model.display import NO_LIMIT
from ..._reading.figures import TARGET, OutOfRangeError, figure
from ..._reading.serials import EPOCH_1900, EPOCH_1904, Range
from ..._settings.settings_table import yes_or_no

Grid = list[list[Any]]
Arguments = dict[str, Any]
"""A worksheet function's arguments by name, each as Excel delivered it."""

_COM_ERROR = -2146828288
"""COM delivers an error cell as this plus Excel's number for the error."""
_ERROR_NUMBERS = range(2000, 2100)
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
}
LONGEST_TEXT = 255
_MARK_1904, _MARK_HIDDEN = "1904", "hidden"
"""The add-in pairs these with cells from a workbook on that date system, or with hidden rows."""


class CellError(InputError):
    """Bad input that is to show as a particular Excel error."""

    def __init__(self, reason: str, code: str = "#VALUE!") -> None:
        super().__init__(reason)
        self.code = code


def error(cause: Exception | str, longest: int = LONGEST_TEXT) -> str:
    """Puts a cause into the text that the add-in turns into an Excel error."""
    return f"{code_for(cause)} {cause}"[:longest]


def code_for(cause: Exception | str) -> str:
    """Picks the Excel error that suits a cause."""
    if isinstance(cause, CellError):
        return cause.code
    return "#NUM!" if isinstance(cause, OutOfRangeError) else "#VALUE!"


def error_code(cell: object) -> str | None:
    """Names the error in a cell, if any. Newer ones, such as #SPILL!, count as #VALUE!."""
    if isinstance(cell, int) and cell - _COM_ERROR in _ERROR_NUMBERS:
        return _ERRORS.get(cell - _COM_ERROR, "#VALUE!")
    code = cell.partition(" ")[0] if isinstance(cell, str) else None
    return code if code in _ERRORS.values() else None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def grid(cells: Any) -> Grid:
    """Turns a single cell, a row or a range into a list of rows."""
    cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
    if not isinstance(cells, list | tuple):
        return [[cells]]
    if not cells:
        return [[None]]
    return list(cells) if isinstance(cells[0], list | tuple) else [list(cells)]


def trimmed(cells: Any) -> Grid:
    """Cuts the blank rows and columns off the end of a range."""
    rows = grid(cells)
    while len(rows) > 1 and all(map(is_blank, rows[-1])):
        rows.pop()
    width = len(rows[0])
    while width > 1 and all(is_blank(row[width - 1]) for row in rows):
        width -= 1
    return rows if width == len(rows[0]) else [row[:width] for row in rows]


def is_given(cells: Any) -> bool:
    """Tells whether an argument holds anything but blanks."""
    rows = trimmed(cells)
    return len(rows) * len(rows[0]) > 1 or not is_blank(rows[0][0])


def dated(cells: Any) -> Range:
    """Trims an argument that may hold dates, and notes its date system and any hidden rows."""
    marks = []
    while _is_marked(cells):
        mark, cells = cells
        marks.append(mark)
    epoch = EPOCH_1904 if _MARK_1904 in marks else EPOCH_1900
    return Range(trimmed(cells), epoch, hides_rows=_MARK_HIDDEN in marks)


def _is_marked(cells: Any) -> bool:
    is_pair = isinstance(cells, list | tuple) and len(cells) == 2 and isinstance(cells[0], str)
    return is_pair and cells[0] in (_MARK_1904, _MARK_HIDDEN)


def single(name: str, cells: Any) -> Any:
    """Gives the value of an argument that takes one cell, or None if it is blank."""
    rows = trimmed(cells)
    if len(rows) * len(rows[0]) > 1:
        raise CellError(f"{name} must be one cell")
    if code := error_code(rows[0][0]):
        raise CellError(f"{name} is an error", code)
    return None if is_blank(rows[0][0]) else rows[0][0]


def number(name: str, cell: object) -> tuple[str, float]:
    """Reads a cell as the parameter that it sets, and that parameter's checked value."""
    if code := error_code(cell):
        raise CellError(f"{name} is an error", code)
    if is_blank(cell):
        raise CellError(f"{name} is blank")
    return figure(name, cell)


def is_label(cell: object) -> bool:
    """Tells whether a cell at the top of a column of numbers is its header."""
    if not isinstance(cell, str) or error_code(cell) or cell.strip().lower() == NO_LIMIT:
        return False
    is_target = TARGET.match(cell) and re.search(r"[0-9]%?\s*$", cell)
    is_gap_or_amount = re.fullmatch(r"(?i)n/?a|[a-z$]{1,3} ?[0-9.,]+", cell)
    return cell[:1].isalpha() and not is_target and not is_gap_or_amount


def output(name: str, value: Any) -> Any:
    """Turns a result into a value that a cell can hold."""
    if value is None or isinstance(value, str):
        return (value or "")[:LONGEST_TEXT]
    if math.isfinite(value):
        return value
    return NO_LIMIT if name.endswith("break_quantity") else f"#N/A there is no {name} here"


def switch(name: str, cells: Any) -> bool:
    """Reads one cell as yes or no. A blank is no."""
    cell = single(name, cells)
    return cell is not None and yes_or_no(name, cell)
