"""The Min and Max that are in use today, as a policy of the replay."""

import numpy as np

from .._planning import networks
from .._planning.job import Job
from .._planning.networks import Places
from .._settings.erp_systems import SYSTEMS
from . import lots
from .rules import Rule


def of(job: Job, items: Places, at_todays_limit: Rule, plan: Rule) -> Rule:
    """Puts today's figures into our rule for today's break quantities.

    An item without them follows the `plan`, so that it adds nothing to the gain. Today's figures
    say nothing of a warehouse, which therefore keeps our levels.
    """
    assert job.todays_levels
    low, high = (figures[items] for figures in job.todays_levels)
    system = SYSTEMS[job.settings.options["erp"] or "neutral"]
    reorder_point = low if system.orders_at_the_min else lots.just_below(low)
    is_known, unknown = ~np.isnan(high), np.full(items.size, np.nan)
    own = at_todays_limit._replace(
        order_up_to=high,
        reorder_point=np.minimum(reorder_point, lots.just_below(high)),
        service_level=unknown,
        fill_rate=unknown,
        highest=np.full(items.size, np.inf),
    )
    follows_today = networks.any_of(job.settings.network[items], is_known)

    def merged(name: str) -> np.ndarray:
        rows = follows_today if name.startswith("warehouse_") else is_known
        return np.asarray(np.where(rows, getattr(own, name), getattr(plan, name)))

    rule = Rule._make(map(merged, Rule._fields))
    if job.settings.scenario.has_lots:
        return rule
    at_every_sale = lots.just_below(rule.order_up_to)
    return rule._replace(reorder_point=np.where(is_known, rule.reorder_point, at_every_sale))
