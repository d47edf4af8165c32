"""The item master: each item's own costs, lead time and target."""

from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, about, listed
from .._model.inputs import PARAMETERS
from .._model.parameters import Floats, Group
from .._reading import sources
from .._reading.cells import Cells, as_key
from .._reading.names import without
from .._reading.table import Request, Table
from . import (
    master_columns,
    master_figures,
    master_lead_times,
    master_rows,
    master_shelf_life,
    master_status,
    master_terms,
    master_today,
    master_units,
)
from .options import TERMS
from .remarks import Remark
from .todays_columns import STOCK

_NOT_LISTED = "has orders but is not in the item master"
_NOT_ORDERED = "is in the item master but has no orders"
_NAMED_ITEMS = 5
_EXAMPLES = 3
_NEEDED_COSTS = ("holding_cost", "holding_rate", "shortage_cost")


class Wanted(NamedTuple):
    """What an item master is read for."""

    decimal: str | None
    period: str
    min_max: bool
    ignored: frozenset[str]
    """The figures that are not to be taken from it."""


@dataclass(frozen=True)
class Master:
    """The master's rows, matched to the items with orders."""

    values: dict[str, Floats]
    """Each item's value of each setting, or NaN where the master has none."""
    texts: dict[str, pl.Series]
    """Per header, each item's cell as text."""
    groups: list[str]
    """The headers that look like item groups."""
    missing: NDArray[np.bool_]
    shared_forecast: NDArray[np.bool_]
    """Whether the item's `demand_forecast` is that of all its locations together."""
    stopped: dict[str, NDArray[np.bool_]]
    """For each reason, the items whose figures leave nothing to plan with."""
    stocked: Floats
    """1 for an item that gets stock however little it sold, 0 for one that gets none, or NaN."""
    is_withdrawn: NDArray[np.bool_]
    """Whether the item is discontinued or blocked."""
    successors: pl.Series
    """For each item that was replaced, the code at the end of its chain."""
    stock: master_today.Stock | None
    todays_levels: tuple[Floats, Floats] | None
    """Each item's Min and Max in use, or NaN."""
    details: dict[str, pl.Series]
    """Each item's description, group and supplier, as far as the master has them."""
    price_header: str
    """Of the column that gives a unit its value, or empty."""
    remarks: list[Remark]
    warnings: list[str]
    doubts: list[master_figures.Doubt]
    """Each with a flag for every item with orders."""
    unused: list[str]
    """The headers that nothing was taken from."""
    is_at_selling_price: bool
    """Whether nothing in it is known to be what a unit costs."""
    unmatched: pl.DataFrame
    """`item`, [`location`] and `problem` of each item that is only in the master, or not in it."""
    files: list[Path]
    table: Table
    wanted: Wanted

    @property
    def is_replaced(self) -> NDArray[np.bool_]:
        return np.asarray(self.successors.is_not_null())

    def read_again(self, labels: pl.DataFrame, wanted: Wanted) -> "Master":
        """Reads the same rows for something else, without going back to their file."""
        if wanted == self.wanted and labels.height == self.missing.size:
            return self
        with about(self.table.name):
            return _read(self.table, labels, wanted, self.files)


def read(source: object, labels: pl.DataFrame, wanted: Wanted) -> Master:
    """Reads an item master, and matches its rows to the `labels` of the items with orders."""
    singles = sources.expand(source)
    if len(singles) > 1:
        raise InputError("items must be one file, frame or range")
    with sources.opened(singles[0], Request(master_columns.ROLES)) as table:
        return _read(table, labels, wanted, sources.files_among(singles))


def _read(table: Table, labels: pl.DataFrame, wanted: Wanted, files: list[Path]) -> Master:
    decimal, period, min_max, ignored = wanted
    loaded = table.whole_rows(range(len(table.headers)))
    lines, cells = (
        loaded["line"],
        [Cells.of(x, loaded[str(i)]) for i, x in enumerate(table.headers)],
    )
    figures = master_figures.read(table, lines, cells, decimal, labels["item"])
    terms = master_terms.find(table.headers, list(figures.places.values()))
    if min_max:
        master_terms.add(figures, terms, table, cells, decimal)
    else:
        figures.remarks += master_terms.remark_if_unused(table.headers, terms)
    master_units.to_stock_units(figures, table, cells, decimal)
    master_figures.value_a_unit(figures, cells)
    warnings = master_shelf_life.add(figures, table, cells, decimal)
    warnings.append(master_units.warning_of_currencies(figures, table.headers, cells))
    status = master_status.read(cells, without(table.headers, figures.places.values()), len(lines))
    figures.places |= status.places
    free = without(table.headers, [*figures.places.values(), *chain(*terms.values())])
    today = master_today.find(table, cells, free, decimal)
    figures.places |= today.places
    details = master_columns.details(free)
    figures.columns = {name: x for name, x in figures.columns.items() if name not in ignored}
    places, texts = figures.places, [column.rows(column.text) for column in cells]
    keys = [role for role in labels.columns if role in places]
    rows = pl.DataFrame({role: texts[places[role]] for role in keys}).with_row_index("row")
    rows = rows.with_columns(lines).drop_nulls("item")
    if rows.is_empty():
        raise InputError("it lists no items")
    if respelled := master_rows.spellings_in_orders(rows["item"], labels["item"]):
        rows = rows.with_columns(pl.col("item").replace(respelled))
        pairs = listed((f"{x} is {y}" for x, y in respelled.items()), _EXAMPLES)
        figures.remarks.append(f"Item codes are matched without their leading zeros: {pairs}")
    successors = _successors(rows, status.successor, labels)
    every_row, rows = rows, _without_repeats(rows, keys, figures, texts, labels)
    match = master_rows.Match(labels, rows, keys)

    values, stopped, shared = {}, {}, np.zeros(labels.height, bool)
    for name in [name for name in master_columns.SETTINGS if name in figures.columns]:
        column = figures.columns[name]
        _refuse_bad_values(name, column.with_columns(lines)[match.used_rows])
        values[name] = match.per_item(column["number"]).to_numpy()
        if name in _NEEDED_COSTS:
            stopped[f"its {name} is 0"] = values[name] == 0
        if name == "demand_forecast":
            shared = match.is_from_a_general_row(column["number"]).to_numpy()
    for name in [name for name in TERMS if name in figures.columns]:
        values[name], complaints = _terms(name, figures.columns[name], match)
        if PARAMETERS[name].group is Group.WAREHOUSE_LOTS:
            values[name], complaints = _for_whole_items(name, values[name], complaints, labels)
        stopped |= complaints
    warnings += status.warnings + today.warnings
    warnings += [
        master_lead_times.warning(table.headers[places[name]], name, values[name], period)
        for name in ("lead_time", "warehouse_lead_time", "lead_time_sd", "warehouse_lead_time_sd")
        if name in values
    ]

    missing = match.per_item(lines).is_null()
    if missing.all():
        raise InputError(
            f"none of its items ({listed(rows['item'], _EXAMPLES)}) is among the orders' "
            f"({listed(labels['item'], _EXAMPLES)})"
        )
    spare = rows.filter(~pl.col("row").is_in(match.used_rows.implode())).select(keys)
    problems = {_NOT_LISTED: labels.filter(missing), _NOT_ORDERED: spare}
    unmatched = [part.with_columns(problem=pl.lit(text)) for text, part in problems.items()]
    unused = master_columns.unused(table.headers, places)
    stock = None
    if STOCK.name in today.places:
        prices = figures.columns["unit_price"]["number"] if "unit_price" in values else None
        stock, remark = master_today.stock(today, table.headers, every_row, keys, match, prices)
        figures.remarks += filter(None, [remark])
    price_place = places.get("cost", places.get("unit_price"))
    return Master(
        values=values,
        texts=dict(zip(table.headers, map(match.per_item, texts), strict=True)),
        groups=[header for header in unused if master_columns.is_group(header)],
        missing=missing.to_numpy(),
        shared_forecast=shared,
        stopped=stopped,
        stocked=match.per_item(status.stocked).cast(pl.Float64).to_numpy(),
        is_withdrawn=match.per_item(status.is_withdrawn).fill_null(False).to_numpy(),
        successors=successors,
        stock=stock,
        todays_levels=master_today.levels(today, table.headers, every_row, keys, match),
        details={name: match.per_item(texts[place]) for name, place in details.items()},
        price_header="" if price_place is None else table.headers[price_place],
        remarks=[
            *_remarks(table, places, [*chain(*terms.values()), *details.values()], problems),
            *map(Remark, figures.remarks),
        ],
        warnings=list(filter(None, warnings)),
        doubts=[x._replace(rows=match.per_item(x.rows).fill_null(False)) for x in figures.doubts],
        unused=master_columns.unused(without(table.headers, [*chain(*terms.values())]), places),
        is_at_selling_price="cost" not in places and "unit_price" not in table.headers,
        unmatched=pl.concat(unmatched, how="diagonal"),
        files=files,
        table=table,
        wanted=wanted,
    )


def _successors(rows: pl.DataFrame, replaced_by: pl.Series, labels: pl.DataFrame) -> pl.Series:
    """Gives each item with orders its last successor, spelled as the orders spell it."""
    codes, ordered = replaced_by.gather(rows["row"]), labels["item"]
    known = pl.concat([ordered, rows["item"]]).unique(maintain_order=True)
    codes = codes.replace(master_rows.spellings_in_orders(codes, known))
    last = master_status.last_successors(rows["item"], codes)
    own_keys = pl.select(as_key(pl.lit(ordered))).to_series()
    found = own_keys.replace_strict(last, default=None, return_dtype=pl.String)
    spelled = dict(zip(own_keys, ordered, strict=True)) if last else {}
    return pl.select(as_key(pl.lit(found)).replace_strict(spelled, default=found)).to_series()


def _without_repeats(
    rows: pl.DataFrame,
    keys: list[str],
    figures: master_figures.Figures,
    texts: list[pl.Series],
    labels: pl.DataFrame,
) -> pl.DataFrame:
    """Keeps one of an item's rows where they say the same, as with a row per bin or barcode."""
    settings, advice = [column["number"] for column in figures.columns.values()], ""
    if "location" in figures.places and "location" not in keys:
        advice = "; the orders have no locations"
        if "demand_forecast" in figures.columns:  # those of two locations are not one
            settings.append(texts[figures.places["location"]])
    return master_rows.without_repeats(rows, keys, settings, labels, advice)


def _refuse_bad_values(name: str, column: pl.DataFrame) -> None:
    """Stops at the first value out of range.

    `column` has only the rows of items with orders, since a bad value on any other does no harm.
    """
    parameter = PARAMETERS[name]
    allowed = parameter.allows(pl.col("number")).fill_null(False)
    if name in _NEEDED_COSTS:
        allowed |= pl.col("number").eq_missing(0)  # it stops only its own item
    bad = column.filter(pl.col("text").is_not_null(), ~allowed)
    if bad.height:
        line, text, number = bad.select("line", "text", "number").row(0)
        value = text if number is None else number
        raise InputError(parameter.complaint(value, f" on line {line}"))


def _terms(
    name: str, column: pl.DataFrame, match: master_rows.Match
) -> tuple[Floats, dict[str, NDArray[np.bool_]]]:
    """Gives each item's term of replenishing. A bad one stops only its item, with its complaint."""
    parameter = PARAMETERS[name]
    is_bad = column["text"].is_not_null() & ~parameter.allows(column["number"]).fill_null(False)
    filled_rows = column.select(pl.when(pl.col("text").is_not_null()).then(pl.row_index()))
    rows = match.per_item(filled_rows.to_series())
    stopped: dict[str, NDArray[np.bool_]] = {}
    values = column["number"].gather(rows).to_numpy().copy()
    for item in is_bad.gather(rows).fill_null(False).arg_true():
        text, number = column.row(rows[item])
        complaint = parameter.complaint(text if number is None else number)
        stopped.setdefault(complaint, np.zeros(values.size, bool))[item] = True
        values[item] = np.nan
    return values, stopped


def _for_whole_items(
    name: str, values: Floats, stopped: dict[str, NDArray[np.bool_]], labels: pl.DataFrame
) -> tuple[Floats, dict[str, NDArray[np.bool_]]]:
    """Gives all of an item's locations its warehouse's term, and stops all of them or none."""

    item = labels["item"].rle_id().to_numpy().astype(int)
    starts = np.flatnonzero(np.diff(item, prepend=-1))
    lowest, highest = (pick.reduceat(values, starts)[item] for pick in (np.fmin, np.fmax))
    stopped = {why: np.isin(item, item[rows]) for why, rows in stopped.items()}
    if (lowest < highest).any():
        stopped[f"its locations differ in {name}, but an item has one warehouse"] = lowest < highest
    return highest, stopped


def _remarks(
    table: Table, places: dict[str, int], named: list[int], problems: dict[str, pl.DataFrame]
) -> list[Remark]:
    chosen = ", ".join(f"{role} = {table.headers[place]!r}" for role, place in places.items())
    remarks = [Remark(f"Item master {table.name}: {chosen}", routine=True)]
    unused = master_columns.unused(without(table.headers, named), places)
    if ignored := [header for header in unused if not master_columns.is_group(header)]:
        remarks.append(Remark(f"Item master columns that are not used: {listed(ignored)}"))
    for problem, part in problems.items():
        if part.height:
            items = part["item"].unique(maintain_order=True)
            remarks.append(Remark(f"{listed(items, _NAMED_ITEMS)}: {problem}"))
    return remarks
