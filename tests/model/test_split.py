"""Split lines at a single site, beside a plain FFT on the capped sizes."""

import math

import breakqty as bq
import numpy as np
import pytest
from scipy import stats

COSTS = {"order_rate": 3, "lead_time": 2, "holding_cost": 1}
COSTS |= {"direct_unit_cost": 0.5, "direct_order_cost": 8}


def by_fft(sizes, weights, q, step=1.0, shortage=12):
    """The least cost when the depot serves min(y, q) of every line."""
    share, rate = np.divide(weights, sum(weights)), COSTS["order_rate"]
    local = np.bincount(np.round(np.minimum(sizes, q) / step).astype(int), share, 2**14)
    demand = np.fft.irfft(np.exp(3 * rate * (np.fft.rfft(local) - 1)))
    level = np.searchsorted(demand.cumsum(), shortage / (shortage + 1))
    left = step * (level - np.arange(demand.size))
    away = np.maximum(np.subtract(sizes, q), 0)
    return demand @ np.maximum(left, -shortage * left) + rate * share @ (
        0.5 * away + 8 * (away > 0)
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_best_split_is_the_best_of_every_whole_quantity(seed):
    rng = np.random.default_rng(seed)
    sizes = np.ceil(rng.lognormal(1.5, 1.1, rng.choice([12, 60]))).clip(max=200)
    model = bq.Model(order_size=bq.Empirical(sizes), shortage_cost=12, split_lines=True, **COSTS)
    lowest = int(np.quantile(sizes, 0.75, method="inverted_cdf"))
    costs = {q: by_fft(sizes, np.ones(sizes.size), q) for q in range(lowest, int(sizes.max()) + 1)}
    assert model.evaluate(list(costs)).cost == pytest.approx(list(costs.values()), rel=1e-8)
    best = model.optimize()
    assert best.cost == pytest.approx(min(costs.values()), rel=1e-3)
    assert best.local_share == pytest.approx(np.mean(sizes <= best.break_quantity))
    served = np.minimum(sizes, best.break_quantity).sum()
    assert best.local_volume_share == pytest.approx(served / sizes.sum())


@pytest.mark.parametrize("law", [bq.Gamma(10, 15), stats.gamma(4 / 9, scale=22.5)])
def test_continuous_sizes_are_split_too(law):
    edges = np.arange(0, 600, 0.1)
    weights = np.diff(stats.gamma(4 / 9, scale=22.5).cdf(np.r_[0, edges + 0.05]))
    model = bq.Model(order_size=law, shortage_cost=12, split_lines=True, **COSTS)
    costs = {q: by_fft(edges, weights, q, step=0.1) for q in (14, 20, 26, 32, 45)}
    assert model.evaluate(list(costs)).cost == pytest.approx(list(costs.values()), rel=3e-3)
    assert model.optimize().cost <= min(costs.values()) * 1.003


@pytest.mark.parametrize("goal", [{"service_level": 0.95}, {"fill_rate": 0.97}])
@pytest.mark.parametrize("terms", [{}, {"pack_size": 6, "replenishment_cost": 9}])
def test_a_split_is_no_rule_on_the_capped_sizes(goal, terms):
    sizes, weights = np.array([1, 4, 9, 70]), [9, 6, 3, 1]
    figures = COSTS | goal | terms
    best = bq.Model(order_size=bq.Empirical(sizes, weights), split_lines=True, **figures).optimize()
    capped = bq.Empirical(np.minimum(sizes, best.break_quantity), weights)
    same = bq.Model(order_size=capped, **figures).evaluate(math.inf)
    assert best.saving > 0
    assert (best.order_up_to, best.inventory_cost) == pytest.approx((same.order_up_to, same.cost))


def test_where_no_split_pays_the_cost_is_that_of_no_rule():
    figures = COSTS | {"order_size": bq.Empirical([4, 5, 6]), "shortage_cost": 12}
    split, whole = (bq.Model(split_lines=x, **figures).optimize() for x in (True, False))
    assert (split.cost, split.saving, split.local_share) == (whole.cost_without_rule, 0, 1)


@pytest.mark.parametrize("method", ["normal", "quick"])
def test_the_other_methods_refuse_it(method):
    model = bq.Model(order_size=bq.Gamma(10, 15), shortage_cost=12, split_lines=True, **COSTS)
    with pytest.raises(bq.InputError, match="split_lines needs method 'exact'"):
        model.optimize(method)
