"""The reference networks that buy to order, split lines or order in lots, costed on a long path."""

import json
import runpy

import breakqty as bq
import pytest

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
