"""The engine's answer for the rows of a catalogue, with a name for each kind of cost.

A `depot_` figure is the depot's alone. A `total_` one also has the row's part of its warehouse,
and is the same where no warehouse is counted.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from .._model import engine
from .._model.engine import Columns
from .._model.parameters import Flags, Floats
from .._model.results import MIN_MAX_FIELDS, POLICY_FIELDS, Policy, new_policy
from .._running.caching import cached_property
from . import networks
from .networks import Places

_ROUNDING = 1e-12
_NO_RULE = "_without_rule"
_DEPOTS_OWN = ("cost", "cost_without_rule", "saving", "stock_freed")
"""The engine's columns that are named `depot_` here."""
_NOT_FROM_EVERY_TASK = (
    "shipments",
    "surcharge",
    "shortage_cost",
    "miss_cost",
    "service_level_without_rule",
    "fill_rate_without_rule",
)


class Warehouses(NamedTuple):
    """For each row, the warehouse of its item. The rows of one item have the same figures."""

    order_up_to: Floats
    order_up_to_without_rule: Floats
    cost: Floats
    cost_without_rule: Floats
    stock: Floats
    stock_without_rule: Floats
    service_level: Floats
    service_level_without_rule: Floats
    reorder_point: Floats
    reorder_point_without_rule: Floats


class WarehouseParts(NamedTuple):
    """Each row's part of its warehouse. The parts of one item add up to the whole."""

    cost: Floats
    cost_without_rule: Floats
    stock: Floats
    added_stock: Floats


@dataclass(frozen=True)
class Policies:
    """A policy for each row, and what it brings per period. A row that failed holds NaN."""

    break_quantity: Floats
    order_up_to: Floats
    order_up_to_without_rule: Floats
    reorder_point: Floats
    reorder_point_without_rule: Floats
    replenishments: Floats
    inventory_cost: Floats
    direct_cost: Floats
    depot_cost: Floats
    depot_cost_without_rule: Floats
    depot_saving: Floats
    stock_on_hand: Floats
    depot_stock_freed: Floats
    direct_orders: Floats
    direct_units: Floats
    shipments: Floats
    """The row's part of the direct shipments, where those are counted."""
    surcharge: Floats
    """What the choice of the break quantity took a direct line to add to other rows' costs."""
    shortage_cost: Floats
    miss_cost: Floats
    """Under the catalogue's target, what the levels took a unit to cost: for each period that it
    is short, and once for not coming from the shelf. Neither is part of any cost here."""
    local_share: Floats
    local_volume_share: Floats
    service_level: Floats
    fill_rate: Floats
    service_level_without_rule: Floats
    """The service without a rule is NaN unless the engine was asked to compare."""
    fill_rate_without_rule: Floats
    warehouse: Warehouses | None
    parts: WarehouseParts

    @classmethod
    def of(cls, columns: Columns, network: Places | None = None) -> Self:
        """Names the engine's columns. `network` has each row's item, if warehouses are counted."""
        named = {f"depot_{x}" if x in _DEPOTS_OWN else x: values for x, values in columns.items()}
        none, unknown = np.zeros(columns["cost"].size), np.full(columns["cost"].size, np.nan)
        warehouse, parts = None, WarehouseParts(none, none, none, none)
        if network is not None:
            warehouse = Warehouses(*(columns[f"warehouse_{x}"] for x in Warehouses._fields))
            parts = _parts(warehouse, columns["direct_units"], network)
        named = dict.fromkeys(_NOT_FROM_EVERY_TASK, unknown) | named
        figures = {name: named[name] for name in _FIGURES}
        return cls(**figures, warehouse=warehouse, parts=parts)

    def only(self, rows: Flags) -> Self:
        """Keeps the policies of these rows."""
        return self._combined(self, lambda own, _: own[rows])

    def where(self, rows: Flags, others: Self) -> Self:
        """Keeps the policies of these rows, and takes the `others` for the rest."""
        return self._combined(others, lambda own, other: np.where(rows, own, other))

    def with_rows(self, rows: Flags, others: Self) -> Self:
        """Puts the `others`, which are for these rows alone, in their places."""

        def replaced(own: Floats, other: Floats) -> Floats:
            merged = own.copy()
            merged[rows] = other
            return merged

        return self._combined(others, replaced)

    def without_rule(self) -> Self:
        """Gives the levels and the service without a rule, in the places of those with it."""
        own = {x.removesuffix(_NO_RULE): getattr(self, x) for x in _FIGURES if x.endswith(_NO_RULE)}
        own |= dict.fromkeys(["local_share", "local_volume_share"], np.ones(self.depot_cost.size))
        warehouse = self.warehouse and self.warehouse._replace(
            **{x: getattr(self.warehouse, x + _NO_RULE) for x in _at_warehouses()}
        )
        no_limit = np.full(self.depot_cost.size, np.inf)
        return replace(self, **own, break_quantity=no_limit, warehouse=warehouse)

    def as_no_rule(self, network: Places) -> Self:
        """Takes these policies, in which every line stays, as their own case without a rule."""
        own = {x: getattr(self, x.removesuffix(_NO_RULE)) for x in _FIGURES if x.endswith(_NO_RULE)}
        warehouse = self.warehouse and self.warehouse._replace(
            **{x + _NO_RULE: getattr(self.warehouse, x) for x in _at_warehouses()}
        )
        same = replace(self, **own, depot_stock_freed=0 * self.stock_on_hand, warehouse=warehouse)
        return self.compared_as(same, network)

    def _combined(self, others: Self, combine: Callable[[Floats, Floats], Floats]) -> Self:
        warehouse = None
        if self.warehouse and others.warehouse:
            warehouse = Warehouses(*map(combine, self.warehouse, others.warehouse))
        return replace(
            self,
            **{name: combine(getattr(self, name), getattr(others, name)) for name in _FIGURES},
            warehouse=warehouse,
            parts=WarehouseParts(*map(combine, self.parts, others.parts)),
        )

    def compared_as(self, others: Self, network: Places) -> Self:
        """Takes all figures without a rule from the `others`, which are for the same rows."""
        without_rule = {x: getattr(others, x) for x in _FIGURES if x.endswith(_NO_RULE)}
        stock_without_rule = others.stock_on_hand + others.depot_stock_freed
        warehouse, parts = self.warehouse, self.parts
        if warehouse and others.warehouse:
            warehouse = warehouse._replace(
                **{x + _NO_RULE: getattr(others.warehouse, x + _NO_RULE) for x in _at_warehouses()}
            )
            parts = _parts(warehouse, self.direct_units, network)
        compared = replace(
            self,
            **without_rule,
            depot_saving=_saving(self.depot_cost, others.depot_cost_without_rule),
            depot_stock_freed=stock_without_rule - self.stock_on_hand,
            warehouse=warehouse,
            parts=parts,
        )
        return compared.where(others.is_solved, others)

    def costing(self, inventory_cost: Floats, direct_cost: Floats) -> Self:
        """Gives each row these two parts of its cost."""
        direct_cost = np.where(np.abs(direct_cost) < _ROUNDING * inventory_cost, 0.0, direct_cost)
        cost = inventory_cost + direct_cost
        saving = _saving(cost, self.depot_cost_without_rule)
        return replace(
            self,
            inventory_cost=inventory_cost,
            direct_cost=direct_cost,
            depot_cost=cost,
            depot_saving=saving,
        )

    def charged(self, more: Floats) -> Self:
        """Adds this to each row's cost of direct orders."""
        return self.costing(self.inventory_cost, self.direct_cost + more)

    @property
    def is_solved(self) -> Flags:
        return ~np.isnan(self.depot_cost)

    @cached_property
    def total_cost(self) -> Floats:
        return self.depot_cost + self.parts.cost

    @cached_property
    def total_cost_without_rule(self) -> Floats:
        return self.depot_cost_without_rule + self.parts.cost_without_rule

    @property
    def total_gain(self) -> Floats:
        return self.total_cost_without_rule - self.total_cost

    @property
    def total_saving(self) -> Floats:
        if self.warehouse is None:
            return self.depot_saving
        return _saving(self.total_cost, self.total_cost_without_rule)

    @property
    def total_stock(self) -> Floats:
        return self.stock_on_hand + self.parts.stock

    @property
    def total_stock_freed(self) -> Floats:
        return self.depot_stock_freed - self.parts.added_stock

    @property
    def overall_saving(self) -> float:
        """The share of the cost that the rule saves on all rows together."""
        before = self.total_cost_without_rule.sum()
        return float(1 - self.total_cost.sum() / before) if before else 0.0

    def policy_columns(self) -> Columns:
        """Gives the fields of a public `Policy`, which is about the depot alone."""
        return {x: getattr(self, f"depot_{x}" if x in _DEPOTS_OWN else x) for x in POLICY_FIELDS}

    def policy(self, place: int, *, is_min_max: bool) -> Policy:
        """Makes the public `Policy` of one row."""
        columns = self.policy_columns() | {x: getattr(self, x) for x in MIN_MAX_FIELDS}
        return new_policy({x: float(columns[x][place]) for x in columns}, is_min_max=is_min_max)

    def rebates(self) -> Columns:
        """Spreads each row's total gain over its direct orders, and over their units."""
        return engine.rebates(
            self.total_gain, self.direct_orders, self.direct_units, self.local_volume_share
        )


_FIGURES = [field.name for field in fields(Policies) if field.name not in ("warehouse", "parts")]


def _at_warehouses() -> list[str]:
    """Names a warehouse's figures with the rule."""
    return [name for name in Warehouses._fields if not name.endswith(_NO_RULE)]


def _saving(cost: Floats, before: Floats) -> Floats:
    is_same = np.isclose(cost, before, rtol=_ROUNDING, atol=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(is_same, 0.0, 1 - cost / before)


def _parts(warehouse: Warehouses, direct_units: Floats, network: Places) -> WarehouseParts:
    """Depots share the warehouse evenly, and what the rule adds by the units that they send."""
    even = 1 / networks.totals(network, 1.0)
    all_direct = networks.totals(network, direct_units)
    cause = np.divide(direct_units, all_direct, out=even.copy(), where=all_direct > 0)
    without_rule = even * warehouse.cost_without_rule
    added_stock = cause * (warehouse.stock - warehouse.stock_without_rule)
    return WarehouseParts(
        cost=without_rule + cause * (warehouse.cost - warehouse.cost_without_rule),
        cost_without_rule=without_rule,
        stock=even * warehouse.stock_without_rule + added_stock,
        added_stock=added_stock,
    )
