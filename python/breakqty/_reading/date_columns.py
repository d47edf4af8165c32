"""Finds the order date where no one column is named for it: in three columns, or by values."""

import contextlib
from collections.abc import Collection

import numpy as np
import polars as pl

from .._errors import InputError
from . import dates
from .cells import Cells
from .columns import Columns
from .names import ROLES, without

_SAMPLE = 50
_NEARLY_ALL, _HARDLY_EVER_LATER = 0.9, 0.98
_LONGEST_GAP = 60
"""In days. A date that is much earlier is rather an item's or a customer's own."""


def from_parts(columns: Columns, found: list[int]) -> int | None:
    """Joins columns for the year, month and day into one, unless a better column was `found`."""
    parts = [next(iter(ROLES[x].matches(columns.headers)), None) for x in ("year", "month", "day")]
    places = [place for place in parts if place is not None]
    if len(places) < len(parts) or not set(found) <= set(places):
        return None
    columns.fetch(places)
    if _holds_dates(columns[places[-1]]):
        return None
    texts = (columns[place].rows(columns[place].text.str.strip_suffix(".0")) for place in places)
    joined = pl.select(pl.concat_str(texts, separator=" ")).to_series()
    return columns.add(Cells.of(", ".join(columns.headers[place] for place in places), joined))


def by_values(columns: Columns, taken: Collection[int]) -> list[int]:
    """Lists the free columns that hold dates, but for those that are named for a week or month."""
    headers = without(columns.table.headers, taken)
    free = [x for x, name in enumerate(headers) if name and ROLES["period"].rank(name) is None]
    columns.fetch(free)
    return [place for place in free if _holds_dates(columns[place])]


def earliest(
    columns: Columns, found: list[int], taken: Collection[int], order: str | None
) -> list[int]:
    """Picks the date that the others follow, unless one is plainly named as the order's."""
    if not found or (len(found) == 1 and ROLES["date"].rank(columns.headers[found[0]]) == 0):
        return found
    headers = without(columns.table.headers, [*taken, *found])
    others = [
        place
        for place, header in enumerate(headers)
        if header and ROLES["period"].rank(header) is None and _starts_with_dates(columns, place)
    ]
    if len(found) + len(others) < 2:
        return found
    columns.fetch([*found, *others])
    days = {}
    for place in [*found, *others]:
        with contextlib.suppress(InputError):
            days[place] = columns[place].moments(order, columns.table.epoch).dt.date().to_physical()
    if not set(found) <= set(days):
        return found

    def leads_all(place: int) -> bool:
        return all(_leads(days[place], days[other]) for other in found if other != place)

    leaders = [place for place in days if leads_all(place)]
    first = [x for x in leaders if not any(_leads(days[other], days[x]) for other in leaders)]
    return first if len(first) == 1 else found


def _starts_with_dates(columns: Columns, place: int) -> bool:
    texts = columns.first_values(place)
    if texts is None:
        return ROLES["date"].rank(columns.headers[place]) is not None
    return bool(texts) and all(map(dates.is_written_date, texts))


def _leads(first: pl.Series, second: pl.Series) -> bool:
    """Tells whether one date is as often filled as another, and comes a little before it."""
    gap = (second - first).drop_nulls().to_numpy()
    if not gap.size or first.count() < second.count():
        return False
    return bool((gap >= 0).mean() >= _HARDLY_EVER_LATER and 0 < np.median(gap) <= _LONGEST_GAP)


def _holds_dates(cells: Cells) -> bool:
    texts = cells.text.drop_nulls().head(_SAMPLE).to_list()
    return bool(texts) and sum(map(dates.is_written_date, texts)) >= _NEARLY_ALL * len(texts)
