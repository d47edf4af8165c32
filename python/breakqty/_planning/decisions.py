"""The questions that a plan can answer."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from .._errors import InputError, listed
from .._model.engine import Columns
from .._model.parameters import Floats
from .._model.remedies import setting
from .._model.results import Curve, Sensitivity, new_curve, new_sensitivity
from .._reading.cells import as_key
from .._running import progress
from .._settings import master_columns
from .._settings.options import TERM_NAMES
from . import common, curves, min_max, networks
from .plan import Solved
from .shipments import solver as shipments

_FIXED = ("unit_price", "current_break_quantity", "demand_forecast")
_VARIABLE = [name for name in master_columns.SETTINGS if name not in _FIXED] + [
    *TERM_NAMES,
    "direct_shipment_cost",
]


def curve(plan: Solved, item: str, location: str | None) -> Curve:
    """Works out the cost curve of the item with this code, at this location."""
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
    if rows.is_empty() or rows["row"][0] not in plan.items:
        raise InputError(f"item {item!r} has no plan")
    return curve_at(plan, int(np.searchsorted(plan.items, rows["row"][0])))


def curve_at(plan: Solved, place: int) -> Curve:
    """Works out the cost curve of the item at this place in `plan.items`."""
    best = plan.policies.policy(place, is_min_max=plan.job.basis.min_max)
    points = curves.points(plan.solver, plan.items, plan.policies, np.array([place]))
    allowed = points.filter(
        pl.col("allowed") | (pl.col("break_quantity") >= best.break_quantity)
    ).rename({"depot_cost": "cost"})
    columns = {column.name: column.to_numpy() for column in allowed}
    return new_curve(columns, best, steps=True)


def common_break_quantity(plan: Solved, by: str | None) -> pl.DataFrame:
    """Finds one break quantity for all items, or for each value of the column `by`."""
    if by is None:
        groups = pl.Series(["all items"] * plan.items.size)
    else:
        groups = _grouping(plan, by).gather(plan.items).fill_null("(blank)")
    return common.by_group(plan, groups.alias("group"))


def _grouping(plan: Solved, by: str) -> pl.Series:
    master = plan.job.master
    known = dict(master.texts) if master else {}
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


def sensitivity(plan: Solved, inputs: Mapping[str, object]) -> Sensitivity:
    """Works out the catalogue's saving for each pair of values of two settings."""

    def savings(grid: Columns) -> Floats:
        found = np.empty(next(iter(grid.values())).shape)
        with progress.stage("varying", found.size, "plans") as stage:
            for done, cell in enumerate(np.ndindex(found.shape), 1):
                found[cell] = _saving_with(plan, {x: float(grid[x][cell]) for x in grid})
                stage.reach(done)
        return found

    return new_sensitivity(inputs, _VARIABLE, savings)


def _saving_with(plan: Solved, changes: dict[str, float]) -> float:
    job = replace(plan.job, settings=plan.job.settings.changed(plan.job.book, changes))
    networks.check(job.book.labels, job.settings, job.method)
    min_max.check(job.settings, job.method)
    before, now = plan.job.settings, job.settings
    shipments.check(job.book, now, job.method)
    solver = replace(plan.solver, settings=now)
    if now.has_warehouse > before.has_warehouse or (
        now.shipping.is_in_force > before.shipping.is_in_force
    ):
        solver = job.with_own_forecasts(job.solver(job.history))
    policies, failures = solver.solve("optimize", plan.items)
    if failures:
        raise InputError(failures[min(failures)])
    return policies.overall_saving
