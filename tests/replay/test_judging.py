"""The gain, the doubt and the rivals that a replay reports."""

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
import scipy.stats
from breakqty import _synthetic
from breakqty._planning.direct import Direct
from breakqty._replay import chance, judging
from breakqty._replay.records import Doubt, Gain, Outcome

TARGET = ["service_level"]
COSTS = _synthetic.SETTINGS


def outcome(cost, at_target, service=0.95, plain=0.95, direct_count=30):
    direct = Direct(direct_count / 20, 50, None, 0.02, 0.3, None)
    services = {"service_level": service}, {"service_level": plain}
    return Outcome(cost, at_target, *services, {"service_level": 0.95}, direct, direct_count, None)


def doubt(margin, direct_lines=30, gain_where_sent=30):
    return Doubt(margin, direct_lines, gain_where_sent, [], 0)


@pytest.mark.parametrize(
    ("plan", "gain"),
    [
        (outcome(70, 100, service=0.97), (30, 100, "as it happened")),
        (outcome(70, 100, service=0.93), (20, 120, "at equal service")),
        (outcome(70, 100, plain=0.93), (20, 120, "at equal service")),
        (outcome(70, 75, service=0.93), (30, 100, "as it happened")),
        (outcome(70, None, service=0.93), (None, 100, "as it happened")),
        (outcome(110, None, service=0.93), (-10, 100, "as it happened")),
        (outcome(-40, -40), (100, 100, "the whole cost", 40)),
    ],
)
def test_the_gain_is_the_one_that_flatters_less(plan, gain):
    assert judging.gain(plan, outcome(100, 120), TARGET) == Gain(*gain)


@pytest.mark.parametrize(
    ("plan", "error", "finding"),
    [
        (outcome(70, 70), doubt(10), "paid"),
        (outcome(70, 70), doubt(40), "too noisy"),
        (outcome(70, 70), doubt(10, direct_lines=4), "too noisy"),
        (outcome(70, 70), doubt(10, gain_where_sent=-5), "too noisy"),
        (outcome(70, 70), doubt(None), "too short"),
        (outcome(130, 130), doubt(10), "did not pay"),
        (outcome(70, None, service=0.9), doubt(10), "unequal service"),
        (outcome(100, 120, direct_count=0), doubt(0), "no change"),
    ],
)
def test_the_finding(plan, error, finding):
    outcomes = {"plan": plan, "no_rule": outcome(100, 120)}
    gain = judging.gain(plan, outcomes["no_rule"], TARGET)
    assert judging.verdict(outcomes, gain, error, TARGET).finding == finding


def test_a_rival_is_better_as_it_happened_or_at_equal_service():
    outcomes = {
        "plan": outcome(70, 80),
        "no_rule": outcome(100, 120),
        "paper": outcome(60, None),
        "current": outcome(90, 75, service=0.99),
        "textbook": outcome(50, 130, service=0.8),
    }
    gain = judging.gain(outcomes["plan"], outcomes["no_rule"], TARGET)
    verdict = judging.verdict(outcomes, gain, doubt(1), TARGET)
    assert (verdict.better, list(verdict.cheaper)) == (["paper", "current"], ["textbook"])


@pytest.mark.parametrize("stretches", [4, 6, 13])
def test_the_margin_is_students_interval_of_the_stretches(stretches):
    costs = np.random.default_rng(stretches).normal(100, 20, (stretches, 4))
    means, swings = costs.mean(axis=1), (costs.ravel() - costs.mean()) / costs.size
    expected = scipy.stats.t.ppf(0.975, stretches - 1) * scipy.stats.sem(means)
    assert chance.over_time(swings, memory=4) == pytest.approx(expected, rel=0.01)
    assert chance.over_time(swings[:15], memory=4) is None


def test_the_words_name_each_rival_that_cost_less_and_no_other():
    names = {
        "paper": "A simpler formula for the break quantity",
        "current": "Today's break quantity",
    }
    beaten = set()
    for lines in _synthetic.orders(items=8).partition_by("item"):
        result = bq.replay(lines, current_break_quantity=25, **COSTS)
        cost = dict(result.totals.select("policy", "cost").rows())
        for policy, name in names.items():
            assert (f"{name} did better" in repr(result)) == (cost[policy] < cost["plan"])
            beaten.add(cost[policy] < cost["plan"])
    assert beaten == {True, False}


def test_a_short_history_is_called_so_and_an_ample_one_is_not():
    lines = _synthetic.orders(items=30)
    assert repr(bq.replay(lines, end="2025-06-30", **COSTS)).startswith("The history is too short")
    assert repr(bq.replay(lines, **COSTS)).startswith("The rule paid")


def test_the_stated_extra_cost_uses_up_the_gain():
    lines, master = _synthetic.orders(items=30), _synthetic.item_master(30).drop("lead_time_days")
    result = bq.replay(lines, items=master, **COSTS)
    plans = result.table.filter(policy="plan").join(master, "item")
    units = (plans["direct_cost"] - 40 * plans["direct_orders"]) / 0.5
    cost = dict(result.totals.select("policy", "cost").rows())
    extra = (cost["no_rule"] - cost["plan"]) / (units * plans["unit_price"]).sum()
    assert f"gone if shipping direct costs another {extra:.1%} of the value" in repr(result)


def test_a_target_out_of_reach_is_empty_and_the_sheet_says_so(tmp_path):
    lines = _synthetic.orders(items=10)
    surge = pl.when(pl.col("date").dt.month() == 11).then(9).otherwise(1)
    costs = COSTS | {"shortage_cost": None, "fill_rate": 0.99}
    result = bq.replay(lines.with_columns(pl.col("quantity") * surge), **costs)
    assert result.totals.filter(policy="textbook")["cost_at_equal_service"].item() is None
    result.write(tmp_path / "replay.xlsx")
    rows = {
        row[0]: row
        for row in reversed(list(openpyxl.load_workbook(tmp_path / "replay.xlsx")["Replay"].values))
    }
    column = rows["Policy"].index("Cost at equal service")
    assert rows["Textbook safety stock, no rule"][column] == "not reached"


def some(*numbers):
    return _synthetic.orders().filter(pl.col("item").is_in([f"SYN-{x:03}" for x in numbers]))


def test_a_smaller_gain_at_equal_service_is_never_the_larger_share():
    gain = judging.gain(outcome(70, 40, service=0.93), outcome(100, 65), TARGET)
    assert gain == Gain(25, 100, "at equal service")


def test_a_cheaper_rival_is_shown_with_the_service_in_which_it_was_worse():
    outcomes = {"plan": outcome(70, 80), "paper": outcome(60, 90, service=0.99, plain=0.9)}
    verdict = judging.verdict(outcomes, Gain(30, 100, "as it happened"), doubt(1), TARGET)
    assert verdict.cheaper == {"paper": ("service_level", False, 0.9, 0.95)}


def test_an_item_that_was_charged_once_may_owe_all_its_gain_to_chance():
    slow = pl.DataFrame({"item": ["SYN-007"], "lead_time": [24]})
    result = bq.replay(some(1, 2, 3, 4, 7), items=slow, **COSTS)
    cost = dict(result.table.filter(item="SYN-007").select("policy", "cost").rows())
    assert result._result.verdict.doubt.margin > abs(cost["no_rule"] - cost["plan"]) > 0


def test_items_that_were_well_tried_and_save_alike_add_nothing_to_the_margin():
    gains, before = np.array([9.0, 3, 5]), np.array([30.0, 10, 5])
    assert chance.between_items(gains[:2], before[:2], np.ones(2, bool)) == pytest.approx(0)
    is_tried = np.array([True, True, False])
    assert chance.between_items(gains, before, is_tried) == pytest.approx(
        scipy.stats.t.ppf(0.975, 3) * 5, rel=0.01
    )


@pytest.mark.parametrize(
    ("smoothing", "gain"),
    [
        (outcome(50, None), Gain(10, 50, "as it happened", against="smoothing")),
        (outcome(50, None, service=0.9), Gain(60, 100, "as it happened")),
        (outcome(50, 65, service=0.9), Gain(20, 65, "at equal service", against="smoothing")),
        (outcome(150, None, service=0.99), Gain(60, 100, "as it happened")),
    ],
)
def test_the_gain_is_over_the_cheapest_policy_without_a_rule_that_served_as_well(smoothing, gain):
    rivals = {"no_rule": outcome(100, 120), "smoothing": smoothing, "textbook": outcome(200, 200)}
    assert judging.gain_from_rule(outcome(40, 45), rivals, TARGET) == gain


@pytest.mark.parametrize(
    ("lead_times", "holding_cost", "is_counted"),
    [([4], 0.2, True), ([4], 0, False), ([0], 0.2, False), ([4, None], 0.2, False)],
)
def test_the_warehouse_is_called_included_only_if_it_is_costed_for_every_item(
    lead_times, holding_cost, is_counted
):
    master = pl.DataFrame(
        {"item": ["SYN-001", "SYN-002"], "warehouse_lead_time": (lead_times * 2)[:2]}
    )
    costs = COSTS | {"items": master, "warehouse_holding_cost": holding_cost}
    assert ("the warehouse included" in repr(bq.replay(some(1, 2), **costs))) == is_counted
    assert ("upper estimate" in repr(bq.plan(some(1, 2), **costs))) != is_counted


def test_each_kind_of_target_is_judged_on_the_items_that_have_it():
    costs, missed = COSTS | {"shortage_cost": None, "service_level": 0.8}, set()
    for item in ("SYN-001", "SYN-007", "SYN-010", "SYN-011"):
        master = pl.DataFrame({"item": [item], "fill_rate": [0.99]})
        result = bq.replay(some(*range(1, 13)), items=master, **costs)
        own = result.table.filter(item=item, policy="plan")["fill_rate"].item()
        assert result._result.outcomes["plan"].weighted_service["fill_rate"] == pytest.approx(own)
        assert ("fill rate by units missed the target of 99.0%" in repr(result)) == (own < 0.99)
        missed.add(own < 0.99)
    assert missed == {True, False}


def test_where_no_history_could_be_long_enough_it_is_not_blamed():
    result = bq.replay(_synthetic.orders(items=4, weeks=150), **COSTS | {"lead_time": 12})
    assert repr(result).startswith("A year, the most that is replayed, is too short")
    assert "in 40 weeks that the plan had not seen" in result._repr_html_()


def test_the_extra_cost_that_cancels_a_gain_counts_what_shipping_direct_earns():
    costs = COSTS | {"direct_unit_cost": -9, "direct_order_cost": 0}
    result = bq.replay(some(1, 2, 3, 4), **costs)
    without, plan = (
        result.totals.row(by_predicate=pl.col("policy") == x, named=True)
        for x in ("no_rule", "plan")
    )
    extra = (without["cost"] - plan["cost"]) / (plan["direct_cost"] / -9)
    assert plan["cost"] < 0 and f"costs another {extra:.3g} a unit" in repr(result)
    assert "Shipping direct earns money" in repr(bq.plan(some(1, 2, 3, 4), **costs))
