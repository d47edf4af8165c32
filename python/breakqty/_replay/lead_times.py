"""Draws the lead time of each review's delivery, the same for all policies and all runs."""

import numpy as np

from .._model.parameters import Floats
from .._planning.networks import Places

_SEED, _WAREHOUSES_SEED = 1995, 1998
_SHARES = 1 / (1 + np.exp(-np.linspace(-20, 20, 401)))
"""The quantiles at which a lead time's law is tabulated."""


def drawn(mean: Floats, sd: Floats, reviews: int, seed: int = _SEED) -> Floats:
    """Gives a table of Gamma lead times by review and item, in which no delivery overtakes.

    A delivery takes a fresh draw, or comes with the one before if that is later. For the result to
    have the law F, the fresh draws need the law F(x) / F(x + 1).
    """
    from scipy import special

    table = np.tile(mean, (reviews, 1))
    chances = np.random.default_rng(seed).random((mean.size, reviews)).T
    varies = (sd > 0) & (mean > 0)
    for own_mean, own_sd in np.unique(np.c_[mean, sd][varies], axis=0):
        items = (mean == own_mean) & (sd == own_sd)
        shape, scale = (own_mean / own_sd) ** 2, own_sd**2 / own_mean
        times = scale * special.gammaincinv(shape, _SHARES)
        fresh_shares = _SHARES / special.gammainc(shape, (times + 1) / scale)
        table[0, items] = np.interp(chances[0, items], _SHARES, times)
        table[1:, items] = np.interp(chances[1:, items], np.maximum.accumulate(fresh_shares), times)
    for review in range(1, reviews):
        np.maximum(table[review], table[review - 1] - 1, out=table[review])
    return table


def latest_arrived(mean: Floats, sd: Floats, reviews: int) -> Places:
    """Gives for each review and warehouse the latest review whose purchase has come.

    A lot comes whole, so a lead time between two reviews ends at either of them by chance. What
    the first review buys is there from the start.
    """
    times = drawn(mean, sd, reviews, _WAREHOUSES_SEED) if sd.any() else mean
    rounding = np.random.default_rng(_WAREHOUSES_SEED + 1).random((mean.size, reviews)).T
    bought_at = np.arange(reviews)[:, None]
    comes_at = np.minimum(bought_at + np.floor(times + rounding), reviews).astype(int)
    latest = np.zeros((reviews + 1, mean.size), np.int64)
    np.maximum.at(latest, (np.maximum.accumulate(comes_at), np.arange(mean.size)), bought_at)
    return np.maximum.accumulate(latest[:-1])
