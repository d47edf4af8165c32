"""Finds which column of an item master is which setting, and reads the numbers in it."""

import functools
import re

import numpy as np
import polars as pl

from .._model.display import NO_LIMIT
from .._model.inputs import ONE_TARGET, PARAMETERS, PER_ITEM
from .._model.parameters import Unit
from .._reading.cells import Cells, as_key
from .._reading.details import DETAILS
from .._reading.names import ROLES as ORDERS_ROLES
from .._reading.names import Role, without
from .._reading.table import Table
from .._reading.vocabulary import key, words
from .options import TERMS

SETTINGS = [name for name in PER_ITEM if name not in (*TERMS, ONE_TARGET)]
"""The figures that are always read. The terms count only under min/max."""
RATES = {x.instead_of: x.name for x in PER_ITEM.values() if x.unit not in (None, Unit.DAYS)}
"""Each cost that may be given as a fraction of the price instead, with the name of that."""


def names_of(setting: str) -> list[str]:
    """Lists a figure's headers in groups, from its own name down."""
    others = PER_ITEM[setting].headers
    prices = [", ".join(ORDERS_ROLES["price"].names)] if setting == "unit_price" else []
    return [setting.replace("_", ""), *others, *prices]


class _Setting(Role):
    """A setting's header, in which brackets count: "lead time (weeks)" is another unit."""

    def rank(self, header: str) -> int | None:
        header = re.sub(r"(?i)[ (\[]d[)\]]?$", " days", header)
        if "%" in header:
            header = re.sub("(?i)(holding|carrying).?cost", "holding rate", header)
        return super().rank(header.replace("(", " ").replace("[", " "))


ROLES = [
    ORDERS_ROLES["item"],
    ORDERS_ROLES["location"],
    *(_Setting(name, names_of(name)) for name in SETTINGS),
]
_GROUP = Role(
    "group",
    ["warengruppe, artikelgruppe, produktgruppe, artikelgroep, productgroep"],
    words="group, category, family, class, gruppe, kategorie, groupe, categorie, famille, groep, "
    "grupo, categoria, familia",
)


def choose(cells: list[Cells], ordered: pl.Series) -> dict[str, int]:
    """Finds the place of each role that has a column. `cost` and `price_unit` bear on the price."""
    headers, places = [column.header for column in cells], {}
    if (item := _item_column(cells, ordered)) is not None:
        places["item"] = item
    for role in [role for role in ROLES if role.name not in places]:
        offered = _without_rivals(role.name, without(headers, [] if item is None else [item]))
        found = role.candidates(offered, None)
        empty = [place for place in found if not cells[place].filled.any()]
        offered = without(offered, empty) if len(empty) < len(found) else offered
        place = role.choose(offered, f"rename it to {role.name!r}")
        if place is not None:
            places[role.name] = place
    free = without(headers, places.values())
    costs = [*ORDERS_ROLES["cost"].matches(free), *(x for x, y in enumerate(free) if _is_paid(y))]
    filled = [place for place in costs if cells[place].text.str.contains("[1-9]").any()]
    if costs and "unit_price" not in headers:
        places["cost"] = (filled or costs)[0]
    for place in ORDERS_ROLES["price_unit"].matches(without(headers, places.values()))[:1]:
        places["price_unit"] = place
    return places


def _item_column(cells: list[Cells], ordered: pl.Series) -> int | None:
    """Finds the column that has most of the orders' items. Of near equals, the best named wins."""

    def bare(codes: pl.Series) -> pl.Series:
        return codes.to_frame().select(as_key(pl.first()).str.strip_chars_start("0")).to_series()

    wanted, headers = bare(ordered).unique(), [column.header for column in cells]
    named = ORDERS_ROLES["item"].matches(_without_rivals("item", headers))
    has_role = {place for role in ROLES for place in role.matches(headers)}
    places = [*named, *(place for place in range(len(cells)) if place not in has_role)]
    counts = {x: int(wanted.is_in(bare(cells[x].text).implode()).sum()) for x in places}
    if any(2 * counts[x] >= max(cells[x].text.count(), 1) for x in named):
        places = named  # so that a column of successors or parents cannot win
    # A column of any name must match most of its own rows or most of the items.
    is_ample = {x: 2 * counts[x] > min(len(wanted), cells[x].codes.size) for x in places}
    places = [place for place in places if counts[place] and (place in named or is_ample[place])]
    most = max((counts[place] for place in places), default=0)
    return next((place for place in places if 2 * counts[place] > most), None)


def _is_paid(header: str) -> bool:
    """Tells whether a header joins a word for buying with one for a price."""
    is_price = ORDERS_ROLES["any_price"].rank(header) is not None or "cost" in words(header)
    return is_price and ORDERS_ROLES["buying"].rank(header) is not None


def _without_rivals(name: str, headers: list[str]) -> list[str]:
    """Blanks the headers that give way: a description to "No.", and all prices to our own name."""
    if name == "item" and "no" in map(key, headers):
        return without(headers, ORDERS_ROLES["description"].matches(headers))
    if name == "unit_price" and name in headers:
        return [header if header == name else "" for header in headers]
    return headers


def unused(headers: list[str], places: dict[str, int]) -> list[str]:
    """Lists the headers that no role has taken."""
    return [header for i, header in enumerate(headers) if header and i not in places.values()]


def details(free_headers: list[str]) -> dict[str, int]:
    """Finds the columns with an item's description, its group and its supplier."""
    roles = {name: ORDERS_ROLES[name] for name in DETAILS} | {"group": _GROUP}
    found = {name: role.matches(free_headers) for name, role in roles.items()}
    found["description"] += [x for x, header in enumerate(free_headers) if key(header) == "name"]
    return {name: places[0] for name, places in found.items() if places}


def counts_days(header: str) -> bool:
    """Tells whether a header is one of the names of the lead time in days."""
    return next(role for role in ROLES if role.name == "lead_time_days").rank(header) is not None


def is_group(header: str) -> bool:
    """Tells whether a header names a grouping of items, such as a category."""
    return _GROUP.rank(header) is not None


def read(name: str, table: Table, place: int, cells: Cells, decimal: str | None) -> pl.DataFrame:
    """Reads each row's `text` and `number` for a setting, without checking it against its range."""
    cells = cells.as_money() if name == "unit_price" else cells
    parameter, text = PARAMETERS[name], cells.rows(cells.text)
    true_numbers = table.true_numbers and functools.partial(table.true_numbers, place)
    values = cells.numbers(decimal, true_numbers, percent=parameter.is_fraction)
    in_percent = "%" in cells.header and (values > parameter.range.high).any()
    if parameter.is_fraction and in_percent:
        already_divided = text.str.contains("%").fill_null(True)
        values = values.zip_with(already_divided, values / 100)
    unlimited = text.str.to_lowercase().is_in([NO_LIMIT, "inf"]).fill_null(False)
    return pl.DataFrame({"text": text, "number": values.set(unlimited, np.inf)})
