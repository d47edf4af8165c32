"""Packs, minimums, line costs and the lead time's sd in an item master."""

import breakqty as bq
import polars as pl
import pytest
from exports import changed, history
from polars.testing import assert_frame_equal

ITEMS = ["HINGE", "BOLT", "SEAL"]
LINES = history(Price=[9])
COSTS = {"period": "week", "lead_time": 1, "holding_rate": 0.25, "fill_rate": 0.9}
COSTS |= {"direct_unit_cost": 0, "direct_order_cost": 1, "demand": "steady"}


def plan(master, call=bq.plan, **changes):
    master = changed(pl.DataFrame({"Item": ITEMS}), **master)
    return call(LINES, items=master, **COSTS | {"min_max": True} | changes)


@pytest.mark.parametrize(
    ("master", "plain"),
    [
        ({"Order Multiple": [12, 0, None]}, {"pack_size": [12, 1, 1]}),
        ({"Rundungswert": [6]}, {"pack_size": [6]}),
        ({"Case Pack": [6], "Order Multiple": [24]}, {"pack_size": [24]}),
        ({"MOQ": [100, 0, 50]}, {"min_order_quantity": [100, 1, 50]}),
        ({"Minimum Order Quantity": [80]}, {"min_order_quantity": [80]}),
        ({"Ordering cost": [7.5]}, {"replenishment_cost": [7.5]}),
        ({"Lead time SD": ["7 days", "2W", "0"]}, {"lead_time_sd": [1, 2, 0]}),
        ({"Lead time std dev (days)": [7]}, {"lead_time_sd": [1]}),
        ({"lead_time_sd_days": [7]}, {"lead_time_sd": [1]}),
        (
            {"Lead time (days)": [14], "Lead time SD": [7]},
            {"lead_time": [2], "lead_time_sd": [1]},
        ),
    ],
    ids=str,
)
def test_a_systems_headers_mean_the_plain_ones(master, plain):
    ours = plan(master).table
    assert_frame_equal(ours, plan(plain).table)
    assert ours["cost"].sum() != plan({"lead_time": [1]}).table["cost"].sum()


def test_an_items_own_figure_wins_and_a_blank_takes_the_calls():
    mixed = plan({"pack_size": [6, None, None]}, pack_size=24, min_max=False).table
    assert_frame_equal(mixed, plan({"pack_size": [6, 24, 24]}).table)


def test_without_min_max_the_columns_change_nothing_and_are_named():
    ours = plan({"lead_time": [1], "MOQ": [500], "Pack size": ["n/a", "0", "6"]}, min_max=False)
    assert_frame_equal(ours.table, plan({"lead_time": [1]}, min_max=False).table)
    assert "count only with min_max=True: 'Pack size', 'MOQ'" in repr(ours)


@pytest.mark.parametrize("header", ["Min", "Minimum stock", "Pack", "Size", "Order", "Unit cost"])
def test_other_columns_are_no_terms(header):
    table = plan({"lead_time": [1], header: [9]}).table
    assert_frame_equal(table, plan({"lead_time": [1]}).table)


@pytest.mark.parametrize(
    ("master", "cause"),
    [
        ({"Pack size": [6, 0, 6]}, "pack_size must be a number above 0"),
        ({"Pack size": ["6", "box", "6"]}, "but is 'box'"),
        ({"MOQ": [6, 1e12, 6]}, "min_order_quantity must be a number from 0 to"),
        ({"Ordering cost": [1, -1, 1]}, "replenishment_cost must be a number, 0 or more"),
        ({"lead_time": [1, 0, 1], "lead_time_sd": [1]}, "lead.time"),
    ],
    ids=str,
)
def test_one_bad_item_stops_only_itself(master, cause):
    table = plan(master).table
    assert table.filter(pl.col("cost").is_null())["item"].to_list() == ["BOLT"]
    assert table.filter(item="BOLT")["note"].str.contains(f"not planned: .*{cause}").item()
    replayed = plan(master, bq.replay)
    assert set(replayed.table["item"]) == {"HINGE", "SEAL"}
    assert "Left out of the replay: 'BOLT'" in repr(replayed)
