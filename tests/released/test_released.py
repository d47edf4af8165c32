"""What was written against, or stored with, each release still works.

`version_1` was recorded at commit 7722f7e, `version_2` at 1f071f2, and `version_3` at 2468e99.
"""

import dataclasses
import datetime as dt
import importlib
import inspect
import json
import pickle
from pathlib import Path

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from released import surface

FOLDER = Path(__file__).parent
RELEASES = {
    version: json.loads((FOLDER / version / "interface.json").read_text())
    for version in ("version_1", "version_2", "version_3")
}
BUTTONS = {
    "version_1": {"plan_workbook": 7, "example_workbook": 0, "check_setup": 0},
    "version_2": {
        **{"plan_selection": 3, "plan_files": 3, "discard": 1},
        **{"settings_workbook": 0, "example_workbook": 0, "check_setup": 0},
    },
}
"""What each release's add-in calls in `breakqty.excel._ribbon`, and with how many arguments."""
STARTS = {
    "version_1": ("-E -P", "import xlwings;xlwings.serve", "xlwings.com_server"),
    "version_2": ("-I", "from breakqty.excel._server import serve;serve", "breakqty.excel._server"),
}
"""How its `excel.conf` starts Python: the flags, the code, and the module that has `serve`."""

BUTTONS["version_3"], STARTS["version_3"] = BUTTONS["version_2"], STARTS["version_2"]
WRITTEN_PLANS = sorted(
    (file.parent.name, file.name)
    for pattern in ("plan.*", "min_max.*", "next*")
    for file in FOLDER.glob(f"version_*/{pattern}")
)
each_release = pytest.mark.parametrize("version", RELEASES)


def each_entry(part, among=None):
    """Runs a test for each entry in this part of each release's record."""
    entries = [(version, name) for version, record in RELEASES.items() for name in record[part]]
    return pytest.mark.parametrize(
        ("version", "name"), [entry for entry in entries if among is None or entry[1] in among]
    )


@pytest.fixture(scope="module")
def today():
    return surface.describe()


@each_release
def test_no_name_attribute_or_flag_is_gone(today, version):
    released = RELEASES[version]
    assert set(released["names"]) <= set(today["names"])
    for part in ("attributes", "flags"):
        for owner, names in released[part].items():
            assert set(names) <= set(today[part][owner]), owner


@each_entry("signatures")
def test_arguments_keep_their_places_and_new_ones_are_optional(today, version, name):
    before, now = RELEASES[version]["signatures"][name], today["signatures"][name]
    by_place = [argument[:2] for argument in before if argument[1] == "POSITIONAL_OR_KEYWORD"]
    assert [argument[:2] for argument in now[: len(by_place)]] == by_place
    defaults = {(each, kind): default for each, kind, default in now}
    for each, kind, default in before:
        assert default in (defaults[each, kind], "required"), each  # one may become optional
    assert [x for x in now if x not in before and x[2] == "required"] == []


@each_entry("columns")
def test_new_columns_come_after_the_released_ones(today, version, name):
    before = RELEASES[version]["columns"][name]
    assert today["columns"][name][: len(before)] == before


@each_entry("spills")
def test_worksheet_functions_spill_the_columns_they_always_did(today, version, name):
    assert today["spills"][name] == RELEASES[version]["spills"][name]


def unpickled(version, name):
    return pickle.loads((FOLDER / version / f"{name}.pickle").read_bytes())


@each_entry("values", among=["policy", "network_policy", "min_max_policy"])
def test_a_pickled_policy_opens_whole(version, name):
    as_recorded = json.loads(json.dumps(dataclasses.asdict(unpickled(version, name))))
    assert as_recorded == RELEASES[version]["values"][name]


@each_entry("values", among=["policy"])
def test_a_pickled_policy_orders_whenever_it_is_below_its_level(version, name):
    policy = unpickled(version, name)
    assert policy.order_up_to - 1 <= policy.reorder_point < policy.order_up_to


@each_entry("values", among=["model", "observed", "network", "min_max_model"])
def test_a_pickled_model_opens_and_solves(version, name):
    cost = RELEASES[version]["values"][name]
    assert unpickled(version, name).optimize().cost == pytest.approx(cost, rel=1e-9)


@each_release
def test_an_item_master_means_what_it_did(version):
    costs = surface.plan_with(FOLDER / version / "items.csv").select("cost", "current_cost")
    np.testing.assert_allclose(costs.to_numpy(), RELEASES[version]["values"]["items"], rtol=1e-9)


@each_entry("values", among=["settings.csv", *(name for _, name in WRITTEN_PLANS)])
def test_stored_settings_give_the_plan_that_they_did(version, name):
    figures = surface.plan_from(FOLDER / version / name, surface.SOLD)
    released = np.array(RELEASES[version]["values"][name])
    np.testing.assert_allclose(np.array(figures)[:, 1:], released[:, 1:], rtol=1e-9)
    now, then = np.array(figures)[:, 0], released[:, 0]
    if "plan.xlsx" in name or "next.xlsx" in name:
        # Those releases left the warehouse's wait out of a limit's place between two sizes.
        assert ((then <= now) & (now < 120)).all()
    else:
        np.testing.assert_allclose(now, then, rtol=1e-9)


@each_release
def test_the_add_in_reads_the_released_excel_conf(excel, version):
    lines = (FOLDER / version / "excel.conf").read_text("utf-16").splitlines()
    settings = " & vbCrLf & ".join('"' + line.replace('"', '""') + '"' for line in lines)
    assert excel(f'Main = BqSetting({settings}, "dll_folder")') == r"C:\Büro & Lager\bq"
    flags, code, module = STARTS[version]
    python = r'"C:\Büro & Lager\bq\Scripts\pythonw.exe"'
    command = excel(f'Main = BqSetting({settings}, "command")')
    assert command == f"{python} {flags} -c \"{code}('$(CLSID)')\""
    inspect.signature(importlib.import_module(module).serve).bind("the class's number")


@each_release
def test_the_released_add_in_finds_its_buttons_in_python(version):
    ribbon = importlib.import_module("breakqty.excel._ribbon")
    for name, count in BUTTONS[version].items():
        function = getattr(ribbon, name)
        assert function.__xlfunc__["name"] == name
        inspect.signature(function).bind(*[None] * count)


@pytest.mark.parametrize(("version", "name"), WRITTEN_PLANS)
def test_a_written_plan_serves_as_the_previous_one(version, name):
    stored = pl.read_csv((FOLDER / version / name).with_suffix(".csv"))
    later = surface.ORDERS.tail(56).with_columns(pl.col("date") + dt.timedelta(28))
    orders = pl.concat([surface.ORDERS, later]).filter(pl.col("item").is_in(set(stored["item"])))
    start = None if version == "version_1" or "min_max" in name else "2025-01-13"
    plan = bq.plan(
        orders, period="week", start=start, previous=FOLDER / version / name, **surface.COSTS
    )
    previous = plan._solved.job.previous
    figures = ["break_quantity", "order_up_to", "service_level", "local_volume_share"]
    figures += [x for x in ("reorder_point", "warehouse_order_up_to") if x in stored.columns]
    for column in figures:
        np.testing.assert_allclose(previous.figures(column), stored[column])
    assert previous.last_day == surface.ORDERS["date"].max()
    assert "had they been followed in the 4 weeks from 2025-08-04" in repr(plan)
