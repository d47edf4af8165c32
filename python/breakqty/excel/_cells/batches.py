"""Numeric arguments side by side, as columns for the engine."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..._errors import InputError
from ..._model.inputs import FREE_TERMS, PARAMETERS
from ..._model.parameters import MIN_LOCAL_SHARE, Floats
from . import convert
from .convert import CellError, Grid

_DEFAULTS = {"min_local_share": MIN_LOCAL_SHARE, **FREE_TERMS}
"""What a blank cell stands for."""
_MOST_CELLS = 2**20


@dataclass
class Batch:
    """The inputs for each cell of a result, row after row. A bad cell spoils only its places."""

    height: int
    width: int
    has_header: bool
    """Whether a first row of labels was left out."""
    inputs: dict[str, Floats] = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)

    @property
    def places(self) -> int:
        return self.height * self.width

    def add(self, name: str, rows: Grid) -> None:
        """Spreads an argument's cells over the places: one cell, a row, a column or a grid."""
        cells = [cell for row in rows for cell in row[: self.width]]
        values, problems = _numbers(name, cells)
        own_places = np.arange(len(cells)).reshape(len(rows), -1)
        source = np.broadcast_to(own_places, (self.height, self.width)).ravel()
        self.inputs |= {parameter: column[source] for parameter, column in values.items()}
        for place in np.flatnonzero(np.isin(source, list(problems))).tolist():
            self.errors.setdefault(place, problems[source[place]])


def of(arguments: dict[str, Any]) -> Batch:
    """Lines the arguments' cells up, so that each place of the result has one of each."""
    grids = {name: convert.grid(cells) for name, cells in arguments.items()}
    height, width = _shape(grids)
    has_header = width == 1 and _has_header(list(grids.values()), height)
    first_row = 1 if has_header else 0
    batch = Batch(height - first_row, width, has_header)
    for name, rows in grids.items():
        batch.add(name, rows[first_row:height] if len(rows) > 1 else rows)
    return batch


def _shape(grids: dict[str, Grid]) -> tuple[int, int]:
    """Counts the rows and columns in use. Only an argument with one of either is stretched."""
    used = [convert.trimmed(rows) for rows in grids.values()]
    height, width = max(map(len, used)), max(len(rows[0]) for rows in used)
    for name, rows in grids.items():
        if 1 < len(rows) < height or 1 < len(rows[0]) < width:
            raise CellError(
                f"{name} has {len(rows)} by {len(rows[0])} cells, but another argument has "
                f"{height} by {width}"
            )
    if height * width > _MOST_CELLS:
        raise CellError(f"the result would have more than {_MOST_CELLS:,} cells")
    return height, width


def _has_header(grids: list[Grid], height: int) -> bool:
    """Tells whether the first row holds labels, which whole columns bring along."""
    columns = [rows for rows in grids if len(rows) > 1]
    look_whole = len(columns) > 1 or any(len(rows) > height for rows in columns)
    return height > 1 and look_whole and all(convert.is_label(rows[0][0]) for rows in columns)


def _numbers(name: str, cells: list[Any]) -> tuple[dict[str, Floats], dict[int, str]]:
    """Reads a column for each parameter that the cells set, and the error of each bad cell."""
    plain = np.array([cell if type(cell) is float else math.nan for cell in cells])
    values, problems, outcomes = {name: plain}, {}, {}
    for place in np.flatnonzero(~PARAMETERS[name].allows(plain)).tolist():
        plain[place] = math.nan
        key = (type(cells[place]), cells[place])
        if key not in outcomes:
            outcomes[key] = _outcome(name, cells[place])
        outcome = outcomes[key]
        if isinstance(outcome, str):
            problems[place] = outcome
            continue
        parameter, value = outcome
        if parameter not in values:
            values[parameter] = np.full(len(cells), math.nan)
        values[parameter][place] = value
    return values, problems


def _outcome(name: str, cell: object) -> tuple[str, float] | str:
    if name in _DEFAULTS and convert.is_blank(cell):
        return name, _DEFAULTS[name]
    try:
        return convert.number(name, cell)
    except InputError as problem:
        return convert.error(problem)
