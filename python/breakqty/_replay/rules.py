"""What a policy tells each depot and warehouse to do, and what it promises."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._model.parameters import ROUNDING, Flags, Floats
from .._planning.networks import Places


class Rule(NamedTuple):
    """One policy, with a value for each item at a location."""

    has_plan: Flags
    break_quantity: Floats
    order_up_to: Floats
    service_level: Floats
    fill_rate: Floats
    mean_demand: Floats
    """The local demand that it expects in the lead time and one period."""
    warehouse_order_up_to: Floats
    warehouse_service_level: Floats
    reorder_point: Floats
    """It counts only where stock is replenished in lots."""
    warehouse_reorder_point: Floats
    is_unstocked: Flags
    highest: Floats
    """The cap on the level, which no scaling of safety stock may pass."""


def without_a_plan(count: int) -> Rule:
    """Makes the rule of items that serve every order themselves, and order no stock."""
    figures: dict[str, float] = {"has_plan": False, "is_unstocked": False}
    figures |= dict.fromkeys(["break_quantity", "highest"], np.inf)
    figures |= dict.fromkeys(["reorder_point", "warehouse_reorder_point"], -ROUNDING)
    figures |= dict.fromkeys(["service_level", "fill_rate", "warehouse_service_level"], 1.0)
    return Rule(**{name: np.full(count, figures.get(name, 0.0)) for name in Rule._fields})


def for_catalogue(rule: Rule, kept: Flags, items: Places, count: int) -> Rule:
    """Widens a rule for `items` to all `count` of them. Only those that are `kept` have a plan."""
    widened = without_a_plan(count)
    for column, values in zip(widened, rule, strict=True):
        column[items[kept]] = values[kept]
    return widened


def by_review(rules: Sequence[Rule], every: int, reviews: int) -> Rule:
    """Makes each field a table with a row per review. `rules[i]` holds from review `i * every`."""
    in_force = np.minimum(np.arange(reviews) // every, len(rules) - 1)
    return Rule(*(np.array(field)[in_force] for field in zip(*rules, strict=True)))
