"""The first sheet of a plan's workbook. It answers three questions, and prints on one page."""

import math
from typing import Any

import polars as pl

from .._errors import listed
from .._model.columns import COLUMNS, COUNT
from .._planning.notes import Kind
from .._planning.records import PlanResult
from .._replay.records import ReplayResult
from . import (
    basis_sheets,
    customers,
    erp_sheet,
    findings,
    headline,
    promises,
    replay_tables,
    replay_workbook,
    stock_and_service,
    to_check_sheet,
    todays_stock,
    verdict,
    ways,
    words,
    worth,
)
from .formats import number_format
from .review import Review
from .sheets import BLUE, GREY, Book, Sheet
from .worth import Worth

_WIDTHS = (48, 16, 16, 16, 16, 16, 16)
_CHART_COLUMN, _CHART_WIDTH, _CHART_ROWS, _ROW_PIXELS = 3, 450, 17, 20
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
    """Writes the verdict, and then what to do, what that is worth, and who will notice.

    `gainers` has the rows that gain from the rule, largest first, each with its `label`.
    `service_chart` shows stock against service, if there is a replay.
    """
    plan, found = review.plan, worth.of(review.plan, review.replay)
    sheet.heading("Break quantity plan")
    headline.add(sheet, plan, review.replay, found)
    basis_sheets.add_warnings(sheet, plan.basis)
    _what_to_do(sheet, review)
    _what_it_is_worth(sheet, review, found)
    if gainers.height and plan.totals.gain > 0:
        _largest(sheet, gainers, plan, found)
    _who_will_notice(sheet, review, found, service_chart)
    sheet.row += 1
    sheet.text(
        f"Orders from {plan.basis.first_day} to {plan.basis.last_day} were used. "
        f"{words.not_costed(plan.basis)} The Details sheet has the forecast and all assumptions.",
        color=GREY,
    )


def _what_to_do(sheet: Sheet, review: Review) -> None:
    plan, replay = review.plan, review.replay
    sheet.heading("What should we do?")
    steps = [
        verdict.advice(replay) if replay else f"The plan is untried, as {review.why_no_replay}.",
        " ".join([ways.rule(plan.basis.scenario), words.cost_of_fixed_limits(plan)]),
        stock_and_service.advice(replay) if replay else "",
        _what_to_check(review),
    ]
    if review.since:
        steps.append(" ".join([*review.since.sentences, "The Changes sheet lists them."]))
    if review.erp:
        steps.append(
            " ".join(
                ["The ERP sheet has the figures to load.", *erp_sheet.sentences(review.erp, plan)]
            )
        )
    else:
        steps.append("For a file to load, name your ERP system under the setting erp.")
    sheet.text(*filter(None, map(str.strip, steps)))


def _what_to_check(review: Review) -> str:
    text = "The Plan sheet has every item's figures, and the Why sheet explains them."
    if count := min(review.to_check.table.height, to_check_sheet.SHOWN):
        listed = words.items(count, review.plan.basis)
        text += f" Look first at the To check sheet, which lists {listed}."
    return text


def _what_it_is_worth(sheet: Sheet, review: Review, found: Worth) -> None:
    plan, replay = review.plan, review.replay
    sheet.heading("What is it worth against today?")
    replay_workbook.add_lines(sheet, [*found.headers, "Saving"], worth.costs(plan, replay, found))
    sheet.text(*filter(None, [worth.not_counted(plan, found)]), color=GREY)
    yearly = "not known" if found.per_year is None else found.per_year
    sheet.row += 1
    sheet.pair("Saving per year", yearly, num_format=number_format([yearly]), bold=1)
    _beside(sheet, found.source)
    texts = [*worth.sentences(plan, replay, found), words.upper_estimate(plan.basis)]
    if plan.totals.cost < 0:
        texts.append(words.earns(plan.basis))
    sheet.text(" ".join(filter(None, texts)))
    if replay:
        sheet.text(" ".join(findings.of(replay)))
    sheet.row += 1
    _stock(sheet, review)


def _stock(sheet: Sheet, review: Review) -> None:
    said = [review.valuation]
    if stock := review.stock_today:
        for label, value in todays_stock.lines(stock):
            sheet.pair(label, value, num_format=COUNT)
        said = [*todays_stock.sentences(stock), *said]
    else:
        freed, source = worth.stock_freed(review.plan, review.replay)
        what = "value" if review.plan.totals.priced_items else "units on hand"
        sheet.pair(f"Stock freed ({what})", freed, num_format=COUNT, bold=1)
        _beside(sheet, f"once, against having no rule; {source}")
    if (warehouse := review.plan.warehouse) is not None:
        names = ["depot_stock", "warehouse_stock"]
        sums = {x: [warehouse[f"{x}_without_rule"].sum(), warehouse[x].sum()] for x in names}
        table = pl.DataFrame({"policy": ["Without the rule", "With the rule"], **sums})
        sheet.table(table, COLUMNS | {x: COLUMNS[x]._replace(number_format=COUNT) for x in names})
        said.insert(0, "That table is in units, as forecast.")
    if text := " ".join(filter(None, said)):
        sheet.text(text)


def _beside(sheet: Sheet, text: str) -> None:
    """Writes a few words after the figure that was written last."""
    sheet.write(sheet.row - 1, 2, text, sheet.book.style(indent=1))


def _largest(sheet: Sheet, gainers: pl.DataFrame, plan: PlanResult, found: Worth) -> None:
    whole_gain, gains = plan.totals.gain, float(gainers["gain"].sum())
    share = gainers["gain"] / gains
    few = int((share.cum_sum() < _MOST_OF_THE_SAVING).sum()) + 1
    over = " over having no rule" * (found.against in verdict.TODAYS)
    text = (
        f"By the forecast, {_MOST_OF_THE_SAVING:.0%} of the saving{over} comes from "
        f"{words.items(few, plan.basis)}."
    )
    if not math.isclose(gains, whole_gain, rel_tol=words.SMALL_SHARE):
        text += (
            f" The shares are of the {words.amount(gains)} a {sheet.book.period} that some gain, "
            f"while others lose {words.amount(gains - whole_gain)}."
        )
    sheet.row += 1
    sheet.text(f"{text} These save most:")
    shown = gainers.select(
        pl.col("label").alias("item"),
        "break_quantity",
        *plan.basis.scenario.levels,
        "gain",
        share.alias("gain_share"),
        "direct_from",
    )
    sheet.table(shown.head(_TOP_ITEMS))
    is_odd = pl.col("note").str.contains(Kind.ODD_PRICES.value, literal=True)
    if odd := gainers.head(_TOP_ITEMS).filter(is_odd)["label"].to_list():
        sheet.text(f"Do not count on {listed(odd)} yet: {Kind.ODD_PRICES.value}.")


def _who_will_notice(sheet: Sheet, review: Review, found: Worth, service_chart: Any) -> None:
    plan = review.plan
    sheet.heading("Who will notice?")
    if review.replay:
        _service(sheet, review.replay, found, service_chart)
    else:
        sent = ways.way(plan.basis.scenario).send(words.direct_shares(plan.totals.direct))
        sheet.text(f"By the forecast, the plan will {sent}.")
    said = [
        " ".join(
            [*customers.sentences(review.effect, plan.basis), *promises.asked_ahead(review.waiting)]
        ),
        " ".join([worth.break_even(plan, review.replay), words.cost_of_key_accounts(plan)]),
        words.unstocked(plan),
    ]
    sheet.text(*filter(None, map(str.strip, said)))


def _service(sheet: Sheet, replay: ReplayResult, found: Worth, chart: Any) -> None:
    top = sheet.row
    lines = replay_tables.for_customers(replay, [found.against, "plan"])
    replay_workbook.add_lines(sheet, found.headers, lines)
    sheet.write(
        top,
        0,
        "In the replay",
        sheet.book.style(bold=1, bg_color=BLUE, color="white", valign="top"),
    )
    rows = max(sheet.row - top, _CHART_ROWS)
    chart.set_size({"width": _CHART_WIDTH, "height": _ROW_PIXELS * rows})
    sheet.cells.insert_chart(top, _CHART_COLUMN, chart, {"x_offset": 16})
    sheet.row = top + rows + 1
