"""The normal approximation against a dense scan of the paper's cost function."""

import breakqty as bq
import numpy as np
import pytest
from oracles import BASE, gamma_normal_cost, model
from scipy import special, stats


def test_two_stationary_points():
    changes = {"direct_unit_cost": 1.2, "direct_order_cost": 0, "min_local_share": 0}
    policy = model(bq.Gamma(10, 50**0.5), **changes).optimize("normal")
    assert policy.break_quantity == pytest.approx(26.052, abs=5e-4)
    assert policy.cost == pytest.approx(118.43467, abs=5e-6)


def test_holding_no_stock_beats_a_local_minimum():
    changes = {"direct_unit_cost": 0.5, "direct_order_cost": 5, "min_local_share": 0}
    item = model(bq.Gamma(10, 10**0.5), **changes)
    policy = item.optimize("normal")
    assert (policy.break_quantity, policy.cost) == (0, pytest.approx(100))
    assert item.evaluate([16.1, 16.15, 16.2], "normal").cost.argmin() == 1


def test_optimum_is_the_lower_bound_when_u_is_below_it():
    item = model(direct_unit_cost=-1, direct_order_cost=0)
    assert item.upper_bound == 0
    for method in ("normal", "quick"):
        assert item.optimize(method).break_quantity == pytest.approx(10 * np.log(4))


@pytest.mark.parametrize("seed", range(300))
def test_algorithm_3_2_finds_the_global_minimum(seed):
    rng = np.random.default_rng(seed)
    sd, share = 10 ** rng.uniform(0, 1.7), rng.choice([0, 0.01, 0.3, 0.75])
    changes = {
        "order_rate": 10 ** rng.uniform(-0.5, 2),
        "direct_unit_cost": rng.uniform(-1, 2),
        "direct_order_cost": rng.choice([0, 1, 5, 50]),
    }
    policy = model(bq.Gamma(10, sd), min_local_share=share, **changes).optimize("normal")
    a = stats.gamma.ppf(share, 100 / sd**2, scale=sd**2 / 10)
    scan = gamma_normal_cost(a + np.r_[0, np.geomspace(1e-6, 1e4, 5000)], 10, sd, BASE | changes)
    found = gamma_normal_cost(policy.break_quantity, 10, sd, BASE | changes)
    assert policy.break_quantity >= a * (1 - 1e-9)
    assert policy.cost == pytest.approx(found, rel=1e-10)
    assert found <= scan.min() + 1e-9


def test_algorithm_3_2_finds_a_minimum_that_neither_end_leads_to():
    """Three clusters of sizes give three local minima, and the middle one is the lowest."""
    edges = np.array([0.5, 1.5, 6, 12, 60, 90])
    law = stats.rv_histogram(([0.3, 1e-6, 0.55, 1e-6, 0.15], edges), density=False).freeze()
    item = model(law, direct_unit_cost=1.2, direct_order_cost=5, min_local_share=0.2)
    scan = item.evaluate(np.linspace(1.2, 90, 4000), "normal")
    policy = item.optimize("normal")
    assert 12 <= policy.break_quantity <= 60
    assert policy.cost <= scan.cost.min() + 1e-9


@pytest.mark.parametrize("goal", [{"service_level": 0.95}, {"fill_rate": 0.98}], ids=str)
@pytest.mark.parametrize("method", ["normal", "exact"])
def test_targets_are_met_at_least_cost(goal, method):
    item = model(**goal)
    policy, scan = item.optimize(method), item.evaluate(np.linspace(14, 200, 300), method)
    for name, target in goal.items():
        assert getattr(policy, name) == pytest.approx(target, abs=1e-9)
    assert policy.cost <= scan.cost.min() * (1 + 1e-6)


def test_normal_agrees_with_exact_at_high_order_rates():
    item = model(order_rate=1e4, direct_unit_cost=0.02, direct_order_cost=0.5)
    normal, exact = item.optimize("normal"), item.optimize()
    for name in ("break_quantity", "order_up_to", "cost", "fill_rate"):
        assert getattr(normal, name) == pytest.approx(getattr(exact, name), rel=0.005)


def gamma_cost_under_a_fill_rate(q, mean, sd, s):
    """For an array of break quantities, with each level found by halving."""
    law = [stats.gamma((mean / sd) ** 2 + k, scale=sd**2 / mean) for k in range(3)]
    rate, lead = s["order_rate"], s["lead_time"]
    volume, square = rate * mean * law[1].cdf(q), rate * (mean**2 + sd**2) * law[2].cdf(q)

    def backlog(level, periods):
        spread = np.sqrt(periods * square) + 1e-100
        z = (level - periods * volume) / spread
        return spread * (np.exp(-z * z / 2) / np.sqrt(2 * np.pi) - z * special.ndtr(-z))

    low, high = np.zeros_like(q), (lead + 1) * volume + 10 * np.sqrt((lead + 1) * square)
    for _ in range(60):
        level = (low + high) / 2
        is_short = backlog(level, lead + 1) - backlog(level, lead) > (1 - s["fill_rate"]) * volume
        low, high = np.where(is_short, (level, high), (low, level))
    on_hand = high - (lead + 1) * volume + backlog(high, lead + 1)
    direct = s["direct_unit_cost"] * mean * law[1].sf(q) + s["direct_order_cost"] * law[0].sf(q)
    return s["holding_cost"] * on_hand + rate * direct


@pytest.mark.parametrize("seed", range(40))
def test_under_a_fill_rate_the_optimum_is_as_good_as_a_dense_scan(seed):
    rng = np.random.default_rng(seed)
    mean, sd = 10, 10 ** rng.uniform(0, 1.7)
    settings = {
        "order_rate": 10 ** rng.uniform(-2, 2.5),
        "lead_time": rng.choice([0, 0.5, 2, 8]),
        "holding_cost": 10 ** rng.uniform(-2, 0.5),
        "direct_unit_cost": rng.choice([-0.2, 0, 1]),
        "direct_order_cost": rng.choice([0, 10, 50]),
        "min_local_share": rng.choice([0, 0.05, 0.5, 0.75]),
        "fill_rate": rng.choice([0.6, 0.8, 0.9, 0.98, 0.999]),
    }
    policy = bq.Model(order_size=bq.Gamma(mean, sd), **settings).optimize(method="normal")
    law = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    scan = np.geomspace(law.ppf(max(settings["min_local_share"], 1e-3)), law.isf(1e-14), 1500)
    costs = gamma_cost_under_a_fill_rate(np.r_[policy.break_quantity, scan], mean, sd, settings)
    noise = 1e-6 * np.abs(costs[-1]) + 1e-9
    assert policy.cost == pytest.approx(costs[0], rel=1e-7, abs=noise)
    assert policy.cost <= costs.min() + 1e-6 * abs(costs.min()) + noise


@pytest.mark.parametrize(
    ("sd", "changes"),
    [
        (20, {"fill_rate": 0.999, "order_rate": 0.3, "direct_unit_cost": -5, "min_local_share": 0}),
        (5, {"fill_rate": 0.85, "order_rate": 140, "direct_order_cost": 0, "lead_time": 0}),
    ],
    ids=["the minimum lies next to 0", "the stock falls as q rises"],
)
def test_under_a_fill_rate_where_the_margin_would_mislead(sd, changes):
    settings = BASE | {"direct_unit_cost": 0, "direct_order_cost": 10} | changes
    policy = model(bq.Gamma(10, sd), **settings).optimize("normal")
    lowest = 0.01 if "min_local_share" in changes else stats.gamma(4, scale=2.5).ppf(0.75)
    least = gamma_cost_under_a_fill_rate(np.geomspace(lowest, 100, 2000), 10, sd, settings).min()
    assert policy.cost <= least + 1e-6 * abs(least)
