"""Item masters whose figures are in other units, or under names that we do not know."""

import breakqty as bq
import polars as pl
import pytest
from exports import history

ITEMS = ["HINGE", "BOLT", "SEAL"]
SETTINGS = {"period": "week", "lead_time": 2, "holding_rate": 0.25, "service_level": 0.95}
SETTINGS |= {"direct_unit_cost": 0.05, "direct_order_cost": 1}


def plan(master, orders=None, **more):
    orders = history(Price=[2.5, 0.4, 12]) if orders is None else orders
    return bq.plan(orders, items=pl.DataFrame({"Item": ITEMS} | master), **SETTINGS, **more)


def costs(result):
    return pytest.approx(result.table["cost"].to_list())


def test_a_minimum_in_boxes_is_turned_into_stock_units():
    units = {"MOQ Unit": ["Box", "Each", "Box"], "Stock UOM": ["Each"] * 3}
    master = {"MOQ": [10, 10, 2], **units, "Conversion Factor": [24, 1, 50]}
    ours = plan(master, min_max=True)
    assert costs(ours).expected == costs(plan({"MOQ": [240, 10, 100]}, min_max=True))
    assert ours.warnings == []


def test_without_a_factor_it_is_asked_about():
    master = {
        "MOQ": [10, 10, 2],
        "Purchase UOM": ["Box", "Each", "Each"],
        "Stock UOM": ["Each"] * 3,
    }
    [question] = plan(master, min_max=True).warnings
    assert question.startswith("Check 'MOQ'") and "for 'HINGE'" in question


@pytest.mark.parametrize(("currencies", "warned"), [(["EUR", "JPY", "EUR"], 1), (["EUR"] * 3, 0)])
def test_costs_in_several_currencies(currencies, warned):
    warnings = plan({"Unit Cost": [1.5, 30, 7], "Currency": currencies}).warnings
    assert ["several currencies" in text for text in warnings] == [True] * warned


@pytest.mark.parametrize(("values", "asked"), [([1.5, 0.25, 7.0], 1), ([30.0, 2.0, 1.0], 0)])
def test_a_column_that_keeps_a_little_below_the_prices_may_be_what_you_pay(values, asked):
    warnings = plan({"Price": [2.5, 0.4, 12.0], "EKP1": values}).warnings
    assert [text.startswith("Check 'EKP1'") for text in warnings] == [True] * asked


def test_a_no_break_space_in_a_code_is_a_space():
    orders = history(Price=[2.5], **{"Item No": ["HINGE 40", "BOLT", "SEAL"]})
    master = {"Item": ["HINGE\u00a040", "BOLT", "SEAL"], "lead_time": [9, 2, 2]}
    assert plan(master, orders).unmatched.is_empty()


def test_the_item_column_is_the_one_that_matches_the_orders():
    ours = plan({"Item": ["1", "2", "3"], "Kürzel": ITEMS, "lead_time": [9, 2, 4]})
    assert costs(ours).expected == costs(plan({"lead_time": [9, 2, 4]}))
