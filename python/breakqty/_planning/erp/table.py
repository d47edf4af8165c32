"""The table that an ERP system loads: under its field names, or as its own export filled in."""

from typing import NamedTuple

import numpy as np
import polars as pl
import polars.selectors as cs

from ..._errors import InputError
from ..._model.inputs import PLANNING
from ..._model.remedies import setting
from ..._reading.details import DETAILS
from ..._settings.erp_rules import Rules
from ..._settings.erp_systems import NEUTRAL, SYSTEMS, Quantity, System
from ..._settings.todays_columns import HIGH, LOT, LOW
from ..plan import Solved
from . import rows as erp_rows
from .rows import OUTCOMES

NO_PLAN = "has a rule in your system, but no plan here; its row is left as it was"
SEVERAL = "has several rules in your system, which cannot be told apart; they are left as they were"
NO_RULE = "has a plan, but no rule in your system; add one there, and export the rules again"


class ErpTable(NamedTuple):
    """The rules for one system."""

    system: System
    table: pl.DataFrame
    """The fields to load, then `break_quantity`, and last what is only for the planner to read."""
    to_read: list[str]
    unmatched: pl.DataFrame
    """The labels and the `problem` of what the system's own export and the plan do not share."""
    more_cost: float
    """What the system's way of ordering adds to the plan's cost per period."""
    has_decimal_comma: bool = False

    @property
    def to_load(self) -> pl.DataFrame:
        return self.table.drop(self.to_read)


def make(plan: Solved, asked: str | None = None, *, changes_only: bool = False) -> ErpTable:
    """Makes the table for the system that is asked for, or else for the plan's own or for none."""
    job, own = plan.job, plan.job.settings.options["erp"]
    name = str(PLANNING["erp"].given(asked or own or "neutral"))
    system, rules = SYSTEMS[name], job.rules if name == own else None
    if name not in plan.erp_rows:
        plan.erp_rows[name] = erp_rows.of(plan, system, rules)
    rows = plan.erp_rows[name]
    more_cost = (
        float(rows["cost"].sum()) - plan.result.totals.cost
        if rows["cost"].count() == plan.items.size
        else np.nan
    )
    rows = rows.with_columns(is_listed=_is_changed(plan, rows, system) if changes_only else True)
    if system.quantity is Quantity.FIXED_LOT:  # an import replaces all of an item's rows
        rows = rows.with_columns(pl.col("is_listed").any().over("item"))
    if rules:
        table, unmatched = _filled_in(rules, rows, system, changes_only=changes_only)
        to_read = table.columns[-len(OUTCOMES) :]
        return ErpTable(
            system, _whole(table), to_read, unmatched, more_cost, rules.has_decimal_comma
        )
    details = job.book.labels.select("item", *job.details.values()).unique("item", keep="first")
    rows = rows.filter("is_listed").join(details, "item", "left", maintain_order="left")
    table = _under_its_names(
        rows, system, erp_rows.warehouse_name(plan, None) if plan.policies.warehouse else ""
    )
    to_read = [x for x in table.columns if x in OUTCOMES or (x in DETAILS and system != NEUTRAL)]
    nothing = job.book.labels.clear().with_columns(problem=pl.lit(""))
    return ErpTable(system, _whole(table), to_read, nothing, more_cost)


def _is_changed(plan: Solved, rows: pl.DataFrame, system: System) -> pl.Series:
    """Marks the rows that the list of changes has, or without one all that differ from today's."""
    job = plan.job
    if plan.changes:
        changes = plan.changes.table.with_columns(is_changed=True)
        at_warehouse = pl.col("change").str.starts_with("warehouse")
        keys = job.book.labels.columns
        depots = rows.join(
            changes.filter(~at_warehouse), keys, "left", nulls_equal=True, maintain_order="left"
        )
        moved = changes.filter(at_warehouse | (pl.col("change") == "new item"))["item"]
        of_warehouses = rows["item"].is_in(moved.implode())
        return (
            depots["is_changed"].fill_null(False).zip_with(rows["row"].is_not_null(), of_warehouses)
        )
    if not job.todays_levels:
        raise InputError(
            f"changes need something to compare with: the last plan ({setting('previous')}), your "
            f"system's rules ({setting('erp_rules')}), or today's Min and Max in the item master"
        )
    low, high = (pl.Series(x, nan_to_null=True).gather(rows["row"]) for x in job.todays_levels)
    top = rows["high"] + rows["low"] * (system.quantity is Quantity.FIXED_LOT)
    return (~(rows["low"].is_close(low) & top.is_close(high))).fill_null(True)


def _fields(system: System) -> dict[str, pl.Expr]:
    """Gives the figures as the system wants them."""
    if system == NEUTRAL:
        return {name: pl.col(name) for name in ("low", "high", "pack", "minimum")}
    return {
        "kind": pl.col("kind"),
        "low": pl.col("low"),
        "high": pl.col("high"),
        "pack": pl.col("pack").fill_null(pl.col("is_whole") * system.whole_units),
        "minimum": pl.col("minimum").fill_null(0),
    }


def _under_its_names(rows: pl.DataFrame, system: System, warehouse: str) -> pl.DataFrame:
    item, nothing = pl.col("item"), pl.lit(None, pl.String)
    if system.quantity is Quantity.FIXED_LOT:
        item = pl.when(item.is_first_distinct()).then(item)
    columns = {system.item: item}
    if "location" in rows.columns:
        columns[system.location] = pl.col("location")
    elif system.needs_location:
        columns[system.location] = nothing
        advice = pl.lit(f"Fill in {system.location}, as the orders name no location.")
        rows = rows.with_columns(
            note=pl.concat_str(advice, "note", separator=" ", ignore_nulls=True)
        )
    if system.variant:
        columns = {system.location: nothing} | columns | {system.variant: nothing}
    columns |= {
        getattr(system, x): value for x, value in _fields(system).items() if getattr(system, x)
    }
    if system.source and warehouse:
        columns[system.source] = pl.when(pl.col("row").is_not_null()).then(pl.lit(warehouse))
    table = rows.select(**columns).hstack(
        rows.select("break_quantity", cs.by_name(DETAILS, require_all=False), *OUTCOMES)
    )
    unused = [
        x for x in (system.pack, system.minimum) if system == NEUTRAL and not table[x].count()
    ]
    return table.drop(unused)


def _filled_in(
    rules: Rules, rows: pl.DataFrame, system: System, *, changes_only: bool
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Puts our figures into the rows that match, and lists what does not."""
    keys = rules.labels.columns
    if "location" not in keys:  # a warehouse's row could not be told from its depot's
        rows = rows.unique("item", keep="first", maintain_order=True)
    ours = rules.labels.join(rows, keys, "left", maintain_order="left")
    is_doubtful = rules.labels.is_duplicated() & ours["low"].is_not_null()
    is_matched = ours["low"].is_not_null() & ~is_doubtful
    ours = ours.select(pl.when(is_matched).then(pl.all()))
    high = LOT if system.quantity is Quantity.FIXED_LOT else HIGH
    roles = {
        "low": LOW.name,
        "high": high.name,
        "pack": "pack",
        "minimum": "minimum",
        "kind": "policy",
    }
    cells, notes = rules.cells.get_columns(), [ours["note"]]
    for field, value in _fields(system).items():
        if not getattr(system, field) or (field == "kind" and not system.on_demand):
            continue
        new = ours.select(value).to_series()
        if (place := rules.places.get(roles[field])) is None:
            advice = pl.format(
                f"Set {getattr(system, field)} to {{}}, which this export lacks.",
                pl.lit(_text(new)),
            )
            notes.append(ours.select(pl.when(pl.col(field).is_not_null()).then(advice)).to_series())
            continue
        old, figures = cells[place], rules.figures[roles[field]]
        is_numbers = field != "kind" and figures.count() == old.replace("", None).count()
        cells[place] = (
            new.zip_with(is_matched, figures)
            if is_numbers
            else _text(new).zip_with(is_matched, old)
        )
    if (safety_stock := rules.figures.get("safety_stock")) is not None:
        advice = pl.lit("Set its safety stock to 0, or it causes extra orders.")
        notes.append(pl.select(pl.when(is_matched & (safety_stock > 0)).then(advice)).to_series())

    problem = pl.select(
        pl.when(is_doubtful).then(pl.lit(SEVERAL)).when(~is_matched).then(pl.lit(NO_PLAN))
    ).to_series()
    note = pl.concat_str(
        map(pl.lit, [*notes, "This item " + problem + "."]), separator=" ", ignore_nulls=True
    )
    added = ours.with_columns(note=note.replace("", None)).select("break_quantity", *OUTCOMES)
    columns = [*cells, *added]
    names = _distinct([*rules.headers, *added.columns])
    table = pl.DataFrame([column.alias(name) for column, name in zip(columns, names, strict=True)])
    is_listed = ours["is_listed"].fill_null(False)
    if system.quantity is Quantity.FIXED_LOT:
        is_listed = rules.labels["item"].is_in(rules.labels["item"].filter(is_listed).implode())

    without_rule = rows.filter(pl.col("high") > 0).join(
        rules.labels, keys, "anti", maintain_order="left"
    )
    unmatched = [
        rules.labels.with_columns(problem=problem)
        .drop_nulls(["item", "problem"])
        .unique(maintain_order=True),
        without_rule.select(*keys, problem=pl.lit(NO_RULE)),
    ]
    return table.filter(is_listed) if changes_only else table, pl.concat(unmatched)


def _text(values: pl.Series) -> pl.Series:
    return values.cast(pl.String).str.strip_suffix(".0") if values.dtype.is_numeric() else values


def _distinct(headers: list[str]) -> list[str]:
    """Numbers the headers that come twice, or are empty."""
    names: list[str] = []
    for place, header in enumerate(headers, 1):
        is_taken = not header or header.casefold() in map(str.casefold, names)
        names.append(f"{header} {place}".strip() if is_taken else header)
    return names


def _whole(table: pl.DataFrame) -> pl.DataFrame:
    """Gives the columns of whole quantities a type without decimals."""
    figures = table[:, : -len(OUTCOMES)].select(cs.float())
    return table.cast({x.name: pl.Int64 for x in figures if (x % 1 == 0).all()})
