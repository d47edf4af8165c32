"""Solves the stock for a catalogue's lines, at single sites or in networks with a warehouse."""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from .._forecast.rates import Rates
from .._model import engine
from .._model.engine import Columns, Inputs, Solution, Task
from .._model.inputs import FREE_TERMS, WAREHOUSE_TERMS
from .._model.parameters import ROUNDING, Flags, Floats, Numbers
from .._running.caching import cached_property
from . import networks
from .caps import Caps
from .networks import Places
from .policies import Policies
from .solver import Costs, Found, Solver

_NO_TARGET = 1e-6
"""An item without stock is solved for this service level, which 0 nearly always gives."""
_SLOPES = (0.25, 4.0)
"""A sketch of a curve is stretched by a factor within these, to reach the cost without a rule."""


class Exceptions(NamedTuple):
    """The forecast's lines that do not go by their size alone, with a law for each item."""

    laws: engine.Exceptions
    rates: Columns
    """The engine's inputs with the lines per period in those laws."""


@dataclass(frozen=True)
class Site(Solver):
    """Solves rows whose lines go direct by their size, but for any exceptions."""

    caution: Floats
    """Each row's factor on the variance of its forecast."""
    exceptions: Exceptions | None = field(default=None, kw_only=True)
    overrides: Columns = field(default_factory=dict, kw_only=True)
    """Inputs of the engine that take the place of the settings', each for every row."""

    @abstractmethod
    def _run(
        self, task: Task, items: Places, inputs: Inputs, others: engine.Exceptions
    ) -> Solution:
        """Hands the rows to the engine."""

    @abstractmethod
    def _policies(self, items: Places, columns: Columns) -> Policies:
        """Names the engine's columns."""

    def solve(self, task: Task, items: Places, **given: Numbers) -> Found:
        policies, failures = self._uncapped(task, items, given)
        if "order_up_to" in given or not np.isfinite(self.stocking.cover[items]).any():
            return Found(policies, failures)
        of_rows = {x: np.broadcast_to(given[x], items.shape) for x in given}

        def price(some: Places, fixed: Columns) -> Policies:
            own = {name: x[np.searchsorted(items, some)] for name, x in of_rows.items()}
            return self._uncapped("price", some, {**own, **fixed}).policies

        caps = Caps(self.stocking, self.settings, self.forecast.demand, price)
        capped = caps.on_prices if task == "price" else caps.on_choices
        return Found(capped(items, policies), failures)

    def quantities_near(self, items: Places, known: Policies, **given: Numbers) -> Floats:
        if self.settings.routing.is_by_order:
            return known.break_quantity
        chosen = self.solve("optimize", items, **given).policies
        return np.where(chosen.is_solved, chosen.break_quantity, known.break_quantity)

    def _uncapped(self, task: Task, items: Places, given: Inputs) -> Found:
        columns, failures = self.run(task, items, **given)
        columns["break_quantity"] = np.maximum(
            columns["break_quantity"], self.settings.large_lines.least_quantity[items]
        )
        unpaid = self.settings.terms["replenishment_cost"][items] * self._has_no_target[items]
        if unpaid.any():
            _add_orders_for_stock(columns, unpaid * columns["replenishments"])
        return Found(self._policies(items, columns), failures)

    @cached_property
    def _has_no_target(self) -> Flags:
        """Marks the items without stock, unless their shortages have a cost."""
        return self.stocking.is_unstocked & np.isnan(self.settings.columns["shortage_cost"])

    def overriding(self, inputs: Columns, *, has_caps: bool = True) -> "Site":
        stocking = self.stocking
        if not has_caps:
            stocking = stocking._replace(cover=np.where(stocking.is_unstocked, 0.0, np.inf))
        return replace(self, overrides=self.overrides | inputs, stocking=stocking)

    def run(self, task: Task, items: Places, **given: Numbers) -> Solution:
        """Gives the engine's own columns."""
        inputs, others = self.inputs(items), engine.NO_EXCEPTIONS
        if self.exceptions:
            others, rates = self.exceptions
            inputs |= {"exception_law": items.astype(float)} | {x: rates[x][items] for x in rates}
        if "break_quantity" in given:
            given["break_quantity"] = self.settings.large_lines.limits(
                given["break_quantity"], items
            )
        return self._run(task, items, inputs | given, others)

    def inputs(self, items: Places) -> Inputs:
        """Gives the engine's inputs for these items' depots."""
        costs, scenario = self.settings.inputs(items), self.settings.scenario
        inputs = self.forecast.inputs(items, costs["lead_time"] + 1, self.caution[items]) | costs
        if scenario.terms:
            inputs |= {name: values[items] for name, values in self.settings.terms.items()}
        large = self.settings.large_lines
        if scenario.wait or scenario.is_split or large.least_quantity.any():
            inputs["always_local"] = large.least_quantity[items]
            inputs["split_lines"] = large.splits[items].astype(float)
            inputs["to_order"] = large.to_order[items].astype(float)
        inputs |= {name: values[items] for name, values in self.overrides.items()}
        return {**inputs, **self._without_stock(items, inputs)}

    def _without_stock(self, items: Places, inputs: Columns) -> Columns:
        """Gives the inputs under which the engine itself holds nothing of the unstocked items.

        Their warehouses then hold nothing for their sake either.
        """
        if not (rows := self._has_no_target[items]).any():
            return {}
        asked = {
            "service_level": _NO_TARGET,
            "fill_rate": np.nan,
            "min_local_share": 1.0,
            "replenishment_cost": 0.0,
        }
        return {x: np.where(rows, asked[x], inputs[x]) for x in asked if x in inputs}


def _add_orders_for_stock(columns: Columns, cost: Floats) -> None:
    """Adds a cost that the engine was not told of, with the rule and without it."""
    for name in ("inventory_cost", "cost", "cost_without_rule"):
        columns[name] = columns[name] + cost


class SingleSite(Site):
    """Each row stands alone, and its supplier always has stock."""

    def _run(
        self, task: Task, items: Places, inputs: Inputs, others: engine.Exceptions
    ) -> Solution:
        return engine.solve(task, self.settings.scenario.method, self.forecast.laws, inputs, others)

    def _policies(self, items: Places, columns: Columns) -> Policies:
        return Policies.of(columns)

    def costs(self, items: Places, quantities: Floats, known: Policies, **given: Numbers) -> Costs:
        if self._needs_caps(items):
            return super().costs(items, quantities, known, **given)
        points = self.run("cost", items, break_quantity=quantities, **given).columns
        cost = engine.total_cost(points)
        return Costs(cost, cost, points["local_share"])

    def _needs_caps(self, items: Places) -> bool:
        """Tells whether the engine's own costs could be those of a level that is not allowed."""
        if self.settings.scenario.has_lots:
            return bool(np.isfinite(self.stocking.cover[items]).any())
        return bool((np.isfinite(self.stocking.cover) & ~self._is_left_empty)[items].any())

    @cached_property
    def _is_left_empty(self) -> Flags:
        """Marks the items without stock that are so slow that the engine gives them none."""
        lines = self.forecast.rates.per_period * (self.settings.columns["lead_time"] + 1)
        return self._has_no_target & (np.exp(-lines) > _NO_TARGET)

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, **given: float
    ) -> Columns:
        return self.run("cost", items[place], break_quantity=quantities, **given).columns


@dataclass(frozen=True)
class WithWarehouse(Site):
    """The rows of one item are the depots of its warehouse."""

    pooled: Rates
    """The rates of all an item's locations together, as its warehouse sees them."""

    def _run(
        self, task: Task, items: Places, inputs: Inputs, others: engine.Exceptions
    ) -> Solution:
        network = self.settings.network[items]
        own = {name: values[items] for name, values in self.settings.warehouse.items()}
        if self.settings.scenario.has_warehouse_lots:
            own |= {name: x[items] for name, x in self.settings.warehouse_terms.items()}
        horizon = np.maximum(own["warehouse_lead_time"], 1)
        own["warehouse_rate_variance"] = self.pooled.variance(network, horizon, self.caution[items])
        # A warehouse costs the mean of what its depots' rows say.
        is_depot = np.isnan(inputs.get("depot", np.nan))
        holding = networks.totals(network, is_depot * own["warehouse_holding_cost"])
        own["warehouse_holding_cost"] = holding / networks.totals(network, is_depot)
        offsets = [*networks.starts(network).tolist(), network.size]
        return engine.solve_networks(task, [self.forecast.laws], own | inputs, offsets, others)

    def _policies(self, items: Places, columns: Columns) -> Policies:
        return Policies.of(columns, self.settings.network[items])

    def is_sketched(self, items: Places) -> Flags:
        settings, large = self.settings, self.settings.large_lines
        terms, free = settings.terms | settings.warehouse_terms, FREE_TERMS | WAREHOUSE_TERMS
        signs = [
            large.to_order,
            large.splits,
            *((x > 0) & (x != free[name]) for name, x in terms.items()),
        ]
        signs += [rates > 0 for rates in self.exceptions.rates.values()] if self.exceptions else []
        return networks.totals(settings.network, np.sum(signs, axis=0))[items] > 0

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, **given: float
    ) -> Columns:
        """Where the warehouse changes too, a point has the whole item's change in cost.

        Those of many rows are sketched, and stretched to reach the cost without a rule.
        """
        moving = np.unique(place[self.is_sketched(items)[place]])
        is_sketch = place.size > 0 and place.min() < place.max()
        ends = np.r_[policies.break_quantity[moving], np.full(moving.size, np.inf)]
        found = self._points(
            items, policies, np.r_[place, moving, moving], np.r_[quantities, ends], is_sketch
        )
        at_plan, at_no_rule = np.split(found["inventory_cost"][place.size :], 2)
        found = {name: values[: place.size] for name, values in found.items()}

        slope, stock_cost = np.ones(moving.size), policies.inventory_cost[moving]
        if is_sketch:
            true_rise = policies.total_gain[moving] + policies.direct_cost[moving]
            rises = at_no_rule - at_plan > ROUNDING * np.abs(at_plan)
            slope = np.clip(
                np.divide(true_rise, at_no_rule - at_plan, out=slope, where=rises), *_SLOPES
            )
        is_moved = np.isin(place, moving)
        of_row = np.searchsorted(moving, place[is_moved])
        change = slope[of_row] * (found["inventory_cost"][is_moved] - at_plan[of_row])
        found["inventory_cost"][is_moved] = stock_cost[of_row] + change
        return found

    def _points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, is_sketch: bool
    ) -> Columns:
        """The engine takes each network's depots, and after them a row for each of its points."""
        assert policies.warehouse
        network = self.settings.network[items]
        depots = np.flatnonzero(np.isin(network, network[place]))
        in_network = place - np.searchsorted(network, network[place])
        order = np.argsort(network[np.r_[depots, place]], kind="stable")
        rows = np.r_[depots, place][order]
        given = {
            "depot": np.r_[np.full(depots.size, np.nan), in_network][order],
            "break_quantity": np.r_[policies.break_quantity[depots], quantities][order],
            "warehouse_order_up_to": policies.warehouse.order_up_to[rows],
        }
        found = self.run("cost", items[rows], is_sketch=float(is_sketch), **given).columns
        asked = np.argsort(order)[depots.size :]
        return {name: values[asked] for name, values in found.items()}
