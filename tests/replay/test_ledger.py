"""The replay's bookkeeping, beside a simulation that takes one order at a time."""

import numpy as np
import pytest
from breakqty._planning.direct import Cost
from breakqty._replay import ledger, warehouses
from breakqty._replay.accounts import Tariff
from breakqty._replay.rules import Rule, by_review
from breakqty._replay.timeline import Orders, Timeline
from simulator import simulate


def no_caps(items):
    return np.zeros(items, bool), np.full(items, np.inf)


def charge(lead_time):
    """Orders above 10 go direct. S is 12 for three periods, then 5."""
    times, sizes = [0.2, 1.1, 1.7, 2.3, 2.8, 3.4, 4.9, 5.5], [4, 6, 30, 7, 2, 1, 2, 10]
    orders = Orders(np.zeros(8, np.uint32), np.array(times), np.array(sizes, float))
    figures = [np.array([[10.0], [s], [0.9], [0.95], [4], [0], [1], [s - 1], [0]]) for s in (12, 5)]
    rule = by_review(
        [Rule(np.array([True]), *each, *no_caps(1)) for each in figures], every=3, reviews=7
    )
    tariff = Tariff(*np.array([[1.0], [10], [0]]), Cost(per_line=50, per_unit=2))
    sums = ledger.book(ledger.World(Timeline(orders, 6, np.array([lead_time])), tariff), rule).sums
    return {name: x[0] for name, x in (sums.orders._asdict() | sums.depot._asdict()).items()}


def test_bookkeeping_of_a_case_worked_by_hand():
    # period              0    1    2    3    4    5
    # local demand        4    6    9    1    2   10
    # position           12   12   12    5    5    5
    # net stock at end    -    2   -3    2    2   -7
    # served from shelf   -    6    6    1    2    3
    assert charge(1) == pytest.approx(
        {
            **{"periods": 5, "stock_on_hand": 6, "inventory_cost": 6 + 10 * 10, "short": 2},
            **{"orders": 7, "direct_orders": 1, "direct_units": 30, "direct_shipments": 0},
            **{"shipping_cost": 2 * 30 + 50, "local_demand": 28, "served": 18, "replenishments": 5},
            **{"span": 5, "anyone_short": 2, "promised_short": 0.5, "promised_served": 0.95 * 28},
        }
    )


def test_a_lead_time_that_ends_within_a_period():
    # Reviews at 0 to 4 answer for the demand up to 1.5 later: 10, 13, 10, 1 and 2.
    sums = charge(0.5)
    assert (sums["periods"], sums["stock_on_hand"], sums["inventory_cost"]) == (
        5,
        2 + 2 + 4 + 3,
        21,
    )


def test_the_replays_queue_matches_a_simulation_order_by_order():
    rng, length, count = np.random.default_rng(0), 60, 900
    time, depot = np.sort(rng.uniform(0, length, count)), rng.integers(0, 2, count)
    size = np.ceil(rng.lognormal(1, 1, count))
    shared = {"L": 1, "h": 1.0, "p": 9.0, "c": 0.0, "K": 0.0, "A": 0.0}
    depots = [shared | {"q": 12, "S": 70}, shared | {"q": 20, "S": 85}]
    periods = [list(zip(depot[at], size[at], strict=True)) for at in time // 1 == np.c_[:length]]
    tariff = Tariff(*(np.full(2, shared[name]) for name in "hpA"), Cost(shared["K"], shared["c"]))
    supply = warehouses.supply(
        np.zeros(2, int), np.full(2, 3.0), np.full(2, 0.5), np.zeros(2, bool)
    )
    figures = np.array(
        [[12, 20], [70, 85], *[[1, 1]] * 3, [190, 190], [1, 1], [69, 84], [0, 0]], float
    )
    rule = by_review(
        [Rule(np.ones(2, bool), *figures, *no_caps(2))], every=length, reviews=length + 1
    )
    timeline = Timeline(Orders(depot, time, size), length, np.ones(2))
    sums = ledger.book(ledger.World(timeline, tariff, supply), rule).sums

    # A review answers for the warehouse at once, and for the depots a lead time later.
    whole = simulate(periods, depots, {"L": 3, "S": 190, "h": 0.5})
    no_direct_cost = simulate(
        periods, [x | {"p": 0, "h": 0} for x in depots], {"L": 3, "S": 190, "h": 0.5}
    )
    holding = simulate(periods, [x | {"p": 0} for x in depots], {"L": 3, "S": 190, "h": 0})
    assert sums.warehouse.cost.sum() == pytest.approx(sum(no_direct_cost[3:-1]))
    assert sums.depot.stock_on_hand.sum() == pytest.approx(sum(holding[4:]))
    assert sums.warehouse.waiting_cost.sum() > 0
    ours = sums.total_cost_per_period @ sums.orders.periods
    assert sum(whole[4:-1]) <= ours <= sum(whole[3:])
