"""Networks that buy to order, split lines or order in lots: reference cases, and a simulator."""

import dataclasses
import itertools
import json
import pickle
import runpy

import breakqty as bq
import numpy as np
import pytest
from breakqty._model import engine
from oracles import model
from scipy import stats
from simulator import simulate_lots

CASES = 18


def network(case, law):
    goal = {"shortage_cost": case["p"]}
    if case["service_level"]:
        goal = {"service_level": case["service_level"]}
    figures = {"order_size": bq.Empirical(**law), "lead_time": case["L"], "holding_cost": case["h"]}
    figures |= {"direct_unit_cost": case["c"], "direct_order_cost": case["K"]}
    figures |= {"split_lines": case["split_lines"]}

    def terms(whose):
        names = {"pack_size": "pack", "min_order_quantity": "least", "replenishment_cost": "A"}
        return {name: case[short + whose] for name, short in names.items()}

    depots = [bq.Model(order_rate=x, **figures, **goal, **terms("")) for x in case["rate"]]
    own = {"lead_time": case["L0"], "holding_cost": case["h0"], "to_order": case["to_order"]}
    return bq.Network(depots, **own, **terms("0"))


@pytest.mark.parametrize("place", range(CASES))
def test_the_policy_is_near_the_best_known_and_says_its_cost(shared, place):
    paths = runpy.run_path(str(shared / "tools" / "network_paths.py"))
    cases = json.loads((shared / "reference" / "composed_cases.json").read_text())["cases"]
    laws = json.loads((shared / "reference" / "network_cases.json").read_text())["laws"]
    case, law = cases[place], laws[cases[place]["law"]]
    best = network(case, law).optimize()
    names = "break_quantity", "reorder_point", "order_up_to"
    at_depots = ([getattr(depot, name) for depot in best.depots] for name in names)
    policy = paths["Policy"](*at_depots, best.warehouse_reorder_point, best.warehouse_order_up_to)
    cost, service = paths["Path"](case, law, 80_000).evaluate(policy)
    assert cost <= case["best"]["cost"] * (1.06 if case["service_level"] else 1.03)
    assert best.cost == pytest.approx(cost, rel=0.06)
    assert best.cost_without_rule == pytest.approx(case["no_rule"]["cost"], rel=0.06)
    assert min(service) >= (case["service_level"] or 0) - 0.01


SIZES, WEIGHTS = np.array([1.0, 2, 5, 9, 40]), np.array([40.0, 25, 20, 10, 5])
KEY_SHARES = np.array([0, 0.1, 0.1, 0.2, 0.3])
GOALS = [{"shortage_cost": 12.0}, {"service_level": 0.93}, {"fill_rate": 0.95}]
RUNS, PERIODS = 48, 1200


def seeded(seed):
    """The engine's inputs for depots that differ. Only it takes uncertain rates."""
    rng = np.random.default_rng(seed)
    count = rng.choice([1, 2, 3])
    choices = {
        **{"order_rate": [0.3, 1, 2], "lead_time": [0, 1, 3], "holding_cost": [1, 1.5]},
        **{"pack_size": [1, 6, 10], "min_order_quantity": [1, 1, 20], "replenishment_cost": [0, 8]},
        **{"direct_unit_cost": [0, 0.5], "direct_order_cost": [3, 10]},
    }
    inputs = {name: rng.choice(values, count).astype(float) for name, values in choices.items()}
    shared = {
        **{"warehouse_lead_time": [2, 4], "warehouse_holding_cost": [0.4, 1]},
        **{"warehouse_pack_size": [1, 12], "warehouse_min_order_quantity": [1, 60]},
        **{"warehouse_replenishment_cost": [5, 30], "split_lines": [0, 1], "to_order": [0, 1]},
    }
    inputs |= {name: float(rng.choice(values)) for name, values in shared.items()}
    inputs |= dict.fromkeys(["rate_variance", "warehouse_rate_variance"], 0.3 * (seed % 2))
    inputs["kept_rate"] = (
        inputs["order_rate"] * (KEY_SHARES @ WEIGHTS / WEIGHTS.sum()) * (seed % 4 < 2)
    )
    return inputs | GOALS[seed % 3] | {"law": 0.0, "exception_law": 0.0, "min_local_share": 0.75}


def simulated(inputs, found, seed):
    """Many runs, each with its own factor on all rates."""
    rng, rates = np.random.default_rng(seed), inputs["order_rate"]
    terms = {"L": "lead_time", "h": "holding_cost", "pack": "pack_size", "A": "replenishment_cost"}
    terms |= {"least": "min_order_quantity", "s": "reorder_point", "S": "order_up_to"}
    own = {"q": "break_quantity", "c": "direct_unit_cost", "K": "direct_order_cost"}
    figures = {
        name: np.broadcast_to(x, rates.size).tolist() for name, x in (inputs | found).items()
    }
    depots = [{x: figures[name][i] for x, name in (terms | own).items()} for i in range(rates.size)]
    for depot in depots:
        depot |= {
            "L": int(depot["L"]),
            "p": inputs.get("shortage_cost", 0),
            "splits": inputs["split_lines"],
        }
    warehouse = {x: figures[f"warehouse_{name}"][0] for x, name in terms.items()}
    warehouse |= {"L": int(warehouse["L"]), "to_order": inputs["to_order"]}

    factors, results = np.ones(RUNS), []
    if variance := inputs["rate_variance"]:
        edges = stats.gamma(1 / variance, scale=variance).ppf(np.linspace(0, 1, RUNS + 1))
        factors = RUNS * np.diff(stats.gamma(1 / variance + 1, scale=variance).cdf(edges))
    for factor in factors:
        counts = rng.poisson(factor * rates.sum(), PERIODS)
        kind = rng.choice(SIZES.size, counts.sum(), p=WEIGHTS / WEIGHTS.sum())
        depot = rng.choice(rates.size, kind.size, p=rates / rates.sum())
        is_key = rng.random(kind.size) < KEY_SHARES[kind] * inputs["kept_rate"].any()
        lines = zip(depot.tolist(), SIZES[kind].tolist(), is_key.tolist(), strict=True)
        periods = [list(itertools.islice(lines, count)) for count in counts]
        # Lots of 10 out of lots of 60 never use up an odd pack of 12, so the start matters.
        spare = warehouse["pack"] * rng.integers(5) * (warehouse["pack"] > 1)
        results.append(simulate_lots(periods, depots, warehouse | {"spare": spare}))
    cost, service, served, asked = (np.mean(x, axis=0) for x in zip(*results, strict=True))
    return cost, service, served / asked


def solved(inputs):
    laws, kept = (
        engine.Laws.observed(SIZES, x, [0, SIZES.size], 1) for x in (WEIGHTS, WEIGHTS * KEY_SHARES)
    )
    offsets, others = [0, inputs["order_rate"].size], engine.Exceptions(kept)
    found, failures = engine.solve_networks("optimize", [laws], inputs, offsets, others)
    assert not failures
    return found


@pytest.mark.parametrize("seed", range(12))
def test_our_own_simulator_agrees(seed):
    inputs = seeded(seed)
    found = solved(inputs | {"warehouse_is_thorough": 1.0})
    cost, service, fill_rate = simulated(inputs, found, seed)
    assert found["cost"].sum() + found["warehouse_cost"][0] == pytest.approx(cost, rel=0.04)
    assert found["service_level"] == pytest.approx(service, abs=0.01)
    assert found["fill_rate"] == pytest.approx(fill_rate, abs=0.015)
    for goal in inputs.keys() & {"service_level", "fill_rate"}:
        assert (found[goal] >= inputs[goal] - 1e-9).all()


def test_a_policy_that_is_given_back_costs_what_it_did():
    depots = [model(bq.Empirical(SIZES, WEIGHTS), order_rate=x, pack_size=6) for x in (1, 3)]
    lots = bq.Network(depots, lead_time=3, holding_cost=0.5, min_order_quantity=90, lead_time_sd=1)
    best = lots.optimize()
    names = "break_quantity", "reorder_point", "order_up_to"
    given = {name: [getattr(depot, name) for depot in best.depots] for name in names}
    given |= {f"warehouse_{name}": getattr(best, f"warehouse_{name}") for name in names[1:]}
    assert lots.evaluate(**given).cost == pytest.approx(best.cost, rel=1e-9)
    assert pickle.loads(pickle.dumps(best)) == best
    assert dataclasses.replace(lots, lead_time_sd=0).optimize().cost < best.cost


@pytest.mark.parametrize(
    "terms", [{"pack_size": 6}, {"lead_time_sd": 0.7}, {"replenishment_cost": 30}]
)
@pytest.mark.parametrize("sizes", [bq.Empirical(SIZES, WEIGHTS), bq.Gamma(5, 6)])
def test_under_an_ample_warehouse_a_depot_is_its_model(terms, sizes):
    depot = model(sizes, order_rate=2, **terms)
    alone = depot.evaluate(9)
    levels = {"reorder_point": alone.reorder_point, "order_up_to": alone.order_up_to}
    ample = bq.Network([depot], lead_time=2, holding_cost=1e-9)
    (own,) = ample.evaluate(break_quantity=9, warehouse_order_up_to=1e4, **levels).depots
    assert own.cost == pytest.approx(alone.cost, rel=0.01)
    assert own.service_level == pytest.approx(alone.service_level, abs=0.003)
