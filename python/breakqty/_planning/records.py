"""The records that planning gives to the layers above."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
import polars.selectors as cs

from .._reading.book import Account
from .._reading.details import DETAILS
from .._settings.remarks import Remark
from .._settings.scenario import Scenario
from .direct import Direct
from .stocking import Unstocked

ERP_COLUMNS = ("demand_per_period", "safety_stock")
TOTAL_COLUMNS = {
    "cost": "total_cost",
    "cost_without_rule": "total_cost_without_rule",
    "current_cost": "total_current_cost",
}
"""With a warehouse, the column that adds the row's part of it to each of the depot's costs."""


@dataclass(frozen=True)
class Basis:
    """What a plan or a replay rests on."""

    period: str
    first_day: dt.date
    last_day: dt.date
    plan_until: dt.date
    """A plan is for the days after `last_day`, up to this one."""
    scenario: Scenario
    from_master: list[str]
    """The figures that the item master has a column for."""
    labels: list[str]
    """The columns that name an item: `item`, and perhaps `location`."""
    account: Account
    unmatched: pl.DataFrame
    """The labels and `problem` of each item that is only in the item master, or not in it."""
    remarks: list[Remark]
    warnings: list[str]
    """What looks wrong in the inputs, and then the questions about them."""
    settings: dict[str, Any]
    """The options that were given, as the Settings sheet shows them."""
    files: list[Path]
    """The inputs, which no output may replace."""
    has_previous: bool
    previous_files: list[Path]
    """The last plan's file, if it has one. Only a new plan may replace that."""


class Totals(NamedTuple):
    """A plan's figures per period, added up over the items that have a policy."""

    items: int
    noted_items: int
    items_that_save: int
    """Those whose own rule saves 1% or more."""
    cost: float
    cost_without_rule: float
    gain: float
    """The gain over having no rule, without the items that would never have shipped direct."""
    saved: float
    """The same, but over today's break quantities if any is known."""
    stock_freed: float
    stock_freed_value: float
    priced_items: int
    """That value is of the items that have a price."""
    direct: Direct
    unstocked: Unstocked
    current_cost: float | None
    """The cost under today's break quantities, if any is known."""
    shipments: float | None
    """The direct shipments, where they have a cost."""
    keep_local_cost: float | None = None
    """What serving the key accounts from the depot adds to the cost."""
    fixed_cost: float | None = None
    """What the break quantities that the user fixed add to it."""

    @property
    def cost_before(self) -> float:
        return self.cost_without_rule if self.current_cost is None else self.current_cost

    @property
    def saving(self) -> float:
        return self.saved / abs(self.cost_before) if self.cost_before else 0.0

    @property
    def not_counted(self) -> float:
        """The rest of the difference in cost, which only sizes that never came would bring."""
        return self.cost_before - self.cost - self.saved


@dataclass(frozen=True)
class PlanResult:
    """A plan's tables and totals, and what it rests on."""

    table: pl.DataFrame
    totals: Totals
    """The sums of the table's rows, with the warehouse counted."""
    basis: Basis
    warehouse: pl.DataFrame | None

    @property
    def flat_table(self) -> pl.DataFrame:
        """The table with each row's warehouse levels, for an output that holds only one table."""
        if self.warehouse is None:
            return self.table
        levels = self.warehouse.select("item", "^warehouse_(order_up_to|reorder_point)$")
        joined = self.table.join(levels, "item", "left", maintain_order="left")
        totals, details = (
            cs.by_name(x, require_all=False) for x in (TOTAL_COLUMNS.values(), DETAILS)
        )
        return joined.select(~(totals | details), totals, details)

    @property
    def whole_table(self) -> pl.DataFrame:
        """The table with only whole costs: those that count the warehouse replace the depot's."""
        totals = {own: total for own, total in TOTAL_COLUMNS.items() if total in self.table.columns}
        return self.table.with_columns(**totals).drop(totals.values())
