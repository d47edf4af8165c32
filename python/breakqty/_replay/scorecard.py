"""What the last plan promised, and what its figures would have delivered since."""

import datetime as dt
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._forecast.history import History
from .._forecast.periods import as_date, as_day
from .._model.inputs import PROMISE
from .._model.parameters import LARGEST, ROUNDING, Floats
from .._planning import direct
from .._planning.job import Job
from .._settings.previous import Previous
from . import ledger, lots, rules, service, timeline, warehouses, worlds
from .accounts import Sums
from .schedule import Schedule

_WARM_UP = 26
"""The figures are taken to have applied for so many periods before, to fill the pipeline."""


class Score(NamedTuple):
    """One figure, as it was promised and as it came out."""

    promised: float
    delivered: float


class Scorecard(NamedTuple):
    """The last plan on the whole periods since. It has the scores for which it gave a figure."""

    first_day: dt.date
    last_day: dt.date
    periods: int
    items: int
    scores: dict[str, Score]
    is_by_value: bool
    """Whether items count by the value of their demand, and not by its units."""


def of(job: Job) -> Scorecard | None:
    """Replays the last plan's own figures, if its date is known and a period has passed since."""
    previous, history = job.previous, job.history
    if previous is None or previous.last_day is None:
        return None
    first = as_day(previous.last_day) + 1
    if not history.start <= first < history.stop:
        return None
    calendar = np.arange(history.start, history.stop + 1)
    time = history.time(calendar) - history.time(first)
    at_warehouses = job.settings.warehouse["warehouse_lead_time"]
    longest = math.ceil(np.max(job.settings.columns["lead_time"] + at_warehouses))
    before, since = min(_WARM_UP + longest, int(ROUNDING - time[0])), int(time[-1] + ROUNDING)
    if not since:
        return None
    start, stop = calendar[np.searchsorted(time, np.array([-before, since]) - ROUNDING)].tolist()
    sums, has_warehouse = _replayed(job, previous, history.between(start, stop), before, since)
    if not (items := int(np.count_nonzero(sums.orders.periods))):
        return None
    values = direct.unit_values(job.settings.values_of_stock(job.book))
    then = direct.unit_values(job.settings.values_of_stock(job.book, until=first))
    worth = [np.ones(history.items) if x is None else x for x in (then, values)]
    scores = _scores(previous, sums, *worth)
    had_warehouse = "warehouse_order_up_to" in previous.rows.columns
    if had_warehouse == has_warehouse:
        promised = previous.figures("total_cost" if had_warehouse else "cost")
        scores |= {"cost": _total(promised, sums.total_cost_per_period, sums)}
    known = {name: score for name, score in scores.items() if not math.isnan(score.promised)}
    return Scorecard(as_date(first), as_date(stop - 1), since, items, known, values is not None)


def _replayed(
    job: Job, previous: Previous, calendar: History, before: int, since: int
) -> tuple[Sums, bool]:
    """Books the figures, and tells whether a warehouse was counted, which needs its levels."""
    settings, levels = job.settings, previous.figures("order_up_to")
    at_warehouse = previous.figures("warehouse_order_up_to")
    if np.isnan(at_warehouse).all():
        settings = settings.without("warehouse_lead_time")
        if job.settings.scenario.has_warehouse:  # the promise was for its supplier
            settings = settings.without(PROMISE)
    reorder_point, top = (
        previous.figures("reorder_point"),
        np.nan_to_num(at_warehouse, posinf=LARGEST),
    )
    rule = rules.without_a_plan(levels.size)._replace(
        has_plan=~np.isnan(levels) & settings.has_costs,
        break_quantity=settings.large_lines.limits(previous.figures("break_quantity")),
        order_up_to=levels,
        warehouse_order_up_to=top,
        warehouse_reorder_point=np.fmin(
            previous.figures("warehouse_reorder_point"), lots.just_below(top)
        ),
        reorder_point=np.fmin(reorder_point, lots.just_below(levels)),
    )
    rule = rules.for_catalogue(rule, rule.has_plan, np.arange(levels.size), levels.size)
    tried = Schedule(0, before + since, 1, [calendar.start, calendar.stop], is_longest=False)
    world = worlds.of(replace(job, settings=settings), calendar, tried)
    lead_time, charged = settings.columns["lead_time"], range(before, before + since)
    is_ready = lead_time + np.ceil(settings.warehouse["warehouse_lead_time"]) <= before
    on_time = timeline.on_the_calendar(world.timeline.orders, charged, lead_time, is_ready)
    world = world._replace(timeline=on_time)
    has_mins = not np.isnan(previous.figures("warehouse_reorder_point")).all()
    if world.supply and (has_mins or world.supply.purchasing):
        terms = settings.suppliers_terms | {"lead_time_sd": np.zeros(levels.size)}
        world = world._replace(supply=warehouses.with_terms(world.supply, terms, on_time.reviews))
    if world.lots is None and not np.isnan(reorder_point).all():
        world = world._replace(lots=lots.Lots.of(settings.terms))
    booked = ledger.book(world, rules.by_review([rule], 1, world.timeline.reviews))
    return booked.sums, settings.scenario.has_warehouse


def _scores(
    previous: Previous, sums: Sums, values_then: Floats, values: Floats
) -> dict[str, Score]:
    """Weights each promise by the demand that the plan expected, and each result by what came."""
    is_charged, stays = sums.orders.periods > 0, previous.figures("local_volume_share")
    expected = previous.figures("demand_per_period")
    if np.isnan(expected).all():  # the first release did not write it
        expected = sums.demand_per_period
    expected = expected * values_then
    weights = {"service_level": expected, "fill_rate": expected * np.nan_to_num(stays, nan=1)}

    def mean(promised: Floats, weights: Floats) -> float:
        counts = ~np.isnan(promised) & (weights > 0)
        return (
            float(np.average(promised[counts], weights=weights[counts]))
            if counts.any()
            else math.nan
        )

    scores = {
        name: Score(
            mean(previous.figures(name), weights[name]),
            service.delivered(name, service.at_depots(sums), values, is_charged),
        )
        for name in service.MEASURES
    }
    worth = sums.demand_per_period * values
    sent = (sums.per_period(sums.orders.direct_units) * values).sum() / max(worth.sum(), ROUNDING)
    scores["direct"] = Score(1 - mean(stays, expected), float(sent))
    scores["demand"] = _total(previous.figures("demand_per_period"), sums.demand_per_period, sums)
    return scores


def _total(promised: Floats, delivered: Floats, sums: Sums) -> Score:
    counts = (sums.orders.periods > 0) & ~np.isnan(promised)
    total = float(promised[counts].sum()) if counts.any() else math.nan
    return Score(total, float(delivered[counts].sum()))
