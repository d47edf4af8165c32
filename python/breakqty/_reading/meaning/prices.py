"""The price of one unit of the quantity, checked against the quantities and any amount."""

import itertools
from typing import NamedTuple

import numpy as np
import polars as pl

from ..._model.parameters import Flags, Floats
from ..cells import Cells
from ..draft import Draft
from ..names import ROLES
from . import advice, currencies

_FAR_OFF = 2.2
"""Tax and discounts keep an amount within this factor of price times quantity."""
_MOST_OFF = 0.25
_CLOSE = 1.02
_PLAINLY = 0.8
_LEAST_PAIRS = 4
_SAMPLE_ROWS = 20_000
_DIFFERENT_SIZE = 0.2
"""As a logarithm."""
USUAL_PRICE_UNITS = (1, 10, 100, 1000, 10_000)
_ONE_NUMBER = r"^[^0-9]*([0-9]{1,6})[^0-9]*$"
_MOST_FREIGHT = 0.25
"""Of a fairly large amount."""
_OWN_PRICES = "give a unit_price column in the item master"


class Prices(NamedTuple):
    values: Floats
    warning: str = ""
    """It matters only where the prices are used."""


def read(draft: Draft) -> Prices:
    """Reads the price column as prices of one unit, in one currency."""
    for place in [draft.places["price"], *draft.clues("amount")]:
        draft.columns[place] = draft.columns[place].as_money()
    price = draft.numbers(draft.places["price"])
    size = np.abs(draft.quantity)
    size[size == 0] = np.nan
    sold = draft.live & (draft.quantity > 0) & (price > 0)
    header = draft["price"].header
    if "price" in draft.options.named_columns and ROLES["amount"].rank(header) is not None:
        draft.decisions.append(f"The unit price is {header!r} over the quantity")
        found = Prices(np.abs(price) / size)
    elif draft.options.as_is:
        return Prices(price)
    else:
        found = _of_one_unit(draft, price, size, sold)
    if draft.options.as_is:
        return found
    values, mixed = currencies.in_one(draft, found.values, sold & (found.values > 0))
    return Prices(values, ". ".join(filter(None, [found.warning, mixed])))


def find_by_amounts(draft: Draft) -> str:
    """Takes for the price a column that gives the amounts, or else says which column would do."""
    amounts, vague = draft.clues("amount"), draft.clues("any_price")
    sold = draft.live & (draft.quantity > 1)
    for place, of_amount in itertools.product(vague, amounts):
        price, amount = draft.numbers_if_clear(place), draft.numbers_if_clear(of_amount)
        if price is None or amount is None:
            continue
        if _share_near(price * draft.quantity, np.abs(amount), sold, _CLOSE) > _PLAINLY:
            draft.places["price"] = place
            return ""
    for place in [*amounts, *vague][:1]:
        header = draft.columns.headers[place]
        what = "a line's amount" if amounts else "the price of a unit"
        return (
            f"there is no price column. If {header!r} is {what}, take prices from it with "
            f"{advice.column('price', header)}"
        )
    return ""


def _of_one_unit(draft: Draft, price: Floats, size: Floats, sold: Flags) -> Prices:
    header, amounts = draft["price"].header, {}
    for place in draft.clues("amount"):
        amount = draft.numbers_if_clear(place)
        if amount is not None and (sold & (np.abs(amount) > 0)).any():
            amounts[draft.columns.headers[place]] = np.abs(amount)
    price = _without_price_unit(draft, price, size, list(amounts.values()), sold)
    several = sold & (size != 1)
    if any(_share_near(price * size, amount, several, _CLOSE) > 0.5 for amount in amounts.values()):
        return Prices(price)
    is_amount = any(_share_near(price, x, several, _CLOSE) > _PLAINLY for x in amounts.values())
    if is_amount or _grows_with_size(draft, price, sold):
        return Prices(
            price / size,
            f"{header!r} is a line's total and no unit price, so it is divided by the quantity. To "
            f"use other prices, {_OWN_PRICES}; or undo it with {advice.as_is()}",
        )
    if "price" in draft.options.named_columns or not amounts:
        return Prices(price)
    return _against_amounts(draft, price, size, amounts, sold)


def _without_price_unit(
    draft: Draft, price: Floats, size: Floats, amounts: list[Floats], sold: Flags
) -> Floats:
    """Divides by the number of units that a price is for, unless the amounts show it is for one."""
    for place in draft.clues("price_unit"):
        per = price_units(draft.columns[place], draft.numbers_if_clear(place))
        if per is None or not (for_several := sold & (per > 1)).any():
            continue
        as_it_is, divided = (
            max(
                (_share_near(x * size, amount, for_several, _FAR_OFF) for amount in amounts),
                default=0,
            )
            for x in (price, price / per)
        )
        if divided > as_it_is or (not as_it_is and np.isin(per[sold], USUAL_PRICE_UNITS).all()):
            header = draft.columns.headers[place]
            draft.decisions.append(
                f"{draft['price'].header!r} is divided by {header!r}, the number of units that it "
                f"is for. Undo it with {advice.ignore(header)}"
            )
            return price / per
    return price


def price_units(cells: Cells, numbers: Floats | None) -> Floats | None:
    """Reads a column of price units, such as 100 or "100 ST". A blank, 0 or a bare unit is 1."""
    if numbers is None:
        return None
    within_text = cells.rows(cells.text.str.extract(_ONE_NUMBER).cast(pl.Float64)).to_numpy()
    per = np.nan_to_num(np.where(np.isnan(numbers), within_text, numbers))
    return None if (per % 1).any() else np.maximum(per, 1)


def _against_amounts(
    draft: Draft, price: Floats, size: Floats, amounts: dict[str, Floats], sold: Flags
) -> Prices:
    header = draft["price"].header
    # An amount may be the whole order's, and then perhaps with its freight.
    for value in (price * size, _order_value(draft, price * size, sold)):
        if max(_share_explained(value, x, sold) for x in amounts.values()) >= 1 - _MOST_OFF:
            return Prices(price)
    name, amount = next(iter(amounts.items()))
    problem = f"{header!r} times the quantity is far from {name!r}"
    for place in draft.others("any_price"):
        other, other_header = draft.numbers_if_clear(place), draft.columns.headers[place]
        if other is not None and _share_near(other * size, amount, sold, _CLOSE) > _PLAINLY:
            return Prices(
                other,
                f"{problem}, while {other_header!r} fits, so that is taken as the price. Settle it "
                f"with {advice.column('price', other_header)}",
            )
    return Prices(
        price,
        f"{problem}, so it may be a price per pack or per hundred. Take prices from the amounts "
        f"with {advice.column('price', name)}, keep these with "
        f"{advice.column('price', header)}, or {_OWN_PRICES}",
    )


def _share_near(found: Floats, amount: Floats, rows: Flags, factor: float) -> float:
    rows = rows & (amount > 0)
    ratio = found[rows] / amount[rows]
    return float(np.mean((ratio < factor) & (ratio > 1 / factor))) if rows.any() else 0.0


def _share_explained(value: Floats, amount: Floats, sold: Flags) -> float:
    """Gives the share of the amounts that tax, discounts and a flat freight charge account for."""
    rows = sold & (amount > 0)
    value, amount = value[rows], amount[rows]
    if not rows.any():
        return 0.0
    freight = np.clip(
        np.quantile(amount - value, 0.1), 0, _MOST_FREIGHT * np.quantile(amount, 0.75)
    )
    return float(np.mean((value < _FAR_OFF * amount) & (amount < _FAR_OFF * value + freight)))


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
