"""Solves the stock for a catalogue's lines, at single sites or in networks with a warehouse."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._forecast.rates import Rates
from .._model import engine
from .._model.engine import Columns, Inputs, Laws, Solution, Task
from .._model.parameters import Floats, Numbers
from . import direct, networks
from .networks import Places
from .policies import Policies
from .solver import Costs, Found, Solver

_OF_THE_STOCK = (
    *("order_up_to", "reorder_point", "replenishments", "inventory_cost", "stock_on_hand"),
    *("service_level", "fill_rate"),
)


class Stream(NamedTuple):
    """Some of the forecast's lines: for each row that is asked for, their sizes and their rate."""

    laws: Laws
    rate: Floats


class Streams(NamedTuple):
    """Each row's lines once they are routed."""

    local: Stream
    direct: direct.Flow


class Site(Solver):
    """Solves rows whose lines go direct by their size alone, or that have been routed already."""

    @abstractmethod
    def _run(self, task: Task, items: Places, laws: Laws, inputs: Inputs) -> Solution:
        """Hands the rows to the engine."""

    @abstractmethod
    def _policies(self, items: Places, columns: Columns) -> Policies:
        """Names the engine's columns."""

    def solve(self, task: Task, items: Places, **given: Numbers) -> Found:
        columns, failures = self.run(task, items, None, **given)
        return Found(self._policies(items, columns), failures)

    def run(self, task: Task, items: Places, local: Stream | None, **given: Numbers) -> Solution:
        """Gives the engine's own columns: for the forecast, or for a stream that stays local."""
        inputs, laws = self.inputs(items), self.forecast.laws
        if local:
            laws, law = local.laws, np.arange(items.size, dtype=float)
            inputs |= {"law": law, "order_rate": local.rate, "break_quantity": np.inf}
        return self._run(task, items, laws, inputs | given)

    def solve_routed(self, items: Places, streams: Streams, **given: Numbers) -> Found:
        """Sets the levels for the local stream, and charges the direct one."""
        no_rule, failures = self.run("evaluate", items, None, **given, break_quantity=np.inf)
        own, own_failures = self.run("evaluate", items, streams.local, **given)
        lines, units = streams.direct
        own = {name: np.where(lines > 0, own[name], no_rule[name]) for name in _OF_THE_STOCK}
        direct_cost = direct.Cost.per_item(self.settings, items).of_lines(streams.direct)
        has_failed = np.isnan(no_rule["cost"])
        columns = {
            "direct_cost": direct_cost,
            "cost": np.where(has_failed, np.nan, own["inventory_cost"] + direct_cost),
            "direct_orders": lines,
            "direct_units": units,
            "local_share": direct.share_left(lines, self.forecast.rates.per_period[items]),
            "local_volume_share": direct.share_left(units, self.forecast.demand[items]),
            "stock_freed": no_rule["stock_on_hand"] - own["stock_on_hand"],
            "service_level_without_rule": no_rule["service_level"],
            "fill_rate_without_rule": no_rule["fill_rate"],
        }
        return Found(self._policies(items, no_rule | own | columns), failures | own_failures)

    def inputs(self, items: Places) -> Inputs:
        """Gives the engine's inputs for these items' depots."""
        costs = self.settings.inputs(items)
        inputs = self.forecast.inputs(items, costs["lead_time"] + 1, self._caution[items]) | costs
        if self.settings.scenario.has_lots:
            inputs |= {name: values[items] for name, values in self.settings.terms.items()}
        return {**inputs}

    @cached_property
    def _caution(self) -> Floats:
        return self.forecast.caution(self.settings.columns)


class SingleSite(Site):
    """Each row stands alone, and its supplier always has stock."""

    def _run(self, task: Task, items: Places, laws: Laws, inputs: Inputs) -> Solution:
        return engine.solve(task, self.settings.scenario.method, laws, inputs)

    def _policies(self, items: Places, columns: Columns) -> Policies:
        return Policies.of(columns)

    def costs(self, items: Places, quantities: Floats) -> Costs:
        points = self.run("cost", items, None, break_quantity=quantities).columns
        cost = engine.total_cost(points)
        return Costs(cost, cost, points["local_share"])

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats
    ) -> Columns:
        return self.run("cost", items[place], None, break_quantity=quantities).columns


@dataclass(frozen=True)
class WithWarehouse(Site):
    """The rows of one item are the depots of its warehouse."""

    pooled: Rates
    """The rates of all an item's locations together, as its warehouse sees them."""

    def _run(self, task: Task, items: Places, laws: Laws, inputs: Inputs) -> Solution:
        network = self.settings.network[items]
        own = {name: values[items] for name, values in self.settings.warehouse.items()}
        horizon = np.maximum(own["warehouse_lead_time"], 1)
        own["warehouse_rate_variance"] = self.pooled.variance(
            network, horizon, self._caution[items]
        )
        # A warehouse costs the mean of what its depots' rows say.
        is_depot = np.isnan(inputs.get("depot", np.nan))
        holding = networks.totals(network, is_depot * own["warehouse_holding_cost"])
        own["warehouse_holding_cost"] = holding / networks.totals(network, is_depot)
        offsets = [*networks.starts(network).tolist(), network.size]
        return engine.solve_networks(task, [laws], own | inputs, offsets)

    def _policies(self, items: Places, columns: Columns) -> Policies:
        return Policies.of(columns, self.settings.network[items])

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats
    ) -> Columns:
        """The engine takes each network's depots, and after them a row for each of its points."""
        assert policies.warehouse
        network = self.settings.network[items]
        depots = np.flatnonzero(np.isin(network, network[place]))
        in_network = place - np.searchsorted(network, network[place])
        nothing = np.full(depots.size, np.nan)
        order = np.argsort(network[np.r_[depots, place]], kind="stable")
        rows = np.r_[depots, place][order]
        given = {
            "depot": np.r_[nothing, in_network][order],
            "break_quantity": np.r_[nothing, quantities][order],
            "warehouse_order_up_to": policies.warehouse.order_up_to[rows],
        }
        found = self.run("cost", items[rows], None, **given).columns
        asked = np.argsort(order)[depots.size :]
        return {name: values[asked] for name, values in found.items()}
