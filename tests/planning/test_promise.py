"""Plans whose large lines wait for the supplier, or are split."""

import datetime as dt
import math

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from cells import as_range
from mock_windows import call
from polars.testing import assert_frame_equal

PRICES = _synthetic.item_master(6).select("item", price="unit_price")
LINES = _synthetic.with_customers(_synthetic.orders(items=6)).join(PRICES, "item")
DEPOTS = _synthetic.with_customers(_synthetic.depot_orders()).join(PRICES, "item")
COSTS = _synthetic.SETTINGS | {"start": "2025-01-06", "end": "2026-01-04"}
WAREHOUSE = {"warehouse_lead_time": 4, "promised_days": 28}
SLOW = pl.DataFrame({"item": ["SYN-002", "SYN-003"], "lead_time_days": [15, 35]})


def plan(lines=LINES, **changes):
    return bq.plan(lines, **COSTS | changes)


def text_of(result, folder, *sheets):
    result.write(folder / "plan.xlsx")
    book = openpyxl.load_workbook(folder / "plan.xlsx")
    cells = (cell for sheet in sheets for row in book[sheet].values for cell in row)
    return "\n".join(cell for cell in cells if isinstance(cell, str))


def test_at_a_single_site_a_promise_that_is_kept_is_the_papers_model():
    promised, plain = plan(promised_days=14), plan()
    assert_frame_equal(promised.table.drop("large_lines", "note"), plain.table.drop("note"))
    assert set(promised.table["large_lines"]) == {"to order"}
    assert "count all stock" in repr(promised) and "depots only" not in repr(promised)


def test_an_item_whose_supplier_is_too_slow_has_no_rule():
    table = plan(promised_days=14, items=SLOW).table
    slow = table.filter(pl.col("item").is_in(SLOW["item"].implode()))
    assert slow.select("large_lines", "break_quantity", "saving").unique().rows() == [
        ("no rule", math.inf, 0)
    ]
    assert slow["note"].str.contains("takes longer than is promised").all()
    replayed = bq.replay(LINES, **COSTS, promised_days=14, items=SLOW, current_break_quantity=9)
    assert replayed.table.filter(item="SYN-003")["direct_orders"].sum() == 0


def test_the_suppliers_spread_counts_and_an_item_may_have_its_own_promise():
    own = pl.DataFrame({"item": ["SYN-002"], "promised_days": [17]})
    ways = plan(promised_days=14, lead_time_sd_days=3, items=own).table["large_lines"]
    assert list(ways == "to order") == [False, True, False, False, False, False]


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"promised_days": -7}, "is -7, but a wait cannot be negative; the shortest .* is 14 days"),
        ({"promised_days": 13.5}, "as the lead time, .* the shortest .* is 14 days"),
        ({"promised_days": 14, "lead_time_sd": 0.5}, "the shortest .* is 18 days"),
        (WAREHOUSE | {"promised_days": 21}, "the warehouse's lead time, .* is 28 days"),
    ],
)
def test_a_promise_that_cannot_be_kept_names_the_shortest_that_can(settings, said):
    with pytest.raises(bq.InputError, match=said):
        plan(**settings)


@pytest.mark.parametrize("more", [{}, {"split_lines": True}, {"whole_orders": True}])
def test_no_line_under_the_suppliers_minimum_is_bought_to_order(more):
    settings = {"promised_days": 14, "min_order_quantity": 60, "direct_order_cost": 1}
    result = plan(**settings | more)
    assert result.table["break_quantity"].min() == 59
    assert (plan(**settings | {"promised_days": None}).table["break_quantity"] < 59).any()
    if "split_lines" in more:
        assert_frame_equal(result.table, plan(**settings).table)
    waited = (result.customers["direct_unit_share"] * result.customers["units"]).sum()
    assert 0 < waited <= LINES.filter(pl.col("quantity") >= 60)["quantity"].sum() + 1e-6


@pytest.mark.parametrize("splits", [False, True])
def test_to_order_a_network_is_one_without_a_rule_on_what_stays(splits):
    result = plan(DEPOTS, demand="steady", split_lines=splits, **WAREHOUSE)
    costs = {name: x for name, x in _synthetic.SETTINGS.items() if name != "period"}
    for row in result.warehouse.iter_rows(named=True):
        depots, own = [], result.table.filter(item=row["item"])
        for place, limit in own.select("location", "break_quantity").rows():
            sizes = DEPOTS.filter(item=row["item"], location=place)["quantity"].to_numpy()
            stays = np.minimum(sizes, limit) if splits else sizes[sizes <= limit]
            depots.append(
                bq.Model(order_rate=stays.size / 52, order_size=bq.Empirical(stays), **costs)
            )
        local = bq.Network(depots, lead_time=4, holding_cost=0.5).evaluate(break_quantity=math.inf)
        assert row["cost"] == pytest.approx(local.cost + own["direct_cost"].sum(), rel=1e-3)
        assert row["cost"] <= row["cost_without_rule"]


def test_each_row_says_which_way_its_large_lines_go():
    slow = pl.DataFrame({"item": ["SYN-002"], "warehouse_lead_time": [6]})
    mixed, from_stock = (
        plan(DEPOTS, items=slow, **WAREHOUSE | x) for x in ({}, {"promised_days": None})
    )
    ways = dict(mixed.table.select("item", "large_lines").rows())
    assert (ways["SYN-001"], ways["SYN-002"]) == ("to order", "from the warehouse")
    assert_frame_equal(*(x.warehouse.filter(item="SYN-002") for x in (mixed, from_stock)))
    assert "Sent direct or made to wait 4 weeks" in repr(mixed)


@pytest.mark.parametrize("splits", [False, True])
def test_curves_and_a_common_limit_follow_the_whole_cost(splits):
    settings = WAREHOUSE | {"split_lines": splits}
    lines = DEPOTS.filter(item="SYN-001").drop("location")
    result = plan(lines, **settings)

    def whole_cost(limit):
        return plan(lines, current_break_quantity=limit, **settings).table["total_current_cost"][0]

    curve, row = result.curve("SYN-001"), result.table.row(0, named=True)
    shown = curve.cost[::6] + row["total_cost"] - row["cost"]
    assert shown == pytest.approx(list(map(whole_cost, curve.break_quantity[::6])), rel=0.01)
    common = result.common_break_quantity().row(0, named=True)
    assert common["cost"] == pytest.approx(whole_cost(common["break_quantity"]))
    assert common["cost"] == pytest.approx(row["total_cost"], rel=0.02)


def test_a_split_line_counts_for_its_customer_only_with_what_waits():
    result = plan(promised_days=14, split_lines=True)
    rest = (pl.col("quantity") - pl.col("break_quantity")).clip(0)
    waits = LINES.join(result.table, "item").select(rest.sum()).item()
    customers = result.customers
    assert (customers["direct_unit_share"] * customers["units"]).sum() == pytest.approx(waits)
    assert customers["split_order_share"].equals(customers["direct_order_share"])


def test_a_kept_limit_gives_way_where_the_supplier_is_too_slow():
    changes = plan(promised_days=14, items=SLOW, previous=plan(items=SLOW)).changes
    assert sorted(changes["item"]) == ["SYN-002", "SYN-003"]
    assert changes["change"].str.contains("cannot all be bought in time").all()


def test_each_row_of_the_table_of_promises_is_the_plan_with_that_promise():
    table = plan(items=SLOW).promises()
    assert {None, 35} < set(table["promised_days"]) <= {None, 14, 15, 35}
    for row in table.drop_nulls("promised_days").iter_rows(named=True):
        own = plan(items=SLOW, promised_days=row["promised_days"])
        rows = own.table.join(PRICES, "item")
        value = rows["demand_per_period"] * rows["price"]
        waits = (value * (1 - rows["local_volume_share"])).sum()
        assert row["cost"] == pytest.approx(rows["cost"].sum())
        assert row["waiting_value_share"] == pytest.approx(waits / value.sum())
        gain = row["saving"] * table["cost"][0]
        assert 0 < gain <= table["cost"][0] - row["cost"] + 1e-9
        assert row["cancelling_discount"] == pytest.approx(gain / waits)
        who_wait = (own.customers["direct_order_share"] > 0).mean()
        assert row["waiting_customer_share"] == pytest.approx(who_wait)
    assert table["stock_value"].is_sorted(descending=True)


def test_the_share_that_was_asked_for_that_far_ahead_is_shown():
    is_early = pl.col("date").dt.month() <= 6
    ahead = pl.when(is_early).then(dt.timedelta(14)).otherwise(dt.timedelta(13))
    lines = LINES.with_columns((pl.col("date") + ahead).alias("Requested Delivery Date"))
    result = plan(lines, promised_days=14)
    large = lines.join(result.table, "item").filter(pl.col("quantity") > pl.col("break_quantity"))
    value = pl.col("quantity") * pl.col("price")
    share = large.select(value.filter(is_early).sum() / value.sum()).item()
    assert f"{share:.1%} was asked for at least that far ahead" in repr(result)
    assert result.promises()["asked_ahead_share"][1] == pytest.approx(share)
    assert_frame_equal(result.table, plan(promised_days=14).table)
    assert "that far ahead" not in repr(plan(promised_days=14))


def test_the_workbook_says_that_lines_wait_and_never_that_they_go_direct(tmp_path):
    sheets = "Summary", "Plan", "Promises", "Customers", "Replay", "One for all"
    said = text_of(plan(DEPOTS, **WAREHOUSE), tmp_path, *sheets)
    assert "That customer waits 4 weeks" in said and "made to wait 4 weeks" in said
    assert [
        line for line in said.splitlines() if "direct" in line.lower() and "Orders from" not in line
    ] == []


def test_without_an_answer_to_who_supplies_every_large_figure_says_so(tmp_path):
    plan().write(tmp_path / "plan.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    captions = [cell.value for cell in summary[4] if cell.value]
    assert len(captions) == 3 and all("at the depots only" in x for x in captions[:2])
    for said in (
        text_of(plan(), tmp_path, "Summary"),
        repr(plan()),
        repr(bq.replay(LINES, **COSTS)),
    ):
        assert "can be a loss in all" in said


def test_the_worksheet_functions_take_both_settings():
    options = [["promised_days", 14.0], ["split_lines", True]]
    header, *rows = call("BQ_PLAN", as_range(LINES), "week", 2, 0.5, 5, 0.5, 40, options)[:7]
    expected = bq.plan(LINES, **_synthetic.SETTINGS, promised_days=14, split_lines=True).table
    assert [row[header.index("cost")] for row in rows] == pytest.approx(expected["cost"].to_list())
    assert header[-1] == "large_lines"

    item = {"order_rate": 4, "size_mean": 10, "size_sd": 20, "lead_time": 2, "holding_cost": 1}
    item |= {"shortage_cost": 9, "direct_unit_cost": 0, "direct_order_cost": 10}
    figures = {name: x for name, x in item.items() if "size" not in name}
    model = bq.Model(order_size=bq.Gamma(10, 20), split_lines=True, **figures)
    assert call("BQ_OPTIMAL", *item.values(), *[None] * 6, True) == model.optimize().break_quantity
    depots = [[*item, "split_lines"], [*item.values(), "yes"]]
    best = bq.Network([model], lead_time=4, holding_cost=1, to_order=True).optimize()
    assert call("BQ_NETWORK", depots, 4, 1, True)[-1][-1] == best.saving
