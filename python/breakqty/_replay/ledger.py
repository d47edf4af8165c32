"""One policy's replay in three steps: route the orders, move the stock, add up the costs."""

from typing import NamedTuple

import numpy as np

from .._model.parameters import ROUNDING, Flags, Floats
from . import accounts, depots, queue, routing, warehouses
from .accounts import Sums, Tariff
from .lots import Lots
from .routing import Customers, Routed
from .rules import Rule
from .timeline import Timeline
from .warehouses import Supply

_LEAST_SAFETY = 0.1
"""Where a level has less safety stock than this share of its mean demand, that share is scaled."""


class World(NamedTuple):
    """What is the same for all policies: the orders, the costs and the warehouses."""

    timeline: Timeline
    tariff: Tariff
    supply: Supply | None = None
    lots: Lots | None = None
    """Given where there are terms of replenishing."""
    customers: Customers | None = None
    """Given where a setting is about customers' orders."""
    splits: Flags | None = None
    """The items whose large lines are split, if any."""


class Ledger(NamedTuple):
    """A policy's sums, and what it takes to work them out again with other stock."""

    sums: Sums
    swings: Floats
    world: World
    rule: Rule
    safety_stock: Floats
    routed: Routed
    charged: Floats
    row: queue.Row | None
    owed: Floats | None
    has_waiting: Flags | None


def book(world: World, rule: Rule, routed: Routed | None = None) -> Ledger:
    """Replays a rule whose fields have a row for each review, and whose lines may be `routed`."""
    timeline, tariff, supply, *_ = world
    routed = routed or routing.route(timeline, rule, world.customers, world.splits)

    position, has_ordered = _replenished(world, rule, routed)
    row = shipped = None
    if supply:
        lines = warehouses.requests(
            timeline, rule, routed, position, supply, in_lots=bool(world.lots)
        )
        row = queue.line_up(lines, supply.network, timeline.reviews)
        shipped = warehouses.ship(row, rule, supply)
    owed = shipped.queue.owed if shipped else None
    has_waiting = accounts.has_waiting(timeline, shipped.queue) if shipped else None
    shelves = depots.Shelves(depots.net_stock(position, routed, owed), has_ordered)

    span = accounts.spans(timeline, supply)
    charged = accounts.charged_reviews(timeline, np.logical_or.accumulate(rule.has_plan), supply)
    at_warehouses = None
    if supply and shipped:
        at_warehouses = accounts.of_warehouses(charged, timeline, shipped, rule, supply, tariff)
    sums = Sums(
        accounts.of_orders(charged, span, timeline, routed, rule, tariff),
        accounts.of_depots(charged, shelves, routed, tariff, has_waiting),
        at_warehouses,
    )
    swings = accounts.swings(charged, span, shelves, routed, tariff, shipped, supply)
    lowest = rule.reorder_point if world.lots else rule.order_up_to
    safety_stock = np.maximum(lowest - rule.mean_demand, _LEAST_SAFETY * rule.mean_demand)
    return Ledger(sums, swings, world, rule, safety_stock, routed, charged, row, owed, has_waiting)


def without_stock(ledger: Ledger) -> Sums:
    """Gives the sums if just the items that were meant to have no stock had let customers down."""
    unstocked, routed = ledger.charged * ledger.rule.is_unstocked, ledger.routed
    late = (unstocked * routed.local_demand).sum(axis=0)
    short = unstocked.sum(axis=0, where=routed.sold_until_covered_ends > ROUNDING)
    sums = ledger.sums
    depot = sums.depot._replace(served=sums.orders.local_demand - late, anyone_short=short)
    on_time = sums.warehouse and sums.warehouse._replace(late_units=0 * late)
    return Sums(sums.orders, depot, on_time)


def warehouse_levels(ledger: Ledger) -> Floats:
    """Gives the levels that protect against running out: the Mins, where warehouses have those."""
    rule, supply = ledger.rule, ledger.world.supply
    has_min = supply and supply.purchasing
    return np.maximum(rule.warehouse_reorder_point, 0) if has_min else rule.warehouse_order_up_to


def with_warehouse_levels(ledger: Ledger, levels: Floats) -> Ledger:
    """Ships the same lines from warehouses with other levels. `scaled` then gives the depots."""
    timeline, tariff, supply, *_ = ledger.world
    assert supply and ledger.row
    rule = ledger.rule._replace(warehouse_order_up_to=levels)
    if supply.purchasing:  # the gap stays as it is
        own = warehouse_levels(ledger)
        more = np.subtract(levels, own, out=np.zeros(own.shape), where=np.isfinite(own))
        rule = rule._replace(
            warehouse_reorder_point=rule.warehouse_reorder_point + more,
            warehouse_order_up_to=ledger.rule.warehouse_order_up_to + more,
        )
    shipped = warehouses.ship(ledger.row, rule, supply)
    at_warehouses = accounts.of_warehouses(ledger.charged, timeline, shipped, rule, supply, tariff)
    return ledger._replace(
        sums=ledger.sums._replace(warehouse=at_warehouses),
        owed=shipped.queue.owed,
        has_waiting=accounts.has_waiting(timeline, shipped.queue),
    )


def scaled(ledger: Ledger, factor: Floats) -> Sums:
    """Replays the depots with each one's safety stock scaled. The warehouse's delays stay."""
    room = np.maximum(ledger.rule.highest - ledger.rule.order_up_to, 0)
    more = np.minimum((factor - 1) * ledger.safety_stock, room)
    position, has_ordered = _replenished(ledger.world, ledger.rule, ledger.routed, more)
    shelves = depots.Shelves(depots.net_stock(position, ledger.routed, ledger.owed), has_ordered)
    at_depots = accounts.of_depots(
        ledger.charged, shelves, ledger.routed, ledger.world.tariff, ledger.has_waiting
    )
    return ledger.sums._replace(depot=at_depots)


def _replenished(
    world: World, rule: Rule, routed: Routed, more: Floats | float = 0.0
) -> tuple[Floats, Flags]:
    """Gives the positions under levels raised by `more`, which may leave no backlog unordered."""
    if world.lots is None:
        reorder_points = levels = np.maximum(rule.order_up_to + more, 0)
    else:
        more = np.maximum(more, np.minimum(-ROUNDING - rule.reorder_point, 0))
        reorder_points, levels = rule.reorder_point + more, rule.order_up_to + more
    return depots.positions(reorder_points, levels, routed.sold_since_last_review, world.lots)
