"""One break quantity for a group of items."""

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Floats
from . import common_search, networks
from .plan import Solved
from .solver import Costs

_TIE_DIGITS = 12


def by_group(plan: Solved, groups: pl.Series) -> pl.DataFrame:
    """Finds the break quantity with the least cost for each group; `groups` has each item's."""
    limits, found = best_limits(plan, plan.points, groups, np.ones(len(groups)))
    own, group = own_cost(plan, limits, found.total_cost), groups.rank("dense").to_numpy()
    # A break quantity for each item could at worst be the common one for all.
    is_beaten = np.bincount(group, own - found.total_cost)[group] > 0
    return summed(plan, groups, limits, found, np.where(is_beaten, found.total_cost, own))


def best_limits(
    plan: Solved, points: pl.DataFrame, groups: pl.Series, per_unit: Floats
) -> tuple[Floats, Costs]:
    """Gives each row its group's best limit on `per_unit` times a line's size, and its costs.

    The curves in `points` have such limits as their break quantities.
    """
    on_curves = groups.to_frame("group").join(
        _cheapest(plan, points, groups), "group", "left", maintain_order="left"
    )
    span = common_search.Span(*(on_curves[x].to_numpy() for x in common_search.Span._fields))
    group = groups.rank("dense").to_numpy().astype(np.int64) - 1
    return common_search.Search(plan, group, per_unit).settle(span)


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


def _cheapest(plan: Solved, points: pl.DataFrame, groups: pl.Series) -> pl.DataFrame:
    """Gives each `group` its span. `surplus` is the local orders above those needed."""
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
        .group_by("group")
        .agg(
            lowest=quantity.min(),
            best=pl.when("all_local").then(np.inf).otherwise(quantity).first(),
            highest=quantity.max(),
        )
    )


def own_cost(plan: Solved, common: Floats, common_cost: Floats) -> Floats:
    """Works out each item's cost with a break quantity of its own.

    An item that the common rule takes under its least local share gets that freedom on its own
    too. Otherwise the comparison would credit the common rule with the gain from it.
    """
    settings, own = plan.solver.settings, plan.best.total_cost.copy()
    is_as_high = pl.col("break_quantity") >= pl.Series(common[plan.points["place"]])
    free = plan.points.filter(is_as_high, "is_supplied")
    place, at_warehouse = free["place"].to_numpy(), plan.best.parts.cost
    np.minimum.at(own, place, free["depot_cost"].to_numpy() + at_warehouse[place])
    if settings.scenario.links_items:  # an item's cost then hangs on the others' rules
        return own
    is_dearer = own > common_cost
    if settings.scenario.has_warehouse:  # its one level cannot suit both kinds of rule
        is_dearer = networks.totals(settings.network[plan.items], own - common_cost) > 0
    return np.where(is_dearer, common_cost, own)
