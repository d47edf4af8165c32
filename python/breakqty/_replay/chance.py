"""How far chance could move a replay's gain: from period to period, and from item to item."""

import math

import numpy as np

from .._model.parameters import Flags, Floats
from .._planning.networks import Places
from .outcomes import Replayed
from .records import Doubt, Outcome

FEWEST_DIRECT_ORDERS = 5
"""With fewer, a gain hangs on how many large orders happened to come."""
_FEWEST_STRETCHES = 4
_NORMAL_QUANTILE = 1.96
_FEW_ITEMS, _FEW_OF_ALL = 5, 0.2
"""So many items are a few, if they are also at most this share of all."""


def doubt(
    plan: Replayed, other: Replayed, memory: Floats, item: Places, *, is_from_the_rule: bool
) -> Doubt:
    """Weighs the plan's gain over another policy.

    `item` numbers each row's item, whose locations are no separate evidence. Nor are a row's
    periods within its `memory`, as they share their stock. A gain that comes from the rule alone
    needs direct lines to show for it.
    """
    periods = plan.sums.orders.periods
    is_charged = periods > 0
    before = np.bincount(item, other.sums.total_cost_per_period).astype(float)
    gains = before - np.bincount(item, plan.sums.total_cost_per_period)
    sent = np.bincount(
        item, np.maximum(plan.sums.orders.direct_orders, other.sums.orders.direct_orders)
    )
    has_ample_periods = np.bincount(item, periods >= _FEWEST_STRETCHES * memory) > 0
    is_tried = has_ample_periods & ((sent >= FEWEST_DIRECT_ORDERS) | (not is_from_the_rule))

    margin = over_time(other.swings - plan.swings, math.ceil(np.median(memory[is_charged])))
    if margin is not None:
        margin = math.hypot(margin, between_items(gains, before, is_tried))
    few = _bringing_most(gains, np.unique(item[is_charged]).size)
    return Doubt(
        margin=margin,
        direct_lines=round(sent.sum()),
        gain_where_sent=float(gains[sent > 0].sum()),
        few_items=few.tolist(),
        gain_of_few=float(gains[few].sum()),
    )


def at_equal_service(found: Doubt, other: Outcome) -> Doubt:
    """Widens the margin as far as equal service raises the cost, since luck is scaled along."""
    if not (found.margin and other.cost_at_equal_service and other.cost > 0):
        return found
    return found._replace(margin=found.margin * max(other.cost_at_equal_service / other.cost, 1))


def over_time(swings: Floats, memory: int) -> float | None:
    """Gives half the 95% interval of an average, from its `swings` over `memory` periods each."""
    stretches = swings.size // memory
    if stretches < _FEWEST_STRETCHES:
        return None
    sums = np.array([part.sum() for part in np.array_split(swings, stretches)])
    freedom = stretches - 1
    return _students_t(freedom) * math.sqrt(stretches / freedom * np.sum(sums**2))


def _students_t(freedom: float) -> float:
    """Gives the factor for a 95% interval, right to 1% from three degrees of freedom on."""
    return _NORMAL_QUANTILE + 2.4 / freedom + 3.8 / freedom**2


def between_items(gains: Floats, before: Floats, is_tried: Flags) -> float:
    """Gives the margin for luck that lasts, such as stock that was bought once and never needed.

    An item on which the rule was well tried is expected to save the same share of its cost
    `before` as the others. All of any other item's gain may be luck, and where a few of those
    outweigh the rest, they are a small sample.
    """
    cost_of_tried = before[is_tried].sum()
    usual_share = gains[is_tried].sum() / cost_of_tried if cost_of_tried > 0 else 0.0
    of_tried = _NORMAL_QUANTILE * math.hypot(*(gains - usual_share * before)[is_tried])
    luck = math.hypot(*gains[~is_tried])
    effective_items = 1 / np.sum((gains[~is_tried] / luck) ** 4) if luck else math.inf
    return math.hypot(of_tried, _students_t(max(effective_items, _FEWEST_STRETCHES - 1)) * luck)


def _bringing_most(gains: Floats, items: int) -> Places:
    """Lists the items that bring over half of a gain, largest first, if they are only a few."""
    largest = np.argsort(-gains, kind="stable")[: min(_FEW_ITEMS, int(_FEW_OF_ALL * items))]
    is_enough = gains[largest].cumsum() > gains.sum() / 2
    return largest[: is_enough.argmax() + 1 if gains.sum() > 0 and is_enough.any() else 0]
