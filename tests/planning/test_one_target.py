"""One fill rate for the whole catalogue."""

import functools
import itertools
import math

import breakqty as bq
import catalogue
import numpy as np
import polars as pl
import pytest
from catalogue import plan

LINES = catalogue.mixed()
ORDERS = bq.read_orders(LINES)
PRICES = LINES.group_by("item").agg(pl.col("price").first())
BY_VALUE = {
    "holding_cost": None,
    "holding_rate": 0.25,
    "direct_unit_cost": 0,
    "direct_order_cost": 2,
}


def with_values(table):
    worth = pl.col("demand_per_period") * pl.col("local_volume_share") * pl.col("price")
    return table.join(PRICES, "item", maintain_order="left").with_columns(worth=worth)


def promised(table):
    rows = with_values(table)
    return np.average(rows["fill_rate"], weights=rows["worth"])


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"demand": "steady"},
        {"method": "normal"},
        {"pack_size": 6, "replenishment_cost": 1},
        {"warehouse_lead_time": 3},
        {"promised_days": 14, "split_lines": True},
    ],
    ids=str,
)
def test_the_target_is_just_met_and_costs_are_money_spent(more):
    table = plan(ORDERS, catalogue_fill_rate=0.97, **BY_VALUE, **more).table
    assert 0.97 <= promised(table) <= 0.972
    rows = with_values(table)
    direct_lines = rows["direct_cost"] / 2
    assert (direct_lines > 0).any() and (direct_lines < 0.25 * rows["orders"] / 80).all()
    if not more.keys() - {"demand"}:
        for_stock = rows["price"] * 0.25 * 7 / 365.25
        backlog = rows["inventory_cost"] / for_stock - rows["safety_stock"]
        missed = (1 - rows["fill_rate"]) * rows["worth"] / rows["price"]
        assert (backlog / missed).is_between(0.999, 3.001).all()  # for one to three weeks


def test_fast_items_get_more_service_and_all_need_less_stock():
    no_rule = BY_VALUE | {"direct_order_cost": 1e9, "demand": "steady"}
    shared = with_values(plan(ORDERS, catalogue_fill_rate=0.95, **no_rule).table)
    each = with_values(plan(ORDERS, fill_rate=0.95, **no_rule).table)
    assert shared["fill_rate"].tail(5).mean() > 0.95 > 0.9 > shared["fill_rate"].head(5).max()
    assert shared["inventory_cost"].sum() < 0.9 * each["inventory_cost"].sum()


def test_no_other_levels_meet_the_target_with_much_less_stock():
    lines = LINES.filter(pl.col("item").is_in(["I15", "I24", "I32"]))
    window = {"start": "2024-01-01", "end": "2025-12-28", "demand": "steady"}
    costs = BY_VALUE | {"direct_order_cost": 1e9}
    table = with_values(plan(lines, catalogue_fill_rate=0.95, **costs, **window).table)
    stocks, misses = [], []
    for item in table.iter_rows(named=True):
        sizes = lines.filter(item=item["item"])["quantity"]
        figures = {
            "order_rate": len(sizes) / 104,
            "order_size": bq.Empirical(sizes),
            "lead_time": 2,
        }
        model = bq.Model(
            **figures, holding_cost=1, fill_rate=0.9, direct_unit_cost=0, direct_order_cost=0
        )
        tried = model.evaluate(math.inf, order_up_to=np.arange(2 * item["order_up_to"] + 20))
        stocks.append(tried.inventory_cost * item["price"])
        misses.append((1 - tried.fill_rate) * item["worth"])
    stock, missed = (sum(np.meshgrid(*x, indexing="ij", sparse=True)) for x in (stocks, misses))
    least = stock[missed <= (1 - promised(table)) * table["worth"].sum() * (1 + 1e-9)].min()
    assert least <= table["inventory_cost"].sum() / (0.25 * 7 / 365.25) * (1 + 1e-9) <= 1.01 * least


@functools.cache
def many_items():
    """Two years to plan from, and six to try. With few items, chance alone moves it by a point."""
    future = catalogue.mixed(seed=9, items=150, weeks=range(300))
    return bq.read_orders(catalogue.mixed(items=150)), future.partition_by("item", as_dict=True)


@pytest.mark.parametrize(
    ("target", "demand"), list(itertools.product([0.95, 0.98], ["adaptive", "steady"]))
)
def test_steady_orders_get_the_target_to_within_a_point(target, demand):
    past, future = many_items()
    table, total = plan(past, catalogue_fill_rate=target, demand=demand, **BY_VALUE).table, 0
    for item, limit, level in table["item", "break_quantity", "order_up_to"].rows():
        own = future[item,]
        total += own["price"][0] * np.array(catalogue.served(own, limit, level, 300))
    assert total[0] / total[1] == pytest.approx(target, abs=0.01)


def test_the_case_without_a_rule_meets_the_target_with_its_own_least_stock():
    table = plan(ORDERS, catalogue_fill_rate=0.97, **BY_VALUE).table
    never = plan(ORDERS, catalogue_fill_rate=0.97, **BY_VALUE | {"direct_order_cost": 1e9}).table
    assert table["order_up_to_without_rule"].equals(never["order_up_to"])
    assert table["cost"].sum() < table["cost_without_rule"].sum() == never["cost"].sum()


def test_an_items_own_goal_wins():
    master = pl.DataFrame(
        {"item": ["I03", "I39"], "service_level": [0.99, None], "shortage_cost": [None, 5]}
    )
    table = plan(ORDERS, catalogue_fill_rate=0.95, items=master, **BY_VALUE).table
    alone = plan(ORDERS, service_level=0.5, items=master, demand="steady", **BY_VALUE).table
    steady = plan(ORDERS, catalogue_fill_rate=0.95, items=master, demand="steady", **BY_VALUE).table
    has_own = pl.col("item").is_in(["I03", "I39"])
    figures = "break_quantity", "order_up_to", "cost"
    assert steady.filter(has_own)[figures].rows() == [
        pytest.approx(x) for x in alone.filter(has_own)[figures].rows()
    ]
    assert promised(table.filter(~has_own)) == pytest.approx(0.95, abs=0.002)


def test_without_prices_every_unit_counts_alike():
    table = plan(LINES.drop("price"), catalogue_fill_rate=0.96).table
    units = table["demand_per_period"] * table["local_volume_share"]
    assert np.average(table["fill_rate"], weights=units) == pytest.approx(0.9605, abs=0.0006)


def test_no_item_makes_up_for_one_that_is_capped_or_discontinued():
    master = pl.DataFrame({"item": ["I39"], "max_cover_days": [10]})
    free, capped = (
        plan(ORDERS, catalogue_fill_rate=0.97, items=x, **BY_VALUE).table for x in (None, master)
    )
    assert capped["order_up_to"].head(39).equals(free["order_up_to"].head(39))
    assert capped["fill_rate"][39] < 0.5
    master = pl.DataFrame({"item": ["I39"], "discontinued": ["yes"]})
    table = plan(ORDERS, catalogue_fill_rate=0.97, items=master, **BY_VALUE).table
    assert promised(table.head(39)) == pytest.approx(0.97, abs=0.002)


def test_a_common_limit_is_costed_at_the_target_too():
    result = plan(ORDERS, catalogue_fill_rate=0.97, **BY_VALUE)
    common = result.common_break_quantity().row(0, named=True)
    today = plan(
        ORDERS,
        catalogue_fill_rate=0.97,
        current_break_quantity=common["break_quantity"],
        **BY_VALUE,
    )
    assert common["cost"] == pytest.approx(today.table["current_cost"].sum())
    assert result.table["cost"].sum() < common["cost"] <= common["cost_without_rule"]


def test_it_is_refused_beside_another_goal():
    with pytest.raises(bq.InputError, match="got fill_rate and catalogue_fill_rate"):
        plan(ORDERS, fill_rate=0.9, catalogue_fill_rate=0.9)
