"""The questions that a plan can answer."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from .._errors import InputError, listed
from .._model.engine import Columns
from .._model.inputs import FIGURES, FIXED
from .._model.parameters import Floats
from .._model.remedies import setting
from .._model.results import Curve, Sensitivity, new_curve, new_sensitivity
from .._reading.cells import as_key
from .._running import progress
from . import common, curves
from .choice import choose
from .job import Job
from .plan import Solved, solve


def curve(plan: Solved, item: str, location: str | None) -> Curve:
    """Works out the cost curve of the item with this code, at this location."""
    return curve_at(plan, place_of(plan, item, location))


def place_of(plan: Solved, item: str, location: str | None) -> int:
    """Finds the place in `plan.items` of the item with this code, at this location."""
    labels, wanted = plan.job.book.labels, {"item": item}
    if location is not None:
        if "location" not in labels.columns:
            raise InputError("the orders have no locations")
        wanted["location"] = location
    same = [
        as_key(pl.col(role)) == as_key(pl.lit(str(code).strip())) for role, code in wanted.items()
    ]
    rows = labels.with_row_index("row").filter(same)
    if rows.height > 1:
        raise InputError(f"item {item!r} is at {listed(rows['location'])}; name one")
    if rows.is_empty():
        where = "" if location is None else f" at {location!r}"
        raise InputError(f"item {item!r} has no plan, as it has no orders{where}")
    if rows["row"][0] not in plan.items:
        raise InputError(f"item {item!r} has no plan: {plan.result.table['note'][rows['row'][0]]}")
    return int(np.searchsorted(plan.items, rows["row"][0]))


def curve_at(plan: Solved, place: int) -> Curve:
    """Works out the cost curve of the item at this place in `plan.items`."""
    best = plan.policies.policy(place, is_min_max=plan.result.basis.scenario.is_min_max)
    points = curves.points(plan.job, plan.items, plan.policies, np.array([place]))
    quantity = pl.col("break_quantity")
    allowed = points.filter(
        pl.col("allowed")
        | (pl.col("is_supplied") & (quantity > best.break_quantity))
        | (quantity == best.break_quantity)
    ).rename({"depot_cost": "cost"})
    columns = {column.name: column.to_numpy() for column in allowed}
    return new_curve(
        columns, best, steps=not plan.job.settings.large_lines.splits[plan.items[place]]
    )


def common_break_quantity(plan: Solved, by: str | None) -> pl.DataFrame:
    """Finds one break quantity for all items, or for each value of the column `by`."""
    return common.by_group(plan, _groups(plan, by).gather(plan.items))


def with_common_break_quantity(plan: Solved, table: pl.DataFrame, by: str | None) -> Solved:
    """Plans anew, with each group's break quantity in `table` fixed for all its items."""
    limits = dict(table.select("group", "break_quantity").rows())
    if by is None:
        return solve(plan.job.imposing({FIXED: table["break_quantity"].item()}))
    fixed = _groups(plan, by).replace_strict(limits, default=None, return_dtype=pl.Float64)
    warning = (
        f"This plan has one break quantity for each {by}. Its Settings sheet does not hold them, "
        f"so to get them again put them into the item master as {FIXED}"
    )
    settings = plan.job.settings.with_fixed(fixed.to_numpy())
    return solve(replace(plan.job, settings=settings, warnings=(*plan.job.warnings, warning)))


def _groups(plan: Solved, by: str | None) -> pl.Series:
    if by is None:
        return pl.Series("group", ["all items"] * plan.job.history.items)
    return _grouping(plan, by).fill_null("(blank)").alias("group")


def _grouping(plan: Solved, by: str) -> pl.Series:
    master = plan.job.master
    known = {x: plan.job.details[x] for x in plan.job.details if x != "description"}
    known |= master.texts if master else {}
    known |= plan.job.book.labels.drop("item").to_dict()
    found = [name for name in known if name.casefold() == by.strip().casefold()]
    if not found:
        in_master = f"a column of the item master ({setting('items')})"
        wanted = f"one of {listed(known)}" if known else in_master
        raise InputError(f"by must be {wanted}, but is {by!r}")
    return known[found[-1]]


def rebates(plan: Solved) -> pl.DataFrame:
    """Lists the largest rebate at which each item still breaks even."""
    columns = {"break_quantity": plan.policies.break_quantity, **plan.policies.rebates()}
    return plan.job.book.labels[plan.items].with_columns(**columns).fill_nan(None)


def sensitivity(job: Job, inputs: Mapping[str, object]) -> Sensitivity:
    """Plans anew for each value of one setting, or each pair of values of two, for the saving."""

    def savings(grid: Columns) -> Floats:
        found = np.empty(next(iter(grid.values())).shape)
        # The cells share their item master and their forecasts, which end with this call.
        varied = replace(job, forecaster=replace(job.forecaster))
        with progress.stage("varying", found.size, "plans") as stage:
            for done, cell in enumerate(np.ndindex(found.shape), 1):
                varied = varied.imposing({name: float(grid[name][cell]) for name in grid})
                found[cell] = choose(varied).policies.overall_saving
                stage.reach(done)
        return found

    return new_sensitivity(inputs, FIGURES, savings)
