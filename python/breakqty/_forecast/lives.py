"""Which items are new, and which seem to have stopped."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats

_UNLIKELY = 1e-3
"""A silence this unlikely at either end of the window marks an item as new or as stopped."""


class Lives(NamedTuple):
    """When each item could be ordered."""

    born: NDArray[np.int64]
    """The bin of the first order of an item that began within the history; 0 for any other."""
    stopped: Flags
    on_sale: Floats
    """For each bin and item, its part from the item's birth on in which the location was open."""

    def new(self, bins_per_year: float) -> Flags:
        """Marks the items that began within the history's last half year."""
        return (self.born > 0) & (len(self.on_sale) - self.born <= bins_per_year / 2)

    def alive(self, bins: NDArray[np.int64]) -> Flags:
        return bins[:, None] >= self.born


def of(orders: Floats, open_share: Floats) -> Lives:
    """Finds the items whose silence at either end is too long for chance, closures aside."""
    busy, place = orders > 0, np.arange(len(orders))[:, None]
    first, last = busy.argmax(axis=0), len(orders) - 1 - busy[::-1].argmax(axis=0)
    new = _share(open_share, place >= first) ** orders.sum(axis=0) < _UNLIKELY
    born = np.where(new, first, 0)
    on_sale = open_share * (place >= born)
    # Orders come in bursts, so a pause is measured against the bins that had any.
    stopped = _share(on_sale, place <= last) ** busy.sum(axis=0) < _UNLIKELY
    return Lives(born, stopped, on_sale)


def _share(time: Floats, is_counted: Flags) -> Floats:
    whole = time.sum(axis=0)
    part = np.einsum("bi,bi->i", time, is_counted)
    share: Floats = np.divide(part, whole, out=np.ones(whole.size), where=whole > 0)
    return share
