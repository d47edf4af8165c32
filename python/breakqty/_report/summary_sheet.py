"""The first sheet of a plan's workbook, which prints on one page."""

import math
from typing import Any

import polars as pl

from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model.columns import COUNT, SHARE
from .._planning.records import Basis, PlanResult, Totals
from .._planning.todays_stock import StockToday
from .._replay.records import ReplayResult
from . import (
    basis_sheets,
    charts,
    customers,
    erp_sheet,
    headline,
    promises,
    replay_workbook,
    stock_and_service,
    to_check_sheet,
    todays_stock,
    verdict,
    ways,
    words,
)
from .formats import number_format
from .review import Review
from .sheets import GREY, Book, Sheet
from .since_last_plan import HEADERS, Since

_WIDTHS = (44, 16, 16, 16, 16, 16, 16)
_CHART_COLUMN, _CHART_WIDTH, _ROW_PIXELS = 3, 450, 20
_STOCK_CHART_ROWS, _SERVICE_CHART_ROWS = 9, 15
_TOP_ITEMS = 5
_MOST_OF_THE_SAVING = 0.8


def new_sheet(book: Book) -> Sheet:
    """Adds the empty sheet, so that it comes first although it is filled last."""
    sheet = Sheet(book, "Summary", _WIDTHS)
    sheet.cells.set_portrait()
    sheet.cells.set_margins(0.5, 0.5, 0.5, 0.5)
    sheet.cells.fit_to_pages(1, 1)
    return sheet


def fill(sheet: Sheet, review: Review, gainers: pl.DataFrame, service_chart: Any) -> None:
    """Writes the decision, what happened, and what is expected.

    `gainers` has the rows that gain from the rule, largest first, each with its `label`.
    `service_chart` shows stock against service, if there is a replay.
    """
    plan = review.plan
    sheet.heading("Break quantity plan")
    headline.add(sheet, plan, review.replay)
    basis_sheets.add_warnings(sheet, plan.basis)
    sheet.text(f"{ways.rule(plan.basis.scenario)} The Plan sheet has every item.")
    sheet.text(" ".join(_next_steps(review)))
    if caution := words.upper_estimate(plan.basis):
        sheet.text(caution)
    if review.replay:
        _happened(sheet, review.replay, service_chart)
    else:
        sheet.text(f"Not checked on your own history: {review.why_no_replay}.")
    if review.stock_today:
        _stock_today(sheet, review.stock_today, review.valuation)
    _expected(sheet, plan)
    if plan.warehouse is not None:
        _where_stock_sits(sheet, plan.warehouse)
    if said := [
        *customers.sentences(review.effect, plan.basis),
        *promises.asked_ahead(review.waiting),
        *filter(None, [words.cost_of_key_accounts(plan), words.unstocked(plan)]),
    ]:
        sheet.heading("What it means for customers")
        sheet.text(*said)
    if review.since:
        _since_last_plan(sheet, review.since)
    if gainers.height and plan.totals.gain > 0:
        _largest(sheet, gainers, plan.basis.scenario.levels, plan.totals)
    sheet.heading("Assumptions")
    sheet.text(
        " ".join(f"{label}: {x.rstrip('.')}." for label, x in words.assumptions(plan.basis))
        + ("" if review.stock_today else f" {review.valuation}"),
        color=GREY,
    )


def _happened(sheet: Sheet, replay: ReplayResult, service_chart: Any) -> None:
    sheet.heading(f"What happened on your own orders, {replay.first_day} to {replay.last_day}")
    top = sheet.row
    replay_workbook.add_side_by_side(
        sheet,
        replay,
        {
            replay.saving.against: headline.baseline_header(replay),
            "plan": "With the plan" if replay.saving.against == "today" else "With the rule",
        },
    )
    rows = max(sheet.row - top, _SERVICE_CHART_ROWS)
    sheet.row = top + rows
    service_chart.set_size({"width": _CHART_WIDTH, "height": _ROW_PIXELS * rows})
    sheet.cells.insert_chart(top, _CHART_COLUMN, service_chart, {"x_offset": 16})
    sheet.row += 1
    sheet.text(*filter(None, [stock_and_service.advice(replay)]), bold=1)
    sheet.text(" ".join(verdict.findings(replay)))


def _stock_today(sheet: Sheet, stock: StockToday, valuation: str) -> None:
    sheet.heading("Today's stock against the plan's")
    for label, value in todays_stock.lines(stock):
        sheet.pair(label, value, num_format=COUNT)
    sheet.text(" ".join([*todays_stock.sentences(stock), valuation]))


def _next_steps(review: Review) -> list[str]:
    texts = list(filter(None, [words.cost_of_fixed_limits(review.plan)]))
    if review.erp:
        texts += erp_sheet.sentences(review.erp, review.plan)
    if count := review.to_check.table.height:
        shown = min(count, to_check_sheet.SHOWN)
        texts.append(f"The To check sheet has the items to look at first ({shown:,}).")
    return [*texts, "The Why sheet explains any item's figures."]


def _expected(sheet: Sheet, plan: PlanResult) -> None:
    totals, period = plan.totals, sheet.book.period
    money = number_format([totals.cost_without_rule])
    sheet.heading(
        f"What the forecast expects{words.where(plan.basis)}, {words.days_ahead(plan.basis)}"
    )
    sheet.pair(f"Cost per {period} without the rule", totals.cost_without_rule, num_format=money)
    if totals.current_cost is not None:
        sheet.pair(f"Cost per {period} with today's rule", totals.current_cost, num_format=money)
    sheet.pair(f"Cost per {period} with the rule", totals.cost, num_format=money)
    if words.has_uncounted_gain(totals):
        sheet.pair("Of the difference, not counted", totals.not_counted, num_format=money)
        sheet.write(sheet.row - 1, 2, words.not_counted(plan.basis), sheet.book.style(indent=1))
    sheet.pair("Saving", totals.saving, num_format=SHARE)
    sheet.write(
        sheet.row - 1,
        2,
        (words.against_today(totals) + words.where(plan.basis)).strip() or None,
        sheet.book.style(indent=1),
    )
    if totals.cost < 0:
        sheet.text(words.earns(plan.basis))
    yearly = totals.saved * YEAR / DAYS_PER_PERIOD[plan.basis.period]
    sheet.pair("Saving per year", yearly, num_format=number_format([yearly]))
    sheet.write(sheet.row - 1, 2, f"at the coming {period}s' rate", sheet.book.style(indent=1))
    sheet.pair("Stock freed (units on hand)", totals.stock_freed, num_format=COUNT)
    if words.has_uncounted_gain(totals):
        sheet.write(sheet.row - 1, 2, "without the items not counted", sheet.book.style(indent=1))
    if totals.priced_items:
        some = (
            "" if totals.priced_items == totals.items else f", {totals.priced_items:,} priced items"
        )
        sheet.pair(f"Stock freed (value{some})", totals.stock_freed_value, num_format=COUNT)
    _sent_direct(sheet, totals, plan.basis)
    sheet.pair("Items that save 1% or more", f"{totals.items_that_save:,} of {plan.table.height:,}")
    if noted := plan.table["note"].count():
        sheet.pair("Items with a note", noted, num_format=COUNT)


def _sent_direct(sheet: Sheet, totals: Totals, basis: Basis) -> None:
    direct = totals.direct
    shares = {"Lines": direct.order_share, "Units": direct.unit_share, "Value": direct.value_share}
    for name, share in shares.items():
        if share is not None:
            sheet.pair(
                f"{name} {ways.way(basis.scenario).sent}",
                share,
                num_format=number_format([share], is_share=True),
            )
    if (shipments := totals.shipments) is not None:
        label = words.shipments_label(basis)
        sheet.pair(label, shipments, num_format=number_format([shipments]))
    if extra := direct.break_even(totals.gain):
        number = number_format([extra], is_share=direct.value is not None)
        sheet.pair(words.break_even_label(direct, "saving"), extra, num_format=number)


def _since_last_plan(sheet: Sheet, since: Since) -> None:
    sheet.heading("Since the last plan")
    sheet.text(" ".join([*since.sentences, "The Changes sheet lists them."]), since.caption)
    if since.lines:
        replay_workbook.add_lines(sheet, HEADERS, since.lines)


def _where_stock_sits(sheet: Sheet, warehouse: pl.DataFrame) -> None:
    """Adds a table of the expected stock, and puts its chart beside the figures above."""
    chart_row = sheet.row + 4 - _STOCK_CHART_ROWS
    sheet.row += 1
    names = ["depot_stock", "warehouse_stock"]
    sums = {x: [warehouse[f"{x}_without_rule"].sum(), warehouse[x].sum()] for x in names}
    top = sheet.table(pl.DataFrame({"policy": ["Without the rule", "With the rule"], **sums}))
    chart = charts.stacked(sheet, top, 2, ["Depots", "Warehouse"], "Where the stock sits (units)")
    chart.set_size({"width": _CHART_WIDTH, "height": _ROW_PIXELS * _STOCK_CHART_ROWS})
    sheet.cells.insert_chart(chart_row, _CHART_COLUMN, chart, {"x_offset": 16})


def _largest(sheet: Sheet, gainers: pl.DataFrame, levels: list[str], totals: Totals) -> None:
    whole_gain, gains = totals.gain, float(gainers["gain"].sum())
    share = gainers["gain"] / gains
    few = int((share.cum_sum() < _MOST_OF_THE_SAVING).sum()) + 1
    what = "expected saving" if totals.current_cost is None else "saving over no rule"
    sheet.heading(
        f"{few:,} of the items bring {_MOST_OF_THE_SAVING:.0%} of the {what}; the largest"
    )
    shown = gainers.select(
        pl.col("label").alias("item"),
        "break_quantity",
        *levels,
        "gain",
        share.alias("gain_share"),
        "direct_from",
    )
    sheet.table(shown.head(_TOP_ITEMS))
    if not math.isclose(gains, whole_gain, rel_tol=words.SMALL_SHARE):
        sheet.text(
            f"These are shares of the {words.amount(gains)} a {sheet.book.period} that rows gain. "
            f"Other rows lose {words.amount(gains - whole_gain)}."
        )
