"""`read_orders`, and what it returns."""

from collections.abc import Mapping
from functools import cached_property

import polars as pl

from .._reading import orders
from .._reading.book import OrderBook
from .._reading.options import COLUMNS, ReadOptions
from .._reading.questions import worth_asking
from .._report import words
from .calls import from_a_script


class Orders:
    """What `read_orders` returns: the orders, and what became of every line."""

    def __init__(self, book: OrderBook) -> None:
        self._book = book

    @cached_property
    @from_a_script()
    def table(self) -> pl.DataFrame:
        """One row per order: `item`, [`location`], `date`, `quantity`."""
        book = self._book
        date = pl.Series(book.day).cast(pl.Date)
        return book.labels[book.item].with_columns(date=date, quantity=book.size)

    @property
    def account(self) -> pl.DataFrame:
        """`lines` per `reason`; they add up to the lines below the headers."""
        return self._book.account.lines

    @property
    def unreadable(self) -> pl.DataFrame:
        """`file`, `line` and `problem` of each line that was left out as unreadable."""
        return self._book.account.unreadable

    @property
    def warnings(self) -> list[str]:
        """What looks wrong, each with the option that settles it."""
        return self._book.warnings + worth_asking(self._book.questions)

    @from_a_script()
    def __repr__(self) -> str:
        return "\n".join([words.orders_text(self._book), *words.warnings(self.warnings)])


def book_of(source: object) -> OrderBook:
    """The orders in the result of `read_orders`, or in anything that it reads."""
    if isinstance(source, Orders):
        return source._book  # noqa: SLF001 - hidden from users, not from this module
    return orders.read(source, ReadOptions())


@from_a_script()
def read_orders(
    source: object,
    *,
    item: str | None = None,
    date: str | None = None,
    quantity: str | None = None,
    order_id: str | None = None,
    customer: str | None = None,
    location: str | None = None,
    price: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    only: Mapping[str, object] | None = None,
    exclude: Mapping[str, object] | None = None,
    skip_unreadable: bool = False,
    as_is: bool = False,
) -> Orders:
    """Reads order lines from a file, a folder, a pandas or polars frame, or a list of these.

    Columns are found by name; `item` to `price` name one outright, and "" switches an optional one
    off. Where the file leaves a doubt, an `InputError` asks for `sheet`, `decimal` ("point" or
    "comma") or `date_order` ("day-first", "month-first" or "year-first").

    `only={"Status": ["Open", "Shipped"]}` keeps those lines, in place of our own choice for that
    column, and `exclude` leaves lines out. `skip_unreadable` goes on however many are unreadable.
    `as_is` takes every line as it stands, with no guess from a status, type, unit or amount.
    """
    given = dict(locals())
    del given["source"]
    options = {f"{name}_column" if name in COLUMNS else name: x for name, x in given.items()}
    return Orders(orders.read(source, ReadOptions(**options)))
