"""Hands the orders of items that were replaced on to the items that replace them."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from .book import OrderBook, Revised
from .cells import as_key


def handed_on(book: OrderBook, successors: pl.Series) -> OrderBook:
    """Moves each item's orders to its successor at the same location, where it has one.

    A replaced item keeps its row, with no orders. A successor that had none gains a row.
    """
    names = book.labels.columns
    takers = book.labels.with_columns(item=successors.fill_null(book.labels["item"]))
    labels = pl.concat([book.labels, takers]).unique(maintain_order=True)
    labels = labels.sort([as_key(pl.col(x)) for x in names], nulls_last=True, maintain_order=True)
    rows = takers.join(
        labels.with_row_index("row"), names, "left", nulls_equal=True, maintain_order="left"
    )["row"].cast(pl.UInt32)
    item = rows.to_numpy()[book.item]
    order = np.lexsort((book.size, book.day, item))

    def sorted_anew(values: Any) -> Any:
        return None if values is None else values[order]

    revised = book.revised.lines.with_columns(
        pl.lit(rows).gather("row_of_item").alias("row_of_item")
    )
    of_lines = ("day", "size", "order_id", "customer", "price", "days_ahead")
    return replace(
        book,
        labels=labels,
        item=item[order],
        revised=Revised(revised, book.revised.orders[order]),
        **{name: sorted_anew(getattr(book, name)) for name in of_lines},
    )
