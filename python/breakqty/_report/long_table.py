"""A worksheet that takes a long table's rows all at once.

XlsxWriter makes and writes each cell in Python, which for a catalogue takes longer than planning
it. Here polars makes the rows' XML. All else in the file is still XlsxWriter's, and this is the
only module that touches its private parts.
"""

import math
from collections.abc import Sequence
from typing import Any

import polars as pl
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

from .._model.display import NO_LIMIT

_NUMBER, _TEXT = "><v>{}</v></c>", ' t="s"><v>{}</v></c>'


class LongWorksheet(Worksheet):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self._body = ""

    def fill_last_table(
        self, top: int, frame: pl.DataFrame, styles: Sequence[Any], *, is_compact: bool = False
    ) -> None:
        """Stretches the table whose header is in row `top` over the frame's text and numbers.

        It starts in the first column, each has a style, and nothing may stand below it. Compact
        cells go by their order and have no address, which the format allows. They pack much faster.
        """
        last = top + max(frame.height, 1), frame.width - 1
        table = self.tables[-1]
        for name in table.keys() & {"range", "a_range", "autofilter"}:
            table[name] = xl_range(top, 0, *last)
        self._check_dimensions(*last)
        first = top + 2  # the file counts rows from 1
        row = pl.int_range(first, first + frame.height, eager=True).cast(pl.String)
        row_end = pl.lit(row + '"')
        cells = [
            self._cells(values, pl.lit("<c"), style).fill_null("<c/>")
            if is_compact
            else self._cells(values, pl.lit(f'<c r="{xl_col_to_name(column)}') + row_end, style)
            for column, (values, style) in enumerate(zip(frame, styles, strict=True))
        ]
        parts = [pl.format('<row r="{}">', pl.lit(row)), *cells, pl.lit("</row>")]
        self._body = pl.select(pl.concat_str(parts, ignore_nulls=True).str.join()).item()

    def _cells(self, values: pl.Series, opening: pl.Expr, style: Any) -> pl.Expr:
        """Null for a cell that stays empty."""
        start = f'{{}} s="{style._get_xf_index()}"'  # noqa: SLF001
        if not values.dtype.is_numeric():
            places = [None if x is None else self._place(x) for x in values.cast(pl.String)]
            return pl.format(start + _TEXT, opening, pl.lit(pl.Series(places, dtype=pl.Int64)))
        number = values.cast(pl.Float64)
        digits = pl.lit(number).cast(pl.String).str.strip_suffix(".0")
        cell = pl.when(number.is_finite()).then(pl.format(start + _NUMBER, opening, digits))
        if (unlimited := number == math.inf).any():
            no_limit = pl.format(start + _TEXT, opening, pl.lit(self._place(NO_LIMIT)))
            return cell.when(unlimited).then(no_limit)
        return cell

    def _place(self, text: str) -> int:
        """In the workbook's table of texts, where XlsxWriter escapes it. It is never a formula."""
        return int(self.str_table._get_shared_string_index(text[: self.xls_strmax]))  # noqa: SLF001

    def _write_rows(self) -> None:
        super()._write_rows()
        self.fh.write(self._body)
        self._body = ""

    @property
    def is_written(self) -> bool:
        return not self._body
