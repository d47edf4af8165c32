"""The last plan, matched to today's items."""

import datetime as dt
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from .._errors import InputError, about, listed
from .._forecast.history import History
from .._forecast.periods import DAYS_PER_PERIOD, as_date
from .._model.parameters import Floats
from .._model.remedies import giving, setting
from .._reading.cells import as_key, without_point_zero
from .._reading.reasons import SAYS_TOTAL
from . import master_rows
from .plan_file import StoredPlan

_EXAMPLES = 3
_OLDEST_DAYS = 49
_ENOUGH_LINES, _OTHER_PERIOD = 20, 3.0
"""Without a period, a plan is for another if its busier items' demand differs by this factor."""
_MISCOUNTED = 0.25
"""Without a date, a plan's counts of lines must fit a day to within this share of a week's."""


@dataclass(frozen=True)
class Previous:
    """What an earlier plan said about the items of today's history."""

    name: str
    file: Path | None
    last_day: dt.date | None
    rows: pl.DataFrame
    """A row for each of today's items, which is empty where that plan had none."""
    others: pl.DataFrame
    """Its rows for items that are not in today's orders."""

    def figures(self, name: str) -> Floats:
        """Gives each of today's items its value of a column, or NaN."""
        if name not in self.rows.columns:
            return np.full(self.rows.height, np.nan)
        return self.rows[name].cast(pl.Float64).to_numpy()


def match(stored: StoredPlan, labels: pl.DataFrame, history: History) -> Previous:
    """Finds each item's row, and refuses a plan that is about something else."""
    with about(f"previous: {stored.name}"):
        rows = _one_for_each(_respelled(_with_same_labels(stored.rows, labels), labels), labels)
        rows = rows.with_row_index("row")
        keys = as_key(pl.col(labels.columns))
        found = labels.select(keys).join(
            rows.select(keys, "row"),
            labels.columns,
            "left",
            nulls_equal=True,
            maintain_order="left",
        )
        _require_a_match(found["row"], rows, labels)
        own = rows.select(pl.all().gather(found["row"]))
        _require_same_period(stored.period, own, history)
    others = rows.filter(~pl.col("row").is_in(found["row"].drop_nulls().implode()))
    others = others.filter(~pl.col("item").str.contains(SAYS_TOTAL))  # a planner's row of sums
    last_day = stored.last_day or _last_day(own, history)
    return Previous(stored.name, stored.file, last_day, own, others)


def too_old(previous: Previous | None, history: History) -> str:
    """Warns of a plan that may have been left in the settings since the month before last."""
    if previous is None or previous.last_day is None:
        return ""
    days = (as_date(history.stop - 1) - previous.last_day).days
    if days < 0:
        return f"The previous plan has orders up to {previous.last_day}, and so is newer than these"
    if days <= _OLDEST_DAYS:
        return ""
    return (
        f"The previous plan is {days // 7} weeks older than these orders. If there is a later one, "
        f"give that as {setting('previous')}"
    )


def _with_same_labels(rows: pl.DataFrame, labels: pl.DataFrame) -> pl.DataFrame:
    if "location" in labels.columns and "location" not in rows.columns:
        places = listed(labels["location"].unique().sort())
        raise InputError(
            f"it has no locations, but the orders are at {places}; plan them as one with "
            + giving(location_column="")
        )
    if "location" in rows.columns and "location" not in labels.columns:
        if len(theirs := rows["location"].unique().sort()) > 1:
            raise InputError(f"it is for the locations {listed(theirs)}, but the orders have none")
        return rows.drop("location")
    return rows


def _respelled(rows: pl.DataFrame, labels: pl.DataFrame) -> pl.DataFrame:
    """Puts back the leading zeros that a spreadsheet has taken from the codes."""
    for name in labels.columns:
        codes = rows[name]
        codes = codes.zip_with(
            codes.is_in(labels[name].implode()).fill_null(True), without_point_zero(codes)
        )
        rows = rows.with_columns(
            codes.replace(master_rows.spellings_in_orders(codes, labels[name]))
        )
    return rows


def _one_for_each(rows: pl.DataFrame, labels: pl.DataFrame) -> pl.DataFrame:
    item = pl.struct(as_key(pl.col(labels.columns)))
    torn = rows.filter(pl.col("break_quantity").n_unique().over(item) > 1)
    if torn.height:
        raise InputError(
            f"it has different break quantities for {listed(torn['item'].unique().sort())}"
        )
    return rows.filter(item.is_first_distinct())


def _require_a_match(found: pl.Series, rows: pl.DataFrame, labels: pl.DataFrame) -> None:
    if found.count():
        return
    for name in reversed(labels.columns):
        theirs, ours = (x.select(pl.col(name).unique().sort()).to_series() for x in (rows, labels))
        if name == "item" or not set(theirs) & set(ours):
            raise InputError(
                f"it is for other {name}s ({listed(theirs, _EXAMPLES)}) than the orders "
                f"({listed(ours, _EXAMPLES)})"
            )


def _require_same_period(period: str | None, rows: pl.DataFrame, history: History) -> None:
    """A table alone does not name its period, but its demand per period can betray another."""
    ours = history.period.replace("_", " ")
    if period and period != history.period:
        raise InputError(f"it is a plan by the {period.replace('_', ' ')}, but period is {ours}")
    if period or "demand_per_period" not in rows.columns:
        return
    then, now = rows["demand_per_period"].to_numpy(), history.total(history.size) / history.periods
    is_busy = (history.counts >= _ENOUGH_LINES) & (then > 0)
    ratio = then[is_busy].sum() / now[is_busy].sum() if is_busy.any() else 1.0
    days = np.array(list(DAYS_PER_PERIOD.values())) / DAYS_PER_PERIOD[history.period]
    nearest = days[np.argmin(np.abs(np.log(days / ratio)))]
    if all(max(x, 1 / x) > _OTHER_PERIOD for x in (ratio, nearest)):
        raise InputError(
            f"it seems to be for another period than a {ours}, as its demand per period is "
            f"{ratio:.2g} times the orders'; if it is not, delete its column demand_per_period"
        )


def _last_day(rows: pl.DataFrame, history: History) -> dt.date | None:
    """Finds the day up to which today's history has the numbers of lines that the plan counted."""
    if "orders" not in rows.columns:
        return None
    counted = rows["orders"].to_numpy().astype(float)
    is_known = ~np.isnan(counted)
    so_far = np.bincount(history.day - history.start, is_known[history.item], history.days).cumsum()
    gaps = np.abs(so_far - counted[is_known].sum())
    # Days without orders fit equally well, and an export ends with one that has some.
    day = history.start + int(np.argmin(gaps))
    counts = np.bincount(history.item[history.day <= day], minlength=history.items)
    a_week = 7 * so_far[-1] / history.days
    return as_date(day) if np.abs(counts - counted)[is_known].sum() < _MISCOUNTED * a_week else None
