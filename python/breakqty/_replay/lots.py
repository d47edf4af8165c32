"""Packs and minimum orders in a replay, and the textbook's min/max for the rivals."""

from typing import NamedTuple, Self

import numpy as np

from .._model.engine import Columns
from .._model.parameters import ROUNDING, SMALLEST, Floats

_LEAST_FILL_RATE = 0.05
_LOGISTIC_SCALE = 3**0.5 / np.pi


class Lots(NamedTuple):
    """The quantities in which each item can be ordered. A pack of 0 is any quantity."""

    pack: Floats
    minimum: Floats

    @classmethod
    def of(cls, terms: Columns) -> Self:
        """Takes the engine's terms, in which 1 stands for no pack and for no minimum."""
        pack, minimum = terms["pack_size"], terms["min_order_quantity"]
        return cls(np.where(pack == 1, 0.0, pack), np.where(minimum == 1, 0.0, minimum))

    def order(self, wanted: Floats) -> Floats:
        """Raises each quantity to the minimum, and to whole packs."""
        units = np.maximum(wanted, self.minimum)
        packs = np.ceil(units / np.where(self.pack > 0, self.pack, 1) - ROUNDING)
        return np.where(self.pack > 0, np.maximum(packs, 1) * self.pack, units)


def just_below(levels: Floats) -> Floats:
    """Gives the reorder points at which any sale from these levels causes an order."""
    return levels - ROUNDING * np.maximum(levels, 1)


def textbook_gap(terms: Columns, holding_cost: Floats, demand: Floats) -> Floats:
    """Gives the Max less the Min with which the usual order is the economic one, to a pack."""
    economic = np.sqrt(2 * terms["replenishment_cost"] * demand / holding_cost)
    pack = Lots.of(terms).pack
    packs = np.maximum(np.round(economic / np.where(pack > 0, pack, 1)), 1)
    return np.where(pack > 0, (packs - 1) * pack, economic)


def rate_variance(terms: Columns, lead_time: Floats) -> Floats:
    """Gives the variance of the rate that adds the textbook's (demand × sd)² to that of demand."""
    variance: Floats = (terms["lead_time_sd"] / (lead_time + 1)) ** 2
    return variance


def fill_rate_per_cycle(target: Floats, lot: Floats, demand: Floats) -> Floats:
    """Gives the fill rate that a cycle's last period needs, if the lot fills all its others."""
    periods = np.maximum(lot / np.where(demand > 0, demand, np.inf), 1)
    return np.maximum(1 - (1 - target) * periods, np.minimum(target, _LEAST_FILL_RATE))


def credit_for_lot(lot: Floats, sd: Floats, risk: Floats) -> Floats:
    """Gives how far a level may fall, if reviews leave the position evenly spread over a lot above.

    The chance of a shortage then averages `risk`, as it did at the level. Demand is taken as
    logistic with this `sd`, which is close to normal and has a formula. A small lot earns half of
    itself, and a large one only as much as may run short.
    """
    scale = np.maximum(sd * _LOGISTIC_SCALE, ROUNDING * lot + SMALLEST)
    steps = np.maximum(lot / scale, ROUNDING)
    log_odds = risk * steps + np.log(np.expm1(-risk * steps) / np.expm1((risk - 1) * steps))
    return scale * (log_odds - np.log(risk / (1 - risk)))
