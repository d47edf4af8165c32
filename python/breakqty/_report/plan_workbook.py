"""The workbook of a plan: which sheets it has, and in what order."""

from pathlib import Path
from typing import Any

import polars as pl
import polars.selectors as cs

from .._model.columns import PLAN_SHEET, Needs
from .._reading.details import DETAILS
from .._replay.records import ReplayResult
from . import (
    basis_sheets,
    curve_sheets,
    customers,
    details_sheet,
    erp_sheet,
    promises,
    replay_workbook,
    settings_sheet,
    sheets,
    summary_sheet,
    to_check_sheet,
    why_sheet,
    words,
)
from .review import Review
from .sheets import Book, Sheet

_ACTED_ON = (
    *("item", "location", "break_quantity", "reorder_point", "order_up_to", "usual_order", "gain"),
    *("note", "fill_rate", "demand_per_period", "direct_from", "description"),
)
"""The Plan sheet's columns that are not folded away."""


def write(review: Review, path: Path) -> None:
    basis = review.plan.basis
    label = pl.concat_str(basis.labels, separator=" at ", ignore_nulls=True)
    gainers = review.gainers.with_columns(label=label)
    with sheets.book(
        path, words.unit(basis), large_lines_wait=basis.scenario.large_lines_wait
    ) as book:
        summary = summary_sheet.new_sheet(book)
        if review.since:
            Sheet(book, "Changes").long_table(
                review.since.changes.table.rename({"gain": "change_gain"})
            )
        _add_plan(book, review)
        if review.erp:
            erp_sheet.add(book, review.erp)
        to_check_sheet.add(book, review.to_check, is_by_value=review.plan.totals.priced_items > 0)
        why = Sheet(book, "Why", [40, 18, 26, 82])
        if (warehouse := review.plan.warehouse) is not None:
            Sheet(book, "Warehouse").long_table(warehouse)
        if review.promises is not None:
            promises.add_sheet(book, review.promises, basis)
        if review.effect:
            customers.add_sheet(book, review.effect)
        curve_sheet = Sheet(book, "Cost curves", [22] * 7) if review.curves else None
        _add_common(book, review)
        service_chart = _add_replay(book, review.replay) if review.replay else None
        summary_sheet.fill(summary, review, gainers, service_chart)
        details_sheet.add(book, review)
        basis_sheets.add_input(book, basis, review.erp.unmatched if review.erp else None)
        settings_sheet.add(book, basis.settings)
        if curve_sheet:
            labels = review.rows.head(len(review.curves)).select(label).to_series().to_list()
            curve_sheets.fill(curve_sheet, Sheet(book, "Curve data"), review.curves, labels, basis)
        first = review.rows.head(1).select(label).item()
        why_sheet.fill(why, Sheet(book, "Why data"), review.why, first, basis)


def _add_plan(book: Book, review: Review) -> None:
    rows = review.rows.with_columns(pl.when(pl.col("saving").is_finite()).then("saving"))
    basis, totals = review.plan.basis, review.plan.totals
    has = {
        Needs.MIN_MAX: basis.scenario.is_min_max,
        Needs.TODAY: totals.current_cost is not None,
        Needs.PRICES: totals.priced_items > 0,
        Needs.WAREHOUSE: basis.scenario.has_warehouse,
        Needs.PROMISE: basis.scenario.wait is not None,
    }
    columns = [name for name, x in PLAN_SHEET.items() if x.needs is None or has[x.needs]]
    table = rows.select(*basis.labels, *columns, cs.by_name(DETAILS, require_all=False))
    sheet = Sheet(book, "Plan")
    sheet.long_table(table)
    sheet.fold(table, _ACTED_ON)


def _add_replay(book: Book, replay: ReplayResult) -> Any:
    """Adds the sheets about the replay, and returns the chart for the Summary."""
    chart = replay_workbook.add_stock_and_service(book, replay)
    sheet = replay_workbook.new_sheet(book, replay)
    replay_workbook.fill(sheet, replay)
    replay_workbook.add_left_out(sheet, replay)
    return chart


def _add_common(book: Book, review: Review) -> None:
    sheet = Sheet(book, "One for all", [24] + [14] * 8)
    sheet.heading("One break quantity for many items")
    sheet.text(
        "Use this if your system can hold only one break quantity. Each item still gets its own "
        "stock levels. The least share of lines that the depot must serve (min_local_share) then "
        "holds for the group as a whole, so some items may fall below it. To be fair, they may do "
        "so under 'Cost with one per item' too."
    )
    sheet.table(review.common)
    for by, table in review.common_by.items():
        sheet.heading(f"By {by}")
        sheet.table(table)
    if review.one_value is not None:
        sheet.heading("One value for all items")
        sheet.text(*words.one_value(review.one_value, review.plan.basis))
        sheet.table(review.one_value.rename({"group": "limit_kind", "break_quantity": "limit"}))
