"""Prices in several currencies: converted where the file has the rate, and else warned of."""

import numpy as np
import polars as pl

from ..._errors import listed
from ..._model.parameters import Flags, Floats
from ..cells import Cells
from ..draft import Draft
from ..numbers import CURRENCY
from . import advice

_SAME_PRICE = 1.5
"""After the right conversion, an item's prices lie within this factor of each other."""
_SYMBOLS = {"€": "EUR", "EURO": "EUR", "$": "USD", "US$": "USD", "£": "GBP", "KR.": "KR"}


def in_one(draft: Draft, price: Floats, sold: Flags) -> tuple[Floats, str]:
    """Gives the prices in one currency as far as that can be done, and a warning if it cannot."""
    currency = _currencies(draft)
    names = currency.distinct(sold) if currency else []
    rate = draft.numbers_if_clear(next(iter(draft.clues("exchange_rate")), None))
    # Some systems leave the home currency blank.
    if currency is None or len(names if rate is not None else list(filter(None, names))) < 2:
        return price, ""
    mixed = f"The prices are in several currencies ({listed(names, 4)})"
    settle = "give a unit_price column in the item master, or take them as they are with "
    settle += advice.as_is()
    if rate is not None:
        converted, is_checked = _converted(draft, price, np.where(rate > 0, rate, 1), sold)
        if is_checked:
            draft.decisions.append(
                f"{mixed}, and are brought to one. Undo it with {advice.as_is()}"
            )
            return converted, ""
        if converted is not price:
            return converted, f"{mixed}, and are multiplied by the rate. If that is wrong, {settle}"
    item, is_usual = draft["item"].codes, currency.among(names[:1]) | ~currency.filled
    has_usual = np.bincount(item, sold & is_usual)[item] > 0
    return np.where(has_usual & ~is_usual, np.nan, price), (
        f"{mixed}. An item takes those in {names[0]!r} if it has any, and else its own, which are "
        f"not converted. To mend that, {settle}"
    )


def _currencies(draft: Draft) -> Cells | None:
    """Finds each line's currency, in a column of its own or in the price's cell."""
    for place in draft.clues("currency")[:1]:
        cells = draft.columns[place]
        return Cells(cells.header, cells.text.str.to_uppercase(), cells.codes)
    cells = draft["price"]
    if cells.values.dtype != pl.String:
        return None
    symbols = cells.text.str.extract(CURRENCY, 0).str.to_uppercase().replace(_SYMBOLS)
    return Cells(cells.header, symbols, cells.codes) if symbols.n_unique() > 2 else None


def _converted(draft: Draft, price: Floats, rate: Floats, sold: Flags) -> tuple[Floats, bool]:
    """Applies the rate in the way that makes an item's prices agree, and says whether they do.

    Systems quote it either way round, or per hundred, and a price may be converted already.
    """
    at_home = np.isin(rate, (1, 100)) & sold
    per_hundred = np.where(rate == 1, 1, rate / 100)
    ways = [price * rate, price / rate, price, price * per_hundred, price / per_hundred]
    if (rate[at_home] == 100).any():
        ways = ways[2:]
    misfits = [_misfit(draft, way, at_home, sold) for way in ways]
    if np.isnan(misfits[0]):
        return price * (per_hundred if (rate[at_home] == 100).any() else rate), False
    best = int(np.argmin(misfits))
    return (ways[best], True) if misfits[best] < np.log(_SAME_PRICE) else (price, False)


def _misfit(draft: Draft, price: Floats, at_home: Flags, sold: Flags) -> float:
    """Measures how far foreign prices lie from their item's at home; NaN if no item has both."""
    lines = pl.DataFrame({"item": draft["item"].codes, "home": at_home, "price": price}).filter(
        sold
    )
    usual = pl.col("price").filter("home").median().over("item")
    apart = (pl.col("price") / usual).log().abs().filter(~pl.col("home"))
    return float(lines.select(apart.mean().fill_null(np.nan)).item())
