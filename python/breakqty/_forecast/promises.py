"""The caution with which the catalogue's past plans would have done best.

The past forecasts are given Gamma levels, with their variances scaled by each of a few factors.
Stock that was bought for a high level stays when the level falls, as it does in a depot.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._model import engine
from .._model.parameters import Floats
from .._running.caching import cached_property

_SURGES = (1.3, 2.0), (1.0, 2.0)
"""A fill rate counts the units of a surge, which a season not yet seen can make very many. So as
the catalogue varies from 1.3 to 2 times as much as Poisson, its factor starts from 1 to 2."""
_FACTORS = 2 ** np.arange(-3, 2.5, 0.5)
_PLACE_OF_ONE = int(np.searchsorted(_FACTORS, 1))
_SHAPES = np.geomspace(0.02, 1e4, 50)
_LEAST_MISSES, _LARGEST_RISK = 10, 0.1
_BISECTIONS = 40
_FURTHEST = 1e3
"""No level is sought above this many means."""


@dataclass(frozen=True)
class Record:
    """Past forecasts and what followed, with a row for each stretch and a column for each item."""

    items: NDArray[np.int64]
    mean: Floats
    variance: Floats
    outcome: Floats
    sold_since: Floats
    """The demand since the row before began, or infinity where a row does not follow on it."""
    rows_per_plan: int
    """A plan takes over the stock of the one that lies this many rows before it."""
    weight: Floats
    units: Floats
    """The units of each item in one of `mean`."""
    _factors: dict[tuple[object, ...], float] = field(default_factory=dict)

    def cheapest_factor(self, risk: float, holding_cost: Floats) -> float:
        """Finds the factor that would have cost least, where shortages make `risk` the best.

        `holding_cost` has a value for each item of the catalogue.
        """
        worth = np.nan_to_num(holding_cost[self.items]) * self.units
        asked = risk, worth.tobytes()
        if asked not in self._factors:
            self._factors[asked] = self._cheapest(self._telling(risk), self.weight * worth)
        return self._factors[asked]

    def factor_for_target(self, goal: str, target: float, horizon: float) -> float:
        """Finds the factor that would have met a `service_level` or a `fill_rate`."""
        asked = goal, target, horizon
        if asked not in self._factors:
            self._factors[asked] = self._on_target(goal, self._telling(1 - target), horizon)
        return self._factors[asked]

    def _telling(self, risk: float) -> float:
        """Moves a risk to where the past can judge it: with some misses, and in the upper tail."""
        return min(max(risk, _LEAST_MISSES / max(float(self.weight.sum()), 1)), _LARGEST_RISK)

    @cached_property
    def factor_for_surges(self) -> float:
        """The further factor for an item that must meet a fill rate by itself."""
        if not self.weight.any():
            return 1.0
        dispersion = np.average(self.variance / self.mean, weights=self.weight)
        return float(np.interp(dispersion, *_SURGES))

    def _cheapest(self, risk: float, weight: Floats) -> float:
        if not weight.any():
            return 1.0
        stock_at = self._stocks(_levels("service_level", risk, 1.0))

        @functools.cache
        def cost(place: int) -> float:
            left = stock_at(_FACTORS[place]) - self.outcome
            return float(np.sum(weight * np.maximum(risk * left, (risk - 1) * left)))

        best = _PLACE_OF_ONE
        for step in (-1, 1):
            while 0 <= best + step < _FACTORS.size and cost(best + step) < cost(best):
                best += step
        if best in (0, _FACTORS.size - 1):
            return float(_FACTORS[best])
        # The low point of a parabola, so that a near tie does not flip the factor by a whole step.
        before, least, after = map(cost, (best - 1, best, best + 1))
        place = best + 0.5 * (before - after) / (before - 2 * least + after)
        return float(np.interp(place, np.arange(_FACTORS.size), _FACTORS))

    def _on_target(self, goal: str, risk: float, horizon: float) -> float:
        """Moves from 1 only as far as it takes to come within a standard error of the target."""
        if not self.weight.any():
            return 1.0
        stock_at = self._stocks(_levels(goal, risk, horizon))

        def miss_and_error(factor: float) -> tuple[float, float]:
            stock = stock_at(factor)
            if goal == "service_level":
                missed = self.weight * ((self.outcome > stock) - risk)
            else:
                late = np.maximum(self.outcome - stock, 0)
                missed = self.weight * self.units * (late - risk / horizon * self.outcome)
            return float(missed.sum()), float(np.linalg.norm(missed.sum(axis=0)))

        miss, error = miss_and_error(1.0)
        side, factor, gap = (1 if miss > 0 else -1), 1.0, abs(miss) - error
        if gap <= 0:
            return factor
        for further in _FACTORS[_PLACE_OF_ONE + side :: side]:
            miss, error = miss_and_error(further)
            if (left := side * miss - error) <= 0:
                return float(factor + (further - factor) * gap / (gap - left))
            factor, gap = float(further), left
        return factor

    def _stocks(self, levels: Floats) -> Callable[[float], Floats]:
        """Gives a function of the factor: the stock that each stretch would have begun with."""
        lag, ln_shape = self.rows_per_plan, np.log(self.mean**2 / self.variance)
        rows = range(lag, len(self.mean))
        sold = [self.sold_since[row - lag + 1 : row + 1].sum(axis=0) for row in rows]

        def stock_at(factor: float) -> Floats:
            stock = self.mean * _looked_up(levels, ln_shape - np.log(factor))
            for row, gone in zip(rows, sold, strict=True):
                stock[row] = np.maximum(stock[row], stock[row - lag] - gone)
            return stock

        return stock_at


def _looked_up(levels: Floats, ln_shape: Floats) -> Floats:
    """Straight between the shapes. Their logarithms are evenly spaced, which spares a search."""
    first, last = np.log(_SHAPES[[0, -1]])
    place = (np.clip(ln_shape, first, last) - first) * ((_SHAPES.size - 1) / (last - first))
    before = place.astype(np.intp)
    rise = np.diff(levels, append=levels[-1])
    found: Floats = levels.take(before) + (place - before) * rise.take(before)
    return found


@functools.lru_cache
def _levels(goal: str, risk: float, horizon: float) -> Floats:
    """For Gamma demand with mean 1 and each of the shapes, the level that meets the goal."""
    low, high = np.zeros(_SHAPES.size), np.full(_SHAPES.size, _FURTHEST)
    for _ in range(_BISECTIONS):
        level = (low + high) / 2
        above = [engine.gamma_tails(a, a * x)[1] for a, x in zip(_SHAPES, level, strict=True)]
        missed, volume_above = np.array(above).T
        if goal == "fill_rate":
            missed = horizon * (volume_above - level * missed)
        low, high = np.where(missed > risk, (level, high), (low, level))
    return high
