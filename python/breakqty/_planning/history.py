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
        if start is None and (stray := history._stray_start()):
            raise InputError(stray)
        if end is None and (quiet := history.quiet_end(share=0.005)):
            raise InputError(f"{quiet}, or to {as_date(last)} to plan for that silence")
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

    def _stray_start(self) -> str:
        """One mistyped year would stretch the window, and thin out every item's rate."""
        per_day = np.bincount(self.day - self.start)
        days = np.unique(np.r_[0, np.flatnonzero(per_day)])
        few = per_day.cumsum()[days[:-1]] < 0.01 * self.size.size
        for i in np.flatnonzero(few & (np.diff(days) > YEAR))[-1:]:
            left, right = (as_date(self.start + int(day)) for day in days[i : i + 2])
            return (
                f"there are no orders between {left} and {right}, so the few lines before that may "
                f"have a wrong date; set start= (--start) to {right}, or to {left} to keep them"
            )
        return ""

    def quiet_end(self, share: float = 0.05) -> str:
        """A warning if the window ends with weeks that have only this share of the usual orders."""
        per_day = np.bincount(self.day - self.start, minlength=self.stop - self.start)
        before, days = per_day.cumsum(), np.arange(1, per_day.size + 1)
        after, left = self.size.size - before, per_day.size - days
        expected = before / days * left
        # Bursty orders have long pauses all along, so this one must be the longest by far.
        pause = np.maximum.accumulate(days - np.maximum.accumulate(days * (per_day > 0)))
        quiet = (per_day > 0) & (left >= np.maximum(21, 2 * pause)) & (expected >= 30)
        quiet &= after <= np.clip(share * expected, 1, 0.02 * self.size.size + 1)
        if not quiet.any():
            return ""
        usual = (before / days)[quiet].max()
        day = int(np.argmax(np.where(quiet, 0.1 * usual * left - after, -np.inf)))
        date = as_date(self.start + day)
        return (
            f"the {left[day]:,} days after {date} have just {after[day]:,} of the orders, so every "
            f"item looks as if it had stopped; set end= (--end) to {date}"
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
