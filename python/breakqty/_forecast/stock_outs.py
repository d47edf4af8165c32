"""Finds the weeks in which one fast item sold nothing between normal ones.

It was most likely out of stock, so those weeks say nothing about its demand.
"""

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats
from .bins import Bins

_SHORTEST, _LONGEST = 3, 13
"""In weeks. A longer silence is a season without demand."""
_BEFORE, _AFTER = 8, 4
"""Every open week of so many before and after must have had orders, as far as the history goes."""
_LEAST_MISSED = 20.0
"""The orders that the weeks on either side lead one to expect in it."""
_RESUMED = 0.25
"""The rate after it is at least this share of that before."""
_UNLIKELY = 1e-4

Places = NDArray[np.int64]


def find(bins: Bins) -> Flags:
    """Marks those weeks, in a table by bin and item."""
    found = np.zeros(bins.orders.shape, bool)
    fast = np.flatnonzero(bins.orders.sum(axis=0) >= _LEAST_MISSED)
    if not (bins.are_weeks and fast.size):
        return found
    item, first, after = _between_normal_weeks(
        bins.orders.take(fast, axis=1), bins.open_share.take(fast, axis=1)
    )
    among, item = np.unique(item, return_inverse=True)
    fast = fast[among]
    orders, time = bins.orders.take(fast, axis=1), bins.open_share.take(fast, axis=1)
    so_far = [_so_far(table) for table in (orders, time, time * (orders == 0))]

    def between(start: Places, stop: Places) -> list[Floats]:
        """Gives each silence's item its orders, its open weeks and its silent ones in a stretch."""
        start, stop = (np.clip(x, 0, len(orders)) for x in (start, stop))
        return [table[stop, item] - table[start, item] for table in so_far]

    length = between(first, after)[1]
    sold_before, open_before, _ = between(first - _BEFORE, first)
    sold_after, open_after, _ = between(after, after + _AFTER)
    is_found = length >= _SHORTEST
    is_found &= length * (sold_before + sold_after) >= _LEAST_MISSED * (open_before + open_after)
    is_found &= sold_after * open_before >= _RESUMED * sold_before * open_after

    born = (orders > 0).argmax(axis=0)[item]
    _, lifetime, ever_silent = between(born, born + len(orders))
    usually_silent = np.maximum(ever_silent - length, 0) / np.maximum(lifetime - length, 1)
    is_found &= usually_silent**length < _UNLIKELY
    for years in (-round(bins.per_year), round(bins.per_year)):
        _, then_open, then_silent = between(np.maximum(first + years, born), after + years)
        is_found &= ~((then_open > 0) & (then_silent > then_open / 2))
    for column, start, stop in zip(
        fast[item[is_found]], first[is_found], after[is_found], strict=True
    ):
        found[start:stop, column] = True
    return found


def _so_far(table: Floats) -> Floats:
    """Gives for each bin the sum of those before it, and then the sum of all."""
    sums = np.zeros((len(table) + 1, table.shape[1]))
    for row, values in enumerate(table):  # several times as quick as cumsum down a wide table
        np.add(sums[row], values, out=sums[row + 1])
    return sums


def _between_normal_weeks(orders: Floats, time: Floats) -> tuple[Places, Places, Places]:
    """Lists the silences that have orders in every open week on either side."""
    item, first, after = _silences(orders)
    silent, end = _so_far(time * (orders == 0)), np.minimum(after + _AFTER, len(orders))
    before = silent[first, item] - silent[first - _BEFORE, item]
    is_alone = before + (silent[end, item] - silent[after, item]) < 1
    return item[is_alone], first[is_alone], after[is_alone]


def _silences(orders: Floats) -> tuple[Places, Places, Places]:
    """Lists the item, the first bin and the bin after the last of each silence that may be one."""
    edges = np.diff((orders == 0).T.astype(np.int8), prepend=0, append=0)
    (item, first), (_, after) = np.nonzero(edges > 0), np.nonzero(edges < 0)
    is_inside = (first >= _BEFORE) & (after < len(orders))
    may_be = is_inside & (after - first >= _SHORTEST) & (after - first <= _LONGEST)
    return item[may_be], first[may_be], after[may_be]
