"""Replays one policy, and keeps what is needed to set it beside the others."""

from typing import NamedTuple

import numpy as np

from .._model.engine import Columns
from .._model.parameters import Floats
from .._planning import direct
from . import equal_service, service
from .accounts import Sums
from .equal_service import Point
from .ledger import Ledger
from .records import Outcome


class Replayed(NamedTuple):
    """One policy's outcome, with the sums and the series that it comes from."""

    outcome: Outcome
    sums: Sums
    swings: Floats
    trade_off: list[Point]


def of(booked: Ledger, goals: Columns, prices: Floats) -> Replayed:
    """Sums up a rule as it was replayed, and then scales it to the targets in `goals`."""
    sums, values = booked.sums, direct.unit_values(prices)
    worth = direct.worth(prices)
    at_target = equal_service.scale(booked, goals, worth)
    orders = sums.orders
    sent = direct.Flow(sums.per_period(orders.direct_orders), sums.per_period(orders.direct_units))
    everything = direct.Flow(sums.per_period(orders.orders), sums.demand_per_period)
    judged = {x: service.judged(goals[x], sums) for x in service.MEASURES}
    is_from_stock = sums.warehouse.is_from_stock if sums.warehouse else False
    outcome = Outcome(
        cost=float(sums.total_cost_per_period.sum()),
        cost_at_equal_service=None if np.isnan(at_target.cost) else at_target.cost,
        weighted_service={x: service.delivered(x, sums, worth, judged[x]) for x in judged},
        plain_service={x: service.plain(x, sums, judged[x]) for x in judged},
        targets=at_target.targets,
        direct=direct.measure(sent, everything, values),
        direct_count=round(orders.direct_orders.sum(where=is_from_stock)),
        waiting_count=round(sums.warehouse.waiting_orders.sum()) if sums.warehouse else None,
    )
    return Replayed(outcome, sums, booked.swings, at_target.points)
