"""The adaptive forecast of each item's order rate, and of how wrong it may be.

Every weight is estimated from the history's own past forecasts, so steady demand gets close to its
plain average and Poisson counts. `docs/planning.md` describes the method.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._parameters import Floats
from .history import DAYS_PER_PERIOD, History

_PERIODS_PER_BIN = {"day": 7.0, "working_day": 5.0, "week": 1.0, "month": 0.25}
_MOST_BINS = 260
_RECENT_DAYS = 10.5
"""Half-life of the recent rate, unless half the horizon is longer."""
_ERROR_DAYS = 56.0
"""Half-life of the weight of past forecast errors."""
_BORROWED = 4.0
"""The catalogue's typical value counts as this many observations of the item's own."""
_CAUTION = 3.5
"""Past drift is scaled by this: a plan stays in force for weeks, and surges outsize lulls."""
_UNLIKELY = 1e-3
"""A silence this unlikely at either end of the window marks an item as new or as stopped."""


class Rates(NamedTuple):
    per_period: Floats
    variance: Floats
    """The squared coefficient of variation of the rate over the horizon."""
    new: NDArray[np.bool_]
    stopped: NDArray[np.bool_]


def forecast(history: History, horizon: float) -> Rates:
    """`horizon` is the typical lead time plus one, in periods."""
    width, counts = _bins(history, horizon)
    days, (bins, _) = width * DAYS_PER_PERIOD[history.period], counts.shape
    ahead = max(1, min(round(horizon / width), bins // 3))
    orders, busy = counts.sum(axis=0), counts > 0
    first, last = busy.argmax(axis=0), bins - 1 - busy[::-1].argmax(axis=0)
    new = (1 - first / bins) ** orders < _UNLIKELY
    alive = np.arange(bins)[:, None] >= first * new
    # Orders come in bursts, so a pause is measured against the bins that had any.
    stopped = (1 - (bins - 1 - last) / alive.sum(axis=0)) ** busy.sum(axis=0) < _UNLIKELY

    # The estimates that could have been made at the end of each bin.
    seen = counts.cumsum(axis=0)
    exposure = np.maximum(alive.cumsum(axis=0), 1)
    average = seen / exposure
    keep = 0.5 ** (days / max(_RECENT_DAYS, 0.5 * days * horizon / width))
    recent = _discounted(counts, keep) / np.maximum(_discounted(alive.astype(float), keep), 1)
    following = seen[ahead:] - seen[:-ahead]
    weight = 0.5 ** (np.arange(bins - ahead)[::-1, None] * days / _ERROR_DAYS) * alive[:-ahead]
    weight[:2] = 0

    # Follow the recent rate as far as the item is unsteady, and as far as such moves have lasted.
    trust = _unsteadiness(following, alive[1:][: bins - ahead], ahead * average[-1], ahead)
    move = trust * (recent - average)
    leverage = weight * move[:-ahead] / (average[:-ahead] + 0.5)
    evidence = np.sum(leverage * (following / ahead - average[:-ahead]))
    lasting = np.clip((evidence + 1) / (np.sum(leverage * move[:-ahead]) + 1), 0, 1)
    rate = average + lasting * move

    # Chance alone makes the forecast err; whatever the past errors show beyond that is drift.
    chance = 1 / exposure + (lasting * trust) ** 2 * np.maximum(
        (1 - keep) / (1 + keep) - 1 / exposure, 0
    )
    drift = _drift(following, ahead * rate[:-ahead], 1 + ahead * chance[:-ahead], weight, ahead)
    now = np.where(stopped, np.minimum(recent[-1], rate[-1]), rate[-1])
    variance = chance[-1] / np.maximum(average[-1], 1 / bins) + _CAUTION * drift
    return Rates(now / width, variance, new, stopped)


def _bins(history: History, horizon: float) -> tuple[float, Floats]:
    """The width in periods, and the order counts (bin by item), of bins that end with the window.

    A bin is a week, so that weekdays even out, unless the horizon or the history is too short.
    """
    width = _PERIODS_PER_BIN[history.period]
    if width > 1 and (horizon < width or history.periods < 8 * width):
        width = 1.0
    width = min(width, history.periods)
    bins = min(int(history.periods / width + 1e-9), _MOST_BINS)
    age = history.periods - history.time(np.arange(history.start, history.stop))
    place = np.maximum(bins - np.maximum(np.ceil(age / width - 1e-9), 1), -1).astype(int) + 1
    cells = place[history.day - history.start] * history.items + history.item
    counts = np.bincount(cells, minlength=(bins + 1) * history.items).reshape(bins + 1, -1)
    # Older orders are left out, unless the item has no others: it would look as if never sold.
    counts[1] += (counts[0] > 0) & ~counts[1:].any(axis=0)
    return width, counts[1:].astype(float)


def _discounted(values: Floats, keep: float) -> Floats:
    sums = values.copy()
    for i in range(1, len(sums)):
        sums[i] += keep * sums[i - 1]
    return sums


def _unsteadiness(sums: Floats, alive: NDArray[np.bool_], mean: Floats, ahead: int) -> Floats:
    """The share of the spread of an item's counts that Poisson chance does not explain."""
    seen, mean = alive.sum(axis=0), np.maximum(mean, 1e-9)
    ratio = np.sum((sums - mean) ** 2 * alive, axis=0) / np.maximum(seen - ahead, 1) / mean
    excess = _borrow((ratio - 1) / mean, seen / ahead * (mean > 1e-9), 1 / mean, ahead=1)
    return np.sqrt(excess * mean / (1 + excess * mean))


def _drift(actual: Floats, expected: Floats, chance: Floats, weight: Floats, ahead: int) -> Floats:
    """The squared relative error of past forecasts, less what chance accounts for."""
    # Measured against the mean of the two, one restart after a silence cannot swamp the rest.
    level = (actual + expected) / 2
    noise = np.sum(weight * level * chance, axis=0)
    scale = np.maximum(np.sum(weight * level**2, axis=0), 1e-9)
    excess = (np.sum(weight * (actual - expected) ** 2, axis=0) - noise) / scale
    return _borrow(excess, np.sum(weight * (level > 0.5), axis=0), noise / scale, ahead)


def _borrow(own: Floats, seen: Floats, noise: Floats, ahead: int) -> Floats:
    """Shrinks each item's excess variance to the catalogue's, and drops what may be luck.

    `seen` observations, `ahead` of which overlap, estimate a variance `noise` only so well.
    """
    known = seen > 0
    typical = float(np.median(own[known])) if known.any() else 0.0
    # An excess that the other items share needs no proof.
    shared = max(typical, 0) * (1 - 1 / max(known.sum(), 1))
    luck = np.maximum(noise * np.sqrt(0.5 * ahead * seen) - shared * seen, 0)
    return np.maximum((own * seen - luck + _BORROWED * typical) / (seen + _BORROWED), 0)
