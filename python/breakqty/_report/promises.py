"""The table from which sales can choose a promise, in words and on a sheet."""

from typing import TYPE_CHECKING

import polars as pl

from .._model.columns import COLUMNS, SHARE
from .._planning.promises import Waiting
from .._planning.records import Basis
from .text_table import text_table
from .words import amount, percent, unit

if TYPE_CHECKING:
    from .sheets import Book

_HOW = (
    "These are the forecast's figures, with all stock counted. The saving is against having no "
    "rule. The last figure is the largest further discount that you could give for waiting, and "
    "still be as well off as in the first case."
)


def asked_ahead(waiting: Waiting | None) -> list[str]:
    """Says how much of the waiting would have been no wait at all, if the export tells."""
    if waiting is None or waiting.asked_ahead_share is None:
        return []
    return [
        f"Of what would have waited in the last year, {percent(waiting.asked_ahead_share)} was "
        "asked for at least that far ahead anyway."
    ]


def text(table: pl.DataFrame, basis: Basis) -> str:
    """Sets the promises side by side, for a terminal."""
    rows = []
    for column in table.drop("promised_days"):
        heading, number, *_ = COLUMNS[column.name]
        show = percent if number == SHARE else amount
        cells = ["-" if value is None else show(value) for value in column]
        rows.append([heading.format(period=unit(basis)), *cells])
    return f"{text_table(['Large lines', *_names(table, basis)], rows)}\n{_HOW}"


def add_sheet(book: "Book", table: pl.DataFrame, basis: Basis) -> None:
    """Adds the Promises sheet."""
    from .sheets import Sheet

    sheet = Sheet(book, "Promises", [26] + [15] * (table.width - 1))
    sheet.heading("How long should a large line be allowed to wait?")
    sheet.text(_HOW)
    named = table.rename({"promised_days": "large_lines"})
    sheet.table(named.with_columns(large_lines=pl.Series(_names(table, basis))))


def _names(table: pl.DataFrame, basis: Basis) -> list[str]:
    none = "from stock" if basis.scenario.has_warehouse else "no rule"
    return [
        none if days is None else f"wait up to {days:g} days" for days in table["promised_days"]
    ]
