"""The paper's tables, an independent computation of them, and real order histories."""

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _paper

COSTS = {
    "lead_time": 2,
    "holding_cost": 1,
    "shortage_cost": 10,
    "direct_unit_cost": 1,
    "direct_order_cost": 50,
}


def test_table_1():
    assert _paper.table_1("normal") == [598, 111, 53, 75, 163]
    assert _paper.table_1("quick") == [601, 109, 59, 73, 158]
    assert _paper.table_1("exact") == [502, 161, 67, 90, 180]


@pytest.mark.parametrize(
    ("method", "off", "points"), [("normal", 0, 0.011), ("quick", 0, 0.011), ("exact", 1, 0.32)]
)
def test_table_2_as_published(method, off, points):
    policy = _paper.table_2(method)
    assert policy.break_quantity.round() == pytest.approx(
        _paper.TABLE_2_QUANTITIES[method], abs=off
    )
    assert policy.saving * 100 == pytest.approx(_paper.TABLE_2_SAVINGS[method], abs=points)


def test_our_copy_of_table_2_is_the_papers(shared):
    table = pl.read_csv(shared / "reference" / "paper_table2.csv")
    assert table.select("p", "c", "K", "variance").rows() == _paper.TABLE_2_SETTINGS
    for method, prefix in [("exact", "exact_"), ("normal", "normal_"), ("quick", "u_")]:
        assert (
            table["u" if method == "quick" else f"{prefix}q"].to_list()
            == _paper.TABLE_2_QUANTITIES[method]
        )
        assert table[f"{prefix}saving_pct"].to_list() == _paper.TABLE_2_SAVINGS[method]
        if method != "exact":
            assert _paper.table_2(method).local_share == pytest.approx(
                table[f"{prefix}share"].to_numpy(), abs=5e-4
            )


def test_table_2_at_more_digits(shared):
    table = {
        s.name: s.to_numpy() for s in pl.read_csv(shared / "reference" / "computed_table2.csv")
    }
    continuous = _paper.model(
        table["p"], table["c"], table["K"], bq.Gamma(10, np.sqrt(table["variance"]))
    ).optimize()
    for prefix, policy, q, cost in [
        ("normal", _paper.table_2("normal"), {"abs": 0.005}, {"abs": 1e-6}),
        ("rounded", _paper.table_2("exact"), {"abs": 1e-6}, {"abs": 1e-6}),
        ("exact", continuous, {"rel": 0.02}, {"rel": 1e-3}),
    ]:
        assert policy.break_quantity == pytest.approx(table[f"{prefix}_q"], **q)
        assert policy.cost == pytest.approx(table[f"{prefix}_cost"], **cost)
        assert policy.cost_without_rule == pytest.approx(
            table[f"{prefix}_cost_without_rule"], **cost
        )
    assert continuous.order_up_to == pytest.approx(table["exact_order_up_to"], rel=0.02)


def test_online_retail(shared):
    orders = bq.read_orders(shared / "data" / "online_retail.csv.gz")
    account = dict(orders.account.rows())
    assert (account["cancelled later"], account["used as an order"], sum(account.values())) == (
        2899,
        517_949,
        541_909,
    )
    table = bq.plan(orders, period="week", demand="steady", **COSTS).table
    assert table["cost"].count() == table.height == 3825
    reference = pl.read_csv(shared / "reference" / "online_retail_plan.csv")
    for expected in reference.iter_rows(named=True):
        row = table.filter(item=expected.pop("item")).row(0, named=True)
        assert (
            expected.pop("largest_local_order")
            <= row["break_quantity"]
            < expected.pop("smallest_direct_order")
        )
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize(
    ("name", "options", "lines", "items", "largest", "unreadable"),
    [
        ("usaid_scms.csv", {"date": "Scheduled Delivery Date"}, 10_324, 184, 619_999, []),
        ("brazil_ppe.csv", {"order_id": ""}, 7055, 7, 14_954_000, [6133, 6805]),
    ],
)
def test_other_real_exports(shared, tmp_path, name, options, lines, items, largest, unreadable):
    orders = bq.read_orders(shared / "data" / name, **options)
    assert (orders.account["lines"].sum(), orders.table["quantity"].max()) == (lines, largest)
    assert orders.unreadable["line"].to_list() == unreadable
    plan = bq.plan(orders, period="month", **COSTS)
    assert plan.table["cost"].count() == items
    assert (plan.table["saving"] >= 0).all()
