"""The rules for an ERP system: in a few sentences, as a sheet, and as the text of a file."""

import math
from typing import TYPE_CHECKING

import polars as pl
import polars.selectors as cs

from .._errors import listed
from .._model.columns import COLUMNS, EXACT, TEXT, Column
from .._planning.erp.rows import OUTCOMES
from .._planning.erp.table import ErpTable
from .._planning.records import PlanResult
from .words import amount, percent, unit

if TYPE_CHECKING:
    from .sheets import Book

_NAMED = 5
_NOTICED = 0.001


def sentences(rules: ErpTable, plan: PlanResult) -> list[str]:
    """Says what the system's way of ordering costs, and what did not match."""
    name, table = rules.system.title, rules.table
    texts = [f"Rules for {name}: {table.height:,}."]
    share = rules.more_cost / abs(plan.totals.cost) if plan.totals.cost else 0.0
    if not math.isnan(share) and abs(share) >= _NOTICED:
        texts.append(
            f"In the way that {name} orders, they cost {amount(abs(rules.more_cost))} a "
            f"{unit(plan.basis)} ({percent(abs(share))}) "
            f"{'more' if share > 0 else 'less'} than the plan."
        )
    for (problem,), rows in rules.unmatched.group_by("problem", maintain_order=True):
        names = (" at ".join(filter(None, row)) for row in rows.drop("problem").rows())
        texts.append(f"{listed(names, _NAMED)}: each {problem}.")
    if noted := table[:, -1].count():
        texts.append(f"Rules with a note, on the workbook's ERP sheet: {noted:,}.")
    return texts


def add(book: "Book", rules: ErpTable) -> None:
    """Adds the ERP sheet, whose first columns are those to load."""
    from .sheets import Sheet

    table = rules.table
    own = {
        x.name: Column(
            x.name.replace("{", "{{").replace("}", "}}"), EXACT if x.dtype.is_numeric() else TEXT
        )
        for x in table
    }
    for name, ours in zip(table.columns[-len(OUTCOMES) :], OUTCOMES, strict=True):
        own[name] = COLUMNS[ours]._replace(
            heading=f"{COLUMNS[ours].heading} there".replace("Warning there", "What to know")
        )
    Sheet(book, "ERP").long_table(
        table, {name: x._replace(beside_min="") for name, x in own.items()}
    )


def as_text(rules: ErpTable) -> tuple[pl.DataFrame, str]:
    """Gives the cells to load as they should stand in a CSV file, and its separator."""
    digits = cs.float().map_batches(
        lambda column: pl.Series(
            [None if x is None else f"{x:.6f}".rstrip("0").rstrip(".") for x in column],
            dtype=pl.String,
        ),
        return_dtype=pl.String,
    )
    if rules.has_decimal_comma:
        return rules.to_load.with_columns(digits.str.replace(".", ",", literal=True)), ";"
    return rules.to_load.with_columns(digits), ","
