"""The settings that are about customers and their orders, and not about one item."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, listed
from .._model.parameters import Flags
from .._model.remedies import setting
from .._reading import customer_orders
from .._reading.book import OrderBook
from .._reading.cells import as_key, without_point_zero
from . import master_rows
from .options import Options

_NAMED_CUSTOMERS = 10


@dataclass(frozen=True)
class Routing:
    """How customers' orders go direct, and what a shipment costs."""

    shipment_cost: float = 0.0
    whole_orders: bool = False
    kept: tuple[int, ...] = ()
    """The customers who are always served locally, by their places in the book's names."""
    unknown: tuple[str, ...] = ()
    """The names that were given for such customers, and match none."""

    @property
    def names(self) -> list[str]:
        """The settings that are in force."""
        given = self.shipment_cost, self.whole_orders, self.kept
        names = "direct_shipment_cost", "whole_orders", "keep_local"
        return [name for name, value in zip(names, given, strict=True) if value]

    @property
    def changes_routes(self) -> bool:
        """Whether more than its size decides where a line goes."""
        return self.whole_orders or bool(self.kept)

    @property
    def is_by_order(self) -> bool:
        """Whether it matters which lines make up an order, or whose it is."""
        return bool(self.names)

    def is_kept(self, customer: NDArray[np.uint32]) -> Flags:
        """Marks the lines of the customers who are always served locally."""
        return np.isin(customer, self.kept)


def resolve(book: OrderBook, options: Options) -> Routing:
    """Finds the customers that are named, and refuses what the export has no columns for."""
    if options["keep_local"] and book.customer is None:
        raise InputError(
            "keep_local needs the orders' customers, but no such column was found; name it with "
            + setting("customer_column")
        )
    named = pl.Series(options["keep_local"] or [], dtype=pl.String)
    cost = options["direct_shipment_cost"] or 0.0
    routing = Routing(cost, options["whole_orders"], *_matched(named, book.customer_names))
    if routing.is_by_order and not customer_orders.are_known(book):
        raise InputError(
            f"{routing.names[0]} needs a column of order numbers or of customers, but none was "
            f"found; name one with {setting('order_id_column')} or {setting('customer_column')}"
        )
    return routing


def warning(routing: Routing, book: OrderBook) -> str:
    """Warns of the names that match no customer."""
    if not routing.unknown:
        return ""
    return (
        "keep_local names no customer of the orders with "
        f"{listed(routing.unknown, _NAMED_CUSTOMERS)}. They are written like "
        f"{listed(book.customer_names.head(2))} in the column "
        f"{book.account.headers.get('customer')!r}; name another with {setting('customer_column')}"
    )


def _matched(wanted: pl.Series, names: pl.Series) -> tuple[tuple[int, ...], tuple[str, ...]]:
    """Gives the places of the wanted names, whatever their case and leading zeros, and the rest."""
    if wanted.is_empty():
        return (), ()
    respelled = without_point_zero(wanted)
    respelled = respelled.replace(master_rows.spellings_in_orders(respelled, names))
    ours, theirs = (pl.select(as_key(pl.lit(x))).to_series() for x in (respelled, names))
    unknown = wanted.filter(~ours.is_in(theirs.implode()))
    return tuple(theirs.is_in(ours.implode()).arg_true()), tuple(unknown)
