"""What a few lengths of promise would bring, and how much was asked for that far ahead anyway."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import polars as pl

from .._errors import InputError
from .._model.inputs import PROMISE
from .._model.parameters import ROUNDING
from .._reading import customer_orders
from .._reading.book import BLANK
from .._settings.large_lines import days_to_promise
from . import direct
from .plan import Solved, solve

_SHARES_OF_THE_COST = (0.25, 0.5, 0.75, 1.0)
"""Each promise is the shortest that the suppliers of such a share of the catalogue can keep."""
_WITHOUT_PRICES = {"stock_value": "stock_on_hand", "waiting_value_share": "waiting_unit_share"}


class Waiting(NamedTuple):
    """Who would have waited in the last year. A share is None where the export does not tell."""

    customer_share: float | None
    asked_ahead_share: float | None
    """Of the value that waits, the share whose requested date lay at least that far ahead."""


def table(plan: Solved) -> pl.DataFrame:
    """Plans anew for each length of promise. The first row has none."""
    job = replace(plan.job, previous=None)
    if plan.job.settings.scenario.has_warehouse:
        has_promise = job.settings.scenario.wait is not None
        from_stock = (
            solve(replace(job, settings=job.settings.without(PROMISE))) if has_promise else plan
        )
        rows = [_row(from_stock, None)]
    else:
        rows = [_without_a_rule(plan)]
    for days in _lengths(plan):
        promised = job.imposing({PROMISE: days})
        is_same = plan.job.settings.scenario.wait and np.array_equal(
            promised.settings.large_lines.to_order, job.settings.large_lines.to_order
        )
        rows.append(_row(plan if is_same else solve(promised), days))
    found = pl.DataFrame(rows, infer_schema_length=None).cast({PROMISE: pl.Float64})
    more_gain = pl.col("gain") - pl.col("gain").first()
    discount = pl.when(more_gain > 0, pl.col("waiting") > 0).then(more_gain / pl.col("waiting"))
    has_prices = direct.unit_values(plan.prices) is not None
    name = "cancelling_discount" if has_prices else "cancelling_rebate"
    found = found.with_columns(discount.alias(name)).drop("gain", "waiting")
    unknown = [x.name for x in found if x.dtype == pl.Null]
    return found.drop(unknown).rename({} if has_prices else _WITHOUT_PRICES)


def waiting(plan: Solved) -> Waiting:
    """Applies the plan to the last year's lines of the items that are bought to order."""
    job, history = plan.job, plan.job.history
    book, lines, large = job.book, job.past.last_year, job.settings.large_lines
    limits = direct.for_catalogue(history.items, plan.items, plan.policies.break_quantity)
    waits = direct.routed(lines, limits, job.settings) & large.to_order[lines.item]
    customer_share = asked_ahead_share = None
    if book.customer is not None and (is_named := lines.customer != BLANK).any():
        who_wait, everyone = (
            np.unique(lines.customer[x]).size for x in (waits & is_named, is_named)
        )
        customer_share = who_wait / everyone
    if book.days_ahead is not None:
        inside = customer_orders.within(book, history.last_year_starts, history.stop)
        served = direct.local_units(lines.size, limits[lines.item], waits, large.splits[lines.item])
        value = (lines.size - served) * direct.worth(job.settings.values_of_stock(book))[lines.item]
        is_early = book.days_ahead[inside] >= job.settings.supplier.days[lines.item] - ROUNDING
        asked_ahead_share = float(value[is_early].sum() / value.sum()) if value.any() else None
    return Waiting(customer_share, asked_ahead_share)


def _lengths(plan: Solved) -> list[float]:
    days = plan.job.settings.supplier.days[plan.items]
    is_known = ~np.isnan(days)
    if not is_known.any():
        raise InputError("no item with a plan has a supplier's lead time")
    weights = plan.best.total_cost_without_rule[is_known] + ROUNDING
    usual = np.quantile(days[is_known], _SHARES_OF_THE_COST, weights=weights, method="inverted_cdf")
    is_met = plan.job.settings.large_lines.to_order[plan.items]
    own = [days[is_met].max()] if is_met.any() else []
    return sorted({days_to_promise(x) for x in (*usual, *own)})


def _row(plan: Solved, days: float | None) -> dict[str, float | None]:
    policies, totals, worth = plan.policies, plan.result.totals, direct.worth(plan.prices)
    to_order = plan.job.settings.large_lines.to_order[plan.items]
    waits = float(policies.direct_units @ (worth * to_order))
    everything = float(plan.solver.forecast.demand[plan.items] @ worth)
    in_the_last_year = waiting(plan)
    return {
        PROMISE: days,
        "items_to_order": int(np.sum(to_order & np.isfinite(policies.break_quantity))),
        "cost": totals.cost,
        "saving": totals.gain / totals.cost_without_rule if totals.cost_without_rule else 0.0,
        "stock_value": float(policies.total_stock @ worth),
        "waiting_value_share": waits / everything if everything else 0.0,
        "waiting_customer_share": in_the_last_year.customer_share,
        "asked_ahead_share": in_the_last_year.asked_ahead_share,
        "gain": totals.gain,
        "waiting": waits,
    }


def _without_a_rule(plan: Solved) -> dict[str, float | None]:
    """Gives the row of a site whose outside supplier is never waited for."""
    policies, row = plan.policies, _row(plan, None)
    stock = (policies.total_stock + policies.total_stock_freed) @ direct.worth(plan.prices)
    nothing = {name: None if value is None else 0 for name, value in row.items()}
    cost = plan.result.totals.cost_without_rule
    return nothing | {"cost": cost, "stock_value": float(stock), "asked_ahead_share": None}
