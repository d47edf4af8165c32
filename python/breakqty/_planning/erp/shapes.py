"""The nearest rule that a system can follow, before its Min is chosen anew.

Figures lie on a grid of the item's smallest unit. `low` is the lowest position that causes no
order, so it is the Min of a system that orders below its Min, and one unit more than any other's.
"""

from typing import NamedTuple

import numpy as np

from ..._forecast.history import decimals_of
from ..._model.parameters import Flags, Floats
from ..._settings.erp_systems import Quantity, System
from ..networks import Places

_LAST_DIGITS = 1e-13
"""A Min lies on the grid to within this share, or else a hair below the lowest position."""
_SLACK = 1e-6
"""A figure within this share of a unit of the grid lies on it."""


class Planned(NamedTuple):
    """What the plan says of some stock points. A pack or a minimum of 1 is none."""

    reorder_point: Floats
    order_up_to: Floats
    pack: Floats
    minimum: Floats
    decimals: Places
    is_unstocked: Flags


class Shape(NamedTuple):
    """A rule for each of those stock points."""

    unit: Floats
    low: Floats
    gap: Floats
    """From `low` up to the level that an order aims at."""
    least_order: Floats
    pack: Floats
    minimum: Floats
    is_on_demand: Flags
    """Whether it holds nothing, and buys only what a customer is waiting for."""
    is_reshaped: Flags
    """Whether its orders have other sizes than the plan's."""
    is_coarse: Flags
    """Whether the system has fewer decimals than the item."""

    @property
    def has_pack(self) -> Flags:
        return np.asarray(self.pack != 1)

    @property
    def has_minimum(self) -> Flags:
        return np.asarray((self.minimum != 1) & (self.minimum > 0))


def of(planned: Planned, system: System) -> Shape:
    """Rounds the plan's figures to the grid, and makes every order one that the supplier takes."""
    pack, minimum = planned.pack, planned.minimum
    wanted = np.max([planned.decimals, decimals_of(pack), decimals_of(minimum)], axis=0)
    unit = 10.0 ** -np.minimum(wanted, system.decimals)
    top = _rounded_up(planned.order_up_to, unit)
    steps = planned.reorder_point / unit
    is_on_grid = np.isclose(steps, np.round(steps), rtol=_LAST_DIGITS, atol=0)
    low = np.minimum(_rounded_up(planned.reorder_point, unit) + unit * is_on_grid, top)
    gap, step = top - low, np.where(pack == 1, unit, pack)
    least_order = _rounded_up(np.maximum(np.where(minimum == 1, 0, minimum), unit), step)

    own_gap, is_reshaped = gap, np.zeros(gap.size, bool)
    if system.quantity is Quantity.FIXED_LOT:
        least_order = np.maximum(least_order, _rounded_up(gap + unit, step))
        own_gap, is_reshaped = 0 * gap, gap > 0
    elif not system.minimum:
        own_gap = np.maximum(gap, _rounded_up(least_order - step, unit))
        is_reshaped = own_gap > gap + _SLACK * unit
    # What is left of a pack or a minimum is stock that the plan counts on.
    keeps_leftovers = (least_order > unit) & ~planned.is_unstocked & (not system.minimum)
    is_on_demand = (top == 0) & ~keeps_leftovers
    return Shape(
        unit=unit,
        low=np.where(is_on_demand, 0, np.maximum(low, lowest(unit, system))),
        gap=np.where(is_on_demand, 0, own_gap),
        least_order=least_order,
        pack=pack,
        minimum=minimum,
        is_on_demand=is_on_demand,
        is_reshaped=(is_reshaped | (low < lowest(unit, system))) & ~is_on_demand,
        is_coarse=wanted > system.decimals,
    )


def lowest(unit: Floats, system: System) -> Floats:
    """Gives the least `low` that the system can be told, as no Min may be negative."""
    return unit * system.orders_at_the_min


def fields(shape: Shape, system: System) -> tuple[Floats, Floats]:
    """Gives the two figures to enter: the Min, and the Max or the fixed lot."""
    low, high = shape.low - lowest(shape.unit, system), shape.low + shape.gap
    if system.quantity is Quantity.FIXED_LOT:
        high = shape.least_order
    elif system.quantity is Quantity.ROUNDED_DOWN:
        high = high + np.where(shape.has_pack, shape.pack - shape.unit, 0)
    low, high = (
        np.where(shape.is_on_demand, 0, x).round(system.decimals) + 0.0 for x in (low, high)
    )
    return low, high


def _rounded_up(values: Floats, step: Floats) -> Floats:
    return np.asarray(np.ceil(values / step - _SLACK) * step)
