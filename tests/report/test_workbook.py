"""What gets written, and that a failed write loses nothing."""

import math
import re
import zipfile
from pathlib import Path
from unittest import mock

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._report import plan_workbook

CODES = ["00123", "=1+1", "{=A1}", "@SUM(A1)", "-5", "Sheet1!A1", "http://é.example", "+A1"]
LINES = _synthetic.orders(items=8).with_columns(
    pl.col("item").replace(_synthetic.item_master(8)["item"], CODES)
)
PLAN = bq.plan(LINES, demand="steady", **_synthetic.SETTINGS)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    PLAN.write(path := tmp_path_factory.mktemp("plan") / "plan.xlsx")
    return path


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_sheets_have_native_tables_charts_and_frozen_headers(path):
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == [
        "Summary",
        "Plan",
        "Why",
        "Cost curves",
        "One for all",
        "Stock and service",
        "Replay",
        "Details",
        "Input",
        "Settings",
        "Curve data",
        "Why data",
    ]
    assert (book["Plan"].freeze_panes, len(book["Plan"].tables)) == ("B2", 1)
    assert len(book["Cost curves"]._charts) == 6
    summary = {row[0]: row[1] for row in book["Details"].values}
    assert summary["Saving"] == pytest.approx(
        1 - PLAN.table["cost"].sum() / PLAN.table["cost_without_rule"].sum()
    )
    direct = ((1 - PLAN.table["local_share"]) * PLAN.table["orders"]).sum() / LINES.height
    assert summary["Lines sent direct"] == pytest.approx(direct)
    verdict = repr(bq.replay(LINES, demand="steady", **_synthetic.SETTINGS)).splitlines()[0]
    assert book["Summary"]["A2"].value.startswith(verdict)
    assert {row[0]: row[1] for row in book["Input"].values}["All lines"] == LINES.height


def test_plan_sheet_is_sorted_and_its_range_is_within_one_percent(path):
    rows = rows_of(openpyxl.load_workbook(path)["Plan"])
    gains = [row["Saving per week"] for row in rows]
    assert gains == sorted(gains, reverse=True)
    periods = ((LINES["date"].max() - LINES["date"].min()).days + 1) / 7
    costs = {name: value for name, value in _synthetic.SETTINGS.items() if name != "period"}
    for row in rows:
        sizes = LINES.filter(item=row["Item"])["quantity"].to_numpy()
        item = bq.Model(order_rate=sizes.size / periods, order_size=bq.Empirical(sizes), **costs)
        low, high = row["Within 1% of best: from"], row["Within 1% of best: to"]
        high = math.inf if high == "no limit" else high
        assert low <= row["Break quantity"] <= high
        policy = item.evaluate(qs := np.arange(low - 1, min(high + 2, sizes.max() + 1)))
        near = (policy.cost <= 1.01 * row["Cost per week"]) & (policy.local_share >= 0.75)
        assert near.tolist() == ((qs >= low) & (qs <= high)).tolist()


def test_item_codes_stay_text(path, tmp_path):
    assert {row["Item"] for row in rows_of(openpyxl.load_workbook(path)["Plan"])} == set(CODES)
    with zipfile.ZipFile(path) as package:
        xml = "".join(package.read(name).decode() for name in package.namelist())
    assert not any(mark in xml for mark in ["<f ", "<hyperlink", "<c:f>1+1", "<c:f>Sheet1"])
    lookups = r"SUMPRODUCT\(MAX\(\('Why data'!.*|IF\(\$B\$4&gt;0,INDEX\('Why data'!.*"
    formulas = re.findall("<f>(.*?)</f>", xml)
    assert formulas and all(re.fullmatch(lookups, formula) for formula in formulas)
    assert not any(code in formula for code in CODES for formula in formulas)
    PLAN.write(tmp_path / "plan.csv")
    written = pl.read_csv(tmp_path / "plan.csv", infer_schema=False)["item"]
    assert set(written) == {*CODES, "'=1+1", "'@SUM(A1)", "'+A1"} - {"=1+1", "@SUM(A1)", "+A1"}
    PLAN.write(tmp_path / "plan.parquet")
    assert pl.read_parquet(tmp_path / "plan.parquet").equals(PLAN.table)


def test_no_limit_no_gain_and_no_replay_still_make_a_workbook(tmp_path):
    plan = bq.plan(LINES, end="2025-01-20", **_synthetic.SETTINGS | {"direct_unit_cost": 99})
    plan.write(tmp_path / "plan.xlsx")
    plan.write(tmp_path / "plan.csv")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert {row["Break quantity"] for row in rows_of(book["Plan"])} == {"no limit"}
    assert any("thin history" in str(row["Warning"]) for row in rows_of(book["Plan"]))
    assert any("too short to replay" in str(row[0]) for row in book["Summary"].values)
    assert set(pl.read_csv(tmp_path / "plan.csv", infer_schema=False)["break_quantity"]) == {"inf"}


@pytest.mark.parametrize(
    ("target", "failure", "raised", "message"),
    [
        ((plan_workbook, "_add_common"), KeyboardInterrupt(), KeyboardInterrupt, None),
        (
            (plan_workbook, "_add_common"),
            OSError(28, "No space left"),
            bq.InputError,
            "No space left",
        ),
        ((Path, "replace"), PermissionError(), bq.InputError, "open in Excel"),
    ],
)
def test_a_failed_write_leaves_the_old_file_and_no_other(
    tmp_path, target, failure, raised, message
):
    (old := tmp_path / "plan.xlsx").write_text("last week's plan")
    with mock.patch.object(*target, side_effect=failure), pytest.raises(raised, match=message):
        PLAN.write(old)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["last week's plan"]


def test_impossible_outputs_are_refused(tmp_path):
    LINES.write_csv(tmp_path / "orders.csv")
    for name in ("open.xlsx", "~$open.xlsx"):
        (tmp_path / name).touch()
    plan = bq.plan(tmp_path / "orders.csv", **_synthetic.SETTINGS)
    for name, message in [
        ("orders.csv", "input files"),
        ("a.pdf", ".xlsx or"),
        ("x/a.csv", "no folder"),
        ("open.xlsx", "open in Excel"),
    ]:
        with pytest.raises(bq.InputError, match=message):
            plan.write(tmp_path / name)


def test_a_read_only_file_is_left_as_it_is(tmp_path):
    (file := tmp_path / "plan.csv").write_text("approved")
    file.chmod(0o444)
    with pytest.raises(bq.InputError, match="it is read-only"):
        PLAN.write(file)
    assert file.read_text() == "approved"


def test_more_customers_than_a_sheet_holds_lose_only_the_smallest(tmp_path, monkeypatch):
    monkeypatch.setattr("breakqty._report.sheets._MOST_ROWS", 2000)
    lines = _synthetic.orders(items=12).with_columns(customer=pl.format("C{}", "order"))
    plan = bq.plan(lines, **_synthetic.SETTINGS)
    plan.write(tmp_path / "plan.xlsx")
    note, _, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Customers"].values
    assert note[0].startswith(f"Only the first 1,998 of {plan.customers.height:,} rows fit")
    assert [row[0] for row in rows] == plan.customers["customer"].head(1998).to_list()
