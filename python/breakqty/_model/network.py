"""One warehouse and its depots, described by their figures."""

import html
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from . import engine
from .display import show
from .inputs import FREE_TERMS, PARAMETERS, terms_in_force
from .model import Model, engine_inputs
from .parameters import MOST_DEPOTS, Numbers, Switch
from .results import Policy, new_policy


@dataclass(frozen=True, repr=False)
class NetworkPolicy:
    """The warehouse's level and each depot's policy. Costs are per period."""

    warehouse_order_up_to: float
    warehouse_cost: float
    """Of holding its stock, and of replenishing it."""
    cost: float
    """`warehouse_cost` plus the depots' costs."""
    cost_without_rule: float
    """The least cost with every order served locally, and the warehouse's best level for that."""
    saving: float
    depots: tuple[Policy, ...]
    """A depot's `direct_cost` includes the shortage cost of direct orders that wait for stock."""

    # This is no field, so that a policy without lots unpacks and prints as it did.

    @cached_property
    def warehouse_reorder_point(self) -> float:
        """The warehouse orders if its stock plus stock on order is at or below this."""
        level = self.warehouse_order_up_to
        return level - 1 if level % 1 == 0 else math.nextafter(level, -math.inf)

    def __repr__(self) -> str:
        names = [each.name for each in fields(self) if each.name != "depots"]
        lines = [f"  {name:<24}{show(name, getattr(self, name))}" for name in names]
        has_min = ["reorder_point"] if isinstance(self, MinMaxNetworkPolicy) else []
        for place, depot in enumerate(self.depots):
            shown = ("break_quantity", *has_min, "order_up_to", "cost")
            figures = ", ".join(f"{name} {show(name, getattr(depot, name))}" for name in shown)
            lines.append(f"  {f'depots[{place}]':<24}{figures}")
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@dataclass(frozen=True, repr=False)
class MinMaxNetworkPolicy(NetworkPolicy):
    """A network's policy under terms of replenishing, which shows the reorder points."""

    warehouse_reorder_point: float = field()


@dataclass(frozen=True, eq=False)
class Network:
    """A warehouse that supplies some depots and ships their large orders or buys them to order.

    >>> from breakqty import Gamma
    >>> depot = Model(order_rate=10, order_size=Gamma(mean=10, sd=15), lead_time=2, holding_cost=1,
    ...               shortage_cost=10, direct_unit_cost=0, direct_order_cost=10)
    >>> best = Network(depots=[depot, depot], lead_time=4, holding_cost=0.7).optimize()
    >>> best.saving < depot.optimize().saving
    True
    """

    __module__ = "breakqty"

    depots: Sequence[Model]
    """Up to 1,000, each with single figures."""
    _: KW_ONLY
    lead_time: float
    """Periods from the warehouse's ordering stock to its having it."""
    holding_cost: float
    """Per unit at the warehouse, per period. At 0, each depot's answer is its `Model`'s."""
    to_order: bool = False
    """Whether large orders are bought to order, and so take none of the warehouse's stock."""
    pack_size: float = 1
    """This and the next three are what the warehouse's supplier asks, as in `Model`."""
    min_order_quantity: float = 1
    replenishment_cost: float = 0
    lead_time_sd: float = 0

    def __post_init__(self) -> None:
        state = vars(self)
        state["depots"] = _checked_depots(self.depots)
        for name in ("lead_time", "holding_cost"):
            state[name] = replace(PARAMETERS[f"warehouse_{name}"], name=name).given(state[name])
        state["to_order"] = Switch("to_order", "").given(self.to_order)
        for name in FREE_TERMS:
            state[name] = PARAMETERS[name].given(state[name])
        if self.lead_time_sd and not self.lead_time:
            raise InputError("lead_time_sd must be 0 where lead_time is 0")

    def optimize(self) -> NetworkPolicy:
        """The levels and break quantities with the lowest cost in all."""
        return self._solve("optimize")

    def evaluate(
        self,
        *,
        break_quantity: ArrayLike,
        warehouse_order_up_to: float | None = None,
        order_up_to: ArrayLike | None = None,
        warehouse_reorder_point: float | None = None,
        reorder_point: ArrayLike | None = None,
    ) -> NetworkPolicy:
        """With these break quantities: one for all depots, or one for each; `math.inf` is no rule.

        Levels that are not given are the best ones. With an order-up-to level alone, every position
        below it causes an order.
        """
        given = {"break_quantity": self._per_depot("break_quantity", break_quantity)}
        for name, value in [("order_up_to", order_up_to), ("reorder_point", reorder_point)]:
            if value is not None:
                given[name] = self._per_depot(name, value)
        for name, own in [
            ("warehouse_order_up_to", warehouse_order_up_to),
            ("warehouse_reorder_point", warehouse_reorder_point),
        ]:
            if own is not None:
                given[name] = PARAMETERS[name].given(own)
        for whose in ("", "warehouse_"):
            if f"{whose}reorder_point" in given and f"{whose}order_up_to" not in given:
                raise InputError(f"{whose}reorder_point needs {whose}order_up_to as well")
        return self._solve("evaluate", **given)

    def _per_depot(self, name: str, value: ArrayLike) -> Numbers:
        checked = PARAMETERS[name].check(value)
        if np.shape(checked) not in ((), (len(self.depots),)):
            raise InputError(
                f"{name} must be one number, or one for each of the {len(self.depots)} depots, but "
                f"has the shape {np.shape(checked)}"
            )
        return checked

    def _solve(self, task: engine.Task, **given: Numbers) -> NetworkPolicy:
        laws, figures = zip(*map(engine_inputs, self.depots), strict=True)
        names = {name for own in figures for name in own}
        inputs: dict[str, Numbers] = {
            name: np.array([own.get(name, np.nan) for own in figures]) for name in names
        }
        own = {name: getattr(self, name) for name in ("lead_time", "holding_cost", *FREE_TERMS)}
        inputs |= {f"warehouse_{name}": float(value) for name, value in own.items()}
        inputs |= {"to_order": float(self.to_order), "warehouse_is_thorough": 1.0}
        columns, failures = engine.solve_networks(task, laws, inputs | given, [0, len(laws)])
        if failures:
            raise InputError(failures[0])
        rows = zip(*(values.tolist() for values in columns.values()), strict=True)
        cost, before = (
            float(columns[f"warehouse_{name}"][0] + columns[name].sum())
            for name in ("cost", "cost_without_rule")
        )
        has_min = bool(given.keys() & {"reorder_point", "warehouse_reorder_point"})
        has_min = has_min or any(terms_in_force(terms) for terms in (own, *figures))
        depots = (new_policy(dict(zip(columns, x, strict=True)), is_min_max=has_min) for x in rows)
        found: dict[str, Any] = {
            "warehouse_order_up_to": float(columns["warehouse_order_up_to"][0]),
            "warehouse_cost": float(columns["warehouse_cost"][0]),
            "cost": cost,
            "cost_without_rule": before,
            "saving": 1 - cost / before if before else 0.0,
            "depots": tuple(depots),
        }
        if has_min:
            low = float(columns["warehouse_reorder_point"][0])
            return MinMaxNetworkPolicy(**found, warehouse_reorder_point=low)
        return NetworkPolicy(**found)


def _checked_depots(given: object) -> tuple[Model, ...]:
    if not isinstance(given, Sequence) or isinstance(given, str):
        raise InputError(f"depots must be a list of Models, but is {type(given).__name__}")
    if not 1 <= len(given) <= MOST_DEPOTS:
        raise InputError(f"depots must have 1 to {MOST_DEPOTS:,} Models, but has {len(given):,}")
    for place, depot in enumerate(given):
        if not isinstance(depot, Model):
            raise InputError(f"depots[{place}] must be a Model, but is {type(depot).__name__}")
        if engine.broadcast_shape(engine_inputs(depot)[1]):
            raise InputError(f"depots[{place}] holds arrays; give each depot a Model of its own")
    return tuple(given)
