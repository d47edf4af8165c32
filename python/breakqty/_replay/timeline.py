"""The replayed orders, sorted into periods once for all policies.

Time is in periods from the first review, and review r is at time r. What a review orders arrives
a lead time later, so it answers for the period that begins then: its *covered* period, which
lasts until the next review's delivery is due. Tables in the replay have a row for each review and a
column for each item at a location.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import ROUNDING, Flags, Floats
from . import lead_times


class Orders(NamedTuple):
    """The customers' orders, each with its item at a location."""

    item: NDArray[np.uint32]
    time: Floats
    size: Floats


class Periods:
    """The periods that begin a `delay` after each review.

    That has a value for each item, or is a table with one more row than there are reviews.
    """

    def __init__(self, orders: Orders, delay: Floats, reviews: int) -> None:
        items = delay.shape[-1]
        self._shape = (reviews + 1, items)
        if delay.ndim == 1:
            row = np.clip(np.floor(orders.time - delay[orders.item]) + 1, 0, reviews).astype(int)
        else:
            # One search serves all items, with their times laid end to end.
            begins = np.minimum(np.arange(reviews)[:, None] + delay[:-1], reviews)
            apart = (reviews + 1.0) * np.arange(items)
            place = np.searchsorted(
                (begins + apart).T.ravel(), orders.time + apart[orders.item], "right"
            )
            row = place - reviews * orders.item.astype(int)
        self._cells = row * items + orders.item

    def sums(self, values: Floats) -> Floats:
        """Adds up a value per order: row 0 is before the first period, row r + 1 is review r's."""
        rows, items = self._shape
        sums = np.bincount(self._cells, values, rows * items)
        return sums.astype(float, copy=False).reshape(rows, items)


class Timeline:
    """Tells for each order which review's rule it meets, and which review's stock covers it."""

    def __init__(
        self,
        orders: Orders,
        periods: int,
        lead_time: Floats,
        lead_time_sd: Floats | None = None,
    ) -> None:
        self.orders, self.lead_time, self.periods = orders, lead_time, periods
        self.reviews = periods + 1
        """The last review covers no period, but it passes the last orders on to the warehouse."""
        self.latest_review = np.minimum(orders.time.astype(int), periods - 1)
        self.after_review = Periods(orders, np.zeros_like(lead_time), self.reviews)
        delay = next_delay = lead_time
        if lead_time_sd is not None and lead_time_sd.any():
            delay = lead_times.drawn(lead_time, lead_time_sd, self.reviews + 1)
            next_delay = delay[1:]
        self.covered = Periods(orders, delay, self.reviews)
        ends = np.arange(self.reviews)[:, None] + next_delay + 1
        self.ends_in_time = ends <= periods + ROUNDING
        """Whether a review's covered period ends within the history."""
        self.order_counts = self.covered.sums(np.ones(orders.size.size))[1:]


def on_the_calendar(orders: Orders, charged: range, lead_time: Floats, is_ready: Flags) -> Timeline:
    """Makes a timeline that charges exactly these periods, for the items that are ready by then.

    Each item's reviews come earlier by the odd part of its lead time, so that its deliveries are
    due as a period begins.
    """
    whole = np.floor(lead_time + ROUNDING)
    later = orders._replace(time=orders.time + (lead_time - whole)[orders.item])
    timeline = Timeline(later, charged.stop + 1, lead_time)
    covered = np.arange(timeline.reviews)[:, None] + whole
    timeline.ends_in_time = (covered >= charged.start) & (covered < charged.stop) & is_ready
    return timeline
