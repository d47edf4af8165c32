"""Makes the plan and the policies that a replay compares it with, from a stretch of the past."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._forecast.history import History
from .._model import engine
from .._model.engine import Columns
from .._model.parameters import LARGEST, ROUNDING, SMALLEST, Floats
from .._planning import direct, keeping, networks
from .._planning.job import Job
from .._planning.networks import Places
from .._planning.policies import Policies
from .._planning.solver import Solver
from .._reading.customer_orders import OrderLines
from . import lots, smoothing
from .rules import Rule, for_catalogue, without_a_plan

_ROUGH_FROM = 2500
"""With so many rows, warehouses and min/max are solved roughly, as small errors average out."""
_LEAST_VARIATION = 1e-12


class _Warehouses(NamedTuple):
    """For each depot's row, its warehouse's levels and the service that they promise."""

    order_up_to: Floats
    service_level: Floats
    reorder_point: Floats


def make_all(job: Job, past: History, recent: History, last: Rule | None = None) -> dict[str, Rule]:
    """Makes each policy's rule for every item. Those that weigh all orders alike get `recent`.

    Our plan keeps break quantities of the `last` one, if that is given.
    """
    items = job.plannable(recent)
    always = _totals(past, items)
    lately = always if recent.start == past.start else _totals(recent, items)
    solver = job.earlier(recent if job.forecaster.demand == "steady" else past).solver
    costs = job.settings.inputs(items)

    def by_textbook(totals: Floats, _: Floats) -> Columns:
        return _as_normal(totals.mean(axis=0), totals.var(axis=0, ddof=1))

    def by_smoothing(totals: Floats, lead_time: Floats) -> Columns:
        return _as_normal(*smoothing.moments(totals, past.period, lead_time))

    plain, smoothed = (
        by_textbook(lately, costs["lead_time"]),
        by_smoothing(always, costs["lead_time"]),
    )
    plain_warehouses = _usual_warehouses(solver, items, lately, by_textbook)
    smoothed_warehouses = _usual_warehouses(solver, items, always, by_smoothing)
    terms = {name: values[items] for name, values in job.settings.terms.items()}

    def usual(demand: Columns, *, has_rule: bool = False) -> Policies:
        inputs = costs | demand
        if job.settings.scenario.has_lots:
            return _textbook_min_max(inputs, terms, has_rule=has_rule)
        return _by_the_paper(inputs) if has_rule else _all_local(inputs)

    is_rough = float(items.size >= _ROUGH_FROM)
    plan = solver.solve("compare", items, is_rough=is_rough).policies
    # The paper knows no shipments, so it is lent our surcharge, and told which lines stay.
    surcharge = np.nan_to_num(plan.surcharge, posinf=LARGEST)
    per_line = direct.Cost.per_item(job.settings, items).surcharged(surcharge)
    paper, for_paper = usual(_as_gamma(recent, items) | per_line, has_rule=True), plain
    paper_warehouses, scenario = plain_warehouses, job.settings.scenario
    if scenario.routing.changes_routes or scenario.is_split or scenario.wait:
        limits = job.settings.large_lines.limits(paper.break_quantity, items)
        staying = _staying(job, recent, items, limits)
        for_paper = _as_gamma(staying, items)
        paper = replace(usual(for_paper), break_quantity=limits)
        if scenario.wait and scenario.has_warehouse:
            asked = np.where(
                job.settings.large_lines.to_order[items], _totals(staying, items), lately
            )
            paper_warehouses = _usual_warehouses(solver, items, asked, by_textbook)
    horizon, forecast = costs["lead_time"] + 1, solver.forecast.demand[items]
    rules = {
        "textbook": _rule(usual(plain), horizon, _mean(plain), plain_warehouses),
        "no_rule": _without_rule(plan, horizon * forecast),
        "paper": _rule(paper, horizon, _mean(for_paper), paper_warehouses),
        "plan": _rule(plan, horizon, forecast),
    }
    if last and items.size:
        old = np.where(last.has_plan, last.break_quantity, np.nan)[items]
        kept = keeping.keep(solver, items, plan, old, is_rough=is_rough)
        rules["plan"] = _rule(kept.policies, horizon, forecast)
    if (today := job.settings.current(items)) is not None:
        current = solver.under(items, today, plan, is_rough=is_rough)
        rules["current"] = _rule(current, horizon, forecast)
    rules["smoothing"] = _rule(usual(smoothed), horizon, _mean(smoothed), smoothed_warehouses)

    # The policies are compared on the same items.
    solved_by_all = np.all([rule.has_plan for rule in rules.values()], axis=0)
    return {x: for_catalogue(rule, solved_by_all, items, past.items) for x, rule in rules.items()}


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


def _rule(
    policies: Policies, horizon: Floats, demand: Floats, warehouses: _Warehouses | None = None
) -> Rule:
    """Makes the rule of policies that expect this `demand` per period."""
    none = np.zeros(demand.size)
    own = policies.warehouse or warehouses or _Warehouses(none, none + 1, none)
    return Rule(
        has_plan=policies.is_solved & ~np.isnan(own.order_up_to),
        break_quantity=policies.break_quantity,
        order_up_to=policies.order_up_to,
        service_level=policies.service_level,
        fill_rate=policies.fill_rate,
        mean_demand=policies.local_volume_share * horizon * demand,
        warehouse_order_up_to=own.order_up_to,
        warehouse_service_level=own.service_level,
        reorder_point=policies.reorder_point,
        warehouse_reorder_point=own.reorder_point,
    )


def _without_rule(plan: Policies, mean_demand: Floats) -> Rule:
    """Makes the rule that the plan was compared with, in which every order stays local."""
    rule = without_a_plan(mean_demand.size)._replace(
        has_plan=plan.is_solved,
        order_up_to=plan.order_up_to_without_rule,
        service_level=plan.service_level_without_rule,
        fill_rate=plan.fill_rate_without_rule,
        mean_demand=mean_demand,
        reorder_point=plan.reorder_point_without_rule,
    )
    if plan.warehouse is None:
        return rule
    return rule._replace(
        warehouse_order_up_to=plan.warehouse.order_up_to_without_rule,
        warehouse_service_level=plan.warehouse.service_level_without_rule,
        warehouse_reorder_point=plan.warehouse.reorder_point_without_rule,
    )


def _all_local(inputs: Columns) -> Policies:
    """Sets normal safety stock for these costs and this demand, with no rule."""
    no_rule = inputs | {"break_quantity": math.inf}
    return Policies.of(engine.solve("evaluate", "normal", None, no_rule).columns)


def _by_the_paper(inputs: Columns) -> Policies:
    return Policies.of(engine.solve("optimize", "normal", None, inputs).columns)


def _textbook_min_max(inputs: Columns, terms: Columns, *, has_rule: bool) -> Policies:
    """Puts the economic order quantity on a Min: the usual level, less what that lot covers."""
    inputs = inputs | {"rate_variance": lots.rate_variance(terms, inputs["lead_time"])}
    found = _by_the_paper(inputs) if has_rule else _all_local(inputs)
    demand, sizes = _mean(inputs) * found.local_volume_share, lots.Lots.of(terms)
    gap = lots.textbook_gap(terms, inputs["holding_cost"], demand)
    lot, quantities = (
        sizes.order(gap + sizes.pack),
        np.nan_to_num(found.break_quantity, posinf=np.inf),
    )

    def evaluated(**changed: Floats) -> Policies:
        given = inputs | changed | {"break_quantity": quantities}
        return Policies.of(engine.solve("evaluate", "normal", None, given).columns)

    has_fill_rate, level = ~np.isnan(inputs["fill_rate"]), found.order_up_to
    if has_fill_rate.any():
        fill_rate = lots.fill_rate_per_cycle(inputs["fill_rate"], lot, demand)
        level = evaluated(fill_rate=fill_rate).order_up_to
    if not has_fill_rate.all():
        at_mean = evaluated(order_up_to=np.nan_to_num(demand) * (inputs["lead_time"] + 1))
        sd = at_mean.stock_on_hand * math.sqrt(2 * math.pi)
        costed_risk = inputs["holding_cost"] / (inputs["holding_cost"] + inputs["shortage_cost"])
        credit = lots.credit_for_lot(lot, sd, np.fmax(costed_risk, 1 - inputs["service_level"]))
        level = np.where(has_fill_rate, level, np.maximum(level - credit, 0))
    return replace(found, reorder_point=lots.just_below(level), order_up_to=level + gap)


def _usual_warehouses(
    solver: Solver, items: Places, totals: Floats, method: Callable[[Floats, Floats], Columns]
) -> _Warehouses | None:
    """Sets each warehouse's level as `method` does a depot's: on all its demand, for their goal."""
    if not solver.settings.scenario.has_warehouse or not items.size:
        return None
    starts = networks.starts(solver.settings.network[items])
    first, depots = items[starts], np.diff(starts, append=items.size)
    lead_time = solver.settings.warehouse["warehouse_lead_time"][first]
    holding = solver.settings.warehouse["warehouse_holding_cost"][first]
    is_free = (lead_time == 0) | (holding == 0)
    inputs = solver.settings.inputs(first) | {
        "lead_time": np.maximum(lead_time - 1, 0),
        "holding_cost": np.where(is_free, 1.0, holding),
    }
    inputs |= method(np.add.reduceat(totals, starts, axis=1), inputs["lead_time"])
    if solver.settings.scenario.has_warehouse_lots:
        terms = {name: values[first] for name, values in solver.settings.suppliers_terms.items()}
        stock = _textbook_min_max(inputs, terms, has_rule=False)
    else:
        stock = _all_local(inputs)
    return _Warehouses(*(np.repeat(getattr(stock, name), depots) for name in _Warehouses._fields))


def _mean(demand: Columns) -> Floats:
    return demand["order_rate"] * demand["size_mean"]


def _as_gamma(past: History, items: Places) -> Columns:
    """Describes demand as the paper does: steady orders, with the sizes' mean and variance."""
    count = np.maximum(past.counts, 1)
    mean = past.total(past.size) / count
    variance = past.total((past.size - mean[past.item]) ** 2) / np.maximum(count - 1, 1)
    return {
        "order_rate": past.counts[items] / past.periods,
        "size_mean": np.where(mean > 0, mean, 1)[items],
        "size_sd": np.sqrt(variance[items]),
    }


def _totals(past: History, items: Places) -> Floats:
    """Adds up the units ordered, with a row for each period and a column for each of `items`."""
    periods = max(round(past.periods), 2)
    column = np.full(past.items, items.size)  # one more column takes all the others
    column[items] = np.arange(items.size)
    width = items.size + 1
    of_day = np.minimum(past.time(np.arange(past.start, past.stop)) + ROUNDING, periods - 1)
    cells = (of_day.astype(int) * width).take(past.day - past.start) + column.take(past.item)
    totals = np.bincount(cells, past.size, width * periods).astype(float, copy=False)
    return totals.reshape(periods, width)[:, :-1]


def _as_normal(mean: Floats, variance: Floats) -> Columns:
    """Describes a mean and variance per period to the engine, as orders of one size."""
    mean = np.maximum(mean, SMALLEST)  # nothing may have stayed
    size = np.maximum(variance / mean, _LEAST_VARIATION * mean)
    return {"order_rate": mean / size, "size_mean": size, "size_sd": np.zeros(mean.size)}
