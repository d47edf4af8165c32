"""Which lines go direct, how much of the business that is, and what would cancel its gain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import Flags, Floats
from .._reading.customer_orders import OrderLines
from .._settings.per_item import Settings


class Flow(NamedTuple):
    """The orders and the units of each item, per period."""

    orders: Floats
    units: Floats


class Cost(NamedTuple):
    """What going direct adds to the cost of a line: for each item, and once for a shipment."""

    per_line: Floats
    per_unit: Floats
    per_shipment: float = 0.0

    @classmethod
    def per_item(cls, settings: Settings, items: NDArray[np.int64] | slice = slice(None)) -> "Cost":
        """Takes these items' figures from the settings."""
        return cls(
            per_line=settings.columns["direct_order_cost"][items],
            per_unit=settings.columns["direct_unit_cost"][items],
            per_shipment=settings.routing.shipment_cost,
        )

    def of_lines(self, sent: Flow) -> Floats:
        """Gives what these lines pay themselves, without their shipments."""
        return self.per_line * sent.orders + self.per_unit * sent.units

    def surcharged(self, more: Floats | float) -> dict[str, Floats]:
        """Gives the engine's input for lines that each pay this much more."""
        return {"direct_order_cost": self.per_line + more}


class Direct(NamedTuple):
    """What goes direct per period, and its shares of everything. Values are None without prices."""

    orders: float
    units: float
    value: float | None
    order_share: float
    unit_share: float
    value_share: float | None

    def break_even(self, gain: float | None) -> float | None:
        """Gives the extra cost that would cancel a gain: per value, or per unit without prices."""
        volume = self.units if self.value is None else self.value
        return gain / volume if gain and gain > 0 and volume > 0 else None


def goes_direct(
    size: Floats,
    break_quantity: Floats,
    is_kept: Flags | None = None,
    whole_order: NDArray[np.int64] | None = None,
) -> Flags:
    """Decides for each line whether it goes direct. Every array has a value for each line.

    `whole_order` numbers the lines' orders, and is given only if no order may be split.
    """
    may_go = np.True_ if is_kept is None else ~is_kept
    is_large = (size > break_quantity) & may_go
    if whole_order is None:
        return is_large
    has_a_large_line = np.zeros(whole_order.max(initial=-1) + 1, bool)
    has_a_large_line[whole_order[is_large]] = True
    return has_a_large_line[whole_order] & may_go


def unit_values(prices: Floats) -> Floats | None:
    """Gives the items without a price the median of the others, or None if no item has one."""
    is_known = ~np.isnan(prices)
    return np.where(is_known, prices, np.median(prices[is_known])) if is_known.any() else None


def worth(prices: Floats) -> Floats:
    """Gives a unit of each item its value, or 1 without any prices."""
    values = unit_values(prices)
    return np.ones(prices.size) if values is None else values


def measure(direct: Flow, everything: Flow, values: Floats | None) -> Direct:
    """Adds up what goes direct over the items, whose units are worth `values`."""
    orders, units = float(direct.orders.sum()), float(direct.units.sum())
    value = value_share = None
    if values is not None:
        value = float(np.sum(direct.units * values))
        value_share = _share(value, everything.units * values)
    shares = _share(orders, everything.orders), _share(units, everything.units), value_share
    return Direct(orders, units, value, *shares)


def _share(part: float, amounts: Floats) -> float:
    whole = float(amounts.sum())
    return part / whole if whole else 0.0


def routed(lines: OrderLines, quantities: Floats, settings: Settings) -> Flags:
    """Marks the lines that go direct, under a break quantity for each item of the catalogue."""
    routing = settings.routing
    whole_order = lines.order if routing.whole_orders else None
    return goes_direct(lines.size, quantities[lines.item], must_stay(lines, settings), whole_order)


def must_stay(lines: OrderLines, settings: Settings) -> Flags | None:
    """Marks key accounts' lines, and those that cannot be bought to order; None without any."""
    routing, least = settings.routing, settings.large_lines.least_quantity
    if not (routing.kept or least.any()):
        return None
    return routing.is_kept(lines.customer) | (lines.size <= least[lines.item])


def local_units(size: Floats, break_quantity: Floats, is_direct: Flags, splits: Flags) -> Floats:
    """Gives each line's units that its depot serves. Every array has a value for each line."""
    return np.where(is_direct, np.where(splits, np.minimum(break_quantity, size), 0.0), size)


def for_catalogue(count: int, items: NDArray[np.int64], quantities: Floats) -> Floats:
    """Gives each of `count` items a break quantity. One without a plan has no limit."""
    limits = np.full(count, np.inf)
    limits[items] = np.where(np.isnan(quantities), np.inf, quantities)
    return limits
