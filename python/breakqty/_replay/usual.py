"""The stock that the usual methods would hold: normal safety stock, and economic lots."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._forecast.history import History
from .._model import engine
from .._model.engine import Columns
from .._model.parameters import ROUNDING, SMALLEST, Floats
from .._planning import networks
from .._planning.networks import Places
from .._planning.policies import Policies
from .._settings.per_item import Settings
from . import lots, smoothing

_LEAST_VARIATION = 1e-12

Method = Callable[[Floats, Floats], Columns]
"""Describes demand to the engine, from its totals by period and item, and from the lead times."""


class Warehouses(NamedTuple):
    """For each depot's row, its warehouse's levels and the service that they promise."""

    order_up_to: Floats
    service_level: Floats
    reorder_point: Floats


def by_textbook(totals: Floats, _: Floats) -> Columns:
    """Takes the mean and the variance of the totals."""
    return _as_normal(totals.mean(axis=0), totals.var(axis=0, ddof=1))


def by_smoothing(period: str) -> Method:
    """Gives exponential smoothing for totals by this period."""
    return lambda totals, lead_time: _as_normal(*smoothing.moments(totals, period, lead_time))


def stock(
    settings: Settings, items: Places, demand: Columns, *, has_rule: bool = False
) -> Policies:
    """Sets these items' levels for this demand, and with `has_rule` the paper's limits too."""
    inputs = settings.inputs(items) | demand
    if settings.scenario.has_lots:
        terms = {name: values[items] for name, values in settings.terms.items()}
        return _textbook_min_max(inputs, terms, has_rule=has_rule)
    return _by_the_paper(inputs) if has_rule else _all_local(inputs)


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
    demand, sizes = mean(inputs) * found.local_volume_share, lots.Lots.of(terms)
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


def warehouse_demand(
    settings: Settings, items: Places, totals: Floats, method: Method
) -> Columns | None:
    """Gives each row all the demand at its warehouse, as `method` would see a depot's."""
    if not settings.scenario.has_warehouse or not items.size:
        return None
    starts = networks.starts(settings.network[items])
    lead_time = np.maximum(settings.warehouse["warehouse_lead_time"][items[starts]] - 1, 0)
    demand = method(np.add.reduceat(totals, starts, axis=1), lead_time) | {"lead_time": lead_time}
    return {name: np.repeat(x, np.diff(starts, append=items.size)) for name, x in demand.items()}


def warehouses(settings: Settings, items: Places, demand: Columns | None) -> Warehouses | None:
    """Sets each warehouse's level as a depot's would be: on that demand, for its depots' goal."""
    if demand is None:
        return None
    starts = networks.starts(settings.network[items])
    first, depots = items[starts], np.diff(starts, append=items.size)
    lead_time = settings.warehouse["warehouse_lead_time"][first]
    holding = settings.warehouse["warehouse_holding_cost"][first]
    is_free = (lead_time == 0) | (holding == 0)
    inputs = settings.inputs(first) | {name: x[starts] for name, x in demand.items()}
    inputs["holding_cost"] = np.where(is_free, 1.0, holding)
    if settings.scenario.has_warehouse_lots:
        terms = {name: values[first] for name, values in settings.suppliers_terms.items()}
        found = _textbook_min_max(inputs, terms, has_rule=False)
    else:
        found = _all_local(inputs)
    return Warehouses(*(np.repeat(getattr(found, name), depots) for name in Warehouses._fields))


def mean(demand: Columns) -> Floats:
    return demand["order_rate"] * demand["size_mean"]


def as_gamma(past: History, items: Places) -> Columns:
    """Describes demand as the paper does: steady orders, with the sizes' mean and variance."""
    count = np.maximum(past.counts, 1)
    size = past.total(past.size) / count
    variance = past.total((past.size - size[past.item]) ** 2) / np.maximum(count - 1, 1)
    return {
        "order_rate": past.counts[items] / past.periods,
        "size_mean": np.where(size > 0, size, 1)[items],
        "size_sd": np.sqrt(variance[items]),
    }


def totals_of(past: History, items: Places) -> Floats:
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
