"""Which items get no stock at all, and how high the others' levels may go."""

from typing import NamedTuple

import numpy as np

from .._forecast.history import History
from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model.inputs import COVER
from .._model.parameters import ROUNDING, Flags, Floats, Numbers
from .._settings.master import Master
from .._settings.per_item import Settings
from .networks import Places

USUAL_MIN_ORDERS = 2
"""Under its own target, an item that sold once would be given that whole order as stock."""


class Stocking(NamedTuple):
    """A value for each item at a location."""

    is_unstocked: Flags
    has_few_lines: Flags
    """Whether too few lines in the last year are the reason."""
    cover: Floats
    """The most periods of local demand that the level may hold: 0 for no stock, or infinity."""
    has_whole_sizes: Flags

    def highest(self, items: Places, local_demand: Numbers) -> Floats:
        """Gives the cap on these items' levels, at this local demand per period."""
        cover = self.cover[items]
        units = np.where(np.isinf(cover), np.inf, np.nan_to_num(cover, posinf=0) * local_demand)
        return np.where(self.has_whole_sizes[items], np.floor(units * (1 + ROUNDING)), units)


def decide(history: History, settings: Settings, master: Master | None) -> Stocking:
    """Goes by the item master where it says, and otherwise by the last year's lines."""
    least = settings.raw["min_orders_to_stock"]
    if settings.options["demand"] == "adaptive":
        has_own_target = settings.is_given("service_level", "fill_rate")
        least = np.where(np.isnan(least) & has_own_target, USUAL_MIN_ORDERS, least)
    lines = np.bincount(history.item[history.in_last_year], minlength=history.items)
    has_few_lines = (lines < least) & (history.counts > 0) & ~(settings.raw["demand_forecast"] > 0)
    is_unstocked = has_few_lines
    if master:
        is_ruled_out = (master.stocked == 0) | master.is_withdrawn | master.is_replaced
        has_few_lines = has_few_lines & np.isnan(master.stocked) & ~is_ruled_out
        is_unstocked = has_few_lines | is_ruled_out
    days = np.nan_to_num(settings.raw[COVER], nan=np.inf)
    cover = np.where(is_unstocked, 0.0, days / DAYS_PER_PERIOD[history.period])
    return Stocking(is_unstocked, has_few_lines, cover, settings.has_whole_sizes)


def is_young(history: History) -> Flags:
    """Marks the items whose first order came in the last half year."""
    is_early = history.day < history.stop - YEAR / 2
    return np.asarray(np.bincount(history.item[is_early], minlength=history.items) == 0)


class Unstocked(NamedTuple):
    """The items that a plan gives no stock."""

    items: int
    young_items: int
    """Those of them that have only just begun to sell."""
    sales_share: float
    """Their part of the last year's sales: by value, or without any prices by units."""


def summed(stocking: Stocking, history: History, values: Floats) -> Unstocked:
    """Counts the items that have orders and get no stock. A unit of each is worth its `values`."""
    is_counted = stocking.is_unstocked & (history.counts > 0)
    sales = history.total(history.size * history.in_last_year) * values
    young = stocking.has_few_lines & is_young(history) if stocking.has_few_lines.any() else False
    share = float(sales[is_counted].sum() / sales.sum()) if sales.any() else 0.0
    return Unstocked(int(is_counted.sum()), int(np.sum(young)), share)
