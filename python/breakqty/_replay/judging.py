"""Decides what the rule gained, against which policy, and which rivals did better."""

import math

from .chance import FEWEST_DIRECT_ORDERS
from .records import Doubt, Finding, Gain, Outcome, Shortfall, Verdict

_ROUNDING = 1e-9
_SAME_SERVICE = 5e-4
"""Services that differ by less look the same in a table."""
_OTHERS_WITHOUT_A_RULE = ("smoothing", "textbook")


def gain_from_rule(own: Outcome, outcomes: dict[str, Outcome], targets: list[str]) -> Gain:
    """Takes the gain over the cheapest policy without a rule that served as well."""
    ours, with_rule = outcomes["no_rule"], own.cost_at_equal_service
    gains = [gain(own, ours, targets)]
    for policy in _OTHERS_WITHOUT_A_RULE:
        rival, without = outcomes[policy], outcomes[policy].cost_at_equal_service
        if _less(ours.cost, rival.cost) > 0 and _served_as_well(rival, [own, ours], targets):
            gains.append(gain(own, rival, targets)._replace(against=policy))
        if targets and with_rule is not None and without is not None:
            gains.append(Gain(without - with_rule, without, "at equal service", against=policy))
    return min(gains, key=lambda each: each.uncapped or 0.0)


def _served_as_well(rival: Outcome, others: list[Outcome], targets: list[str]) -> bool:
    """Tells whether a rival's weighted service was that of one of the `others`, or the target."""
    for measure in targets:
        enough = min(rival.targets.get(measure, 1), *(x.weighted_service[measure] for x in others))
        if rival.weighted_service[measure] < enough - _SAME_SERVICE:
            return False
    return True


def gain(own: Outcome, no_rule: Outcome, targets: list[str]) -> Gain:
    """Takes the gain as it happened, unless worse service makes that at equal service the smaller.

    `targets` names the kinds of target that were asked. A shortage cost has service priced in.
    """
    found = Gain(_less(no_rule.cost, own.cost), no_rule.cost, "as it happened")
    assert found.amount is not None
    if shortfall(own, no_rule, targets):
        with_rule, without = own.cost_at_equal_service, no_rule.cost_at_equal_service
        if with_rule is None or without is None:
            return found if found.amount <= 0 else found._replace(amount=None)
        if without - with_rule < found.amount:
            flatters = with_rule * no_rule.cost < own.cost * without and with_rule < without
            base = no_rule.cost if flatters else without
            found = Gain(without - with_rule, base, "at equal service")
    most = min(found.base, no_rule.cost)
    if found.amount is not None and found.amount > most:  # shipping direct earns money
        return Gain(most, most, "the whole cost", found.amount - most)
    return found


def verdict(
    outcomes: dict[str, Outcome],
    gained: Gain,
    doubt: Doubt,
    targets: list[str],
) -> Verdict:
    """Judges the plan by what it `gained` per period, and by how sure that is."""
    plan, better, cheaper = outcomes["plan"], [], {}
    for policy, rival in outcomes.items():
        if _did_better(rival, plan, targets):
            better.append(policy)
        elif _less(plan.cost, rival.cost) > 0 and (worse := shortfall(rival, plan, targets)):
            cheaper[policy] = worse
    return Verdict(_finding(plan, gained, doubt), doubt, better, cheaper)


def _finding(plan: Outcome, gained: Gain, doubt: Doubt) -> Finding:
    if gained.amount == 0 and not plan.direct.orders:
        return "no change"
    if doubt.margin is None:
        return "too short"
    amount = gained.uncapped
    if amount is None:
        return "unequal service"
    is_luck = doubt.direct_lines < FEWEST_DIRECT_ORDERS or doubt.gain_where_sent <= 0
    if abs(amount) <= doubt.margin or (amount > 0 and is_luck and gained.against != "today"):
        return "too noisy"
    return "paid" if amount > 0 else "did not pay"


def _did_better(rival: Outcome, plan: Outcome, targets: list[str]) -> bool:
    """Tells whether a rival cost less for no worse service, or less at equal service."""
    if _less(plan.cost, rival.cost) > 0 and not shortfall(rival, plan, targets):
        return True
    theirs, ours = rival.cost_at_equal_service, plan.cost_at_equal_service
    return theirs is not None and ours is not None and _less(ours, theirs) > 0


def shortfall(own: Outcome, other: Outcome, targets: list[str]) -> Shortfall | None:
    """Finds a way of counting service in which `own` was the worse, the weighted ones first."""
    ways = [
        *(Shortfall(x, True, own.weighted_service[x], other.weighted_service[x]) for x in targets),
        *(Shortfall(x, False, own.plain_service[x], other.plain_service[x]) for x in targets),
    ]
    return next((way for way in ways if way.own < way.other - _ROUNDING), None)


def _less(cost: float, other: float) -> float:
    """Subtracts one cost from another, and gives 0 where only rounding parts them."""
    return 0.0 if math.isclose(cost, other, rel_tol=_ROUNDING) else cost - other
