"""The orders within a window of days, and how days make periods."""

import datetime as dt
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._orders import Orders
from .._parameters import Floats

YEAR = 365.25
DAYS_PER_PERIOD = {"day": 1.0, "working_day": 7 / 5, "week": 7.0, "month": YEAR / 12}


@dataclass(frozen=True)
class History:
    period: str
    start: int
    """The first day, counted from 1970."""
    stop: int
    """The day after the last."""
    items: int
    item: NDArray[np.uint32]
    day: NDArray[np.int32]
    size: Floats

    @staticmethod
    def of(orders: Orders, period: str, start: object, end: object) -> "History":
        first = orders._span[0] if start is None else _day("start", start)
        last = orders._span[1] if end is None else _day("end", end)
        span = " to ".join(str(as_date(day)) for day in orders._span)
        if start is not None and end is not None and first > last:
            raise InputError(f"start ({as_date(first)}) is after end ({as_date(last)})")
        whole = History(
            period, *orders._span, orders._items.height, orders._item, orders._day, orders._size
        )
        history = whole.between(first, last + 1)
        if not history.size.size:
            raise InputError(f"no orders lie between start and end; the orders run from {span}")
        if history.periods == 0:
            raise InputError(f"the orders, from {span}, cover no working day")
        history._refuse_stray_dates(start is None, end is None)
        return history

    def between(self, start: int, stop: int) -> "History":
        inside = (self.day >= start) & (self.day < stop)
        keep = slice(None) if inside.all() else inside
        return replace(
            self,
            start=start,
            stop=stop,
            item=self.item[keep],
            day=self.day[keep],
            size=self.size[keep],
        )

    def time(self, day: Any) -> Any:
        """Periods from the start of the window to the start of `day`."""
        return self._clock(np.asarray(day)) - self._clock(np.asarray(self.start))

    def _clock(self, day: Any) -> Any:
        dates = day.astype("datetime64[D]")
        if self.period == "working_day":
            return np.busday_count("1970-01-01", dates)  # a weekend joins the Monday after it
        if self.period == "month":
            month = dates.astype("datetime64[M]")
            first, following = month.astype(dates.dtype), (month + 1).astype(dates.dtype)
            return month.astype(int) + (dates - first) / (following - first)
        return (day - self.start) / DAYS_PER_PERIOD[self.period]

    @cached_property
    def periods(self) -> float:
        return float(self.time(self.stop))

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        return np.bincount(self.item, minlength=self.items)

    def total(self, values: Floats) -> Floats:
        """The sum for each item of a value for each order."""
        return np.bincount(self.item, values, self.items).astype(float)

    def _refuse_stray_dates(self, at_start: bool, at_end: bool) -> None:
        """One mistyped year would stretch the window, and thin out every item's rate."""
        per_day = np.bincount(self.day - self.start + 1, minlength=self.stop - self.start + 2)
        days = np.unique(np.r_[1, np.flatnonzero(per_day), self.stop - self.start])
        before = per_day.cumsum() / self.size.size
        for i in np.flatnonzero(np.diff(days) > YEAR):
            early = at_start and before[days[i]] < 0.01
            if early or (at_end and before[days[i]] > 0.99):
                left, right = (as_date(self.start + int(day) - 1) for day in days[i : i + 2])
                name, date = ("start", right) if early else ("end", left)
                raise InputError(
                    f"there are no orders between {left} and {right}, so the few lines "
                    f"{'before' if early else 'after'} that may have a wrong date; set {name}= "
                    f"(--{name}) to {date} to leave them out, or to their date to keep them"
                )


def as_date(day: int) -> dt.date:
    return dt.date(1970, 1, 1) + dt.timedelta(day)


def _day(name: str, value: object) -> int:
    try:
        date = value if isinstance(value, dt.date) else dt.datetime.fromisoformat(str(value))
    except ValueError:
        raise InputError(f"{name} must be a date such as 2025-01-31, but is {value!r}") from None
    if not 1970 <= date.year <= 2100:
        raise InputError(f"{name} must lie in the years 1970 to 2100, but is {value}")
    return date.toordinal() - as_date(0).toordinal()
