"""Networks: the reference cases beside scipy's FFT, and Iowa with a warehouse."""

import gzip
import json
import statistics
from functools import partial
from pathlib import Path

import breakqty as bq
import numpy as np
import polars as pl
import scipy.fft
from files import runs
from money import COSTS, iowa
from timing import race, report, seconds

FFT_PAIRS = 150
EVERY_NTH_ITEM = 10


def _pairs() -> None:
    signal = np.random.default_rng(0).random(8192)
    for _ in range(FFT_PAIRS):
        scipy.fft.irfft(scipy.fft.rfft(signal))


def reference(retail: Path, _: Path) -> None:
    found = json.loads((retail.parents[1] / "reference" / "network_cases.json").read_text())

    def network(case: dict, copies: int = 1) -> bq.Network:  # type: ignore[type-arg]
        goal = {"fill_rate": case["target"][1]} if case["target"] else {"shortage_cost": case["p"]}
        depot = partial(
            bq.Model,
            order_size=bq.Empirical(**found["laws"][case["law"]]),
            lead_time=case["L"],
            holding_cost=case["h"],
            direct_unit_cost=case["c"],
            direct_order_cost=case["K"],
            **goal,
        )
        depots = [depot(order_rate=rate) for rate in case["rate"] * copies]
        return bq.Network(depots, lead_time=case["L0"], holding_cost=case["h0"])

    cases = [case for case in found["cases"] if len(case["rate"]) == 10 and not case["kappa"]]
    works = [network(case, copies).optimize for copies in (1, 10) for case in cases]
    pairs, *times = race(_pairs, *works, rounds=5)
    ten, hundred = statistics.median(times[: len(cases)]), statistics.median(times[len(cases) :])
    figure = f"{FFT_PAIRS * ten / pairs:.0f} pairs ({seconds(ten)})"
    report("Ten depots, beside 8,192-point scipy FFT pairs", figure, "150", ten <= pairs)
    report("100 depots, beside ten", f"{hundred / ten:.1f} times", "10", hundred <= 10 * ten)


def plan_iowa(retail: Path, folder: Path) -> None:
    _iowa_with_a_warehouse(retail, folder / "plan.csv", "to CSV", (60, 2))


def workbook_iowa(retail: Path, folder: Path) -> None:
    _iowa_with_a_warehouse(retail, folder / "plan.xlsx", "to a workbook", (35, 1.5))


def workbook_to_order(retail: Path, folder: Path) -> None:
    what = "and a promise, to a workbook"
    _iowa_with_a_warehouse(retail, folder / "plan.xlsx", what, (50, 2), promised_days=28)


def workbook_in_lots(retail: Path, folder: Path) -> None:
    what = "and a promise, in packs and with a supplier's minimum, to a workbook"
    more = {"promised_days": 28, "pack_size": 12, "warehouse_min_order_quantity": 48}
    _iowa_with_a_warehouse(retail, folder / "plan.xlsx", what, (100, 2), **more)


def _iowa_with_a_warehouse(
    retail: Path, output: Path, kind: str, target: tuple[int, float], **more: float
) -> None:
    """`target` has the most pandas reads, and the most gigabytes."""
    (plain := output.with_name("retail.csv")).write_bytes(gzip.decompress(retail.read_bytes()))
    settings = COSTS | {"service_level": 0.95, "warehouse_lead_time": 4} | more
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]
    pandas: list[object] = ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", plain]
    (theirs, _), (ours, memory) = runs(
        pandas, ["-m", "breakqty", "plan", iowa(retail), *flags, "-o", output], rounds=2
    )
    figure = f"{ours / theirs:.0f} times ({seconds(ours)}), {memory:.2f} GB"
    what = f"Iowa with a warehouse {kind}, beside pandas.read_csv of Online Retail"
    most, gigabytes = target
    is_met = ours <= most * theirs and memory <= gigabytes
    report(what, figure, f"{most} times, {gigabytes} GB", is_met)


def replay_iowa(retail: Path, _: Path) -> None:
    lines = pl.read_parquet(iowa(retail))
    items = lines["item"].unique().sort().gather_every(EVERY_NTH_ITEM)
    orders = bq.read_orders(lines.filter(pl.col("item").is_in(items.implode())))
    for lead_time in (None, 4):
        print(f"Iowa, {len(items)} items at five locations, warehouse lead time {lead_time}")
        print(bq.replay(orders, service_level=0.95, warehouse_lead_time=lead_time, **COSTS))
