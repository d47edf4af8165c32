"""The verdict on catalogues of slow items, where one order decides much."""

import datetime as dt

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic

WEEKS = 80
COSTS = {"period": "week", "lead_time": 2, "holding_rate": 0.25, "shortage_cost": 2}
COSTS |= {"direct_unit_rate": 0.02, "direct_order_cost": 10}
COSTS |= {"start": "2023-01-02", "end": "2024-07-14"}


def slow_items(seed, items=40):
    """The same items in every history: only their orders differ."""
    fixed, rng = np.random.default_rng(0), np.random.default_rng(seed)
    rate, size, price = (fixed.lognormal(*law, items) for law in [(-2.5, 1), (1.3, 0.7), (3, 1)])
    item = np.repeat(np.arange(items), rng.poisson(rate * WEEKS))
    bulk = np.where(rng.random(item.size) < 0.05, rng.lognormal(2.5, 0.5, item.size), 1)
    days = rng.integers(0, 7 * WEEKS, item.size).astype("timedelta64[D]")
    quantity = np.ceil(size[item] * rng.lognormal(0, 0.6, item.size) * bulk)
    columns = {"date": np.datetime64(COSTS["start"]) + days, "quantity": quantity}
    return pl.DataFrame({"item": [f"I{x}" for x in item], **columns, "price": price[item]})


def test_the_margin_covers_the_mean_gain_of_slow_items():
    results = [bq.replay(slow_items(seed), **COSTS)._result for seed in range(40)]
    gains = np.array([x.saving.amount for x in results])
    margins = np.array([x.verdict.doubt.margin for x in results])
    assert np.sum(np.abs(gains - gains.mean()) <= margins) >= 37


def test_two_items_that_sold_once_do_not_make_the_rule_pay():
    lines = _synthetic.orders(items=12).drop("order").with_columns(price=1.0)
    once = lines.head(2).with_columns(item=pl.Series(["X", "Y"]), quantity=900, price=500.0)
    costs = COSTS | {"shortage_cost": None, "fill_rate": 0.98, "start": None, "end": None}
    said = repr(bq.replay(pl.concat([lines, once], how="vertical_relaxed"), **costs))
    assert not said.startswith("The rule paid")


def test_a_few_items_that_bring_most_of_the_gain_are_named():
    dear = pl.DataFrame({"item": ["SYN-003"], "holding_cost": 50, "shortage_cost": 500})
    lines = _synthetic.orders(items=30)
    assert "One item, 'SYN-003', brings most" in repr(
        bq.replay(lines, items=dear, **_synthetic.SETTINGS)
    )
    assert "most of the gain" not in repr(bq.replay(_synthetic.orders(150), **_synthetic.SETTINGS))


def test_an_item_that_came_late_adds_only_the_money_spent_on_it():
    lines = _synthetic.orders(items=1)
    late = lines.filter(pl.col("date") >= pl.date(2025, 10, 1)).with_columns(item=pl.lit("LATE"))
    costs = _synthetic.SETTINGS | {"demand": "steady", "current_break_quantity": 0}
    result = bq.replay(pl.concat([lines, late]), **costs)
    rows = result.table.filter(policy="current")
    # Every line goes direct. The late item is charged from a lead time after its first plan.
    rounds = pl.date_range(result._result.first_day, result._result.last_day, "4w", eager=True)
    first_plan = rounds.filter(rounds > late["date"].min())[0]
    charged = late.filter(
        pl.col("date").is_between(first_plan + dt.timedelta(14), result._result.last_day)
    )
    spent = 40 * charged.height + 0.5 * charged["quantity"].sum()
    assert rows.filter(item="LATE")["cost"].item() * result._result.periods == pytest.approx(spent)


def test_the_saving_is_over_todays_rule_where_there_is_one():
    lines, costs = _synthetic.orders(items=30), _synthetic.SETTINGS | {"current_break_quantity": 40}
    replay, plan = bq.replay(lines, **costs), bq.plan(lines, **costs | {"demand": "steady"})
    cost = dict(replay.totals.select("policy", "cost").rows())
    saved = 1 - cost["plan"] / cost["current"]
    assert f"cut the cost by {saved:.1%} against today's break quantity" in repr(replay)
    expected = 1 - plan.table["cost"].sum() / plan.table["current_cost"].sum()
    assert f"with today's break quantities, a saving of {expected:.1%}" in repr(plan)


def test_items_that_would_never_have_shipped_direct_stay_out_of_the_saving(tmp_path):
    plan = bq.plan(
        slow_items(1, items=120),
        **COSTS | {"shortage_cost": None, "fill_rate": 0.98, "min_orders_to_stock": 0},
    )
    plan.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rows = plan.table.with_columns(gain=pl.col("cost_without_rule") - pl.col("cost"))
    untried = rows.filter(pl.col("note").str.contains("no line in the history would go"))
    shown, details = ({row[0]: row[1:] for row in book[x].values} for x in ("Summary", "Details"))
    assert details["Of the difference, not counted"][0] == pytest.approx(untried["gain"].sum())
    counted = rows["gain"].sum() - untried["gain"].sum()
    assert shown["Cost per week, as forecast"][2] == pytest.approx(counted)
    assert set(rows.sort("gain").tail(5)["item"]) & set(untried["item"])
    assert not set(shown) & set(untried["item"])
