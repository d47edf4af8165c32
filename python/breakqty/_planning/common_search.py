"""Settles common limits by whole plans, where the items' curves alone would mislead.

A curve holds all else still. But lines share shipments, and a warehouse needs another level for
every limit; under a target it may need a far higher one before any line may go direct at all.
And where lines are split, the cost changes between a curve's points.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Flags, Floats
from . import networks
from .networks import Places
from .plan import Solved
from .solver import Costs

_DIGITS = 3
_STEP, _MOST_STEPS, _HALVINGS = math.sqrt(2), 40, 3
_RUNGS = 6
_SAMPLE, _SAMPLE_OF_A_GROUP = 200, 20
"""Limits are tried on about so many of the warehouses, and the best is then worked out for all."""


class Span(NamedTuple):
    """For each row, what the curves say about its group's limit."""

    lowest: Floats
    """The least that keeps enough lines local."""
    best: Floats
    highest: Floats
    """From here on, every line stays local."""


@dataclass(frozen=True)
class Search:
    """The search for each group's limit on `per_unit` times a line's size."""

    plan: Solved
    group: Places
    """Each row's group, numbered from 0."""
    per_unit: Floats
    _tried: dict[bytes, Costs] = field(default_factory=dict)

    def settle(self, span: Span) -> tuple[Floats, Costs]:
        """Gives each row its limit, and its costs under that."""
        settings, limits = self.plan.solver.settings, span.best
        if settings.routing.is_by_order:
            limits = self._scaled_alike(limits)
        elif settings.scenario.has_warehouse or settings.scenario.is_split:
            limits = self._without_losers(self._best_on_a_sample(span))
        elif not settings.scenario.has_one_target:
            return limits, self._costs(limits)
        if self._costs(limits).total_cost.sum() > self.plan.best.total_cost_without_rule.sum():
            limits = np.full(limits.size, np.inf)
        return limits, self._costs(limits)

    def _costs(self, limits: Floats) -> Costs:
        if (key := limits.tobytes()) not in self._tried:
            plan, quantities = self.plan, self._quantities(limits)
            self._tried[key] = plan.solver.costs(plan.items, quantities, plan.best)
        return self._tried[key]

    def _quantities(self, limits: Floats) -> Floats:
        return limits / self.per_unit * (1 + ROUNDING)

    @cached_property
    def _is_whole(self) -> bool:
        sizes = self.plan.solver.forecast.sizes.values
        return bool((self.per_unit == 1).all() and not (sizes % 1).any())

    def _rounded(self, limits: Floats) -> Floats:
        nearby = pl.Series(limits).round_sig_figs(_DIGITS)
        return (nearby.floor() if self._is_whole else nearby).to_numpy()

    def _scaled_alike(self, limits: Floats) -> Floats:
        """Tries whole plans with all limits scaled by one factor."""
        solver = self.plan.solver

        def scaled(steps: float) -> Floats:
            return self._rounded(limits * _STEP**steps) if steps else limits

        @cache
        def total(steps: float) -> float:
            items, tried = self.plan.items, scaled(steps)
            quantities = self._quantities(tried)
            if not solver.keeps_enough_orders(items, quantities):
                return math.inf
            found = solver.drafted_costs(items, quantities) or self._costs(tried)
            is_allowed = solver.settings.routing.whole_orders or self._keeps_enough(found)
            return float(found.total_cost.sum()) if is_allowed else math.inf

        if np.isinf(limits).all():
            return limits
        best = _downhill(total)
        return scaled(best) if total(best) < math.inf else np.full(limits.size, np.inf)

    def _keeps_enough(self, found: Costs) -> bool:
        """Tells whether every group keeps its least share of lines local."""
        solver, items = self.plan.solver, self.plan.items
        above_least = found.local_share - solver.settings.columns["min_local_share"][items]
        surplus = above_least * solver.forecast.rates.per_period[items]
        return bool((np.bincount(self.group, surplus) >= -ROUNDING).all())

    def _best_on_a_sample(self, span: Span) -> Floats:
        """Climbs a ladder of limits for all groups at once, and then halves its steps."""
        plan, weights = self.plan, self._sample()
        rows, known = np.flatnonzero(weights), plan.best.only(weights > 0)
        best, least = np.full(weights.size, np.inf), np.zeros(weights.size)
        is_rough = rows.size < weights.size  # the sample's own error is then the larger

        def costs(limits: Floats) -> Floats:
            quantities = self._quantities(limits)[rows]
            found = plan.solver.costs(plan.items[rows], quantities, known, is_rough=float(is_rough))
            return found.total_cost

        no_rule = costs(best) if is_rough else plan.best.total_cost_without_rule[rows]

        def attempt(limits: Floats) -> None:
            added = np.zeros(weights.size)
            added[rows] = weights[rows] * np.nan_to_num(costs(limits) - no_rule)
            of_group = networks.totals(self.group, added)
            is_better = of_group < least
            best[is_better], least[is_better] = limits[is_better], of_group[is_better]

        def allowed(limits: Floats) -> Floats:
            return np.maximum(self._rounded(limits), span.lowest)

        bottom = np.maximum(span.lowest, span.highest / _STEP**_MOST_STEPS)
        step = (span.highest / bottom) ** (1 / _RUNGS)
        attempt(span.best)
        for rung in range(_RUNGS):
            attempt(allowed(bottom * step**rung))
        for halving in range(1, _HALVINGS + 1):
            middle, factor = best.copy(), step ** (0.5**halving)
            if np.isfinite(middle).any():
                attempt(allowed(middle * factor))
                attempt(allowed(middle / factor))
        return best

    def _sample(self) -> Floats:
        """Picks warehouses with chances in step with their costs, and weights their rows."""
        network = self.plan.solver.settings.network[self.plan.items]
        starts, cost = networks.starts(network), self.plan.best.total_cost_without_rule + ROUNDING
        of_group = _SAMPLE_OF_A_GROUP * cost / networks.totals(self.group, cost)
        chance = np.maximum(
            _SAMPLE * np.add.reduceat(cost, starts) / cost.sum(),
            np.maximum.reduceat(of_group, starts),
        )
        return networks.sample(network, chance if starts.size > _SAMPLE else np.ones(starts.size))

    def _without_losers(self, limits: Floats) -> Floats:
        """Lifts the limit of each group that turns out to do no better than without a rule."""
        while True:
            added = self._costs(limits).total_cost - self.plan.best.total_cost_without_rule
            loses = np.isfinite(limits) & ~(networks.totals(self.group, added) < 0)
            if not loses.any():
                return limits
            limits = self._lifted(limits, loses)

    def _lifted(self, limits: Floats, loses: Flags) -> Floats:
        """Takes away these rows' limits, and works out anew only the items that keep some other."""
        plan, lifted = self.plan, np.where(loses, np.inf, limits)
        if plan.solver.settings.scenario.has_one_target:
            return lifted
        network, best = plan.solver.settings.network[plan.items], plan.best
        is_touched = networks.any_of(network, loses)
        has_limit = networks.any_of(network, np.isfinite(lifted))
        all_local = np.ones(limits.size)
        no_rule = Costs(best.depot_cost_without_rule, best.total_cost_without_rule, all_local)
        before = zip(no_rule, self._costs(limits), strict=True)
        merged = Costs._make(np.where(is_touched, *columns) for columns in before)
        if (rows := is_touched & has_limit).any():
            quantities = self._quantities(lifted)[rows]
            anew = plan.solver.costs(plan.items[rows], quantities, best.only(rows))
            for column, values in zip(merged, anew, strict=True):
                column[rows] = values
        self._tried[lifted.tobytes()] = merged
        return lifted


def _downhill(cost: Callable[[float], float]) -> float:
    """Walks from 0 in whole steps, upwards while the cost is infinite, and then in ever smaller."""
    best = 0.0
    for _ in range(_MOST_STEPS):
        step = min((0, 1, -1), key=lambda step: cost(best + step)) if cost(best) < math.inf else 1
        if not step:
            break
        best += step
    for size in 0.5 ** np.arange(1, _HALVINGS + 1):
        best = min((best, best + size, best - size), key=cost)
    return best
