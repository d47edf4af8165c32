"""Columns whose names say nothing to us, but whose few values read like a status."""

from ..draft import Draft
from ..names import ROLES, without
from . import glossary
from .glossary import UNKNOWN
from .told import Told

_MOST_VALUES = 15
_SHORT_FILE = 20_000
"""In a longer one, only the columns whose first rows have few values are loaded."""
_ACCOUNTED_FOR = (
    *("incidental", "item", "description", "customer", "location", "supplier", "variant"),
    *("quantity", "shipped_quantity", "stock_quantity", "unit", "unit_factor"),
    *("line_number", "schedule", "fee", "amount", "any_price", "cost", "price_unit", "currency"),
    *("exchange_rate", "date", "year", "month", "day", "period"),
)
_SHORTEST_WORD = 4


def likely(draft: Draft) -> list[int]:
    """Lists the free columns that have only a few values in their first rows."""
    places = []
    for place in _free(draft):
        values = draft.columns.first_values(place) or set()
        may_matter = not is_incidental(draft.columns.headers[place])
        if len(values) <= _MOST_VALUES and (may_matter or any(map(_is_a_status, values))):
            places.append(place)
    return places


def with_few_values(draft: Draft) -> list[int]:
    """Loads and lists the free columns that have only a few values."""
    places = _free(draft) if draft.reason.size <= _SHORT_FILE else likely(draft)
    draft.columns.fetch(places)
    return [place for place in places if len(draft.columns[place].values) <= _MOST_VALUES]


def is_incidental(header: str) -> bool:
    """Tells whether a column is named for something that cannot make a line no demand."""
    return any(ROLES[role].rank(header) is not None for role in _ACCOUNTED_FOR)


def read(draft: Draft, taken: set[int]) -> list[Told]:
    """Finds the values in such columns that may cancel a line, for the planner to decide on."""
    taken = taken | set(draft.others("description"))
    told = []
    for place in [place for place in with_few_values(draft) if place not in taken]:
        cells = draft.columns[place]
        values = [value for value in cells.distinct(draft.open) if value]
        is_status = sum(map(_is_a_status, values)) > 1
        doubted = [value for value in values if _cancels(value, quotes_too=is_status)]
        told.append(Told(place, cells, dict.fromkeys(doubted, UNKNOWN)))
    return told


def _free(draft: Draft) -> list[int]:
    if draft.options.as_is:
        return []
    headers = without(draft.columns.table.headers, [*draft.places.values(), *draft.ignored])
    return [place for place, header in enumerate(headers) if header]


def _is_a_status(value: str) -> bool:
    word = glossary.word(value, ["status", "cancellation"])
    return bool(word and word.is_exact and (len(value) >= _SHORTEST_WORD or not value.isascii()))


def _cancels(value: str, *, quotes_too: bool) -> bool:
    word = glossary.word(value, ["cancellation"])
    return bool(word and word.is_exact and (word.meaning == "withdrawn" or quotes_too))
