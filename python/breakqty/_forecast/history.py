"""The orders within a window of days."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import ROUNDING, Floats
from .._running.caching import cached_property
from . import periods

_MOST_DECIMALS = 6


@dataclass(frozen=True)
class History:
    """Orders sorted by item, as in an `OrderBook`."""

    period: str
    start: int
    """The first day."""
    stop: int
    """The day after the last."""
    locations: NDArray[np.int64]
    """For each item, the number of its location."""
    item: NDArray[np.uint32]
    day: NDArray[np.int32]
    size: Floats

    def between(self, start: int, stop: int) -> "History":
        window = replace(self, start=start, stop=stop)
        inside = (self.day >= start) & (self.day < stop)
        if inside.all():
            return window
        rows = np.flatnonzero(inside)
        return replace(
            window, item=self.item.take(rows), day=self.day.take(rows), size=self.size.take(rows)
        )

    def time(self, day: Any) -> Any:
        """Periods from the start of the window to the start of `day`."""
        return periods.between(self.period, self.start, day)

    @property
    def items(self) -> int:
        return self.locations.size

    @property
    def days(self) -> int:
        return self.stop - self.start

    @cached_property
    def periods(self) -> float:
        return float(self.time(self.stop))

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """Each item's number of orders."""
        return np.bincount(self.item, minlength=self.items)

    @property
    def last_year_starts(self) -> int:
        """The first day of the last year, or of the history if that is shorter."""
        return max(self.start, self.stop - int(periods.YEAR))

    @property
    def in_last_year(self) -> NDArray[np.bool_]:
        """Whether each order came in the last year."""
        return self.day >= self.last_year_starts

    @cached_property
    def daily_counts(self) -> NDArray[np.int64]:
        """Each day's number of orders."""
        return np.bincount(self.day - self.start, minlength=self.days)

    @cached_property
    def is_dated_by_month(self) -> bool:
        """Whether orders come on one day a month, as monthly invoices or totals do."""
        gaps = np.diff(np.flatnonzero(self.daily_counts))
        return gaps.size > 1 and bool(np.all(np.abs(gaps - periods.YEAR / 12) < 6))

    @cached_property
    def decimals(self) -> NDArray[np.int64]:
        """The most decimals that any of each item's orders has, up to six."""
        is_broken = self.size % 1 != 0
        found = np.zeros(self.items, np.int64)
        np.maximum.at(found, self.item[is_broken], decimals_of(self.size[is_broken]))
        return found

    def total(self, values: Floats) -> Floats:
        """The sum for each item of a value for each order."""
        return np.bincount(self.item, values, self.items).astype(float)


def decimals_of(quantities: Floats) -> NDArray[np.int64]:
    """Counts the decimals of each quantity, up to six."""
    found = np.zeros(quantities.size, np.int64)
    for decimals in range(_MOST_DECIMALS):
        found += ~np.isclose(quantities, quantities.round(decimals), rtol=ROUNDING, atol=0)
    return found
