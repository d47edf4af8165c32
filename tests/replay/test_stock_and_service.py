"""The stock and the service at other targets."""

import re

import breakqty as bq
import catalogue
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._replay import other_targets, worlds
from catalogue import plan
from polars.testing import assert_frame_equal

LINES = catalogue.mixed(items=24, weeks=range(40))
ORDERS = bq.read_orders(LINES)
PRICES = LINES.group_by("item").agg(pl.col("price").first())


@pytest.mark.parametrize(
    ("goal", "asked", "more"),
    [
        ("fill_rate", 0.95, {}),
        ("shortage_cost", 2, {"pack_size": 6}),
        ("service_level", 0.9, {"warehouse_lead_time": 2}),
        ("catalogue_fill_rate", 0.95, {}),
    ],
)
def test_a_row_is_what_typing_its_target_gives(goal, asked, more):
    table = plan(ORDERS, bq.replay, **{goal: asked}, **more).stock_and_service
    other = table["target"].unique().sort()[-2]
    again = plan(ORDERS, bq.replay, **{goal: other}, **more)
    rows, same = (x.filter(target=other) for x in (table, again.stock_and_service))
    is_exact = goal != "catalogue_fill_rate"
    assert rows["stock_value"].to_list() == pytest.approx(
        same["stock_value"], rel=1e-9 if is_exact else 0.03
    )
    assert rows["fill_rate"].to_list() == pytest.approx(
        same["fill_rate"], abs=1e-9 if is_exact else 0.003
    )
    items = again.table.filter(policy="plan").join(PRICES, "item")
    stock = items["stock_on_hand"] + items.get_column("warehouse_stock", default=0)
    assert same["stock_value"][0] == pytest.approx(stock @ items["price"])


def test_a_sample_comes_close_to_the_whole(monkeypatch):
    orders = bq.read_orders(catalogue.mixed(items=90, weeks=range(40)))
    whole = plan(orders, bq.replay, fill_rate=0.95).stock_and_service
    monkeypatch.setattr("breakqty._replay.other_targets._SAMPLE", 45)
    sampled = plan(orders, bq.replay, fill_rate=0.95).stock_and_service
    assert sampled.filter(target=0.95).equals(whole.filter(target=0.95)) and not sampled.equals(
        whole
    )
    assert sampled["stock_value"].to_list() == pytest.approx(whole["stock_value"], rel=0.05)
    assert sampled["fill_rate"].to_list() == pytest.approx(whole["fill_rate"], abs=0.02)


def test_the_summary_names_the_target_that_would_have_delivered(tmp_path):
    growth = 1 + (pl.col("date") - catalogue.MONDAY).dt.total_days() / 400
    growing = bq.read_orders(LINES.with_columns((pl.col("quantity") * growth).round()))
    plan(growing, catalogue_fill_rate=0.95).write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    summary = " ".join(str(cells[0]) for cells in book["Summary"].values)
    advised = (
        float(
            re.search(r"To deliver 95.0%, set catalogue_fill_rate to about ([\d.]+)%", summary)[1]
        )
        / 100
    )
    rows = plan(growing, bq.replay, catalogue_fill_rate=advised).stock_and_service
    own = rows.filter(np.isclose(rows["target"], advised), policy="plan")
    assert advised > 0.955 and own["fill_rate"][0] == pytest.approx(0.95, abs=0.005)
    assert len(book["Stock and service"]._charts) == len(book["Summary"]._charts) == 1


def test_booking_the_sample_alone_gives_what_booking_every_item_does(monkeypatch):
    lines = _synthetic.orders(items=12)
    monkeypatch.setattr(other_targets, "_SAMPLE", 5)
    alone = bq.replay(lines, split_lines=True, **_synthetic.SETTINGS).stock_and_service
    monkeypatch.setattr(worlds, "of_some", lambda *_: None)
    whole = bq.replay(lines, split_lines=True, **_synthetic.SETTINGS).stock_and_service
    assert_frame_equal(alone, whole, rel_tol=1e-12)
