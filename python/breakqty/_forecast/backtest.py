"""The moments from which forecasts are made: some in the past, to learn from, and the last one.

A forecast is made at the end of a bin, its origin. Whatever it looks at, back or ahead, is a
weighted sum over bins, so each is a table with a row of weights for each origin.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._model.parameters import Floats
from .._running.caching import cached_property

Bins = NDArray[np.int64]

_FIRST_ORIGIN = 3
"""Earlier forecasts rest on too little to be judged."""
_MOST_ORIGINS = 26
_BINS_PER_STEP = 40
_LONGEST_STEP = 3
_LEAST_HORIZONS = 3
"""Past forecasts look ahead no further than lets this many fit in the history."""
_MOST_TEACHERS = 2500


@dataclass(frozen=True)
class Backtest:
    bins: int
    horizon: float
    """In bins."""
    stays: int
    """The further bins for which a plan stays in force."""

    @property
    def step(self) -> int:
        return min(1 + self.bins // _BINS_PER_STEP, _LONGEST_STEP)

    @cached_property
    def origins(self) -> Bins:
        """The last is today."""
        past = np.arange(self.bins - 2, _FIRST_ORIGIN - 1, -self.step)[:_MOST_ORIGINS]
        origins: Bins = np.r_[past[::-1], self.bins - 1]
        return origins

    @property
    def judged_bins(self) -> int:
        return max(1, min(round(self.horizon), self.bins // _LEAST_HORIZONS))

    @property
    def judged_weights(self) -> Floats:
        """What a forecast is judged on: all that its plan covers, unless the history is short."""
        return self.in_force if self.step == _LONGEST_STEP else np.ones(self.judged_bins)

    def back(self, origins: Bins, half_life: float) -> Floats:
        age = origins[:, None] - np.arange(self.bins)
        weights: Floats = (age >= 0) * 0.5 ** (np.maximum(age, 0) / half_life)
        return weights

    def ahead(self, origins: Bins, weights: ArrayLike, skip: int = 0) -> Floats:
        """`weights` on the bins after each origin, as far as the history has them."""
        padded = np.r_[0.0, np.asarray(weights, float), 0.0]
        place = np.arange(self.bins) - origins[:, None] - skip
        table: Floats = padded[np.clip(place, 0, padded.size - 1)]
        return table

    @property
    def in_force(self) -> Floats:
        """The share of a plan's horizons that each coming bin lies in."""
        reviews = np.full(self.stays + 1, 1 / (self.stays + 1))
        return np.convolve(np.ones(max(1, round(min(self.horizon, self.bins)))), reviews)


def teachers(orders: Floats) -> Bins:
    """The items to learn from: of very many, a spread from the slowest to the fastest."""
    totals = orders.sum(axis=0)
    ranked = np.argsort(totals, kind="stable")[np.count_nonzero(totals == 0) :]
    if ranked.size > _MOST_TEACHERS:
        ranked = ranked[np.linspace(0, ranked.size - 1, _MOST_TEACHERS).astype(int)]
    return np.sort(ranked)
