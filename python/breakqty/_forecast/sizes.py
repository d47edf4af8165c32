"""The sizes that each item's coming orders may have."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model import engine
from .._model.parameters import ROUNDING, Floats
from .._running.caching import cached_property
from .history import History

_HALF_LIFE_SHARE = 1 / 3
"""The half-life of an order's weight among the sizes, as a share of the history."""
_CAP_DEVIATIONS = 2.5
"""In the volume that is forecast, a size's logarithm counts as at most this far above the mean.

Among the sizes themselves, one giant line would raise the deviation enough to stay a giant.
"""
_BORROWED_ORDERS = 10.0
_BORROWED_SHARES = np.array([0.5, 0.25, 0.1, 0.1, 0.03, 0.02])
"""The catalogue's sizes, cut into these shares from small to large, stand in for unseen orders."""
_ROOM = 2.0
"""An item borrows at most this many times the variance of its own log sizes."""
_TILT_ROUNDS = 3
_LARGEST_TILT = 0.125
"""With a higher power, a burst of large orders buys stock that stays when it is over."""
_NO_WEIGHT = 1e-300


class Sizes(NamedTuple):
    """Every item's sizes and their weights, item after item."""

    values: Floats
    weights: Floats
    offsets: NDArray[np.int64]
    """Item i has the entries from `offsets[i]` up to `offsets[i + 1]`."""

    def of(self, item: int) -> Floats:
        return self.values[self.offsets[item] : self.offsets[item + 1]]

    def means(self) -> Floats:
        items = self.offsets.size - 1
        item = np.repeat(np.arange(items), np.diff(self.offsets))
        volume = np.bincount(item, self.weights * self.values, items)
        return volume / np.maximum(np.bincount(item, self.weights, items), _NO_WEIGHT)


def steady(history: History) -> Sizes:
    """The sizes seen, all alike."""
    return Sizes(history.size, np.ones(history.size.size), np.r_[0, history.counts.cumsum()])


class Seen:
    """Each item's different sizes. The arrays have an entry for each, item after item."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._of_order, self._item, self._size = engine.distinct_sizes(history.item, history.size)
        self._orders = np.bincount(self._of_order).astype(float)

    def _total(self, values: Floats) -> Floats:
        return np.bincount(self._item, values, self._history.items).astype(float)

    def _mean(self, values: Floats, weights: Floats) -> Floats:
        return self._total(weights * values) / np.maximum(self._total(weights), _NO_WEIGHT)

    @cached_property
    def _volume(self) -> Floats:
        """Sizes with the largest cut back, in units of the size that the item's volume comes in."""
        logs = np.log(self._size)
        around = logs - self._mean(logs, self._orders)[self._item]
        deviation = np.sqrt(self._mean(around**2, self._orders))[self._item]
        capped = np.exp(np.minimum(around, _CAP_DEVIATIONS * deviation))
        volume: Floats = capped / self._mean(capped, self._orders * capped)[self._item]
        return volume

    @property
    def units(self) -> Floats:
        """For each item, about the units in one of volume."""
        volume = self._total(self._orders * self._volume)
        return self._total(self._orders * self._size) / np.maximum(volume, _NO_WEIGHT)

    def volumes(self) -> Floats:
        """That for each order. With Poisson orders, their sum has a variance equal to its mean."""
        return self._volume.take(self._of_order)

    def coming(self, volume_per_order: Floats) -> Sizes:
        """Recent orders weigh more, large or small ones as the forecast of the volume asks, and
        each item gains a few orders of the catalogue's shape.
        """
        recent = np.bincount(self._of_order, self._recency()).astype(float)
        weights = self._tilted(recent, volume_per_order)
        kinds = np.bincount(self._item, minlength=self._history.items)
        has_orders = kinds > 0
        borrowed = self._borrowed(recent)[has_orders]
        borrowed_weights = np.tile(_BORROWED_ORDERS * _BORROWED_SHARES, len(borrowed))
        places = np.repeat(kinds.cumsum()[has_orders], _BORROWED_SHARES.size)
        return Sizes(
            values=np.insert(self._size, places, borrowed.ravel()),
            weights=np.insert(weights, places, borrowed_weights),
            offsets=np.r_[0, (kinds + has_orders * _BORROWED_SHARES.size).cumsum()],
        )

    def _recency(self) -> Floats:
        history = self._history
        weights: Floats = np.exp2((history.day - history.stop) / (_HALF_LIFE_SHARE * history.days))
        return weights

    def _tilted(self, weights: Floats, wanted: Floats) -> Floats:
        """Times a power of the size, which Newton's method sets for the wanted mean volume."""
        volume, logs = self._volume, np.log(self._volume)
        tilted, power = weights, np.zeros(self._history.items)
        for _ in range(_TILT_ROUNDS):
            mean = self._mean(volume, tilted)
            slope = self._mean(volume * logs, tilted) - mean * self._mean(logs, tilted)
            power += (wanted - mean) / (slope + ROUNDING * mean + _NO_WEIGHT)
            power = np.clip(power, -_LARGEST_TILT, _LARGEST_TILT)
            tilted = weights * np.exp(power[self._item] * logs)
        return tilted * self._mean(weights / tilted, tilted)[self._item]

    def _room(self, around: Floats) -> Floats:
        """Gives the part of the catalogue's spread that each item's own sizes leave room for.

        `around` has the logarithm of each size over its item's typical one.
        """
        usual = np.average(around**2, weights=self._orders)
        own = self._mean(around**2, self._orders) / max(usual, _NO_WEIGHT)
        unseen = 0.5 ** (self._history.counts - 1.0)
        room: Floats = np.sqrt(np.minimum(_ROOM * own + unseen, 1))
        return room

    def _borrowed(self, weights: Floats) -> Floats:
        """A row for each item: the catalogue's spread of sizes, round the item's typical size."""
        logs = np.log(self._size)
        typical = self._mean(logs, weights)
        middles = _BORROWED_SHARES.cumsum() - _BORROWED_SHARES / 2
        around = logs - typical[self._item]
        spread = np.quantile(around, middles, weights=self._orders, method="inverted_cdf")
        sizes = np.exp(typical[:, None] + self._room(around)[:, None] * spread)
        all_whole = self._total(self._size - np.floor(self._size)) == 0
        borrowed: Floats = np.where(all_whole[:, None], np.maximum(sizes.round(), 1), sizes)
        return borrowed
