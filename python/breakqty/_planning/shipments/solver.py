"""The solver for a catalogue with a cost per shipment, whole orders or key accounts."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._errors import InputError
from ..._model import engine
from ..._model.engine import Columns
from ..._model.parameters import Floats, Numbers
from ..._model.remedies import setting
from ..._reading import customer_orders
from ..._reading.book import OrderBook
from ..._settings.per_item import Settings
from .. import direct
from ..networks import Places
from ..policies import Policies
from ..solver import Costs, Found, Solver
from . import local, search
from .mix import Mix, Past
from .search import Curves

_FIRST_SHARE = 0.25
"""With a warehouse, the curves are drawn at its levels for this share of a shipment a line."""


def check(book: OrderBook, settings: Settings, method: str) -> None:
    """Refuses settings about orders where the export or the other settings do not allow them."""
    for name in settings.shipping.names:
        if not customer_orders.are_known(book):
            raise InputError(
                f"{name} needs a column of order numbers or of customers, but none was found; "
                f"name one with {setting('order_id_column')} or {setting('customer_column')}"
            )
        if name != "direct_shipment_cost" and settings.has_warehouse:
            raise InputError(
                f"{name} cannot be planned with a warehouse, whose model knows a direct line "
                "only by its size; leave out one of the two"
            )
        if name != "direct_shipment_cost" and method != "exact":
            raise InputError(f"{name} needs method 'exact', but it is {method!r}")


@dataclass(frozen=True)
class OrderSolver(Solver):
    """Solves a whole catalogue at once, since one row's break quantity bears on the others."""

    past: Past

    @cached_property
    def mix(self) -> Mix:
        return Mix(self.forecast, self.past, self.settings.shipping)

    def solve(self, task: engine.Task, items: Places, **given: Numbers) -> Found:
        """Does one of the tasks "optimize", "compare" and "evaluate" for `items` together."""
        if not items.size:
            return super().solve(task, items, **given)
        if not self.settings.shipping.changes_routes:
            if task == "evaluate":
                return self._with_shipments(items, super().solve(task, items, **given))
            return self._best_by_line(task, items, **given)
        if task == "evaluate":
            quantities = np.broadcast_to(given.pop("break_quantity"), items.shape)
            return self._routed(items, quantities, math.nan, **given)
        curves = self._curves(items)
        surcharge = search.best_surcharge(self, self.mix, items, curves)
        quantities = np.full(items.size, np.inf)
        if curves.place.size and surcharge < math.inf:
            chosen = curves.cheapest(surcharge)
            quantities[curves.place[chosen]] = curves.break_quantity[chosen]
        found = self._routed(items, quantities, surcharge)
        if found.policies.only(found.policies.is_solved).overall_saving < 0:
            return self._routed(items, np.full(items.size, np.inf), math.inf)
        return found

    def costs(self, items: Places, quantities: Floats) -> Costs:
        """Works out the costs under these break quantities, with the best levels for them."""
        found = self.solve("evaluate", items, break_quantity=quantities).policies
        return Costs(found.depot_cost, found.total_cost, found.local_share)

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats
    ) -> Columns:
        """Works out points on the curves that the plan chose by, moved to pass through its rows.

        They show what the whole catalogue's cost does as one item's break quantity changes.
        """
        own, of_point = np.unique(place, return_inverse=True)
        both = np.r_[place, own]
        found = self._by_line(
            items, both, np.r_[quantities, policies.break_quantity[own]], policies
        )
        # Where no rule at all was best, the curves are those of lines that go alone.
        surcharge = np.nan_to_num(policies.surcharge, posinf=self.settings.shipping.cost)
        found["direct_cost"] += surcharge[both] * found.pop("direct_lines")
        shift = policies.depot_cost[own] - engine.total_cost(found)[place.size :]
        asked = {name: values[: place.size] for name, values in found.items()}
        return asked | {"direct_cost": asked["direct_cost"] + shift[of_point]}

    def keeps_enough_orders(self, items: Places, quantities: Floats, slack: float = 0.0) -> bool:
        """Tells whether enough customer orders stay local, where the least share holds for them."""
        if not self.settings.shipping.whole_orders:
            return True
        sent = self.mix.lines.orders_with(
            self.mix.routed(direct.for_catalogue(self.mix.items, items, quantities))
        )
        return search.keeps_enough_orders(self, self.mix, round(sent.sum() - slack * sent.size))

    def _best_by_line(self, task: engine.Task, items: Places, **given: Numbers) -> Found:
        """Lets the engine choose the break quantities, with the surcharge on each direct line."""
        whole_cost = self.settings.shipping.cost

        def surcharged(surcharge: float) -> Found:
            per_line = self.settings.columns["direct_order_cost"][items] + surcharge
            found = Solver.solve(self, task, items, **given, direct_order_cost=per_line)
            policies = found.policies.charged(-surcharge * found.policies.direct_orders)
            policies = replace(policies, surcharge=np.full(items.size, surcharge))
            return self._with_shipments(items, Found(policies, found.failures))

        tried = [surcharged(_FIRST_SHARE * whole_cost)] if self.settings.has_warehouse else []
        curves = self._curves(items, tried[0].policies if tried else None)
        tried.append(surcharged(search.best_surcharge(self, self.mix, items, curves)))
        best = min(tried, key=lambda found: np.nansum(found.policies.total_cost))
        # Lines that pay for a whole shipment each can never lose against no rule.
        return surcharged(whole_cost) if np.nansum(best.policies.total_gain) < 0 else best

    def _routed(
        self, items: Places, quantities: Floats, surcharge: float, **given: Numbers
    ) -> Found:
        """Sets the levels for the lines that stay, and under a surcharge places the quantities."""
        limits = direct.for_catalogue(self.mix.items, items, quantities)
        staying = self.mix.staying(limits, self.mix.routed(limits))
        columns, failures = local.policies(self, self.mix, items, staying, **given)
        if math.isfinite(surcharge):
            quantities = local.placed(self, self.mix, items, quantities, staying, surcharge)
        columns |= {"break_quantity": quantities, "surcharge": np.full(items.size, surcharge)}
        return self._with_shipments(items, Found(Policies.of(columns), failures))

    def _with_shipments(self, items: Places, found: Found) -> Found:
        """Shares the cost of the shipments evenly among the direct lines."""
        policies = found.policies
        is_direct = self.mix.routed(
            direct.for_catalogue(self.mix.items, items, policies.break_quantity)
        )
        shipments = self.mix.shipments_per_line(is_direct, items) * policies.direct_orders
        policies = policies.charged(self.settings.shipping.cost * shipments)
        return Found(replace(policies, shipments=shipments), found.failures)

    def _curves(self, items: Places, policies: Policies | None = None) -> Curves:
        place, quantities = search.allowed(self, self.mix, items)
        if policies:
            is_solved = policies.is_solved[place]
            place, quantities = place[is_solved], quantities[is_solved]
        found = self._by_line(items, place, quantities, policies)
        cost = engine.total_cost(found)
        curves = Curves(place, quantities, found["inventory_cost"], cost, found["direct_lines"])
        return Curves._make(column[np.isfinite(cost)] for column in curves)

    def _by_line(
        self, items: Places, place: Places, quantities: Floats, policies: Policies | None
    ) -> Columns:
        """Works out points as if each line went by itself, with its `direct_lines` per period."""
        mix, item = self.mix, items[place]
        free = mix.rate - mix.kept_rate
        lines = mix.above(free, item, quantities)
        if policies and policies.warehouse:
            return super().points(items, policies, place, quantities) | {"direct_lines": lines}

        is_sketch = float(place.size > 0 and place.min() < place.max())
        stock = {name: np.empty(place.size) for name in ("inventory_cost", "order_up_to")}
        is_plain = mix.above(mix.kept_rate, item, quantities) == 0
        for some in filter(np.any, (is_plain, ~is_plain)):
            if some is is_plain:
                found = self._points_alone(item[some], quantities[some], is_sketch=is_sketch)
            else:
                found = local.with_key_accounts(
                    self, mix, item[some], quantities[some], is_sketch=is_sketch
                )
            for name, values in stock.items():
                values[some] = found[name]
        costs, units = self.settings.inputs(item), mix.above(free * mix.size, item, quantities)
        return stock | {
            "direct_cost": costs["direct_order_cost"] * lines + costs["direct_unit_cost"] * units,
            "local_share": local.share_left(lines, self.forecast.rates.per_period[item]),
            "direct_lines": lines,
        }
