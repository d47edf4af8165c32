"""Files with rows of several kinds: an order's sum beside its lines, or lines packed in a cell."""

import numpy as np
import polars as pl

from ..._errors import InputError
from ..cells import Cells
from ..choice import NEEDS_ORDER_LINES
from ..draft import Draft
from ..reasons import SAYS_TOTAL
from . import advice

_NEARLY_ALL = 0.9
_LEAST_LISTS = 3
_WITH_ITS_QUANTITY = r"(?i)\b(?:qty|quantity|menge|aantal|cantidad|quantit[eé]) ?[:=] ?[0-9]"
_STARTS_WITH_A_COUNT = r"(?i)^[0-9]+ ?[x×] +[^0-9\s]"
_BETWEEN_LINES = r"\s*[|;,+\n]\s*"


def parties_above_items(draft: Draft) -> None:
    """Reads a register in which a dated row has the party and the sum of the items below it."""
    is_line = draft.time.is_not_null().to_numpy() & ~np.isnan(draft.quantity)
    if "item" not in draft or is_line.all():
        return
    item = draft["item"]
    head = np.maximum.accumulate(np.where(is_line, np.arange(is_line.size), 0))
    below = draft.live & ~draft["date"].filled & ~np.isnan(draft.quantity) & is_line[head]
    below &= item.filled & ~item.where(item.text.str.contains(SAYS_TOTAL))
    below &= item.codes != item.codes[head]
    sums = np.bincount(head[below], draft.quantity[below], is_line.size)
    is_sum = is_line & np.isclose(sums, draft.quantity)
    if not below.any() or is_sum.sum() < max(_NEARLY_ALL * is_line.sum(), _LEAST_LISTS):
        return
    source = np.where(below, head, np.arange(head.size))
    for place, cells in draft.columns.loaded().items():
        if not (cells.filled & below).any():
            draft.columns[place] = cells.taken_from(source)
    if "customer" not in draft and "customer" not in draft.options.named_columns:
        draft.places["customer"] = draft.columns.add(item.taken_from(head))
    draft.time = draft.time.gather(source)
    draft.mark(is_line & (sums != 0), "total")
    draft.decisions.append(
        f"A dated row has the customer under {item.header!r}, and the sum of the items below it"
    )


def order_sums(draft: Draft) -> None:
    """Leaves out the rows that sum an order's lines, and hands their status and customer down."""
    has_item, counted = draft["item"].filled, draft.live & ~np.isnan(draft.quantity)
    if not (without_item := counted & ~has_item).any():
        return
    order, lines = draft["order_id" if "order_id" in draft else "date"], counted & has_item
    sums = np.bincount(order.codes[lines], draft.quantity[lines], len(order.values))
    is_sum = without_item & order.filled & np.isclose(sums[order.codes], draft.quantity)
    # A line whose code was left blank may equal the rest of its order by chance.
    if is_sum.sum() < max(_NEARLY_ALL * without_item.sum(), 2):
        return
    sum_row = np.full(len(order.values), -1)
    sum_row[order.codes[is_sum]] = np.flatnonzero(is_sum)
    has_sum = lines & (sum_row[order.codes] >= 0)
    source = np.where(has_sum, sum_row[order.codes], np.arange(lines.size))
    for place, cells in draft.columns.loaded().items():
        if place != draft.places.get("price") and not (cells.filled & has_sum).any():
            draft.columns[place] = cells.taken_from(source)
    draft.mark(is_sum, "total")


def check_for_packed_lines(draft: Draft) -> None:
    """Stops where a cell holds an order's lines, and warns where it may be a list of items."""
    item = draft["item"]
    texts = item.text.drop_nulls()
    if draft.options.as_is or draft.places["item"] in draft.settled or texts.is_empty():
        return
    is_packed = texts.str.contains(f"{_WITH_ITS_QUANTITY}|{_STARTS_WITH_A_COUNT}")
    if is_packed.sum() >= max(_NEARLY_ALL * len(texts), _LEAST_LISTS):
        raise InputError(
            f"it has a row per order, with each line's item and quantity packed into one cell of "
            f"{item.header!r}. {NEEDS_ORDER_LINES}"
        )
    if len(lists := _lists_of_items(item)) >= _LEAST_LISTS:
        draft.warnings.append(
            f"{item.header!r} seems to hold several items in one cell, such as {lists[0]!r}, and "
            f"each such list is planned as an item. {NEEDS_ORDER_LINES}. If they are sets that you "
            f"stock, say so with {advice.ignore(item.header)}"
        )


def _lists_of_items(item: Cells) -> pl.Series:
    """Finds the values that are made of other values of the column."""
    texts = item.text.drop_nulls()
    joined = texts.filter(texts.str.contains(r"[|;,+\n]"))
    parts = joined.str.replace_all(_BETWEEN_LINES, "\n").str.split("\n")
    return joined.filter(parts.list.eval(pl.element().is_in(texts.implode())).list.all())
