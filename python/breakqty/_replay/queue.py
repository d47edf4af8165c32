"""A warehouse's queue: it ships depots' and direct lines in the order in which they were ordered.

Think of all the units that a warehouse is ever asked for as one long row. A line is shipped as
far as the units received so far reach along that row.
"""

from typing import NamedTuple

import numpy as np

from .._model.parameters import ROUNDING, Flags, Floats
from .._planning.networks import Places


class Lines(NamedTuple):
    """What the warehouses are asked for, each line at a review and for an item at a location."""

    review: Places
    time: Floats
    depot: Places
    size: Floats
    is_direct: Flags


class Row(NamedTuple):
    """The lines in their row, which no stock at the warehouse changes."""

    lines: Lines
    asked_so_far: Floats
    """A table by review and warehouse of all the units that it has been asked for."""
    ends_at: Floats
    """For each line, the units that its warehouse must have received to ship all of it."""


class Queue(NamedTuple):
    """The state after each review's shipments, as tables by review and item at a location."""

    owed: Floats
    """The units that the depot still waits for."""
    waiting: Floats
    """The units that its customers with direct orders still wait for."""
    net_stock: Floats
    """Its warehouse's stock, less all that waits there."""
    late_direct: Floats
    """For each line, the units of a direct order that were not shipped at its own review."""


def line_up(lines: Lines, network: Places, reviews: int) -> Row:
    """Puts each warehouse's lines in the order in which it will ship them."""
    warehouse, count = network[lines.depot], int(network[-1]) + 1
    asked = np.bincount(lines.review * count + warehouse, lines.size, reviews * count)
    asked_so_far = asked.reshape(reviews, count).cumsum(axis=0, dtype=float)
    in_turn = np.lexsort((lines.time, lines.review, warehouse))
    of_earlier_warehouses = asked_so_far[-1].cumsum() - asked_so_far[-1]
    ends_at = np.empty(warehouse.size)
    ends_at[in_turn] = lines.size[in_turn].cumsum() - of_earlier_warehouses[warehouse[in_turn]]
    return Row(lines, asked_so_far, ends_at)


def serve(row: Row, received: Floats, network: Places) -> Queue:
    """Ships the lines from what has been `received` so far, a table by review and warehouse."""
    received = received[:, network]
    lines = row.lines
    out_of_reach = row.ends_at - received[lines.review, lines.depot]
    missing = np.minimum(out_of_reach, lines.size)
    is_late = missing > ROUNDING * row.ends_at
    owed, waiting = _unshipped(row, np.flatnonzero(is_late), received)
    late_direct = np.where(is_late & lines.is_direct, missing, 0.0)
    return Queue(owed, waiting, received - row.asked_so_far[:, network], late_direct)


def _unshipped(row: Row, late: Places, received: Floats) -> tuple[Floats, Floats]:
    """Adds up what the `late` lines lack after each review: the depots', and the direct ones."""
    (reviews, depots), lines, ends_at = received.shape, row.lines, row.ends_at
    by_review = late[np.argsort(lines.review[late], kind="stable")]
    cuts = np.searchsorted(lines.review[by_review], np.arange(1, reviews))
    owed, waiting = np.zeros((2, reviews, depots))
    queue = by_review[:0]
    for review, joining in enumerate(np.split(by_review, cuts)):
        queue = np.r_[queue, joining]
        out_of_reach = ends_at[queue] - received[review, lines.depot[queue]]
        missing = np.minimum(out_of_reach, lines.size[queue])
        is_open = missing > ROUNDING * ends_at[queue]
        queue, missing = queue[is_open], missing[is_open]
        depot, is_direct = lines.depot[queue], lines.is_direct[queue]
        owed[review] = np.bincount(depot, missing * ~is_direct, depots)
        waiting[review] = np.bincount(depot, missing * is_direct, depots)
    return owed, waiting
