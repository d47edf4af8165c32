"""Works out all that a plan's workbook shows beyond the plan itself."""

import numpy as np
import polars as pl

from .._model import progress
from .._model.errors import InputError
from . import curves, decisions, replay
from .plan import Solved
from .records import Review

_CURVES = 6
_REPLAYED = 0.9
"""Roughly, the share of the time that the replay takes."""


def review(plan: Solved) -> Review:
    try:
        with progress.step(0, _REPLAYED):
            replayed, why_no_replay = replay.run(plan.job), ""
    except InputError as error:
        replayed, why_no_replay = None, str(error)
    with progress.step(_REPLAYED, 1):
        rows = _rows(plan)
    largest_gains = rows.filter(pl.col("gain") > 0).head(_CURVES)
    groupings = [name for name in plan.job.basis.labels if name != "item"]
    if plan.job.master:
        groupings += plan.job.master.groups
    with progress.aside():
        return Review(
            plan=plan.result,
            rows=rows.drop("row", "place"),
            curves=[decisions.curve_at(plan, place) for place in largest_gains["place"]],
            common=decisions.common_break_quantity(plan, None),
            common_by={by: decisions.common_break_quantity(plan, by) for by in groupings},
            replay=replayed,
            why_no_replay=why_no_replay,
        )


def _rows(plan: Solved) -> pl.DataFrame:
    near_low, near_high = curves.near_best(plan.points, plan.policies)
    added = pl.DataFrame(
        {
            "row": plan.items,
            "place": np.arange(plan.items.size),
            "near_low": near_low,
            "near_high": near_high,
            "stock_freed": plan.whole["stock_freed"],
            "gain": plan.whole["cost_without_rule"] - plan.whole["cost"],
            "stock_freed_value": plan.policies["stock_freed_value"],
            **plan.rebates,
        }
    )
    if not plan.result.totals.priced_items:
        added = added.drop("stock_freed_value")
    table = plan.result.table
    rows = table.with_columns(row=np.arange(table.height))
    if plan.result.warehouse is not None:
        added = added.with_columns(
            at_warehouse=plan.policies["share"] - plan.policies["share_without_rule"]
        )
    rows = rows.join(added, "row", "left", maintain_order="left")
    return rows.sort("gain", descending=True, nulls_last=True, maintain_order=True)
