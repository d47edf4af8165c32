"""The rows of a plan that differ enough from the last one's to be changed in an ERP system."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.engine import Columns
from .._model.parameters import Flags, Floats, Numbers
from .._settings.previous import Previous
from . import keeping, networks
from .choice import Choice
from .keeping import Kept
from .networks import Places
from .policies import Policies
from .solver import Solver

NEW_QUANTITY = "new break quantity"
FORCED = "new break quantity: the old one keeps too few lines local"
CANNOT_BUY = "new break quantity: lines above the old one cannot all be bought in time"
MOVED, WAREHOUSE_MOVED = "level moved", "warehouse level moved"
NEW, GONE = "new item", "no longer planned"
NO_STOCK = "no longer stocked"
_LEAST_MOVE = 0.1
"""A level that moves by a smaller share is never listed."""
_LARGE_GAIN = 0.25
"""One that gains this share of its row's cost, and of the median row's, is listed in any case."""
_SERVICE_RANGE = (0.5, 0.9999)
_LAST_DIGITS = 1e-14


class Changes(NamedTuple):
    """The rows to change, and what it costs to leave the others as they are."""

    table: pl.DataFrame
    counts: Counter[str]
    """The rows for each kind of change."""
    kept: int
    """The break quantities that stay."""
    given_up: float
    """By keeping those, per period."""
    left_in_levels: float
    """The further gain per period in the levels that are not listed."""


def direct_from(choice: Choice, break_quantity: Floats) -> Floats:
    """Gives the least size that goes direct, or NaN where there is no limit.

    It has as many decimals as its item's lines have, so it is whole unless they are not.
    """
    per_unit = 10.0 ** choice.job.history.decimals[choice.items]
    steps = np.floor(break_quantity * per_unit * (1 + _LAST_DIGITS)) + 1
    return np.where(np.isfinite(break_quantity), steps / per_unit, np.nan)


def find(choice: Choice, previous: Previous, kept: Kept) -> Changes:
    """Lists the new break quantities, the levels that moved, and the items that came or went."""
    labels, solver, items, now = choice.job.book.labels, choice.solver, choice.items, kept.policies
    scenario, network = solver.settings.scenario, solver.settings.network[items]
    has_min = (
        scenario.has_lots or scenario.has_warehouse_lots or "reorder_point" in previous.rows.columns
    )
    names = ["break_quantity", *(["reorder_point"] if has_min else []), "order_up_to"]
    old = {name: previous.figures(name)[items] for name in names} | {"break_quantity": kept.old}
    for name in (f"warehouse_{name}" for name in names[1:]):
        old[name] = _of_the_item(network, previous.figures(name)[items])
    new = {name: getattr(now, name) for name in names}
    is_fixed = ~np.isnan(solver.settings.fixed(items))
    is_new = np.isnan(old["break_quantity"])
    stays = old["break_quantity"] == now.break_quantity

    level_gain, warehouse_gain = _gains_of_levels(solver, items, now, old, stays)
    budget = keeping.MOST_GIVEN_UP * abs(float(now.total_cost.sum()))
    gains = np.maximum(np.r_[level_gain, warehouse_gain], 0)
    is_small = keeping.smallest_within(gains, budget)
    has_moved, warehouse_moved = np.split(~is_small, 2)
    own_cost = np.abs(now.total_cost)
    has_moved |= level_gain > _LARGE_GAIN * np.maximum(own_cost, np.median(own_cost))
    has_moved &= stays & np.any([_moved(old[name], new[name]) for name in names[1:]], axis=0)
    cannot_buy = kept.old < solver.settings.large_lines.least_quantity[items]
    is_dropped = choice.job.stocking.is_unstocked[items] & (~stays | (old["order_up_to"] > 0))
    kinds = [is_new, is_dropped, cannot_buy, ~stays & kept.is_forced, ~stays, has_moved]
    change = np.select(kinds, [NEW, NO_STOCK, CANNOT_BUY, FORCED, NEW_QUANTITY, MOVED], "")

    figures: Columns = {}
    for name in names:
        figures |= {f"old_{name}": old[name], name: new[name]}
        if name == "break_quantity":
            figures["direct_from"] = direct_from(choice, now.break_quantity)
    figures["gain"] = np.where(stays, level_gain, kept.gain)
    rows = labels[items].with_columns(change=change, **figures)
    parts = [rows.filter(pl.col("change") != "")]
    if now.warehouse:
        levels = {x: (old[f"warehouse_{x}"], getattr(now.warehouse, x)) for x in names[1:]}
        warehouse_moved &= np.any([_moved(*pair) for pair in levels.values()], axis=0)
        warehouse_moved &= warehouse_gain != 0
        at_warehouses = labels[items].select(
            "item",
            change=pl.lit(WAREHOUSE_MOVED),
            **{f"old_{name}": then for name, (then, _) in levels.items()},
            **{name: level for name, (_, level) in levels.items()},
            gain=warehouse_gain,
        )
        parts.append(at_warehouses.filter(warehouse_moved))
    has_left = ~np.isin(np.arange(labels.height), items)
    has_left &= ~(choice.job.is_replaced & (previous.figures("order_up_to") == 0))
    parts.append(_gone(labels, previous, has_left, names))
    table = pl.concat(parts, how="diagonal").fill_nan(None)
    table = table.sort("gain", descending=True, nulls_last=True, maintain_order=True)
    return Changes(
        table=table,
        counts=Counter(table["change"]),
        kept=int(stays.sum()),
        given_up=max(float(np.sum(now.total_cost - choice.best.total_cost, where=~is_fixed)), 0.0),
        left_in_levels=float(np.nansum(gains[~np.r_[has_moved, warehouse_moved]])),
    )


def _of_the_item(network: Places, values: Floats) -> Floats:
    """Gives every row the value that any of its item's rows has."""
    known = np.full(network[-1] + 1, np.nan)
    np.fmax.at(known, network, values)
    return known[network]


def _moved(old: Floats, new: Floats) -> Flags:
    """Marks the levels that differ by a fair share, or that the last plan did not have."""
    return ~np.isclose(new, old, rtol=_LEAST_MOVE, atol=0)


def _gains_of_levels(
    solver: Solver, items: Places, now: Policies, old: Columns, stays: Flags
) -> tuple[Floats, Floats]:
    """Works out what each row gains from its new levels, and each item from its warehouse's.

    Under a target a lower level always looks cheaper, so shortages get the price at which the new
    level would be the best. An item's figure stands in its first row. NaN is not known.
    """
    costs = solver.settings.inputs(items)
    service = np.clip(np.fmin(costs["service_level"], now.service_level), *_SERVICE_RANGE)
    implied = costs["holding_cost"] * service / (1 - service)
    given: dict[str, Numbers] = {
        "shortage_cost": np.where(
            np.isnan(costs["shortage_cost"]), implied, costs["shortage_cost"]
        ),
        "order_up_to": now.order_up_to,
    }
    if "reorder_point" in old and solver.settings.scenario.method == "exact":
        given["reorder_point"] = now.reorder_point
    at_warehouse = [name for name in old if name.startswith("warehouse_")] if now.warehouse else []
    for name in at_warehouse:
        given[name] = _unless_free(getattr(now.warehouse, name.removeprefix("warehouse_")))

    def cost_with(names: Sequence[str], rows: Flags) -> Floats:
        changed = {name: np.where(rows, old[name], given[name]) for name in names}
        return solver.under(items, now.break_quantity, now, **given | changed).total_cost

    cost, has_level = cost_with([], stays), stays & ~np.isnan(old["order_up_to"])
    levels = [name for name in ("reorder_point", "order_up_to") if name in given]
    level_gain = np.where(stays & ~has_level, np.nan, cost_with(levels, has_level) - cost)
    warehouse_gain = np.zeros(items.size)
    if now.warehouse:
        network, first = (
            solver.settings.network[items],
            networks.starts(solver.settings.network[items]),
        )
        has_level = np.isfinite(old["warehouse_order_up_to"])
        more = np.where(has_level, cost_with(at_warehouse, has_level) - cost, np.nan)
        warehouse_gain[first] = networks.totals(network, more)[first]
    return np.where(stays, level_gain, 0.0), warehouse_gain


def _unless_free(warehouse_levels: Floats) -> Floats:
    """Leaves out the level of a warehouse that holds unlimited stock, at no cost."""
    return np.where(np.isinf(warehouse_levels), np.nan, warehouse_levels)


def _gone(
    labels: pl.DataFrame, previous: Previous, is_unplanned: Flags, names: list[str]
) -> pl.DataFrame:
    """Lists the last plan's rows that have no policy now."""
    rows = pl.concat([previous.rows.filter(is_unplanned), previous.others]).drop_nulls("row")
    old = {f"old_{x}": pl.col(x).cast(pl.Float64) for x in names if x in rows.columns}
    return rows.select(*labels.columns, change=pl.lit(GONE), **old).sort(labels.columns)
