"""The columns of an item master that hold packs, minimums, line costs and the lead time's sd."""

import re

import polars as pl

from .._errors import InputError, listed
from .._model.inputs import PER_ITEM
from .._model.remedies import giving
from .._reading.cells import Cells
from .._reading.names import Role, without
from .._reading.table import Table
from .._reading.vocabulary import words
from . import master_columns, master_lead_times
from .master_figures import Figures
from .options import TERMS

_BY_NAME = [Role(x, master_columns.names_of(x)) for x in TERMS if PER_ITEM[x].headers]
_PLAINLY_A_PACK = re.compile("(?i)pack")
"""Under a system's other names for it, 0 is how that system writes that there is none."""


def find(headers: list[str], taken: list[int]) -> dict[str, list[int]]:
    """Finds the columns that fit each term best, among those that no other setting has."""
    free = without(headers, taken)
    found = {role.name: role.candidates(free, None) for role in _BY_NAME}
    spreads = [place for place, header in enumerate(free) if master_lead_times.is_spread(header)]
    for place in spreads:
        name = "warehouse_" * ("warehouse" in words(headers[place])) + "lead_time_sd"
        name = f"{name}_days" if headers[place] == f"{name}_days" else name
        found.setdefault(name, []).append(place)
    return {name: places for name, places in found.items() if places}


def remark_if_unused(headers: list[str], found: dict[str, list[int]]) -> list[str]:
    """Says that the master has such columns, for a plan without `min_max`."""
    names = [headers[place] for places in found.values() for place in places]
    if not names:
        return []
    return [f"Item master columns that count only with {giving(min_max=True)}: {listed(names)}"]


def add(
    figures: Figures,
    found: dict[str, list[int]],
    table: Table,
    cells: list[Cells],
    decimal: str | None,
) -> None:
    """Reads the columns that were found into `figures`."""
    for name, (place, *others) in found.items():
        if others:
            names = listed(table.headers[x] for x in (place, *others))
            raise InputError(f"{name} could be any of {names}; rename one to {name!r}")
        figures.places[name] = place
        figures.columns[name] = master_columns.read(name, table, place, cells[place], decimal)
    for whose in ("", "warehouse_"):
        if (pack := f"{whose}pack_size") in found:
            _without_zero_multiples(figures, pack, table.headers[figures.places[pack]])
        if f"{whose}lead_time_sd" in found:
            _spread_in_days(figures, f"{whose}lead_time", cells)


def _without_zero_multiples(figures: Figures, name: str, header: str) -> None:
    is_zero = figures.columns[name]["number"].eq_missing(0)
    if is_zero.any() and not _PLAINLY_A_PACK.search(header):
        ones = pl.when(is_zero).then(1.0).otherwise("number")
        figures.columns[name] = figures.columns[name].with_columns(number=ones)
        figures.remarks.append(f"A 0 in {header!r} counts as any quantity")


def _spread_in_days(figures: Figures, of: str, cells: list[Cells]) -> None:
    """Turns the sd `of` a lead time into days by its own unit, or else by that lead time's."""
    name = f"{of}_sd"
    own, numbers = cells[figures.places[name]], figures.columns[name]["number"]
    days = master_lead_times.in_days(own, numbers, None)
    lead_time = figures.places.get(of, figures.places.get(f"{of}_days"))
    counts_periods = own.header == name or "period" in own.header.lower()
    if lead_time is not None and not counts_periods:
        unit_place = figures.places.get(f"{of} unit")
        unit = None if unit_place is None else cells[unit_place]
        borrowed = numbers * master_lead_times.days_per_unit(cells[lead_time], numbers, unit)
        if master_columns.counts_days(cells[lead_time].header):
            borrowed = borrowed.fill_null(numbers)
        if (days.is_null() & borrowed.is_not_null()).any():
            figures.remarks.append(f"{own.header!r} is taken in the unit of the lead time")
        days = days.fill_null(borrowed)
    figures.take(name, days.is_not_null(), f"{name}_days", days)
