"""Scales a policy's safety stock until it delivers the target, to compare at equal service.

Items with a service level get one factor, and those with a fill rate another. Items with a shortage
cost stay as they are.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._model.engine import Columns
from .._model.parameters import Flags, Floats
from .._planning import networks
from .._running import ctrl_c
from . import service
from .ledger import Ledger, scaled, warehouse_levels, with_warehouse_levels, without_stock

MOST_FACTOR = 3.0
"""Beyond this factor either way a policy is no longer itself, and the target is not reached."""
_CHARTED = (1 / MOST_FACTOR, 0.6, 1.0, 1.5, 2.1, MOST_FACTOR)
_HALVINGS = 4
_ABOVE_OWN_LEVELS, _BELOW_OWN_LEVELS = (1.15, 1.4, 2.0), (0.85, 0.7, 0.5)
_OF_MEAN_DEMAND = (1.5, 1.25, 1.0, 0.75, 0.5, 0.25, 0.0)
"""Three rows of multiples that are tried as the warehouses' levels, each until the cost rises."""


class Point(NamedTuple):
    """The service and the cost per period that a factor on the safety stock gives."""

    factor: float
    service: float
    cost: float


class Scaled(NamedTuple):
    """A policy's cost per period at the target, and its points for a chart."""

    cost: float
    """NaN where the target is not reached."""
    points: list[Point]
    targets: dict[str, float]
    """The weighted target of each kind, where items with demand have one."""


class _Group(NamedTuple):
    """The items that are scaled together."""

    measure: str
    items: Flags
    targets: Floats
    values: Floats
    out_of_reach: float
    """The service that was lost on items without stock, which no scaling can win back."""

    def at(self, ledger: Ledger, factor: float) -> Point:
        ctrl_c.heed()
        sums = scaled(ledger, np.where(self.items, factor, 1.0))
        delivered = service.delivered(self.measure, sums, self.values, self.items)
        return Point(factor, delivered, float(sums.total_cost_per_period[self.items].sum()))

    def target(self, ledger: Ledger) -> float | None:
        """Weights the items' targets as their service is. It is None if they had no demand."""
        weights = service.weights(self.measure, ledger.sums, self.values) * self.items
        return service.average(self.targets, weights) if weights.any() else None


def main_measure(goals: Columns) -> str:
    """Names the kind of target that most items have, or the service level if none has any."""
    return max(service.MEASURES, key=lambda name: np.count_nonzero(~np.isnan(goals[name])))


def scale(ledger: Ledger, goals: Columns, values: Floats) -> Scaled:
    """Scales a policy to the targets in `goals`. `values` has what a unit of each item is worth."""
    at_best, groups = without_stock(ledger), {}
    for measure in service.MEASURES:
        items = ~np.isnan(goals[measure])
        out_of_reach = 1 - service.delivered(measure, at_best, values, items)
        groups[measure] = _Group(measure, items, goals[measure], values, out_of_reach)
    targeted = [group for group in groups.values() if group.items.any()]
    charted = groups[main_measure(goals)]
    if targeted:
        ledger, cost = _with_best_warehouses(ledger, targeted)
    else:
        cost = float(ledger.sums.total_cost_per_period.sum())
        charted = charted._replace(items=np.ones(values.size, bool))
    targets = {x.measure: target for x in targeted if (target := x.target(ledger)) is not None}
    return Scaled(cost, [charted.at(ledger, factor) for factor in _CHARTED], targets)


def _with_best_warehouses(ledger: Ledger, groups: list[_Group]) -> tuple[Ledger, float]:
    """Finds the warehouses' levels with which the targets cost least, and that cost."""
    best, least = ledger, _cost_at_targets(ledger, groups)
    for row in _levels_to_try(ledger, _in_any(groups)):
        previous = math.nan
        for levels in row:
            tried = with_warehouse_levels(ledger, levels)
            cost = _cost_at_targets(tried, groups)
            if cost < least or (math.isnan(least) and not math.isnan(cost)):
                best, least = tried, cost
            if not (math.isnan(previous) or cost < previous):
                break
            previous = cost
    return best, least


def _levels_to_try(ledger: Ledger, has_target: Flags) -> Iterator[Iterator[Floats]]:
    """Yields rows of other levels for the warehouses of the items that have a target."""
    timeline, supply = ledger.world.timeline, ledger.world.supply
    if supply is None or not supply.lead_time.any():
        return
    own, network = warehouse_levels(ledger), supply.network
    may_change = networks.any_of(network, has_target)
    yield (np.where(may_change, factor * own, own) for factor in _ABOVE_OWN_LEVELS)
    yield (np.where(may_change, factor * own, own) for factor in _BELOW_OWN_LEVELS)
    at_depots = ledger.rule.mean_demand / (timeline.lead_time + 1)
    per_period = np.add.reduceat(at_depots, networks.starts(network), axis=1)
    mean = (per_period * supply.lead_time)[:, network]
    yield (np.where(may_change, factor * mean, own) for factor in _OF_MEAN_DEMAND)


def _in_any(groups: list[_Group]) -> Flags:
    return np.asarray(np.any([group.items for group in groups], axis=0))


def _cost_at_targets(ledger: Ledger, groups: list[_Group]) -> float:
    is_costed = ~_in_any(groups)
    cost = sum(_cost_at_target(ledger, group) for group in groups)
    if is_costed.any():
        cost += scaled(ledger, np.ones(is_costed.size)).total_cost_per_period[is_costed].sum()
    return float(cost)


def _cost_at_target(ledger: Ledger, group: _Group) -> float:
    """Halves the range of factors that holds the target, and interpolates within what is left."""
    as_it_is, target = group.at(ledger, 1.0), group.target(ledger)
    if target is None:
        return as_it_is.cost
    target *= 1 - group.out_of_reach
    if as_it_is.service < target:
        low, high = as_it_is, group.at(ledger, MOST_FACTOR)
    else:
        low, high = group.at(ledger, 1 / MOST_FACTOR), as_it_is
    if not low.service < target <= high.service:
        return math.nan
    for _ in range(_HALVINGS):
        middle = group.at(ledger, math.sqrt(low.factor * high.factor))
        low, high = (middle, high) if middle.service < target else (low, middle)
    share = (target - low.service) / (high.service - low.service)
    return low.cost + share * (high.cost - low.cost)
