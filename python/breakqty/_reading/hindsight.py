"""The orders as they were known on an earlier day: not yet cancelled, and not yet added to."""

from dataclasses import replace

import numpy as np
import polars as pl

from . import rules
from .book import BLANK, OrderBook, Revised


def revised(before: pl.DataFrame, after: pl.DataFrame) -> pl.Series:
    """Flags the lines of each order that was cancelled, or added to on a later day.

    These are the lines before and after `rules.apply`.
    """
    changed = after["reason"].is_in(["cancelled", "cancellation"])
    if "order_id" not in before.columns:
        return changed
    pair = before.select(rules.ORDER_AND_ITEM).to_series()
    touched = pair.filter(changed | (after["reason"] == "merged")).drop_nulls()
    is_sound = after["reason"].is_in(["used", "merged"])
    return changed | (is_sound & pair.is_in(touched.implode()).fill_null(False))


def as_of(book: OrderBook, day: int) -> OrderBook:
    """From the lines before `day` alone. Later orders may still be in it."""
    lines = book.revised.lines.filter(pl.col("time").dt.date().to_physical() < day)
    if lines.height == book.revised.lines.height:
        return book
    known = rules.apply(lines).filter(pl.col("reason") == "used").drop_nulls("row_of_item")
    known = known.with_columns(
        pl.col("^(order_id|customer)$").fill_null(BLANK), day=pl.col("time").dt.date().to_physical()
    )
    known = known.sort("row_of_item", "day", "quantity")
    kept = np.flatnonzero(~book.revised.orders)
    places = np.searchsorted(book.item[kept], known["row_of_item"].to_numpy())
    source = np.insert(kept, places, book.item.size + np.arange(known.height))

    def joined(values: np.ndarray, name: str) -> np.ndarray:
        return np.concatenate([values, known[name].to_numpy().astype(values.dtype)]).take(source)

    def joined_codes(codes: np.ndarray | None, name: str) -> np.ndarray | None:
        return None if codes is None else joined(codes, name)

    return replace(
        book,
        order_id=joined_codes(book.order_id, "order_id"),
        customer=joined_codes(book.customer, "customer"),
        item=joined(book.item, "row_of_item"),
        day=joined(book.day, "day"),
        size=joined(book.size, "quantity"),
        price=None if book.price is None else pl.Series(joined(book.price.to_numpy(), "price")),
        days_ahead=None,
        revised=Revised(lines.clear(), np.zeros(source.size, bool)),
    )
