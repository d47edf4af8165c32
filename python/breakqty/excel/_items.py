"""The work behind the worksheet functions for items given by their figures."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .. import _engine
from .._model import Model
from .._options import ITEM
from .._parameters import METHOD, MIN_LOCAL_SHARE, PARAMETERS, Floats
from .._sizes import Gamma
from . import _cells
from ._cells import Batch, CellError, Grid
from ._definition import latest_error

_DEFAULTS = {"min_local_share": MIN_LOCAL_SHARE}
Derive = Callable[[dict[str, Floats]], dict[str, Floats]]


def method_of(cells: Any) -> str:
    return METHOD.check(_cells.single("method", cells) or "exact")


def _solve(
    call: dict[str, Any], fields: Sequence[str], derive: Derive = dict
) -> tuple[Batch, list[list[Any]]]:
    """Each field's cell for every place, from one call into the engine."""
    batch = Batch.of({name: cells for name, cells in call.items() if name in PARAMETERS}, _DEFAULTS)
    count = batch.shape[0] * batch.shape[1]
    good = np.setdiff1d(np.arange(count), list(batch.errors), assume_unique=True)
    task: _engine.Task = "evaluate" if "break_quantity" in call else "optimize"
    inputs = {name: values[good] for name, values in batch.inputs.items()}
    columns, failures = _engine.solve(task, method_of(call["method"]), None, inputs)
    batch.errors |= {int(good[i]): f"#NUM! {reason}" for i, reason in failures.items()}
    latest_error[0] = next(reversed(batch.errors.values()), latest_error[0])
    columns |= derive(columns)
    results = []
    for name in fields:
        values = np.zeros(count)
        values[good] = columns[name]
        cells = [_cells.output(name, value) for value in values.tolist()]
        for place, problem in batch.errors.items():
            cells[place] = problem
        results.append(cells)
    return batch, results


def one_field(call: dict[str, Any], field: str) -> Any:
    """A result in the shape of the arguments."""
    batch, [cells] = _solve(call, [field])
    width = batch.shape[1]
    rows = [[field]] * batch.has_header + [
        cells[i : i + width] for i in range(0, len(cells), width)
    ]
    return rows if len(rows) * width > 1 else cells[0]


def table(call: dict[str, Any], fields: Sequence[str], derive: Derive = dict) -> Any:
    """A row of headers, then a row for each item."""
    batch, columns = _solve(call, fields, derive)
    if min(batch.shape) > 1:
        raise CellError("give the items all as columns or all as rows")
    if batch.shape == (1, 1) and batch.errors:
        return batch.errors[0]
    return [list(fields), *map(list, zip(*columns, strict=True))]


def model(call: dict[str, Any]) -> Model:
    """The one item that the arguments describe."""
    cells = {name: _cells.single(name, call.get(name)) for name in (*ITEM, *_DEFAULTS)}
    given = [(name, x) for name, x in cells.items() if x is not None or name not in _DEFAULTS]
    figures = dict(_cells.number(*pair) for pair in given)
    return Model(order_size=Gamma(figures.pop("size_mean"), figures.pop("size_sd")), **figures)


def sensitivity(call: dict[str, Any]) -> Grid:
    inputs = {}
    for side in ("row", "column"):
        name = option_name(_cells.single(f"{side}_input", call[f"{side}_input"]))
        if name not in PARAMETERS:
            raise CellError(f"{side}_input must name an input, such as lead_time, but is {name!r}")
        cells = [cell for row in _cells.trimmed(call[f"{side}_values"]) for cell in row]
        pairs = [_cells.number(name, cell) for cell in cells]
        if any(pair[0] != name for pair in pairs):
            raise CellError(f"{side}_values must be numbers")
        inputs[name] = [pair[1] for pair in pairs]
    saving = model(call).sensitivity(method_of(call["method"]), **inputs).saving
    down, across = inputs.values()
    rows = (
        [x, *(_cells.output("saving", s) for s in row)]
        for x, row in zip(down, saving.tolist(), strict=True)
    )
    return [[" \\ ".join(inputs), *across], *rows]


def option_name(cell: object) -> str:
    return str(cell).strip().strip("-").lower().replace(" ", "_").replace("-", "_")
