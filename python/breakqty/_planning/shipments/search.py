"""The search for the one surcharge on a direct line under which the catalogue costs least.

Large lines come together, so one more causes only part of a shipment; and under whole orders it
takes small lines along. Each item chooses on its own curve, with the surcharge standing for all
that. The choice is then judged on the last year's orders.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._model.parameters import ROUNDING, Floats
from ..._running import ctrl_c
from .. import direct, networks
from ..networks import Places
from ..sites import Site
from .mix import Mix

_MOST_POINTS = 150
"""So many of an item's largest sizes are tried, and at most as many of its others."""
_OF_A_SHIPMENT = np.geomspace(1, 1 / 64, 7)
"""By line, these shares of a shipment are tried first."""
_FIRST_TRIALS = 10
_SPAN = (0.05, 0.999)
"""Under whole orders, the first trials span these quantiles of what one more direct line gains."""


class Curves(NamedTuple):
    """Points on the items' cost curves, without shipments. They ascend by place and quantity."""

    place: Places
    break_quantity: Floats
    inventory_cost: Floats
    cost: Floats
    direct_lines: Floats

    def cheapest(self, surcharge: float) -> Places:
        """Picks each item's best point under this surcharge, and of equals the highest."""
        cost = self.cost + np.where(self.direct_lines > 0, surcharge, 0) * self.direct_lines
        starts = networks.starts(self.place)
        least = np.repeat(np.minimum.reduceat(cost, starts), np.diff(starts, append=cost.size))
        is_best = cost <= least + ROUNDING * self.inventory_cost
        return np.maximum.reduceat(np.where(is_best, np.arange(cost.size), -1), starts)


def allowed(site: Site, mix: Mix, items: Places) -> tuple[Places, Floats]:
    """Lists the places in `items`, and their break quantities that keep enough lines local."""
    place_of = np.full(mix.items, -1)
    place_of[items] = np.arange(items.size)
    starts = mix.starts[:-1]
    item, size = np.insert(mix.item, starts, np.arange(mix.items)), np.insert(mix.size, starts, 0)
    leaving = mix.above(mix.rate - mix.kept_rate, item, size)
    may_leave = (1 + ROUNDING - site.settings.columns["min_local_share"]) * mix.total(mix.rate)
    is_allowed = (leaving <= may_leave[item]) & (place_of[item] >= 0)
    # Of the sizes that must stay in any case, only the largest is a break quantity of its own.
    following = np.where(np.diff(item, append=-1) == 0, np.roll(size, -1), np.nan)
    is_allowed &= ~(following <= site.settings.large_lines.least_quantity[item])
    item, size = item[is_allowed], size[is_allowed]

    count = np.bincount(item, minlength=mix.items)
    from_top = count.cumsum()[item] - np.arange(item.size)
    from_bottom, stride = count[item] - from_top, count[item] // _MOST_POINTS + 1
    is_tried = (from_top <= _MOST_POINTS) | (from_bottom % stride == 0)
    return place_of[item[is_tried]], size[is_tried]


def best_surcharge(site: Site, mix: Mix, items: Places, curves: Curves) -> float:
    """Finds the surcharge. It is infinite where no rule at all is best, or alone allowed."""
    routing = mix.routing
    if not curves.direct_lines.any() or not (routing.whole_orders or routing.shipment_cost):
        return routing.shipment_cost

    def cost(surcharge: float) -> float:
        ctrl_c.heed()
        return _estimate(site, mix, items, curves, curves.cheapest(surcharge))

    if not routing.whole_orders:
        return least_of(cost, routing.shipment_cost * _OF_A_SHIPMENT)
    gains = _gains_per_line(curves)
    if not gains.size:
        return routing.shipment_cost
    low, high = np.quantile(gains, _SPAN)
    found = least_of(cost, np.geomspace(high * (1 + 1e3 * ROUNDING), low / 2, _FIRST_TRIALS))
    return min([found, 0.0, math.inf], key=cost)


def least_of(cost: Callable[[float], float], grid: Floats, halvings: int = 4) -> float:
    """Tries a geometric grid, and then ever smaller steps round its best. Ties go to the first."""
    tried = {float(x): cost(float(x)) for x in grid}
    step = float(grid[0] / grid[1])
    for _ in range(halvings):
        best, step = min(tried, key=tried.__getitem__), math.sqrt(step)
        tried |= {x: cost(x) for x in (best * step, best / step) if x <= grid.max()}
    return min(tried, key=tried.__getitem__)


def keeps_enough_orders(site: Site, mix: Mix, direct_orders: int) -> bool:
    """Tells whether the last year's orders keep the least local share, as their lines ask it."""
    lines = mix.lines_by_item
    least = lines @ site.settings.columns["min_local_share"] / max(lines.sum(), 1)
    return bool(direct_orders <= (1 + ROUNDING - least) * mix.lines.orders)


def cost_of_leaving(
    site: Site, mix: Mix, items: Places, stock_cost: Floats, before: Floats, after: Floats
) -> float:
    """Estimates what is added where the staying lines fall from one rate to another.

    The lines pay for going direct, and the cost of stock falls with the spread of what stays.
    """
    inputs = site.inputs(items)

    def variance(rate: Floats) -> Floats:
        units, squares = mix.total(rate * mix.size)[items], mix.total(rate * mix.size**2)[items]
        return squares + inputs["rate_variance"] * (inputs["lead_time"] + 1) * units**2

    old = variance(before)
    spread = np.sqrt(np.divide(variance(after), old, out=np.ones(items.size), where=old > 0))
    fares = direct.Cost.per_item(site.settings, items).of_lines(mix.flow(items, before - after))
    return float(np.sum(fares - stock_cost * (1 - spread)))


def _estimate(site: Site, mix: Mix, items: Places, curves: Curves, chosen: Places) -> float:
    """Estimates the catalogue's cost at these points; infinite if too many orders go direct."""
    items = items[curves.place[chosen]]
    quantities = direct.for_catalogue(mix.items, items, curves.break_quantity[chosen])
    is_direct = mix.routed(quantities)
    cost, lines = float(curves.cost[chosen].sum()), float(curves.direct_lines[chosen].sum())
    if mix.routing.whole_orders:
        if not keeps_enough_orders(site, mix, int(mix.lines.orders_with(is_direct).sum())):
            return math.inf
        before, after = mix.small_enough(quantities), mix.staying(quantities, is_direct)
        cost += cost_of_leaving(site, mix, items, curves.inventory_cost[chosen], before, after)
        lines += float(mix.total(before - after)[items].sum())
    return cost + mix.routing.shipment_cost * mix.shipments_per_line(is_direct, items) * lines


def _gains_per_line(curves: Curves) -> Floats:
    """Lists what each further direct line gains, between the neighbouring points where it does."""
    gain, lines = np.diff(curves.cost), -np.diff(curves.direct_lines)
    gains = (
        (np.diff(curves.place) == 0) & (lines > 0) & (gain > ROUNDING * curves.inventory_cost[1:])
    )
    per_line: Floats = gain[gains] / lines[gains]
    return per_line
