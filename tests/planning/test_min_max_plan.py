"""Min/max for a catalogue, beside the same items as models."""

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from plans import ORDERS, assert_row_is, model, plan
from polars.testing import assert_frame_equal

TERMS = {"pack_size": 12, "min_order_quantity": 30, "replenishment_cost": 25, "lead_time_sd": 0.5}
ADDED = ["reorder_point", "usual_order", "replenishments", "reorder_point_without_rule"]


@pytest.fixture(scope="module")
def packed():
    return plan(demand="steady", **TERMS)


def test_each_row_is_its_models_policy_and_no_rule_has_its_own(packed):
    for row in packed.table.iter_rows(named=True):
        item = model(row["item"], **TERMS)
        assert_row_is(row, item.optimize())
        no_rule = item.evaluate(np.inf)
        assert row["reorder_point_without_rule"] == no_rule.reorder_point
        assert row["order_up_to_without_rule"] == no_rule.order_up_to
        assert row["usual_order"] % 12 == 0 and row["usual_order"] >= 36
        local_demand = row["demand_per_period"] * row["local_volume_share"]
        assert row["usual_order"] == pytest.approx(local_demand / row["replenishments"], abs=6)


def test_the_new_columns_come_last_and_only_with_min_max(packed):
    plain, switched_on = plan().table, plan(min_max=True).table
    assert packed.table.columns == [*plain.columns, *ADDED] == switched_on.columns
    assert_frame_equal(switched_on.drop(ADDED), plain)
    assert (switched_on["reorder_point"] == plain["order_up_to"] - 1).all()


def test_an_sd_in_days_is_one_in_periods():
    assert_frame_equal(plan(lead_time_sd_days=3.5).table, plan(lead_time_sd=0.5).table)


def test_only_a_lot_that_outlasts_half_a_year_gets_a_note():
    table = plan(demand="steady", min_order_quantity=600).table
    weeks = table["usual_order"] / (table["demand_per_period"] * table["local_volume_share"])
    is_noted = table["note"].str.contains("outlast half a year").fill_null(False)
    assert is_noted.to_list() == (weeks > 26.1).to_list() and 0 < is_noted.sum() < table.height


def test_a_rare_item_ordered_one_for_one_has_no_long_lot():
    days = pl.Series(["2023-01-02", "2024-02-01", "2025-12-01"]).str.to_date()
    rare = pl.DataFrame({"item": "A", "date": days, "quantity": 5})
    assert "outlast" not in plan(rare, demand="steady", lead_time_sd=1).table["note"][0]


def test_the_decisions_follow(packed):
    table = packed.table
    curve = packed.curve(table["item"][0])
    assert curve.cost.min() == pytest.approx(table["cost"][0])
    assert curve.optimum.reorder_point == table["reorder_point"][0]

    common = packed.common_break_quantity().row(0, named=True)
    at = {item: model(item, **TERMS).evaluate for item in table["item"]}
    costs = {q: sum(at[x](q).cost for x in at) for q in [common["break_quantity"], 10, 20, 40, 80]}
    assert common["cost"] == pytest.approx(costs[common["break_quantity"]])
    assert common["cost"] <= 1.005 * min(costs.values())
    assert common["cost_with_own_rules"] == pytest.approx(table["cost"].sum())

    for item, per_order in packed.rebates().select("item", "per_order").drop_nulls().rows():
        assert per_order == pytest.approx(model(item, **TERMS).rebate().per_order)
    grid = plan(demand="steady", min_order_quantity=30, lead_time_sd=0.5).sensitivity(
        pack_size=[1, 12], replenishment_cost=[25]
    )
    saving = 1 - table["cost"].sum() / table["cost_without_rule"].sum()
    assert grid.saving[1, 0] == pytest.approx(saving)


def test_the_plan_sheet_shows_min_max_and_the_usual_order(packed, tmp_path):
    packed.write(tmp_path / "plan.xlsx")
    header, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"].values
    shown = ["Item", "Min (reorder point)", "Max (order-up-to level)", "Usual order"]
    found = sorted(tuple(row[header.index(name)] for name in shown) for row in rows)
    assert found == packed.table["item", "reorder_point", "order_up_to", "usual_order"].rows()


@pytest.mark.parametrize("call", [bq.plan, bq.replay])
@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"pack_size": 0}, "pack_size must be a number above 0"),
        ({"min_order_quantity": 1e10}, "min_order_quantity must be a number from 0 to"),
        ({"replenishment_cost": -2}, "replenishment_cost must be a number, 0 or more"),
        ({"lead_time": 0, "lead_time_sd_days": 2}, "lead_time_sd_days must be 0 where"),
        ({"lead_time_sd": 1, "lead_time_sd_days": 2}, "only one of lead_time_sd or"),
        ({"lead_time_sd": 1, "method": "normal"}, "lead_time_sd needs method 'exact'"),
        ({"min_max": "yes"}, "min_max must be True or False"),
    ],
)
def test_bad_input_names_its_cause(call, changes, cause):
    costs = {"lead_time": 2, "holding_cost": 1, "fill_rate": 0.9, "direct_unit_cost": 0}
    with pytest.raises(bq.InputError, match=cause):
        call(ORDERS, period="week", direct_order_cost=9, **costs | changes)


@pytest.mark.parametrize("goal", [{}, {"shortage_cost": None, "fill_rate": 0.97}], ids=str)
def test_the_rough_search_of_a_large_replay_costs_little_more(goal):
    solved = plan(**TERMS, **goal, demand="steady")._solved
    rough = solved.solver.solve("optimize", solved.items, is_rough=1.0).policies
    assert rough.total_cost == pytest.approx(solved.policies.total_cost, rel=0.02)
    assert rough.total_cost.sum() >= solved.policies.total_cost.sum() * (1 - 1e-3)
