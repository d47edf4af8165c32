"""Next month's plan: what it keeps, what it lists, and how the last one is scored."""

import datetime as dt
import itertools

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._replay import scorecard
from polars.testing import assert_frame_equal
from shop import KEY_ACCOUNTS

LINES = _synthetic.with_customers(_synthetic.orders(items=30))
DEPOTS = _synthetic.with_customers(_synthetic.depot_orders()).filter(pl.col("item") < "SYN-009")
THEN, NOW = dt.date(2025, 11, 30), dt.date(2025, 12, 28)
TARGET = {"shortage_cost": None, "service_level": 0.95}
SETTINGS = {
    "plain": {},
    "target": TARGET,
    "min/max": {"pack_size": 6, "replenishment_cost": 30},
    "shipments": {"direct_shipment_cost": 30, "direct_order_cost": 2},
    "whole orders": {"whole_orders": True, "keep_local": KEY_ACCOUNTS, "direct_order_cost": 5},
    "warehouse": {"warehouse_lead_time": 3},
    "warehouse and target": {"warehouse_lead_time": 3, "direct_shipment_cost": 5} | TARGET,
}


def plan(lines=LINES, end=NOW, call=bq.plan, **changes):
    return call(lines, end=end, **_synthetic.SETTINGS | changes)


def whole_cost(table, name="cost"):
    return table[f"total_{name}" if f"total_{name}" in table.columns else name].sum()


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_few_change_for_one_percent_and_the_levels_suit_those_that_stay(settings):
    lines = DEPOTS if "warehouse_lead_time" in settings else LINES
    last, fresh = plan(lines, THEN - dt.timedelta(70), **settings), plan(lines, **settings).table
    ours = plan(lines, previous=last, **settings)
    old, new = last.table["break_quantity"], ours.table["break_quantity"]
    assert ((new == old) | (new == fresh["break_quantity"])).all()
    assert (new != old).sum() < 0.6 * (fresh["break_quantity"] != old).sum()
    assert whole_cost(ours.table) <= 1.01 * whole_cost(fresh)

    labels = [name for name in ("item", "location") if name in fresh.columns]
    today = ours.table.select(*labels, current_break_quantity="break_quantity")
    at_those = whole_cost(plan(lines, items=today, **settings).table, "current_cost")
    assert whole_cost(ours.table) == pytest.approx(at_those)
    listed = ours.changes.filter(pl.col("change").str.starts_with("new break"))
    assert (
        sorted(listed.select(labels).rows()) == ours.table.filter(new != old).select(labels).rows()
    )
    assert ours.changes["gain"].is_sorted(descending=True, nulls_last=True)


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_against_itself_nothing_changes(settings):
    lines = DEPOTS if "warehouse_lead_time" in settings else LINES
    first = plan(lines, **settings)
    again = plan(lines, previous=first, **settings)
    assert again.changes.is_empty() and first.changes is None
    assert again.table["break_quantity"].equals(first.table["break_quantity"])
    assert whole_cost(again.table) == pytest.approx(whole_cost(first.table), rel=1e-3)


def test_no_fewer_changes_would_do():
    lines = LINES.filter(pl.col("item") < "SYN-011")
    fresh = plan(lines).table
    old = fresh.with_columns((pl.col("break_quantity") * pl.Series(np.linspace(1, 4, 10))).round())
    today = old.select("item", current_break_quantity="break_quantity")
    losses = (plan(lines, items=today).table["current_cost"] - fresh["cost"]).to_list()
    fits = [
        len(kept)
        for count in range(11)
        for kept in itertools.combinations(losses, count)
        if sum(kept) <= 0.01 * fresh["cost"].sum()
    ]
    ours = plan(lines, previous=old)
    assert 2 < (ours.table["break_quantity"] == old["break_quantity"]).sum() == max(fits) < 10
    for row in ours.changes.filter(change="new break quantity").iter_rows(named=True):
        assert row["gain"] == pytest.approx(losses[int(row["item"][4:]) - 1])
        assert row["direct_from"] == row["break_quantity"] + 1


def test_a_kept_one_may_miss_the_least_share_by_a_few_points_with_a_note():
    sizes = {"A": [1] * 72 + [50] * 28, "B": [1] * 60 + [50] * 40}
    days = [dt.date(2025, 1, 6) + dt.timedelta(3 * (37 * i % 100)) for i in range(100)]
    lines = pl.concat(pl.DataFrame({"item": x, "date": days, "quantity": sizes[x]}) for x in sizes)
    old = pl.DataFrame({"item": ["A", "B"], "break_quantity": 10, "order_up_to": 9})
    ours = plan(lines, None, previous=old, demand="steady", direct_order_cost=1)
    a, b = ours.table.iter_rows(named=True)
    assert a["break_quantity"] == 10 and "fewer lines than min_local_share" in a["note"]
    assert b["break_quantity"] >= 50 and b["note"] is None
    assert "too few lines local" in ours.changes.filter(item="B")["change"].item()
    assert ours.curve("A").break_quantity[0] == 10


@pytest.mark.parametrize("settings", [{}, TARGET, SETTINGS["min/max"]], ids=str)
def test_levels_that_matter_and_items_that_come_or_go_are_listed(settings):
    fresh = plan(**settings).table
    factor = pl.col("item").replace_strict(
        {"SYN-003": 0.3, "SYN-002": 3, "SYN-001": 1.01}, default=1.0
    )
    old = fresh.with_columns(
        (pl.col("^(order_up_to|reorder_point)$") * factor).round(),
        pl.col("item").replace("SYN-030", "OLD"),
    )
    changes = plan(previous=old, **settings).changes
    assert dict(changes.select("item", "change").rows()) == {
        "SYN-003": "level moved",
        "SYN-002": "level moved",
        "SYN-030": "new item",
        "OLD": "no longer planned",
    }
    assert changes.filter(item="OLD")["old_order_up_to"].item() == fresh["order_up_to"][-1]


def test_a_warehouses_level_is_listed_when_it_matters():
    first = plan(DEPOTS, warehouse_lead_time=3)
    levels = first.warehouse.select("item", "warehouse_order_up_to")
    old = first.table.join(levels, "item").with_columns(
        pl.col("warehouse_order_up_to") * pl.when(item="SYN-002").then(3).otherwise(1)
    )
    changes = plan(DEPOTS, warehouse_lead_time=3, previous=old).changes
    assert changes.select("item", "location", "change").rows() == [
        ("SYN-002", None, "warehouse level moved")
    ]


@pytest.mark.parametrize("lead_time", [0, 2, 6])
def test_the_scorecard_is_that_of_the_old_figures_on_the_new_orders(lead_time):
    last = plan(end=THEN, lead_time=lead_time)
    card = scorecard.of(plan(previous=last, lead_time=lead_time)._solved.job)
    lines = LINES.join(last.table, "item").with_columns(
        week=((pl.col("date") - THEN).dt.total_days() - 1) // 7,
        direct=pl.col("quantity") > pl.col("break_quantity"),
    )
    cost = 0
    for week, (item, level) in itertools.product(
        range(4), last.table["item", "order_up_to"].rows()
    ):
        own = lines.filter(pl.col("week").is_between(week - lead_time, week), item=item)
        net = level - own.filter(direct=False)["quantity"].sum()
        sent = own.filter(direct=True, week=week)
        cost += max(0.5 * net, -5 * net) + 40 * sent.height + 0.5 * sent["quantity"].sum()
    since = lines.filter(pl.col("week").is_between(0, 3))
    assert (card.first_day, card.last_day, card.periods) == (THEN + dt.timedelta(1), NOW, 4)
    assert card.scores["cost"] == pytest.approx((last.table["cost"].sum(), cost / 4))
    assert card.scores["demand"] == pytest.approx(
        (last.table["demand_per_period"].sum(), since["quantity"].sum() / 4)
    )
    sent = since.filter("direct")["quantity"].sum() / since["quantity"].sum()
    assert card.scores["direct"].delivered == pytest.approx(sent)


@pytest.mark.parametrize("settings", SETTINGS.values(), ids=SETTINGS)
def test_the_workbook_scores_as_the_plan_itself_does(settings, tmp_path):
    lines = (
        DEPOTS if "warehouse_lead_time" in settings else LINES.filter(pl.col("item") < "SYN-009")
    )
    last = plan(lines, dt.date(2025, 8, 31), demand="steady", **settings)
    last.write(tmp_path / "last.xlsx")
    ours, from_file = (
        plan(lines, previous=x, demand="steady", **settings) for x in (last, tmp_path / "last.xlsx")
    )
    assert_frame_equal(ours.changes, from_file.changes)
    one, other = (scorecard.of(x._solved.job).scores for x in (ours, from_file))
    np.testing.assert_allclose(list(one.values()), list(other.values()))
    assert one["cost"].promised == pytest.approx(whole_cost(last.table))


def test_there_is_no_scorecard_without_a_whole_week_since():
    assert "not cover a whole week since" in repr(plan(previous=plan(end=NOW - dt.timedelta(4))))


def test_the_replay_keeps_break_quantities_too_and_the_rivals_stay_as_they_were():
    fresh, ours = plan(call=bq.replay).totals, plan(call=bq.replay, previous=plan(end=THEN)).totals
    is_ours = pl.col("policy") == "plan"
    assert_frame_equal(ours.filter(~is_ours), fresh.filter(~is_ours))
    ratio = ours.filter(is_ours)["cost"].item() / fresh.filter(is_ours)["cost"].item()
    assert ratio != 1 and ratio == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("sd", [None, 2])
@pytest.mark.parametrize(
    ("period", "days"), [("month", 3), ("month", 44), ("week", 8), ("day", 2.5)]
)
def test_the_scorecard_counts_the_days_that_it_names_whatever_the_lead_time(period, days, sd):
    dates = pl.date_range(dt.date(2024, 1, 1), dt.date(2025, 6, 30), eager=True)
    lines = pl.DataFrame({"date": dates, "item": "A"}).with_columns(
        quantity=pl.when(pl.col("date") >= dt.date(2025, 6, 1)).then(30).otherwise(10)
    )
    settings = {"period": period, "lead_time": None, "lead_time_days": days}
    settings |= {"lead_time_sd_days": sd, "direct_order_cost": 1e4}
    last = plan(lines, dt.date(2025, 5, 31), **settings)
    card = scorecard.of(plan(lines, None, previous=last, **settings)._solved.job)
    named = lines.filter(pl.col("date").is_between(card.first_day, card.last_day))
    assert card.scores["demand"].delivered * card.periods == pytest.approx(named["quantity"].sum())
    assert card.scores["service_level"].delivered < 0.2


def test_an_item_whose_lead_time_reaches_beyond_the_export_is_not_scored():
    master = pl.DataFrame({"item": ["SYN-001"], "lead_time": [6]})
    last, short = (
        plan(end=THEN, items=master),
        LINES.filter(pl.col("date") > THEN - dt.timedelta(22)),
    )
    card = scorecard.of(plan(short, previous=last, items=master)._solved.job)
    assert (card.items, card.periods) == (29, 4)


def test_leaving_min_max_shows_the_old_min_and_what_dropping_it_gains():
    lines = LINES.filter(pl.col("item") < "SYN-005")
    last = plan(lines, replenishment_cost=100)
    ours = plan(lines, previous=last)
    was = last.table.select("item", was=pl.col("cost") - 100 * pl.col("replenishments"))
    moved = ours.changes.filter(change="level moved").join(was, "item")
    moved = moved.join(ours.table.select("item", "cost"), "item")
    assert moved.height and moved["old_reorder_point"].is_not_null().all()
    np.testing.assert_allclose(moved["gain"], moved["was"] - moved["cost"], rtol=1e-5)


@pytest.mark.parametrize(("days", "warns"), [(-7, True), (35, False), (56, True)])
def test_a_plan_that_is_not_last_months_gets_a_warning(days, warns):
    ours = plan(end=THEN, previous=plan(end=THEN - dt.timedelta(days)))
    assert any("The previous plan" in text for text in ours.warnings) == warns


IN_TONNES = DEPOTS.with_columns(pl.col("quantity") * 0.007)
SMALL_COSTS = {"direct_order_cost": 0.2, "warehouse_lead_time": 3} | TARGET


@pytest.mark.parametrize("lines", [IN_TONNES, DEPOTS.with_columns(pl.col("quantity") / 2)])
@pytest.mark.parametrize("decimals", [None, 9, 4])
def test_a_plan_in_broken_units_given_itself_stays_as_it_is(tmp_path, lines, decimals):
    first, file = plan(lines, **SMALL_COSTS), tmp_path / ("plan.csv" if decimals else "plan.xlsx")
    first.write(file)
    if decimals:
        pl.read_csv(file).with_columns(pl.col(pl.Float64).round(decimals)).write_csv(file)
    again = plan(lines, previous=file, **SMALL_COSTS)
    assert_frame_equal(again.table, first.table)
    assert again.changes.is_empty()


@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv"])
def test_a_free_warehouse_has_not_moved(tmp_path, name):
    free = {"warehouse_lead_time": 3, "warehouse_holding_cost": 0}
    plan(DEPOTS, **free).write(tmp_path / name)
    assert plan(DEPOTS, previous=tmp_path / name, **free).changes.is_empty()
    plan(DEPOTS, THEN, **free).write(tmp_path / name)
    later = plan(DEPOTS, previous=tmp_path / name, **free)
    assert "warehouse level moved" not in later.changes["change"]
    assert "had they been followed" in repr(later)


def test_the_least_size_that_goes_direct_has_the_items_own_decimals():
    last = plan(IN_TONNES, **SMALL_COSTS).table.with_columns(break_quantity=0.0)
    changes = plan(IN_TONNES, previous=last, **SMALL_COSTS).changes.drop_nulls("direct_from")
    step = changes["direct_from"] - changes["break_quantity"]
    assert changes.height and step.is_between(1e-12, 0.001 + 1e-12).all()
    assert changes["direct_from"].round(3).equals(changes["direct_from"])


def test_a_file_cut_off_in_a_row_is_refused_and_one_without_a_last_line_end_is_not(tmp_path):
    plan().write(file := tmp_path / "plan.csv")
    whole = file.read_bytes()
    file.write_bytes(whole.rstrip())
    assert plan(previous=file).changes.is_empty()
    file.write_bytes(whole[: whole.index(b"SYN-020") + 30])
    with pytest.raises(bq.InputError, match="last line is cut short"):
        plan(previous=file)


def test_the_promised_share_is_the_one_that_the_last_plan_gave():
    prices = _synthetic.item_master(30).select("item", price="unit_price")
    lines = LINES.join(prices, "item").with_columns(
        pl.col("price") * pl.when(pl.col("date") > THEN, item="SYN-002").then(9).otherwise(1)
    )
    last = plan(lines, THEN)
    card = scorecard.of(plan(lines, previous=last)._solved.job)
    assert f"{card.scores['direct'].promised:.1%} of the value." in repr(last)
