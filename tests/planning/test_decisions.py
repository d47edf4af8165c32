"""The questions that a plan can answer."""

import dataclasses

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from plans import LINES, model, plan


def test_common_break_quantity_is_the_best_of_all():
    result = plan(demand="steady", items=_synthetic.item_master(6).select("item", "group"))
    items = result.table["item"].to_list()
    qs = np.arange(0, LINES["quantity"].max() + 1)
    policies = [model(item).evaluate(qs) for item in items]
    local = sum(p.local_share * n for p, n in zip(policies, result.table["orders"], strict=True))
    costs = np.where(local >= 0.75 * LINES.height, sum(p.cost for p in policies), np.inf)
    row = result.common_break_quantity().row(0, named=True)
    assert row["cost"] == pytest.approx(costs.min()) == costs[int(row["break_quantity"])]
    assert row["given_up"] == pytest.approx(costs.min() - result.table["cost"].sum())
    groups = result.common_break_quantity("Group")
    assert (groups["items"].sum(), groups.height) == (6, 4)
    assert 0 <= groups["given_up"].sum() < row["given_up"]
    with pytest.raises(bq.InputError, match="by must be one of 'group', 'item'"):
        result.common_break_quantity("colour")


def test_a_common_break_quantity_gains_nothing_from_ignoring_an_items_share():
    bulky = pl.col("quantity") * pl.when(item="SYN-004").then(100).otherwise(1)
    result = plan(LINES.with_columns(bulky))
    row = result.common_break_quantity().row(0, named=True)
    assert row["cost"] < result.table["cost"].sum()
    assert (row["items_below_min_share"], row["given_up"] > 0) == (1, True)


def test_rebates_curves_and_sensitivity_agree_with_the_model():
    result, item = plan(demand="steady"), model("SYN-002")
    assert result.rebates().row(1)[2:] == pytest.approx(dataclasses.astuple(item.rebate()))
    curve = result.curve("SYN-002")
    assert curve.cost == pytest.approx(item.evaluate(curve.break_quantity).cost)
    table = plan(demand="steady", lead_time=3, shortage_cost=None, fill_rate=0.9).table
    saving = result.sensitivity(lead_time=[1, 3], fill_rate=[0.9]).saving
    assert saving[1, 0] == pytest.approx(1 - table["cost"].sum() / table["cost_without_rule"].sum())
    assert "<table" in result._repr_html_()


def overall_saving(result):
    return 1 - result.table["cost"].sum() / result.table["cost_without_rule"].sum()


@pytest.mark.parametrize("lead_times", [[1, 8], [8, 1]])
def test_each_cell_of_a_sensitivity_has_the_forecast_for_its_own_lead_time(lead_times):
    grid = plan(lead_time=lead_times[0]).sensitivity(lead_time=lead_times)
    assert grid.saving.tolist() == pytest.approx(
        [overall_saving(plan(lead_time=x)) for x in lead_times], rel=1e-12
    )


def test_a_varied_term_switches_on_the_masters_other_terms():
    master = pl.DataFrame({"item": LINES["item"].unique(), "min_order_quantity": 5000})
    (cell,) = plan(items=master).sensitivity(pack_size=[6]).saving
    assert cell == pytest.approx(overall_saving(plan(items=master, pack_size=6)), rel=1e-12)
    assert cell < overall_saving(plan(pack_size=6)) / 2


def test_a_varied_figure_holds_for_the_items_that_have_their_own():
    master = pl.DataFrame({"item": ["SYN-001"], "lead_time_days": [70]})
    (cell,) = plan(items=master).sensitivity(lead_time=[3]).saving
    assert cell == pytest.approx(overall_saving(plan(lead_time=3)), rel=1e-12)
