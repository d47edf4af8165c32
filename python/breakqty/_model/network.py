"""One warehouse and its depots, described by their figures."""

import html
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError, about
from . import engine, refusals
from .display import show
from .inputs import PARAMETERS, terms_in_force
from .model import Model, engine_inputs
from .parameters import MOST_DEPOTS, Numbers
from .results import Policy, new_policy


@dataclass(frozen=True, repr=False)
class NetworkPolicy:
    """The warehouse's level and each depot's policy. Costs are per period."""

    warehouse_order_up_to: float
    warehouse_cost: float
    """Of holding its stock."""
    cost: float
    """`warehouse_cost` plus the depots' costs."""
    cost_without_rule: float
    """The least cost with every order served locally, and the warehouse's best level for that."""
    saving: float
    depots: tuple[Policy, ...]
    """A depot's `direct_cost` includes the shortage cost of direct orders that wait for stock."""

    def __repr__(self) -> str:
        names = [field.name for field in fields(self)[:-1]]
        lines = [f"  {name:<24}{show(name, getattr(self, name))}" for name in names]
        for place, depot in enumerate(self.depots):
            shown = ("break_quantity", "order_up_to", "cost")
            figures = ", ".join(f"{name} {show(name, getattr(depot, name))}" for name in shown)
            lines.append(f"  {f'depots[{place}]':<24}{figures}")
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


@dataclass(frozen=True, eq=False)
class Network:
    """A warehouse that supplies some depots and ships their large orders, from stock of its own.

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

    def __post_init__(self) -> None:
        state = vars(self)
        state["depots"] = _checked_depots(self.depots)
        for name in ("lead_time", "holding_cost"):
            state[name] = replace(PARAMETERS[f"warehouse_{name}"], name=name).given(state[name])

    def optimize(self) -> NetworkPolicy:
        """The levels and break quantities with the lowest cost in all."""
        return self._solve("optimize")

    def evaluate(
        self,
        *,
        break_quantity: ArrayLike,
        warehouse_order_up_to: float | None = None,
        order_up_to: ArrayLike | None = None,
    ) -> NetworkPolicy:
        """With these break quantities: one for all depots, or one for each; `math.inf` is no rule.

        A level that is not given is the best one.
        """
        given = {"break_quantity": self._per_depot("break_quantity", break_quantity)}
        if order_up_to is not None:
            given["order_up_to"] = self._per_depot("order_up_to", order_up_to)
        if warehouse_order_up_to is not None:
            name = "warehouse_order_up_to"
            given[name] = PARAMETERS[name].given(warehouse_order_up_to)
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
        inputs |= {
            "warehouse_lead_time": self.lead_time,
            "warehouse_holding_cost": self.holding_cost,
        }
        columns, failures = engine.solve_networks(task, laws, inputs | given, [0, len(laws)])
        if failures:
            raise InputError(failures[0])
        rows = zip(*(values.tolist() for values in columns.values()), strict=True)
        cost, before = (
            float(columns[f"warehouse_{name}"][0] + columns[name].sum())
            for name in ("cost", "cost_without_rule")
        )
        return NetworkPolicy(
            warehouse_order_up_to=float(columns["warehouse_order_up_to"][0]),
            warehouse_cost=float(columns["warehouse_cost"][0]),
            cost=cost,
            cost_without_rule=before,
            saving=1 - cost / before if before else 0.0,
            depots=tuple(new_policy(dict(zip(columns, row, strict=True))) for row in rows),
        )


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
        with about(f"depots[{place}]"):
            refusals.check([refusals.WAREHOUSE, *terms_in_force(engine_inputs(depot)[1])])
    return tuple(given)
