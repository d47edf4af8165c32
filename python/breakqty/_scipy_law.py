"""A frozen scipy.stats law as a table for the engine."""

import warnings
from typing import Any

import numpy as np

from . import _core
from ._errors import InputError
from ._parameters import Floats

_CELLS_PER_GAP = 96
_WIDEST_CELL = 0.004
"""In ln(size). Even density within such a cell moves the moments by less than 1e-5."""
_MOST_VALUES = 2**17
"""A discrete law keeps this many values one by one; larger ones are grouped."""


def tabulate(law: Any) -> _core.Laws:
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")  # scipy warns about the far tails, which are checked here
        (low, high), mean = law.support(), law.mean()
        discrete = hasattr(law, "pmf")
        name = f"order_size (scipy.stats.{law.dist.name})"
        if np.ndim(mean):
            raise InputError(f"{name} must be one law, but its parameters are arrays")
        if not (low > 0 if discrete else low >= 0):
            raise InputError(f"{name} must lie on the positive numbers, but starts at {low:g}")
        if not 0 < mean < np.inf:
            raise InputError(f"{name} must have a finite mean, but has {mean:g}")
        sizes, masses = _discrete(law) if discrete else _continuous(law)
        if not abs(masses.sum() - 1) < 1e-3:
            raise InputError(f"{name} gives no usable distribution function")
        middles = sizes if discrete else (sizes + np.r_[sizes[0], sizes[:-1]]) / 2
        missing = mean - masses @ middles
        if missing < 1e-4 * mean:  # lost in the table's own error, yet a fill rate may feel it
            heavy = 100 * mean < sizes[-1] < high
            missing = min(_beyond(sizes, masses * middles), 1e-4 * mean) if heavy else 0.0
        if missing > 1e-11 * mean:
            # A heavy tail has volume beyond the table; one far entry carries it.
            far = max(sizes[-1] * 10, missing * 1e18)
            size = far if discrete else 2 * far - sizes[-1]
            sizes, masses = np.r_[sizes, size], np.r_[masses, missing / far]
        second = law.var() + mean**2
        return _core.Laws.tabulated(sizes, masses, second if second > 0 else np.inf, discrete)


def _continuous(law: Any) -> tuple[Floats, Floats]:
    """Knots, close together in both probability and size, and the mass before each."""
    tail = np.logspace(-18, -1.5, 34)
    levels = np.r_[law.ppf(np.r_[tail[12:], np.linspace(0.05, 0.95, 37)]), law.isf(tail)]
    low, high = law.support()
    marks = np.unique(np.r_[levels, low, high])
    marks = marks[(marks >= max(low, 1e-60 * law.mean())) & (marks <= min(high, 1e100))]
    widths = np.diff(np.log(marks))
    cells = np.clip(widths / _WIDEST_CELL, _CELLS_PER_GAP, 2000).astype(int)
    parts = [np.geomspace(a, b, n + 1) for a, b, n in zip(marks, marks[1:], cells, strict=False)]
    knots = np.unique(np.concatenate([[low], *parts]))
    return knots, _masses(law, knots)


def _discrete(law: Any) -> tuple[Floats, Floats]:
    if hasattr(law.dist, "xk"):
        return law.dist.xk - law.dist.xk[0] + float(law.support()[0]), law.dist.pk.astype(float)
    low, high = law.support()
    sd = np.nan_to_num(law.std(), nan=np.inf, posinf=np.inf)
    first = low + np.floor(law.mean() - 10 * sd - low)
    first = first if first > low and law.cdf(first - 1) < 1e-16 else low
    values = first + np.arange(min(high - first + 1, _MOST_VALUES), dtype=float)
    masses = law.pmf(values)
    if values[-1] < high and (masses[-1] * values[-1] > 1e-18 or masses.sum() < 0.5):
        # Sum the rest by the midpoint rule: some laws' own tail sums take memory in step with x.
        start, end = values[-1] + 1, min(high + 1, 1e15)
        bulk = np.linspace(start, np.clip(law.mean() + 10 * sd, start, end), 60_000)
        edges = np.unique(np.round(np.r_[bulk, np.geomspace(start, end, 60_000)]))
        middles = np.round((edges[1:] + edges[:-1] - 1) / 2)
        values, masses = np.r_[values, middles], np.r_[masses, law.pmf(middles) * np.diff(edges)]
    kept = masses * values > 1e-22
    return values[kept], masses[kept]


def _beyond(sizes: Floats, volumes: Floats) -> float:
    """The volume past the table, if it goes on falling as a power of the size."""
    above = np.append(np.cumsum(volumes[:0:-1])[::-1], 0.0)
    last, both = np.interp(sizes[-1] / 1.05 ** np.arange(1, 3), sizes, above)
    return float(last**2 / (both - 2 * last)) if both > 2 * last else 0.0


def _masses(law: Any, knots: Floats) -> Floats:
    """Differences of whichever tail is smaller, and so has the digits."""
    below, above = law.cdf(knots), law.sf(knots)
    masses = np.where(below[1:] < 0.5, np.diff(below), -np.diff(above))
    return np.append(0.0, np.maximum(masses, 0.0))
