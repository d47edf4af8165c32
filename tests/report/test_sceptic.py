"""What the Summary must own up to."""

import datetime as dt
import re

import breakqty as bq
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic

LINES = _synthetic.orders(items=8).with_columns(price=10.0)
COSTS = {"period": "week", "lead_time": 2, "holding_rate": 0.3, "promised_days": 14}
COSTS |= {"direct_unit_cost": 0, "direct_order_cost": 1, "fill_rate": 0.9}
ODD = "went for next to nothing"


def summary(plan, folder):
    plan.write(folder / "plan.xlsx")
    rows = openpyxl.load_workbook(folder / "plan.xlsx")["Summary"].values
    return {row[0]: row[1:] for row in rows if isinstance(row[0], str)}


def test_a_gain_on_lines_that_nobody_paid_for_is_named():
    free = (
        LINES.filter(item="SYN-001").gather_every(12).with_columns(quantity=pl.lit(900, pl.Int64))
    )
    lines = pl.concat([LINES, free.with_columns(pl.col("order") + 10**6, price=0.0)])
    plan, replay = bq.plan(lines, **COSTS), bq.replay(lines, **COSTS)
    assert plan.table.filter(pl.col("note").str.contains(ODD))["item"].to_list() == ["SYN-001"]
    assert plan.to_check["item"][0] == "SYN-001"
    assert "next to nothing: 'SYN-001'." in repr(replay)


def test_so_is_a_gain_on_postage_until_the_user_keeps_it():
    lines = LINES.with_columns(pl.col("item").replace("SYN-006", "POSTAGE"))
    assert "next to nothing: 'POSTAGE'." in repr(bq.replay(lines, **COSTS))
    kept = bq.read_orders(lines, only={"item": "(all)"})
    assert "is in doubt" not in repr(bq.replay(kept, **COSTS))


def test_an_ordinary_discount_and_a_master_in_other_money_raise_no_doubt():
    lines = LINES.with_columns(price=pl.when(pl.col("quantity") > 20).then(7.0).otherwise(10.0))
    master = LINES.select("item").unique().with_columns(unit_price=900)
    assert not bq.plan(lines, items=master, **COSTS).table["note"].str.contains(ODD).any()
    said = repr(bq.replay(lines, **COSTS))
    assert "is in doubt" not in said and "in no cost and no service" not in said


def test_sales_before_an_items_first_plan_are_owned_up_to():
    day = dt.date(2025, 12, 22)
    late = LINES.head(1).with_columns(item=pl.lit("NEW"), date=day, quantity=pl.lit(2000, pl.Int64))
    result = bq.replay(pl.concat([LINES, late]), **COSTS)
    first, last = (
        dt.date.fromisoformat(x) for x in re.search(r"From (\S+) to (\S+),", repr(result)).groups()
    )
    sold = LINES.filter(pl.col("date").is_between(first + dt.timedelta(14), last))["quantity"].sum()
    assert f"so {2000 / (2000 + sold):.1%} of the value sold is in no cost" in repr(result)


def test_lines_that_wait_count_as_late_in_one_row_and_stock_freed_is_the_smaller(tmp_path):
    plan, totals = bq.plan(LINES, **COSTS), bq.replay(LINES, **COSTS).totals
    shown = summary(plan, tmp_path)
    ours, without = (totals.filter(policy=x).row(0, named=True) for x in ("plan", "no_rule"))
    at_once = ours["fill_rate"] * (1 - ours["direct_unit_share"])
    assert shown["Served at once, counting lines that wait as late"][1] == pytest.approx(at_once)
    details = {x[0]: x[1] for x in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Details"].values}
    happened = 10 * (without["stock_on_hand"] - ours["stock_on_hand"])
    smaller = min(happened, details["Stock freed (value)"])
    assert shown["Stock freed (value)"][0] == pytest.approx(smaller)


def test_a_plan_that_costs_more_than_todays_thin_stock_is_not_called_a_failure(tmp_path):
    master = LINES.select("item").unique().with_columns(current_min=1, current_max=2)
    shown = summary(bq.plan(LINES, items=master, **COSTS | {"fill_rate": 0.99}), tmp_path)
    assert any(text.startswith("The plan cost more, but served better") for text in shown)
    assert shown["Saving per year"][0] < 0


def test_a_plan_far_from_its_target_is_not_recommended():
    is_late = pl.col("date") > dt.date(2025, 9, 1)
    lines = pl.concat([LINES, *[LINES.filter(is_late)] * 9]).drop("order")
    result = bq.replay(lines, **COSTS | {"demand": "steady", "direct_order_cost": 0})
    assert result.totals.filter(policy="plan")["fill_rate"].item() < 0.8
    assert "so use it" not in repr(result)


def test_stock_that_nobody_ordered_is_among_the_items_to_check(tmp_path):
    master = {"item": ["SYN-001", "DEAD"], "stock_on_hand": [1, 5000], "unit_price": [10, 7]}
    plan = bq.plan(LINES, items=pl.DataFrame(master), **COSTS)
    assert plan.to_check.select("item", "at_stake").row(0) == ("DEAD", 35_000)
    plan.write(tmp_path / "plan.xlsx")
    assert "DEAD" in str(list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["To check"].values))


def test_an_item_that_saves_without_a_rule_says_why_and_is_not_counted():
    slow = pl.DataFrame({"item": ["SYN-002", "SYN-005"], "lead_time": 3})
    plan = bq.plan(LINES, items=slow, **COSTS | {"fill_rate": None, "catalogue_fill_rate": 0.97})
    spared = plan.table.filter(pl.col("break_quantity").is_infinite(), pl.col("saving") > 0.01)
    assert spared.height and spared["note"].str.contains("lets other items give more").all()
    assert int(re.search(r"1% or more on (\d+)", repr(plan))[1]) <= 8 - spared.height
