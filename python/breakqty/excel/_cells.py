"""Cells as Excel delivers them, and results as it takes them.

An error travels back as text, "#VALUE! the reason", which the add-in turns into a real error.
"""

import math
import re
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

import numpy as np

from .._errors import InputError
from .._parameters import PARAMETERS, Floats
from .._results import NO_LIMIT

Grid = list[list[Any]]

_COM_ERROR = -2146828288
"""COM delivers an error cell as this plus Excel's number for the error."""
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
_PLAIN_NUMBER = re.compile(r"[+-]?(?![1-9][0-9]{0,2}\.[0-9]{3}$)[0-9]+(\.[0-9]+)?")
_TARGET = re.compile(r"(service|fill)[ _]?(?:level|rate)?\s*[=:]?\s*(.+)", re.IGNORECASE)


class CellError(InputError):
    """Bad input that is to show as a particular Excel error."""

    def __init__(self, reason: str, code: str = "#VALUE!") -> None:
        super().__init__(reason)
        self.code = code


def error(cause: Exception | str, longest: int = LONGEST_TEXT) -> str:
    return f"{getattr(cause, 'code', '#VALUE!')} {cause}"[:longest]


def error_code(cell: object) -> str | None:
    """The error in a cell, if any. Newer ones, such as #SPILL!, count as #VALUE!."""
    if isinstance(cell, int) and 2000 <= cell - _COM_ERROR < 2100:
        return _ERRORS.get(cell - _COM_ERROR, "#VALUE!")
    code = cell.partition(" ")[0] if isinstance(cell, str) else None
    return code if code in _ERRORS.values() else None


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def grid(cells: Any) -> Grid:
    cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
    if not isinstance(cells, list | tuple):
        return [[cells]]
    return list(cells) if cells and isinstance(cells[0], list | tuple) else [list(cells) or [None]]


def trimmed(cells: Any) -> Grid:
    """The cells without the blank rows and columns at their end."""
    rows = grid(cells)
    while len(rows) > 1 and all(map(is_blank, rows[-1])):
        rows.pop()
    width = len(rows[0])
    while width > 1 and all(is_blank(row[width - 1]) for row in rows):
        width -= 1
    return rows if width == len(rows[0]) else [row[:width] for row in rows]


def single(name: str, cells: Any) -> Any:
    """The value of an argument that takes one cell; None if it is blank."""
    rows = trimmed(cells)
    if len(rows) * len(rows[0]) > 1:
        raise CellError(f"{name} must be one cell")
    if code := error_code(rows[0][0]):
        raise CellError(f"{name} is an error", code)
    return None if is_blank(rows[0][0]) else rows[0][0]


def number(name: str, cell: object) -> tuple[str, float]:
    """The parameter that a cell sets, and its checked value.

    Text such as "service 95%" or "fill 98%" sets a target in place of `shortage_cost`.
    """
    if code := error_code(cell):
        raise CellError(f"{name} is an error", code)
    if is_blank(cell):
        raise CellError(f"{name} is blank")
    if (
        name == "shortage_cost"
        and isinstance(cell, str)
        and (target := _TARGET.match(cell.strip()))
    ):
        return number("fill_rate" if target[1].lower() == "fill" else "service_level", target[2])
    if name == "shortage_cost" and isinstance(cell, str) and cell.strip().endswith("%"):
        raise CellError(f'for a target, write "service {cell.strip()}" or "fill {cell.strip()}"')
    value = _from_text(name, cell.strip()) if isinstance(cell, str) else cell
    if isinstance(value, bool) or not isinstance(value, float | int | Decimal):
        raise CellError(
            PARAMETERS[name].complaint(cell if isinstance(cell, str | bool) else str(cell))
        )
    if not PARAMETERS[name].allows(float(value)):
        raise CellError(PARAMETERS[name].complaint(float(value)), "#NUM!")
    return name, float(value)


def _from_text(name: str, text: str) -> float | None:
    if text.lower() == NO_LIMIT:
        return math.inf
    if _PLAIN_NUMBER.fullmatch(text):
        return float(text)
    if not re.search("[0-9]", text):
        return None
    import polars as pl

    from .._reading import numbers

    try:
        value: float | None = numbers.parse(
            pl.Series([text]), None, percent=PARAMETERS[name].is_fraction
        )[0]
    except InputError:
        raise CellError(
            f"{name} is the text {text!r}, which reads two ways; make it a number"
        ) from None
    return value


@dataclass
class Batch:
    """Numeric arguments side by side. Cells that are bad spoil only their own place."""

    shape: tuple[int, int]
    has_header: bool
    """Whether a first row of labels was left out."""
    inputs: dict[str, Floats] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)

    @staticmethod
    def of(arguments: dict[str, Any], defaults: dict[str, float]) -> "Batch":
        grids = {name: grid(cells) for name, cells in arguments.items()}
        used = [trimmed(rows) for rows in grids.values()]
        height, width = max(map(len, used)), max(len(rows[0]) for rows in used)
        for name, rows in grids.items():
            if 1 < len(rows) < height or 1 < len(rows[0]) < width:
                raise CellError(
                    f"{name} has {len(rows)} by {len(rows[0])} cells, but another argument has "
                    f"{height} by {width}"
                )
        if height * width > 2**20:
            raise CellError("the result would have more than 1,048,576 cells")
        columns = [rows for rows in grids.values() if len(rows) > 1]
        # Whole columns bring their labels along.
        whole = len(columns) > 1 or any(len(rows) > height for rows in columns)
        header = width == 1 < height and whole and all(_is_label(rows[0][0]) for rows in columns)
        batch = Batch((height - header, width), header)
        for name, rows in grids.items():
            rows = rows[header:height] if len(rows) > 1 else rows
            batch._add(name, [cell for row in rows for cell in row[:width]], len(rows), defaults)
        return batch

    def _add(self, name: str, cells: list[Any], rows: int, defaults: dict[str, float]) -> None:
        values = {name: np.array([cell if type(cell) is float else math.nan for cell in cells])}
        problems, seen = {}, {}
        for i in np.flatnonzero(~PARAMETERS[name].allows(values[name])).tolist():
            key = (type(cells[i]), cells[i])
            if key not in seen:
                seen[key] = _outcome(name, cells[i], defaults)
            values[name][i] = math.nan
            if isinstance(outcome := seen[key], str):
                problems[i] = outcome
            else:
                if outcome[0] not in values:
                    values[outcome[0]] = np.full(len(cells), math.nan)
                values[outcome[0]][i] = outcome[1]
        source = np.broadcast_to(np.arange(len(cells)).reshape(rows, -1), self.shape).ravel()
        self.inputs |= {parameter: column[source] for parameter, column in values.items()}
        for place in np.flatnonzero(np.isin(source, list(problems))).tolist():
            self.errors.setdefault(place, problems[source[place]])


def _outcome(name: str, cell: object, defaults: dict[str, float]) -> tuple[str, float] | str:
    try:
        return (name, defaults[name]) if name in defaults and is_blank(cell) else number(name, cell)
    except CellError as problem:
        return error(problem)


def _is_label(cell: object) -> bool:
    if not isinstance(cell, str) or error_code(cell) or cell.strip().lower() == NO_LIMIT:
        return False
    data = _TARGET.match(cell) and re.search(r"[0-9]%?\s*$", cell)
    return (
        cell[:1].isalpha()
        and not data
        and not re.fullmatch(r"(?i)n/?a|[a-z$]{1,3} ?[0-9.,]+", cell)
    )


def output(name: str, value: Any) -> Any:
    """A result as a cell can hold it."""
    if value is None or isinstance(value, str):
        return (value or "")[:LONGEST_TEXT]
    if math.isfinite(value):
        return value
    return NO_LIMIT if name.endswith("break_quantity") else f"#N/A there is no {name} here"
