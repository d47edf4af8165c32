"""A break quantity and an order-up-to level for every item of a history."""

from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl
import polars.selectors as cs

from .._model.engine import Columns
from .._model.inputs import FIXED
from .._model.parameters import Flags, Floats
from .._reading import customer_orders
from .._running import progress
from .._running.caching import cached_property
from .._settings import large_lines
from . import changes, curves, direct, min_max, notes, stocking
from .basis import basis_of
from .choice import Choice, choose
from .job import Job
from .networks import Places
from .policies import Policies
from .records import PlanResult, Totals
from .shipments import customers
from .solver import Costs, Solver

_NOTABLE_SAVING = 0.01


@dataclass(frozen=True)
class Solved(Choice):
    """A plan. The layers above read `result`, and hand the whole back for `decisions`."""

    result: PlanResult
    notes: list[notes.Note]
    prices: Floats
    """The price of a unit in each row that has a policy, or NaN."""
    gains: Floats
    """What each of those rows gains over having no rule, as far as its history bears that out."""
    erp_rows: dict[str, pl.DataFrame] = field(default_factory=dict)
    """The rules that have been worked out so far, by the name of their ERP system."""

    @cached_property
    def changes(self) -> "changes.Changes | None":
        """What has changed since the last plan, if there is one."""
        if not (self.kept and self.job.previous):
            return None
        return changes.find(self, self.job.previous, self.kept)

    @cached_property
    def points(self) -> pl.DataFrame:
        """The points of every item's cost curve."""
        return curves.points(self.job, self.items, self.best, np.arange(self.items.size))

    @cached_property
    def effect(self) -> customers.Effect | None:
        """What the plan does to customers' orders, if the export shows those."""
        job = self.job
        if not customer_orders.are_known(job.book):
            return None
        quantities = direct.for_catalogue(
            job.history.items, self.items, self.policies.break_quantity
        )
        return customers.effect(job.book, job.past, job.settings, quantities)


@progress.stage("planning")
def solve(job: Job) -> Solved:
    """Plans every item that can be planned, and notes for each other why it cannot."""
    choice, solver, scenario = choose(job), job.solver, job.settings.scenario
    items, policies = choice.items, choice.policies
    today = job.settings.current(items)
    now = None if today is None else solver.costs(items, today, policies)
    found = notes.find(choice)
    noted, is_untried = notes.in_words(found), notes.untried(found)[items]
    table = job.book.labels.with_columns(
        pl.Series("orders", job.history.counts),
        *_spread(job, items, _figures(policies, today, now)),
        noted,
        *_spread(job, items, _for_erp(solver, items, policies) | _total_costs(policies, now)),
        *_spread(
            job, items, min_max.columns(solver, items, policies) if scenario.is_min_max else {}
        ),
        *([_ways(job, items, policies)] if scenario.wait else []),
        *job.details.values(),
    )
    table = _with_replaced_items(table, job.is_replaced)
    prices = job.prices[items]
    warehouse = _warehouse_table(
        job.book.labels["item"].gather(items), policies, scenario.is_min_max
    )
    gains = saved = _borne_out(policies.total_gain, is_untried)
    if now and today is not None:
        is_idle = is_untried & ~notes.ever_direct(job, items, today)
        saved = _borne_out(now.total_cost - policies.total_cost, is_idle)
    totals = _totals(choice, now, prices, noted, is_untried, saved)
    if scenario.routing.kept:
        totals = totals._replace(keep_local_cost=_cost_of_key_accounts(choice))
    if job.settings.is_given(FIXED)[items].any():
        totals = totals._replace(fixed_cost=totals.cost - float(choice.best.total_cost.sum()))
    result = PlanResult(table, totals, basis_of(job), warehouse)
    return Solved(**vars(choice), result=result, notes=found, prices=prices, gains=gains)


def _with_replaced_items(table: pl.DataFrame, is_replaced: Flags) -> pl.DataFrame:
    """Gives the items that have no history left the figures that an ERP system needs to stop."""
    if not is_replaced.any():
        return table
    none = {"break_quantity": np.inf, "order_up_to": 0.0, "reorder_point": -1.0}
    return table.with_columns(
        pl.when(pl.Series(is_replaced)).then(none[x]).otherwise(x).alias(x)
        for x in none
        if x in table.columns
    )


def _borne_out(gains: Floats, is_untried: Flags) -> Floats:
    """Leaves out the gains of the rows in whose history no line would have gone direct."""
    return np.where(is_untried, np.minimum(gains, 0), gains)


def _cost_of_key_accounts(choice: Choice) -> float:
    """Works out how much less the plan would cost if key accounts were treated like all others."""
    job = choice.job
    settings = replace(job.settings, routing=replace(job.settings.routing, kept=()))
    free = replace(job, settings=settings).solver.solve("optimize", choice.items).policies
    return float(np.nansum(choice.best.total_cost - free.total_cost))


def _figures(policies: Policies, today: Floats | None, now: Costs | None) -> Columns:
    """Gives the policies' columns. `now` has the costs under the break quantities of `today`."""
    shown = policies.policy_columns() | {"saving": policies.total_saving}
    shown["order_up_to_without_rule"] = policies.order_up_to_without_rule
    if now and today is not None:
        shown |= {"current_break_quantity": today, "current_cost": now.depot_cost}
    return shown


def _ways(job: Job, items: Places, policies: Policies) -> pl.Series:
    """Says for each row with a policy which way its large lines go."""
    kinds = [np.isinf(policies.break_quantity), job.settings.large_lines.to_order[items]]
    ways = np.select(
        kinds, [large_lines.NO_RULE, large_lines.TO_ORDER], large_lines.FROM_THE_WAREHOUSE
    )
    column = pl.Series("large_lines", dtype=pl.String).extend_constant(None, job.history.items)
    return column.scatter(items, pl.Series(ways))


def _total_costs(policies: Policies, now: Costs | None) -> Columns:
    if policies.warehouse is None:
        return {}
    costs = {
        "total_cost": policies.total_cost,
        "total_cost_without_rule": policies.total_cost_without_rule,
    }
    return costs | ({"total_current_cost": now.total_cost} if now else {})


def _for_erp(solver: Solver, items: Places, policies: Policies) -> Columns:
    demand = solver.forecast.demand[items]
    horizon = solver.settings.columns["lead_time"][items] + 1
    local_demand = horizon * demand * policies.local_volume_share
    lowest = policies.order_up_to
    if solver.settings.scenario.has_lots:
        is_whole = policies.reorder_point % 1 == 0
        lowest = np.minimum(lowest, policies.reorder_point + is_whole)
    return {"demand_per_period": demand, "safety_stock": lowest - local_demand}


def _spread(job: Job, items: Places, shown: Columns) -> list[pl.Series]:
    """Makes columns of the whole table, which are empty where an item has no policy."""
    figures = []
    for name, values in shown.items():
        column = np.full(job.history.items, np.nan)
        column[items] = values
        figures.append(pl.Series(name, column, nan_to_null=True))
    return figures


def _warehouse_table(items: pl.Series, policies: Policies, is_min_max: bool) -> pl.DataFrame | None:
    """Makes a row per item from its depots' rows, if the warehouse is counted."""
    if policies.warehouse is None:
        return None
    own = policies.warehouse._asdict()
    del own["service_level_without_rule"]
    of_depots = {
        "depot_stock": policies.stock_on_hand,
        "depot_stock_without_rule": policies.stock_on_hand + policies.depot_stock_freed,
        "cost": policies.total_cost,
        "cost_without_rule": policies.total_cost_without_rule,
    }
    rows = pl.DataFrame({"item": items, **{f"warehouse_{x}": own[x] for x in own}, **of_depots})
    by_item = rows.group_by("item", maintain_order=True).agg(
        pl.len().alias("depots"), pl.col("^warehouse_.*$").first(), pl.col(*of_depots).sum()
    )
    saving = (1 - pl.col("cost") / pl.col("cost_without_rule")).fill_nan(0)
    mins = cs.starts_with("warehouse_reorder_point")
    return by_item.select(~mins, saving.alias("saving"), *([mins] if is_min_max else []))


def _totals(
    choice: Choice,
    now: Costs | None,
    prices: Floats,
    noted: pl.Series,
    is_untried: Flags,
    saved: Floats,
) -> Totals:
    job, solver, items, policies = choice.job, choice.solver, choice.items, choice.policies
    everything = direct.Flow(solver.forecast.rates.per_period[items], solver.forecast.demand[items])
    sent = direct.Flow(policies.direct_orders, policies.direct_units)
    freed = _borne_out(policies.total_stock_freed, is_untried)
    freed_value = freed * prices
    has_a_rule = np.isfinite(policies.break_quantity) & ~is_untried
    return Totals(
        items=items.size,
        noted_items=noted.gather(items).count(),
        items_that_save=int(np.sum((policies.total_saving >= _NOTABLE_SAVING) & has_a_rule)),
        cost=float(policies.total_cost.sum()),
        cost_without_rule=float(policies.total_cost_without_rule.sum()),
        gain=float(_borne_out(policies.total_gain, is_untried).sum()),
        saved=float(saved.sum()),
        stock_freed=float(freed.sum()),
        stock_freed_value=float(np.nansum(freed_value)),
        priced_items=int(np.isfinite(freed_value).sum()),
        direct=direct.measure(sent, everything, direct.unit_values(prices)),
        unstocked=stocking.summed(job.stocking, job.history, direct.worth(job.prices)),
        current_cost=float(now.total_cost.sum()) if now else None,
        shipments=float(policies.shipments.sum())
        if solver.settings.routing.shipment_cost
        else None,
    )
