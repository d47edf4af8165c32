"""Which items are new, and which seem to have stopped."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats

_UNLIKELY = 1e-3
"""A silence this unlikely at either end of the window marks an item as new or as stopped."""


class Lives(NamedTuple):
    born: NDArray[np.int64]
    """The bin of a new item's first order; 0 for any other."""
    stopped: Flags

    @property
    def new(self) -> Flags:
        return self.born > 0

    def exposure(self, weights: Floats) -> Floats:
        """For each row of weights on the bins, their sum over each item's life."""
        return from_bin_on(weights).take(self.born, axis=1)

    def alive(self, bins: NDArray[np.int64]) -> Flags:
        return bins[:, None] >= self.born


def from_bin_on(weights: Floats) -> Floats:
    """For each row of weights on the bins, their sums from each bin on."""
    return weights[:, ::-1].cumsum(axis=1)[:, ::-1].copy()


def of(orders: Floats) -> Lives:
    bins, busy = len(orders), orders > 0
    silent_at_start = busy.argmax(axis=0)
    silent_at_end = busy[::-1].argmax(axis=0)
    new = (1 - silent_at_start / bins) ** orders.sum(axis=0) < _UNLIKELY
    born = np.where(new, silent_at_start, 0)
    # Orders come in bursts, so a pause is measured against the bins that had any.
    stopped = (1 - silent_at_end / (bins - born)) ** busy.sum(axis=0) < _UNLIKELY
    return Lives(born, stopped)
