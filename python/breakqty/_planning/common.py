"""One break quantity for a group of items."""

import math
from collections.abc import Callable

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Floats
from .plan import Solved
from .solver import Costs

_TIE_DIGITS = 12
_DIGITS = 3
_STEP, _MOST_STEPS, _HALVINGS = math.sqrt(2), 40, 3


def by_group(plan: Solved, groups: pl.Series) -> pl.DataFrame:
    """Finds the break quantity with the least cost for each group; `groups` has each item's."""
    best = cheapest(plan, plan.points, groups)
    quantities = groups.replace_strict(best["group"], best["break_quantity"]).to_numpy()
    quantities, found = settled(plan, groups, quantities, np.ones(quantities.size))
    own, group = _own_cost(plan, quantities, found.total_cost), groups.rank("dense").to_numpy()
    # A break quantity for each item could at worst be the common one for all.
    is_beaten = np.bincount(group, own - found.total_cost)[group] > 0
    return summed(plan, groups, quantities, found, np.where(is_beaten, found.total_cost, own))


def summed(
    plan: Solved, groups: pl.Series, limits: Floats, found: Costs, own_cost: Floats
) -> pl.DataFrame:
    """Adds up the items' costs under their groups' limits, beside those with rules of their own."""
    least_share = plan.solver.settings.columns["min_local_share"][plan.items]
    items = pl.DataFrame(
        {
            "group": groups,
            "break_quantity": limits,
            "items": np.ones(limits.size, int),
            "cost": found.total_cost,
            "cost_with_own_rules": own_cost,
            "cost_without_rule": plan.best.total_cost_without_rule,
            "items_below_min_share": (found.local_share < least_share - ROUNDING).astype(int),
        }
    )
    totals = items.group_by("group", "break_quantity").sum()
    return totals.with_columns(
        saving=(1 - pl.col("cost") / pl.col("cost_without_rule")).fill_nan(0.0),
        given_up=pl.col("cost") - pl.col("cost_with_own_rules"),
    ).sort("group")


def settled(
    plan: Solved, groups: pl.Series, limits: Floats, per_unit: Floats
) -> tuple[Floats, Costs]:
    """Costs each item's limit on `per_unit` times a line's size.

    Where lines bear on each other, the curves only give a start, so whole plans are then tried
    with all limits scaled alike.
    """
    solver, items = plan.solver, plan.items
    tried: dict[bytes, Costs] = {}

    def costs(limits: Floats) -> Costs:
        if (key := limits.tobytes()) not in tried:
            tried[key] = solver.costs(items, limits / per_unit * (1 + ROUNDING))
        return tried[key]

    if not solver.settings.routing.is_by_order or np.isinf(limits).all():
        return limits, costs(limits)
    is_whole = (per_unit == 1).all() and not (solver.forecast.sizes.values % 1).any()

    def scaled(steps: float) -> Floats:
        if not steps:
            return limits
        nearby = pl.Series(limits * _STEP**steps).round_sig_figs(_DIGITS)
        return (nearby.floor() if is_whole else nearby).to_numpy()

    def total(steps: float) -> float:
        quantities = scaled(steps) / per_unit * (1 + ROUNDING)
        if not solver.keeps_enough_orders(items, quantities):
            return math.inf
        found = costs(scaled(steps))
        is_allowed = solver.settings.routing.whole_orders or _keeps_enough(plan, groups, found)
        return float(found.total_cost.sum()) if is_allowed else math.inf

    best = _downhill(total)
    if total(best) > plan.best.total_cost_without_rule.sum():
        return np.full(limits.size, np.inf), costs(np.full(limits.size, np.inf))
    return scaled(best), costs(scaled(best))


def _keeps_enough(plan: Solved, groups: pl.Series, found: Costs) -> bool:
    """Tells whether every group keeps its least share of lines local."""
    least_share = plan.solver.settings.columns["min_local_share"][plan.items]
    surplus = (found.local_share - least_share) * plan.solver.forecast.rates.per_period[plan.items]
    return bool((np.bincount(groups.rank("dense").to_numpy(), surplus) >= -ROUNDING).all())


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


def cheapest(plan: Solved, points: pl.DataFrame, groups: pl.Series) -> pl.DataFrame:
    """Gives each `group` its `break_quantity`. `surplus` is the local orders above those needed."""
    place = points["place"]
    least_share = plan.solver.settings.columns["min_local_share"][plan.items]
    rate = plan.solver.forecast.rates.per_period[plan.items]
    surplus = (pl.col("local_share") - pl.Series(least_share[place])) * pl.Series(rate[place])
    points = points.with_columns(group=groups.gather(place), surplus=surplus)

    # A group's cost at a break quantity is the sum of its items' steps up to there.
    amounts, quantity = pl.col("depot_cost", "surplus"), pl.col("break_quantity")
    steps = points.with_columns(amounts - amounts.shift(fill_value=0).over("place"))
    totals = (
        steps.group_by("group", "break_quantity")
        .agg(amounts.sum())
        .sort("group", "break_quantity")
        .with_columns(amounts.cum_sum().over("group"))
        .with_columns(all_local=quantity == quantity.max().over("group"))
    )
    enough_local = pl.col("surplus") >= -ROUNDING * rate.sum()
    return (
        totals.filter(enough_local | pl.col("all_local"))
        .sort(pl.col("depot_cost").round_sig_figs(_TIE_DIGITS), -quantity)
        .unique("group", keep="first")
        .with_columns(break_quantity=pl.when("all_local").then(np.inf).otherwise(quantity))
    )


def _own_cost(plan: Solved, common: Floats, common_cost: Floats) -> Floats:
    """Works out each item's cost with a break quantity of its own.

    An item that the common rule takes under its least local share gets that freedom on its own
    too. Otherwise the comparison would credit the common rule with the gain from it.
    """
    # Where one item's cost hangs on the others' rules, it cannot simply take the common one's.
    is_alone = not plan.solver.settings.routing.is_by_order
    own = np.minimum(plan.best.total_cost, common_cost if is_alone else np.inf)
    free = plan.points.filter(pl.col("break_quantity") >= pl.Series(common[plan.points["place"]]))
    place, at_warehouse = free["place"].to_numpy(), plan.best.parts.cost
    np.minimum.at(own, place, free["depot_cost"].to_numpy() + at_warehouse[place])
    return own
