"""An item's locations as the depots of one warehouse."""

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Floats, Numbers

Places = NDArray[np.int64]


def starts(network: Places) -> Places:
    """Finds the first row of each network."""
    return np.flatnonzero(np.diff(network, prepend=-1))


def totals(network: Places, values: Numbers) -> Floats:
    """Gives each row the sum over its network."""
    return np.bincount(network, np.broadcast_to(values, network.shape)).astype(float)[network]
