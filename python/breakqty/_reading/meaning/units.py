"""Items that are ordered in more than one unit of measure."""

from dataclasses import replace

import numpy as np
import polars as pl

from ..._errors import listed
from ..._model.parameters import Floats
from ..._model.remedies import setting
from ..draft import Draft
from ..names import ROLES
from ..vocabulary import key
from . import advice, glossary

_MOST_UNITS = 50
_WITH_UNIT = r"^([-+(]?[0-9][0-9.,'’\s]*?[-)]?)\s*(\p{L}[\p{L}.]*(?:\(s\))?)$"
_NEARLY_ALL = 0.9
_MULTIPLES = ("k", "tsd", "mio", "mil", "dozen", "doz", "dz", "dutzend", "gross", "e")
"""Words after a number that change its size, and so are no mere unit."""
_SAME = 1e-3
"""Ratios this close are one, as quantities are rounded."""


def split_off(draft: Draft) -> None:
    """Parts quantities such as "12 pcs" into their numbers and a column of units."""
    cells = draft["quantity"]
    if cells.values.dtype != pl.String:
        return
    unit = cells.text.str.extract(_WITH_UNIT, 2)
    names = unit.drop_nulls().unique().to_list()
    is_the_format = unit.count() >= _NEARLY_ALL * cells.text.count()
    taken = [
        x for x in names if glossary.is_unit(x) or (is_the_format and key(x) not in _MULTIPLES)
    ]
    if taken:
        has_unit = unit.is_in(taken).fill_null(False)
        number = cells.text.str.extract(_WITH_UNIT, 1).zip_with(has_unit, cells.values)
        draft.columns[draft.places["quantity"]] = replace(cells, values=number)
        units = replace(cells, header=f"{cells.header} unit", values=unit.set(~has_unit, None))
        draft.own_unit = draft.columns.add(units)


def apply(draft: Draft) -> Floats | None:
    """Turns the quantities into stock units if need be, and returns each line's factor if so."""
    named = "quantity" in draft.options.named_columns
    guessed = ROLES["quantity"].candidates(draft.columns.headers, None)
    is_stock_quantity = ROLES["stock_quantity"].rank(draft["quantity"].header) is not None
    if (
        draft.options.as_is
        or is_stock_quantity
        or (named and guessed and draft.places["quantity"] not in guessed)
    ):
        return None
    place = _unit_column(draft)
    lines = _lines(draft, place)
    mixed = lines.filter(pl.col("unit").drop_nulls().n_unique().over("item") > 1)
    if place is not None and mixed.is_empty():
        return None
    for header, factor in [] if named else _factors(draft, has_units=place is not None):
        if _converts(lines, factor, has_units=place is not None):
            factor = np.where(factor > 0, factor, 1)
            draft.quantity = (draft.quantity * factor).round(9)
            draft.decisions.append(
                f"Units of measure are mixed, so quantities follow {header!r}. Undo it with "
                f"{advice.column('quantity', draft['quantity'].header)}"
            )
            return factor
    if place is not None and place not in draft.settled:
        _warn(draft, place, mixed)
    return None


def _unit_column(draft: Draft) -> int | None:
    """Under a name such as "Unit" there may be a business unit, so one value must be a measure."""
    if draft.own_unit is not None:
        return draft.own_unit
    for place in draft.others("unit"):
        values = draft.columns[place].distinct(draft.live)
        if len(values) <= _MOST_UNITS and any(map(glossary.is_unit, values)):
            return place
    return None


def _lines(draft: Draft, place: int | None) -> pl.DataFrame:
    if place is None and not draft.others("stock_quantity"):
        return pl.DataFrame(schema={"row": pl.Int64, "item": pl.UInt32, "unit": pl.String})
    at = np.flatnonzero(draft.live & (draft.quantity != 0))
    unit = pl.repeat(None, at.size, dtype=pl.String, eager=True)
    if place is not None:
        cells = draft.columns[place]
        units = pl.Series([text and glossary.unit(text) for text in cells.text], dtype=pl.String)
        unit = units.gather(cells.codes[at])
    return pl.DataFrame({"row": at, "item": draft["item"].codes[at], "unit": unit})


def _factors(draft: Draft, *, has_units: bool) -> list[tuple[str, Floats]]:
    """Each column that may give the stock units in one unit of a line."""
    found = []
    for place in draft.others("stock_quantity"):
        if (in_stock_units := draft.numbers_if_clear(place)) is not None:
            ordered = np.where(draft.quantity == 0, np.nan, draft.quantity)
            found.append((draft.columns.headers[place], np.abs(in_stock_units / ordered)))
    for place in draft.others("unit_factor") if has_units else []:
        if (factor := draft.numbers_if_clear(place)) is not None:
            found.append((draft.columns.headers[place], factor))
    return found


def _converts(lines: pl.DataFrame, factor: Floats, *, has_units: bool) -> bool:
    """A true factor differs between an item's units, but not within one, as stock on hand would."""
    lines = lines.with_columns(factor=factor[lines["row"].to_numpy()]).fill_nan(None)
    value = pl.col("factor")
    varies = value.max() > (1 + _SAME) * value.min()
    if not lines.select(varies.over("item").any()).item():
        return False
    if has_units:
        is_sound = (value > 0) & ~varies.over("item", "unit")
    else:
        is_sound = (value == value.round()) & (value.min().over("item") == 1)
    return bool(lines.select(is_sound.fill_null(False).mean()).item() > 0.9)


def _warn(draft: Draft, place: int, mixed: pl.DataFrame) -> None:
    cells, item = draft.columns[place], draft["item"]
    of_first = draft.live & (item.codes == mixed["item"][0])
    units = [unit for unit in cells.distinct(of_first) if unit]
    one_unit = f"keep one unit with {advice.filters('only', cells.header, units[:1])}"
    if place == draft.own_unit:
        one_unit = f"take them as they stand with {advice.as_is()}"
    draft.warnings.append(
        f"{mixed['item'].n_unique():,} of the items are ordered in more than one unit, as "
        f"{listed(item.distinct(of_first))} is in {listed(units)} ({cells.header!r}), and such "
        "quantities cannot be compared. Name a column in one unit with "
        f"{setting('quantity_column')}, or {one_unit}"
    )
