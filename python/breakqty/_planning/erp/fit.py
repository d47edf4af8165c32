"""Chooses each depot's Min for a system's own way of ordering, and works out what it gives."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..._model.engine import Columns
from ..._model.parameters import ROUNDING, Flags, Floats
from ..._running.caching import cached_property
from ..._settings.erp_systems import Quantity, System
from .. import networks
from ..plan import Solved
from ..policies import Policies
from ..solver import Solver
from . import shapes
from .shapes import Planned, Shape

_CLOSE_ENOUGH = 0.002
"""The search for a Min ends within this share of the level, or within one unit."""
_HAIR = 1e-3
"""Where sizes are not whole, an order is caused this share of a unit below `low`."""


class Fitted(NamedTuple):
    """A rule for each row of the plan that has a policy, with its service and cost per period."""

    shape: Shape
    service_level: Floats
    fill_rate: Floats
    cost: Floats


def to_system(plan: Solved, system: System, pack: Floats, minimum: Floats) -> Fitted:
    """Fits the plan to a system in which the rows have these packs and minimums."""
    policies, settings = plan.policies, plan.job.settings
    decimals = plan.job.history.decimals[plan.items]
    levels, is_unstocked = (
        (policies.reorder_point, policies.order_up_to),
        plan.job.stocking.is_unstocked[plan.items],
    )
    planned = Planned(*levels, pack, minimum, decimals, is_unstocked)
    shape = shapes.of(planned, system)
    has_other_terms = (pack != settings.terms["pack_size"][plan.items]) | (
        minimum != settings.terms["min_order_quantity"][plan.items]
    )
    search = _Search(plan, system)
    shape = search.with_least_mins(
        shape, (shape.is_reshaped | has_other_terms) & ~shape.is_on_demand
    )
    is_changed = (
        shape.is_reshaped | has_other_terms | (shape.low + shape.gap != policies.order_up_to)
    )
    found = search.priced(shape, is_changed)
    if system.quantity is Quantity.FIXED_LOT:
        shape, found = search.allowing_for_the_gap(shape, found)
    cost = policies.total_cost + found.inventory_cost - policies.inventory_cost
    return Fitted(shape, found.service_level, found.fill_rate, cost)


@dataclass(frozen=True)
class _Search:
    """Tries rules on the plan's forecast, with its break quantities and its warehouses' levels."""

    plan: Solved
    system: System

    @cached_property
    def _solver(self) -> Solver:
        job, options = self.plan.job, self.plan.job.settings.options
        if options["method"] != "exact":  # only that method knows a Min
            exact = replace(options, values=options.values | {"method": "exact"})
            job = replace(job, settings=replace(job.settings, options=exact))
        return job.solver.routed_by(self.plan.items, self.plan.policies.break_quantity)

    @cached_property
    def _goal(self) -> tuple[Flags, Floats]:
        """Whether each row goes by its fill rate, and the service that it must reach.

        Where shortages have a price, the cheapest Min is the least that reaches one service level.
        """
        policies, costs = self.plan.policies, self.plan.job.settings.inputs(self.plan.items)
        price = np.fmax(costs["shortage_cost"], policies.shortage_cost)
        by_fill_rate = ~np.isnan(costs["fill_rate"]) & np.isnan(price)
        wanted = np.fmax(costs["service_level"], price / (price + costs["holding_cost"]))
        wanted = np.where(by_fill_rate, costs["fill_rate"], wanted)
        planned = np.where(by_fill_rate, policies.fill_rate, policies.service_level)
        return by_fill_rate, np.minimum(wanted, planned) - ROUNDING

    def _is_enough(self, found: Policies) -> Flags:
        by_fill_rate, wanted = self._goal
        return np.where(by_fill_rate, found.fill_rate, found.service_level) >= wanted

    def priced(self, shape: Shape, rows: Flags) -> Policies:
        """Works out these rows under the shape. The others keep the plan's figures."""
        plan, policies = self.plan, self.plan.policies
        if policies.warehouse:
            rows = networks.any_of(plan.job.settings.network[plan.items], rows)
        if not rows.any():
            return policies
        given = self._as_inputs(shape)
        if warehouse := policies.warehouse:
            is_held = np.isfinite(warehouse.order_up_to)
            given["warehouse_order_up_to"] = np.where(is_held, warehouse.order_up_to, np.nan)
            if plan.job.settings.scenario.has_warehouse_lots:
                given["warehouse_reorder_point"] = np.where(
                    is_held, warehouse.reorder_point, np.nan
                )
        else:  # this spares the search for the best levels, and given ones are still costed in full
            given["is_rough"] = np.ones(rows.size)
        own, known = {name: x[rows] for name, x in given.items()}, policies.only(rows)
        found = self._solver.under(plan.items[rows], known.break_quantity, known, **own)
        return policies.with_rows(rows, found)

    def _as_inputs(self, shape: Shape) -> Columns:
        is_whole = self.plan.job.settings.has_whole_sizes[self.plan.items]
        reorder_point = shape.low - shape.unit * np.where(is_whole, 1, _HAIR)
        minimum = shape.minimum
        if self.system.quantity is Quantity.FIXED_LOT:
            is_a_lot = (shape.least_order > shape.unit) & ~shape.is_on_demand
            lot = np.where(shape.least_order == 1, 1 - ROUNDING, shape.least_order)  # 1 is none
            minimum = np.where(is_a_lot, lot, minimum)
        return {
            "order_up_to": shape.low + shape.gap,
            "reorder_point": np.where(shape.gap > 0, reorder_point, np.nan),
            "pack_size": shape.pack,
            "min_order_quantity": minimum,
        }

    def with_least_mins(self, shape: Shape, rows: Flags) -> Shape:
        """Halves for each of these rows the range that holds the least Min that is enough."""
        policies, unit = self.plan.policies, shape.unit
        passes = np.round(np.maximum(shape.low, policies.order_up_to) / unit) + 1
        span = shape.gap + shape.least_order + shape.pack
        fails = np.ceil(np.maximum(shape.low - span, shapes.lowest(unit, self.system)) / unit) - 1
        while (is_open := rows & (passes - fails > np.maximum(_CLOSE_ENOUGH * passes, 1))).any():
            middle = np.floor((fails + passes) / 2)
            tried = shape._replace(
                low=np.where(rows, np.where(is_open, middle, passes) * unit, shape.low)
            )
            is_enough = self._is_enough(self.priced(tried, is_open))
            passes = np.where(is_open & is_enough, middle, passes)
            fails = np.where(is_open & ~is_enough, middle, fails)
        return shape._replace(low=np.where(rows, passes * unit, shape.low))

    def allowing_for_the_gap(self, shape: Shape, found: Policies) -> tuple[Shape, Policies]:
        """Allows for orders that only close the gap, and so end at the Min and not a unit above.

        The share of reviews that end so is at most the mean excess of an order over the lot, in
        packs. The service is taken to lie that far towards the one of a Min that is a unit lower.
        """
        rows, demand = ~shape.is_on_demand, self.plan.solver.forecast.demand[self.plan.items]
        orders = np.maximum(found.replenishments, ROUNDING)
        excess = demand * found.local_volume_share / orders - shape.least_order
        share = (
            rows * orders * np.clip(excess / np.where(shape.has_pack, shape.pack, shape.unit), 0, 1)
        )

        def between(lower: Policies, upper: Policies) -> Policies:
            names = "service_level", "fill_rate", "inventory_cost"
            mixed = {x: share * getattr(lower, x) + (1 - share) * getattr(upper, x) for x in names}
            return replace(upper, **mixed)

        as_it_is = between(
            self.priced(shape._replace(low=shape.low - rows * shape.unit), rows), found
        )
        falls_short = rows & ~self._is_enough(as_it_is)
        raised = shape._replace(low=shape.low + falls_short * shape.unit)
        return raised, between(found, self.priced(raised, falls_short)).where(falls_short, as_it_is)
