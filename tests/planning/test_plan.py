"""Plans from a history: periods, notes and settings."""

import dataclasses
import datetime as dt
import math

import breakqty as bq
import polars as pl
import pytest
from breakqty import _synthetic
from plans import LINES, assert_row_is, model, plan


@pytest.mark.parametrize("method", ["exact", "normal", "quick"])
def test_a_steady_plan_is_a_model_per_item(method):
    table = plan(demand="steady", method=method).table
    fields = [field.name for field in dataclasses.fields(bq.Policy)]
    added = ["order_up_to_without_rule", "note", "demand_per_period", "safety_stock"]
    assert table.columns == ["item", "orders", *fields, *added]
    for row in table.iter_rows(named=True):
        assert_row_is(row, model(row["item"]).optimize(method))
        assert row["order_up_to_without_rule"] == pytest.approx(
            model(row["item"]).evaluate(math.inf, method).order_up_to
        )


def test_row_order_and_thread_count_change_nothing(monkeypatch):
    lines = LINES.with_columns(pl.col("quantity") * 0.37)
    expected = plan(lines).table
    monkeypatch.setenv("BREAKQTY_THREADS", "1")
    assert plan(lines.sample(fraction=1, shuffle=True, seed=1)).table.equals(expected)


def test_holding_rate_takes_the_median_price_of_the_orders():
    price = pl.when(item="SYN-002").then(0).when(pl.col("quantity") > 50).then(1).otherwise(100)
    table = plan(
        LINES.with_columns(price=price), demand="steady", holding_cost=None, holding_rate=0.2
    ).table
    assert_row_is(
        table.row(0, named=True), model("SYN-001", holding_cost=20 * 7 / 365.25).optimize()
    )
    assert table.select("cost", "note").row(1) == (None, "no price, which holding_rate needs")


def test_thin_absent_and_failing_items_keep_their_rows():
    extra = pl.DataFrame(
        {
            "order": [1, 2],
            "date": [dt.date(2025, 1, 7), dt.date(2025, 6, 2)],
            "item": ["gone", "rare"],
            "quantity": 4,
        }
    )
    master = pl.DataFrame({"item": ["SYN-001"], "shortage_cost": [1e12]})
    table = plan(
        pl.concat([LINES, extra], how="vertical_relaxed"), start="2025-02-01", items=master
    ).table
    assert table["cost"].is_null().to_list() == [True, False, True, *[False] * 5]
    assert table["note"][2].startswith("not planned: the exact method needs")
    assert table["note"][0].startswith("no orders in the window")
    assert table["note"][1].startswith("thin history")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lead_time": None}, "give one of lead_time or lead_time_days"),
        ({"lead_time_days": 3}, "got lead_time and lead_time_days"),
        ({"fill_rate": 0.9}, "got shortage_cost and fill_rate"),
        ({"direct_order_cost": None}, "give direct_order_cost"),
        ({"holding_cost": None, "holding_rate": 0.2}, "no price column"),
        ({"holding_cost": None, "holding_rate": 25}, "write 0.25"),
        ({"holding_cost": [1, 2]}, "one number"),
        ({"period": "year"}, "'day', 'working_day', 'week', 'month'"),
        ({"start": "03/04/2025"}, "such as 2025-01-31"),
        ({"start": "2025-05-01", "end": "2025-04-01"}, "after end"),
        ({"start": "2030-01-01"}, "the orders run from 2025-01-06"),
        (
            {"items": [["item", "lead_time"], ["SYN-001", 1]], "lead_time": None},
            "'SYN-002'.*no lead_time or",
        ),
        ({"items": [["item", "fill_rate"], ["SYN-001", 95]]}, "on line 2; for 95%, write 0.95"),
        ({"items": [["item", "lead_time"], ["SYN-001", "soon"]]}, "'soon' on line 2"),
        ({"items": [["item", "lead_time"], ["SYN-001", 1], ["syn-001", 2]]}, "on lines '2', '3'"),
        (
            {"items": [["item", "fill_rate", "service_level"], ["SYN-001", 0.9, 0.9]]},
            "keep one per item",
        ),
        ({"items": [["item", "lead_time"], ["1", 1]]}, "none of its items"),
        ({"items": [["item", "lead_time"], [None, 1]]}, "lists no items"),
    ],
)
def test_missing_or_contradictory_settings_say_what_is_needed(changes, message):
    with pytest.raises(bq.InputError, match=message):
        plan(**changes)


def test_only_an_item_of_the_last_half_year_is_called_new():
    lines = _synthetic.orders(items=3, weeks=200, rate=12.0)
    weeks_ago = (lines["date"].max() - pl.col("date")).dt.total_days() / 7
    age = pl.col("item").replace_strict({"SYN-001": 104, "SYN-002": 15}, default=999)
    notes = bq.plan(lines.filter(weeks_ago < age), **_synthetic.SETTINGS).table["note"]
    assert ["new item" in (note or "") for note in notes] == [False, True, False]
