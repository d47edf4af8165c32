"""Judges the columns that nothing has used by their values, and asks about those that matter."""

from collections.abc import Iterator

import numpy as np

from ..._errors import listed
from ..._model.parameters import Flags
from .. import dates
from ..cells import Cells
from ..draft import Draft
from ..names import ROLES
from ..questions import Question, of_the_units
from ..vocabulary import is_yes
from . import advice, strangers
from .glossary import UNKNOWN
from .marks import Orders
from .told import Told

_LEAST_LINES = 12
_LEAST_SHARE = 0.01
_LEAST_SECOND_DEPOT = 0.1
_FOLLOWS = 0.95
_MOST_UNSPLIT = 0.9
"""If so many units lie at each item's main value, the column groups the items and splits none."""


def ask(draft: Draft, told: list[Told]) -> None:
    """Adds a question for each column that marks unusual lines, or that may be the location."""
    places = [x for x in strangers.with_few_values(draft) if _is_open(draft, x)]
    if not places or (orders := Orders(draft)).units.size < _LEAST_LINES:
        return
    known = {column.place: column.meanings for column in told}
    fulfilled = dict(_signs_of_fulfilment(orders))
    asked: list[Flags] = []
    for place in places:
        cells = draft.columns[place]
        values = cells.distinct(orders.rows)
        has_dates = any(map(dates.is_written_date, values))
        if len(values) < 2 or has_dates or _is_a_figure(orders, cells):
            continue
        if not known.get(place) and (question := _as_location(orders, cells, values)):
            draft.questions.append(question)
            continue
        if _is_the_customer(orders, cells):
            continue
        for value in values[1:]:
            marked = cells.among([value]) if value else ~cells.filled
            marked = marked[orders.rows]
            # Doubtful words have had a warning, and two columns may well say the same.
            meaning = known.get(place, {}).get(value)
            is_new = not any((marked == earlier).all() for earlier in asked)
            if meaning in (UNKNOWN, "drop") or not is_new or orders.share(marked) < _LEAST_SHARE:
                continue
            signs = {} if meaning else {x: has for x, has in fulfilled.items() if x != cells.header}
            if _ask_about(orders, cells, value, marked, signs):
                asked.append(marked)


def _is_open(draft: Draft, place: int) -> bool:
    """Tells whether neither the user, nor another step, nor its very name accounts for a column."""
    header = draft.columns.headers[place]
    is_filtered = any(header in columns for columns in draft.options.filters.values())
    return not (is_filtered or place in draft.settled or strangers.is_incidental(header))


def _is_a_figure(orders: Orders, cells: Cells) -> bool:
    """Tells a discount or a weight from a code: it has fractions, or is the quantity itself."""
    if cells.text.str.contains(r"^-?[0-9]*[.,][0-9]*[1-9][0-9]*$|%$").any():
        return True
    numbers = cells.rows(cells.text.cast(float, strict=False)).to_numpy()[orders.rows]
    return bool((numbers == orders.units).mean() > 0.75)


def _is_the_customer(orders: Orders, cells: Cells) -> bool:
    """Tells whether a column only names the customers again. Their large lines are real."""
    if "customer" not in orders.draft:
        return False
    own, customer = orders.codes(cells), orders.codes(orders.draft["customer"])
    return np.unique(own).size > 2 and orders.decides(own, customer, orders.units) > _FOLLOWS


def _signs_of_fulfilment(orders: Orders) -> Iterator[tuple[str, Flags]]:
    """Lists the columns that show what was delivered or invoiced, with the lines that were."""
    draft = orders.draft
    for place in [*draft.clues("shipped_quantity"), *draft.clues("fulfilled")]:
        cells = draft.columns[place]
        is_zero = cells.where(cells.text.str.contains(r"^0*[.,]?0*$"))
        yield cells.header, (cells.filled & ~is_zero)[orders.rows]
    if "order_id" in draft and ROLES["fulfilled"].rank(draft["order_id"].header) is not None:
        yield draft["order_id"].header, draft["order_id"].filled[orders.rows]


def _ask_about(
    orders: Orders, cells: Cells, value: str, marked: Flags, fulfilled: dict[str, Flags]
) -> bool:
    """Asks about the lines with one value if they stand out, and tells whether they do."""
    header, share = cells.header, orders.share(marked)
    these = f"{advice.lines(marked.sum())}, with {of_the_units(share)}"
    shown = repr(value) if value else "blank"
    cure = (
        f"If they are no demand on your stock, leave them out with "
        f"{advice.filters('exclude', header, [value])}; if they are, keep them with "
        f"{advice.ignore(header)}"
    )
    if lacking := [name for name, has in fulfilled.items() if orders.never_had(has, marked)]:
        orders.draft.warnings.append(
            f"{header!r} is {shown} on {these}. They are planned as orders, but have nothing under "
            f"{lacking[0]!r}, so they may be quotes or cancelled. {cure}"
        )
        return True
    if times := orders.times_larger(marked):
        sign = f"They are about {times:.0f} times as large as those items' other lines"
    elif times := orders.times_busier(marked):
        sign = f"They fall in a few weeks that are {times:.1f} times as busy as usual"
    else:
        return False
    text = f"{header!r}: it is {shown} on {these}. {sign}. {cure}"
    orders.draft.questions.append(Question(text, share))
    return True


def _as_location(orders: Orders, cells: Cells, values: list[str]) -> Question | None:
    """Asks whether a column is the depot: most items sell under several of its values."""
    draft, codes = orders.draft, orders.codes(cells)
    if "location" in draft or "location" in draft.options.named_columns or "" in values:
        return None
    elsewhere = 1 - orders.share(cells.among(values[:1])[orders.rows])
    lines = np.ones_like(orders.units)
    if elsewhere < _LEAST_SECOND_DEPOT or orders.decides(orders.item, codes, lines) > _MOST_UNSPLIT:
        return None
    is_named_so = any(ROLES["any_place"].rank(x) is not None for x in [cells.header, *values])
    if not is_named_so and not _serves_own_customers(orders, cells, values):
        return None
    return Question(
        f"{cells.header!r}: it splits the items' demand as depots would ({listed(values, 3)}), "
        f"with {of_the_units(elsewhere)} outside the first. All is planned as one stock. If each "
        f"has its own, say so with {advice.column('location', cells.header)}; if not, with "
        f"{advice.column('location', '')}",
        elsewhere,
    )


def _serves_own_customers(orders: Orders, cells: Cells, values: list[str]) -> bool:
    """Tells whether each regular customer keeps to one value, which is no trait of the customer."""
    draft, codes = orders.draft, orders.codes(cells)
    if any(ROLES["customer_trait"].rank(x) is not None for x in [cells.header, *values]):
        return False
    is_a_flag = all(len(value) < 2 or is_yes(value) is not None for value in values)
    parties = [draft["customer"]] if "customer" in draft else draft.columns.loaded().values()
    for party in [] if is_a_flag else parties:
        by = orders.codes(party)
        is_regular = 2 * len(values) <= np.unique(by).size <= by.size / 4
        if is_regular and orders.decides(by, codes, np.ones_like(orders.units)) >= _FOLLOWS:
            return True
    return False
