"""Inputs far from the paper's, against closed forms. Their run times are in the benchmarks."""

import itertools
import math

import breakqty as bq
import numpy as np
import pytest
from oracles import model
from scipy import optimize, special, stats


def gamma_cost_without_rule(rate, mean, cv, ratio):
    """Given n orders, demand is Gamma with n times the shape: sum that over n."""
    orders, shape, scale = 3 * rate, cv**-2, mean * cv**2
    reach = 12 * orders**0.5 + 15
    n = np.arange(max(1, int(orders - reach)), int(orders + reach))
    chance, a = stats.poisson.pmf(n, orders), n * shape

    def excess_risk(log_x):
        return chance @ special.gammaincc(a, np.exp(log_x)) - 1 / (1 + ratio)

    x = np.exp(optimize.brentq(excess_risk, -600, 40, xtol=1e-13)) if excess_risk(-600) > 0 else 0
    backlog = chance @ (a * special.gammaincc(a + 1, x) - x * special.gammaincc(a, x))
    return scale * ((1 + ratio) * backlog + x) - orders * mean


@pytest.mark.parametrize(
    ("rate", "cv", "ratio"),
    list(itertools.product([1e-6, 0.05, 1, 30, 1e5], [0.001, 0.3, 10], [0.01, 10, 1e6])),
)
def test_gamma_sizes_over_the_whole_range(rate, cv, ratio):
    mean = 1e-3 if rate > 1 else 1e7
    item = model(
        bq.Gamma(mean, cv * mean), order_rate=rate, shortage_cost=ratio, direct_order_cost=mean
    )
    policy = item.optimize()
    assert policy.cost_without_rule == pytest.approx(
        gamma_cost_without_rule(rate, mean, cv, ratio), rel=1e-3
    )
    shares = [0.7501, 0.9, 0.99, 0.9999, 1 - 1e-7]
    others = item.evaluate(stats.gamma.ppf(shares, cv**-2, scale=mean * cv**2))
    assert policy.cost <= min(others.cost.min() * (1 + 5e-4), policy.cost_without_rule)


def test_one_giant_among_small_orders():
    small = np.arange(1, 1000) % 12 + 1
    policy = model(bq.Empirical(np.r_[small, 1e9])).optimize()
    alone = model(bq.Empirical(small), order_rate=9.99).evaluate(math.inf)
    assert 12 <= policy.break_quantity < 100
    assert policy.inventory_cost == pytest.approx(alone.cost, rel=1e-9)
    assert policy.direct_cost == pytest.approx(0.01 * (1e9 + 50))
    assert policy.cost_without_rule == pytest.approx(10 * 0.03 * 1e9, rel=1e-6)


def test_giants_common_enough_to_need_stock():
    policy = model(bq.Empirical([1, 3, 1e9], [50, 49, 1])).evaluate(math.inf)
    giants = model(bq.Empirical([1e9]), order_rate=0.1).evaluate(math.inf)
    assert (policy.cost, policy.order_up_to) == pytest.approx(
        (giants.cost, giants.order_up_to), rel=1e-3
    )
    assert policy.service_level == pytest.approx(giants.service_level, rel=1e-3)


def test_a_million_fractional_sizes():
    sizes = stats.expon.ppf((np.arange(10**6) + 0.5) / 10**6, scale=10)
    observed, smooth = model(bq.Empirical(sizes)).optimize(), model().optimize()
    assert observed.cost == pytest.approx(smooth.cost, rel=1e-3)
    assert observed.break_quantity == pytest.approx(smooth.break_quantity, rel=0.01)


@pytest.mark.parametrize(
    "law",
    [
        stats.pareto(1.05),
        stats.pareto(1.5),
        stats.lognorm(3),
        stats.weibull_min(0.3),
        stats.zipf(2.5),
    ],
    ids=lambda law: f"{law.dist.name}{law.args}",
)
def test_heavy_tails_match_simulated_demand(law):
    """Stock on hand is bounded, so simulation converges even where the backlog's would not."""
    rng, n = np.random.default_rng(0), 200_000
    draw = np.repeat(np.arange(n), rng.poisson(3, n))
    demand = np.bincount(draw, law.rvs(draw.size, random_state=rng), n)
    item = model(law, order_rate=1)
    policy = item.evaluate(math.inf)
    level = policy.order_up_to
    cost = 11 * np.maximum(level - demand, 0).mean() + 10 * (3 * law.mean() - level)
    assert policy.cost == pytest.approx(cost, rel=0.01)
    assert policy.service_level == pytest.approx(np.mean(demand <= level), abs=0.003)
    scan = item.evaluate(np.geomspace(law.ppf(0.7501), 1e4, 40))
    assert item.optimize().cost <= scan.cost.min() * (1 + 3e-4)


@pytest.mark.parametrize(
    ("law", "method", "reason"),
    [
        (stats.pareto(0.9), "exact", "finite mean"),
        (stats.halfcauchy(), "exact", "finite mean"),
        (stats.pareto(1.5), "normal", "finite variance"),
        (stats.lomax(1.9), "quick", "finite variance"),
        (stats.norm(10, 1), "exact", "positive numbers"),
        (stats.poisson(3), "exact", "positive numbers"),
        (stats.gamma([1, 2]), "exact", "one law"),
        (stats.gamma, "exact", "frozen"),
        (bq.Gamma(1e6, 1e6).rounded_up(0.2), "exact", "too fine"),
    ],
)
def test_unusable_laws_are_refused(law, method, reason):
    with pytest.raises(bq.InputError, match=reason):
        model(law).optimize(method)


@pytest.mark.parametrize(
    ("changes", "reason"), [({"order_rate": 1e12}, "lattice"), ({"shortage_cost": 1e12}, "1e8")]
)
def test_past_its_limits_the_exact_method_refuses(changes, reason):
    with pytest.raises(bq.InputError, match=reason):
        model(**changes).optimize()
    assert model(**changes).optimize("normal").cost > 0


@pytest.mark.parametrize("method", ["exact", "normal", "quick"])
def test_no_orders_cost_nothing(method):
    policy = model(order_rate=0).optimize(method)
    assert (policy.cost, policy.order_up_to, policy.saving, policy.service_level) == (0, 0, 0, 1)


def test_sizes_that_differ_only_by_rounding_are_one():
    for goal in ({}, {"service_level": 0.9}):
        blurred = model(bq.Empirical([0.1, 0.3, 0.1 + 0.2, 0.7, 9], [9, 1, 1, 1, 1]), **goal)
        clean = model(bq.Empirical([0.1, 0.3, 0.7, 9], [9, 2, 1, 1]), **goal)
        assert blurred.optimize() == clean.optimize()
