"""How a plan for Online Retail uses two threads."""

import functools
import time
from pathlib import Path
from typing import Any

import numpy as np
from breakqty._planning.job import prepare
from breakqty._reading.options import ReadOptions
from breakqty._reading.orders import read
from breakqty._settings.options import check
from timing import race, report, seconds, threads, timed

COSTS: dict[str, Any] = {"period": "week", "lead_time": 2, "holding_cost": 1, "shortage_cost": 10}


def two_threads(source: Path, _: Path) -> None:
    options = COSTS | {"direct_unit_cost": 1, "direct_order_cost": 50}
    job = prepare(read(source, ReadOptions()), check(options))
    solver, items = job.solver, job.plannable(job.history)

    def solve(count: int) -> Any:
        with threads(count):
            return solver.solve("optimize", items).policies.policy_columns()

    np.testing.assert_equal(solve(1), solve(2))
    one, two = race(functools.partial(solve, 1), functools.partial(solve, 2), rounds=15)
    before = time.process_time()
    wall, _solved = timed(lambda: [solve(2) for _ in range(5)])
    busy = (time.process_time() - before) / wall
    figure = f"{one / two:.2f} times faster ({seconds(two)} against {seconds(one)})"
    figure += f", with {busy:.2f} cores busy"
    report(
        "The solver on Online Retail, two threads beside one", figure, "1.8 times", one / two >= 1.8
    )
