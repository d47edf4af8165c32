"""How wrong each item's forecast may be, from how wrong the catalogue's past ones were.

Demand with mean m, in units of typical orders, has the variance ratio × (bursts × m + drift × m²).
Poisson orders have one burst and no drift. Those two are the catalogue's; the ratio is the item's.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import ROUNDING, Floats
from . import learning
from .backtest import Backtest
from .lives import Lives
from .promises import Record
from .signals import Signals

_ROUNDS = 4
_LARGEST_SURPRISE = 30.0
"""A squared error counts as at most this many variances."""
_PRIOR = np.array([1.2, 0.02])
_LEAST = np.array([0.2, 1e-4])
_PRIOR_FIRMNESS = np.array([4.0, 400.0])
"""For bursts and drift: as they are with no past to go by, their floors, and the pull."""
_ERROR_HALF_LIVES = (4.0, 26.0)
_ERROR_PRIOR = 0.4
"""The weight of the item's own errors at each half-life, until the catalogue shows a better."""
_BORROWED_ERRORS = 8.0
_RATIO_FIRMNESS = 200.0
_SLOW = 0.1


class Caution(NamedTuple):
    """By item, with its ratio in both."""

    bursts: Floats
    drift: Floats
    record: Record


class _Errors(NamedTuple):
    """A row for each stretch that a past plan had to cover, and a column for each item."""

    origin: NDArray[np.int64]
    """Its place among the origins."""
    first_bin: NDArray[np.int64]
    last_bin: NDArray[np.int64]
    mean: Floats
    outcome: Floats
    weight: Floats
    """0 before an item's first order, and small where next to nothing was expected."""

    @property
    def squared(self) -> Floats:
        return (self.outcome - self.mean) ** 2


def learn(
    series: Floats,
    forecasts: Floats,
    signals: Signals,
    test: Backtest,
    lives: Lives,
    teachers: NDArray[np.int64],
    units: Floats,
) -> Caution:
    """`units` has, for each item, those in one of `series`."""
    errors = _errors(series, forecasts, test, lives)
    lesson = errors.weight.take(teachers, axis=1)
    squared, mean = errors.squared, errors.mean.take(teachers, axis=1)
    bursts, drift = _catalogue(mean, squared.take(teachers, axis=1), lesson)
    surprise = squared / (errors.mean * (bursts + drift * errors.mean))

    own = [_own_errors(errors, surprise, test, half_life) for half_life in _ERROR_HALF_LIVES]
    slow, medium, quick = (signal.values for signal in signals.recent)
    rise = np.maximum(slow + medium, 0)
    # Without the speed, a warehouse's slow items would be given the bursts of its fast ones.
    speed = np.log(forecasts + _SLOW)
    tables = [*own, rise, np.abs(quick), speed, np.ones_like(rise)]
    prior = np.r_[[_ERROR_PRIOR] * len(own), np.zeros(len(tables) - len(own))]

    # A Gamma regression of the squared errors.
    rows = learning.design([table.take(teachers, axis=1)[errors.origin] for table in tables])
    weight, outcome = lesson.ravel(), surprise.take(teachers, axis=1).ravel()
    curvature, firmness = learning.curvature(rows, weight), np.full(prior.size, _RATIO_FIRMNESS)
    weights = prior
    for _ in range(_ROUNDS + 1):
        left = np.minimum(outcome / learning.bounded_exp(weights @ rows), _LARGEST_SURPRISE)
        slope = rows @ (weight * (left - 1))
        weights = learning.newton_step(weights, slope, curvature, prior, firmness)
    ratio = learning.combined(weights, [table[-1] for table in tables])
    past_ratio = learning.bounded_exp(weights @ rows).reshape(mean.shape)
    record = Record(
        items=teachers,
        mean=mean,
        variance=past_ratio * mean * (bursts + drift * mean),
        outcome=errors.outcome.take(teachers, axis=1),
        sold_since=_sold_since(series.take(teachers, axis=1), errors),
        rows_per_plan=max(1, round((test.stays + 1) / test.step)),
        weight=lesson,
        units=units[teachers],
    )
    return Caution(ratio * bursts, ratio * drift, record)


def _errors(series: Floats, forecasts: Floats, test: Backtest, lives: Lives) -> _Errors:
    """Over the first and the last horizon for which each plan was in force."""
    past, length = test.origins[:-1], test.judged_bins
    origin = np.tile(np.arange(past.size), 2)
    skipped = past[origin] + np.repeat([0, test.stays], past.size)
    windows = test.ahead(skipped, np.ones(length))
    known = windows.sum(axis=1) > length / 2
    origin, windows = origin[known], windows[known]
    mean = np.maximum(windows @ lives.on_sale, ROUNDING) * forecasts[origin]
    return _Errors(
        origin=origin,
        first_bin=skipped[known] + 1,
        last_bin=np.minimum(skipped[known] + length, test.bins - 1),
        mean=mean,
        outcome=windows @ series,
        weight=lives.alive(past[origin]) * np.minimum(mean, 1),
    )


def _sold_since(series: Floats, errors: _Errors) -> Floats:
    """Gives the demand from the start of the stretch before, if that was of the plan before."""
    before = series.cumsum(axis=0)[errors.first_bin - 1]
    follows = np.diff(errors.origin, prepend=np.inf) == 1
    return np.where(follows[:, None], np.diff(before, axis=0, prepend=0), np.inf)


def _catalogue(mean: Floats, squared: Floats, weight: Floats) -> Floats:
    """Bursts and drift, by least squares on the squared errors, each relative to its variance."""
    terms = learning.design([mean, mean**2])
    found = _PRIOR
    for _ in range(_ROUNDS):
        variance = found @ terms
        weighted = terms * (weight.ravel() / variance**2)
        outcome = np.minimum(squared.ravel(), _LARGEST_SURPRISE * variance)
        curvature = weighted @ terms.T + np.diag(_PRIOR_FIRMNESS)
        best = np.linalg.solve(curvature, weighted @ outcome + _PRIOR_FIRMNESS * _PRIOR)
        found = np.maximum(best, _LEAST)
    return found


def _own_errors(errors: _Errors, surprise: Floats, test: Backtest, half_life: float) -> Floats:
    """At each origin, the item's squared errors so far against the catalogue's; as a logarithm."""
    per_stretch = test.step / 2
    memory = per_stretch * test.back(test.origins, half_life)[:, errors.last_bin]
    seen = memory @ (errors.weight * np.minimum(surprise, _LARGEST_SURPRISE))
    own: Floats = np.log((seen + _BORROWED_ERRORS) / (memory @ errors.weight + _BORROWED_ERRORS))
    return own
