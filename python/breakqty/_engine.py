"""The one call into the Rust core: columns of checked numbers in, columns of results out."""

import math
import os
from collections.abc import Mapping
from typing import Literal, NamedTuple

import numpy as np

from . import _core
from ._errors import InputError
from ._parameters import METHOD, Floats, Numbers

Task = Literal["optimize", "evaluate", "cost", "upper_bound", "lowest"]

INPUTS = (
    *("law", "size_mean", "size_sd", "size_step", "order_rate", "rate_variance", "lead_time"),
    *("holding_cost", "shortage_cost", "service_level", "fill_rate", "direct_unit_cost"),
    *("direct_order_cost", "min_local_share", "break_quantity", "order_up_to"),
)
POLICY = (
    *("break_quantity", "order_up_to", "cost", "inventory_cost", "direct_cost"),
    *("cost_without_rule", "saving", "local_share", "local_volume_share", "service_level"),
    "fill_rate",
)
_FULL = (*POLICY, "order_up_to_without_rule", "stock_freed", "direct_orders", "direct_units")
OUTPUTS: dict[Task, tuple[str, ...]] = {
    "optimize": _FULL,
    "evaluate": _FULL,
    "cost": ("inventory_cost", "direct_cost", "order_up_to", "local_share"),
    "upper_bound": ("upper_bound",),
    "lowest": ("lowest",),
}


class Solution(NamedTuple):
    columns: dict[str, Floats]
    failures: dict[int, str]
    """The reason for each row that holds NaN, by flat index."""


def solve(
    task: Task, method: str, laws: _core.Laws | None, inputs: Mapping[str, Numbers]
) -> Solution:
    """Solves every row of the broadcast `inputs`. Sizes are Gamma unless `laws` are given."""
    shape = broadcast_shape(inputs)
    columns = [
        value if isinstance(value, float) else np.ravel(np.broadcast_to(value, shape))
        for value in (inputs.get(name, math.nan) for name in INPUTS)
    ]
    rows = math.prod(shape)
    table, failures = _core.solve(
        task, METHOD.check(method), laws, columns, rows, threads() if rows > 1 else 1
    )
    by_field = table.T.reshape(len(OUTPUTS[task]), *shape)
    return Solution(dict(zip(OUTPUTS[task], by_field, strict=True)), dict(failures))


def broadcast_shape(inputs: Mapping[str, Numbers]) -> tuple[int, ...]:
    shapes = {name: v.shape for name, v in inputs.items() if not isinstance(v, float)}
    try:
        return np.broadcast_shapes(*shapes.values()) if shapes else ()
    except ValueError:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the arrays' shapes do not broadcast together: {found}") from None


def threads() -> int:
    """The processors this process may use, capped by BREAKQTY_THREADS."""
    affinity = getattr(os, "sched_getaffinity", None)
    available = len(affinity(0)) if affinity else os.cpu_count() or 1
    cap = os.environ.get("BREAKQTY_THREADS", "").strip() or str(available)
    if not cap.isdecimal() or int(cap) < 1:
        raise InputError(f"BREAKQTY_THREADS must be a whole number, 1 or more, but is {cap!r}")
    return min(int(cap), available)


def rebates(columns: Mapping[str, Floats]) -> dict[str, Floats]:
    """The rule's gain spread over its direct orders, and over their units; NaN without any."""
    gain = columns["cost_without_rule"] - columns["cost"]
    # So far out in the tail, the gain is lost in the rounding of the costs.
    some = (columns["direct_orders"] > 0) & (columns["local_volume_share"] < 1 - 1e-9)
    return {
        name: gain / np.where(some, columns[count], np.nan)
        for name, count in [("per_order", "direct_orders"), ("per_unit", "direct_units")]
    }
