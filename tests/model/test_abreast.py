"""Short lists of sizes, as histories give them, against a plain FFT for every break quantity."""

import breakqty as bq
import numpy as np
import pytest
from breakqty._model import engine
from oracles import BASE, fft_policy, model

GOALS = [{"shortage_cost": 12}, {"service_level": 0.93}, {"fill_rate": 0.98}, {"fill_rate": 0.4}]


def history(seed, goal):
    """Sizes, weights, settings and the variance of the rate."""
    rng = np.random.default_rng(seed)
    sizes = np.unique(np.ceil(rng.lognormal(2, 1.2, rng.integers(1, 60)).clip(0, 300))).astype(int)
    settings = goal | {
        "order_rate": 10 ** rng.uniform(-2, 1),
        "lead_time": rng.choice([0, 0.5, 2]),
        "holding_cost": 10 ** rng.uniform(-2, 0.5),
        "direct_unit_cost": rng.choice([-0.1, 0, 1]),
        "direct_order_cost": rng.choice([0, 10, 50]),
        "min_local_share": rng.choice([0, 0.75]),
    }
    return sizes, rng.random(sizes.size) / sizes, settings, rng.choice([0, 0.2, 1.5])


def solved(task, sizes, weights, settings, **more):
    item = bq.Model(order_size=bq.Empirical(sizes, weights), **settings)
    return engine.solve(task, "exact", item._laws, item._inputs | more).columns


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("seed", range(8))
def test_curve_optimum_and_no_rule_match_the_fft(seed, goal):
    sizes, weights, settings, variance = history(seed, goal)
    quantities = np.r_[0.0, sizes]
    expected = np.array(
        [fft_policy(sizes, weights, q, settings, 2**15, variance) for q in quantities]
    )
    item = sizes, weights, settings

    curve = solved("cost", *item, rate_variance=float(variance), break_quantity=quantities)
    assert engine.total_cost(curve) == pytest.approx(expected[:, 0], rel=1e-8, abs=1e-8)
    assert curve["order_up_to"].tolist() == expected[:, 1].tolist()

    found = solved("compare", *item, rate_variance=float(variance))
    allowed = np.r_[0, weights.cumsum()] >= settings["min_local_share"] * weights.sum()
    assert found["cost"] == pytest.approx(expected[allowed, 0].min(), rel=1e-8, abs=1e-8)
    names = ("cost", "order_up_to", "service_level", "fill_rate")
    without_rule = [float(found[f"{name}_without_rule"]) for name in names]
    assert without_rule == pytest.approx(expected[-1], abs=1e-6)


def test_a_point_does_not_depend_on_its_neighbours():
    sizes, weights, settings, _ = history(3, {"fill_rate": 0.98})
    quantities = np.random.default_rng(0).permutation(sizes).astype(float)
    rates = np.where(np.arange(sizes.size) % 7 < 5, 1.0, 3.0)
    item = sizes, weights, settings
    together = solved("cost", *item, break_quantity=quantities, order_rate=rates)
    alone = [
        float(solved("cost", *item, break_quantity=q, order_rate=rate)["inventory_cost"])
        for q, rate in zip(quantities, rates, strict=True)
    ]
    assert together["inventory_cost"].tolist() == alone


def test_a_fill_rate_is_met_exactly_between_cells():
    policy = model(bq.Empirical([0.25, 1.5, 7.75], [5, 3, 1]), fill_rate=0.97).optimize()
    assert policy.fill_rate == pytest.approx(0.97, abs=1e-12) and policy.order_up_to % 0.25


@pytest.mark.parametrize("rate", [1e-12, 1e-8, 1e-5])
def test_an_item_that_hardly_sells_stocks_its_share_of_one_order(rate):
    policy = model(bq.Empirical([12.5]), fill_rate=0.9, order_rate=rate).evaluate(np.inf)
    assert policy.order_up_to == pytest.approx(0.9 * 12.5, rel=1e-4)
    assert policy.cost == pytest.approx(BASE["holding_cost"] * 0.9 * 12.5, rel=1e-4)
