"""The price of one unit of the quantity, checked against the quantities and any amount."""

from typing import NamedTuple

import numpy as np

from ..._model.parameters import Flags, Floats
from ..draft import Draft
from ..names import ROLES
from . import advice

_FAR_OFF = 2.2
"""Tax and discounts keep an amount within this factor of price times quantity."""
_MOST_OFF = 0.25
_CLOSE = 1.02
_PLAINLY = 0.8
_LEAST_PAIRS = 4
_SAMPLE_ROWS = 20_000
_DIFFERENT_SIZE = 0.2
"""As a logarithm."""
_PRICE_UNITS = (1, 10, 100, 1000, 10_000)
_OWN_PRICES = "give a unit_price column in the item master"


class Prices(NamedTuple):
    values: Floats
    warning: str = ""
    """It matters only where the prices are used."""


def read(draft: Draft) -> Prices:
    header, price = draft["price"].header, draft.numbers(draft.places["price"])
    size = np.abs(draft.quantity)
    size[size == 0] = np.nan
    sold = draft.live & (draft.quantity > 0) & (price > 0)
    named = "price" in draft.options.named_columns
    if named and ROLES["amount"].rank(header) is not None:
        draft.decisions.append(f"The unit price is {header!r} over the quantity")
        return Prices(np.abs(price) / size)

    amounts = {}
    for place in draft.others("amount"):
        amount = draft.numbers_if_clear(place)
        if amount is not None and (sold & (np.abs(amount) > 0)).any():
            amounts[draft.columns.headers[place]] = np.abs(amount)
    several = sold & (size != 1)
    if any(_share_near(price * size, amount, several, _CLOSE) > 0.5 for amount in amounts.values()):
        return Prices(price)
    is_amount = any(_share_near(price, x, several, _CLOSE) > _PLAINLY for x in amounts.values())
    if is_amount or _grows_with_size(draft, price, sold):
        return Prices(
            price / size,
            f"{header!r} is a line's total and no unit price, so it is divided by the quantity. To "
            f"use other prices, {_OWN_PRICES}",
        )
    per = draft.numbers_if_clear(draft.other("price_unit"))
    if per is not None and np.isin(per[sold], _PRICE_UNITS).all() and (per[sold] > 1).any():
        draft.decisions.append(f"{header!r} is divided by the number of units that it is for")
        price = price / np.where(per > 0, per, 1)
    if named or not amounts:
        return Prices(price)
    return _against_amounts(draft, price, size, amounts, sold)


def _against_amounts(
    draft: Draft, price: Floats, size: Floats, amounts: dict[str, Floats], sold: Flags
) -> Prices:
    header = draft["price"].header
    # An amount may be the whole order's, and then perhaps with its freight.
    for value in (price * size, _order_value(draft, price * size, sold)):
        if max(_share_near(value, x, sold, _FAR_OFF) for x in amounts.values()) >= 1 - _MOST_OFF:
            return Prices(price)
    name, amount = next(iter(amounts.items()))
    problem = f"{header!r} times the quantity is far from {name!r}"
    for place in draft.others("any_price"):
        other, other_header = draft.numbers_if_clear(place), draft.columns.headers[place]
        if other is not None and _share_near(other * size, amount, sold, _CLOSE) > _PLAINLY:
            return Prices(
                other,
                f"{problem}, while {other_header!r} fits, so that is taken as the price. Settle it "
                f"with {advice.flag('price-column', other_header)}",
            )
    return Prices(
        price,
        f"{problem}, so it may be a price per pack or per hundred. Take prices from the amounts "
        f"with {advice.flag('price-column', name)}, keep these with "
        f"{advice.flag('price-column', header)}, or {_OWN_PRICES}",
    )


def _share_near(found: Floats, amount: Floats, rows: Flags, factor: float) -> float:
    rows = rows & (amount > 0)
    ratio = found[rows] / amount[rows]
    return float(np.mean((ratio < factor) & (ratio > 1 / factor))) if rows.any() else 0.0


def _order_value(draft: Draft, value: Floats, sold: Flags) -> Floats:
    if "order_id" not in draft:
        return value
    order = draft["order_id"].codes
    return np.bincount(order, np.where(sold, value, 0)).astype(float)[order]


def _grows_with_size(draft: Draft, price: Floats, sold: Flags) -> bool:
    """Whether, from one line of an item to its next, the price changes as the quantity does."""
    at = np.flatnonzero(sold[:_SAMPLE_ROWS])
    item = draft["item"].codes
    at = at[np.argsort(item[at], kind="stable")]
    by_price, by_size = np.diff(np.log(price[at])), np.diff(np.log(draft.quantity[at]))
    pairs = (item[at[1:]] == item[at[:-1]]) & (np.abs(by_size) > _DIFFERENT_SIZE)
    follows = np.abs(by_price - by_size)[pairs] < np.abs(by_price[pairs]) / 2
    return bool(follows.size >= _LEAST_PAIRS and follows.mean() >= _PLAINLY)
