"""Why an item has its level: the parts that it is the sum of, and the orders behind them.

Each part is what the level rises by when one more thing is allowed for, in the order of `PARTS`.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from .._forecast.periods import DAYS_PER_PERIOD, as_date
from .._model.engine import Columns
from .._model.inputs import FREE_TERMS
from .._model.parameters import Flags, Floats
from . import direct, networks
from .networks import Places
from .plan import Solved
from .policies import Policies
from .sites import SingleSite, Site

PARTS = ("lead_time_demand", "chance", "forecast_error", "late_supply", "lot", "cap")
_LOTS = {name: free for name, free in FREE_TERMS.items() if name != "lead_time_sd"}


class Lines(NamedTuple):
    """The last year's lines, with what the plan would have made of them."""

    item: Places
    day: Places
    size: Floats
    local_size: Floats


class Explained(NamedTuple):
    """All that is shown about one row."""

    figures: dict[str, float]
    """A row of `figures`."""
    name: str
    note: str
    lines: pl.DataFrame
    weeks: pl.DataFrame


def figures(plan: Solved, rows: Flags) -> Columns:
    """Gives for these places in the plan the level, its `PARTS`, and a few figures round it."""
    job, policies = plan.job, plan.policies.only(rows)
    items, costs = plan.items[rows], job.settings.inputs(plan.items[rows])
    demand = plan.solver.forecast.demand[items] * policies.local_volume_share
    weekly = demand * 7 / DAYS_PER_PERIOD[job.history.period]
    expected = demand * (costs["lead_time"] + 1)
    steps = [np.where(job.stocking.is_unstocked[items], expected, x) for x in _levels(plan, rows)]
    parts = np.diff([0 * expected, expected, *steps, policies.order_up_to], axis=0)
    cover = np.divide(
        policies.order_up_to, weekly, out=np.full(items.size, np.nan), where=weekly > 0
    )
    return dict(zip(PARTS, parts, strict=True)) | {
        "order_up_to": policies.order_up_to,
        "reorder_point": policies.reorder_point,
        "break_quantity": policies.break_quantity,
        "fill_rate": policies.fill_rate,
        "weeks_of_cover": cover,
        "weekly_forecast": weekly,
        "weeks_covered": (costs["lead_time"] + 1) * DAYS_PER_PERIOD[job.history.period] / 7,
    }


def _levels(plan: Solved, rows: Flags) -> list[Floats]:
    """Gives the level with a known order rate, with its error, with late supply, and with lots."""
    job, policies, scenario = plan.job, plan.policies, plan.job.settings.scenario
    site = _uncapped_site(plan)
    alone = SingleSite(
        site.forecast,
        site.settings,
        site.stocking,
        site.caution,
        exceptions=site.exceptions,
        overrides=site.overrides,
    )
    whole = networks.any_of(job.settings.network[plan.items], rows) if policies.warehouse else rows
    known = policies.only(whole)

    def by_itself(**given: float) -> Floats:
        limits = policies.break_quantity[rows]
        found = alone.run("cost", plan.items[rows], break_quantity=limits, **FREE_TERMS, **given)
        return found.columns["order_up_to"]

    def in_full(**given: float) -> Floats:
        found: Policies = site.under(plan.items[whole], known.break_quantity, known, **given)
        return found.order_up_to[rows[whole]]

    is_capped = np.isfinite(job.stocking.cover) & ~job.stocking.is_unstocked
    uncapped = in_full() if is_capped[plan.items[rows]].any() else policies.order_up_to[rows]
    has_lots = bool(set(scenario.terms) & set(_LOTS))
    may_be_late = scenario.has_warehouse or "lead_time_sd" in scenario.terms
    on_time = by_itself() if has_lots or may_be_late else uncapped
    without_lots = on_time if not may_be_late else in_full(**_LOTS) if has_lots else uncapped
    levels = [by_itself(rate_variance=0.0), on_time, without_lots, uncapped]
    return [np.where(np.isnan(level), uncapped, level) for level in levels]


def _uncapped_site(plan: Solved) -> Site:
    """Gives the site under the plan's routing, with any shared target as the plan priced it."""
    job, prices = plan.job, plan.policies.shortage_cost
    site = job.routing_solver.routed_by(plan.items, plan.policies.break_quantity)
    assert isinstance(site, Site)
    goals = {name: job.settings.columns[name].copy() for name in ("shortage_cost", "fill_rate")}
    is_priced = ~np.isnan(prices)
    goals["shortage_cost"][plan.items[is_priced]] = prices[is_priced]
    goals["fill_rate"][plan.items[is_priced]] = np.nan
    return site.overriding(goals, has_caps=False)


def lines(plan: Solved) -> Lines:
    """Applies the plan's break quantities to the last year's lines."""
    job, history = plan.job, plan.job.history
    limits = direct.for_catalogue(history.items, plan.items, plan.policies.break_quantity)
    is_late = history.in_last_year
    item, day, size = history.item[is_late], history.day[is_late], history.size[is_late]
    if job.settings.routing.changes_routes:
        is_direct = direct.routed(job.past.last_year, limits, job.settings)
    else:
        is_direct = direct.goes_direct(size, limits[item])
    local = direct.local_units(size, limits[item], is_direct, job.settings.large_lines.splits[item])
    return Lines(item.astype(np.int64), day.astype(np.int64), size, local)


def weekly(plan: Solved, found: Lines, most_weeks: int) -> tuple[Places, Floats]:
    """Gives the first day of each of the last whole weeks, and a table of their local demand."""
    history = plan.job.history
    weeks = max(min((history.stop - history.last_year_starts) // 7, most_weeks), 1)
    week = weeks - 1 - (history.stop - 1 - found.day) // 7
    cells = (week * history.items + found.item)[week >= 0]
    sums = np.bincount(cells, found.local_size[week >= 0], weeks * history.items).astype(float)
    return history.stop - 7 * np.arange(weeks, 0, -1), sums.reshape(weeks, -1)


def one(plan: Solved, place: int) -> Explained:
    """Explains the row at this place in `plan.items`."""
    row = int(plan.items[place])
    found = {name: float(x[0]) for name, x in figures(plan, plan.items == row).items()}
    every = lines(plan)
    own = Lines._make(column[every.item == row] for column in every)
    first_days, demand = weekly(plan, own, most_weeks=52)
    cells = plan.result.table.row(row, named=True)
    name = " at ".join(filter(None, (cells[label] for label in plan.result.basis.labels)))
    dates = pl.Series([as_date(int(day)) for day in own.day], dtype=pl.Date)
    return Explained(
        figures=found,
        name=f"{name} ({cells['description']})" if cells.get("description") else name,
        note=cells["note"] or "",
        lines=pl.DataFrame({"date": dates, "quantity": own.size, "local_quantity": own.local_size}),
        weeks=pl.DataFrame(
            {
                "week": [as_date(int(day)) for day in first_days],
                "local_demand": demand[:, row],
                "forecast": found["weekly_forecast"],
            }
        ),
    )
