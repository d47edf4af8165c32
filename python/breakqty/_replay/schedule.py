"""Which periods of a history a replay tries, and when within them each order comes."""

import math
from typing import NamedTuple

import numpy as np

from .._errors import InputError
from .._forecast.history import History
from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model.parameters import ROUNDING, Floats
from .timeline import Orders

_REPLAN_DAYS = 28
_LEAST_CHARGED = 3
_GOLDEN_RATIO = 0.6180339887
"""Its multiples spread evenly over the fractions, however many are taken."""
_DAY_MARGIN = 0.001


class Schedule(NamedTuple):
    """Which periods a replay plans from and tries, and how often it plans anew."""

    lookback: int
    length: int
    replan_every: int
    first_days: list[int]
    """The first day of each whole period, and of the one after the last."""
    is_longest: bool


def of(history: History, lead_time: Floats) -> Schedule:
    """Sets the second half of the history aside to be tried, and at most a year."""
    days = DAYS_PER_PERIOD[history.period]
    whole = int(history.periods + ROUNDING)
    longest = round(YEAR / days)
    length = min(whole // 2, longest)
    needed = math.ceil(lead_time.min()) + _LEAST_CHARGED
    if length < needed:
        raise InputError(
            f"the history is too short to replay: it has {whole} whole periods, and a lead time of "
            f"{lead_time.min():g} needs {2 * needed}, half to plan from and half "
            "(at most a year) to try"
        )
    calendar = np.arange(history.start, history.stop + 1)
    starts = np.searchsorted(history.time(calendar), np.arange(whole + 1) - ROUNDING)
    replan_every = max(1, round(_REPLAN_DAYS / days))
    first_days = calendar[starts].tolist()
    return Schedule(whole - length, length, replan_every, first_days, length == longest)


def tried_orders(history: History, schedule: Schedule) -> Orders:
    """Gives the orders of the tried periods, each with its time from the first review."""
    future = history.between(schedule.first_days[schedule.lookback], schedule.first_days[-1])
    return Orders(future.item, _times(history, future) - schedule.lookback, future.size)


def _times(history: History, future: History) -> Floats:
    """Spreads each item's orders evenly over their day, since a lead time may end within one."""
    morning, night = history.time(future.day), history.time(future.day + 1)
    items_first_order = future.counts.cumsum() - future.counts
    rank = np.arange(future.size.size) - items_first_order[future.item]
    share_of_day = _DAY_MARGIN + (1 - 2 * _DAY_MARGIN) * (rank * _GOLDEN_RATIO % 1)
    times: Floats = morning + (night - morning) * share_of_day
    return times
