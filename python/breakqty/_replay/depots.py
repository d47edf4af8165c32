"""The second step of a replay, at the depots: each review raises the stock, and orders lower it."""

from typing import NamedTuple

import numpy as np

from .._model.parameters import ROUNDING, Flags, Floats
from .lots import Lots
from .routing import Routed


class Shelves(NamedTuple):
    """What came of each review at each depot."""

    net_stock: Floats
    has_ordered: Flags


def positions(
    reorder_points: Floats,
    levels: Floats,
    sold_since_last_review: Floats,
    lots: Lots | None,
    start: Floats | float = 0.0,
) -> tuple[Floats, Flags]:
    """Gives the stock on hand and on order, less the backlog, after each review; and if it ordered.

    From the reorder point down, a review orders up to the level, or as far beyond it as its `lots`
    ask. Stock is never thrown away. The first review finds the stock in `start`.
    """
    position, has_ordered = np.empty(levels.shape), np.empty(levels.shape, bool)
    after = start
    for review, level in enumerate(levels):
        left = after - sold_since_last_review[review]
        raised = level if lots is None else left + lots.order(level - left)
        after = position[review] = np.where(left <= reorder_points[review], raised, left)
        has_ordered[review] = after > left
    return position, has_ordered


def net_stock(position: Floats, routed: Routed, owed: Floats | None) -> Floats:
    """Gives the stock less the backlog at the end of each review's covered period.

    By then all of the position has arrived, but for what the warehouse `owed` after the review.
    """
    net = position - routed.sold_until_covered_ends
    if owed is not None:
        net -= owed
    net[np.abs(net) < ROUNDING * position] = 0
    return net
