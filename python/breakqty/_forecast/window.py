"""Chooses the days to plan from, and questions a start or an end that would mislead."""

import datetime as dt

import numpy as np
from numpy.typing import NDArray

from .._errors import InputError
from .._model.remedies import giving, setting
from .._reading.book import OrderBook
from .history import History
from .periods import YEAR, as_date, as_day

_LEAST_PERIODS = 4
_STRAY_SHARE = 0.01
"""Fewer orders than this share, more than a year before the rest, may be misdated."""

_QUIET_SHARE = 0.05
_SILENT_SHARE = 0.005
"""An end with this share of the usual orders gets a warning, and with that share stops the plan."""
LEAST_QUIET_DAYS = 21
_LEAST_MISSED_ORDERS = 30
_MOST_QUIET_ORDERS = 0.02
"""As a share of all orders."""
_BUSY_SHARE = 0.1
"""The quiet starts where days fall below this share of the usual orders."""


def choose(book: OrderBook, period: str, start: dt.date | None, end: dt.date | None) -> History:
    """The orders from `start` to `end`, which are by default the book's own."""
    first = book.first_day if start is None else as_day(start)
    last = book.last_day if end is None else as_day(end)
    whole = History(
        period=period,
        start=book.first_day,
        stop=book.last_day + 1,
        locations=_locations(book),
        item=book.item,
        day=book.day,
        size=book.size,
    )
    history = whole.between(first, last + 1)
    span = f"{as_date(book.first_day)} to {as_date(book.last_day)}"
    if not history.size.size:
        raise InputError(f"no orders lie between start and end; the orders run from {span}")
    if history.periods == 0:
        raise InputError(f"the orders, from {span}, cover no working day")
    if start is None:
        _refuse_stray_start(history)
    if end is None and (silence := quiet_end(history, _SILENT_SHARE)):
        raise InputError(f"{silence}, or to {as_date(last)} to plan for that silence")
    return history


def _locations(book: OrderBook) -> NDArray[np.int64]:
    if "location" not in book.labels.columns:
        return np.zeros(book.labels.height, np.int64)
    return book.labels["location"].fill_null("").rank("dense").to_numpy().astype(np.int64) - 1


def too_short(history: History) -> str:
    """A warning if the window is too short to show a rate."""
    if history.periods >= _LEAST_PERIODS:
        return ""
    period = history.period.replace("_", " ")
    days = "1 day" if history.days == 1 else f"{history.days} days"
    return (
        f"The history is too short to plan from: {days}, where it takes at least {_LEAST_PERIODS} "
        f"{period}s and better a year. Export more; or, if no orders came before or after, say how "
        f"far it reaches with {setting('start', 'end')}"
    )


def dated_by_month(history: History) -> str:
    """A warning if the dates are too coarse for the period."""
    if (
        history.period == "month"
        or not history.is_dated_by_month
        or history.size.size < _LEAST_MISSED_ORDERS
    ):
        return ""
    return (
        "The orders are all dated on one day a month, so like totals they do not show how demand "
        f"falls within it. Export the orders' own dates, or plan with {giving(period='month')}"
    )


def _refuse_stray_start(history: History) -> None:
    """One mistyped year would stretch the window, and thin out every item's rate."""
    days = np.unique(np.r_[0, np.flatnonzero(history.daily_counts)])
    orders_so_far = history.daily_counts.cumsum()[days[:-1]]
    few_so_far = orders_so_far < _STRAY_SHARE * history.size.size
    gaps = np.flatnonzero(few_so_far & (np.diff(days) > YEAR))
    if gaps.size:
        left = as_date(history.start + int(days[gaps[-1]]))
        right = as_date(history.start + int(days[gaps[-1] + 1]))
        raise InputError(
            f"there are no orders between {left} and {right}, so the few lines before that may "
            f"have a wrong date; set {setting('start')} to {right}, or to {left} to keep them"
        )


def quiet_end(history: History, share: float = _QUIET_SHARE) -> str:
    """A warning if the window ends with weeks that have only this share of the usual orders.

    Each array has a value for each day, taken as the last ordinary one.
    """
    total, has_orders = history.size.size, history.daily_counts > 0
    days_so_far = np.arange(1, history.days + 1)
    days_left = history.days - days_so_far
    orders_so_far = history.daily_counts.cumsum()
    orders_left = total - orders_so_far
    usual_per_day = orders_so_far / days_so_far
    expected = usual_per_day * days_left

    # Bursty orders have long pauses all along, so this one must be the longest by far.
    long_enough = days_left >= np.maximum(LEAST_QUIET_DAYS, 2 * _longest_pause(has_orders))
    few_enough = orders_left <= np.clip(share * expected, 1, _MOST_QUIET_ORDERS * total + 1)
    quiet_after = has_orders & long_enough & few_enough & (expected >= _LEAST_MISSED_ORDERS)
    if not quiet_after.any():
        return ""

    shortfall = _BUSY_SHARE * usual_per_day[quiet_after].max() * days_left - orders_left
    day = int(np.argmax(np.where(quiet_after, shortfall, -np.inf)))
    date = as_date(history.start + day)
    return (
        f"The {days_left[day]:,} days after {date} have just {orders_left[day]:,} of the orders, "
        f"so every item looks as if it had stopped; set {setting('end')} to {date}"
    )


def _longest_pause(has_orders: NDArray[np.bool_]) -> NDArray[np.int64]:
    """For each day, the most days in a row without an order so far."""
    days = np.arange(1, has_orders.size + 1)
    latest_order = np.maximum.accumulate(np.where(has_orders, days, 0))
    return np.maximum.accumulate(days - latest_order)
