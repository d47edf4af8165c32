"""How a replay's figures were made, in plain words."""

from .._replay.equal_service import MOST_FACTOR
from .._replay.records import ReplayResult
from .verdict import NOT_REACHED, weighting


def sentences(replay: ReplayResult) -> list[str]:
    """Says how the figures were made, and how the plan kept its promises."""
    ours = replay.totals.filter(policy="plan").row(0, named=True)
    texts = [
        f"From {replay.first_day} to {replay.last_day}, each plan was made from what was known "
        f"before it. Our depots ran short in {ours['short_share']:.1%} of periods "
        f"({ours['promised_short_share']:.1%} promised), and served {ours['fill_rate']:.1%} of "
        f"local demand from the shelf ({ours['promised_fill_rate']:.1%} promised)."
    ]
    texts.append("The paper's method is the simpler formula of Dekker and others (1995).")
    if replay.basis.scenario.has_lots or replay.basis.scenario.has_warehouse_lots:
        texts.append(
            "Every policy starts with an empty shelf, orders in the same packs and minimums, pays "
            "for each line, and meets the same lead times. The simpler methods order the economic "
            "order quantity, and lower their Min because such a lot is safety stock too."
        )
    if replay.basis.scenario.wait:
        texts.append("A line that is bought to order touches no stock, and counts in no service.")
    if replay.has_unstocked:
        texts.append(
            "Every policy leaves the same items without stock, and their demand counts as missed."
        )
    if replay.basis.scenario.has_one_target:
        texts.append(
            "The methods without our forecast get the target as one service level for all."
        )
    if replay.basis.has_previous:
        texts.append(
            "Each of our plans kept the break quantities of the one before, as this one does."
        )
    if replay.basis.scenario.routing.is_by_order:
        texts.append(
            "Every policy with a rule routes the customers' orders in the same way, and pays for "
            "each shipment. The paper's method uses our plan's cost per direct line."
        )
    if replay.basis.scenario.has_targets:
        warehouse = (
            ", with its warehouse's best level" if replay.basis.scenario.has_warehouse else ""
        )
        texts.append(
            "For the cost at equal service, every policy's safety stock, ours too, is scaled up "
            f"or down until its service {weighting(replay)} is the target{warehouse}"
            + " on the items that have stock" * replay.has_unstocked
            + "."
        )
        if any(outcome.cost_at_equal_service is None for outcome in replay.outcomes.values()):
            texts.append(
                f"Equal service is {NOT_REACHED} where the target would take over {MOST_FACTOR:g} "
                f"times the safety stock, or under 1/{MOST_FACTOR:g} of it."
            )
    return texts
