"""The second step of a replay, at the warehouses: what each is asked for, and what it can ship."""

from typing import NamedTuple

import numpy as np

from .._model.engine import Columns
from .._model.inputs import FREE_TERMS
from .._model.parameters import LARGEST, ROUNDING, Flags, Floats
from .._planning import networks
from .._planning.networks import Places
from . import depots, lead_times, queue
from .lots import Lots
from .routing import Routed
from .rules import Rule
from .timeline import Timeline


class Purchasing(NamedTuple):
    """What the suppliers ask of the warehouses, with a value for each warehouse."""

    lots: Lots
    replenishment_cost: Floats
    latest_arrived: Places
    """A table by review and warehouse of the latest review whose purchase has come."""


class Supply(NamedTuple):
    """The warehouses that supply the depots."""

    network: Places
    """For each item at a location, the number of its warehouse."""
    lead_time: Floats
    """Each warehouse's lead time, or 0 if its stock is free and so always ample."""
    holding_cost: Floats
    """For each item at a location, the cost of holding a unit at its warehouse."""
    to_order: Flags
    """For each, whether its large lines are bought to order."""
    purchasing: Purchasing | None = None
    """Given where any supplier has terms."""


class Shipped(NamedTuple):
    """What came of each review at the warehouses, as tables by review and item at a location."""

    queue: queue.Queue
    cost: Floats
    """Of the whole warehouse: for the stock that is left, and for any purchase."""


def supply(network: Places, lead_time: Floats, holding_cost: Floats, to_order: Flags) -> Supply:
    """Makes the record from the figures that each item at a location has for its warehouse."""
    starts = networks.starts(network)
    is_free = np.maximum.reduceat(holding_cost, starts) == 0
    return Supply(network, np.where(is_free, 0.0, lead_time[starts]), holding_cost, to_order)


def with_terms(supply: Supply, terms: Columns, reviews: int) -> Supply:
    """Adds each row's terms, under the names of a depot's. Where stock is free, none counts."""
    starts = networks.starts(supply.network)
    is_free = np.maximum.reduceat(supply.holding_cost, starts) == 0
    own = {name: np.where(is_free, free, terms[name][starts]) for name, free in FREE_TERMS.items()}
    arrived = lead_times.latest_arrived(supply.lead_time, own["lead_time_sd"], reviews)
    return supply._replace(purchasing=Purchasing(Lots.of(own), own["replenishment_cost"], arrived))


def ship(row: queue.Row, rule: Rule, supply: Supply) -> Shipped:
    """Ships the lines from warehouses that follow this rule."""
    levels, ordering = _from_the_start(rule.warehouse_order_up_to, rule, supply), np.zeros(1)
    if supply.purchasing is None:
        levels = np.where(supply.lead_time > 0, levels, 0.0)
        received = _received(levels, row.asked_so_far, supply.lead_time)
    else:
        reorder_points = _from_the_start(rule.warehouse_reorder_point, rule, supply)
        received, has_bought = _received_in_lots(reorder_points, levels, row, supply.purchasing)
        ordering = (supply.purchasing.replenishment_cost * has_bought)[:, supply.network]
    served = queue.serve(row, received, supply.network)
    return Shipped(served, supply.holding_cost * np.maximum(served.net_stock, 0) + ordering)


def _from_the_start(figures: Floats, rule: Rule, supply: Supply) -> Floats:
    """Gives a table of the warehouses' figures. Each holds its first one from the start."""
    starts = networks.starts(supply.network)
    has_plan = np.logical_or.reduceat(rule.has_plan, starts, axis=1)
    of_planned = np.maximum.reduceat(np.where(rule.has_plan, figures, -np.inf), starts, axis=1)
    planned = np.where(has_plan, of_planned, figures[:, starts])
    first_plan = has_plan.argmax(axis=0)
    is_before = np.arange(len(planned))[:, None] < first_plan
    return np.where(is_before, planned[first_plan, np.arange(starts.size)], planned)


def _received(levels: Floats, asked_so_far: Floats, lead_time: Floats) -> Floats:
    """Gives all that each warehouse has received by each review, its first stock included.

    It orders up to its level and never sends stock back. Where its lead time ends between two
    reviews, that share of the order has arrived.
    """
    reviews, warehouses = levels.shape
    ordered_so_far = np.maximum.accumulate(levels + asked_so_far, axis=0)
    ordered_at = np.maximum(np.arange(reviews)[:, None] - lead_time, 0)
    review, column = ordered_at.astype(int), np.arange(warehouses)
    earlier = ordered_so_far[review, column]
    later = ordered_so_far[np.minimum(review + 1, reviews - 1), column]
    received: Floats = earlier + (ordered_at - review) * (later - earlier)
    return received


def _received_in_lots(
    reorder_points: Floats, levels: Floats, row: queue.Row, purchasing: Purchasing
) -> tuple[Floats, Flags]:
    """Gives the same where warehouses order as depots do under min/max, and which reviews buy."""
    is_unlimited = levels >= LARGEST  # free stock, which comes at once
    reorder_points = np.where(is_unlimited, -ROUNDING, reorder_points)
    asked = np.diff(row.asked_so_far, axis=0, prepend=0)
    position, has_bought = depots.positions(
        reorder_points, np.where(is_unlimited, 0.0, levels), asked, purchasing.lots
    )
    return np.take_along_axis(position + row.asked_so_far, purchasing.latest_arrived, 0), has_bought


def requests(
    timeline: Timeline,
    rule: Rule,
    routed: Routed,
    position: Floats,
    supply: Supply,
    *,
    in_lots: bool,
) -> queue.Lines:
    """Lists what the warehouses are asked for, at the review after each customer's order.

    A direct order is passed on in full, unless it is bought to order. So is a local one, unless its
    depot's level has fallen. Of a line that is split, the direct part comes first.
    Where the level has risen, the depot adds a line of its own. But a lot takes the places of that
    period's local orders, in proportion to their sizes. A depot's very first stock is a gift.
    The customers' orders come first in the list, in the timeline's order.
    """
    sold = routed.sold_since_last_review[1:]
    asked = np.maximum(position[1:] - position[:-1] + sold, 0)
    has_started = np.logical_or.accumulate(rule.has_plan, axis=0)[:-1]

    orders, period = timeline.orders, timeline.latest_review
    depot = orders.item.astype(np.int64)
    for_sales = np.where(sold > 0, asked, 0) if in_lots else np.minimum(asked, sold)
    passed_on = np.divide(for_sales, sold, out=np.zeros_like(sold), where=sold > 0)
    is_counted, local = has_started[period, depot], routed.local_size * passed_on[period, depot]
    from_stock = (orders.size - routed.local_size) * ~supply.to_order[depot]
    size = np.where(routed.is_direct, from_stock, local) * is_counted
    for_customers = queue.Lines(period + 1, orders.time, depot, size, routed.is_direct)
    split = np.flatnonzero(routed.is_direct & (local > 0) & is_counted)
    for_splits = queue.Lines(
        period[split] + 1,
        orders.time[split],
        depot[split],
        local[split],
        np.zeros(split.size, bool),
    )

    period, depot = np.nonzero((asked > for_sales) & has_started)
    rise = (asked - for_sales)[period, depot]
    for_rises = queue.Lines(
        period + 1, (period + 1).astype(float), depot, rise, np.zeros(rise.size, bool)
    )
    return queue.Lines._make(
        map(np.concatenate, zip(for_customers, for_splits, for_rises, strict=True))
    )
