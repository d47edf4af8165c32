"""The solver beside numpy, scipy and aggregate. Each pair is first checked for equal answers."""

import functools
import warnings
from typing import Any

import numpy as np
from scipy import fft, special
from timing import race, report, seconds, threads

import breakqty as bq
from breakqty import _core

STEP, CELLS, ORDERS = 0.2, 8192, 30.0


def scenarios(count: int) -> Any:
    """Rows of p, c, K and variance from the paper's ranges, no two alike."""
    return np.random.default_rng(count).uniform([5, -2, 25, 50], [25, 7, 100, 250], (count, 4))


def model(p: Any, c: Any, k: Any, sizes: bq.Gamma) -> bq.Model:
    return bq.Model(
        order_rate=10,
        order_size=sizes,
        lead_time=2,
        holding_cost=1,
        shortage_cost=p,
        direct_unit_cost=c,
        direct_order_cost=k,
    )


def rounded_masses(variance: float) -> Any:
    tail = special.gammaincc(100 / variance, np.arange(CELLS) * STEP * 10 / variance)
    return np.r_[0, -np.diff(tail)]


def by_fft(p: float, c: float, k: float, variance: float) -> float:
    """The least cost, with one transform pair for each allowed q up to 200."""
    masses, sizes = rounded_masses(variance), np.arange(CELLS) * STEP
    share, volume = masses.cumsum(), (masses * sizes).cumsum()
    best = np.inf
    for j in range(int(np.searchsorted(share, 0.75)), 1001):
        spectrum = fft.rfft(masses[: j + 1], CELLS)
        cdf = fft.irfft(np.exp(ORDERS * (spectrum - share[j])), CELLS).cumsum()
        level = np.searchsorted(cdf, p / (p + 1))
        stock = (1 + p) * cdf[:level].sum() * STEP + p * (ORDERS * volume[j] - sizes[level])
        best = min(best, stock + 10 * (c * (volume[-1] - volume[j]) + k * (1 - share[j])))
    return best


def by_sweep(p: float, c: float, k: float, variance: float) -> bq.Policy:
    return model(p, c, k, bq.Gamma(10, variance**0.5).rounded_up(STEP)).optimize()


def exact() -> None:
    rows = [row for row in scenarios(200).tolist() if by_sweep(*row).break_quantity <= 200]
    sample = rows[::10]
    np.testing.assert_allclose(
        [by_sweep(*r).cost for r in sample], [by_fft(*r) for r in sample], 1e-7
    )
    ours, theirs = race(lambda: [by_sweep(*r) for r in rows], lambda: [by_fft(*r) for r in sample])
    ours, theirs = ours / len(rows), theirs / len(sample)
    figure = f"{theirs / ours:.0f} times faster ({seconds(ours)} against {seconds(theirs)})"
    what = "One exact optimisation, a Python call each, beside one FFT pair per candidate"
    report(what, figure, "500 times", theirs / ours >= 500)


def by_xi(p: Any, c: Any, k: Any, variance: Any) -> Any:
    """Algorithm 3.1 from both ends of [a, u], on the rows that still move."""
    shape, scale, second = 100 / variance, variance / 10, 100 + variance
    c1 = np.sqrt(ORDERS / (2 * np.pi)) * (p + 1) * np.exp(-(special.ndtri(p / (p + 1)) ** 2) / 2)

    def root(i: Any, moment: Any) -> Any:
        curve = c1[i] / np.sqrt(moment)
        return (10 * c[i] + np.sqrt(100 * c[i] ** 2 + 20 * curve * k[i])) / curve

    a = special.gammaincinv(shape, 0.75) * scale
    u = np.maximum(root(slice(None), second), a)
    costs = []
    for q in (a.copy(), u.copy()):
        i = np.arange(q.size)
        while i.size:
            moment = second[i] * special.gammainc(shape[i] + 2, q[i] / scale[i])
            before, q[i] = q[i], np.clip(root(i, moment), a[i], u[i])
            i = i[np.abs(q[i] - before) > 1e-9 * before]
        x = q / scale
        direct = 100 * c * special.gammaincc(shape + 1, x) + 10 * k * special.gammaincc(shape, x)
        costs.append(c1 * np.sqrt(second * special.gammainc(shape + 2, x)) + direct)
    return np.minimum(*costs)


def normal() -> None:
    p, c, k, variance = scenarios(200_000).T.copy()

    def run() -> Any:
        return model(p, c, k, bq.Gamma(10, np.sqrt(variance))).optimize("normal").cost

    def run_on_one_thread() -> Any:
        with threads(1):
            return run()

    np.testing.assert_allclose(run(), by_xi(p, c, k, variance), rtol=1e-9, atol=1e-9)
    ours, alone, theirs = race(run, run_on_one_thread, lambda: by_xi(p, c, k, variance))
    figure = (
        f"{theirs / ours:.1f} times faster ({seconds(ours)} against {seconds(theirs)}); "
        f"{theirs / alone:.1f} times on one thread"
    )
    what = "200,000 normal-method optimisations, beside the vectorised xi-iteration"
    report(what, figure, "4 times", theirs / ours >= 4)


def distribution() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from aggregate.utilities import ft, ift

    laws = [rounded_masses(variance) for variance in scenarios(100)[:, 3]]
    ways = {
        "breakqty": lambda masses: _core.distribution(ORDERS * masses, 0, CELLS),
        "scipy": lambda masses: fft.irfft(np.exp(ORDERS * (fft.rfft(masses) - 1))),
        "aggregate": lambda masses: ift(np.exp(ORDERS * (ft(masses, 0, None) - 1)), 0, None),
    }
    for way in ways.values():
        np.testing.assert_allclose(way(laws[0]), ways["scipy"](laws[0]), atol=1e-11)

    def run(name: str) -> object:
        return [ways[name](masses)[0] for masses in laws]

    times = race(*(functools.partial(run, name) for name in ways), rounds=15)
    each = ", ".join(
        f"{name} {seconds(t / len(laws))}" for name, t in zip(ways, times, strict=True)
    )
    ratio = min(times[1:]) / times[0]
    what = "One lead-time demand distribution on 8,192 cells"
    report(what, f"{ratio:.2f} times the speed of the fastest peer ({each})", "1", ratio >= 1)
