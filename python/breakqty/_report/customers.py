"""What a plan does to customers: in two sentences, and on a sheet of its own."""

from typing import TYPE_CHECKING

import numpy as np
import polars as pl

from .._planning.records import Basis
from .._planning.shipments.customers import Effect
from .ways import way
from .words import percent

if TYPE_CHECKING:
    from .sheets import Book

_LARGEST = 10
_NAMELESS = "(no customer given)"


def sentences(effect: Effect | None, basis: Basis) -> list[str]:
    """Says how many orders go direct or are split, and who is affected."""
    if effect is None or not effect.orders:
        return []
    gone = way(basis.scenario).gone
    sent, split = (percent(x / effect.orders) for x in (effect.direct_orders, effect.split_orders))
    about_orders = (
        f"Had this plan applied since {effect.first_day}, {effect.direct_orders:,} of "
        f"{effect.orders:,} customer orders ({sent}) would have {gone}, wholly or in part. "
    )
    if effect.split_orders:
        about_orders += (
            f"{effect.split_orders:,} of those ({split} of all) would have been split into two "
            "deliveries."
        )
    else:
        about_orders += "None would have been split."
    if effect.customers is None or (named := effect.customers.drop_nulls("customer")).is_empty():
        return [about_orders]
    return [about_orders, _about_customers(named, gone)]


def _about_customers(named: pl.DataFrame, gone: str) -> str:
    affected = int((named["direct_order_share"] > 0).sum())
    text = f"{affected:,} of {named.height:,} customers would have been affected"
    if not affected or named.height <= _LARGEST:
        return f"{text}."
    largest = named.head(_LARGEST)
    whole, part = ("value", "value") if largest["value"].sum() else ("units", "unit")
    share = float(np.average(largest[f"direct_{part}_share"], weights=largest[whole]))
    bought = f"Of what the {_LARGEST} largest bought, by {whole}"
    return f"{text}. {bought}, {percent(share)} would have {gone}."


def add_sheet(book: "Book", effect: Effect) -> None:
    """Adds the Customers sheet, if the export names them."""
    from .sheets import Sheet

    if (table := effect.customers) is None:
        return
    table = table.with_columns(pl.col("customer").fill_null(_NAMELESS))
    if table["value"].is_null().all():
        table = table.drop("value", "direct_value_share", "split_value_share")
    if "keep_local" in table.columns:
        table = table.with_columns(keep_local=pl.when("keep_local").then(pl.lit("yes")))
    sheet = Sheet(book, "Customers")
    whole = "They are the largest customers. In Python, plan.customers has them all."
    sheet.long_table(sheet.what_fits(table.rename({"orders": "customer_orders"}), whole))
