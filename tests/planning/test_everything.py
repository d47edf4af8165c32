"""A warehouse, packs and key accounts together."""

import datetime as dt
import math

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._planning.direct import Cost
from breakqty._replay import ledger, warehouses
from breakqty._replay.accounts import Tariff
from breakqty._replay.lots import Lots
from breakqty._replay.rules import by_review, without_a_plan
from breakqty._replay.timeline import Orders, Timeline
from mock_windows import call
from polars.testing import assert_frame_equal
from simulator import simulate_lots

LINES = _synthetic.with_customers(_synthetic.depot_orders().filter(pl.col("item") <= "SYN-004"))
COSTS = _synthetic.SETTINGS | {"warehouse_lead_time": 4, "direct_order_cost": 10}
LOTS = {"pack_size": 6, "lead_time_sd": 0.5, "warehouse_pack_size": 12}
LOTS |= {"warehouse_min_order_quantity": 48, "warehouse_replenishment_cost": 20}
EVERYTHING = LOTS | {
    "keep_local": "CUST-001",
    "direct_shipment_cost": 10,
    "warehouse_lead_time_sd": 1,
}
GOALS = [
    {},
    {"shortage_cost": None, "service_level": 0.95},
    {"shortage_cost": None, "fill_rate": 0.98},
]
WAYS = [
    {},
    {"promised_days": 35},
    {"promised_days": 35, "whole_orders": True},
    {"split_lines": True},
]


def plan(lines=LINES, **changes):
    return bq.plan(lines, **COSTS | changes)


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("goal", GOALS, ids=str)
def test_everything_at_once_keeps_its_goal_and_its_accounts(tmp_path, goal, way):
    result = plan(**EVERYTHING | goal | way)
    table, top = result.table, result.warehouse
    assert top["cost"].sum() == pytest.approx(table["total_cost"].sum())
    assert top["cost"].sum() <= top["cost_without_rule"].sum()
    assert (top["warehouse_reorder_point"] < top["warehouse_order_up_to"]).all()
    assert (table["usual_order"] % 6 == 0).all()
    for name in goal.keys() - {"shortage_cost"}:
        assert table[name].min() >= goal[name] - 1e-9
    if "promised_days" in way:
        assert table["break_quantity"].min() >= 47
    assert result.customers.filter(customer="CUST-001")["direct_order_share"].item() == 0
    result.write(tmp_path / "plan.csv")
    assert plan(**EVERYTHING | goal | way, previous=tmp_path / "plan.csv").changes.is_empty()


def test_next_month_lists_the_warehouses_min_and_scores_it(tmp_path):
    plan(**LOTS, end=dt.date(2025, 9, 28)).write(tmp_path / "last.xlsx")
    doubled = pl.concat(
        [
            LINES,
            LINES.filter(pl.col("date") > dt.date(2025, 9, 28)).with_columns(
                pl.col("order") + 10**6
            ),
        ]
    )
    later = plan(doubled, **LOTS, previous=tmp_path / "last.xlsx")
    moved = later.changes.filter(change="warehouse level moved").join(later.warehouse, "item")
    assert moved.height and moved["reorder_point"].equals(moved["warehouse_reorder_point"])
    assert moved["old_reorder_point"].is_not_null().all()
    assert "had they been followed" in repr(later)


def test_the_plan_is_the_same_on_any_number_of_threads(monkeypatch):
    plans = []
    for threads in "12":
        monkeypatch.setenv("BREAKQTY_THREADS", threads)
        plans.append(plan(**EVERYTHING).table)
    assert_frame_equal(*plans, check_exact=True)


def test_an_item_without_terms_keeps_the_formulas():
    master = pl.DataFrame({"item": ["SYN-001"], "Warehouse MOQ": [500]})
    ours, plain = plan(items=master, min_max=True).warehouse, plan().warehouse
    assert_frame_equal(ours.select(plain.columns)[1:], plain[1:])
    assert ours["cost"][0] > plain["cost"][0]


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ({"location": ["North"], "warehouse_pack_size": ["-3"]}, "warehouse_pack_size must be"),
        ({"warehouse_min_order_quantity": ["lots"]}, "warehouse_min_order_quantity must be"),
        ({"location": ["North", "West"], "warehouse_pack_size": [6, 8]}, "locations differ"),
        ({"warehouse_lead_time": [0], "warehouse_lead_time_sd": [1]}, "must be 0 where"),
    ],
)
def test_one_bad_item_stops_only_itself(rows, note):
    master = pl.DataFrame(rows).with_columns(item=pl.lit("SYN-002"))
    table = plan(items=master, min_max=True).table
    assert table.filter(pl.col("cost").is_null())["item"].to_list() == ["SYN-002"] * 3
    assert table.filter(item="SYN-002")["note"].str.contains(note).all()


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"warehouse_pack_size": 1e12}, "warehouse_pack_size .* at most 1,000,000,000"),
        ({"warehouse_lead_time": None, "warehouse_pack_size": 6}, "needs warehouse_lead_time"),
        (
            {"warehouse_lead_time": 0, "warehouse_lead_time_sd_days": 2},
            "^warehouse_lead_time_sd_days must be 0",
        ),
        (
            {"warehouse_lead_time": None, "lead_time_sd_days": 2, "method": "quick"},
            "^lead_time_sd_days needs",
        ),
    ],
)
def test_a_refusal_names_the_setting_that_was_given(settings, said):
    with pytest.raises(bq.InputError, match=said):
        plan(**settings)


def test_an_item_that_has_all_but_stopped_still_gets_a_plan():
    depot = {
        "order_size": bq.Empirical([2, 30]),
        "lead_time": 2,
        "holding_cost": 1,
        "fill_rate": 0.9,
    }
    depots = [bq.Model(order_rate=1e-28, direct_unit_cost=0, direct_order_cost=5, **depot)]
    best = bq.Network(depots, lead_time=4, holding_cost=1, min_order_quantity=48).optimize()
    assert math.isfinite(best.cost) and best.warehouse_reorder_point == -1


@pytest.mark.parametrize(("to_order", "splits"), [(False, False), (True, True)])
def test_the_replay_orders_in_the_same_lots_as_a_simulator(to_order, splits):
    rng, length = np.random.default_rng(3), 4000
    time, depot = np.sort(rng.uniform(0, length, 3 * length)), rng.integers(0, 2, 3 * length)
    size = np.ceil(rng.lognormal(1, 1, time.size))
    own = {"L": 1, "h": 1.0, "p": 9.0, "c": 0.5, "K": 4.0, "A": 3.0, "pack": 6, "least": 1}
    depots = [own | {"q": q, "s": s, "S": s + 7, "splits": splits} for q, s in [(12, 23), (20, 29)]]
    top = {
        "L": 3,
        "h": 0.5,
        "A": 20.0,
        "pack": 12,
        "least": 60,
        "s": 23,
        "S": 48,
        "to_order": to_order,
    }
    periods = [[] for _ in range(length)]
    for at, *line in zip(time.astype(int), depot, size, strict=True):
        periods[at].append((*line, False))

    def each(name, rows=depots):
        return np.array([float(row[name]) for row in rows])

    rule = without_a_plan(2)._replace(
        has_plan=np.ones(2, bool),
        break_quantity=each("q"),
        reorder_point=each("s"),
        order_up_to=each("S"),
        warehouse_reorder_point=each("s", [top] * 2),
        warehouse_order_up_to=each("S", [top] * 2),
    )
    tops = {name: each(name, [top] * 2) for name in top}
    supply = warehouses.supply(np.zeros(2, int), tops["L"], tops["h"], tops["to_order"] > 0)
    terms = {"pack_size": tops["pack"], "min_order_quantity": tops["least"]}
    terms |= {"replenishment_cost": tops["A"], "lead_time_sd": np.zeros(2)}
    world = ledger.World(
        Timeline(Orders(depot, time, size), length, np.ones(2)),
        Tariff(*map(each, "hpA"), Cost(each("K"), each("c"))),
        warehouses.with_terms(supply, terms, length + 1),
        Lots(each("pack"), np.zeros(2)),
        splits=np.full(2, splits),
    )
    sums = ledger.book(world, by_review([rule], length, length + 1)).sums
    cost, service, *_ = simulate_lots(periods, depots, top, settle=4)
    assert sums.total_cost_per_period.sum() == pytest.approx(cost, rel=1e-3)
    assert 1 - sums.per_period(sums.depot.short) == pytest.approx(service, abs=1e-3)


def test_the_rivals_warehouses_buy_in_the_same_lots():
    plain, in_lots = (
        bq.replay(LINES, **COSTS, warehouse_min_order_quantity=x).totals for x in (1, 5000)
    )
    assert (in_lots["warehouse_stock"] > plain["warehouse_stock"] + 4 * 1000).all()


@pytest.mark.parametrize("settings", [{"whole_orders": True}, EVERYTHING], ids=str)
def test_every_policy_in_the_replay_has_its_promises(settings):
    supply = {"warehouse_lead_time": None if "whole_orders" in settings else 4}
    totals = bq.replay(LINES, **COSTS | supply | settings).totals
    assert totals["promised_short_share"].is_finite().all()


def test_the_worksheet_function_takes_both_kinds_of_terms():
    item = {"order_rate": 2, "size_mean": 5, "size_sd": 0, "lead_time": 1, "holding_cost": 1}
    item |= {"shortage_cost": 9, "direct_unit_cost": 0, "direct_order_cost": 10, "pack_size": 20}
    figures = {name: x for name, x in item.items() if not name.startswith("size")}
    depots = [bq.Model(order_size=bq.Gamma(5, 0), **figures)]
    best = bq.Network(depots, lead_time=3, holding_cost=0.5, min_order_quantity=100).optimize()
    header, depot, top = call(
        "BQ_NETWORK", [list(item), list(item.values())], 3, 0.5, None, None, 100
    )
    assert header[-1] == "reorder_point"
    assert (depot[-1], top[-1]) == (best.depots[0].reorder_point, best.warehouse_reorder_point)


@pytest.mark.parametrize("whole_orders", [False, True])
def test_the_drafts_that_compare_common_limits_are_near_the_full_costs(whole_orders):
    settings = {"warehouse_lead_time": None, "direct_shipment_cost": 8, "pack_size": 6}
    solved = bq.plan(LINES, **COSTS | settings, whole_orders=whole_orders)._solved
    limits = np.full(solved.items.size, 20.0)
    drafted = solved.solver.drafted_costs(solved.items, limits)
    full = solved.solver.costs(solved.items, limits, solved.best)
    assert drafted.total_cost == pytest.approx(full.total_cost, rel=0.01)
    assert drafted.local_share == pytest.approx(full.local_share)
