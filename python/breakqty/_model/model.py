"""One item, or an array of items, described by its figures."""

import math
from dataclasses import KW_ONLY, dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._errors import InputError
from . import engine, refusals
from .engine import Columns
from .inputs import FREE_TERMS, GOALS, METHOD, PARAMETERS, PLANNING, SPLIT, terms_in_force
from .parameters import MIN_LOCAL_SHARE, Floats, Numbers, is_any, one_of, row
from .results import Curve, Policy, Rebate, Sensitivity, new_curve, new_policy, new_sensitivity
from .sizes import Empirical, Gamma, for_engine

_CURVE_POINTS = 100
_CURVE_LATEST_START = 1 - 1e-6
_CURVE_EARLIEST_END = 0.999
"""A curve's ends, as shares of the orders served locally."""
_PAST_THE_BEST = 1.5
_PAST_THE_LARGEST = 1.1
_CROWDING = 1.5
"""Points lie closer together at the low end, where cost changes fastest, by this power."""


@dataclass(frozen=True, eq=False)
class Model:
    """A stock point that orders up to a level S every period, and ships large orders direct.

    Any number may be an array; arrays broadcast and are solved in one parallel call. Give exactly
    one of `shortage_cost`, `service_level` and `fill_rate`. With packs, a minimum order, a cost of
    replenishing or a varying lead time, it orders only from a reorder point down.

    >>> model = Model(order_rate=10, order_size=Gamma(mean=10, sd=10), lead_time=2,
    ...               holding_cost=1, shortage_cost=10, direct_unit_cost=-1, direct_order_cost=50)
    >>> policy = model.optimize()
    >>> print(f"{policy.break_quantity:.1f} saves {policy.saving:.0%}")
    21.5 saves 26%
    """

    __module__ = "breakqty"

    _: KW_ONLY
    order_rate: ArrayLike
    """λ: customer orders per period."""
    order_size: Gamma | Empirical | Any
    """`Gamma`, `Empirical`, or a frozen scipy.stats law on the positive numbers."""
    lead_time: ArrayLike
    """L: periods from ordering stock to having it; need not be whole."""
    holding_cost: ArrayLike
    """h: per unit in stock, per period."""
    shortage_cost: ArrayLike | None = None
    """p: per unit short, per period."""
    service_level: ArrayLike | None = None
    """Target chance that a period ends with no backlog."""
    fill_rate: ArrayLike | None = None
    """Target share of local demand served from the shelf."""
    direct_unit_cost: ArrayLike
    """c: extra cost per unit shipped direct, of any sign."""
    direct_order_cost: ArrayLike
    """K: extra cost per order shipped direct."""
    min_local_share: ArrayLike = MIN_LOCAL_SHARE
    """β: the least share of orders that must be served locally."""
    pack_size: ArrayLike = 1
    """Stock is ordered in multiples of this. 1 is any quantity, also where sizes are not whole."""
    min_order_quantity: ArrayLike = 1
    """The least order for stock. 1 is none."""
    replenishment_cost: ArrayLike = 0
    """A: per order for stock."""
    lead_time_sd: ArrayLike = 0
    """The standard deviation of the lead time, in periods."""
    split_lines: bool = False
    """Whether a large order gets the break quantity at once, and only the rest goes direct."""

    def __post_init__(self) -> None:
        state = vars(self)
        one_of(GOALS, (goal for goal in GOALS if state[goal] is not None))
        numbers = {
            name: PARAMETERS[name].check(value)
            for name, value in state.items()
            if name not in ("order_size", SPLIT) and (value is not None or name not in GOALS)
        }
        laws, size_inputs = for_engine(self.order_size)
        state[SPLIT] = PLANNING[SPLIT].given(self.split_lines)
        switches = {SPLIT: 1.0} if self.split_lines else {}
        self._laws: Any
        self._inputs: dict[str, Numbers]
        state.update(numbers, _laws=laws, _inputs=numbers | size_inputs | switches)
        shape = engine.broadcast_shape(self._inputs)
        cannot_vary = (numbers["lead_time_sd"] > 0) & (numbers["lead_time"] == 0)
        if is_any(cannot_vary):
            first = int(np.argmax(np.broadcast_to(cannot_vary, shape)))
            raise InputError("lead_time_sd must be 0 where lead_time is 0" + row(first, shape))

    def __getstate__(self) -> dict[str, object]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(FREE_TERMS | state)
        self.__post_init__()

    def optimize(self, method: str = "exact") -> Policy:
        """The policy with the lowest cost per period.

        `method` is "exact", "normal" (the paper's Algorithm 3.2, with normal demand) or "quick"
        (the larger of `upper_bound` and the least allowed break quantity, with normal demand).
        """
        return self._policy(self._solve("optimize", method))

    def evaluate(
        self,
        break_quantity: ArrayLike,
        method: str = "exact",
        *,
        order_up_to: ArrayLike | None = None,
        reorder_point: ArrayLike | None = None,
    ) -> Policy:
        """The policy with this break quantity, whatever `min_local_share` allows.

        `math.inf` is no rule. The levels are the best ones, unless given. With `order_up_to` alone,
        every position below it causes an order.
        """
        given = {"break_quantity": PARAMETERS["break_quantity"].check(break_quantity)}
        if order_up_to is not None:
            given["order_up_to"] = PARAMETERS["order_up_to"].check(order_up_to)
        if reorder_point is not None:
            if order_up_to is None:
                raise InputError("reorder_point needs order_up_to as well")
            given["reorder_point"] = PARAMETERS["reorder_point"].check(reorder_point)
        return self._policy(self._solve("evaluate", method, **given), "reorder_point" in given)

    @property
    def upper_bound(self) -> Any:
        """u of the paper's Theorem 2.1: with normal demand, cost only rises above it."""
        return _plain(self._solve("upper_bound", "normal")["upper_bound"])

    def curve(self, method: str = "exact") -> Curve:
        """Cost against the break quantity, from the least allowed one to well past the best."""
        self._require_one_item("curve")
        best = self.optimize(method)
        quantities = self._curve_points(best.break_quantity)
        points = self._solve("cost", method, break_quantity=quantities)
        points |= {"break_quantity": quantities, "cost": engine.total_cost(points)}
        return new_curve(
            points, best, steps=isinstance(self.order_size, Empirical) and not self.split_lines
        )

    def rebate(self, method: str = "exact") -> Rebate:
        """The largest rebate on direct orders at which the optimal rule still breaks even."""
        rebates = engine.rebates_of(self._solve("optimize", method))
        return Rebate(**{name: _plain(value) for name, value in rebates.items()})

    def sensitivity(self, method: str = "exact", **inputs: ArrayLike) -> Sensitivity:
        """The optimal saving over the values of one or two inputs, as in the paper's Figure 2.

        For example, `model.sensitivity(direct_unit_cost=[0, 1, 2], lead_time=[1, 2])`. With Gamma
        sizes, `size_mean` and `size_sd` are inputs too.
        """
        self._require_one_item("sensitivity")
        allowed = [name for name in self._inputs if name in PARAMETERS]
        return new_sensitivity(
            inputs, allowed, lambda at: self._solve("optimize", method, **at)["saving"]
        )

    def _solve(self, task: engine.Task, method: str, **given: Numbers) -> Columns:
        if self.split_lines:
            refusals.check([SPLIT], METHOD.given(method))
        columns, failures = engine.solve(task, method, self._laws, self._inputs | given)
        if failures:
            first = min(failures)
            shape = engine.broadcast_shape(self._inputs | given)
            raise InputError(failures[first] + row(first, shape))
        return columns

    def _policy(self, columns: Columns, has_reorder_point: bool = False) -> Policy:
        is_min_max = has_reorder_point or bool(terms_in_force(self._inputs))
        return new_policy({x: _plain(columns[x]) for x in columns}, is_min_max=is_min_max)

    def _require_one_item(self, what: str) -> None:
        if engine.broadcast_shape(self._inputs):
            raise InputError(f"{what} is for one item, but this model holds arrays")

    def _curve_points(self, best: float) -> Floats:
        def size_at(share: float) -> float:
            given = self._inputs | {"min_local_share": share}
            return float(engine.solve("lowest", "exact", self._laws, given).columns["lowest"])

        low = size_at(min(float(self._inputs["min_local_share"]), _CURVE_LATEST_START))
        high = max(size_at(_CURVE_EARLIEST_END), 2 * low)
        marks = []
        if math.isfinite(best):
            marks.append(best)
            high = max(high, _PAST_THE_BEST * best)
        if isinstance(self.order_size, Empirical) and not self.split_lines:
            seen = np.unique(self.order_size.sizes)
            seen = seen[seen >= low]
            if seen.size <= _CURVE_POINTS:
                return np.unique(np.r_[low, seen, marks, max(high, _PAST_THE_LARGEST * seen[-1])])
        spread = low + (high - low) * np.linspace(0, 1, _CURVE_POINTS) ** _CROWDING
        return np.unique(np.r_[spread, marks])


def with_gamma_sizes(figures: dict[str, Any]) -> Model:
    """Makes a model from figures among which are `size_mean` and `size_sd`."""
    return Model(order_size=Gamma(figures.pop("size_mean"), figures.pop("size_sd")), **figures)


def engine_inputs(model: Model) -> tuple[engine.Laws | None, dict[str, Numbers]]:
    return model._laws, model._inputs  # noqa: SLF001 - hidden from users, not from this module


def _plain(values: Floats) -> Any:
    return values if values.ndim else float(values)
