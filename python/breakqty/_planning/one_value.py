"""One limit in money for all items: on the value of a line, or on that of a whole order."""

import math
from dataclasses import replace

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Flags, Floats
from .._reading import customer_orders
from . import common, direct
from .plan import Solved
from .shipments import search
from .shipments.mix import Mix
from .solver import Costs

_DIGITS = 3
_TRIALS, _HALVINGS = 6, 3


def limits(plan: Solved) -> pl.DataFrame | None:
    """Gives a row for each kind of limit that can be worked out, as `common.summed` does.

    Its `break_quantity` is a value. Without prices there is none.
    """
    prices = direct.unit_values(plan.prices)
    if prices is None:
        return None
    scenario = plan.job.settings.scenario
    found = {"per line": _per_line(plan, prices)}
    if customer_orders.are_known(plan.job.book) and not (
        scenario.has_warehouse or scenario.is_split
    ):
        found["per order"] = _per_order(plan, prices)
    rows = []
    for kind, (limit, costs) in found.items():
        groups, each = pl.Series([kind] * prices.size), np.full(prices.size, limit)
        rows.append(common.summed(plan, groups, each, costs, plan.best.total_cost))
    return pl.concat(rows)


def _per_line(plan: Solved, prices: Floats) -> tuple[float, Costs]:
    """Finds the best value above which a line goes direct, on the items' curves."""
    value = pl.col("break_quantity") * pl.Series(prices[plan.points["place"]])
    points = plan.points.with_columns(break_quantity=_rounded_up(value))
    one_group = pl.Series("group", [""] * prices.size)
    found, costs = common.best_limits(plan, points, one_group, prices)
    return float(found[0]), costs


def _per_order(plan: Solved, prices: Floats) -> tuple[float, Costs]:
    """Finds the best value above which an order goes direct as a whole, on last year's orders."""
    site, items, routing = plan.job.site, plan.items, plan.job.settings.routing
    mix = Mix(site.forecast, plan.job.past, site.settings)
    price = np.full(mix.items, np.median(prices))
    price[items] = prices
    values = np.bincount(mix.lines.order, mix.lines.size * price[mix.lines.item]).astype(float)
    value_of_order, may_go = values[mix.lines.order], mix.lines.orders_with(~mix.is_kept)
    is_kept = direct.must_stay(mix.lines, site.settings)
    without_rule = plan.best.total_cost_without_rule

    def sizes(limit: float) -> Floats:
        return np.maximum(limit / price, site.settings.large_lines.least_quantity)

    def routed(limit: float) -> tuple[Flags, Floats]:
        is_direct = direct.goes_direct(value_of_order, np.array(limit), is_kept)
        return is_direct, mix.staying(sizes(limit), is_direct)

    def per_line(is_direct: Flags) -> float:
        return routing.shipment_cost and routing.shipment_cost * mix.shipments_per_line(
            is_direct, items
        )

    def added_cost(limit: float) -> float:
        if not search.keeps_enough_orders(site, mix, int(np.sum(may_go & (values > limit)))):
            return math.inf
        is_direct, staying = routed(limit)
        for_lines = search.cost_of_leaving(site, mix, items, without_rule, mix.rate, staying)
        return float(for_lines + per_line(is_direct) * mix.total(mix.rate - staying)[items].sum())

    least_share = site.settings.columns["min_local_share"][items].min()
    grid = np.geomspace(values.max(), np.quantile(values, least_share), _TRIALS)
    limit = pl.select(_rounded_up(pl.lit(search.least_of(added_cost, grid, _HALVINGS)))).item()
    is_direct, staying = routed(limit)
    taken = np.maximum(mix.small_enough(sizes(limit)) - staying, 0)
    whole = replace(site, exceptions=mix.exceptions(taken))
    found = plan.job.to_the_goal(whole).costs(items, sizes(limit)[items], plan.best)
    shipments = per_line(is_direct) * mix.flow(items, mix.rate - staying).orders
    cost = found.total_cost + shipments
    if not cost.sum() < without_rule.sum():
        return math.inf, Costs(without_rule, without_rule, np.ones(items.size))
    return limit, Costs(cost, cost, found.local_share)


def _rounded_up(value: pl.Expr) -> pl.Expr:
    """Rounds up to a few digits, as a figure to be typed into another system."""
    step = 10 ** (value.log10().floor() + 1 - _DIGITS)
    rounded = ((value / step - ROUNDING).ceil() * step).round_sig_figs(_DIGITS)
    return pl.when(value > 0).then(rounded).otherwise(0.0)
