"""The solver for a catalogue with a cost per shipment, whole orders or key accounts."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._model import engine
from ..._model.engine import Columns
from ..._model.parameters import Flags, Floats, Numbers
from ..._running.caching import cached_property
from .. import direct
from ..networks import Places
from ..policies import Policies
from ..sites import Site
from ..solver import Costs, Found, Solver
from . import search
from .mix import Mix
from .search import Curves

_FIRST_SHARE = 0.25
"""With a warehouse, the curves are drawn at its levels for this share of a shipment a line."""
_GAP_USED = 0.99
"""As in the engine, a break quantity stays clear of the next size, so that it can be rounded."""
_ROUNDING = 1e-12


@dataclass(frozen=True)
class OrderSolver(Solver):
    """Routes a whole catalogue's orders at once, and has the `site` solve the stock for them."""

    site: Site
    mix: Mix

    def overriding(self, inputs: Columns, *, has_caps: bool = True) -> "OrderSolver":
        return replace(self, site=self.site.overriding(inputs, has_caps=has_caps))

    def routed_by(self, items: Places, quantities: Floats) -> Site:
        if not self._chooses_on_curves:
            return self.by_line
        limits = direct.for_catalogue(self.mix.items, items, quantities)
        taken = self.mix.small_enough(limits) - self.mix.staying(limits, self.mix.routed(limits))
        return replace(self.site, exceptions=self.mix.exceptions(np.maximum(taken, 0)))

    @cached_property
    def by_line(self) -> Site:
        """The site where each line goes by itself, but key accounts' stay."""
        return replace(self.site, exceptions=self.mix.exceptions())

    @property
    def _chooses_on_curves(self) -> bool:
        """Whether every size is tried here. Split lines and warehouses need the engine's search."""
        routing, scenario = self.settings.routing, self.settings.scenario
        is_simple = not (scenario.is_split or scenario.has_warehouse)
        return routing.whole_orders or (routing.changes_routes and is_simple)

    def solve(self, task: engine.Task, items: Places, **given: Numbers) -> Found:
        """Does one of the tasks "optimize", "compare" and "price" for `items` together."""
        if not items.size:
            return self.site.solve(task, items, **given)
        if not self._chooses_on_curves:
            if task == "price":
                return self._with_shipments(items, self.by_line.solve(task, items, **given))
            return self._best_by_line(task, items, **given)
        if task == "price":
            quantities = np.broadcast_to(given.pop("break_quantity"), items.shape)
            return self._routed(items, quantities, math.nan, **given)
        return self._best_on_curves(task, items, **given)

    def _best_on_curves(self, task: engine.Task, items: Places, **given: Numbers) -> Found:
        """Lets each item choose on its curve, under the surcharge with which all cost least."""
        by_line, no_rule = None, np.full(items.size, np.inf)
        if self.settings.scenario.has_warehouse:
            first_surcharge = _FIRST_SHARE * self.settings.routing.shipment_cost
            known = self._surcharged(task, items, first_surcharge, **given)
            by_line = known.policies
        else:
            known = self._without_rule(items, **given)
        curves = self._curves(items, by_line)
        surcharge, quantities = (
            search.best_surcharge(self.site, self.mix, items, curves),
            no_rule.copy(),
        )
        if curves.place.size and surcharge < math.inf:
            chosen = curves.cheapest(surcharge)
            if by_line:  # a limit above all sizes has no place that is known to be safe
                chosen = chosen[curves.direct_lines[chosen] > 0]
            quantities[curves.place[chosen]] = curves.break_quantity[chosen]
        if by_line:  # lines that are taken along only make a limit dearer
            quantities = np.fmax(quantities, by_line.break_quantity)

        quantities[self.stocking.is_unstocked[items]] = np.inf

        def compared(quantities: Floats, surcharge: float) -> Found:
            policies, failures = self._routed(items, quantities, surcharge, **given)
            policies = policies.compared_as(known.policies, self.settings.network[items])
            return Found(policies, known.failures | failures)

        found = compared(quantities, surcharge)
        loses = found.policies.only(found.policies.is_solved).overall_saving < 0
        return compared(no_rule, math.inf) if loses else found

    def _without_rule(self, items: Places, **given: Numbers) -> Found:
        """Solves a single site at which every line stays, with its service."""
        plain, failures = self.site.solve("price", items, break_quantity=math.inf, **given)
        return Found(plain.as_no_rule(self.settings.network[items]), failures)

    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, **given: float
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
        surcharge = np.nan_to_num(policies.surcharge, posinf=self.settings.routing.shipment_cost)
        found["direct_cost"] += surcharge[both] * found.pop("direct_lines")
        shift = policies.depot_cost[own] - engine.total_cost(found)[place.size :]
        asked = {name: values[: place.size] for name, values in found.items()}
        return asked | {"direct_cost": asked["direct_cost"] + shift[of_point]}

    def drafted_costs(self, items: Places, quantities: Floats) -> Costs | None:
        if self.settings.scenario.has_warehouse or not self.settings.scenario.has_lots:
            return None
        site = self.routed_by(items, quantities)
        found = site.run("cost", items, break_quantity=quantities, is_sketch=1.0).columns
        direct_lines = site.inputs(items)["order_rate"] * (1 - found["local_share"])
        shipments = self._shipments_per_line(items, quantities) * direct_lines
        cost = engine.total_cost(found) + self.settings.routing.shipment_cost * shipments
        return Costs(cost, cost, found["local_share"])

    def keeps_enough_orders(self, items: Places, quantities: Floats, slack: float = 0.0) -> bool:
        """Tells whether enough customer orders stay local, where the least share holds for them."""
        if not self.settings.routing.whole_orders:
            return True
        sent = self.mix.lines.orders_with(
            self.mix.routed(direct.for_catalogue(self.mix.items, items, quantities))
        )
        return search.keeps_enough_orders(
            self.site, self.mix, round(sent.sum() - slack * sent.size)
        )

    def _best_by_line(self, task: engine.Task, items: Places, **given: Numbers) -> Found:
        """Lets the engine choose the break quantities, with the surcharge on each direct line."""
        whole_cost = self.settings.routing.shipment_cost

        def surcharged(surcharge: float) -> Found:
            return self._surcharged(task, items, surcharge, **given)

        if not whole_cost:
            return surcharged(0.0)
        tried = (
            [surcharged(_FIRST_SHARE * whole_cost)] if self.settings.scenario.has_warehouse else []
        )
        curves = self._curves(items, tried[0].policies if tried else None)
        tried.append(surcharged(search.best_surcharge(self.site, self.mix, items, curves)))
        best = min(tried, key=lambda found: np.nansum(found.policies.total_cost))
        # Lines that pay for a whole shipment each can never lose against no rule.
        return surcharged(whole_cost) if np.nansum(best.policies.total_gain) < 0 else best

    def _surcharged(
        self, task: engine.Task, items: Places, surcharge: float, **given: Numbers
    ) -> Found:
        """Solves as if each direct line paid this much more, and charges the real shipments."""
        per_line = direct.Cost.per_item(self.settings, items).surcharged(surcharge)
        found = self.by_line.solve(task, items, **given, **per_line)
        policies = found.policies.charged(-surcharge * found.policies.direct_orders)
        policies = replace(policies, surcharge=np.full(items.size, surcharge))
        return self._with_shipments(items, Found(policies, found.failures))

    def _routed(
        self, items: Places, quantities: Floats, surcharge: float, **given: Numbers
    ) -> Found:
        """Sets the levels for the lines that stay, and under a surcharge places the quantities."""
        site = self.routed_by(items, quantities)
        policies, failures = site.solve("price", items, break_quantity=quantities, **given)
        if math.isfinite(surcharge) and not policies.warehouse:
            quantities = self._placed(items, quantities, site, surcharge, **given)
        quantities = self.settings.large_lines.limits(quantities, items)
        surcharges = np.full(items.size, surcharge)
        policies = replace(policies, break_quantity=quantities, surcharge=surcharges)
        return self._with_shipments(items, Found(policies, failures))

    def _placed(
        self, items: Places, quantities: Floats, site: Site, surcharge: float, **given: Numbers
    ) -> Floats:
        """Raises each break quantity towards the next size, as far as such a line pays locally."""
        mix, per_line = self.mix, direct.Cost.per_item(self.settings, items).surcharged(surcharge)
        found = site.run("margin", items, break_quantity=quantities, **per_line, **given)
        margin = found.columns["margin"]
        may_go = np.r_[np.flatnonzero(mix.rate > mix.kept_rate), mix.size.size]
        entry = may_go[np.searchsorted(may_go, mix.end_of(items, quantities))]
        following = np.where(entry < mix.starts[items + 1], np.r_[mix.size, 0][entry], np.inf)
        is_whole = mix.total(mix.size % 1)[items] == 0
        highest = np.where(
            is_whole, following - 1, (1 - _GAP_USED) * quantities + _GAP_USED * following
        )
        wanted = np.where(is_whole, np.floor(margin * (1 + _ROUNDING)), margin)
        has_local = (
            mix.total(mix.small_enough(direct.for_catalogue(mix.items, items, quantities)))[items]
            > 0
        )
        return np.where(has_local, np.fmax(quantities, np.minimum(wanted, highest)), quantities)

    def _with_shipments(self, items: Places, found: Found) -> Found:
        """Shares the cost of the shipments evenly among the direct lines."""
        policies = found.policies
        per_line = self._shipments_per_line(items, policies.break_quantity)
        shipments = per_line * policies.direct_orders
        policies = policies.charged(self.settings.routing.shipment_cost * shipments)
        return Found(replace(policies, shipments=shipments), found.failures)

    def _shipments_per_line(self, items: Places, quantities: Floats) -> float:
        is_direct = self.mix.routed(direct.for_catalogue(self.mix.items, items, quantities))
        return self.mix.shipments_per_line(is_direct, items)

    def _curves(self, items: Places, policies: Policies | None = None) -> Curves:
        place, quantities = search.allowed(self.site, self.mix, items)
        if policies:
            is_solved = policies.is_solved[place]
            place, quantities = place[is_solved], quantities[is_solved]
        found = self._by_line(items, place, quantities, policies)
        cost = engine.total_cost(found)
        curves = Curves(place, quantities, found["inventory_cost"], cost, found["direct_lines"])
        is_usable = np.isfinite(cost) & (found["is_supplied"] == 1)
        return Curves._make(column[is_usable] for column in curves)

    def _by_line(
        self, items: Places, place: Places, quantities: Floats, policies: Policies | None
    ) -> Columns:
        """Works out points as if each line went by itself, with its `direct_lines` per period."""
        mix, item = self.mix, items[place]
        limits = self.settings.large_lines.limits(quantities, item)
        lines = mix.above(mix.rate - mix.kept_rate, item, limits)
        if policies and policies.warehouse:
            return self.by_line.points(items, policies, place, quantities) | {"direct_lines": lines}
        is_sketch = float(item.size > 0 and item.min() < item.max())
        found = self.by_line.run("cost", item, break_quantity=quantities, is_sketch=is_sketch)
        return found.columns | {"direct_lines": lines}

    def is_sketched(self, items: Places) -> Flags:
        return self.by_line.is_sketched(items)
