"""No limit that we print loses money, over seeded goals and networks."""

import math

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic

GOALS = [{"shortage_cost": 9}, {"service_level": 0.95}, {"fill_rate": 0.98}]
RARE = 1e-4


def extra_cost_of_going_direct(figures, sizes, weights, warehouse, best, size):
    """What one rare order of this size costs more direct than from the first depot."""

    def depot(place):
        rare = RARE / figures["order_rate"] * sum(weights) * (place == 0)
        return bq.Model(**figures, order_size=bq.Empirical([*sizes, size], [*weights, rare]))

    network = bq.Network([depot(place) for place in range(len(best.depots))], **warehouse)
    others = [x.break_quantity for x in best.depots[1:]]
    levels = {"order_up_to": [x.order_up_to for x in best.depots]}
    levels["warehouse_order_up_to"] = best.warehouse_order_up_to
    direct, local = (
        network.evaluate(break_quantity=[q, *others], **levels).cost for q in (size - 1, size)
    )
    return (direct - local) / RARE


def test_a_large_order_is_not_sent_to_a_warehouse_that_it_would_empty():
    figures = {"order_rate": 10, "lead_time": 2, "holding_cost": 1, "shortage_cost": 19}
    figures |= {"direct_unit_cost": 1, "direct_order_cost": 10}
    law, warehouse = (range(5, 16), [1] * 11), {"lead_time": 4, "holding_cost": 1}
    best = bq.Network([bq.Model(**figures, order_size=bq.Empirical(*law))], **warehouse).optimize()
    limit = best.depots[0].break_quantity

    def extra(size):
        return extra_cost_of_going_direct(figures, *law, warehouse, best, size)

    assert extra(33) > 300  # the single depot's margin would send it direct
    assert extra(limit + 1) <= 0 < extra(math.floor(0.9 * limit))


@pytest.mark.parametrize("seed", range(24))
def test_no_size_just_above_a_limit_is_dearer_direct(seed):
    rng = np.random.default_rng(seed)
    sizes, weights = (
        [1, 3, 6, 10, int(rng.choice([12, 40, 90]))],
        [40, 30, 20, 9, rng.uniform(0, 3)],
    )
    figures = {"order_rate": rng.choice([0.5, 2, 6]), "lead_time": rng.integers(4)}
    figures |= {"holding_cost": 1, "shortage_cost": rng.choice([4, 19, 99])}
    figures |= {"direct_unit_cost": rng.choice([0, 1]), "direct_order_cost": rng.choice([2, 30])}
    warehouse = {"lead_time": rng.integers(1, 5), "holding_cost": rng.choice([0.3, 1])}
    depots = [bq.Model(**figures, order_size=bq.Empirical(sizes, weights))] * rng.choice([1, 3])
    best = bq.Network(depots, **warehouse).optimize()
    limit = best.depots[0].break_quantity
    assert best.cost <= best.cost_without_rule
    if limit + 1 not in sizes and limit < math.inf:
        assert (
            extra_cost_of_going_direct(figures, sizes, weights, warehouse, best, limit + 1) <= 0.1
        )


def catalogue(seed):
    """Every third has each goal. Half have one depot, and the others three."""
    rng = np.random.default_rng(seed)
    lines = _synthetic.orders(items=8, rate=rng.choice([1.0, 6.0])).with_columns(price=10.0)
    if seed % 2:
        lines = lines.with_columns(location=rng.choice(["N", "S", "W"], lines.height))
    settings = {"period": "week", "lead_time": 2, "holding_cost": 0.5, **GOALS[seed % 3]}
    settings |= {"direct_unit_cost": 0, "direct_order_cost": rng.choice([2, 20])}
    return lines, settings | {"warehouse_lead_time": rng.choice([1, 4])}


@pytest.mark.parametrize("seed", range(12))
def test_a_common_limit_costs_between_the_optimum_and_no_rule(seed):
    lines, settings = catalogue(seed)
    plan = bq.plan(lines, **settings)
    assert (plan.warehouse["cost"] <= plan.warehouse["cost_without_rule"]).all()
    freest = bq.plan(lines, **settings, min_local_share=0).warehouse["cost"].sum()
    for by in [None, "location"][: 1 + seed % 2]:
        found = plan.common_break_quantity(by).select("^cost.*$").sum().row(0, named=True)
        assert 0.99 * freest <= found["cost_with_own_rules"] <= found["cost"] * (1 + 1e-9)
        assert found["cost"] <= found["cost_without_rule"] * (1 + 1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_a_common_limit_is_nearly_the_best_of_whole_plans(seed):
    lines, settings = catalogue(seed)
    found = bq.plan(lines, **settings).common_break_quantity().row(0, named=True)

    def cost(limit):
        table = bq.plan(lines, **settings, current_break_quantity=limit).table
        return table["total_current_cost"].sum()

    assert found["cost"] == pytest.approx(cost(found["break_quantity"]))
    assert found["cost"] <= 1.01 * min(map(cost, [12, 20, 35, 60, 100, math.inf]))


def test_a_curve_and_its_range_have_no_limit_that_the_target_forbids():
    lines, settings = catalogue(4)
    plan = bq.plan(lines, **settings | {"warehouse_lead_time": 4})
    no_rule = plan.warehouse.filter(pl.col("warehouse_service_level") < 0.9)["item"]
    assert len(no_rule)
    for item in no_rule:
        assert (plan.curve(item).local_share > 1 - 1e-9).all()
