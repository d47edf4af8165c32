"""Plans from a history: windows, periods, each item's own figures, forecasts and decisions."""

import dataclasses
import datetime as dt
import math
import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from polars.testing import assert_frame_equal

LINES = _synthetic.orders(items=6)
ORDERS = bq.read_orders(LINES)
DAYS = (LINES["date"].max() - LINES["date"].min()).days + 1
COSTS = {k: v for k, v in _synthetic.SETTINGS.items() if k != "period"}


def plan(orders=ORDERS, **changes):
    return bq.plan(orders, **_synthetic.SETTINGS | changes)


def model(item, periods=DAYS / 7, lines=LINES, **changes):
    sizes = lines.filter(item=item)["quantity"]
    return bq.Model(
        order_rate=len(sizes) / periods, order_size=bq.Empirical(sizes), **COSTS | changes
    )


def assert_row_is(row, policy):
    expected = dataclasses.asdict(policy)
    assert {name: row[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("method", ["exact", "normal", "quick"])
def test_a_steady_plan_is_a_model_per_item(method):
    table = plan(demand="steady", method=method).table
    fields = [field.name for field in dataclasses.fields(bq.Policy)]
    assert table.columns == ["item", "orders", *fields, "order_up_to_without_rule", "note"]
    for row in table.iter_rows(named=True):
        assert_row_is(row, model(row["item"]).optimize(method))
        assert row["order_up_to_without_rule"] == pytest.approx(
            model(row["item"]).evaluate(math.inf, method).order_up_to
        )


@pytest.mark.parametrize(
    ("period", "periods", "days"),
    [
        ("day", 90, 1),
        ("Working day", 65, 1.4),
        ("week", 90 / 7, 7),
        ("month", 3 - 1 / 28 + 2 / 31, 365.25 / 12),
    ],
)
def test_periods_and_lead_time_in_days(period, periods, days):
    start, end = dt.date(2025, 2, 2), dt.date(2025, 5, 2)
    window = {"start": "2025-02-02", "end": end, "lead_time": None, "lead_time_days": 10}
    row = plan(demand="steady", period=period, **window).table.row(0, named=True)
    inside = LINES.filter(pl.col("date").is_between(start, end))
    assert_row_is(row, model("SYN-001", periods, inside, lead_time=10 / days).optimize())


CHANGES = {name: {name: value * 3} for name, value in COSTS.items()} | {
    "service_level": {"shortage_cost": None, "service_level": 0.99},
    "fill_rate": {"shortage_cost": None, "fill_rate": 0.99},
    "min_local_share": {"min_local_share": 1},
    "current_break_quantity": {"current_break_quantity": 20},
    "start": {"start": "2025-03-01"},
    "end": {"end": "2025-11-01"},
    "period": {"period": "month"},
    "method": {"method": "normal"},
    "demand": {"demand": "steady"},
    "items": {"items": _synthetic.item_master(6)},
}


@pytest.mark.parametrize("name", CHANGES)
def test_every_argument_changes_the_plan_and_the_replay(name):
    assert not plan(**CHANGES[name]).table.equals(plan().table)
    before, after = (
        bq.replay(ORDERS, **_synthetic.SETTINGS | x).totals for x in ({}, CHANGES[name])
    )
    assert not after.equals(before)


def test_row_order_and_thread_count_change_nothing(monkeypatch):
    lines = LINES.with_columns(pl.col("quantity") * 0.37)
    expected = plan(lines).table
    monkeypatch.setenv("BREAKQTY_THREADS", "1")
    assert plan(lines.sample(fraction=1, shuffle=True, seed=1)).table.equals(expected)


def test_item_master_overrides_and_the_call_fills_its_gaps(tmp_path):
    (tmp_path / "items.csv").write_text(
        "Artikel;Lead time (days);Service level;Holding rate;Unit price\n"
        "syn-001;21;;;\nSYN-002;;97,5%;;\nSYN-003;;;0,25;104,5\nOLD-9;7;;;\n"
    )
    result = plan(demand="steady", items=tmp_path / "items.csv")
    own = [
        {"lead_time": 3},
        {"shortage_cost": None, "service_level": 0.975},
        {"holding_cost": 0.25 * 104.5 * 7 / 365.25},
        {},
    ]
    for row, changes in zip(result.table.iter_rows(named=True), own, strict=False):
        assert_row_is(row, model(row["item"], **changes).optimize())
    assert result.unmatched["item"].to_list() == ["SYN-004", "SYN-005", "SYN-006", "OLD-9"]
    assert result.table["note"].to_list() == [None] * 3 + ["not in the item master"] * 3
    assert "'OLD-9': is in the item master but has no orders" in repr(result)


def test_item_master_by_location():
    one = LINES.filter(item="SYN-001")
    lines = pl.concat([one.with_columns(depot=pl.lit(name)) for name in "AB"])
    master = pl.DataFrame(
        {"item": "SYN-001", "depot": [None, "b"], "lead_time": [1, 4], "shortage_cost": [9, None]}
    )
    result = plan(lines, demand="steady", items=master)
    for row, lead_time in zip(result.table.iter_rows(named=True), [1, 4], strict=True):
        assert_row_is(
            row,
            model(
                "SYN-001",
                lines=one,
                periods=((one["date"].max() - one["date"].min()).days + 1) / 7,
                lead_time=lead_time,
                shortage_cost=9,
            ).optimize(),
        )
    assert result.common_break_quantity("location")["group"].to_list() == ["A", "B"]
    assert result.curve("syn-001", "B").optimum.cost == result.table["cost"][1]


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


def test_a_mistyped_year_is_questioned():
    typo = pl.concat(
        [LINES, LINES.head(1).with_columns(order=pl.lit(1, pl.UInt32), date=dt.date(2052, 1, 6))]
    )
    with pytest.raises(bq.InputError, match=r"after 2026-01-02 have just 1 of.*--end"):
        plan(typo)
    assert_frame_equal(plan(typo, end="2026-01-02").table, plan().table)


def test_a_late_credit_note_does_not_empty_the_shelves():
    note = LINES.head(1).with_columns(date=dt.date(2026, 3, 15), quantity=pl.lit(-777, pl.Int64))
    with pytest.raises(bq.InputError, match="every item looks as if it had stopped"):
        plan(pl.concat([LINES, note]))
    assert "every item looks as if it had stopped" in repr(plan(end="2026-03-15"))
    with pytest.raises(bq.InputError, match=r"between 2005-01-06 and 2025-01-06.*--start"):
        plan(pl.concat([LINES, note.with_columns(date=dt.date(2005, 1, 6))]))


def test_percentages_in_an_item_master():
    def cost(**columns):
        return plan(items=pl.DataFrame({"item": "SYN-001", "unit_price": 9, **columns})).table[
            "cost"
        ][0]

    assert (
        cost(**{"Holding cost (%)": 25})
        == cost(**{"Holding cost %": "25%"})
        == cost(holding_rate=0.25)
    )
    with pytest.raises(bq.InputError, match="holding_cost must be"):
        cost(holding_cost="25%")
    with pytest.raises(bq.InputError, match="name the column lead_time if"):
        cost(**{"Lead time (weeks)": 3})


def poisson_lines(rates, sizes=lambda rng, n: np.full(n, 6)):
    """`rates` has a row of weekly order rates for each item."""
    rng = np.random.default_rng(0)
    item, week = np.divmod(
        np.repeat(np.arange(rates.size), rng.poisson(rates).ravel()), rates.shape[1]
    )
    day = np.datetime64("2025-01-06") + 7 * week + rng.integers(0, 7, item.size)
    return pl.DataFrame({"item": item, "date": day, "quantity": sizes(rng, item.size)})


@pytest.mark.parametrize("rate", [0.3, 2, 20])
@pytest.mark.parametrize("spread", [0, 1.1], ids=["one size", "lumpy"])
def test_on_steady_demand_adaptive_costs_at_most_5_percent_more(rate, spread):
    lines = poisson_lines(
        np.full((200, 52), rate), lambda rng, n: np.ceil(rng.lognormal(1.5, spread, n))
    )
    orders = bq.read_orders(lines)
    adaptive, steady = (
        bq.replay(orders, demand=demand, **_synthetic.SETTINGS).totals.filter(policy="plan")[
            "cost"
        ][0]
        for demand in ("adaptive", "steady")
    )
    assert adaptive <= 1.05 * steady


def test_adaptive_follows_new_growing_and_stopped_items():
    rates = np.full((4, 52), 20.0)
    rates[1, :44], rates[2, :40], rates[3, 40:] = 0, 5, 0
    lines = poisson_lines(rates)
    adaptive, steady = plan(lines).table, plan(lines, demand="steady").table
    usual, new, grown, stopped = adaptive["order_up_to"] / steady["order_up_to"][0]
    assert (usual, new, grown) == pytest.approx((1.1, 1.1, 1.4), abs=0.45)
    assert stopped < 0.1
    assert adaptive["note"].to_list() == [
        None,
        "new item: planned from its first order on",
        None,
        "orders seem to have stopped",
    ]


@pytest.mark.parametrize("days", [1, 2, 6, 15, 4000])
@pytest.mark.parametrize("period", ["day", "working_day", "week", "month"])
def test_any_length_of_history_gives_a_plan(days, period):
    day = np.datetime64("2015-01-05") + np.arange(40) * days // 40
    table = plan(
        pl.DataFrame({"item": [0] + [1] * 39, "date": day, "quantity": 3}), period=period
    ).table
    assert table["cost"].is_finite().all() and table["cost"].count() == 2


def test_common_break_quantity_is_the_best_of_all():
    result = plan(demand="steady", items=_synthetic.item_master(6).select("item", "group"))
    items = result.table["item"].to_list()
    qs = np.arange(0, LINES["quantity"].max() + 1)
    policies = [model(item).evaluate(qs) for item in items]
    local = sum(p.local_share * n for p, n in zip(policies, result.table["orders"], strict=True))
    costs = np.where(local >= 0.75 * LINES.height, sum(p.cost for p in policies), np.inf)
    row = result.common_break_quantity().row(0, named=True)
    assert row["cost"] == pytest.approx(costs.min()) == costs[int(row["break_quantity"])]
    assert row["given_up"] == pytest.approx(costs.min() - result.table["cost"].sum())
    groups = result.common_break_quantity("Group")
    assert (groups["items"].sum(), groups.height) == (6, 4)
    assert 0 <= groups["given_up"].sum() < row["given_up"]
    with pytest.raises(bq.InputError, match="by must be one of 'item', 'group'"):
        result.common_break_quantity("colour")


def test_a_common_break_quantity_gains_nothing_from_ignoring_an_items_share():
    bulky = pl.col("quantity") * pl.when(item="SYN-004").then(100).otherwise(1)
    result = plan(LINES.with_columns(bulky))
    row = result.common_break_quantity().row(0, named=True)
    assert row["cost"] < result.table["cost"].sum()
    assert (row["items_below_min_share"], row["given_up"] > 0) == (1, True)


def test_rebates_curves_and_sensitivity_agree_with_the_model():
    result, item = plan(demand="steady"), model("SYN-002")
    assert result.rebates().row(1)[2:] == pytest.approx(dataclasses.astuple(item.rebate()))
    curve = result.curve("SYN-002")
    assert curve.cost == pytest.approx(item.evaluate(curve.break_quantity).cost)
    table = plan(demand="steady", lead_time=3, shortage_cost=None, fill_rate=0.9).table
    saving = result.sensitivity(lead_time=[1, 3], fill_rate=[0.9]).saving
    assert saving[1, 0] == pytest.approx(1 - table["cost"].sum() / table["cost_without_rule"].sum())
    assert "<table" in result._repr_html_()


def cost_of_plan(_=None):
    return plan().table["cost"].to_list()


def test_plans_from_threads_agree_and_a_fork_never_hangs():
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(cost_of_plan, range(3))) == [cost_of_plan()] * 3
    if "fork" in multiprocessing.get_all_start_methods():
        with (
            multiprocessing.get_context("fork").Pool(1) as pool,
            pytest.raises(bq.InputError, match="spawn"),
        ):
            pool.apply_async(cost_of_plan).get(60)
