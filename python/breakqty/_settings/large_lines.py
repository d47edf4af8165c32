"""What becomes of each item's large lines: where they come from, and whether they are split."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, listed
from .._model.parameters import ROUNDING, Flags, Floats

TO_ORDER, FROM_THE_WAREHOUSE, NO_RULE = "to order", "from the warehouse", "no rule"
_NAMED_ITEMS = 5
_BELOW = 1e-6
"""Where sizes are not whole, a break quantity lies this share below the supplier's minimum."""


class Supplier(NamedTuple):
    """For each row, the supplier from which a line could be bought to order."""

    days: Floats
    """Its lead time plus that time's standard deviation, or NaN if that is not known."""
    minimum: Floats
    """Its minimum order, or 1 for none."""
    is_the_warehouses: bool


class LargeLines(NamedTuple):
    """A value for each item at a location."""

    to_order: Flags
    splits: Flags
    least_quantity: Floats
    """No line up to this size can leave the depot. It is infinite where none can."""
    has_whole_sizes: Flags

    def limits(
        self, quantities: Floats | float, items: NDArray[np.int64] | slice = slice(None)
    ) -> Floats:
        """Makes these items' break quantities ones that can be kept to."""
        in_whole_units = self.splits[items] & self.has_whole_sizes[items]
        quantities = np.where(in_whole_units, np.floor(quantities), quantities)
        return np.maximum(quantities, self.least_quantity[items])


def resolve(
    promised_days: Floats, supplier: Supplier, has_whole_sizes: Flags, *, splits: bool
) -> LargeLines:
    """Buys to order what the supplier can deliver in time. Its minimum holds for that too."""
    to_order = supplier.days <= promised_days * (1 + ROUNDING)
    has_minimum = to_order & (supplier.minimum > 0) & (supplier.minimum != 1)
    below_minimum = np.where(
        has_whole_sizes, np.ceil(supplier.minimum) - 1, supplier.minimum * (1 - _BELOW)
    )
    least = np.where(has_minimum, below_minimum, 0.0)
    if not (supplier.is_the_warehouses or np.isnan(promised_days).all()):
        least[~to_order] = np.inf
    return LargeLines(to_order, splits & ~has_minimum, least, has_whole_sizes)


def check(promised_days: Floats, supplier: Supplier, items: pl.Series) -> None:
    """Refuses a promise that is negative, or that no supplier can keep."""
    is_negative, has_promise = promised_days < 0, ~np.isnan(promised_days)
    is_kept = supplier.days <= promised_days * (1 + ROUNDING)
    if not has_promise.any() or (is_kept.any() and not is_negative.any()):
        return
    whose = "the warehouse's lead time" if supplier.is_the_warehouses else "the lead time"
    if is_negative.any():
        some = (
            "" if is_negative.all() else f" for {listed(items.filter(is_negative), _NAMED_ITEMS)}"
        )
        days = promised_days[is_negative][0]
        cause = f"promised_days is {days:g}{some}, but a wait cannot be negative"
    else:
        cause = (
            f"promised_days is {np.nanmax(promised_days):g}, but no item can be bought to order "
            f"that fast, as {whose}, with its standard deviation, is always longer"
        )
    shortest = days_to_promise(float(np.nanmin(np.where(has_promise, supplier.days, np.inf))))
    cure = f"the shortest promise that would help is {shortest:g} days"
    raise InputError(f"{cause}; {cure}" if shortest < math.inf else cause)


def days_to_promise(days: float) -> float:
    """Rounds a supplier's time up to whole days."""
    return float(np.ceil(days * (1 - ROUNDING)))
