"""Which items get stock at all, which take over another's history, and how high a level may go."""

import math

import breakqty as bq
import catalogue
import openpyxl
import polars as pl
import pytest
from catalogue import line, plan, row
from polars.testing import assert_frame_equal

LINES = catalogue.fast()
WITH_Z = pl.concat([LINES, line("Z", 20, 1200)])
KINDS = [
    {},
    {"shortage_cost": 2},
    {"pack_size": 6, "replenishment_cost": 5},
    {"warehouse_lead_time": 3},
    {"warehouse_lead_time": 3, "warehouse_replenishment_cost": 9, "replenishment_cost": 2},
    {"direct_unit_cost": -1},
]


def master(**columns):
    """Item A's cells, and another item's."""
    return pl.DataFrame({"item": ["A", "B0"], **columns}, strict=False)


@pytest.mark.parametrize(
    "more", [{}, {"fill_rate": 0.98}, {"fill_rate": 0.98, "replenishment_cost": 3}], ids=str
)
def test_an_item_that_sold_once_gets_no_stock_with_the_rule_or_without(more):
    result = plan(WITH_Z, **more)
    z = row(result, "Z")
    assert (z["order_up_to"], z["order_up_to_without_rule"], z["saving"]) == (0, 0, 0)
    assert z["break_quantity"] == math.inf and "ordered too seldom" in z["note"]
    share = (
        1200
        / WITH_Z.filter(pl.col("date") > pl.col("date").max() - pl.duration(days=365))[
            "quantity"
        ].sum()
    )
    assert f"1 item gets no stock. It made up {share:.1%} of the last year's units" in repr(result)


@pytest.mark.parametrize(
    "more",
    [
        {"demand": "steady"},
        {"min_orders_to_stock": 1},
        {"items": pl.DataFrame({"item": ["Z"], "stocked": ["yes"]})},
        {"items": pl.DataFrame({"item": ["Z"], "demand_forecast": [300]})},
    ],
    ids=["steady", "a lower least", "stocked", "own forecast"],
)
def test_the_rule_on_few_lines_gives_way(more):
    assert row(plan(WITH_Z, fill_rate=0.98, **more), "Z")["order_up_to_without_rule"] >= 1200


def test_a_least_number_that_is_given_holds_under_any_goal():
    assert row(plan(WITH_Z, shortage_cost=50), "Z")["order_up_to_without_rule"] > 0
    z = row(plan(WITH_Z, shortage_cost=50, min_orders_to_stock=2), "Z")
    assert z["order_up_to"] == 0 and z["cost"] == pytest.approx(50 * 3 * z["demand_per_period"])


def test_a_young_item_with_one_order_is_flagged(tmp_path):
    result = plan(pl.concat([LINES, line("Z", 55, 40)]), fill_rate=0.98)
    assert row(result, "Z")["order_up_to"] == 0 and "no stock yet" in row(result, "Z")["note"]
    result.write(tmp_path / "plan.xlsx")
    texts = [
        str(cells[0]) for cells in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values
    ]
    assert any("That includes 1 that only began to sell" in text for text in texts)


@pytest.mark.parametrize("more", KINDS, ids=str)
def test_a_discontinued_item_has_no_stock_anywhere_and_no_rule(more):
    result = plan(LINES, items=master(Discontinued=["Yes", "No"]), **more)
    a = row(result)
    assert (a["order_up_to"], a["order_up_to_without_rule"], a["break_quantity"]) == (
        0,
        0,
        math.inf,
    )
    assert a["saving"] == 0 and "discontinued or blocked" in a["note"]
    if result.warehouse is not None:
        assert result.warehouse["warehouse_order_up_to"][0] == 0
    others = pl.col("break_quantity", "order_up_to")
    assert_frame_equal(
        result.table.select(others)[1:], plan(LINES, **more).table.select(others)[1:]
    )


@pytest.mark.parametrize(
    "columns",
    [
        {"stocked": ["no", None]},
        {"Blocked": [True, False]},
        {"Gesperrt": ["x", None]},
        {"Active": [0, 1]},
        {"Item Status": ["Obsolete", "Released"]},
        {"stocked": ["yes", "yes"], "Disabled": [1, 0]},
    ],
    ids=str,
)
def test_other_ways_of_saying_that_an_item_is_not_stocked(columns):
    levels = plan(LINES, items=master(**columns)).table["order_up_to"]
    assert levels[0] == 0 and levels[1:].min() > 0


def test_columns_that_say_all_is_well_change_nothing():
    fine = master(Discontinued=["No", None], Active=["Yes", "Yes"], Status=["Released", "New"])
    fine = fine.with_columns(**{"Shelf Life In Days": 0, "Replaced By": pl.col("item")})
    result = plan(LINES, items=fine)
    assert_frame_equal(result.table.drop("note"), plan(LINES).table.drop("note"))
    assert not result.warnings


def test_an_answer_that_is_neither_yes_nor_no_is_named():
    with pytest.raises(bq.InputError, match="stocked must be yes or no, but is 'soon'"):
        plan(LINES, items=master(stocked=["soon", "yes"]))
    assert (
        "'Sales' under 'Blocked'" in plan(LINES, items=master(Blocked=["Sales", "no"])).warnings[0]
    )


def test_a_depot_without_stock_still_draws_on_its_warehouse():
    lines = LINES.with_columns(
        location=pl.when(pl.row_index() % 2 == 0).then(pl.lit("N")).otherwise(pl.lit("S"))
    )
    items = pl.DataFrame({"item": ["A"], "location": ["S"], "stocked": ["no"]})
    result, alone = (
        plan(x, items=y, warehouse_lead_time=3)
        for x, y in [(lines, items), (lines.filter(location="N"), None)]
    )
    assert result.table["order_up_to"][1] == 0 < result.table["order_up_to"][0]
    assert (
        result.warehouse["warehouse_order_up_to"][0] > alone.warehouse["warehouse_order_up_to"][0]
    )


@pytest.mark.parametrize("more", KINDS[:4], ids=str)
def test_the_replay_counts_their_demand_as_missed_under_every_policy(more):
    result = plan(LINES, bq.replay, items=master(stocked=["no", None]), **more)
    own = result.table.filter(item="A")
    assert own["fill_rate"].max() < 0.02 and own["direct_orders"].max() == 0
    assert own["stock_on_hand"].max() < 0.2
    assert result.totals["fill_rate"].max() < 0.75
    assert result.totals.filter(policy="plan")["cost_at_equal_service"][0] > 0


def test_an_item_that_is_dropped_is_listed_among_the_changes():
    last, items = plan(LINES, direct_unit_cost=0, direct_order_cost=1), master(stocked=["no", None])
    again = plan(LINES, direct_unit_cost=0, direct_order_cost=1, previous=last, items=items)
    assert again.changes["item", "change", "break_quantity", "order_up_to"].rows() == [
        ("A", "no longer stocked", math.inf, 0)
    ]


def renamed(lines, **since):
    for code, week in since.items():
        is_new = pl.col("item").str.starts_with("A") & (
            pl.col("date") >= line("", week, 1)["date"][0]
        )
        lines = lines.with_columns(item=pl.when(is_new).then(pl.lit(code)).otherwise("item"))
    return lines


@pytest.mark.parametrize("since", [{"A2": 30, "A3": 58}, {"A3": 58}, {}], ids=str)
def test_the_last_of_a_chain_takes_over_the_whole_history(since):
    items = pl.DataFrame({"item": ["A", "a2", "A3"], "Replaced By": ["A2", "A3", None]})
    result, whole = plan(renamed(LINES, **since), items=items), row(plan(LINES))
    figures = ["orders", "break_quantity", "order_up_to", "cost"]
    assert [row(result, "A3")[x] for x in figures] == pytest.approx([whole[x] for x in figures])
    assert row(result)["order_up_to"] == 0 and "replaced by A3" in row(result)["note"]
    assert plan(renamed(LINES, **since), items=items, previous=result).changes.is_empty()


def test_a_history_is_handed_on_at_each_location_and_in_the_replay():
    lines = LINES.with_row_index("order").with_columns(
        pl.col("order").cast(pl.Int64), location=(pl.col("order") % 2).cast(pl.String)
    )
    cancelled = lines.head(1).with_columns(
        order=pl.lit(9999, pl.Int64), quantity=-pl.col("quantity"), date=lines["date"].max()
    )
    lines = pl.concat([lines, cancelled])
    items = pl.DataFrame({"item": ["A"], "replaced_by": ["C"]})
    found = plan(lines, bq.replay, items=items)
    expected = plan(lines.with_columns(pl.col("item").replace("A", "C")), bq.replay)
    assert_frame_equal(found.table, expected.table)


@pytest.mark.parametrize(
    ("items", "successors", "cause"),
    [
        (["A", "B0", "X"], ["B0", "X", "B0"], "'B0', 'X' replace each other in a circle"),
        (["A", "A"], ["B0", "B1"], "'A' is replaced by more than one item"),
    ],
)
def test_replacements_that_lead_nowhere_are_refused(items, successors, cause):
    with pytest.raises(bq.InputError, match=cause):
        plan(LINES, items=pl.DataFrame({"item": items, "replaced_by": successors}))


@pytest.mark.parametrize("more", KINDS[:5], ids=str)
def test_a_cap_holds_with_the_rule_and_without(more):
    table = plan(LINES, max_cover_days=24, **more).table
    cap = table["demand_per_period"] * 24 / 7
    assert (table["order_up_to"] == (cap * table["local_volume_share"]).floor()).all()
    assert (table["order_up_to_without_rule"] == cap.floor()).all()
    assert table["saving"].min() >= 0
    assert f"leaves a fill rate of {table['fill_rate'][0]:.1%}" in table["note"][0]


def test_the_service_that_a_cap_leaves_is_what_a_shelf_gives():
    lines = catalogue.lines("A", 8, weeks=range(2000))
    a = row(plan(lines, max_cover_days=24, demand="steady"))
    on_time, demand = catalogue.served(lines, a["break_quantity"], a["order_up_to"], 2000)
    assert a["fill_rate"] == pytest.approx(on_time / demand, abs=0.01) and a["fill_rate"] < 0.9


def test_a_cap_shortens_a_lot_before_it_costs_service():
    free, capped = (row(plan(LINES, replenishment_cost=100, max_cover_days=x)) for x in (None, 42))
    assert capped["order_up_to"] < 0.7 * free["order_up_to"]
    assert (
        capped["reorder_point"] > free["reorder_point"] and 0.95 <= capped["service_level"] < 0.955
    )


def test_a_cap_that_is_never_reached_changes_nothing():
    assert_frame_equal(plan(LINES, max_cover_days=900).table, plan(LINES).table)


@pytest.mark.parametrize(
    "columns",
    [
        {"Shelf Life In Days": [21, 0]},
        {"Shelf life (weeks)": [3, None]},
        {"Shelf Life": ["21 days", None]},
        {"Shelf Life In Days": [21, None], "max_cover_days": [90, None]},
    ],
    ids=str,
)
def test_a_shelf_life_is_a_cap(columns):
    levels = plan(LINES, items=master(**columns)).table["order_up_to"]
    assert levels[0] == row(plan(LINES, max_cover_days=21))["order_up_to"]
    assert levels[1:].equals(plan(LINES).table["order_up_to"][1:])


def test_a_shelf_life_without_a_unit_gets_a_warning():
    assert (
        "has no unit of time" in plan(LINES, items=master(**{"Shelf Life": [21, None]})).warnings[0]
    )
