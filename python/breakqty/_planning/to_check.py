"""The rows of a plan that are worth a planner's look, ranked by the money at stake."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.parameters import Flags
from . import direct, todays_stock
from .notes import Kind, Note
from .plan import Solved


class _Stake(Enum):
    """What could be lost if nobody looks."""

    LEVEL = auto()
    SALES = auto()
    """Those of the last year."""


_YOUR_FORECAST = "If you know better, put your own figure into the item master as demand_forecast."
_ACTIONS = {
    Kind.NO_PRICE: (_Stake.SALES, "Give it a price in the item master."),
    Kind.NOT_PLANNED: (_Stake.SALES, "Correct its figures in the item master."),
    Kind.NOT_IN_MASTER: (
        _Stake.LEVEL,
        "If it is a real item, add it to the item master, or it gets the general settings.",
    ),
    Kind.ODD_PRICES: (
        _Stake.LEVEL,
        "Look at its largest lines. Leave the item out if it is no real one, or leave those lines "
        "out if they are free goods or stock corrections.",
    ),
    Kind.YOUNG: (_Stake.SALES, "Ask sales whether more orders will come."),
    Kind.FEW_LINES: (
        _Stake.SALES,
        "If it must be on the shelf, set stocked to yes in the item master.",
    ),
    Kind.CAPPED: (_Stake.SALES, "Accept that service, or get a shorter lead time or smaller lots."),
    Kind.STOPPED: (_Stake.LEVEL, "If it has ended, mark it as discontinued in the item master."),
    Kind.RAN_OUT: (_Stake.LEVEL, f"Check that it was out of stock. {_YOUR_FORECAST}"),
    Kind.NEW: (
        _Stake.LEVEL,
        "If it replaces another item, say so under replaced_by in the item master.",
    ),
    Kind.THIN_HISTORY: (_Stake.LEVEL, f"Check its level on the Why sheet. {_YOUR_FORECAST}"),
    Kind.LONG_LOT: (_Stake.LEVEL, "Ask the supplier for a smaller lot, or set max_cover_days."),
    Kind.FIXED_AT_A_LOSS: (_Stake.LEVEL, "Raise its limit, or give it none."),
}
"""The other kinds of note explain a figure, and ask for nothing."""
_SURPLUS = "today's stock is more than the plan's and a year's demand together"
_DEAD = "it has stock, but the export has no order for it"
_RETURN_IT = "Stop buying it. Return, move or sell off what is too much."


class ToCheck(NamedTuple):
    """Each row comes once, with the finding that has the most at stake."""

    table: pl.DataFrame
    """The labels, any `description`, `at_stake`, `finding` and `action`; largest stake first."""
    kinds: pl.Series
    """Each row's finding without its own figure."""
    only_noted: int
    """The further rows that have a note which asks for nothing."""


def find(plan: Solved) -> ToCheck:
    """Values each finding at the item's price. Without any prices the stakes are units."""
    job, table = plan.job, plan.result.table
    worth, history = direct.worth(job.prices), job.history
    units = {
        _Stake.LEVEL: table["order_up_to"].fill_null(0).to_numpy(),
        _Stake.SALES: history.total(history.size * history.in_last_year),
    }
    named = table.select(*plan.result.basis.labels, pl.col("^description$")).with_row_index("row")

    def rows(
        are: Flags, at_stake: np.ndarray, finding: pl.Expr, kind: str, action: str
    ) -> pl.DataFrame:
        found = named.with_columns(at_stake=at_stake, finding=finding, action=pl.lit(action))
        return found.with_columns(kind=pl.lit(kind)).filter(are & (at_stake > 0))

    nothing = np.zeros(table.height)
    parts = [rows(nothing > 0, nothing, pl.lit(""), "", "")]
    for kind, (stake, action) in _ACTIONS.items():
        for note in (note for note in plan.notes if note.kind is kind):
            parts.append(
                rows(note.rows, units[stake] * worth, note.text, _without_figure(note), action)
            )
    if job.master and job.master.stock:
        today, planned, a_years_demand, _ = todays_stock.at_depots(plan)
        surplus = np.nan_to_num(today - planned - a_years_demand)
        parts.append(rows(surplus > 0, surplus * worth, pl.lit(_SURPLUS), _SURPLUS, _RETURN_IT))
        parts.append(_dead_stock(plan, first_row=table.height))
    ranked = pl.concat(parts, how="diagonal").sort("at_stake", descending=True, maintain_order=True)
    ranked = ranked.unique("row", keep="first", maintain_order=True)
    is_listed = np.isin(np.arange(table.height), ranked["row"])
    return ToCheck(
        ranked.drop("row", "kind"), ranked["kind"], table["note"].filter(~is_listed).count()
    )


def _dead_stock(plan: Solved, first_row: int) -> pl.DataFrame:
    """Lists the stock of items without any order, which have no row in the plan."""
    rows = todays_stock.never_ordered(plan).with_row_index("row", first_row)
    has_prices = direct.unit_values(plan.job.prices) is not None
    value = pl.col("units") * (pl.col("price") if has_prices else 1)
    found = rows.with_columns(at_stake=value, finding=pl.lit(_DEAD), action=pl.lit(_RETURN_IT))
    return found.filter(value > 0).drop("units", "price").with_columns(kind=pl.lit(_DEAD))


def _without_figure(note: Note) -> str:
    if isinstance(note.figure, pl.Series):
        return note.kind.value.split(",")[0]
    return note.kind.value.format(note.figure)
