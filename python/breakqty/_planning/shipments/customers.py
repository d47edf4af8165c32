"""Whose orders a plan would have sent direct or split, had it applied in the last year."""

import datetime as dt
from typing import NamedTuple

import numpy as np
import polars as pl

from ..._forecast.periods import as_date
from ..._model.parameters import Flags, Floats
from ..._reading import customer_orders
from ..._reading.book import BLANK, OrderBook
from ..._reading.customer_orders import OrderLines
from ..._settings.per_item import Settings
from .. import direct
from .mix import Past


class Effect(NamedTuple):
    """The last year's customer orders under a plan. One that is split counts as direct too."""

    first_day: dt.date
    orders: int
    direct_orders: int
    split_orders: int
    customers: pl.DataFrame | None
    """A row for each, largest first, if the export names them."""


def effect(book: OrderBook, past: Past, settings: Settings, quantities: Floats) -> Effect:
    """Applies a break quantity for each item to the history's last year."""
    history, lines, routing = past.history, past.last_year, settings.routing
    start = history.last_year_starts
    is_direct = direct.routed(lines, quantities, settings)
    splits = settings.large_lines.splits[lines.item]
    away = (
        1 - direct.local_units(lines.size, quantities[lines.item], is_direct, splits) / lines.size
    )
    is_sent = lines.orders_with(is_direct)
    is_split = is_sent & lines.orders_with(away < 1)
    table = None
    if book.customer is not None:
        values = _values(book, settings, lines, customer_orders.within(book, start, history.stop))
        table = _by_customer(book.customer_names, lines, values, away, is_sent, is_split)
        if routing.kept:
            table = table.with_columns(keep_local=pl.col("place").is_in(routing.kept))
        table = table.drop("place")
    return Effect(as_date(start), lines.orders, int(is_sent.sum()), int(is_split.sum()), table)


def _values(book: OrderBook, settings: Settings, lines: OrderLines, inside: Flags) -> Floats | None:
    """Values each line at the price paid, or failing that at its item's."""
    of_items = direct.unit_values(settings.values_of_stock(book))
    if of_items is None:
        return None
    prices = of_items[lines.item]
    if book.price is not None and settings.trusts_order_prices(book):
        paid = book.price.to_numpy()[inside]
        prices = np.where(paid >= 0, paid, prices)
    return prices * lines.size


def _by_customer(
    names: pl.Series,
    lines: OrderLines,
    values: Floats | None,
    away: Floats,
    is_sent: Flags,
    is_split: Flags,
) -> pl.DataFrame:
    """Adds the lines up by customer. Those without one share a row with no name.

    `away` has the share of each line that does not come from the depot.
    """
    places = len(names) + 1
    place = np.where(lines.customer == BLANK, len(names), lines.customer)
    place_of_order = np.zeros(lines.orders, np.int64)
    place_of_order[lines.order] = place
    worth = np.full(place.size, np.nan) if values is None else values
    sums = {
        "orders": np.bincount(place_of_order, minlength=places),
        "value": np.bincount(place, worth, places),
        "direct_order_share": np.bincount(place_of_order, is_sent, places),
        "split_order_share": np.bincount(place_of_order, is_split, places),
        "direct_value_share": np.bincount(place, worth * away, places),
        "split_value_share": np.bincount(place, worth * is_split[lines.order], places),
        "units": np.bincount(place, lines.size, places),
        "direct_unit_share": np.bincount(place, lines.size * away, places),
    }
    named = names.rename("customer").extend_constant(None, 1)
    table = pl.DataFrame({"customer": named, **sums}, nan_to_null=True).with_row_index("place")
    table = table.filter(pl.col("orders") > 0).with_columns(
        pl.col("^.*_order_share$") / pl.col("orders"),
        (pl.col("^.*_value_share$") / pl.col("value")).fill_nan(0),
        pl.col("direct_unit_share") / pl.col("units"),
    )
    return table.sort("value", "units", descending=True, maintain_order=True)
