"""Makes orders positive and credits negative, however the file writes them."""

import numpy as np
import polars as pl

from ..._errors import listed
from ..._model.parameters import Flags, Floats
from ..draft import Draft
from . import advice
from .kinds import Signs
from .told import Told

_LEAST_NEGATIVE = 6
"""With no column to say so, fewer negative lines than this are not taken for sales."""
_FAR_OFF = 2.2
"""Tax and discounts keep a line's amount per unit within this factor of its price."""


def apply(draft: Draft, told: Signs) -> None:
    if draft.options.as_is:
        return
    live, has_chosen = draft.live, bool(draft.settled - draft.ignored)
    credit = np.zeros(live.size, bool)
    for column in told.crediting:
        credit |= column.rows("credit")
    # Someone who keeps only the credit notes wants to plan those.
    wants_credits = has_chosen and not (live & ~credit).any()
    lines = live if wants_credits else live & ~credit
    is_turned = _turn_if_sales_are_negative(draft, told.sale & lines, lines, has_chosen)
    for column in [] if wants_credits else told.crediting:
        _credit_by_kind(draft, column)
    if not is_turned:
        _credit_by_amount(draft)


def _turn_if_sales_are_negative(draft: Draft, sales: Flags, lines: Flags, has_chosen: bool) -> bool:
    judged = sales if sales.any() else lines
    negative = np.count_nonzero(judged & (draft.quantity < 0))
    positive = np.count_nonzero(judged & (draft.quantity > 0))
    if (sales.any() or has_chosen) and negative > positive:
        decision = "Sales are negative, as in a stock ledger, so all signs are turned"
    elif negative >= _LEAST_NEGATIVE and not positive:
        decision = "Every quantity is negative, so they are taken for issues from stock"
    else:
        return False
    draft.quantity *= -1
    draft.decisions.append(f"{decision}. Undo it with {advice.as_is()}")
    return True


def _credit_by_kind(draft: Draft, column: Told) -> None:
    rows, header = column.rows("credit") & draft.live & (draft.quantity > 0), column.cells.header
    if not rows.any():
        return
    text = _credited(rows, f"whose {header!r} is {listed(column.cells.distinct(rows), 4)}")
    undo, place = advice.ignore(header), draft.other("amount")
    amount = draft.numbers_if_clear(place)
    if place is not None and amount is not None and (amount[rows] < 0).any():
        undo = advice.ignore(header, draft.columns.headers[place])  # or that would credit them
    if column.place in draft.settled:
        draft.decisions.append(f"{text}. Undo it with {undo}")
    else:
        confirm = advice.filters("only", header, column.cells.distinct(draft.live))
        draft.note_removal(rows, text, undo, confirm)
    draft.quantity[rows] *= -1


def _credit_by_amount(draft: Draft) -> None:
    """Credits a few lines with a positive quantity and a negative amount, if that is their own."""
    place = draft.other("amount")
    if place not in draft.clues("amount") or draft.others("fee"):
        return
    cells = draft.columns[place]
    amount = draft.numbers_if_clear(place) if cells.text.str.contains("[-(−]").any() else None
    if amount is None:
        return
    ordered = draft.live & (draft.quantity > 0)
    negative = ordered & (amount < 0)
    if not 0 < negative.sum() < ordered.sum() / 2 or _is_the_orders_total(draft, amount):
        return
    is_own = negative & _fits_the_price(draft, amount, ordered)
    if is_own.any():
        text = _credited(is_own, f"whose {cells.header!r} is negative")
        draft.note_removal(is_own, text, advice.ignore(cells.header))
        draft.quantity[is_own] *= -1
    if (doubtful := negative & ~is_own).any():
        draft.warnings.append(
            f"Planned as orders, though they may be credits: {advice.lines(doubtful.sum())} whose "
            f"{cells.header!r} is negative but does not fit the price. Leave them out with "
            f"{advice.filters('exclude', cells.header, cells.distinct(doubtful))}, or keep all "
            f"with {advice.ignore(cells.header)}"
        )


def _is_the_orders_total(draft: Draft, amount: Floats) -> bool:
    """Tells whether the amount is the same on all lines of most orders of several items."""
    if "order_id" not in draft:
        return False
    rows = draft.live & draft["order_id"].filled & ~np.isnan(amount)
    lines = pl.DataFrame(
        {"order": draft["order_id"].codes, "item": draft["item"].codes, "amount": amount}
    )
    orders = lines.filter(rows).group_by("order").n_unique().filter(pl.col("item") > 1)
    return bool(2 * (orders["amount"] == 1).sum() > orders.height)


def _fits_the_price(draft: Draft, amount: Floats, ordered: Flags) -> Flags:
    """Flags the lines whose amount per unit is near their price, or that of the item's others."""
    per_unit = np.divide(np.abs(amount), draft.quantity, out=np.zeros(amount.size), where=ordered)
    lines = pl.DataFrame(
        {"item": draft["item"].codes, "paid": np.where(ordered & (amount > 0), per_unit, np.nan)},
        nan_to_null=True,
    )
    usual = lines.select(pl.median("paid").over("item")).to_series().to_numpy()
    own = draft.numbers_if_clear(draft.places.get("price"))
    fits = np.zeros(amount.size, bool)
    for price in [usual] if own is None else [usual, np.abs(own)]:
        fits |= (per_unit < _FAR_OFF * price) & (_FAR_OFF * per_unit > price)
    return fits


def _credited(rows: Flags, which: str) -> str:
    return f"Counted as negative, as credit notes or returns: {advice.lines(rows.sum())} {which}"
