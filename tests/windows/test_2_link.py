"""Every worksheet function and ribbon action through xlwings' DLL and COM, against Linux."""

import inspect
import re

import breakqty as bq
import mock_windows
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._model.inputs import ITEM_FIGURES
from breakqty.excel import _ribbon
from breakqty.excel._addin import xlam
from breakqty.excel._cells.definition import DEFINITIONS
from cells import as_range, column, settings_with, sheet_cells
from mock_windows import NA, REF
from wine import FUNCTIONS

RIBBON = "breakqty.excel._ribbon"
ITEM = [10, 10, 10, 2, 1, 10, -1, 50]
COSTS = list(_synthetic.SETTINGS.values())
ORDERS = _synthetic.orders(items=4).with_columns(pl.col("item").replace("SYN-001", "Łożysko"))
LINES, MASTER = as_range(ORDERS), as_range(_synthetic.item_master(4))
NUMBERED = as_range(ORDERS.with_columns(pl.col("item").rank("dense") + 1000))

CALLS = {
    "one item": ("BQ_OPTIMAL", *ITEM),
    "a column with bad cells": ("BQ_OPTIMAL", column(10, NA, -1, None, "20", True), *ITEM[1:]),
    "a grid": ("BQ_OPTIMAL", [[5, 10, 20]], column(5, 10), *ITEM[2:]),
    "a flat array": ("BQ_OPTIMAL", [5, 10], *ITEM[1:], None, "normal"),
    "targets": ("BQ_OPTIMAL", *ITEM[:5], column("service 95%", "fill 98%"), 1, 50),
    "no limit": ("BQ_COST", "no limit", *ITEM),
    "level": ("BQ_ORDER_UP_TO", 30, *ITEM),
    "reorder point": ("BQ_REORDER_POINT", 30, *ITEM, None, 12, 100, 20, 0.5),
    "saving": ("BQ_SAVING", 30, *ITEM),
    "policy": ("BQ_POLICY", column(5, 10), *ITEM[1:]),
    "rebate": ("BQ_REBATE", *ITEM),
    "curve": ("BQ_CURVE", *ITEM),
    "sensitivity": ("BQ_SENSITIVITY", "lead_time", column(1, 2), "size_sd", [[5, 20]], *ITEM),
    "plan": ("BQ_PLAN", LINES, *COSTS),
    "plan with error cells": ("BQ_PLAN", [*LINES, [REF] * 4, [1, 45700, NA, 3]], *COSTS),
    "plan of numeric codes": ("BQ_PLAN", NUMBERED, *COSTS),
    "plan from 1904": ("BQ_PLAN", ["1904", LINES], *COSTS, [["start", "2029-06-01"]]),
    "common": ("BQ_COMMON", LINES, *COSTS, [["by", "group"]], MASTER),
    "explain": ("BQ_EXPLAIN", "Łożysko", LINES, *COSTS),
    "network": ("BQ_NETWORK", [ITEM_FIGURES, ITEM, ITEM], 4, 0.7),
    "reason": ("BQ_LASTERROR", "#NUM! the reason"),
}


@pytest.fixture(scope="module")
def call(pc):
    with pc.excel() as call:
        yield call


def assert_same(found, expected):
    """Numbers may differ in their last digits, as the two systems' C libraries do."""
    assert np.shape(found) == np.shape(expected), found
    found, expected = (np.array(x, dtype=object).ravel().tolist() for x in (found, expected))
    near = [pytest.approx(x, rel=1e-9, abs=1e-9) if isinstance(x, float) else x for x in expected]
    assert found == near


def test_every_worksheet_function_and_ribbon_action_is_tried():
    assert {name for name, *_ in CALLS.values()} == set(DEFINITIONS)
    asked = re.findall(r'(?:NewWorkbook|Ask\w*)[ (]"(\w+)"', xlam.modules()["BqRibbon"])
    assert len(asked) == 6
    for action in asked:
        assert hasattr(_ribbon, action)
        assert f'"{action}"' in inspect.getsource(inspect.getmodule(assert_same))


@pytest.mark.parametrize("case", CALLS)
def test_a_worksheet_function_gives_what_it_gives_on_linux(call, case):
    expected = mock_windows.call(*CALLS[case], module=FUNCTIONS)
    assert not str(expected).startswith("#")
    assert_same(call(*CALLS[case]), expected)


def test_the_first_row_of_the_papers_table(call):
    assert call("BQ_OPTIMAL", *ITEM) == pytest.approx(21.4965, abs=1e-4)


def test_online_retail_as_a_range(call, shared):
    lines = pl.read_csv(shared / "data" / "online_retail.csv.gz", infer_schema=False)
    serial = pl.col("InvoiceDate").str.to_datetime().dt.epoch("s") / 86400 + 25569
    lines = lines.with_columns(serial, pl.col("Quantity", "UnitPrice", "CustomerID").cast(float))
    arguments = ([lines.columns, *lines.rows()], "week", 2, 1, 10, 1, 50)
    found = call("BQ_PLAN", *arguments)
    assert sum(1 for row in found[1:] if row[0]) == 3825
    assert_same(found, mock_windows.call("BQ_PLAN", *arguments))


def opened(pc, call, action, *arguments, sheet):
    """A sheet of the workbook that a button makes, which is then discarded as the add-in does."""
    path = call(action, *arguments, module=RIBBON)
    assert path.endswith(".xlsx"), path
    cells = sheet_cells(pc.file(path), sheet)
    call("discard", path, module=RIBBON)
    assert not pc.file(path).parent.exists()
    return cells


@pytest.fixture(scope="module")
def settings(pc, call):
    blank = opened(pc, call, "settings_workbook", sheet="Settings")
    costs = {"fill_rate": 0.97, "direct_unit_cost": 0.5, "direct_order_cost": 40}
    return settings_with(blank, lead_time=2, holding_rate=0.3, **costs)


@pytest.mark.parametrize("source", ["selection", "files"])
def test_the_ribbon_plans_with_the_settings_sheet(pc, call, settings, tmp_path, source):
    orders = ORDERS.with_columns(price=pl.lit(60.0))
    orders.write_csv(export := pc.home / "Aufträge 2025.csv")
    action = {"selection": "plan_selection", "files": "plan_files"}[source]
    given = as_range(orders) if source == "selection" else [pc.path(export)]
    found = opened(pc, call, action, given, settings, MASTER, sheet="Plan")
    costs = {name: x for name, x in settings if isinstance(x, float | int)}
    plan = bq.plan(orders, period="week", items=_synthetic.item_master(4), **costs)
    plan.write(tmp_path / "plan.xlsx")
    assert_same(found, sheet_cells(tmp_path / "plan.xlsx", "Plan"))


def test_the_example_and_the_check(pc, call):
    assert opened(pc, call, "example_workbook", sheet="One item")[0][0] == "One item"
    assert call("check_setup", module=RIBBON).endswith("the set-up is in order.")


def test_a_garbled_environment_does_no_harm(pc):
    """As on Windows, where the DLL garbles the accents in every path that it passes on."""
    with pc.excel(GARBLED_HOME=r"C:\users\Jos, Lozysko") as call:
        assert call("check_setup", module=RIBBON).endswith("the set-up is in order.")
        path = call("example_workbook", module=RIBBON)
        assert pc.file(path).is_relative_to(pc.home)
        call("discard", path, module=RIBBON)


def test_the_link_works_within_a_job_like_a_hosted_runners(pc):
    with pc.excel(IN_A_STRICT_JOB="1") as call:
        assert call("BQ_OPTIMAL", *ITEM) == pytest.approx(21.4965, abs=1e-4)
