"""The second step of a replay, at the warehouses: what each is asked for, and what it can ship."""

from typing import NamedTuple

import numpy as np

from .._model.parameters import Flags, Floats
from .._planning import networks
from .._planning.networks import Places
from . import queue
from .routing import Routed
from .rules import Rule
from .timeline import Timeline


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


def supply(network: Places, lead_time: Floats, holding_cost: Floats, to_order: Flags) -> Supply:
    """Makes the record from the figures that each item at a location has for its warehouse."""
    starts = networks.starts(network)
    is_free = np.maximum.reduceat(holding_cost, starts) == 0
    return Supply(network, np.where(is_free, 0.0, lead_time[starts]), holding_cost, to_order)


def ship(row: queue.Row, rule: Rule, supply: Supply) -> queue.Queue:
    """Ships the lines from warehouses that follow this rule."""
    return queue.serve(row, _levels(rule, supply), supply.network, supply.lead_time)


def _levels(rule: Rule, supply: Supply) -> Floats:
    """Gives a table of the warehouses' levels. Each holds its first one from the start."""
    starts = networks.starts(supply.network)
    planned = np.maximum.reduceat(rule.warehouse_order_up_to, starts, axis=1)
    first_plan = np.logical_or.reduceat(rule.has_plan, starts, axis=1).argmax(axis=0)
    first_level = planned[first_plan, np.arange(starts.size)]
    is_before = np.arange(len(planned))[:, None] < first_plan
    return np.where(supply.lead_time > 0, np.where(is_before, first_level, planned), 0.0)


def requests(
    timeline: Timeline, rule: Rule, routed: Routed, position: Floats, supply: Supply
) -> queue.Lines:
    """Lists what the warehouses are asked for, at the review after each customer's order.

    A direct order is passed on in full, unless it is bought to order. So is a local one, unless its
    depot's level has fallen. Of a line that is split, the direct part comes first.
    Where the level has risen, the depot adds a line of its own. Its very first stock is a gift.
    The customers' orders come first in the list, in the timeline's order.
    """
    sold = routed.sold_since_last_review[1:]
    asked = np.maximum(position[1:] - position[:-1] + sold, 0)
    has_started = np.logical_or.accumulate(rule.has_plan, axis=0)[:-1]

    orders, period = timeline.orders, timeline.latest_review
    depot = orders.item.astype(np.int64)
    passed_on = np.divide(np.minimum(asked, sold), sold, out=np.zeros_like(sold), where=sold > 0)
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

    period, depot = np.nonzero((asked > sold) & has_started)
    rise = (asked - sold)[period, depot]
    for_rises = queue.Lines(
        period + 1, (period + 1).astype(float), depot, rise, np.zeros(rise.size, bool)
    )
    return queue.Lines._make(
        map(np.concatenate, zip(for_customers, for_splits, for_rises, strict=True))
    )
