"""The sheet behind the Summary: the forecast's totals, the last plan, and the assumptions."""

from .._model.columns import COUNT, SHARE
from .._planning.records import Basis, PlanResult, Totals
from . import basis_sheets, replay_workbook, ways, words
from .formats import number_format
from .review import Review
from .sheets import Book, Sheet
from .since_last_plan import HEADERS


def add(book: Book, review: Review) -> None:
    """Adds the Details sheet."""
    sheet = Sheet(book, "Details", (64, 16, 16, 44))
    _expected(sheet, review.plan)
    if since := review.since:
        sheet.heading("How the last plan did")
        sheet.text(since.caption)
        if since.lines:
            replay_workbook.add_lines(sheet, HEADERS, since.lines)
    basis_sheets.add_assumptions(sheet, review.plan.basis)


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
    sheet.pair("Stock freed (units on hand)", totals.stock_freed, num_format=COUNT)
    if words.has_uncounted_gain(totals):
        sheet.write(sheet.row - 1, 2, "without the items not counted", sheet.book.style(indent=1))
    if totals.priced_items:
        some = (
            "" if totals.priced_items == totals.items else f", {totals.priced_items:,} priced items"
        )
        sheet.pair(f"Stock freed (value{some})", totals.stock_freed_value, num_format=COUNT)
    _sent_direct(sheet, totals, plan.basis)
    items = f"Items{words.at_a_location(plan.basis)}"
    sheet.pair(
        f"{items} that save 1% or more", f"{totals.items_that_save:,} of {plan.table.height:,}"
    )
    if noted := plan.table["note"].count():
        sheet.pair(f"{items} with a note", noted, num_format=COUNT)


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
        sheet.pair(words.break_even_label(direct, basis), extra, num_format=number)
