"""Every row of by_values/cases.csv."""

import re
import shlex
from pathlib import Path

import breakqty as bq
import polars as pl
import pytest
from exports import as_options

FOLDER = Path(__file__).with_name("by_values")
CASES = pl.read_csv(FOLDER / "cases.csv").rows(named=True)
COSTS = {"period": "week", "lead_time": 2, "holding_rate": 0.25, "service_level": 0.95}
COSTS |= {"direct_unit_cost": 0.05, "direct_order_cost": 1}


def figures(plan):
    rows = sorted(plan.table.select("orders", "break_quantity", "order_up_to", "cost").rows())
    return [pytest.approx(row) for row in rows]


def outcome(case):
    """Tells whether the file gives what its plain twin does, and gives all that was said."""
    path, options = FOLDER / case["file"], as_options(shlex.split(case["flags"] or ""))
    twin = path.with_suffix(".expected.csv")
    if case["kind"] == "master":
        ours, plain = (bq.plan(FOLDER / case["orders"], items=x, **COSTS) for x in (path, twin))
        return [x.expected for x in figures(ours)] == figures(plain), ours.warnings
    ours, expected = bq.read_orders(path, **options), bq.read_orders(twin).table
    is_same = ours.table.select(pl.selectors.by_name(expected.columns, require_all=False))
    is_same = sorted(is_same.rows()) == sorted(expected.rows())
    if not case["uses_price"]:
        return is_same, ours.warnings
    ours, plain = bq.plan(ours, **COSTS), bq.plan(twin, **COSTS)
    return is_same and [x.expected for x in figures(ours)] == figures(plain), ours.warnings


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_case(case):
    try:
        is_same, said = outcome(case)
    except bq.InputError as stop:
        is_same, said = False, [str(stop)]
    if case["expect"] == "read quietly":
        assert (is_same, said) == (True, [])
    elif case["expect"] == "read":
        assert is_same, said
    else:
        is_named = any(re.search(case["mention"], text) for text in said)
        assert is_named or (is_same and case["expect"] != "warn"), said
