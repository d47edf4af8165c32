"""Makes orders positive and credits negative, however the file writes them."""

import numpy as np

from ..._model.parameters import Flags
from ..draft import Draft
from . import advice
from .kinds import Signs

_LEAST_NEGATIVE = 6
"""With no column to say so, fewer negative lines than this are not taken for sales."""


def apply(draft: Draft, told: Signs) -> None:
    live = draft.live
    has_other_lines = (live & ~told.credit).any()
    # Someone who keeps only the credit notes wants to plan those.
    credit = told.credit & (has_other_lines or not draft.settled)
    if _sales_are_negative(draft, told.sale & live & ~credit, live & ~credit):
        draft.quantity *= -1
    else:
        credit |= _credited_by_amount(draft)
    positive = credit & live & (draft.quantity > 0)
    if positive.any():
        draft.quantity[positive] *= -1
        draft.decisions.append(
            f"Counted as negative: {advice.lines(positive.sum())} of credit notes or returns"
        )


def _sales_are_negative(draft: Draft, sales: Flags, lines: Flags) -> bool:
    is_told = sales.any() or bool(draft.settled)
    judged = sales if sales.any() else lines
    negative = np.count_nonzero(judged & (draft.quantity < 0))
    positive = np.count_nonzero(judged & (draft.quantity > 0))
    if is_told and negative > positive:
        draft.decisions.append("Sales are negative, as in a stock ledger, so all signs are turned")
        return True
    if negative >= _LEAST_NEGATIVE and not positive:
        draft.decisions.append(
            "Every quantity is negative, so they are taken for issues from stock"
        )
        return True
    return False


def _credited_by_amount(draft: Draft) -> Flags:
    """A few lines with a positive quantity and a negative amount."""
    none = np.zeros(draft.reason.size, bool)
    place = draft.other("amount")
    if place is None or draft.others("fee"):
        return none
    if not draft.columns[place].text.str.contains("[-(−]").any():
        return none
    amount = draft.numbers_if_clear(place)
    if amount is None:
        return none
    ordered = draft.live & (draft.quantity > 0)
    credited = ordered & (amount < 0)
    return credited if credited.sum() < ordered.sum() / 2 else none
