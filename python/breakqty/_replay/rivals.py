"""Makes the plan and the policies that a replay compares it with, from a stretch of the past."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._forecast.history import History
from .._model.engine import Columns
from .._model.parameters import LARGEST, Flags, Floats
from .._planning import choice, direct, networks
from .._planning.job import Job
from .._planning.networks import Places
from .._planning.policies import Policies
from .._reading.customer_orders import OrderLines
from .._running.caching import cached_property
from .._settings.per_item import Settings
from . import lots, todays_rule, usual
from .other_targets import Ladder, Rung
from .rules import Rule, for_catalogue

_ROUGH_FROM = 2500
"""With so many rows, warehouses and min/max are solved roughly, as small errors average out."""


class Made(NamedTuple):
    """The rules of one round."""

    rules: dict[str, Rule]
    at_other_targets: dict[Rung, Rule]
    """For the rows of the ladder's sample alone."""


def make_all(
    job: Job, past: History, recent: History, ladder: Ladder, last: Rule | None = None
) -> Made:
    """Makes each policy's rule for every item. Those that weigh all orders alike get `recent`.

    Our plan keeps break quantities of the `last` one, if that is given.
    """
    items = job.plannable(recent)
    ours = job.earlier(recent if job.forecaster.demand == "steady" else past)
    now, solver = _Round(ours, past, recent, items), ours.solver
    best = solver.solve("compare", items, is_rough=now.is_rough).policies
    old = last and np.where(last.has_plan, last.break_quantity, np.nan)[items]
    plan, _ = choice.settled(solver, items, best, old, is_rough=now.is_rough)

    rules = {
        "textbook": now.textbook(),
        "no_rule": now.ours(items, best.without_rule()),
        "paper": now.paper(best.surcharge),
        "plan": now.ours(items, plan),
    }
    if (today := job.settings.current(items)) is not None:
        rules["current"] = now.ours(items, solver.under(items, today, best, is_rough=now.is_rough))
    if job.todays_levels:
        at_todays_limit = rules.get("current", rules["no_rule"])
        rules["today"] = todays_rule.of(job, items, at_todays_limit, rules["plan"])
    rules["smoothing"] = now.smoothing(now.for_rivals, np.ones(items.size, bool))

    # The policies are compared on the same items.
    is_solved = np.all([rule.has_plan for rule in rules.values()], axis=0)
    return Made(
        {name: for_catalogue(rule, is_solved, items, past.items) for name, rule in rules.items()},
        now.at_other_targets(ladder, is_solved, plan, best.without_rule()),
    )


@dataclass(frozen=True)
class _Round:
    """What is known on one day, from which each policy makes its rule for the `items`."""

    job: Job
    past: History
    recent: History
    items: Places

    @property
    def is_rough(self) -> float:
        return float(self.items.size >= _ROUGH_FROM)

    @cached_property
    def for_rivals(self) -> Settings:
        return self.job.settings.with_one_safety_factor()

    @cached_property
    def _always(self) -> Floats:
        return usual.totals_of(self.past, self.items)

    @cached_property
    def _lately(self) -> Floats:
        is_all = self.recent.start == self.past.start
        return self._always if is_all else usual.totals_of(self.recent, self.items)

    @cached_property
    def _plain(self) -> Columns:
        return usual.by_textbook(self._lately, np.zeros(self.items.size))

    @cached_property
    def _smoothed(self) -> Columns:
        lead_time = self.job.settings.columns["lead_time"][self.items]
        return usual.by_smoothing(self.past.period)(self._always, lead_time)

    @cached_property
    def _smoothed_warehouses(self) -> Columns | None:
        method = usual.by_smoothing(self.past.period)
        return usual.warehouse_demand(self.for_rivals, self.items, self._always, method)

    def ours(self, items: Places, policies: Policies) -> Rule:
        return self._rule(items, policies, self.job.site.forecast.demand[items])

    def textbook(self) -> Rule:
        stock = usual.stock(self.for_rivals, self.items, self._plain)
        return self._rule(
            self.items, stock, usual.mean(self._plain), self._by_textbook(self._lately)
        )

    def smoothing(self, settings: Settings, rows: Flags) -> Rule:
        """Makes the rule for these rows, which are whole networks."""
        items, demand = self.items[rows], {name: x[rows] for name, x in self._smoothed.items()}
        at_warehouses = self._smoothed_warehouses and {
            name: x[rows] for name, x in self._smoothed_warehouses.items()
        }
        warehouses = usual.warehouses(settings, items, at_warehouses)
        return self._rule(
            items, usual.stock(settings, items, demand), usual.mean(demand), warehouses
        )

    def paper(self, surcharge: Floats) -> Rule:
        """The paper knows no shipments, so it is lent our surcharge, and told which lines stay."""
        items, settings, scenario = self.items, self.for_rivals, self.job.settings.scenario
        fares = direct.Cost.per_item(settings, items)
        per_line = fares.surcharged(np.nan_to_num(surcharge, posinf=LARGEST))
        steady = usual.as_gamma(self.recent, items) | per_line
        found = usual.stock(settings, items, steady, has_rule=True)
        limits = np.where(self.job.stocking.is_unstocked[items], np.inf, found.break_quantity)
        demand, asked = self._plain, self._lately
        if scenario.routing.changes_routes or scenario.is_split or scenario.wait:
            limits = settings.large_lines.limits(limits, items)
            staying = _staying(self.job, self.recent, items, limits)
            demand = usual.as_gamma(staying, items)
            found = usual.stock(settings, items, demand)
            if scenario.wait and scenario.has_warehouse:
                to_order = settings.large_lines.to_order[items]
                asked = np.where(to_order, usual.totals_of(staying, items), asked)
        found = replace(found, break_quantity=limits)
        return self._rule(items, found, usual.mean(demand), self._by_textbook(asked))

    def at_other_targets(
        self, ladder: Ladder, is_solved: Flags, plan: Policies, no_rule: Policies
    ) -> dict[Rung, Rule]:
        """Plans the sample anew for each rung."""
        rows = ladder.weights[self.items] > 0
        rows &= ~networks.any_of(self.job.settings.network[self.items], ~is_solved)
        some, sample, rules = self.items[rows], np.flatnonzero(ladder.weights), {}
        for factor in ladder.other_factors if some.size else []:
            job = replace(self.job, settings=self.job.settings.at_risk(factor))
            for name, found in self._planned_again(job, rows, plan, no_rule).items():
                rules[Rung(name, factor)] = self.ours(some, found)
            rules[Rung("smoothing", factor)] = self.smoothing(self.for_rivals.at_risk(factor), rows)
        places = np.searchsorted(sample, some)
        return {
            rung: for_catalogue(x, x.has_plan, places, sample.size) for rung, x in rules.items()
        }

    def _planned_again(
        self, job: Job, rows: Flags, plan: Policies, no_rule: Policies
    ) -> dict[str, Policies]:
        """Solves some rows for another job. Limits stay if they are fixed, or orders are shared."""
        some, effort = self.items[rows], {"is_rough": self.is_rough}
        fixed = job.settings.fixed(some)
        if not job.settings.scenario.links_items and np.isnan(fixed).all():
            found = job.solver.solve("compare", some, **effort).policies
            return {"plan": found, "no_rule": found.without_rule()}
        routed = job.solver.routed_by(self.items, plan.break_quantity)
        plan, no_rule = plan.only(rows), no_rule.only(rows)
        quantities = np.where(np.isnan(fixed), routed.quantities_near(some, plan, **effort), fixed)
        all_local = job.to_the_goal(job.site)
        return {
            "plan": routed.under(some, quantities, plan, **effort),
            "no_rule": all_local.under(some, no_rule.break_quantity, no_rule, **effort),
        }

    def _by_textbook(self, totals: Floats) -> usual.Warehouses | None:
        demand = usual.warehouse_demand(self.for_rivals, self.items, totals, usual.by_textbook)
        return usual.warehouses(self.for_rivals, self.items, demand)

    def _rule(
        self,
        items: Places,
        policies: Policies,
        demand: Floats,
        warehouses: usual.Warehouses | None = None,
    ) -> Rule:
        """Makes the rule of policies that expect this `demand` per period.

        Every policy leaves the same items without stock, and caps the others by its own forecast.
        """
        settings, stocking, none = self.job.settings, self.job.stocking, np.zeros(items.size)
        own = policies.warehouse or warehouses or usual.Warehouses(none, none + 1, none)
        is_unstocked, local_demand = (
            stocking.is_unstocked[items],
            policies.local_volume_share * demand,
        )
        highest = stocking.highest(items, local_demand)
        is_over = policies.order_up_to > highest
        is_empty = ~networks.any_of(settings.network[items], ~is_unstocked)
        is_empty &= warehouses is not None
        horizon = settings.columns["lead_time"][items] + 1
        lowest = lots.just_below(np.where(is_over, highest, 0))
        return Rule(
            has_plan=policies.is_solved & ~np.isnan(own.order_up_to),
            break_quantity=policies.break_quantity,
            order_up_to=np.minimum(policies.order_up_to, highest),
            service_level=policies.service_level,
            fill_rate=policies.fill_rate,
            mean_demand=np.where(is_unstocked, 0, horizon * local_demand),
            warehouse_order_up_to=np.where(is_empty, 0, own.order_up_to),
            warehouse_service_level=own.service_level,
            reorder_point=np.where(
                is_over, np.minimum(policies.reorder_point, lowest), policies.reorder_point
            ),
            warehouse_reorder_point=np.where(is_empty, lots.just_below(none), own.reorder_point),
            is_unstocked=is_unstocked,
            highest=highest,
        )


def _staying(job: Job, past: History, items: Places, quantities: Floats) -> History:
    """Keeps the units that the depots would have served under these break quantities."""
    settings, limits = job.settings, direct.for_catalogue(past.items, items, quantities)
    if settings.routing.changes_routes:
        is_direct = direct.routed(OrderLines.of(job.book, past.start, past.stop), limits, settings)
    else:
        is_direct = direct.goes_direct(past.size, limits[past.item])
    splits = settings.large_lines.splits[past.item]
    size = direct.local_units(past.size, limits[past.item], is_direct, splits)
    return replace(past, item=past.item[size > 0], day=past.day[size > 0], size=size[size > 0])
