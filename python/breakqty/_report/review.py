"""Works out all that a plan's workbook shows beyond the plan itself."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from .._errors import InputError
from .._model.results import Curve
from .._planning import changes, curves, decisions, one_value, promises, to_check, todays_stock
from .._planning.erp import table as erp_table
from .._planning.erp.table import ErpTable
from .._planning.plan import Solved
from .._planning.promises import Waiting
from .._planning.records import PlanResult
from .._planning.shipments.customers import Effect
from .._planning.to_check import ToCheck
from .._planning.todays_stock import StockToday
from .._replay import replay
from .._replay.records import ReplayResult
from .._running import background
from . import since_last_plan, why_sheet
from .since_last_plan import Since
from .todays_stock import valuation

_CURVES = 6


@dataclass(frozen=True)
class Review:
    """A plan with all that its workbook adds."""

    plan: PlanResult
    rows: pl.DataFrame
    """The table in whole costs, with each row's `gain`, range and rebates; largest gain first."""
    gainers: pl.DataFrame
    """The rows that gain, without those that would never have shipped direct."""
    curves: list[Curve]
    """Of the first few rows, as far as they gain."""
    common: pl.DataFrame
    common_by: dict[str, pl.DataFrame]
    """One break quantity for all items, and for each value of a grouping column."""
    one_value: pl.DataFrame | None
    """One limit on the value of a line, and one on that of an order."""
    effect: Effect | None
    waiting: Waiting | None
    promises: pl.DataFrame | None
    """These two come with a promise."""
    since: Since | None
    to_check: ToCheck
    why: pl.DataFrame
    """The figures behind each row's level."""
    stock_today: StockToday | None
    valuation: str
    erp: ErpTable | None
    replay: ReplayResult | None
    why_no_replay: str


def review(plan: Solved) -> Review:
    """Replays the plan if the history allows, and meanwhile works out its curves and decisions."""

    def replayed() -> tuple[ReplayResult | None, str]:
        try:
            return replay.run(plan.job), ""
        except InputError as error:
            return None, str(error)

    rest, found = background.meanwhile(lambda: _without_replay(plan), replayed)
    return replace(rest, replay=found[0], why_no_replay=found[1])


def _without_replay(plan: Solved) -> Review:
    rows, has_promise = _rows(plan), plan.job.settings.scenario.wait is not None
    largest_gains = rows.filter(pl.col("gain") > 0).head(_CURVES)
    groupings = [name for name in plan.result.basis.labels if name != "item"]
    if plan.job.master:
        groupings += plan.job.master.groups
    return Review(
        plan=plan.result,
        rows=rows.drop("row", "place"),
        gainers=rows.filter("is_gainer"),
        curves=[_whole_curve(plan, place) for place in largest_gains["place"]],
        common=decisions.common_break_quantity(plan, None),
        common_by={by: decisions.common_break_quantity(plan, by) for by in groupings},
        one_value=one_value.limits(plan),
        effect=plan.effect,
        waiting=promises.waiting(plan) if has_promise else None,
        promises=promises.table(plan) if has_promise else None,
        since=since_last_plan.of(plan),
        to_check=to_check.find(plan),
        why=why_sheet.data(plan),
        stock_today=todays_stock.compare(plan),
        valuation=valuation(plan.job),
        erp=erp_table.make(plan) if plan.job.settings.options["erp"] else None,
        replay=None,
        why_no_replay="",
    )


def _whole_curve(plan: Solved, place: int) -> Curve:
    """Works out a row's cost curve with its part of the warehouse, at the planned level, on top."""
    curve, policies = decisions.curve_at(plan, place), plan.policies
    best = replace(
        curve.optimum,
        cost=policies.total_cost[place],
        cost_without_rule=policies.total_cost_without_rule[place],
    )
    return replace(curve, cost=curve.cost + policies.parts.cost[place], optimum=best)


def _rows(plan: Solved) -> pl.DataFrame:
    """Adds the workbook's further figures to the plan's table, and puts the largest gain first."""
    policies = plan.policies
    near_low, near_high = curves.near_best(
        plan.points, plan.best, plan.job.settings.large_lines.splits[plan.items]
    )
    added = {
        "row": plan.items,
        "place": np.arange(plan.items.size),
        "near_low": near_low,
        "near_high": near_high,
        "direct_from": changes.direct_from(plan, policies.break_quantity),
        "stock_freed": policies.total_stock_freed,
        "gain": policies.total_gain,
        "is_gainer": plan.gains > 0,
        **policies.rebates(),
    }
    if plan.result.totals.priced_items:
        added["stock_freed_value"] = policies.total_stock_freed * plan.prices
    if policies.warehouse:
        added["at_warehouse"] = policies.parts.cost - policies.parts.cost_without_rule
        added["inventory_cost"] = policies.inventory_cost + policies.parts.cost
    table = plan.result.whole_table
    rows = table.with_columns(row=np.arange(table.height))
    rows = rows.drop(added.keys() - {"row"}, strict=False)
    rows = rows.join(pl.DataFrame(added), "row", "left", maintain_order="left")
    return rows.sort("gain", descending=True, nulls_last=True, maintain_order=True)
