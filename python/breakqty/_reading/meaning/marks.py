"""Measures how the lines that have one value in some column differ from the other lines."""

from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..._model.parameters import Flags, Floats
from ..cells import Cells
from ..draft import Draft

_MUCH_LARGER, _MUCH_BUSIER = 2.5, 1.8
_MOST_UNUSUAL = 0.4
"""Of the lines. More than that are the usual business."""
_NO_CHANCE = 3.3
"""In standard errors. Chance reaches that once in 2,000 values."""
_LEAST_SPREAD = 0.5
"""Of the logarithm of an item's sizes, so that equal lines do not make every other one odd."""
_LEAST_BURST_LINES, _MOST_BURST_WEEKS = 8, 0.3
_STILL_OPEN_DAYS = 21
_NEARLY_ALL = 0.9


class Orders:
    """A table's order lines. `marked` is always a flag for each of these."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.rows: Flags = draft.live & (draft.quantity > 0)
        self.units: Floats = draft.quantity[self.rows]
        self.item = self.codes(draft["item"])

    def codes(self, cells: Cells) -> NDArray[np.int64]:
        return cells.codes[self.rows].astype(np.int64)

    def share(self, marked: Flags) -> float:
        return float(self.units[marked].sum() / self.units.sum())

    @cached_property
    def _day(self) -> NDArray[np.int64]:
        days = self.draft.time.filter(pl.Series(self.rows)).dt.date().to_physical()
        return days.to_numpy().astype(np.int64)

    @cached_property
    def _item_and_week(self) -> NDArray[np.int64]:
        week = (self._day + 3) // 7  # day 0 was a Thursday
        return np.unique(self.item * (week.max() + 1) + week, return_inverse=True)[1]

    def _usual(self, values: Floats, marked: Flags) -> Floats:
        """Gives each line the mean of its item's other lines, or NaN if all of them are marked."""
        counts = np.bincount(self.item, ~marked)
        means = np.bincount(self.item, values * ~marked) / np.where(counts, counts, np.nan)
        return means[self.item]

    def times_larger(self, marked: Flags) -> float | None:
        """Tells how much larger these lines are than their items' others, if beyond doubt."""
        if marked.mean() > _MOST_UNUSUAL:
            return None
        logs = np.log(self.units)
        excess = logs - self._usual(logs, marked)
        own = excess[marked & ~np.isnan(excess)]
        if not own.size:
            return None
        spread = max(float(excess[~marked].std()), _LEAST_SPREAD)
        error = spread * np.sqrt(1 / own.size + 1 / (~marked).sum())
        is_larger = own.mean() >= max(np.log(_MUCH_LARGER), _NO_CHANCE * error)
        return float(np.exp(own.mean())) if is_larger else None

    def times_busier(self, marked: Flags) -> float | None:
        """Tells how many more lines an item has in the few weeks that have these, if beyond doubt.

        A line does not count itself, or any line at all would make its week look busy.
        """
        week = self._item_and_week
        beside = (np.bincount(week)[week] - 1).astype(np.float64)
        in_those_weeks = np.bincount(week, marked)[week] > 0
        usual = self._usual(beside, in_those_weeks)
        compared = marked & ~np.isnan(usual)
        if compared.sum() < _LEAST_BURST_LINES:
            return None
        weeks, same_items = np.unique(week[compared]).size, np.isin(self.item, self.item[compared])
        if weeks > _MOST_BURST_WEEKS * np.unique(week[same_items]).size:
            return None
        found, expected = beside[compared].mean() + 1, usual[compared].mean() + 1
        beyond_chance = expected + 2 * _NO_CHANCE * np.sqrt(expected / weeks)
        is_busier = found >= max(_MUCH_BUSIER * expected, beyond_chance)
        return float(found / expected) if is_busier else None

    def never_had(self, has: Flags, marked: Flags) -> bool:
        """Tells whether these lines lack what nearly all others have, and are not recent."""
        if has[marked].any() or has[~marked].mean() < 2 * _NEARLY_ALL - 1:
            return False
        return bool(np.median(self._day[marked]) < self._day.max() - _STILL_OPEN_DAYS)

    def decides(self, by: NDArray[np.int64], codes: NDArray[np.int64], weights: Floats) -> float:
        """Gives the share of the weights that lie on the most usual code of their group `by`."""
        lines = pl.DataFrame({"by": by, "code": codes, "weight": weights})
        sums = lines.group_by("by", "code").sum()
        return float(sums.group_by("by").max()["weight"].sum() / weights.sum())
