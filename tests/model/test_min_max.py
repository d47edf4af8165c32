"""Min/max against reference cases, a simulator of our own, closed forms and enumeration."""

import dataclasses
import itertools
import json
import math
import pickle

import breakqty as bq
import numpy as np
import pytest
from breakqty._model import engine
from breakqty._model.model import engine_inputs
from min_max_simulator import simulate
from oracles import model
from scipy import stats

FIGURES = ("cost", "service_level", "fill_rate", "replenishments")
TARGETS = ("service_level", "fill_rate")
ARGUMENTS = [field.name for field in dataclasses.fields(bq.Model)]
SIZES = bq.Empirical([1, 2, 3, 6, 12, 40], [30, 20, 12, 10, 6, 2])
GOALS = [{"shortage_cost": 12}, {"service_level": 0.93}, {"fill_rate": 0.96}]


def model_of(item, sizes):
    return bq.Model(order_size=sizes, **{x: item[x] for x in ARGUMENTS if x in item})


def with_goal(goal, sizes=SIZES, **changes):
    return model(sizes, **{"shortage_cost": None} | goal | changes)


def assert_meets_its_target(policy, item):
    for name in TARGETS:
        assert getattr(policy, name) >= item.get(name, 0) - 1e-9


@pytest.mark.parametrize("number", range(16))
def test_every_reference_case(shared, number):
    cases = json.loads((shared / "reference" / "replenish_cases.json").read_text())["cases"]
    assert len(cases) == 16
    case, best = cases[number], cases[number]["optimum"]
    item = model_of(case, bq.Empirical(case["sizes"], case["weights"]))
    q = math.inf if best["break_quantity"] is None else best["break_quantity"]
    given = item.evaluate(q, reorder_point=best["reorder_point"], order_up_to=best["order_up_to"])
    for name in FIGURES:
        assert getattr(given, name) == pytest.approx(best[name], rel=1e-6)
    found = item.optimize()
    assert_meets_its_target(found, case)
    assert found.cost == pytest.approx(best["cost"], rel=0.002)
    assert found.cost_without_rule == pytest.approx(best["cost_without_rule"], rel=0.002)


def random_item(seed):
    """Every fourth has Gamma sizes, and every fourth sizes in quarters."""
    rng = np.random.default_rng(seed)
    lead_time = rng.choice([0, 1, 2.5, 4])
    item = GOALS[seed % 3] | {
        **{"order_rate": rng.uniform(0.5, 6), "lead_time": lead_time, "holding_cost": 1},
        **{"direct_unit_cost": 0.5, "direct_order_cost": rng.uniform(10, 80)},
        "pack_size": rng.choice([1, 1, 5, 12, 400]),
        "min_order_quantity": rng.choice([1, 1, 37, 90, 700]),
        "replenishment_cost": rng.choice([0, 30, 900]),
        "lead_time_sd": lead_time * rng.choice([0, 0.2, 0.4]),
    }
    if seed % 4 == 0:
        return item | {"draw": lambda rng, n: rng.gamma(0.64, 12.5, n)}, bq.Gamma(8, 10)
    sizes = np.r_[1, rng.integers(2, 50, 6)] / (4 if seed % 4 == 1 else 1)
    chances = sizes**-0.7 / np.sum(sizes**-0.7)
    draw = {"draw": lambda rng, n: rng.choice(sizes, n, p=chances)}
    return item | draw, bq.Empirical(sizes, chances)


def assert_is_simulated(policy, item, seed):
    levels = policy.break_quantity, policy.reorder_point, policy.order_up_to
    for name, (mean, error) in simulate(item, *levels, seed=seed).items():
        assert getattr(policy, name) == pytest.approx(mean, abs=4 * error + 1e-3 * mean), name


@pytest.mark.parametrize("seed", range(24))
def test_the_best_policy_brings_what_a_simulation_does(seed):
    item, sizes = random_item(seed)
    policy = model_of(item, sizes).optimize()
    assert_meets_its_target(policy, item)
    assert_is_simulated(policy, item, seed)


@pytest.mark.parametrize("seed", range(24, 48))
def test_so_does_any_other_policy(seed):
    item, sizes = random_item(seed)
    rng = np.random.default_rng(seed)
    low = rng.integers(-8, 80)
    levels = {"reorder_point": low, "order_up_to": max(low + rng.integers(1, 120), 0)}
    assert_is_simulated(model_of(item, sizes).evaluate(rng.integers(8, 45), **levels), item, seed)


@pytest.mark.parametrize("seed", range(24))
def test_the_best_policy_is_the_same_when_given_back(seed):
    item = model_of(*random_item(seed))
    best = item.optimize()
    levels = {"reorder_point": best.reorder_point, "order_up_to": best.order_up_to}
    for again in item.evaluate(best.break_quantity), item.evaluate(best.break_quantity, **levels):
        assert dataclasses.asdict(again) == pytest.approx(dataclasses.asdict(best), rel=1e-7)
    assert item.evaluate(math.inf).cost == best.cost_without_rule >= best.cost


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize(
    "terms",
    [
        {"replenishment_cost": 25},
        {"min_order_quantity": 14},
        {"pack_size": 4, "replenishment_cost": 9},
    ],
)
def test_no_other_levels_are_cheaper(goal, terms):
    item = with_goal(goal, bq.Empirical([1, 2, 9], [6, 3, 1]), order_rate=2, lead_time=1, **terms)
    pack = terms.get("pack_size", 1)
    most_packs = 24 // pack if "replenishment_cost" in terms else 14
    q, low, packs = np.ix_([2, 9], np.arange(-1, 24), np.arange(most_packs))
    every = item.evaluate(q, reorder_point=low, order_up_to=low + 1 + pack * packs)
    allowed = np.all([getattr(every, x) >= goal.get(x, 0) for x in TARGETS], axis=0)
    assert item.optimize().cost == pytest.approx(every.cost[allowed].min())


@pytest.mark.parametrize(
    ("rate", "low", "high", "cost"), [(21, 15, 65, 50.406), (64, 55, 74, 78.402)]
)
def test_zheng_and_federgruens_poisson_cases(rate, low, high, cost):
    costs = {"lead_time": 0, "shortage_cost": 9, "replenishment_cost": 64}
    best = model(bq.Empirical([1]), order_rate=rate, **costs).optimize()
    assert (best.reorder_point, best.order_up_to) == (low, high)
    assert best.cost == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("kappa", [0.2, 1.5])
def test_uncertain_rates_with_packs_against_the_negative_binomial(kappa):
    laws, inputs = engine_inputs(model(bq.Empirical([1]), pack_size=6))
    found = engine.solve("optimize", "exact", laws, inputs | {"rate_variance": kappa}).columns
    demand = np.arange(5000)
    chances = stats.nbinom.pmf(demand, 1 / kappa, 1 / (1 + 30 * kappa))
    left = np.arange(300)[:, None] - demand
    by_position = np.maximum(left, -10 * left) @ chances
    assert found["cost"] == pytest.approx(np.convolve(by_position, np.ones(6) / 6, "valid").min())


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("sizes", [SIZES, bq.Gamma(10, 15), stats.lognorm(1, scale=5)])
def test_free_terms_give_the_policy_of_one_level_and_slight_ones_nearly(goal, sizes):
    plain = with_goal(goal, sizes).optimize()
    free = {"pack_size": 1, "min_order_quantity": 1, "replenishment_cost": 0, "lead_time_sd": 0}
    assert with_goal(goal, sizes, **free).optimize() == plain
    assert plain.order_up_to - 1 <= plain.reorder_point < plain.order_up_to
    slight = with_goal(goal, sizes, lead_time_sd=1e-6).optimize()
    assert slight.cost == pytest.approx(plain.cost, rel=2e-3)
    assert slight.replenishments == pytest.approx(plain.replenishments, rel=1e-3)


@pytest.mark.parametrize("scale", [1e-3, 0.25, 1000, 12345.678])
def test_the_unit_of_measure_does_not_matter(scale):
    def cost(unit):
        terms = {"pack_size": 5 * unit, "min_order_quantity": 60 * unit, "replenishment_cost": 40}
        costs = {"holding_cost": 1 / unit, "shortage_cost": 10 / unit, "direct_unit_cost": 1 / unit}
        sizes = bq.Empirical(np.array(SIZES.sizes) * unit, SIZES.weights)
        return model(sizes, **terms, **costs).optimize().cost

    assert cost(scale) == pytest.approx(cost(1), rel=1e-6)


@pytest.mark.parametrize("sizes", [SIZES, bq.Gamma(4, 6)])
@pytest.mark.parametrize("term", ["pack_size", "min_order_quantity"])
@pytest.mark.parametrize("lot", [1e5, 1e9])
def test_a_huge_lot_costs_half_of_itself(sizes, term, lot):
    policy = model(sizes, **{term: lot}).evaluate(math.inf)
    mean_size = np.average(SIZES.sizes, weights=SIZES.weights) if sizes is SIZES else 4
    assert policy.cost == pytest.approx(lot / 2, rel=0.005)
    assert policy.replenishments == pytest.approx(10 * mean_size / lot, rel=0.005)


def test_a_huge_cost_of_replenishing_gives_the_economic_order_quantity():
    policy = with_goal({"service_level": 0.5}, bq.Empirical([1]), replenishment_cost=1e9).optimize()
    assert policy.order_up_to == pytest.approx(math.sqrt(2 * 1e9 * 10), rel=0.03)
    assert policy.cost == pytest.approx(math.sqrt(2 * 1e9 * 10), rel=0.001)


@pytest.mark.parametrize("goal", GOALS)
def test_inputs_far_apart_give_a_policy_that_meets_its_target(goal):
    rates, packs, costs, sds = np.ix_([0, 1e-12, 1e-3, 3, 3000], [1, 7, 1e6], [0, 1e4], [0, 6])
    for sizes, minimum in itertools.product([SIZES, bq.Gamma(1e4, 3e4)], [1, 5e4]):
        terms = {"pack_size": packs, "replenishment_cost": costs, "lead_time_sd": sds}
        best = with_goal(
            goal, sizes, order_rate=rates, min_order_quantity=minimum, **terms
        ).optimize()
        assert (best.cost <= best.cost_without_rule).all()
        assert (best.reorder_point >= -1).all() and (best.order_up_to > best.reorder_point).all()
        assert ((best.replenishments >= 0) & (best.replenishments <= 1 + 1e-9)).all()
        for name in set(TARGETS) & set(goal):
            assert (getattr(best, name) >= goal[name] - 1e-9).all()


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("terms", [{"min_order_quantity": 8e6}, {"replenishment_cost": 1e4}])
def test_without_a_least_share_dear_stock_gives_way_to_none(goal, terms):
    direct = {"direct_unit_cost": 0, "direct_order_cost": 0.2, "min_local_share": 0}
    best = with_goal(goal, bq.Gamma(60, 90), **direct, **terms).optimize()
    assert (best.break_quantity, best.order_up_to) == (0, 0)
    assert best.cost == pytest.approx(10 * 0.2)


def test_demand_far_below_a_minimum_still_uses_it_up():
    policy = model(bq.Gamma(1e-6, 1e-6), order_rate=1e-4, min_order_quantity=1e9).evaluate(math.inf)
    assert policy.replenishments == pytest.approx(1e-19, rel=0.01, abs=0)


def test_the_break_quantity_lies_where_one_more_order_stops_paying():
    sizes, weights, terms = [1, 2, 3, 200], [5, 3, 2, 0.1], {"pack_size": 12}
    best = model(bq.Empirical(sizes, weights), **terms).optimize()

    def gain_from_serving(size):
        item = model(bq.Empirical([*sizes, size], [*weights, 1e-6]), **terms)
        return item.evaluate(3).cost - item.evaluate(size).cost

    assert gain_from_serving(best.break_quantity) > 0 > gain_from_serving(best.break_quantity + 1)


def test_curve_rebate_and_sensitivity_follow():
    item = model(SIZES, pack_size=12, replenishment_cost=20, direct_order_cost=10)
    best, curve = item.optimize(), item.curve()
    assert curve.cost.min() == best.cost and curve.cost[-1] == best.cost_without_rule
    direct_orders = 10 * (1 - best.local_share)
    assert item.rebate().per_order * direct_orders == pytest.approx(best.saving * curve.cost[-1])
    grid = model(SIZES, direct_order_cost=10).sensitivity(
        pack_size=[1, 12], replenishment_cost=[20]
    )
    assert grid.saving[1, 0] == best.saving


def test_a_policy_shows_its_reorder_point_only_under_terms_and_pickles_with_it():
    plain, packed = model(SIZES).optimize(), model(SIZES, pack_size=12).optimize()
    assert "reorder_point" in repr(packed) and "reorder_point" not in repr(plain)
    for policy in (plain, packed):
        again = pickle.loads(pickle.dumps(policy))
        assert isinstance(again, bq.Policy) and again == policy
        assert (again.reorder_point, again.replenishments) == (
            policy.reorder_point,
            policy.replenishments,
        )


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: model(pack_size=0), "pack_size must be a number above 0"),
        (lambda: model(pack_size=1e12), "pack_size .* at most 1,000,000,000"),
        (lambda: model(min_order_quantity=1e12), "min_order_quantity .* to 1,000,000,000"),
        (lambda: model(replenishment_cost=-1), "replenishment_cost must be a number, 0 or more"),
        (lambda: model(lead_time=[1, 0], lead_time_sd=1), "lead_time_sd must be 0 .* in row 1"),
        (lambda: model(pack_size=6).optimize("normal"), "pack_size.* need method 'exact'"),
        (lambda: model(lead_time_sd=1).evaluate(9, "quick"), "lead_time_sd.* need method 'exact'"),
        (lambda: model().evaluate(9, reorder_point=4), "reorder_point needs order_up_to"),
        (
            lambda: model().evaluate(9, reorder_point=4, order_up_to=4),
            "must be above reorder_point",
        ),
        (
            lambda: bq.Network([model()], lead_time=0, holding_cost=1, lead_time_sd=1),
            "lead_time_sd must be 0 where lead_time is 0",
        ),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(bq.InputError, match=cause):
        attempt()
