"""`plan`, and what it returns."""

import os
from collections.abc import Iterable

import polars as pl
from numpy.typing import ArrayLike

from .._model.display import Tabular
from .._model.parameters import MIN_LOCAL_SHARE
from .._model.results import Curve, Sensitivity
from .._planning import decisions, explaining, promises, to_check
from .._planning.erp import table as erp_table
from .._planning.job import Job, prepare
from .._planning.plan import Solved, solve
from .._report import output, plan_text, words
from .._settings.options import check
from .._settings.plan_file import StoredPlan
from .calls import from_a_script
from .explanation import Explanation
from .orders import book_of


class Plan(Tabular):
    """What `plan` returns. Costs are per period."""

    def __init__(self, solved: Solved) -> None:
        self._solved = solved
        self._result = solved.result

    @property
    def table(self) -> pl.DataFrame:
        """`item`, [`location`], `orders`, the `Policy` fields, the level without a rule, `note`,
        `demand_per_period` and `safety_stock`.

        With a warehouse, `cost` is the depot's alone. `total_cost` and `total_cost_without_rule`
        add the row's part of the warehouse, and `saving` follows from those.

        With min/max come `reorder_point`, `usual_order`, `replenishments` and
        `reorder_point_without_rule`. With a promise, `large_lines` says which way those go.
        Last come the `description`, `group` and `supplier`, where the inputs have them.
        """
        return self._result.table

    @property
    def warehouse(self) -> pl.DataFrame | None:
        """A row per item: the warehouse's level, and the item's cost in all. None without one."""
        return self._result.warehouse

    @property
    @from_a_script()
    def customers(self) -> pl.DataFrame | None:
        """A row per customer, had the plan applied in the last year. None without customers.

        It has their `orders`, `units` and `value`, and the shares of those that would go direct or
        be split. An order with any direct line counts as direct.
        """
        return self._solved.effect.customers if self._solved.effect else None

    @property
    @from_a_script()
    def changes(self) -> pl.DataFrame | None:
        """The rows to change since `previous`, largest `gain` first. None without one.

        Each has its `change` in words, the old and the new figures, and `direct_from`, the least
        size that goes direct.
        """
        return self._solved.changes.table if self._solved.changes else None

    @property
    @from_a_script()
    def unmatched(self) -> pl.DataFrame:
        """The items that are only in the item master or in `erp_rules`, or missing from those."""
        if not self._solved.job.rules:
            return self._result.basis.unmatched
        both = self._result.basis.unmatched, erp_table.make(self._solved).unmatched
        return pl.concat(both, how="diagonal")

    @property
    @from_a_script()
    def to_check(self) -> pl.DataFrame:
        """The items to look at, with the money `at_stake`, the `finding` and the `action`."""
        return to_check.find(self._solved).table

    @property
    def warnings(self) -> list[str]:
        """What looks wrong, in the orders too, each with the option that settles it."""
        return list(self._result.basis.warnings)

    @from_a_script()
    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the workbook (.xlsx), or `table` alone (.csv, .parquet).

        With the setting `erp`, a CSV file is the one for that system to load.
        """
        output.write_plan(self._solved, path)

    @from_a_script()
    def for_erp(self, system: str | None = None, *, changes_only: bool = False) -> pl.DataFrame:
        """The figures for one ERP system's own way of ordering, under its field names.

        After those come `break_quantity`, and the `service_level`, `fill_rate` and `cost` there.
        `system` is by default the setting `erp`; without either, the table is a short neutral one.
        With `erp_rules`, it is that export filled in.
        """
        return erp_table.make(self._solved, system, changes_only=changes_only).table

    @from_a_script()
    def explain(self, item: str, location: str | None = None) -> Explanation:
        """Why an item has its figures."""
        place = decisions.place_of(self._solved, item, location)
        return Explanation(explaining.one(self._solved, place), self._result.basis)

    @from_a_script()
    def common_plan(self, by: str | None = None) -> "Plan":
        """The plan with the levels for the limits that `common_break_quantity` finds."""
        table = decisions.common_break_quantity(self._solved, by)
        return Plan(decisions.with_common_break_quantity(self._solved, table, by))

    @from_a_script()
    def curve(self, item: str, location: str | None = None) -> Curve:
        """One item's cost against the break quantity."""
        return decisions.curve(self._solved, item, location)

    @from_a_script()
    def common_break_quantity(self, by: str | None = None) -> pl.DataFrame:
        """The best single break quantity, for the catalogue or for each value of a column.

        `by` is a column of the item master, or "location". `given_up` is the cost per period above
        that of a break quantity per item. `min_local_share` holds for each group as a whole.
        """
        return decisions.common_break_quantity(self._solved, by)

    @from_a_script()
    def promises(self) -> pl.DataFrame:
        """A row for each of a few lengths of promise, from the catalogue's own lead times.

        The first has none. Each has the saving, the stock, who waits, and the further discount on
        what waits at which the promise is no better than none.
        """
        return promises.table(self._solved)

    @from_a_script()
    def rebates(self) -> pl.DataFrame:
        """The largest rebate per direct order, or per unit, at which each item breaks even."""
        return decisions.rebates(self._solved)

    @from_a_script()
    def sensitivity(self, **inputs: ArrayLike) -> Sensitivity:
        """The saving of the plan in which every item has these values of one or two settings."""
        return decisions.sensitivity(self._solved.job, inputs)

    @from_a_script()
    def __repr__(self) -> str:
        return "\n".join([plan_text.of(self._solved), *words.asides(self._result.basis)])

    @from_a_script()
    def _repr_html_(self) -> str:
        return words.warnings_html(self.warnings) + self.table._repr_html_()


def job_of(orders: object, previous: object, **settings: object) -> Job:
    """Checks the arguments of `plan` or `replay`, and then reads the orders."""
    options = check(settings | {"previous": _stored(previous)})
    return prepare(book_of(orders), options)


def _stored(previous: object) -> object:
    """Turns a `Plan` into what its file would give, and leaves anything else as it is."""
    if not isinstance(previous, Plan):
        return previous
    result = previous._result  # noqa: SLF001 - hidden from users, not from this module
    rows = result.flat_table.drop_nulls("break_quantity")
    return StoredPlan("the last plan", rows, result.basis.period, result.basis.last_day)


@from_a_script()
def plan(
    orders: object,
    *,
    period: str,
    lead_time: float | None = None,
    lead_time_days: float | None = None,
    holding_cost: float | None = None,
    holding_rate: float | None = None,
    shortage_cost: float | None = None,
    service_level: float | None = None,
    fill_rate: float | None = None,
    direct_unit_cost: float | None = None,
    direct_order_cost: float | None = None,
    min_local_share: float = MIN_LOCAL_SHARE,
    current_break_quantity: float | None = None,
    items: object = None,
    start: object = None,
    end: object = None,
    method: str = "exact",
    demand: str = "adaptive",
    warehouse_lead_time: float | None = None,
    warehouse_lead_time_days: float | None = None,
    warehouse_holding_cost: float | None = None,
    warehouse_holding_rate: float | None = None,
    direct_unit_rate: float | None = None,
    min_max: bool = False,
    pack_size: float | None = None,
    min_order_quantity: float | None = None,
    replenishment_cost: float | None = None,
    lead_time_sd: float | None = None,
    lead_time_sd_days: float | None = None,
    direct_shipment_cost: float | None = None,
    whole_orders: bool = False,
    keep_local: Iterable[str | int] | str | int | None = None,
    previous: object = None,
    promised_days: float | None = None,
    split_lines: bool = False,
    warehouse_pack_size: float | None = None,
    warehouse_min_order_quantity: float | None = None,
    warehouse_replenishment_cost: float | None = None,
    warehouse_lead_time_sd: float | None = None,
    warehouse_lead_time_sd_days: float | None = None,
    catalogue_fill_rate: float | None = None,
    min_orders_to_stock: float | None = None,
    max_cover_days: float | None = None,
    fixed_break_quantity: float | None = None,
    erp: str | None = None,
    erp_rules: object = None,
) -> Plan:
    """Plans every item of `orders`: the result of `read_orders`, or anything that it reads.

    `period` is "day", "working_day", "week" or "month". Give `lead_time` (in periods) or
    `lead_time_days`; `holding_cost` or a yearly `holding_rate` on the price; one of
    `shortage_cost`, `service_level`, `fill_rate` and `catalogue_fill_rate`; and `direct_unit_cost`
    or a `direct_unit_rate` on the price. The numbers mean what they do in `Model`.

    `items` is an item master, a file or frame with any of these as columns; the values given here
    fill its gaps. `start` and `end` are inclusive dates. `demand` is "adaptive", which follows
    recent orders and seasons and allows for its error, or "steady", the paper's Poisson process.

    `warehouse_lead_time` or `warehouse_lead_time_days` counts the stock at the warehouse, with an
    item's locations as its depots. Its holding cost or rate is by default the depots' own.

    `pack_size`, `min_order_quantity`, `replenishment_cost`, and `lead_time_sd` or
    `lead_time_sd_days` give each item a reorder point too. The item master's columns for these
    count only with one of them, or with `min_max`. With `warehouse_` in front they are what the
    warehouse's supplier asks, and the warehouse gets a reorder point as well.

    `direct_shipment_cost` is paid once for each customer order with a direct line, on top of
    `direct_order_cost` for each line. With `whole_orders` no order is split. The customers in
    `keep_local` are always served from the depot.

    `previous` is the last `Plan`, or its workbook, CSV or Parquet file. Its break quantities are
    kept, but for those whose change gains most, until at most 1% of the cost is given up.

    `promised_days` is how long a customer will wait for a large line. An item whose supplier
    delivers in that time has them bought to order. Without a warehouse, any other has no rule. With
    `split_lines` every line gets up to the break quantity at once.

    `catalogue_fill_rate` is a fourth goal: the share of the value of all local demand to serve from
    the shelf, with the least stock. An item with fewer lines in the last year than
    `min_orders_to_stock` gets no stock; by default that is 2, for items with their own target under
    the adaptive forecast. `max_cover_days` caps each level at so many days of its local demand.

    `fixed_break_quantity` is a limit of your own, for which the plan then has the levels. `erp`
    names the system that `Plan.for_erp` and a CSV file are for, and `erp_rules` is that system's
    own export of its reordering rules, to fill in.
    """
    return Plan(solve(job_of(**locals())))
