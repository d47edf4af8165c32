"""The extra caution that past plans would have needed to keep a service target.

Variances say little about rare surges, and a high target hangs on those. So the past forecasts are
given Gamma levels for the target, and their variances are scaled until those would have met it.
"""

import functools
from dataclasses import dataclass, field

import numpy as np

from .._model import engine
from .._model.parameters import Floats

_SURGES = (1.3, 2.0), (1.0, 2.0)
"""A fill rate counts the units of a surge, which a season not yet seen can make very many. So as
the catalogue varies from 1.3 to 2 times as much as Poisson, its factor starts from 1 to 2."""
_FACTORS = np.array([1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0])
_SHAPES = np.geomspace(0.02, 1e4, 50)
_BISECTIONS = 40
_FURTHEST = 1e3
"""No level is sought above this many means."""
_BENEFIT_OF_DOUBT = 1.0
"""A miss counts only beyond this many standard errors."""


@dataclass(frozen=True)
class Record:
    """Past forecasts, each over a stretch of time, and what followed."""

    mean: Floats
    variance: Floats
    outcome: Floats
    weight: Floats
    units: Floats
    """The units of the item in one of `mean`."""
    _factors: dict[tuple[str, float, float], float] = field(default_factory=dict)

    def factor(self, goal: str, target: float, horizon: float) -> float:
        """For the variance beyond Poisson; at least 1. `goal` is service_level or fill_rate."""
        asked = goal, target, horizon
        if asked not in self._factors:
            start = self._for_surges() if goal == "fill_rate" else 1.0
            self._factors[asked] = start * self._least_factor(goal, 1 - target, horizon)
        return self._factors[asked]

    def _for_surges(self) -> float:
        if not self.weight.sum():
            return 1.0
        dispersion = np.average(self.variance / self.mean, weights=self.weight)
        return float(np.interp(dispersion, *_SURGES))

    def _least_factor(self, goal: str, risk: float, horizon: float) -> float:
        if not self.weight.sum():
            return 1.0
        levels, ln_shape = _levels(goal, risk, horizon), np.log(self.mean**2 / self.variance)
        weight = self.weight * self.units if goal == "fill_rate" else self.weight
        excesses: list[float] = []
        for factor in _FACTORS:
            level = self.mean * _looked_up(levels, ln_shape - np.log(factor))
            if goal == "service_level":
                missed = weight * ((self.outcome > level) - risk)
            else:
                late = np.maximum(self.outcome - level, 0)
                missed = weight * (late - risk / horizon * self.outcome)
            excesses.append(missed.sum() - _BENEFIT_OF_DOUBT * np.sqrt(np.sum(missed**2)))
            if excesses[-1] < 0:
                break
        falling = np.minimum.accumulate(excesses)
        return float(np.interp(0, -falling, _FACTORS[: falling.size]))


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
