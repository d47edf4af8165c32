"""The third step of a replay: each item's costs and service, added up over its charged periods."""

from typing import NamedTuple

import numpy as np

from .._model.parameters import ROUNDING, Flags, Floats
from .._planning import networks
from .._planning.direct import Cost, Flow
from .depots import Shelves
from .queue import Queue
from .routing import Routed
from .rules import Rule
from .timeline import Timeline
from .warehouses import Shipped, Supply


class Tariff(NamedTuple):
    """What each item pays. Under a target its shortage cost is 0."""

    holding_cost: Floats
    shortage_cost: Floats
    replenishment_cost: Floats
    direct: Cost

    def for_stock(self, on_hand: Floats, backlog: Floats) -> Floats:
        return self.holding_cost * on_hand + self.shortage_cost * backlog

    def for_shipping(self, orders: Floats, units: Floats, shipments: Floats | None) -> Floats:
        cost = self.direct.of_lines(Flow(orders, units))
        return cost if shipments is None else cost + self.direct.per_shipment * shipments


class OrderSums(NamedTuple):
    """The sums that the routing and the promises settle, whatever stock is held."""

    periods: Floats
    span: Floats
    """The periods that the item would have been charged, had it had a plan from the start."""
    orders: Floats
    direct_orders: Floats
    direct_units: Floats
    direct_shipments: Floats
    shipping_cost: Floats
    local_demand: Floats
    promised_served: Floats
    promised_short: Floats


class DepotSums(NamedTuple):
    """The sums of what happened on the depot's shelf."""

    inventory_cost: Floats
    stock_on_hand: Floats
    served: Floats
    """The units of local demand that found stock."""
    short: Floats
    """The periods that ended with a backlog."""
    anyone_short: Floats
    """Those, and the periods after which a customer with a direct line was still waiting."""
    replenishments: Floats
    """The reviews that ordered stock."""


class WarehouseSums(NamedTuple):
    """The sums of each item's part of its warehouse, which its charged depots share evenly."""

    cost: Floats
    stock: Floats
    periods: Floats
    span: Floats
    """The longest of its depots' spans."""
    short: Floats
    promised_short: Floats
    waiting_cost: Floats
    """The shortage cost of this depot's own direct orders."""
    waiting_orders: Floats
    """The number of those orders that had to wait."""
    late_units: Floats
    is_from_stock: Flags
    """Whether the depot's direct orders come from the warehouse's stock."""

    def per_period(self, amounts: Floats) -> Floats:
        """Averages over the warehouse's span, so that its depots' parts add up to its mean."""
        return amounts / np.maximum(self.span, 1)


class Sums(NamedTuple):
    """All of one policy's sums, each with a value per item at a location."""

    orders: OrderSums
    depot: DepotSums
    warehouse: WarehouseSums | None

    def per_period(self, amounts: Floats) -> Floats:
        """Averages amounts over the whole replay. An item adds nothing before its first plan."""
        return amounts / np.maximum(self.orders.span, 1)

    @property
    def direct_cost_per_period(self) -> Floats:
        waiting_cost = self.warehouse.waiting_cost if self.warehouse else 0.0
        return self.per_period(self.orders.shipping_cost + waiting_cost)

    @property
    def total_cost_per_period(self) -> Floats:
        at_warehouse = self.warehouse.per_period(self.warehouse.cost) if self.warehouse else 0.0
        return (
            self.per_period(self.depot.inventory_cost) + self.direct_cost_per_period + at_warehouse
        )

    @property
    def demand_per_period(self) -> Floats:
        return self.per_period(self.orders.local_demand + self.orders.direct_units)


def charged_reviews(
    timeline: Timeline, has_had_a_plan: Flags | bool, supply: Supply | None
) -> Floats:
    """Gives a table with 1 for each review that is charged, and 0 for the others.

    An item is charged from its first plan on, as long as the covered period ends within the
    history. A warehouse starts with nothing on order, so its first lead time is not charged.
    """
    is_charged = timeline.ends_in_time & has_had_a_plan
    if supply:
        first_charged = np.ceil(supply.lead_time[supply.network])
        is_charged &= np.arange(timeline.reviews)[:, None] >= first_charged
    return np.asarray(is_charged, float)


def spans(timeline: Timeline, supply: Supply | None) -> Floats:
    """Counts the periods that each item would be charged, if it had a plan from the start."""
    counts: Floats = charged_reviews(timeline, True, supply).sum(axis=0)
    return counts


def of_orders(
    charged: Floats, span: Floats, timeline: Timeline, routed: Routed, rule: Rule, tariff: Tariff
) -> OrderSums:
    """Adds up the demand, the direct shipments, and the service that the rule promised."""
    orders, units = _total(charged, routed.direct_orders), _total(charged, routed.direct_units)
    shipments = 0 * orders if routed.shipments is None else _total(charged, routed.shipments)
    return OrderSums(
        periods=charged.sum(axis=0),
        span=span,
        orders=_total(charged, timeline.order_counts),
        direct_orders=orders,
        direct_units=units,
        direct_shipments=shipments,
        shipping_cost=tariff.for_shipping(orders, units, shipments),
        local_demand=_total(charged, routed.local_demand),
        promised_served=_total(charged, routed.local_demand * rule.fill_rate),
        promised_short=_total(charged, 1 - rule.service_level),
    )


def of_depots(
    charged: Floats, shelves: Shelves, routed: Routed, tariff: Tariff, has_waiting: Flags | None
) -> DepotSums:
    """Adds up the lines ordered, and the stock and backlog with which each covered period ended."""
    net_stock, has_ordered = shelves
    backlog = np.maximum(-net_stock, 0)
    on_hand = _total(charged, net_stock + backlog)
    late = np.minimum(backlog, routed.local_demand)
    lines = charged.sum(axis=0, where=has_ordered)
    for_stock = tariff.for_stock(on_hand, _total(charged, backlog))
    short = anyone_short = _total(charged, np.sign(backlog))
    if has_waiting is not None:
        anyone_short = charged.sum(axis=0, where=has_waiting | (backlog > 0))
    return DepotSums(
        inventory_cost=for_stock + tariff.replenishment_cost * lines,
        stock_on_hand=on_hand,
        served=_total(charged, routed.local_demand) - _total(charged, late),
        short=short,
        anyone_short=anyone_short,
        replenishments=lines,
    )


def of_warehouses(
    charged: Floats,
    timeline: Timeline,
    shipped: Shipped,
    rule: Rule,
    supply: Supply,
    tariff: Tariff,
) -> WarehouseSums:
    """Adds up the warehouses' stock after each review, and the direct orders that waited."""
    part, queue = _parts(charged, supply), shipped.queue
    stock, periods = _total(part, np.maximum(queue.net_stock, 0)), part.sum(axis=0)
    late, starts = queue.late_direct[: timeline.orders.size.size], networks.starts(supply.network)
    return WarehouseSums(
        cost=_total(part, shipped.cost),
        stock=stock,
        periods=periods,
        span=np.maximum.reduceat(spans(timeline, supply), starts)[supply.network],
        short=_total(part, (queue.net_stock < -ROUNDING).astype(float)),
        promised_short=_total(part, 1 - rule.warehouse_service_level),
        waiting_cost=tariff.shortage_cost * _total(charged, queue.waiting),
        waiting_orders=_total(charged, timeline.covered.sums(np.sign(late))[1:]),
        late_units=_total(charged, timeline.covered.sums(late)[1:]),
        is_from_stock=~supply.to_order,
    )


def has_waiting(timeline: Timeline, queue: Queue) -> Flags:
    """Marks the reviews after whose covered period some direct line was still waiting."""
    ends = np.arange(timeline.reviews)[:, None] + np.ceil(timeline.lead_time - ROUNDING) + 1
    next_review = np.minimum(ends, timeline.reviews - 1).astype(int)
    return np.take_along_axis(queue.waiting, next_review, axis=0) > 0


def _parts(charged: Floats, supply: Supply) -> Floats:
    """Shares each review of a warehouse evenly among those of its depots that are charged."""
    depots = np.add.reduceat(charged, networks.starts(supply.network), axis=1)
    parts: Floats = charged / np.maximum(depots, 1)[:, supply.network]
    return parts


def swings(
    charged: Floats,
    span: Floats,
    shelves: Shelves,
    routed: Routed,
    tariff: Tariff,
    shipped: Shipped | None,
    supply: Supply | None,
) -> Floats:
    """Gives each charged review's part in the average cost, less what an average review adds.

    They add up to 0, and their spread tells how much of the average is chance.
    """
    net_stock, has_ordered = shelves
    cost = tariff.for_stock(np.maximum(net_stock, 0), np.maximum(-net_stock, 0))
    cost += tariff.for_shipping(routed.direct_orders, routed.direct_units, routed.shipments)
    cost += tariff.replenishment_cost * has_ordered
    if shipped and supply:
        cost += tariff.shortage_cost * shipped.queue.waiting
        cost += _parts(charged, supply) * shipped.cost
    usual = _total(charged, cost) / np.maximum(charged.sum(axis=0), 1)
    by_review: Floats = np.einsum("ri,ri->r", charged / np.maximum(span, 1), cost - usual)
    return by_review[charged.any(axis=1)]


def _total(weights: Floats, table: Floats) -> Floats:
    """Adds up each item's column, with these weights."""
    total: Floats = np.einsum("ri,ri->i", weights, table)
    return total
