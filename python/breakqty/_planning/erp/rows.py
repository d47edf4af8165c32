"""A plan's rows as the rules of one ERP system, each with what its user should know."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ..._model.parameters import ROUNDING, Flags, Floats
from ..._settings.erp_rules import Rules
from ..._settings.erp_systems import Quantity, System
from .. import networks
from ..plan import Solved
from . import fit, shapes
from .shapes import Planned, Shape

UNNAMED_WAREHOUSE = "WAREHOUSE"
OUTCOMES = ("service_level", "fill_rate", "cost", "note")
"""The columns that are for the planner to read, and not for the system to load."""


class _Remark(NamedTuple):
    rows: Flags
    text: str
    figure: Floats | None = None


def of(plan: Solved, system: System, rules: Rules | None) -> pl.DataFrame:
    """Gives a row for each stock point, sorted by item, with any warehouse's last.

    It has the labels, `low`, `high`, `pack`, `minimum`, `kind`, `break_quantity`, the `OUTCOMES`,
    and `row`, its place among the orders' items.
    """
    parts = [_depots(plan, system, rules), _replaced(plan, system)]
    if plan.policies.warehouse:
        parts.append(_warehouses(plan, system, warehouse_name(plan, rules)))
    table = pl.concat(parts, how="diagonal").fill_nan(None)
    return table.sort("network", "row", nulls_last=True, maintain_order=True).drop("network")


def warehouse_name(plan: Solved, rules: Rules | None) -> str:
    """Takes the one location that the rules or the item master have, and the orders have not."""
    labels, master = plan.job.book.labels, plan.job.master
    for listed in (rules.labels if rules else None, master.unmatched if master else None):
        if listed is not None and "location" in listed.columns and "location" in labels.columns:
            others = set(listed["location"].drop_nulls()) - set(labels["location"])
            if len(others) == 1:
                return str(others.pop())
    return UNNAMED_WAREHOUSE


def _depots(plan: Solved, system: System, rules: Rules | None) -> pl.DataFrame:
    job, items, policies = plan.job, plan.items, plan.policies

    def term(name: str, field: str) -> Floats:
        """Takes the plan's pack or minimum, or failing that the one that the system has now."""
        own = job.settings.terms[name][items]
        if not (rules and field in rules.figures):
            return own
        theirs = rules.per_item(rules.figures[field], job.history.items)[items]
        return np.where((own == 1) & (theirs > 0), theirs, own)

    fitted = fit.to_system(
        plan, system, term("pack_size", "pack"), term("min_order_quantity", "minimum")
    )
    shape, demand = fitted.shape, plan.solver.forecast.demand[items] * policies.local_volume_share
    is_over = shape.low + shape.gap > job.stocking.highest(items, demand) + shape.unit * ROUNDING
    waits_for_a_backlog = (policies.reorder_point < 0) & ~shape.is_on_demand
    remarks = [
        *_about_the_shape(shape, system),
        _Remark(
            waits_for_a_backlog & system.orders_at_the_min,
            "A Min cannot be below 0, so this holds more than the plan, which orders only once a "
            "customer is waiting.",
        ),
        _Remark(is_over, "This holds more than its shelf life or max_cover_days allows."),
    ]
    kind = system.transferred if job.settings.scenario.has_warehouse else system.bought
    return job.book.labels[items].with_columns(
        **_figures(shape, system, kind),
        break_quantity=np.where(np.isinf(policies.break_quantity), np.nan, _limits(plan)),
        service_level=fitted.service_level,
        fill_rate=fitted.fill_rate,
        cost=fitted.cost,
        note=_in_words(remarks),
        row=items,
        network=job.settings.network[items],
    )


def _limits(plan: Solved) -> Floats:
    """Rounds the break quantities down to the decimals of their items' lines."""
    per_unit = 10.0 ** plan.job.history.decimals[plan.items]
    return np.asarray(np.floor(plan.policies.break_quantity * per_unit * (1 + 1e-14)) / per_unit)


def _replaced(plan: Solved, system: System) -> pl.DataFrame:
    rows = np.flatnonzero(plan.job.is_replaced)
    none, one = np.zeros(rows.size), np.ones(rows.size)
    shape = shapes.of(Planned(-one, none, one, one, none.astype(np.int64), none == 0), system)
    has_warehouse = plan.job.settings.scenario.has_warehouse
    return plan.job.book.labels[rows].with_columns(
        **_figures(shape, system, system.transferred if has_warehouse else system.bought),
        note=pl.lit("It has been replaced, so it gets no stock."),
        row=rows,
        network=plan.job.settings.network[rows],
    )


def _warehouses(plan: Solved, system: System, name: str) -> pl.DataFrame:
    """Converts the warehouses' levels. Their Min stays, or rises by the gap under a fixed lot."""
    settings, warehouse = plan.job.settings, plan.policies.warehouse
    assert warehouse
    starts = networks.starts(settings.network[plan.items])
    decimals = np.maximum.reduceat(plan.job.history.decimals[plan.items], starts)
    is_held = np.isfinite(warehouse.order_up_to[starts])
    places, terms = starts[is_held], settings.suppliers_terms
    first = plan.items[places]
    levels = warehouse.reorder_point[places], warehouse.order_up_to[places]
    lots = terms["pack_size"][first], terms["min_order_quantity"][first]
    is_unstocked = np.logical_and.reduceat(plan.job.stocking.is_unstocked[plan.items], starts)
    shape = shapes.of(Planned(*levels, *lots, decimals[is_held], is_unstocked[is_held]), system)
    if system.quantity is Quantity.FIXED_LOT:
        per_period = networks.totals(
            settings.network[plan.items], plan.solver.forecast.demand[plan.items]
        )
        gap = np.minimum(levels[1] - shape.low, per_period[places] / 2).clip(0)
        shape = shape._replace(low=shape.low + np.ceil(gap / shape.unit + 1) * shape.unit)
    remarks = _about_the_shape(shape, system)
    unnamed = np.full(first.size, name == UNNAMED_WAREHOUSE)
    remarks.append(_Remark(unnamed, f"Put your warehouse's code in place of {UNNAMED_WAREHOUSE}."))
    return plan.job.book.labels[first].with_columns(
        location=pl.lit(name),
        **_figures(shape, system, system.bought),
        note=_in_words(remarks),
        network=settings.network[first],
    )


def _figures(shape: Shape, system: System, kind: str) -> dict[str, Floats | pl.Series]:
    """Gives the fields of the rules. A pack or a minimum is NaN where there is none."""
    low, high = shapes.fields(shape, system)
    # Rounding down would never order what a single customer is waiting for.
    has_pack = shape.has_pack & ~(shape.is_on_demand & (system.quantity is Quantity.ROUNDED_DOWN))
    kinds = np.where(shape.is_on_demand, system.on_demand or kind, kind)
    return {
        "low": low,
        "high": high,
        "pack": np.where(has_pack, shape.pack, np.nan),
        "minimum": np.where(shape.has_minimum, shape.minimum, np.nan),
        "is_whole": pl.Series(shape.unit == 1),
        "kind": pl.Series(kinds.tolist(), dtype=pl.String),
    }


def _about_the_shape(shape: Shape, system: System) -> list[_Remark]:
    """Names what the system cannot do as the plan would."""
    name, on_demand = system.title, shape.is_on_demand
    has_a_lot, rounds_down = (
        system.quantity is Quantity.FIXED_LOT,
        system.quantity is Quantity.ROUNDED_DOWN,
    )
    lacks_minimum = shape.has_minimum & (not system.minimum)
    return [
        _Remark(
            shape.has_pack & bool(system.pack_is_set) & ~(on_demand & has_a_lot),
            f"Set the pack of {{}} {system.pack_is_set}.",
            shape.pack,
        ),
        _Remark(
            lacks_minimum & shape.is_reshaped & (not has_a_lot),
            f"{name} has no minimum order, so the Max is set to make every order at least {{}}.",
            shape.minimum,
        ),
        _Remark(
            on_demand & lacks_minimum & (not has_a_lot),
            f"{name} asks only for what a customer is waiting for. Raise that to at least {{}}.",
            shape.minimum,
        ),
        _Remark(
            on_demand & shape.has_pack & rounds_down,
            "The multiple is left out, or nothing would be ordered. Round up to packs of {}.",
            shape.pack,
        ),
        _Remark(
            on_demand & has_a_lot, f"It gets no stock, and {name} will not ask for any by itself."
        ),
        _Remark(shape.is_coarse, f"It is rounded up to {name}'s {system.decimals} decimals."),
    ]


def _in_words(remarks: list[_Remark]) -> pl.Series:
    def text(remark: _Remark) -> pl.Expr:
        if remark.figure is None:
            return pl.lit(remark.text)
        figure = pl.lit(pl.Series(remark.figure)).cast(pl.String).str.strip_suffix(".0")
        return pl.format(remark.text, figure)

    parts = [pl.when(pl.Series(remark.rows)).then(text(remark)) for remark in remarks]
    return (
        pl.select(pl.concat_str(parts, separator=" ", ignore_nulls=True))
        .to_series()
        .replace("", None)
    )
