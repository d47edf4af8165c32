"""Days, which count from 1970, and how they make periods."""

import datetime as dt
from typing import Any

import numpy as np

YEAR = 365.25
DAYS_PER_PERIOD = {"day": 1.0, "working_day": 7 / 5, "week": 7.0, "month": YEAR / 12}

_EPOCH = dt.date(1970, 1, 1)


def as_date(day: int) -> dt.date:
    return _EPOCH + dt.timedelta(day)


def as_day(date: dt.date) -> int:
    return date.toordinal() - _EPOCH.toordinal()


def between(period: str, start: int, day: Any) -> Any:
    """Periods from the beginning of `start` to the beginning of each `day`."""
    if period == "working_day":
        return _working_days(day) - _working_days(start)
    if period == "month":
        return _months(day) - _months(start)
    return (np.asarray(day) - start) / DAYS_PER_PERIOD[period]


def _working_days(day: Any) -> Any:
    """A weekend joins the Monday after it."""
    return np.busday_count(_EPOCH, np.asarray(day).astype("datetime64[D]"))


def _months(day: Any) -> Any:
    date = np.asarray(day).astype("datetime64[D]")
    month = date.astype("datetime64[M]")
    first, following = month.astype(date.dtype), (month + np.timedelta64(1, "M")).astype(date.dtype)
    return month.astype(int) + (date - first) / (following - first)
