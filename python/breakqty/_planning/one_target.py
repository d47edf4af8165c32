"""The solver for one fill rate over many items, met with the least stock.

Stock is least where one more unit of money buys the same service on every item. So every unit that
misses the shelf is taken to cost one share of its value, and that share is moved until the target
is just met. The engine knows only a cost for each period that a unit is short, so an item is given
the miss's cost spread over the periods for which its shortages last.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._model.engine import Columns, Task
from .._model.inputs import ONE_TARGET
from .._model.parameters import ROUNDING, SMALLEST, Flags, Floats, Numbers
from .._running.caching import cached_property
from . import direct
from .networks import Places
from .policies import Policies
from .solver import Found, Solver

_SPARE = 0.02
"""The misses may fall short of those allowed by this share: 98% may come out as 98.04%."""
_USUAL_SLOPE = -0.8
"""Of the logarithm of the misses against that of their cost, until two trials show it."""
_LONGEST_STEP, _NARROWEST, _MOST_TRIALS = 2.5, 0.01, 24
_WITH_A_RULE = 0.7
"""With a rule, a miss is first taken to cost this share of what it did without."""
_CLOSE_ENOUGH = 1.5
"""Break quantities are chosen again if the cost of a miss then moves by more than this factor."""
_RATIOS = (1e-4, 1e7)
"""The engine is given shortage costs within these multiples of the holding cost."""


class _Prices(NamedTuple):
    """What each row's shortages are taken to cost."""

    miss_cost: Floats
    periods_short: Floats
    """How long a unit that misses the shelf stays short."""

    def times(self, factor: float) -> "_Prices":
        return self._replace(miss_cost=self.miss_cost * factor)


class _Trial(NamedTuple):
    """Policies in money, and the prices that suit the shortages which they turned out to have."""

    found: Found
    missed_share: float
    prices: _Prices


@dataclass(frozen=True)
class OneTarget(Solver):
    """Has the `inner` solver meet the catalogue's target on the items that have no other goal."""

    inner: Solver
    values: Floats
    """What a unit of each item is worth."""

    @cached_property
    def _shares_it(self) -> Flags:
        return self.settings.is_given(ONE_TARGET) & ~self.stocking.is_unstocked

    @cached_property
    def _allowed_share(self) -> float:
        """The share of the value that may miss the shelf."""
        return 1 - float(self.settings.columns["fill_rate"][self.settings.is_given(ONE_TARGET)][0])

    def overriding(self, inputs: Columns, *, has_caps: bool = True) -> "OneTarget":
        return replace(self, inner=self.inner.overriding(inputs, has_caps=has_caps))

    def routed_by(self, items: Places, quantities: Floats) -> "OneTarget":
        return replace(self, inner=self.inner.routed_by(items, quantities))

    def solve(self, task: Task, items: Places, **given: Numbers) -> Found:
        """Does "optimize" or "compare". The case without a rule meets the target in its own way."""
        if not self._shares_it[items].any():
            return self.inner.solve(task, items, **given)
        network, allowed = self.settings.network[items], self._allowed_share
        no_limit = np.full(items.size, np.inf)
        plain = self._meeting(allowed, items, no_limit, self._first_prices(items), given)
        no_rule = self._capped(items, plain, given).as_no_rule(network)

        prices = plain.prices.times(_WITH_A_RULE)
        for _ in range(2):
            chosen = self._trial("optimize", items, prices, given)
            best = chosen.found.policies
            quantities = np.nan_to_num(best.break_quantity, nan=np.inf, posinf=np.inf)
            if not np.nansum(best.direct_orders):
                same = replace(no_rule, break_quantity=quantities, surcharge=best.surcharge)
                return Found(same, plain.found.failures)
            start = chosen.prices.times(math.exp(_step(chosen.missed_share, allowed)))
            met = self._meeting(allowed, items, quantities, start, given)
            moved, prices = met.prices.miss_cost.sum() / prices.miss_cost.sum(), met.prices
            if 1 / _CLOSE_ENOUGH < moved < _CLOSE_ENOUGH:
                break
        own = self._capped(items, met, given).compared_as(no_rule, network)
        own = own if np.nansum(own.total_gain) > 0 else no_rule
        failures = plain.found.failures | met.found.failures
        return Found(replace(own, surcharge=best.surcharge), failures)

    def under(
        self, items: Places, quantities: Floats, known: Policies, **given: Numbers
    ) -> Policies:
        """Works out the levels with which these items miss as much as they do in `known`."""
        if "order_up_to" in given or not self._shares_it[items].any():
            return self.inner.under(items, quantities, known, **given)
        if self._has_caps(items):
            allowed = self._uncapped_share(items, known, given)
        else:
            allowed = self._missed_share(items, known)
        factor = self.settings.risk_factor
        start = self._prices_of(known).times(math.exp(_step(1.0, factor)))
        met = self._meeting(
            min(allowed * factor / (1 - _SPARE / 2), 1), items, quantities, start, given
        )
        return self._capped(items, met, given).compared_as(known, self.settings.network[items])

    def quantities_near(self, items: Places, known: Policies, **given: Numbers) -> Floats:
        if self.settings.routing.is_by_order:
            return known.break_quantity
        prices = self._prices_of(known).times(math.exp(_step(1.0, self.settings.risk_factor)))
        chosen = self._trial("optimize", items, prices, given).found.policies
        return np.where(chosen.is_solved, chosen.break_quantity, known.break_quantity)

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, **given: float
    ) -> Columns:
        """Works out points with the misses priced, and moves them to pass through the plan's rows.

        They show what the whole catalogue's cost does as one item's break quantity changes.
        """
        own, of_point = np.unique(place, return_inverse=True)
        priced = self.inner.overriding(self._inputs(items, self._prices_of(policies)))
        with_the_plans = np.r_[quantities, policies.break_quantity[own]]
        found = priced.points(items, policies, np.r_[place, own], with_the_plans, **given)
        asked = {name: values[: place.size] for name, values in found.items()}
        for name in ("inventory_cost", "direct_cost"):
            shift = getattr(policies, name)[own] - found[name][place.size :]
            asked[name] = asked[name] + shift[of_point]
        return asked

    def is_sketched(self, items: Places) -> Flags:
        return self.inner.is_sketched(items)

    def keeps_enough_orders(self, items: Places, quantities: Floats, slack: float = 0.0) -> bool:
        return self.inner.keeps_enough_orders(items, quantities, slack)

    def _first_prices(self, items: Places) -> _Prices:
        costs, demand = self.settings.columns, self.forecast.demand[items] * self._shares_it[items]
        values = self.values[items]
        holding_rate = (costs["holding_cost"][items] @ demand + SMALLEST) / (
            values @ demand + SMALLEST
        )
        return _Prices(
            values * holding_rate / self._allowed_share, 1 + costs["lead_time"][items] / 2
        )

    def _prices_of(self, policies: Policies) -> _Prices:
        miss_cost = np.nan_to_num(policies.miss_cost)
        return _Prices(miss_cost, np.nan_to_num(miss_cost / policies.shortage_cost, nan=1))

    def _inputs(self, items: Places, prices: _Prices) -> Columns:
        """Gives the engine's inputs at these prices.

        A line that goes direct no longer counts, so the misses that it allowed are lost with it.
        """
        shares_it, costs = self._shares_it[items], self.settings.columns
        own, holding = items[shares_it], costs["holding_cost"][items]
        inputs = {x: costs[x].copy() for x in ("shortage_cost", "fill_rate", "direct_unit_cost")}
        ratio = np.clip(prices.miss_cost / prices.periods_short / holding, *_RATIOS)
        inputs["shortage_cost"][own] = (ratio * holding)[shares_it]
        inputs["fill_rate"][own] = np.nan
        inputs["direct_unit_cost"][own] += self._allowed_share * prices.miss_cost[shares_it]
        return inputs

    def _trial(
        self,
        task: Task,
        items: Places,
        prices: _Prices,
        given: dict[str, Numbers],
        *,
        has_caps: bool = False,
    ) -> _Trial:
        """Solves at these prices, and takes the costs that they stand for out of the result."""
        inputs, shares_it = self._inputs(items, prices), self._shares_it[items]
        solver = self.inner.overriding(inputs, has_caps=has_caps)
        priced, failures = solver.solve(task, items, **given)

        shortage_cost = inputs["shortage_cost"][items]
        for_stock = self.settings.columns["holding_cost"][items] * priced.stock_on_hand
        for_stock += self.settings.terms["replenishment_cost"][items] * priced.replenishments
        fares = direct.Cost.per_item(self.settings, items)
        for_lines = fares.of_lines(direct.Flow(priced.direct_orders, priced.direct_units))
        for_lines += fares.per_shipment * np.nan_to_num(priced.shipments)
        in_money = replace(priced, shortage_cost=shortage_cost, miss_cost=prices.miss_cost).costing(
            np.where(shares_it, for_stock, priced.inventory_cost),
            np.where(shares_it, for_lines, priced.direct_cost),
        )

        backlog = (priced.inventory_cost - for_stock) / shortage_cost
        missed = self._local_demand(items, priced) * (1 - priced.fill_rate)
        is_known = shares_it & (missed > ROUNDING * self._local_demand(items, priced))
        periods = np.divide(backlog, missed, out=prices.periods_short.copy(), where=is_known)
        return _Trial(
            Found(in_money, failures),
            self._missed_share(items, priced),
            prices._replace(periods_short=np.maximum(periods, 1)),
        )

    def _meeting(
        self,
        allowed: float,
        items: Places,
        quantities: Floats,
        start: _Prices,
        given: dict[str, Numbers],
    ) -> _Trial:
        """Finds the lowest levels under these break quantities that miss only the `allowed` share.

        Caps are left aside, so that no item has to make up for another's shelf life.
        """
        given = given | {"break_quantity": quantities}
        first = self._trial("price", items, start, given)
        if _is_close(first.missed_share, allowed):
            return first._replace(prices=start)

        def at(ln_factor: float) -> _Trial:
            prices = first.prices.times(math.exp(ln_factor))
            return self._trial("price", items, prices, given)._replace(prices=prices)

        return _search(at, allowed, _step(first.missed_share, allowed))

    def _has_caps(self, items: Places) -> bool:
        return bool((np.isfinite(self.stocking.cover) & ~self.stocking.is_unstocked)[items].any())

    def _capped(self, items: Places, met: _Trial, given: dict[str, Numbers]) -> Policies:
        policies = met.found.policies
        if not self._has_caps(items):
            return policies
        quantities = np.nan_to_num(policies.break_quantity, nan=np.inf, posinf=np.inf)
        given = given | {"break_quantity": quantities}
        return self._trial("price", items, met.prices, given, has_caps=True).found.policies

    def _uncapped_share(self, items: Places, known: Policies, given: dict[str, Numbers]) -> float:
        given = given | {"break_quantity": known.break_quantity}
        return self._trial("price", items, self._prices_of(known), given).missed_share

    def _local_demand(self, items: Places, policies: Policies) -> Floats:
        return self.forecast.demand[items] * policies.local_volume_share

    def _missed_share(self, items: Places, policies: Policies) -> float:
        counts = self._shares_it[items] & policies.is_solved
        worth = (self.values[items] * self._local_demand(items, policies))[counts]
        return float(worth @ (1 - policies.fill_rate[counts]) / worth.sum()) if worth.any() else 0.0


def _is_close(missed: float, allowed: float) -> bool:
    return allowed * (1 - _SPARE) <= missed <= allowed


def _step(missed: float, allowed: float, slope: float = _USUAL_SLOPE) -> float:
    """Gives the change in the logarithm of the prices that should bring the misses in range."""
    gap = math.log((allowed * (1 - _SPARE / 2) + SMALLEST) / (missed + SMALLEST))
    return min(max(gap / slope, -_LONGEST_STEP), _LONGEST_STEP)


def _search(at: Callable[[float], _Trial], allowed: float, start: float) -> _Trial:
    """Takes secant steps, and ends on the safe side where whole units make the misses jump."""
    low, high, best = -math.inf, math.inf, None
    place, before = start, None
    for _ in range(_MOST_TRIALS):
        trial = at(place)
        if _is_close(trial.missed_share, allowed):
            return trial
        if trial.missed_share > allowed:
            low = place
        else:
            high, best = place, trial
        if high - low < _NARROWEST or place < math.log(_RATIOS[0]):
            break
        ln_missed, slope = math.log(trial.missed_share + SMALLEST), _USUAL_SLOPE
        if before:
            slope = min((ln_missed - before[1]) / (place - before[0]), _USUAL_SLOPE / 8)
        before, place = (place, ln_missed), place + _step(trial.missed_share, allowed, slope)
        if high - low < math.inf and not low + (high - low) / 20 < place < high - (high - low) / 20:
            place = (low + high) / 2
    return best or trial
