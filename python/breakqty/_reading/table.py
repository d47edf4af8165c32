"""A table whose header has been found, whatever kind of file it came from."""

import datetime as dt
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from .._errors import InputError
from .._model.remedies import setting
from .header import Header, Search, numbered_if_missing
from .names import Role
from .serials import EPOCH_1900

HEADER_SEARCH_ROWS = 100


class MissingSheetError(InputError):
    """A workbook has no sheet with the name that was asked for."""


@dataclass(frozen=True)
class Request:
    """What is sought in a file, and what the user has said about it."""

    roles: Sequence[Role]
    named: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None

    def find_header(self, rows: Iterable[Sequence[object]]) -> Header:
        return Search(self.roles, self.named).find([headers(row) for row in rows])

    def find_header_or_numbers(self, rows: Iterable[Sequence[object]]) -> Header:
        """Finds the header, or numbers the columns of order lines that have none."""
        texts = [headers(row) for row in rows]
        found = self.find_header(texts)
        are_orders = any(role.name == "date" for role in self.roles)
        return numbered_if_missing(found, texts) if are_orders else found


class Merge(NamedTuple):
    """A cell that reaches down over several lines."""

    place: int
    first_line: int
    last_line: int


@dataclass(frozen=True)
class Marks:
    """What a sheet shows beyond the values of its cells."""

    merges: Sequence[Merge] = ()
    hidden_lines: Sequence[int] = ()
    hides_unknown_lines: bool = False
    uncalculated: Mapping[int, int] = field(default_factory=dict)
    """By place, how many formulas have no stored result."""


@dataclass(frozen=True)
class Table:
    name: str
    headers: list[str]
    load: Callable[[list[int]], pl.DataFrame]
    """The columns at these places, named "0", "1" and so on by place; then `line`, the row's
    number in the file, and `overfull`, true if the row has more cells than the header."""
    true_numbers: Callable[[int], pl.Series] | None = None
    """For a column of text, the cells that the source held as numbers; null for the others."""
    form: str = ""
    """Any guess about its layout that the user should know of."""
    epoch: dt.date = EPOCH_1900
    """Of dates that are written as a number of days."""
    above: Sequence[Sequence[str]] = ()
    """The rows before the header."""
    below: Sequence[Sequence[str]] = ()
    """The first rows after it, for a look at columns that are not loaded."""
    percent_lines: Callable[[int], list[int]] | None = None
    """For a column, the lines whose cells a workbook shows as percentages."""
    marks: Marks = field(default_factory=Marks)
    guessed_code_page: str = ""
    is_cut_short: bool = False
    """Whether the file ends in the middle of a row."""

    def whole_rows(self, places: Iterable[int]) -> pl.DataFrame:
        """Loads these columns of a table in which no row may have more cells than the header."""
        loaded = self.load(list(places))
        for line in loaded.filter("overfull")["line"].head(1):
            raise InputError(f"line {line} has more cells than the header; put its text in quotes")
        return loaded

    @property
    def how_read(self) -> str:
        """All the guesses about the file, in words."""
        code_page = self.guessed_code_page and (
            f"taken as {self.guessed_code_page} text; if names look wrong, name the code page "
            f"with {setting('encoding')}"
        )
        cut = "its last line is cut short, so lines may be missing" if self.is_cut_short else ""
        return "; ".join(filter(None, [code_page, self.form, cut]))


def headers(cells: Sequence[object]) -> list[str]:
    return ["" if cell is None else " ".join(str(cell).strip("\ufeff").split()) for cell in cells]


def numbered(frame: pl.DataFrame, first_line: int) -> pl.DataFrame:
    """Adds `line` and `overfull` to rows that follow one another and cannot overflow."""
    return frame.with_row_index("line", first_line).with_columns(overfull=False)
