"""Histories whose lines are totals per period, and so say nothing of single orders."""

import numpy as np
import polars as pl

from ..._model.remedies import setting
from ..choice import NEEDS_ORDER_LINES
from . import advice

_LEAST_PERIODS = {"month": 3, "week": 4, "day": 60}
_FULL = {"month": 0.0, "week": 0.5, "day": 0.9}
"""The least share of all items' periods that have a line."""


def warning(lines: pl.DataFrame) -> str:
    """`lines` have no order numbers; each has its `key`, its `day` and perhaps its `customer`."""
    days = lines["day"].unique().sort()
    period = _spacing(days)
    has_customers = "customer" in lines.columns
    if len(days) < _LEAST_PERIODS[period] or (has_customers and period != "month"):
        return ""  # a customer may well have a weekly or daily delivery
    items = lines["key"].n_unique()
    if lines.height < _FULL[period] * items * len(days):
        return ""
    if period == "day" and items == 1:
        return ""
    if lines.select("key", "day", pl.col("^customer$")).is_duplicated().any():
        return ""
    return (
        f"Each item has one line per {period} at most, so these look like totals and not orders. "
        f"{NEEDS_ORDER_LINES}. If they are orders, name their numbers with "
        f"{setting('order_id_column')}, or say so with {advice.as_is()}"
    )


def _spacing(days: pl.Series) -> str:
    date = days.cast(pl.Date)
    if date.dt.day().n_unique() == 1 or (date == date.dt.month_end()).all():
        return "month"
    return "day" if np.any(np.diff(days.to_numpy()) % 7) else "week"
