"""Today's stock, Min and Max in an item master, which may have a row for each bin or lot."""

from typing import NamedTuple

import numpy as np
import polars as pl

from .._errors import listed
from .._model.parameters import Flags, Floats
from .._reading.cells import Cells, as_key
from .._reading.numbers import UnclearMarkError
from .._reading.reasons import SAYS_TOTAL
from .._reading.table import Table
from .._reading.vocabulary import words
from . import todays_columns
from .master_rows import Match
from .todays_columns import HIGH, LOT, LOW, STOCK

_EXAMPLES = 3
_ROUNDED = 0.01
_TELLING_ITEMS = 3
"""With so many items on several rows, one figure on all of each item's rows is no chance."""


class Columns(NamedTuple):
    """The master's columns of today's figures, by the names of their roles."""

    places: dict[str, int]
    numbers: dict[str, pl.Series]
    warnings: list[str]


class Stock(NamedTuple):
    """What is on the shelves today."""

    units: Floats
    """For each item with orders at a location, or NaN."""
    is_shared: Flags
    """Whether that is the stock of all the item's locations together."""
    others: pl.DataFrame
    """The `item`, any `location`, the `units` and the `price` of the rows that have no orders."""


def find(table: Table, cells: list[Cells], free_headers: list[str], decimal: str | None) -> Columns:
    """Reads the best column for each figure, among those that no setting has taken."""
    found = Columns({}, {}, [])
    for role in (STOCK, LOW, HIGH, LOT):
        for place in role.matches(free_headers):
            try:
                values = todays_columns.numbers(table, place, cells, decimal)
            except UnclearMarkError as error:
                found.warnings.append(f"A column of the item master is left out: {error}")
                break
            unread = cells[place].distinct(cells[place].filled & values.is_null().to_numpy())
            if unread and (values.count() or role.is_sure(free_headers[place])):
                found.warnings.append(
                    f"{listed(unread, _EXAMPLES)} under {free_headers[place]!r} in the item master "
                    "cannot be read as a number, and counts as empty"
                )
            if values.count():
                found.places[role.name], found.numbers[role.name] = place, values
                break
    if not found.places.keys() & {LOW.name, HIGH.name}:
        found.places.pop(LOT.name, None)
    return found


def levels(
    found: Columns, headers: list[str], rows: pl.DataFrame, keys: list[str], match: Match
) -> tuple[Floats, Floats] | None:
    """Gives each item its Min and Max, or NaN. An item whose `rows` disagree has none."""
    named = [headers[found.places[x.name]] for x in (LOW, HIGH) if x.name in found.places]
    if not named:
        return None
    is_ours = all(LOW.is_sure(header) or HIGH.is_sure(header) for header in named)
    low, high = todays_columns.min_and_max(found.numbers, zeros_are_unset=not is_ours)
    own = rows.with_columns(low=low.gather(rows["row"]), high=high.gather(rows["row"]))
    item = pl.struct(as_key(pl.col(keys)))
    agree = pl.struct("low", "high").filter(pl.col("high").is_not_null()).n_unique().over(item) == 1
    own = own.select("row", pl.when(agree).then(pl.col("low", "high").max().over(item)))
    of_rows = (
        x.clone().scatter(own["row"], own[name]) for x, name in [(low, "low"), (high, "high")]
    )
    lows, highs = (match.per_item(column).to_numpy() for column in of_rows)
    return None if np.isnan(highs).all() else (lows, highs)


def stock(
    found: Columns,
    headers: list[str],
    rows: pl.DataFrame,
    keys: list[str],
    match: Match,
    prices: pl.Series | None,
) -> tuple[Stock, str]:
    """Adds up each item's rows, unless they repeat its total. Gives a remark on that too."""
    header, on_hand = headers[found.places[STOCK.name]], found.numbers[STOCK.name]
    item, units = pl.struct(as_key(pl.col(keys))), pl.col("units")
    own = rows.with_columns(
        units=on_hand.gather(rows["row"]),
        price=pl.lit(None, pl.Float64) if prices is None else prices.gather(rows["row"]),
    )
    several = own.filter(units != 0).group_by(item).agg(pl.len(), kinds=units.n_unique())
    several = several.filter(pl.col("len") > 1)
    is_told = several.height >= _TELLING_ITEMS or "total" in words(header)
    is_repeated = is_told and bool((several["kinds"] == 1).all())
    total = pl.when(units.count() > 0).then(units.max() if is_repeated else units.sum())
    own = own.with_columns(total.over(item).clip(0)).filter(item.is_first_distinct())
    on_hand = on_hand.clone().scatter(own["row"], own["units"])

    others = own.filter(~pl.col("row").is_in(match.used_rows.implode()) & (units > 0))
    others = others.filter(~_is_a_total(float(own["units"].sum())))
    is_shared = match.is_from_a_general_row(on_hand).to_numpy()
    remark = ""
    if several.height:
        how = "repeats an item's total, and counts once" if is_repeated else "is added up"
        remark = f"Where an item has several rows, {header!r} {how}"
    others = others.select(*keys, "units", "price")
    return Stock(match.per_item(on_hand).to_numpy(), is_shared, others), remark


def _is_a_total(all_units: float) -> pl.Expr:
    """Flags a row without orders that says it is a total. "Total 15W-40" may be an oil."""
    says_so = pl.col("item").str.contains(SAYS_TOTAL)
    is_the_sum = (2 * pl.col("units") - all_units).abs() <= _ROUNDED * all_units
    return says_so & (is_the_sum | pl.col("item").str.contains(r"(?i)^\W*(grand |sub)?total\W*$"))
