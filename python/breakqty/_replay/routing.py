"""The first step of a replay: each order is served by its depot, or goes direct."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats
from .._planning import direct
from .rules import Rule
from .timeline import Timeline


class Customers(NamedTuple):
    """For each of the timeline's lines, its customer's order and whether it stays in any case."""

    order: NDArray[np.int64]
    must_stay: Flags | None
    whole_orders: bool


class Routed(NamedTuple):
    """Where the orders went: a flag for each order, and tables by review and item."""

    is_direct: Flags
    local_size: Floats
    """The units of each order that its depot serves."""
    sold_since_last_review: Floats
    sold_until_covered_ends: Floats
    """The local demand from the review on, through the lead time and the covered period."""
    local_demand: Floats
    """The units served locally in the covered period."""
    direct_orders: Floats
    """The number of orders sent direct in the covered period."""
    direct_units: Floats
    shipments: Floats | None
    """Those lines' parts of their shipments, where the customers' orders count."""


def route(
    timeline: Timeline, rule: Rule, customers: Customers | None, splits: Flags | None
) -> Routed:
    """Routes each line by the break quantities that are in force when it comes."""
    orders = timeline.orders
    in_force = timeline.latest_review, orders.item
    limit, shipments = rule.break_quantity[in_force], None
    if customers is None:
        is_direct = direct.goes_direct(orders.size, limit)
    else:
        whole_order = customers.order if customers.whole_orders else None
        is_direct = direct.goes_direct(orders.size, limit, customers.must_stay, whole_order)
        # An item without a plan is not charged, so the other lines bear its part.
        pays = is_direct & rule.has_plan[in_force]
        part = pays / np.maximum(np.bincount(customers.order, pays), 1)[customers.order]
        shipments = timeline.covered.sums(part)[1:]
    if splits is None:
        local_size = np.where(is_direct, 0.0, orders.size)
    else:
        local_size = direct.local_units(orders.size, limit, is_direct, splits[orders.item])
    since_last_review = timeline.after_review.sums(local_size)[:-1]
    by_covered_period = timeline.covered.sums(local_size)
    sold_before_review = since_last_review.cumsum(axis=0)
    sold_before_covered_ends = by_covered_period.cumsum(axis=0)[1:]
    return Routed(
        is_direct=is_direct,
        local_size=local_size,
        sold_since_last_review=since_last_review,
        sold_until_covered_ends=sold_before_covered_ends - sold_before_review,
        local_demand=by_covered_period[1:],
        direct_orders=timeline.covered.sums(is_direct.astype(float))[1:],
        direct_units=timeline.covered.sums(orders.size - local_size)[1:],
        shipments=shipments,
    )
