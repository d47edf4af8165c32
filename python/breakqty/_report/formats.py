"""Fits headings and number formats to the figures that they are for."""

from collections.abc import Iterable

import polars as pl

from .._model.columns import COUNT, EXACT, MONEY, SHARE, SIZE, Column
from .words import SMALL_SHARE

_FINE_SHARE = "0.00%"


def heading_and_format(
    values: pl.Series, column: Column, has_min: bool, period: str
) -> tuple[str, str]:
    """Gives the heading and the number format with which these values are shown."""
    heading, number = (has_min and column.beside_min) or column.heading, column.number_format
    if number in (SIZE, MONEY):
        number = _fitting_format(values, may_be_whole=number == SIZE)
    if number == EXACT:
        number = COUNT if (values % 1 == 0).all() else "General"
    return heading.format(period=period), number


def number_format(values: Iterable[float | str], *, is_share: bool = False) -> str:
    """Chooses a format for some shares or amounts that stand together, as their text would be."""
    numbers = pl.Series([x for x in values if not isinstance(x, str)], dtype=pl.Float64).abs()
    if is_share:
        return _FINE_SHARE if numbers.is_between(0, SMALL_SHARE, "none").any() else SHARE
    return _fitting_format(numbers, may_be_whole=False)


def _fitting_format(values: pl.Series, *, may_be_whole: bool) -> str:
    finite = values.filter(values.is_finite()).abs()
    typical = finite.filter(finite > 0).quantile(0.5, "linear") or 1
    if typical >= 1000 or (may_be_whole and (finite % 1 == 0).all()):
        return "#,##0"
    return "#,##0.00" if typical >= 0.1 else "#,##0.0000"
