"""An item's locations as the depots of one warehouse."""

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats, Numbers

Places = NDArray[np.int64]


def starts(network: Places) -> Places:
    """Finds the first row of each network."""
    return np.flatnonzero(np.diff(network, prepend=-1))


def totals(network: Places, values: Numbers) -> Floats:
    """Gives each row the sum over its network."""
    return np.bincount(network, np.broadcast_to(values, network.shape)).astype(float)[network]


def any_of(network: Places, flags: Flags) -> Flags:
    """Marks the rows of each network in which any row is marked."""
    return np.asarray(totals(network, flags.astype(float)) > 0)


def sample(network: Places, chance: Floats) -> Floats:
    """Picks networks evenly along their `chance`s, and gives each row a weight: 0 if not picked."""
    chance = np.minimum(chance, 1)
    is_picked = np.diff(np.floor(chance.cumsum() + 0.5), prepend=0) > 0
    return np.repeat(is_picked / chance, np.diff(starts(network), append=network.size))
