"""Each item's orders, summed over equal stretches of time that end with the window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import ROUNDING, Floats
from . import closures
from .history import History
from .periods import DAYS_PER_PERIOD, YEAR

_PERIODS_PER_WEEK = {"day": 7.0, "working_day": 5.0, "week": 1.0, "month": 0.25}
_LEAST_WEEKS = 8
_MOST_BINS = 260


class Bins(NamedTuple):
    """Tables have a row for each bin, oldest first, and a column for each item."""

    periods: float
    """The width of a bin."""
    per_year: float
    orders: Floats
    volume: Floats
    open_share: Floats
    """The part of a bin's usual orders that falls on days when the location was open.

    It is above 1 in a bin that catches up on a closure.
    """

    @property
    def are_weeks(self) -> bool:
        """Whether a bin is about a week, as it is unless the history is short."""
        return YEAR / self.per_year > 5


def count(history: History, volumes: Floats) -> Bins:
    """`volumes` has a value for each order."""
    width = _width(history)
    age = history.periods - history.time(np.arange(history.start, history.stop))
    if width > 1:  # by the calendar, or a week of working days could hold two weekends
        age = np.arange(history.days, 0, -1) * width / 7
    bins = min(int(age[0] / width + ROUNDING), _MOST_BINS)
    bins_ago = np.maximum(np.ceil(age / width - ROUNDING), 1).astype(int)
    row_of_day = np.maximum(bins + 1 - bins_ago, 0)  # row 0 takes all that is older
    cells = (row_of_day * history.items).take(history.day - history.start) + history.item

    def table(values: Floats) -> Floats:
        rows = np.bincount(cells, values, (bins + 1) * history.items).astype(float, copy=False)
        older, kept = rows[: history.items], rows[history.items :].reshape(bins, -1)
        # Older orders are left out, unless the item has no others: it would look as if never sold.
        kept[0, (older > 0) & ~kept.any(axis=0)] = 1
        return kept

    per_year = YEAR / (width * DAYS_PER_PERIOD[history.period])
    open_share = _open_share(history, row_of_day, bins)
    return Bins(width, per_year, table(np.ones(cells.size)), table(volumes), open_share)


def _open_share(history: History, row_of_day: NDArray[np.int64], bins: int) -> Floats:
    found = closures.of(history)
    in_bin = (row_of_day == np.arange(1, bins + 1)[:, None]).astype(float)
    habit = found.habit + ROUNDING  # so that a bin of days without a habit can be closed too
    usual, missed = in_bin @ habit.T, in_bin @ found.lost(habit).T
    share: Floats = 1 - np.divide(missed, usual, out=np.zeros_like(usual), where=usual > 0)
    return share.take(history.locations, axis=1)


def _width(history: History) -> float:
    """A week, so that weekdays even out, unless the history is too short."""
    week = _PERIODS_PER_WEEK[history.period]
    width = min(week, 1.0) if history.periods < _LEAST_WEEKS * week else week
    return min(width, history.periods)
