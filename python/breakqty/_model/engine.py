"""The one call into the Rust core: named columns of checked numbers in, named columns out."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from .._core import Laws as Laws
from .._core import distinct_sizes as distinct_sizes
from .._core import gamma_tails as gamma_tails
from .._core import solve as solve_rows
from .._core import solve_networks as solve_groups
from .._errors import InputError
from .._running import background, progress
from .inputs import METHOD
from .parameters import Floats, Numbers

Task = Literal[
    "optimize", "compare", "evaluate", "price", "cost", "margin", "upper_bound", "lowest"
]
"""`compare` optimises, and also gives the service level and fill rate without a rule.

`price` evaluates without solving the case of no rule, so its columns about that mean nothing.
"""

Columns = dict[str, Floats]
Inputs = dict[str, Numbers]

_LEAST_DIRECT_VOLUME = 1e-9
"""With a smaller share of the units sent direct, the gain is lost in the rounding of the costs."""


class Exceptions(NamedTuple):
    """The laws of the lines that do not go by their size alone. Columns give their rates."""

    kept: Laws | None = None
    """Key accounts' lines, which stay however large they are."""
    taken: Laws | None = None
    """Small lines that leave with another line of their order."""


NO_EXCEPTIONS = Exceptions()


class Solution(NamedTuple):
    columns: Columns
    failures: dict[int, str]
    """The reason for each row that holds NaN, by flat index."""


def solve(
    task: Task,
    method: str,
    laws: Laws | None,
    inputs: Mapping[str, Numbers],
    others: Exceptions = NO_EXCEPTIONS,
) -> Solution:
    """Solves every row of the broadcast `inputs`. Sizes are Gamma unless `laws` are given.

    The binding's `inputs.rs` and `outputs.rs` name the columns. It refuses any other name.
    """
    shape = broadcast_shape(inputs)
    rows = math.prod(shape)
    flat = {
        name: value if isinstance(value, float) else np.ravel(np.broadcast_to(value, shape))
        for name, value in inputs.items()
    }
    method = METHOD.given(method)
    if rows == 1:
        names, table, failures = solve_rows(task, method, laws, others, flat, rows, 1, None)
    else:
        with progress.stage("solving", rows, "rows") as stage:
            threads = background.threads()
            names, table, failures = solve_rows(
                task, method, laws, others, flat, rows, threads, stage.reach
            )
    columns = table.T.reshape(len(names), *shape)
    return Solution(dict(zip(names, columns, strict=True)), dict(failures))


def solve_networks(
    task: Task,
    laws: Sequence[Laws | None],
    inputs: Mapping[str, Numbers],
    offsets: Sequence[int],
    others: Exceptions = NO_EXCEPTIONS,
) -> Solution:
    """Solves a row per depot. The rows from one offset up to the next share a warehouse."""
    flat = {name: x if isinstance(x, float) else np.ravel(x) for name, x in inputs.items()}
    with progress.stage("solving", offsets[-1], "rows") as stage:
        # One large network takes seconds, and the core looks up only between networks.
        names, table, failures = background.awaited(
            lambda: solve_groups(
                task, laws, others, flat, offsets, background.threads(), stage.reach
            )
        )
    return Solution(dict(zip(names, table.T, strict=True)), dict(failures))


def broadcast_shape(inputs: Mapping[str, Numbers]) -> tuple[int, ...]:
    shapes = {name: value.shape for name, value in inputs.items() if not isinstance(value, float)}
    if not shapes:
        return ()
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the arrays' shapes do not broadcast together: {found}") from None


def total_cost(point: Columns) -> Floats:
    """The cost per period from the columns of the task "cost"."""
    return point["inventory_cost"] + point["direct_cost"]


def rebates(gain: Floats, orders: Floats, units: Floats, local_volume_share: Floats) -> Columns:
    """Spreads the rule's gain over its direct orders, and over their units; NaN without any."""
    measurable = (orders > 0) & (local_volume_share < 1 - _LEAST_DIRECT_VOLUME)
    return {
        "per_order": gain / np.where(measurable, orders, np.nan),
        "per_unit": gain / np.where(measurable, units, np.nan),
    }


def rebates_of(policy: Columns) -> Columns:
    """Works out the rebates from the columns of the task "optimize"."""
    direct = (policy[name] for name in ("direct_orders", "direct_units", "local_volume_share"))
    return rebates(policy["cost_without_rule"] - policy["cost"], *direct)
