"""Each item's costs, lead time and target, from the call and the item master."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, listed
from .._orders import Orders
from .._parameters import GOALS, PARAMETERS, PERIOD, Floats, one_of
from . import master
from .history import DAYS_PER_PERIOD, YEAR

_REQUIRED = (
    ("lead_time", "lead_time_days"),
    ("holding_cost", "holding_rate"),
    GOALS,
    ("direct_unit_cost",),
    ("direct_order_cost",),
    ("min_local_share",),
)
_OPTIONAL = (("unit_price",), ("current_break_quantity",))


@dataclass(frozen=True)
class Settings:
    period: str
    given: dict[str, float]
    """The call's values."""
    master: master.Master | None
    raw: dict[str, Floats]
    """Per setting, each item's value as the user gave it, or NaN."""

    @staticmethod
    def resolve(
        orders: Orders, period: str, call: Mapping[str, object], items: object
    ) -> "Settings":
        period = PERIOD.check(period)
        given = {
            name: PARAMETERS[name].check_one(call[name])
            for name in master.SETTINGS
            if call.get(name) is not None
        }
        own = None if items is None else master.read(items, orders._items, orders._decimal)
        raw: dict[str, Floats] = {}
        for names in _REQUIRED + _OPTIONAL:
            one_of(names, given, required=own is None and names in _REQUIRED)
            raw |= _merged(names, given, own.values if own else {}, orders._items["item"])
        return Settings(period, given, own, _priced(raw, orders))

    @cached_property
    def columns(self) -> dict[str, Floats]:
        """The engine's inputs for each item. `holding_cost` is NaN where a price is missing."""
        raw, days = dict(self.raw), DAYS_PER_PERIOD[self.period]
        derived = {
            "lead_time": raw.pop("lead_time_days") / days,
            "holding_cost": raw.pop("holding_rate") * raw.pop("unit_price") * days / YEAR,
        }
        return raw | {
            name: np.where(np.isnan(raw[name]), x, raw[name]) for name, x in derived.items()
        }

    def of(self, items: NDArray[np.int64]) -> dict[str, Floats]:
        return {name: values[items] for name, values in self.columns.items()}

    @property
    def has_targets(self) -> bool:
        return bool(np.isnan(self.raw["shortage_cost"]).any())

    def current(self, items: NDArray[np.int64]) -> Floats | None:
        """Today's break quantities, if any is known; an item without one has no rule."""
        today = self.raw["current_break_quantity"]
        return None if np.isnan(today).all() else np.where(np.isnan(today), np.inf, today)[items]

    def changed(self, orders: Orders, values: dict[str, float]) -> "Settings":
        """With these values for every item, in place of their alternatives."""
        raw, count = dict(self.raw), self.raw["lead_time"].size
        for names in _REQUIRED:
            one_of(names, values, required=False)
            if set(names) & set(values):
                raw |= {name: np.full(count, values.get(name, np.nan)) for name in names}
        return Settings(self.period, self.given, self.master, _priced(raw, orders))


def _merged(
    names: tuple[str, ...], given: dict[str, float], own: dict[str, Floats], items: pl.Series
) -> dict[str, Floats]:
    """Of alternatives, an item's own figure replaces whichever the call gives."""
    table = np.array([own.get(name, np.full(len(items), np.nan)) for name in names])
    count = np.sum(~np.isnan(table), axis=0)
    if (count > 1).any():
        raise InputError(
            f"the item master gives more than one of {', '.join(names)} for "
            f"{listed(items.filter(count > 1), 5)}; keep one per item"
        )
    if names in _REQUIRED and not count.all() and not set(names) & set(given):
        raise InputError(
            f"{listed(items.filter(count == 0), 5)}: no {' or '.join(names)} in the item master; "
            "add it there, or give a value for all such items"
        )
    return {
        name: np.where(count, column, given.get(name, np.nan))
        for name, column in zip(names, table, strict=True)
    }


def _priced(raw: dict[str, Floats], orders: Orders) -> dict[str, Floats]:
    """Where a holding rate lacks a price, takes the median price of the item's orders."""
    prices = raw["unit_price"].copy()
    if not (np.isnan(prices) & ~np.isnan(raw["holding_rate"])).any():
        return raw
    if not isinstance(orders._prices, str):
        medians = orders._prices.filter(pl.col("price") > 0).group_by("key").median()
        prices[medians["key"].to_numpy()] = medians["price"].to_numpy()
    elif np.isnan(prices).all():
        raise InputError(
            f"holding_rate needs unit prices, but {orders._prices}; give a unit_price column in "
            "the item master, or holding_cost instead"
        )
    return raw | {"unit_price": np.where(np.isnan(raw["unit_price"]), prices, raw["unit_price"])}
