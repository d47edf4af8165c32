"""From a history to each item's demand: an order rate and a law of sizes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .. import _core, _engine
from .._parameters import Floats, Numbers
from . import rates
from .history import History
from .settings import Settings

_SIZE_DAYS = 182.0
"""Half-life of an order's weight among the sizes."""
_BORROWED_ORDERS = 6.0
_BORROWED_SHARES = np.array([0.5, 0.25, 0.1, 0.1, 0.03, 0.02])
"""The catalogue's sizes, cut into these shares from small to large, stand in for unseen orders."""


@dataclass(frozen=True)
class Forecast:
    history: History
    rates: rates.Rates
    laws: _core.Laws
    sizes: Floats
    offsets: NDArray[np.int64]
    """Item i has the `sizes` from `offsets[i]` up to `offsets[i + 1]`."""

    @staticmethod
    def of(history: History, demand: str, settings: Settings) -> "Forecast":
        if demand == "steady":
            none = np.zeros(history.items, bool)
            rate = rates.Rates(history.counts / history.periods, none.astype(float), none, none)
            sizes, weights, counts = history.size, np.ones(history.size.size), history.counts
        else:
            rate = rates.forecast(history, float(np.median(settings.columns["lead_time"])) + 1)
            sizes, weights, counts = _adaptive_sizes(history)
        offsets = np.r_[0, counts.cumsum()]
        laws = _core.Laws.observed(sizes, weights, offsets.tolist(), _engine.threads())
        return Forecast(history, rate, laws, sizes, offsets)

    def solve(
        self,
        task: _engine.Task,
        method: str,
        settings: Settings,
        items: NDArray[np.int64],
        **given: Numbers,
    ) -> _engine.Solution:
        """One row for each of `items`, which may repeat."""
        demand = {
            "law": items.astype(float),
            "order_rate": self.rates.per_period[items],
            "rate_variance": self.rates.variance[items],
        }
        return _engine.solve(task, method, self.laws, demand | settings.of(items) | given)


def _adaptive_sizes(history: History) -> tuple[Floats, Floats, NDArray[np.int64]]:
    """Recent orders weigh more, and each item gains a few orders of the catalogue's shape."""
    sold = np.flatnonzero(history.counts)
    if not sold.size:
        return history.size, history.size, history.counts
    ends = history.counts.cumsum()[sold]
    # Slow items have few orders to forget: their half-life spans at least twenty.
    half_life = np.maximum(
        _SIZE_DAYS, 20 * (history.stop - history.start) / np.maximum(history.counts, 1)
    )
    weights = np.exp2((history.day - history.stop) / half_life[history.item])
    logs = np.log(history.size)
    typical = history.total(weights * logs) / np.maximum(history.total(weights), 1e-300)
    logs -= typical[history.item]
    shape = np.quantile(
        logs, _BORROWED_SHARES.cumsum() - _BORROWED_SHARES / 2, overwrite_input=True
    )
    extra = np.exp(typical[sold, None] + shape)
    whole = history.total(history.size - np.floor(history.size))[sold, None] == 0
    extra = np.where(whole, np.maximum(extra.round(), 1), extra)
    places = np.repeat(ends, shape.size)
    return (
        np.insert(history.size, places, extra.ravel()),
        np.insert(weights, places, np.tile(_BORROWED_ORDERS * _BORROWED_SHARES, sold.size)),
        history.counts + shape.size * (history.counts > 0),
    )
