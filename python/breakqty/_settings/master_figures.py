"""Reads the rows of an item master as settings, in the forms that ERP systems keep them in."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from .._reading.cells import Cells
from .._reading.meaning.prices import price_units
from .._reading.table import Table
from . import master_columns, master_lead_times

_LEAD_TIMES = {"lead_time": False, "warehouse_lead_time": True}
"""Each lead time, and whether it is the warehouse's."""


class Doubt(NamedTuple):
    """The start of a question, the rows or items that it is about, and what settles it."""

    text: str
    rows: pl.Series
    cure: str


@dataclass
class Figures:
    """Each setting's column, with a `text` and a `number` for each row, not yet checked."""

    columns: dict[str, pl.DataFrame] = field(default_factory=dict)
    places: dict[str, int] = field(default_factory=dict)
    """The place of each column that was used."""
    remarks: list[str] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def take(self, name: str, rows: pl.Series, into: str, number: pl.Series) -> None:
        """Moves these rows of one setting to its alternative, as these numbers."""
        if not rows.any():
            return
        own, is_moved = self.columns[name], pl.lit(rows)
        moved = own.with_columns(number=number).select(pl.when(is_moved).then(pl.all()))
        other = self.columns.get(into, moved)
        self.columns[into] = pl.DataFrame([moved[x].fill_null(other[x]) for x in moved.columns])
        self.columns[name] = own.select(pl.when(~is_moved).then(pl.all()))
        if self.columns[name]["text"].is_null().all():
            del self.columns[name]
            self.places.setdefault(into, self.places.pop(name))


def read(
    table: Table, lines: pl.Series, cells: list[Cells], decimal: str | None, ordered: pl.Series
) -> Figures:
    """Reads every setting that the master has a column for. `ordered` has the orders' items."""
    figures = Figures(places=master_columns.choose(cells, ordered))

    def column(name: str, place: int) -> pl.DataFrame:
        return master_columns.read(name, table, place, cells[place], decimal)

    for name in master_columns.SETTINGS:
        if name in figures.places:
            figures.columns[name] = column(name, figures.places[name])

    for name, of_warehouse in _LEAD_TIMES.items():
        free = [x for x in range(len(cells)) if x not in figures.places.values()]
        known = figures.places.get(name, figures.places.get(f"{name}_days"))
        found = master_lead_times.find(table.headers, free, known, of_warehouse=of_warehouse)
        if found:
            own = name if name in figures.places or known is None else f"{name}_days"
            figures.places[own], figures.columns[own] = found.place, column(name, found.place)
            _lead_times_in_days(figures, own, cells, found, is_ours=known is not None)

    for cost, rate in master_columns.RATES.items():
        if cost in figures.columns:
            place = figures.places[cost]
            shown = table.percent_lines(place) if table.percent_lines else []
            is_typed = figures.columns[cost]["text"].str.contains("%").fill_null(False)
            is_rate = (is_typed | lines.is_in(shown)) & figures.columns[cost]["text"].is_not_null()
            figures.take(cost, is_rate, rate, column(rate, place)["number"])
            if is_rate.any():
                figures.remarks.append(f"The percentages in {table.headers[place]!r} are a {rate}")

    for name in ("cost", "price_unit"):
        if name in figures.places:
            figures.columns[name] = column("unit_price", figures.places[name])
    for name in _LEAD_TIMES:
        _doubt_zeros(figures, name, table.headers)
    return figures


def _doubt_zeros(figures: Figures, name: str, headers: list[str]) -> None:
    """Notes lead times of 0 among longer ones, since systems write 0 for one that nobody gave."""
    for own in {name, f"{name}_days"} & figures.columns.keys() & figures.places.keys():
        header, days = headers[figures.places[own]], figures.columns[own]["number"]
        is_zero = days.eq_missing(0)
        if header != own and is_zero.any() and (days > 0).any():
            text = f"{header!r} in the item master: among longer ones, it has a lead time of 0"
            cure = (
                "That leaves hardly any stock. Fill it in, or leave it blank for the usual one; if "
                f"0 is right, name the column {own}"
            )
            figures.doubts.append(Doubt(text, is_zero, cure))


def _lead_times_in_days(
    figures: Figures,
    name: str,
    cells: list[Cells],
    found: master_lead_times.Column,
    *,
    is_ours: bool,
) -> None:
    """Turns the lead times that have a unit into days. Under our own names the others stay."""
    unit = None if found.unit_place is None else cells[found.unit_place]
    base, header = name.removesuffix("_days"), cells[found.place].header
    own = figures.columns[name]
    days = master_lead_times.in_days(cells[found.place], own["number"], unit)
    if found.unit_place is not None:
        figures.places[f"{base} unit"] = found.unit_place
    if name != base:
        figures.columns[name] = own.with_columns(number=days.fill_null(own["number"]))
        return
    if not is_ours and (days.is_null() & (own["number"] != 0)).any():
        master_lead_times.refuse_unclear(header, of_warehouse=_LEAD_TIMES[base])
    if not is_ours and days.is_null().all():
        del figures.columns[name], figures.places[name]
        return
    figures.take(name, days.is_not_null(), f"{base}_days", days)


def value_a_unit(figures: Figures, cells: list[Cells]) -> None:
    """Makes `unit_price` an item's cost, or else its price, for one unit. A 0 stands for none."""
    per, cost = figures.columns.pop("price_unit", None), figures.columns.pop("cost", None)
    given = [x for x in (cost, figures.columns.get("unit_price")) if x is not None]
    if not given:
        figures.places.pop("price_unit", None)
        return
    is_none = pl.col("number").eq_missing(0)
    first, *other = (x.select(pl.when(~is_none).then(pl.all())) for x in given)
    for fallback in other:
        has_cost = first["text"].is_not_null()
        first = pl.DataFrame([first[x].zip_with(has_cost, fallback[x]) for x in first.columns])
        header = cells[figures.places["cost"]].header
        figures.remarks.append(
            f"Stock is valued at {header!r}; name a column unit_price to use that"
        )
    if zeros := (given[0]["number"] == 0).sum():
        figures.remarks.append(
            f"A price of 0 counts as none, on {zeros:,} of the item master's rows"
        )
    if per is not None:
        units = price_units(cells[figures.places["price_unit"]], per["number"].to_numpy())
        if units is None:
            del figures.places["price_unit"]
        else:
            first = first.with_columns(pl.col("number") / pl.Series(np.asarray(units)))
    figures.columns["unit_price"] = first
