"""The solver beside numpy, scipy and aggregate. Each pair is first checked for equal answers."""

import functools
import importlib
import itertools
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import breakqty as bq
import numpy as np
from breakqty import _core
from breakqty._model.paper import model
from scipy import fft, special, stats
from timing import race, report, seconds, threads

STEP, CELLS, ORDERS = 0.2, 8192, 30.0


def scenarios(count: int) -> Any:
    """Rows of p, c, K and variance from the paper's ranges, no two alike."""
    return np.random.default_rng(count).uniform([5, -2, 25, 50], [25, 7, 100, 250], (count, 4))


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


def gamma_rows() -> None:
    rate, mean, sd = np.random.default_rng(0).uniform([1, 5, 10], [30, 50, 80], (400, 3)).T
    signal = np.random.default_rng(0).random(CELLS)
    costs: dict[str, Any] = {"lead_time": 2, "holding_cost": 1}
    costs |= {"direct_unit_cost": 1, "direct_order_cost": 50}
    for goal, value, most in [
        ("shortage_cost", 10, 5),
        ("service_level", 0.95, 12),
        ("fill_rate", 0.98, 12),
    ]:
        figures: dict[str, Any] = costs | {goal: value}
        rows = bq.Model(order_rate=rate, order_size=bq.Gamma(mean, sd), **figures)
        with threads(1):
            ours, pairs = race(rows.optimize, lambda: [fft.irfft(fft.rfft(signal)) for _ in rate])
        figure = f"{ours / pairs:.1f} pairs ({seconds(ours / rate.size)})"
        what = f"One Gamma row with a {goal}, one thread, beside 8,192-point scipy FFT pairs"
        report(what, figure, str(most), ours <= most * pairs)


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
    ways: dict[str, Callable[[Any], Any]] = {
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


def extremes() -> None:
    """Times the corners whose answers `tests/test_extremes.py` checks."""
    rng = np.random.default_rng(0)
    laws = {
        f"Gamma({m:g}, cv {cv:g})": bq.Gamma(m, m * cv)
        for m in (1e-3, 10, 1e7)
        for cv in (1e-3, 1, 10)
    }
    others = {
        "one order of 1e9": bq.Empirical(np.r_[rng.integers(1, 13, 999), 1e9]),
        "a million sizes": bq.Empirical(rng.lognormal(2, 1, 10**6)),
        "Pareto(1.1)": stats.pareto(1.1),
        "Pareto(3)": stats.pareto(3),
        "lognormal(3)": stats.lognorm(3),
    }
    goals = {"shortage_cost": [0.01, 10, 1e6], "service_level": [0.95], "fill_rate": [0.95]}
    for goal, values in goals.items():
        times = []
        for (name, law), rate, value in itertools.product(
            (laws | others).items(), [1e-6, 0.1, 10, 1e5], values
        ):
            figures: dict[str, Any] = {"order_rate": rate, "order_size": law, goal: value}
            build = functools.partial(
                bq.Model, lead_time=2, holding_cost=1, direct_unit_cost=1, direct_order_cost=50
            )
            start = time.perf_counter()
            try:
                build(**figures).optimize()
            except bq.InputError as error:
                print(f"refused: {name} at rate {rate:g}, {goal} {value:g}: {error}")
            times.append((time.perf_counter() - start, f"{name} at rate {rate:g}, {value:g}"))
        slowest, case = max(times)
        median, _ = sorted(times)[len(times) // 2]
        figure = f"median {seconds(median)}; slowest {seconds(slowest)}: {case}"
        report(f"{len(times)} extreme inputs with a {goal}", figure, "1 s", slowest < 1)


def excel() -> None:
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    importlib.import_module("mock_windows")
    server = importlib.import_module("xlwings.com_server").XLPython()
    p, c, k, variance = scenarios(10_000).T
    columns = np.broadcast_arrays(10.0, 10.0, np.sqrt(variance), 2.0, 1.0, p, c, k)
    cells = [tuple((x,) for x in column.tolist()) for column in columns]

    def call() -> Any:
        return server.CallUDF("breakqty.excel.functions", "BQ_OPTIMAL", [*cells, None, "normal"])

    def direct() -> Any:
        return model(p, c, k, bq.Gamma(10, columns[2])).optimize("normal").break_quantity

    np.testing.assert_array_equal(np.ravel(call()), direct())
    ours, bare = race(call, direct)
    figure = f"{ours / bare:.0f} times the bare Python call ({seconds(ours)})"
    report("BQ_OPTIMAL on 10,000 rows, through xlwings' converters", figure, "0.2 s", ours < 0.2)
