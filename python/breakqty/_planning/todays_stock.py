"""Today's stock beside what the plan would hold."""

from typing import NamedTuple

import numpy as np
import polars as pl

from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model.parameters import Floats
from . import networks
from .plan import Solved


class StockToday(NamedTuple):
    """Values over the items whose stock is known: today's, less `excess`, plus `to_buy` is planned.

    Without any prices they are units.
    """

    today: float
    excess: float
    to_buy: float
    planned: float
    sold_in_a_year: float
    """The part of the excess that a year's demand would use up."""
    without_orders: float
    """The part of it on items that the export has no order for."""
    is_by_value: bool
    unpriced_items: int
    unknown_items: int
    """Items that are left out, for want of a price or of a figure for their stock."""
    planned_for_unknown: float
    """The plan's stock of the latter."""
    other_locations: list[str]
    """Those with stock and without orders, which are left out."""


class Rows(NamedTuple):
    """Units at some stock points, each with the price of one."""

    today: Floats
    planned: Floats
    a_years_demand: Floats
    price: Floats


def compare(plan: Solved) -> StockToday | None:
    """Sets the stock in the item master beside the plan's, if the master has any."""
    job = plan.job
    if not (job.master and job.master.stock):
        return None
    others, elsewhere = _not_in_the_plan(plan)
    depots = at_depots(plan)
    parts = [depots, _without_orders(plan, others)]
    if plan.policies.warehouse and elsewhere.height:
        parts.append(_at_warehouses(plan, elsewhere, depots))
        elsewhere = elsewhere.clear()
    rows = Rows._make(map(np.concatenate, zip(*parts, strict=True)))

    is_known, is_by_value = ~np.isnan(rows.today + rows.planned), not np.isnan(rows.price).all()
    price = rows.price if is_by_value else np.ones(rows.price.size)

    def value(units: Floats) -> float:
        return float(np.nansum((units * price)[is_known]))

    excess = np.maximum(rows.today - rows.planned, 0)
    has_no_orders = np.r_[job.history.counts == 0, np.zeros(price.size - job.history.items, bool)]
    has_no_orders[job.history.items : job.history.items + others.height] = True
    return StockToday(
        today=value(rows.today),
        excess=value(excess),
        to_buy=value(np.maximum(rows.planned - rows.today, 0)),
        planned=value(rows.planned),
        sold_in_a_year=value(np.minimum(excess, rows.a_years_demand)),
        without_orders=value(excess * has_no_orders),
        is_by_value=is_by_value,
        unpriced_items=int(np.sum(np.isnan(price) & (rows.today > 0))),
        unknown_items=int(np.isnan(depots.today[plan.items]).sum()),
        planned_for_unknown=float(np.nansum((rows.planned * price)[~is_known])),
        other_locations=sorted(set(elsewhere["location"])) if elsewhere.height else [],
    )


def _not_in_the_plan(plan: Solved) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Parts the stock without orders into that at the plan's locations, and that at others."""
    assert plan.job.master and plan.job.master.stock
    others, labels = plan.job.master.stock.others, plan.job.book.labels
    if "location" not in others.columns:
        return others, others.clear()
    is_elsewhere = ~pl.col("location").is_in(labels["location"].implode()).fill_null(True)
    return others.filter(~is_elsewhere), others.filter(is_elsewhere)


def never_ordered(plan: Solved) -> pl.DataFrame:
    """Lists the labels, `units` and `price` of the depots' stock of which none was ordered."""
    rows, _ = _not_in_the_plan(plan)
    return rows.with_columns(price=pl.Series(_prices(plan, rows), nan_to_null=True))


def at_depots(plan: Solved) -> Rows:
    """Gives the rows of the plan. A shelf is counted on any day, so it has half a period's sales.

    A year's demand is the smaller of the forecast's and the last year's.
    """
    job, policies, history = plan.job, plan.policies, plan.job.history
    assert job.master and job.master.stock
    demand, periods = np.zeros(history.items), YEAR / DAYS_PER_PERIOD[history.period]
    demand[plan.items] = plan.solver.forecast.demand[plan.items] * policies.local_volume_share
    planned = np.where(history.counts > 0, np.nan, 0.0)
    planned[plan.items] = policies.stock_on_hand + demand[plan.items] * policies.fill_rate / 2
    sold = history.total(history.size * history.in_last_year) * YEAR / min(history.days, YEAR)

    units, is_shared, _ = job.master.stock
    weight = np.where(is_shared, np.nan_to_num(planned) + 1e-9, 0.0)
    of_item = networks.totals(job.settings.network, weight)
    today = units * np.divide(weight, of_item, out=np.ones(units.size), where=is_shared)
    return Rows(today, planned, np.minimum(demand * periods, sold), job.prices)


def _without_orders(plan: Solved, rows: pl.DataFrame) -> Rows:
    none = np.zeros(rows.height)
    return Rows(rows["units"].to_numpy(), none, none, _prices(plan, rows))


def _at_warehouses(plan: Solved, rows: pl.DataFrame, depots: Rows) -> Rows:
    """Takes the stock at locations without orders as the warehouse's."""
    assert plan.result.warehouse is not None
    left = depots.a_years_demand - np.nan_to_num(np.maximum(depots.today - depots.planned, 0))
    demand = plan.job.book.labels.with_columns(demand=np.maximum(left, 0)).group_by("item")
    held = rows.group_by("item").agg(pl.col("units").sum(), pl.col("price").max())
    held = held.join(plan.result.warehouse, "item", "left").join(
        demand.agg(pl.sum("demand")), "item", "left"
    )
    planned, a_year = (held[x].fill_null(0).to_numpy() for x in ("warehouse_stock", "demand"))
    return Rows(held["units"].to_numpy(), planned, a_year, _prices(plan, held))


def _prices(plan: Solved, rows: pl.DataFrame) -> Floats:
    """Gives rows without orders their own price, or that of their item elsewhere."""
    known = plan.job.book.labels.with_columns(known=pl.Series(plan.job.prices, nan_to_null=True))
    by_item = known.group_by("item").agg(pl.col("known").max())
    priced = rows.join(by_item, "item", "left", maintain_order="left")
    return priced["price"].fill_null(priced["known"]).to_numpy()
