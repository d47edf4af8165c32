"""What a plan adds where stock is replenished in lots: its columns and its note."""

import numpy as np

from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model.engine import Columns
from .._model.parameters import Flags, Floats
from .networks import Places
from .policies import Policies
from .solver import Solver

_LARGER_THAN_AN_ORDER = 1.25
"""A replenishment that is no larger than this many customer orders is no lot."""


def columns(solver: Solver, items: Places, policies: Policies) -> Columns:
    """Gives the plan's further columns. The usual order is the mean one, in whole packs."""
    terms = solver.settings.terms
    pack, mean = terms["pack_size"][items], _mean_order(solver, items, policies)
    is_any_quantity = (pack == 1) & (policies.reorder_point % 1 != 0)
    return {
        "reorder_point": policies.reorder_point,
        "usual_order": np.where(is_any_quantity, mean, np.round(mean / pack) * pack),
        "replenishments": policies.replenishments,
        "reorder_point_without_rule": policies.reorder_point_without_rule,
    }


def has_long_lots(solver: Solver, items: Places, policies: Policies) -> Flags:
    """Marks the rows whose usual lot would last more than half a year."""
    half_a_year = YEAR / 2 / DAYS_PER_PERIOD[solver.settings.options["period"]]
    local_orders = solver.forecast.rates.per_period[items] * policies.local_share
    is_a_lot = local_orders > _LARGER_THAN_AN_ORDER * policies.replenishments
    return np.asarray(is_a_lot & (policies.replenishments * half_a_year < 1))


def _mean_order(solver: Solver, items: Places, policies: Policies) -> Floats:
    local_demand = solver.forecast.demand[items] * policies.local_volume_share
    return local_demand / np.where(policies.replenishments > 0, policies.replenishments, np.nan)
