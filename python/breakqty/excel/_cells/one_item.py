"""The work behind the worksheet functions for items given by their figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._model import engine, refusals
from ..._model.inputs import FREE_TERMS, ITEM_FIGURES, METHOD, PARAMETERS, SPLIT
from ..._model.model import Model, with_gamma_sizes
from ..._model.results import MIN_MAX_FIELDS, POLICY_FIELDS, curve_columns
from ..._settings.settings_table import option_name
from . import batches, convert
from .convert import Arguments, CellError, Grid
from .definition import LATEST


class _Solved:
    """The results for every place of a batch, from one call into the engine."""

    def __init__(self, task: engine.Task, cells: Arguments) -> None:
        self._batch = batch = batches.of(_figures(cells))
        self._good = np.setdiff1d(np.arange(batch.places), list(batch.errors), assume_unique=True)
        inputs = {name: values[self._good] for name, values in batch.inputs.items()}
        splits = convert.switch(SPLIT, cells[SPLIT])
        refusals.check([SPLIT] * splits, _method(cells))
        columns, failures = engine.solve(
            task, _method(cells), None, inputs | {SPLIT: float(splits)}
        )
        self._columns = columns | engine.rebates_of(columns)
        for row, reason in failures.items():
            batch.errors[int(self._good[row])] = f"#NUM! {reason}"
        if batch.errors:
            LATEST.error = next(reversed(batch.errors.values()))

    def field(self, name: str) -> Any:
        """Gives one of the results, in the shape of the arguments."""
        cells, width = self._cells(name), self._batch.width
        rows = [cells[start : start + width] for start in range(0, len(cells), width)]
        if self._batch.has_header:
            return [[name], *rows]
        return rows if len(cells) > 1 else cells[0]

    def table(self, names: Sequence[str]) -> Any:
        """Gives these results as a row of headers, and then a row for each item."""
        batch = self._batch
        if batch.height > 1 and batch.width > 1:
            raise CellError("give the items all as columns or all as rows")
        if batch.places == 1 and batch.errors:
            return batch.errors[0]
        return [list(names), *map(list, zip(*map(self._cells, names), strict=True))]

    def _cells(self, name: str) -> list[Any]:
        values = np.zeros(self._batch.places)
        values[self._good] = self._columns[name]
        cells = [convert.output(name, value) for value in values.tolist()]
        for place, problem in self._batch.errors.items():
            cells[place] = problem
        return cells


def optimal(cells: Arguments) -> Any:
    """Gives the best break quantity of each item."""
    return _Solved("optimize", cells).field("break_quantity")


def evaluated(field: str, cells: Arguments) -> Any:
    """Gives one field of each item's policy under its break quantity."""
    return _Solved("evaluate", cells).field(field)


def policy(cells: Arguments) -> Any:
    """Gives a table with each item's best policy. Any term of replenishing adds two columns."""
    has_terms = any(convert.is_given(cells[name]) for name in FREE_TERMS)
    names = POLICY_FIELDS + MIN_MAX_FIELDS if has_terms else POLICY_FIELDS
    return _Solved("optimize", cells).table(names)


def rebate(cells: Arguments) -> Any:
    """Gives a table with each item's best break quantity and largest rebates."""
    return _Solved("optimize", cells).table(["break_quantity", "per_order", "per_unit"])


def curve(cells: Arguments) -> Grid:
    """Gives a table of one item's cost against the break quantity."""
    columns = curve_columns(_model(cells).curve(_method(cells)))
    return [list(columns), *np.column_stack(list(columns.values())).tolist()]


def sensitivity(cells: Arguments) -> Grid:
    """Gives a table of one item's saving over the values of one or two inputs."""
    sides = ["row", "column"] if convert.is_given(cells["column_input"]) else ["row"]
    inputs = dict(_varied(side, cells) for side in sides)
    if len(inputs) < len(sides):
        raise CellError("row_input and column_input must name two different inputs")
    saving = _model(cells).sensitivity(_method(cells), **inputs).saving
    down, *across = inputs.values()
    rows = [[" \\ ".join(inputs), *(across[0] if across else ["saving"])]]
    for value, savings in zip(down, saving.reshape(len(down), -1).tolist(), strict=True):
        rows.append([value, *(convert.output("saving", each) for each in savings)])
    return rows


def _varied(side: str, cells: Arguments) -> tuple[str, Any]:
    """Reads the input that runs along one side of a sensitivity table, with its values."""
    name = option_name(convert.single(f"{side}_input", cells[f"{side}_input"]))
    if name not in PARAMETERS:
        raise CellError(f"{side}_input must name an input, such as lead_time, but is {name!r}")
    pairs = [
        convert.number(name, x) for row in convert.trimmed(cells[f"{side}_values"]) for x in row
    ]
    if any(parameter != name for parameter, _ in pairs):
        raise CellError(f"{side}_values must be numbers")
    return name, [value for _, value in pairs]


def _figures(cells: Arguments) -> Arguments:
    return {name: given for name, given in cells.items() if name in PARAMETERS}


def _method(cells: Arguments) -> str:
    return METHOD.given(convert.single("method", cells["method"]) or METHOD.default)


def _model(cells: Arguments) -> Model:
    """Makes a `Model` of the one item that the arguments describe."""
    single = {name: convert.single(name, given) for name, given in _figures(cells).items()}
    given = [(name, x) for name, x in single.items() if x is not None or name in ITEM_FIGURES]
    figures = dict(convert.number(name, cell) for name, cell in given)
    return with_gamma_sizes(figures | {SPLIT: convert.switch(SPLIT, cells[SPLIT])})
