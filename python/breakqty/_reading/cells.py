"""A column as its distinct values, so that each is cleaned and parsed once."""

import datetime as dt
import os
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, about
from .._model.parameters import Flags
from . import dates, numbers

Rows = NDArray[np.int64]

_ERROR = r"#(?:N/[ABD]|NV|[¡¿]?\p{Lu}{3,12}(?:[./]0)?[!?])"
"""A spreadsheet's error, such as #REF!, in any of its languages."""
_NOTHING = rf"^(?:NULL|null|NaN|nan|None|N/A|n/a|\\N|-|{_ERROR})?$"
_UNTIDY = f"{_NOTHING}|^[^!#-<>-~]|[^!-~]$|[\u200b\ufeff]"

_FEW_VALUES = 100_000
"""Up to so many are quicker to look up than to rank."""


def categories() -> pl.Categorical:
    """A type for one column of text. It keeps a long file small: a cell is four bytes."""
    return pl.Categorical(os.urandom(16).hex())


def is_plain(kind: pl.DataType) -> bool:
    """Whether a column of this type holds text, numbers or dates."""
    return not kind.is_nested() and kind not in (pl.Object, pl.Binary, pl.Duration)


def as_text(values: pl.Series) -> pl.Series:
    """Cells as trimmed text, with null for the usual ways of writing nothing."""
    if values.dtype == pl.String and not values.str.contains(_UNTIDY).any():
        return values
    cell = pl.first().cast(pl.String)
    if values.dtype.is_float():
        cell = cell.str.strip_suffix(".0")
    cell = cell.str.replace_all("[\u200b\ufeff]", "").str.strip_chars()
    cell = cell.str.replace(r'^=?"([^"]*)"$', "$1").str.strip_chars()
    return values.to_frame().select(pl.when(~cell.str.contains(_NOTHING)).then(cell)).to_series()


def as_key(code: pl.Expr) -> pl.Expr:
    """What is left of a code when differences that do not matter are taken away."""
    return code.str.normalize("NFC").str.to_lowercase().str.replace_all("[\u00a0\u2007\u202f]", " ")


def without_point_zero(codes: pl.Series) -> pl.Series:
    """Takes the ".0" off whole numbers, which pandas gives to a column that has blanks."""
    return codes.str.replace(r"^([0-9]+)\.0$", "$1")


def _sorted_values(column: pl.Series) -> tuple[pl.Series, NDArray[np.uint32]]:
    """The different ones, and each row's place among them. The place after the last is null's."""
    values = column.drop_nulls().unique().sort()
    if len(values) > _FEW_VALUES:
        places = (column.rank("dense") - 1).fill_null(len(values))
    else:
        numbers = pl.int_range(len(values), eager=True)
        places = column.replace_strict(values, numbers, default=len(values))
    return values, places.cast(pl.UInt32).to_numpy()


def _categories_used(column: pl.Series) -> tuple[pl.Series, NDArray[np.uint32]]:
    """They as text, and each row's place among them. The place after the last is null's."""
    numbers = column.to_physical().cast(pl.UInt32)
    blank = cast(int, numbers.max() or 0) + 1
    codes = numbers.fill_null(blank).to_numpy()
    a_row_of = np.full(blank + 1, -1, np.int32)
    a_row_of[codes] = np.arange(codes.size, dtype=np.int32)
    is_used = a_row_of[:blank] >= 0
    values = column.gather(a_row_of[:blank][is_used]).cast(pl.String)
    if is_used.all():
        return values, codes
    return values, np.r_[is_used.cumsum() - 1, len(values)].astype(np.uint32).take(codes)


@dataclass(frozen=True)
class Cells:
    header: str
    values: pl.Series
    """The distinct values; the last is null."""
    codes: NDArray[np.uint32]
    """For each row, the place of its value."""

    @staticmethod
    def of(header: str, column: pl.Series) -> "Cells":
        if not is_plain(column.dtype):
            raise InputError(f"column {header!r} holds {column.dtype}, not text, numbers or dates")
        if column.dtype == pl.String:
            column = column.cast(categories())
        if isinstance(column.dtype, pl.Categorical | pl.Enum):
            values, codes = _categories_used(column)
        else:
            values, codes = _sorted_values(column)
        return Cells(header, values.extend_constant(None, 1), codes)

    @cached_property
    def text(self) -> pl.Series:
        return as_text(self.values)

    @cached_property
    def filled(self) -> Flags:
        """Whether each row has a value, or an error in place of one."""
        if self.values.dtype != pl.String:
            by_value = self.values.is_not_null()
        else:
            by_value = self.text.is_not_null() | self.errors.is_not_null()
        return self.where(by_value)

    @cached_property
    def errors(self) -> pl.Series:
        """For each value, the spreadsheet's error that it is, or null."""
        if self.values.dtype != pl.String or self.text.null_count() == 1:
            return pl.Series(dtype=pl.String).extend_constant(None, len(self.values))
        return self.values.str.extract(rf"^\s*({_ERROR})\s*$")

    def rows(self, by_value: pl.Series) -> pl.Series:
        if by_value.dtype == pl.Float64:  # quicker, and NaN is no value of ours
            return pl.Series(by_value.to_numpy().take(self.codes), nan_to_null=True)
        return by_value.gather(pl.Series(self.codes))

    def where(self, by_value: pl.Series) -> Flags:
        flags: Flags = by_value.fill_null(False).to_numpy().take(self.codes)
        return flags

    def among(self, texts: Collection[str]) -> Flags:
        """Flags the rows that have one of these values."""
        return self.where(self.text.is_in(pl.Series(list(texts), dtype=pl.String).implode()))

    def distinct(self, rows: Flags) -> list[str]:
        """The values in these rows, the most common first. A blank is the empty string."""
        uses = np.bincount(self.codes[rows], minlength=len(self.values))
        counted = pl.DataFrame({"text": self.text.fill_null(""), "uses": uses}).filter(uses > 0)
        ranked = counted.group_by("text").sum().sort("uses", "text", descending=[True, False])
        return ranked["text"].to_list()

    def as_money(self) -> "Cells":
        """The same without the currency in front, whichever that is."""
        if self.values.dtype != pl.String:
            return self
        return replace(self, values=numbers.without_prefix(self.text))

    def taken_from(self, rows: Rows) -> "Cells":
        """Each row with the value of another."""
        return replace(self, codes=self.codes[rows])

    def numbers(
        self,
        decimal: str | None,
        true_numbers: Callable[[], pl.Series] | None,
        *,
        percent: bool = False,
    ) -> pl.Series:
        """Each row's number. `true_numbers` gives those that a spreadsheet held as numbers."""
        if self.values.dtype.is_numeric():
            values = self.values.cast(pl.Float64)
            return self.rows(values.set(~values.is_finite().fill_null(True), None))
        with about(f"column {self.header!r}"):
            # Asking a spreadsheet for its cell types is slow, and matters only in doubt.
            if true_numbers is not None and self._in_doubt(decimal):
                true = true_numbers()
                typed = self.typed_text(true)
                return true.fill_null(self.rows(numbers.parse(typed, decimal, percent=percent)))
            return self.rows(numbers.parse(self.text, decimal, percent=percent))

    def typed_text(self, true_numbers: pl.Series) -> pl.Series:
        """`text`, with null for the values that only stand for a spreadsheet's numbers."""
        uses = np.bincount(self.codes[true_numbers.is_null().to_numpy()], minlength=len(self.text))
        return self.text.set(pl.Series(uses == 0), None)

    def _in_doubt(self, decimal: str | None) -> bool:
        def has(pattern: str) -> bool:
            return self.text.str.contains(pattern).any()

        return has(r"\.") and (
            decimal == "comma" or has(r",|^[-(]?[1-9][0-9]{0,2}\.[0-9]{3}([^0-9]|$)")
        )

    def moments(self, order: str | None, epoch: dt.date) -> pl.Series:
        """Each row's date and time."""
        values = self.values
        if values.dtype == pl.Datetime or values.dtype == pl.Date:
            values = values if values.dtype == pl.Date else values.dt.replace_time_zone(None)
            odd = ~values.dt.year().is_between(dates.YEARS[0], dates.YEARS[-1]).fill_null(True)
            return self.rows(values.cast(pl.Datetime("us")).set(odd, None))
        with about(f"column {self.header!r}"):
            return self.rows(dates.parse(self.text, order, epoch))
