"""Walks forward through a history: plans from the past only, and charges what really happened."""

import math
import os
from dataclasses import dataclass

import numpy as np
import polars as pl

from .. import _engine
from .._errors import InputError
from .._parameters import MIN_LOCAL_SHARE, Floats
from .._results import Tabular
from . import ledger
from .forecast import Forecast
from .history import DAYS_PER_PERIOD, YEAR, History, as_date
from .job import Job

POLICIES = {
    "textbook": "Textbook safety stock, no rule",
    "no_rule": "Our stock levels, no rule",
    "paper": "The paper's method",
    "plan": "This plan",
    "current": "Today's break quantity",
}
_REPLAN_DAYS = 28
_LEAST_CHARGED = 3


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Tabular):
    """What each policy would have cost on periods it had not seen. Figures are per period."""

    totals: pl.DataFrame
    """A row per `policy`, over all items."""
    table: pl.DataFrame
    """A row per item and `policy`."""
    _job: Job
    _description: str

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes .xlsx (totals and items), or the table of items as .csv or .parquet."""
        from .._report.output import write

        write(self, path)

    def __repr__(self) -> str:
        from .._report.words import replay_text

        return "\n".join([replay_text(self), *self._job.remarks])

    def _repr_html_(self) -> str:
        return self.totals._repr_html_()


def replay(
    orders: object,
    *,
    period: str,
    lead_time: float | None = None,
    lead_time_days: float | None = None,
    holding_cost: float | None = None,
    holding_rate: float | None = None,
    shortage_cost: float | None = None,
    service_level: float | None = None,
    fill_rate: float | None = None,
    direct_unit_cost: float | None = None,
    direct_order_cost: float | None = None,
    min_local_share: float = MIN_LOCAL_SHARE,
    current_break_quantity: float | None = None,
    items: object = None,
    start: object = None,
    end: object = None,
    method: str = "exact",
    demand: str = "adaptive",
) -> Replay:
    """Tries the plan on the second half of the history, at most a year, beside other policies.

    The arguments are those of `plan`. Every four weeks each policy is made anew from the past.
    """
    return run(Job.of(locals()))


def run(job: Job) -> Replay:
    history, lead_time = job.history, job.settings.columns["lead_time"]
    days = DAYS_PER_PERIOD[history.period]
    whole = int(history.periods + 1e-9)
    length = min(whole // 2, round(YEAR / days))
    needed = math.ceil(lead_time.min()) + _LEAST_CHARGED
    if length < needed:
        raise InputError(
            f"the history is too short to replay: it has {whole} whole periods, and a lead time of "
            f"{lead_time.min():g} needs {2 * needed}, half to plan from and half "
            "(at most a year) to try"
        )
    lookback, every = whole - length, max(1, round(_REPLAN_DAYS / days))
    calendar = np.arange(history.start, history.stop + 1)
    first_day = calendar[
        np.searchsorted(history.time(calendar), np.arange(whole + 1) - 1e-9)
    ].tolist()

    plans: dict[str, list[dict[str, Floats]]] = {}
    for review in range(0, length, every):
        past = history.between(first_day[review], first_day[review + lookback])
        for name, made in _plan_all(job, past).items():
            plans.setdefault(name, []).append(made)
    future = history.between(first_day[lookback], first_day[whole])
    time = history.time(future.day), history.time(future.day + 1)
    orders = ledger.Orders(future.item, _spread(future, *time) - lookback, future.size)
    sums = {
        name: ledger.charge(orders, made, every, length, job.settings.columns)
        for name, made in plans.items()
    }
    table, totals = ledger.tables(job.orders._items, sums)
    if table.is_empty():
        raise InputError("no item has orders early enough to plan from and try on later periods")
    unit = history.period.replace("_", " ")
    description = (
        f"{length} {unit}s from {as_date(future.start)} to {as_date(future.stop - 1)}, each plan "
        f"made from the {lookback} {unit}s before it"
    )
    return Replay(totals, table, job, description)


def _spread(history: History, start: Floats, end: Floats) -> Floats:
    """Times within each order's day, evenly spread, for lead times that end partway through one."""
    rank = np.arange(history.size.size) - (history.counts.cumsum() - history.counts)[history.item]
    within: Floats = 0.001 + 0.998 * (rank * 0.6180339887 % 1)
    return start + (end - start) * within


def _plan_all(job: Job, past: History) -> dict[str, dict[str, Floats]]:
    """Each policy's plan for every item; NaN for an item that cannot be planned."""
    items, settings = job.plannable(past), job.settings
    forecast, costs = Forecast.of(past, job.demand, settings), settings.of(items)
    solutions = {
        "textbook": _engine.solve("evaluate", "normal", None, costs | _as_normal(past, items)),
        "no_rule": forecast.solve("evaluate", job.method, settings, items, break_quantity=math.inf),
        "paper": _engine.solve("optimize", "normal", None, costs | _as_gamma(past, items)),
        "plan": forecast.solve("optimize", job.method, settings, items),
    }
    if (today := settings.current(items)) is not None:
        solutions["current"] = forecast.solve(
            "evaluate", job.method, settings, items, break_quantity=today
        )
    # The policies are compared on the same items.
    solved = ~np.isnan([s.columns["cost"] for s in solutions.values()]).any(axis=0)
    plans = {
        name: {field: np.full(past.items, np.nan) for field in ledger.PLAN} for name in solutions
    }
    for name, solution in solutions.items():
        for field, values in plans[name].items():
            values[items[solved]] = solution.columns[field][solved]
    return plans


def _as_gamma(past: History, items: np.ndarray) -> dict[str, Floats]:
    count = np.maximum(past.counts, 1)
    mean = past.total(past.size) / count
    variance = past.total((past.size - mean[past.item]) ** 2) / np.maximum(count - 1, 1)
    rate = past.counts / past.periods
    return {
        "order_rate": rate[items],
        "size_mean": mean[items],
        "size_sd": np.sqrt(variance[items]),
    }


def _as_normal(past: History, items: np.ndarray) -> dict[str, Floats]:
    """One-size orders with the mean and variance of the periods' totals: the textbook's demand."""
    periods = max(round(past.periods), 2)
    period = np.minimum(past.time(past.day) + 1e-9, periods - 1).astype(int)
    totals = np.bincount(past.item.astype(int) * periods + period, past.size, past.items * periods)
    totals = totals.reshape(past.items, periods)[items]
    mean = totals.mean(axis=1)
    size = np.maximum(totals.var(axis=1, ddof=1) / mean, 1e-12 * mean)
    no_rule = np.full(items.size, math.inf)
    return {
        "order_rate": mean / size,
        "size_mean": size,
        "size_sd": 0 * size,
        "break_quantity": no_rule,
    }
