"""Leaves out the lines that are plainly no demand, and asks about those that may be none."""

from typing import NamedTuple

import numpy as np

from ..._errors import listed
from ..._model.parameters import Flags
from ..draft import Draft
from ..reasons import REASONS
from . import advice, evidence, flags, strangers, wording
from .glossary import UNKNOWN
from .told import Told

ROLES = (*wording.ROLES, *flags.ROLES, "inflow")
_LEFT_OUT = ("withdrawn", "quote", "movement", "service")


class Signs(NamedTuple):
    """The rows that a column calls a sale, and the columns that call some a credit."""

    sale: Flags
    crediting: list[Told]


def read(draft: Draft) -> list[Told]:
    """Reads every column that may tell what kind of line this is."""
    told = wording.read(draft)
    told += flags.read(draft, {column.place for column in told})
    return told + strangers.read(draft, {column.place for column in told})


def leave_out(draft: Draft, told: list[Told]) -> Signs:
    """Leaves out what these columns say is no demand, unless the user has chosen in that column."""
    sale = np.zeros(draft.reason.size, bool)
    for column in told:
        if column.names_documents:
            sale |= column.rows("order")
        if column.place not in draft.settled:
            _leave_out(draft, column)
    _leave_out_receipts(draft)
    return Signs(sale, [column for column in told if "credit" in column.meanings.values()])


def ask(draft: Draft, told: list[Told]) -> None:
    """Warns of the doubtful lines that are planned. Their signs must have been settled."""
    for column in told:
        if column.place not in draft.settled and column.meanings:
            _ask(draft, column)


def _leave_out(draft: Draft, column: Told) -> None:
    header, removed, reasons = column.cells.header, np.zeros(draft.reason.size, bool), []
    for meaning in [x for x in _LEFT_OUT if x in column.meanings.values()]:
        rows = column.rows(meaning)
        if meaning in ("withdrawn", "quote"):
            rows &= ~evidence.has_shipped(draft)
        if (rows := draft.mark(rows, meaning)).any():
            removed |= rows
            reasons.append(REASONS[meaning])
    if reasons:
        values = column.cells.distinct(removed)
        text = f"Left out {advice.lines(removed.sum())} whose {header!r} is {listed(values, 4)}"
        kept = column.cells.distinct(draft.open)
        is_shorter = kept and len(kept) < len(values) - 4
        confirm = (
            advice.filters("only", header, kept)
            if is_shorter
            else advice.filters("exclude", header, values)
        )
        draft.note_removal(removed, f"{text}: {'; '.join(reasons)}", advice.ignore(header), confirm)


def _leave_out_receipts(draft: Draft) -> None:
    """Leaves out a ledger's rows that only have a quantity in its column for what comes in."""
    place = draft.other("inflow")
    no_issue = ~draft["quantity"].filled | (draft.quantity == 0)
    inflow = draft.numbers_if_clear(place) if no_issue.any() else None
    if inflow is not None:
        draft.mark(no_issue & (inflow > 0), "movement")


def _ask(draft: Draft, column: Told) -> None:
    cells, header, orders = column.cells, column.cells.header, draft.live & (draft.quantity > 0)
    dropped = column.rows("drop") & orders
    # What is still there under a meaning that leaves lines out has been shipped.
    doubtful = column.rows(UNKNOWN, *_LEFT_OUT) & orders
    if not (dropped | doubtful).any():
        return
    kept = cells.distinct(draft.live)
    left_out = [
        x for x, meaning in column.meanings.items() if meaning in _LEFT_OUT and x not in kept
    ]
    keep = f"keep all with {advice.keep(header, kept, left_out)}"
    if dropped.any():
        values = cells.distinct(dropped)
        draft.warnings.append(
            "Drop shipments take no stock, but are planned as orders: "
            f"{advice.lines(dropped.sum())} whose {header!r} is {listed(values, 4)}. Leave them "
            f"out with {advice.filters('exclude', header, values)}, or {keep}"
        )
    values = cells.distinct(doubtful)
    is_all_there_is = len(values) == 1 and not (orders & ~doubtful).any()
    if values and not is_all_there_is:
        draft.warnings.append(
            f"Planned as orders, though they may not be real ones: {advice.lines(doubtful.sum())} "
            f"whose {header!r} is {listed(values, 8)}. Leave out any that are not, as with "
            f"{advice.filters('exclude', header, values[-1:])}, or {keep}"
        )
