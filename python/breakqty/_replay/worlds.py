"""Sets up what is the same for all policies in a replay."""

import numpy as np

from .._forecast.history import History
from .._planning import direct
from .._planning.job import Job
from .._planning.networks import Places
from .._reading import hindsight
from .._reading.book import OrderBook
from .._reading.customer_orders import OrderLines
from .._settings.per_item import Settings
from . import rounds, schedule, warehouses
from .accounts import Tariff
from .ledger import World
from .lots import Lots
from .routing import Customers
from .timeline import Orders, Timeline


def of(job: Job, calendar: History, tried: schedule.Schedule) -> World:
    """Takes the tried periods' orders as they stood at the end, with the job's costs."""
    settings = job.settings
    figures = settings.columns | settings.terms
    known = hindsight.as_of(job.book, job.history.stop)
    orders = schedule.tried_orders(rounds.on_calendar(known, calendar), tried)
    fares = direct.Cost.per_item(settings)
    tariff = Tariff(
        holding_cost=np.nan_to_num(figures["holding_cost"]),
        shortage_cost=np.nan_to_num(figures["shortage_cost"]),
        replenishment_cost=figures["replenishment_cost"],
        direct=fares._replace(per_unit=np.nan_to_num(fares.per_unit)),
    )
    return World(
        Timeline(orders, tried.length, figures["lead_time"], figures["lead_time_sd"]),
        tariff,
        _supply(settings, tried.length + 1),
        Lots.of(figures) if settings.scenario.has_lots else None,
        _customers(known, tried, settings),
        settings.large_lines.splits if settings.scenario.is_split else None,
    )


def _customers(book: OrderBook, tried: schedule.Schedule, settings: Settings) -> Customers | None:
    routing = settings.routing
    if not routing.is_by_order:
        return None
    lines = OrderLines.of(book, tried.first_days[tried.lookback], tried.first_days[-1])
    return Customers(lines.order, direct.must_stay(lines, settings), routing.whole_orders)


def _supply(settings: Settings, reviews: int) -> warehouses.Supply | None:
    if not settings.scenario.has_warehouse:
        return None
    lead_time = settings.warehouse["warehouse_lead_time"]
    holding_cost = np.nan_to_num(settings.warehouse["warehouse_holding_cost"])
    found = warehouses.supply(
        settings.network, lead_time, holding_cost, settings.large_lines.to_order
    )
    if not settings.scenario.has_warehouse_lots:
        return found
    return warehouses.with_terms(found, settings.suppliers_terms, reviews)


def of_some(world: World, settings: Settings, rows: Places) -> World | None:
    """Narrows a world to some rows. Gives None if they depend on others, or on lots or chance."""
    if world.supply or world.customers or settings.scenario.has_lots:
        return None
    orders, tariff = world.timeline.orders, world.tariff
    place = np.full(settings.network.size, -1)
    place[rows] = np.arange(rows.size)
    kept = np.flatnonzero(place[orders.item] >= 0)
    own = Orders(place[orders.item[kept]].astype(np.uint32), orders.time[kept], orders.size[kept])
    fares = tariff.direct._replace(
        per_line=tariff.direct.per_line[rows], per_unit=tariff.direct.per_unit[rows]
    )
    return World(
        Timeline(own, world.timeline.periods, world.timeline.lead_time[rows]),
        Tariff(
            tariff.holding_cost[rows],
            tariff.shortage_cost[rows],
            tariff.replenishment_cost[rows],
            fares,
        ),
        splits=None if world.splits is None else world.splits[rows],
    )
