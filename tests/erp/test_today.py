"""Today's stock, Min and Max as the baseline; and break quantities of the user's own choice."""

import math
from pathlib import Path

import breakqty as bq
import catalogue
import erp_rules
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty._cli import runs
from breakqty._cli.request import Request
from breakqty._planning import todays_stock
from catalogue import plan, row
from polars.testing import assert_frame_equal

LINES = catalogue.fast().with_columns(price=9.0)
ITEMS = LINES["item"].unique().sort()
COSTED = {"shortage_cost": 2, "start": "2024-01-01", "end": "2025-02-23"}


def compared(master, lines=LINES, **more):
    result = plan(lines, items=pl.DataFrame(master, strict=False), **more)
    return todays_stock.compare(result._solved), result


def test_todays_stock_steps_down_to_the_plans_with_dead_items_counted(tmp_path):
    master = {
        "No.": ["A", "B0", "DEAD", "FREE"],
        "Inventory": [9000, -4, 70, 5],
        "Unit Cost": [2, 3, 10, None],
    }
    stock, result = compared(master, demand="steady")
    a, b = row(result), row(result, "B0")
    held = [
        x["inventory_cost"] / 0.1
        + x["demand_per_period"] * x["local_volume_share"] * x["fill_rate"] / 2
        for x in (a, b)
    ]
    assert stock.today == 18_700 and stock.without_orders == 700
    assert (stock.planned, stock.to_buy) == pytest.approx((2 * held[0] + 3 * held[1], 3 * held[1]))
    assert stock.today - stock.excess + stock.to_buy == pytest.approx(stock.planned)
    assert stock.sold_in_a_year == pytest.approx(2 * 52.2 * a["demand_per_period"], rel=0.05)
    assert (stock.unknown_items, stock.unpriced_items) == (5, 1)
    assert "today's stock is more than" in result.to_check["finding"][0]
    result.write(tmp_path / "plan.xlsx")
    summary = {x[0]: x[1] for x in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values}
    assert summary["Value of the stock today"] == 18_700
    assert any(
        "valued at cost, from 'Unit Cost' in the item master, or else at selling price" in str(x)
        for x in summary
    )


@pytest.mark.parametrize(
    ("master", "units"),
    [
        ({"item": ["A", "A", "B0"], "Bin": [1, 2, 1], "Actual Qty": [10, 10, 5]}, 25),
        ({"item": ["A", "A", "B0"], "Bin": [1, 2, 1], "TotalOnHand": [20, 20, 5]}, 25),
        ({"item": ["A", "A", "B0", "B0", "B1", "B1"], "On Hand": [20, 20, 5, 5, 1, 1]}, 26),
        ({"item": ["A", "A"], "Warehouse": ["N", "S"], "Quantity On Hand": [7, 8]}, 15),
    ],
)
def test_rows_for_bins_are_added_up_unless_they_repeat_a_total(master, units):
    assert compared(master)[0].today == 9 * units


def test_stock_without_a_location_counts_once_and_that_elsewhere_is_the_warehouses():
    lines = LINES.with_columns(location=(pl.row_index() % 2).cast(pl.String))
    assert compared({"item": ["A"], "stock_on_hand": [500]}, lines)[0].today == pytest.approx(4500)
    master = {"item": ["A", "A"], "location": ["0", "MAIN"], "stock_on_hand": [100, 900]}
    alone, counted = (compared(master, lines, **x)[0] for x in ({}, {"warehouse_lead_time": 2}))
    assert (alone.today, alone.other_locations, counted.today) == (900, ["MAIN"], 9000)


def test_todays_columns_change_no_figure_of_the_plan_and_stop_nothing():
    master = {
        "item": ["A", "A", "B0"],
        "Min": [1, 2, "n.a."],
        "Max": [5, 9, 7],
        "Stock": ["x", "y", "z"],
    }
    stock, result = compared(master)
    assert stock is None and "'n.a.' under 'Min'" in result.warnings[0]
    assert_frame_equal(result.table.drop("note"), plan(LINES).table.drop("note"))


@pytest.mark.parametrize("system", ["neutral", "tryton"])
def test_the_replay_runs_todays_min_and_max(system):
    master = ITEMS.to_frame().with_columns(**{"Reorder Point": 150, "Maximum Inventory": 300})
    result = plan(LINES, bq.replay, items=master, erp=system, current_break_quantity=20, **COSTED)
    own = LINES.filter(pl.col("quantity") <= 20, item="A")
    demand = np.bincount((own["date"] - catalogue.MONDAY).dt.total_days() // 7, own["quantity"], 60)
    rule = {"min": 150, "max": 300, "min_quantity": 150, "target_quantity": 300}
    service, fill_rate, stock, _ = erp_rules.simulate(erp_rules.ordering(system, rule), demand[30:])
    found = result.table.filter(item="A", policy="today").row(0, named=True)
    assert (1 - found["short_share"], found["fill_rate"], found["stock_on_hand"]) == pytest.approx(
        (service, fill_rate, stock)
    )
    assert found["direct_orders"] > 0 and found["promised_fill_rate"] is None
    cost = dict(result.totals["policy", "cost"].rows())
    text = repr(result)
    assert text.startswith("The plan paid") and "they had hindsight" in text
    assert (
        f"cut the cost by {1 - cost['plan'] / cost['today']:.1%} against today's Min and Max"
        in text
    )


@pytest.mark.parametrize("more", [{}, {"pack_size": 6}, {"warehouse_lead_time": 2}], ids=str)
def test_items_without_figures_today_add_nothing_to_the_gain(more):
    master = pl.DataFrame(
        {"item": ["A", "B0"], "Reorder Point": [300, 0], "Reorder Quantity": [100, 0]}
    )
    result = plan(LINES, bq.replay, items=master, **COSTED, **more)
    today, ours = (result.table.filter(policy=x)["cost"] for x in ("today", "plan"))
    assert today[0] > ours[0] and today[1:].to_list() == pytest.approx(ours[1:].to_list())
    assert "No gain is counted on 6 items" in repr(result)


def test_a_fixed_break_quantity_gets_its_own_levels():
    master = pl.DataFrame({"item": ["B0", "B1"], "fixed_break_quantity": ["no limit", None]})
    result = plan(LINES, fixed_break_quantity=6, items=master, demand="steady", **COSTED)
    sizes = LINES.filter(item="A")["quantity"]
    costs = {x: y for x, y in catalogue.COSTS.items() if x != "period"}
    model = bq.Model(
        order_rate=len(sizes) / 60, order_size=bq.Empirical(sizes), shortage_cost=2, **costs
    )
    a, expected = row(result), model.evaluate(6)
    assert (a["break_quantity"], a["order_up_to"], a["cost"]) == pytest.approx(
        (6, expected.order_up_to, expected.cost)
    )
    assert a["saving"] < 0 and "that you fixed costs more" in a["note"]
    assert (row(result, "B0")["break_quantity"], row(result, "B0")["saving"]) == (math.inf, 0)
    more = result.table["cost"].sum() - plan(LINES, demand="steady", **COSTED).table["cost"].sum()
    assert f"that you fixed cost {more:.3g} a week more than ours" in repr(result)


def test_a_fixed_break_quantity_is_replayed_and_wins_over_the_last_plans():
    totals = plan(LINES, bq.replay, fixed_break_quantity=9, current_break_quantity=9).totals
    assert totals.filter(policy="plan")["cost"][0] == pytest.approx(
        totals.filter(policy="current")["cost"][0]
    )
    result = plan(LINES, fixed_break_quantity=9, previous=plan(LINES))
    assert set(result.table["break_quantity"]) == {9} and result.changes.height == 7


@pytest.mark.parametrize("by", [None, "group"])
def test_the_limits_that_common_recommends_become_a_plan_in_one_step(by, tmp_path):
    lines = catalogue.mixed(items=8).with_columns(item_group=pl.col("price").cast(pl.String) + "s")
    costs = {"holding_cost": 2, "direct_order_cost": 3, "service_level": 0.95}
    first = plan(lines, **costs)
    limits, result = first.common_break_quantity(by), first.common_plan(by)
    assert set(result.table["break_quantity"]) == set(limits["break_quantity"]) != {math.inf}
    assert result.table["cost"].sum() == pytest.approx(limits["cost"].sum())
    lines.write_csv(orders := tmp_path / "orders.csv")
    runs.common(
        Request.of({"files": [orders], **catalogue.COSTS, **costs}),
        by,
        out := Path(tmp_path, "p.parquet"),
    )
    assert_frame_equal(pl.read_parquet(out), result.table)


@pytest.mark.parametrize(
    ("last", "units", "counted"), [("Total", 15, 15), ("Summe", 15, 15), ("Total 15W-40", 4, 19)]
)
def test_a_total_below_the_items_is_no_stock(last, units, counted):
    master = {"item": ["A", "B0", last], "stock_on_hand": [10, 5, units], "unit_price": [9] * 3}
    assert compared(master)[0].today == 9 * counted


def test_a_figure_that_reads_two_ways_follows_the_other_columns_or_gets_a_warning():
    master = {"item": ["A", "B0"], "On Hand": ["1,200", "5"]}
    assert compared(master | {"Weight": ["0.25", "1.5"]})[0].today == 9 * 1205
    stock, result = compared(master)
    assert stock is None and "decimal" in result.warnings[0]
    rules = pl.DataFrame({"item": ["A"], "min": ["40"], "max": ["1,200"]})
    with pytest.raises(bq.InputError, match="decimal"):
        plan(LINES, erp="neutral", erp_rules=rules)
