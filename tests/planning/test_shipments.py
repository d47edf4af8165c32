"""Shipments, whole orders and key accounts, beside orders that are routed one at a time."""

import math

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._planning import one_value
from polars.testing import assert_frame_equal
from shop import KEY_ACCOUNTS, LINES, WEEKS, cost_of, limits_of, plan, routed, stock_for

SHIPMENT = {"direct_shipment_cost": 60}
WHOLE, KEPT = {"whole_orders": True}, {"keep_local": KEY_ACCOUNTS}
SETTINGS = [SHIPMENT, WHOLE, KEPT, SHIPMENT | WHOLE, SHIPMENT | KEPT, SHIPMENT | WHOLE | KEPT]
each_setting = pytest.mark.parametrize("settings", SETTINGS, ids="+".join)


@each_setting
def test_the_rows_add_up_to_the_cost_of_the_routed_orders(settings):
    ours = plan(**settings)
    table, lines = ours.table, routed(LINES, limits_of(ours), **settings)
    assert table["cost"].sum() == pytest.approx(cost_of(lines, **settings))
    assert table["cost"].sum() < 0.9 * table["cost_without_rule"].sum()
    assert_frame_equal(table.select("cost_without_rule"), plan().table.select("cost_without_rule"))
    np.testing.assert_allclose(table["cost"], table["inventory_cost"] + table["direct_cost"])
    np.testing.assert_allclose(
        table["saving"], 1 - table["cost"] / table["cost_without_rule"], atol=1e-9
    )


@pytest.mark.parametrize("terms", [{}, {"pack_size": 12, "replenishment_cost": 20}], ids=str)
@each_setting
def test_the_levels_are_for_the_lines_that_stay(settings, terms):
    ours = plan(**settings, **terms, min_max=True)
    lines = routed(LINES, limits_of(ours), **settings)
    for row in ours.table.iter_rows(named=True):
        own = lines.filter(item=row["item"])
        best = stock_for(own.filter(~pl.col("direct"))["quantity"], **terms)
        for name in (
            "order_up_to",
            "inventory_cost",
            "service_level",
            "fill_rate",
        ):
            assert row[name] == pytest.approx(getattr(best, name))
        assert row["local_share"] == pytest.approx(1 - own["direct"].mean())


@pytest.mark.parametrize("settings", [SHIPMENT, SHIPMENT | WHOLE], ids="+".join)
def test_no_cost_per_line_does_much_better_than_the_search(settings):
    by_hand = []
    for share in (0, 0.1, 0.2, 0.4, 0.7, 1, 2):
        limits = limits_of(plan(direct_order_cost=2 + 60 * share))
        by_hand.append(cost_of(routed(LINES, limits, **settings), **settings))
    assert plan(**settings).table["cost"].sum() <= 1.005 * min(by_hand)


def test_with_key_accounts_each_break_quantity_is_the_best_of_all():
    table = plan(**KEPT).table
    for item, cost in table.select("item", "cost").head(6).rows():
        own = LINES.filter(item=item)
        tried = [routed(own, {item: q}, **KEPT) for q in own["quantity"].unique()]
        assert cost == pytest.approx(min(cost_of(x) for x in tried if x["direct"].mean() <= 0.25))


@pytest.mark.parametrize("goal", [{}, {"shortage_cost": None, "fill_rate": 0.97}], ids=str)
@pytest.mark.parametrize("demand", ["steady", "adaptive"])
def test_orders_of_one_line_are_planned_as_lines_are(demand, goal):
    lines = LINES.with_columns(order=pl.row_index() + 1)
    expected = plan(lines, demand=demand, direct_order_cost=62, **goal).table
    ours = plan(lines, demand=demand, **SHIPMENT, **goal).table
    assert_frame_equal(ours.drop("break_quantity"), expected.drop("break_quantity"), rel_tol=0.02)
    assert ours["cost"].sum() == pytest.approx(expected["cost"].sum(), rel=1e-3)


def test_settings_that_ask_for_nothing_change_nothing():
    plain = plan(demand="adaptive").table
    nothing = {"direct_shipment_cost": 0, "whole_orders": False, "keep_local": []}
    assert_frame_equal(plan(demand="adaptive", **nothing).table, plain)
    assert_frame_equal(plan(LINES.drop("order", "customer"), demand="adaptive").table, plain)


def test_a_key_account_of_small_lines_leaves_the_plan_as_it_was():
    lines = LINES.with_columns(customer=pl.when(quantity=1).then(pl.lit("K")).otherwise("customer"))
    ours = plan(lines, keep_local="k", direct_order_cost=40)
    assert_frame_equal(ours.table, plan(lines, direct_order_cost=40).table)


@pytest.mark.parametrize("least", [0.75, 0.9, 0.97, 1])
def test_under_whole_orders_the_least_share_holds_for_orders(least):
    ours = plan(**WHOLE, min_local_share=least, direct_order_cost=0, direct_unit_cost=0)
    orders = routed(LINES, limits_of(ours), **WHOLE).group_by("order").agg(pl.any("direct"))
    assert 0.6 * (1 - least) <= orders["direct"].mean() <= 1 - least


def test_the_cost_of_key_accounts_is_said_and_a_stranger_is_named():
    ours = plan(keep_local=[*KEY_ACCOUNTS, "Nobody & Co"])
    more = ours.table["cost"].sum() - plan().table["cost"].sum()
    assert f"Serving the 3 key accounts from the depot costs {more:,.0f} a week" in repr(ours)
    assert "no customer of the orders with 'Nobody & Co'" in ours.warnings[0]


@pytest.mark.parametrize("written", ["{}", "{}.0", "000{}"])
@pytest.mark.parametrize(
    "asked", [[101, 102, 103], np.array([101.0, 102, 103]), ["101", " 102", "0103"]]
)
def test_customers_numbers_match_however_they_are_written(written, asked):
    number = pl.col("customer").str.slice(5).cast(int) + 100
    lines = LINES.with_columns(customer=pl.format(written, number))
    assert_frame_equal(plan(lines, keep_local=asked).table, plan(**KEPT).table)


def test_without_numbers_a_customers_day_is_an_order():
    by_day = LINES.unique(["customer", "date", "item"], keep="first", maintain_order=True)
    numbered = by_day.with_columns(order=pl.struct("customer", "date").rank("dense"))
    assert_frame_equal(
        plan(by_day.drop("order"), **SHIPMENT).table, plan(numbered, **SHIPMENT).table
    )


def test_lines_with_neither_number_nor_customer_are_orders_of_their_own():
    known = pl.col("item") != "SYN-001"
    lines = LINES.with_columns(pl.when(known).then(pl.col("order", "customer")))
    nameless = plan(lines).customers.filter(pl.col("customer").is_null())
    assert nameless["orders"].item() == LINES.filter(~known).height


@pytest.mark.parametrize("settings", [{}, SHIPMENT | WHOLE, KEPT], ids="+".join)
def test_the_customers_table_is_that_of_the_routed_orders(settings):
    ours = plan(**settings)
    lines = routed(LINES, limits_of(ours), **settings)
    direct, value = pl.col("direct"), pl.col("quantity") * pl.col("price")
    orders = lines.group_by("customer", "order").agg(
        sent=direct.any(),
        split=direct.any() & ~direct.all(),
        value=value.sum(),
        direct_value=(value * direct).sum(),
    )
    expected = orders.group_by("customer").agg(
        orders=pl.len(),
        value=pl.sum("value"),
        direct_order_share=pl.mean("sent"),
        split_order_share=pl.mean("split"),
        direct_value_share=pl.sum("direct_value") / pl.sum("value"),
        split_value_share=(pl.col("value") * pl.col("split")).sum() / pl.sum("value"),
    )
    table = ours.customers.select(expected.columns)
    assert_frame_equal(table, expected, check_dtypes=False, check_row_order=False)
    assert table["value"].is_sorted(descending=True)


def test_customers_are_of_the_last_year_and_need_no_prices():
    lines = _synthetic.with_customers(_synthetic.orders(items=3, weeks=90))
    recent = lines.filter((pl.col("date").max() - pl.col("date")).dt.total_days() < 365)
    table = plan(lines).customers
    assert table["orders"].sum() == recent["order"].n_unique()
    assert table["units"].sum() == recent["quantity"].sum() and table["value"].is_null().all()
    assert plan(lines.drop("customer")).customers is None


@pytest.mark.parametrize("settings", [{}, SHIPMENT, KEPT], ids="+".join)
def test_one_value_per_line_and_per_order_cost_what_the_routed_orders_do(settings):
    ours = plan(**settings)
    per_line, per_order = one_value.limits(ours._solved).iter_rows(named=True)
    value, is_free = (
        pl.col("quantity") * pl.col("price"),
        ~pl.col("customer").is_in(settings.get("keep_local", [])),
    )
    for row, amount in [(per_line, value), (per_order, value.sum().over("order"))]:

        def cost(limit, amount=amount):
            return cost_of(LINES.with_columns(direct=(amount > limit) & is_free), **settings)

        assert row["cost"] == pytest.approx(cost(row["break_quantity"]))
        assert row["given_up"] == pytest.approx(row["cost"] - ours.table["cost"].sum())
        assert row["cost"] <= 1.02 * min(map(cost, (150, 250, 400, 700, 1200)))


@each_setting
def test_the_decisions_follow(settings):
    ours = plan(**settings)
    common = ours.common_break_quantity().row(0, named=True)
    limits = dict.fromkeys(ours.table["item"], common["break_quantity"])
    assert common["cost"] == pytest.approx(cost_of(routed(LINES, limits, **settings), **settings))
    assert common["cost"] < common["cost_without_rule"]
    for item, cost in ours.table.select("item", "cost").head(3).rows():
        assert ours.curve(item).cost.min() == pytest.approx(cost)
    without = {name: x for name, x in settings.items() if name not in SHIPMENT}
    grid = plan(**without).sensitivity(
        direct_shipment_cost=[settings.get("direct_shipment_cost", 0)], lead_time=[2]
    )
    saving = 1 - ours.table["cost"].sum() / ours.table["cost_without_rule"].sum()
    assert grid.saving.item() == pytest.approx(saving)


def test_the_shipment_cost_works_with_a_warehouse():
    lines = _synthetic.with_customers(_synthetic.depot_orders())
    lines = lines.filter(pl.col("item") < "SYN-009")
    ours = plan(lines, warehouse_lead_time=3, **SHIPMENT)
    table = ours.table.select("item", "location", current_break_quantity="break_quantity")
    free = plan(lines, warehouse_lead_time=3, items=table).table["total_current_cost"].sum()
    sent = lines.join(table, ["item", "location"]).filter(
        pl.col("quantity") > pl.col("current_break_quantity")
    )
    shipments = sent["order"].n_unique() / WEEKS
    assert shipments > 0.5
    assert ours.table["total_cost"].sum() == pytest.approx(free + 60 * shipments, rel=2e-3)
    assert ours.warehouse["cost"].sum() == pytest.approx(ours.table["total_cost"].sum())
    by_line = plan(lines, warehouse_lead_time=3, direct_order_cost=62).table["total_cost"].sum()
    assert ours.table["total_cost"].sum() < by_line


@each_setting
def test_where_direct_never_pays_no_line_goes(settings):
    table = plan(**settings, direct_unit_cost=1e3).table
    assert (table["local_share"] == 1).all() and (table["saving"] == 0).all()
    assert not math.isnan(table["break_quantity"].sum())


@pytest.mark.parametrize("call", [bq.plan, bq.replay])
@pytest.mark.parametrize(
    ("dropped", "settings", "cause"),
    [
        (["order", "customer"], SHIPMENT, "direct_shipment_cost needs a column of order numbers"),
        (["order", "customer"], WHOLE, "whole_orders needs a column of order numbers or of cust"),
        (["customer"], KEPT, "keep_local needs the orders' customers"),
        ([], KEPT | {"method": "quick"}, "keep_local needs method 'exact'"),
        ([], {"direct_shipment_cost": -1}, "direct_shipment_cost must be a number, 0 or more"),
        ([], {"whole_orders": "no"}, "whole_orders must be True or False"),
        ([], {"keep_local": [None]}, "keep_local needs names or numbers"),
    ],
)
def test_bad_input_names_its_cause(call, dropped, settings, cause):
    with pytest.raises(bq.InputError, match=cause):
        plan(LINES.drop(dropped), call, **settings)


def test_a_negligible_shipment_cost_leaves_the_groups_as_they_were():
    master = pl.DataFrame({"item": LINES["item"].unique().sort()}).with_columns(
        group=pl.Series(["A", "B"] * 6), direct_order_cost=pl.Series([1, 5000] * 6)
    )
    plain, ours = (
        plan(items=master, direct_unit_cost=0, direct_shipment_cost=x).common_break_quantity(
            "group"
        )
        for x in (0, 1e-6)
    )
    assert_frame_equal(ours.head(1), plain.head(1), rel_tol=0.01)
    assert (ours["given_up"] >= 0).all()


@pytest.mark.parametrize("unit", [1, 0.001])
def test_the_common_limit_on_whole_orders_is_the_best_allowed_in_any_unit(unit):
    free = WHOLE | {"direct_unit_cost": 0, "direct_order_cost": 1}
    allowed = []
    for limit in range(4, 30):
        lines = routed(LINES, dict.fromkeys(LINES["item"], limit), **WHOLE)
        if lines.group_by("order").agg(pl.any("direct"))["direct"].mean() <= 0.25:
            allowed.append(plan(current_break_quantity=limit, **free).table["current_cost"].sum())
    costs = {"holding_cost": 0.5 / unit, "shortage_cost": 5 / unit}
    ours = plan(LINES.with_columns(pl.col("quantity") * unit), **free, **costs)
    assert ours.common_break_quantity()["cost"].item() == pytest.approx(min(allowed), rel=0.01)
