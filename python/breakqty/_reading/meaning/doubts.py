"""What is planned as it stands, but is the planner's call."""

import re

import numpy as np
import polars as pl

from ..._errors import listed
from ..._model.parameters import Flags
from ..._model.remedies import setting
from ..choice import is_one_per_line
from ..draft import Draft
from ..names import ROLES
from ..questions import Question
from ..unreadable import RECALCULATE
from ..vocabulary import words
from . import advice, charges

_MOST_VALUES = 8
_SHELF = re.compile(
    r"(?i)^[a-z]{0,3}[-./ ]?\d{1,3}(?:[-./ ]?[a-z]{1,2}[-./ ]?\d{1,3}|[-./ ]\d{1,3}[-./ ]?[a-z]\d*"
    r"|(?:[-./ ]\d{1,3}){2,3})(?:[-./ ]?\w{1,3})?$|^[a-z][-./ ]?\d{1,3}[-./]\d{1,3}$"
    r"|\b(?:bin|shelf|rack|aisle|regal|fach|allée|étagère|stelling|estante|pasillo|prateleira)\b"
)
"""An aisle, a rack and a shelf, as in A01-02-B or 12.03.4, or a word for one."""
_SQUARE = re.compile(r"[A-Z]-?\d{1,3}")
_LEAST_ORDERS, _LEAST_REFERENCES = 10, 3
_LEAST_BINS, _LEAST_SQUARES, _MOSTLY = 3, 8, 0.7


def check(draft: Draft) -> None:
    guesses = [] if draft.options.as_is else [_references, _bins, _charges]
    for find in (_formulas, _hidden_rows, _blank_locations, *guesses):
        if warning := find(draft):
            draft.warnings.append(warning)


def ask_about_the_customer(draft: Draft) -> None:
    """Asks about a "customer's reference" that never comes again, and so is rather the order's."""
    if "customer" not in draft or "customer" in draft.options.named_columns or draft.options.as_is:
        return
    customer = draft["customer"]
    if not {"ref", "reference", "referencia"} & set(words(customer.header)):
        return
    lines = pl.DataFrame({"code": customer.codes, "day": draft.time.dt.date()})
    seen = lines.filter(draft.live & customer.filled).unique()
    if seen.height >= _LEAST_REFERENCES and seen["code"].is_unique().mean() == 1:
        text = (
            f"{customer.header!r}: it is taken for the customer, but no value comes again on "
            "another day, so it may be their order number. Returns then cancel nothing. Name the "
            f"customer's column with {setting('customer_column')}"
        )
        returned = -draft.quantity[draft.live & (draft.quantity < 0)].sum()
        draft.questions.append(Question(text, returned / np.abs(draft.quantity[draft.live]).sum()))


def _formulas(draft: Draft) -> str:
    count = draft.columns.table.marks.uncalculated.get(draft.places["quantity"], 0)
    if not count:
        return ""
    return (
        f"{count:,} of the cells in {draft['quantity'].header!r} are formulas whose result is "
        f"stored as 0 or not at all, so those orders are missing. {RECALCULATE}"
    )


def _hidden_rows(draft: Draft) -> str:
    marks = draft.columns.table.marks
    if marks.hides_unknown_lines and not any(draft.options.filters.values()):
        return (
            "Some rows are hidden or filtered out, and are planned all the same. Leave them out "
            f"with {setting('only')} or {setting('exclude')}, or show them"
        )
    if not marks.hidden_lines:
        return ""
    hidden = draft.live & np.isin(draft.columns.rows["line"].to_numpy(), marks.hidden_lines)
    if not hidden.any():
        return ""
    return (
        "Rows that are hidden or filtered out are planned all the same "
        f"({advice.lines(hidden.sum())}). Leave them out {_how_to_part(draft, hidden)}, or keep "
        "them by showing them"
    )


def _how_to_part(draft: Draft, hidden: Flags) -> str:
    """The shortest filter that does what hiding the rows did."""
    ways = []
    for place, cells in draft.columns.every().items():
        out, kept = cells.distinct(hidden), cells.distinct(draft.live & ~hidden)
        if cells.header and not set(out) & set(kept):
            is_incidental = place in (draft.places["quantity"], draft.places["date"])
            for option, values in [("exclude", out), ("only", kept)]:
                if 0 < len(values) <= _MOST_VALUES:
                    ways.append((is_incidental, len(values), (option, cells.header, values)))
    if not ways:
        return f"by deleting them, or with {setting('only')} or {setting('exclude')}"
    return f"with {advice.filters(*min(ways)[-1])}"


def _blank_locations(draft: Draft) -> str:
    if "location" not in draft or draft.places["location"] in draft.settled:
        return ""
    location, orders = draft["location"], draft.live & (draft.quantity > 0)
    blank = orders & ~location.filled
    if not blank.any() or not (orders & location.filled).any():
        return ""
    return (
        f"{location.header!r} is blank on {advice.lines(blank.sum())}, which are planned as a "
        "depot of their own. Leave them out with "
        f"{advice.filters('exclude', location.header, [''])}, or plan all locations as one with "
        f"{advice.column('location', '')}"
    )


def _references(draft: Draft) -> str:
    """Warns of an item column with a vague name that has a new value for each line or order."""
    item = draft["item"]
    if "item" in draft.options.named_columns or ROLES["faint_item"].rank(item.header) is None:
        return ""
    if not (is_one_per_line(item) or _follows_the_order(draft)):
        return ""
    return (
        f"{item.header!r} is taken for the item, but it looks like each order's own reference. "
        f"Name the item's column with {setting('item_column')}, or confirm it with "
        f"{advice.column('item', item.header)}"
    )


def _follows_the_order(draft: Draft) -> bool:
    if "order_id" not in draft:
        return False
    orders, items = (np.unique(draft[role].codes[draft.live]).size for role in ("order_id", "item"))
    pairs = np.unique(draft.groups(draft.places["order_id"], draft.places["item"])[draft.live]).size
    return _LEAST_ORDERS <= orders == items == pairs


def _bins(draft: Draft) -> str:
    """Warns of locations that are named like the shelves of one depot."""
    if "location" not in draft or "location" in draft.options.named_columns:
        return ""
    location = draft["location"]
    names = [name for name in location.distinct(draft.live) if name]
    shelves = [name for name in names if _SHELF.search(name)]
    squares = [name for name in names if _SQUARE.fullmatch(name)]
    is_a_grid = len(squares) >= _LEAST_SQUARES and len({name[0] for name in squares}) > 2
    like_bins = {*shelves, *(squares if is_a_grid else [])}
    if len(like_bins) < max(_LEAST_BINS, _MOSTLY * len(names)):
        return ""
    return (
        f"{location.header!r} seems to hold bins ({listed(names, 3)}), but each is planned as a "
        f"depot of its own. Plan them as one with {advice.column('location', '')}, or confirm "
        f"them with {advice.column('location', location.header)}"
    )


def _charges(draft: Draft) -> str:
    if draft.places["item"] in draft.settled:
        return ""
    item, charged = draft["item"], draft.live & (draft.quantity > 0) & charges.lines(draft)
    if not charged.any():
        return ""
    codes = item.distinct(charged)
    return (
        f"Planned as items, though they look like postage or other charges: {listed(codes, 8)}. "
        f"Leave them out with {advice.filters('exclude', item.header, codes)}, or keep them with "
        f"{advice.ignore(item.header)}"
    )
