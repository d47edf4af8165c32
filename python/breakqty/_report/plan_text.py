"""A plan as text for a terminal."""

from .._planning import promises, todays_stock
from .._planning.erp import table as erp_table
from .._planning.plan import Solved
from .._planning.records import PlanResult
from .._settings.scenario import Supply
from . import customers, erp_sheet
from . import todays_stock as stock_words
from .promises import asked_ahead
from .text_table import text_table
from .ways import way
from .words import (
    amount,
    break_even,
    catalogue,
    cost_of_fixed_limits,
    cost_of_key_accounts,
    days_ahead,
    direct_shares,
    earns,
    has_uncounted_gain,
    items,
    not_counted,
    shipments_label,
    unit,
    unstocked,
    upper_estimate,
    where,
)


def of(plan: Solved) -> str:
    """Gives the totals, and what the settings ask about customers and the last plan."""
    lines = _totals(plan.result)
    if plan.result.basis.scenario.routing.is_by_order:
        lines += [f"  {text}" for text in customers.sentences(plan.effect, plan.result.basis)]
    if plan.job.settings.scenario.wait and plan.job.book.days_ahead is not None:
        lines += [f"  {text}" for text in asked_ahead(promises.waiting(plan))]
    if stock := todays_stock.compare(plan):
        lines += [f"  {label}: {amount(abs(value))}." for label, value in stock_words.lines(stock)]
        lines.append(
            "  " + " ".join([*stock_words.sentences(stock), stock_words.valuation(plan.job)])
        )
    if plan.job.settings.options["erp"]:
        lines += [f"  {text}" for text in erp_sheet.sentences(erp_table.make(plan), plan.result)]
    if plan.job.previous:
        from . import replay_text, since_last_plan  # they load the whole replay

        since = since_last_plan.of(plan)
        assert since
        lines += ["", *since.sentences, since.caption]
        if since.lines:
            lines.append(
                text_table(["", *since_last_plan.HEADERS], map(replay_text.cells, since.lines))
            )
    return "\n".join(lines)


def _totals(plan: PlanResult) -> list[str]:
    totals = plan.totals
    worth = f", worth {amount(totals.stock_freed_value)}" if totals.priced_items else ""
    before = "without the rule" if totals.current_cost is None else "with today's break quantities"
    costs = (
        f"  Cost per {unit(plan.basis)}: {amount(totals.cost)} against "
        f"{amount(totals.cost_before)} {before}, "
        f"a saving of {totals.saving:.1%}{where(plan.basis)}."
    )
    if has_uncounted_gain(totals):
        costs += (
            f"\n  That saving leaves out {amount(totals.not_counted)} {not_counted(plan.basis)}."
        )
    lines = [
        f"Plan for {catalogue(plan.table.drop_nulls('order_up_to'))}, from "
        f"{days_ahead(plan.basis)}. The rule saves 1% or more on "
        f"{items(totals.items_that_save, plan.basis)}.",
        costs,
        f"  Stock freed: {amount(totals.stock_freed)} units{worth}.",
        f"  {way(plan.basis.scenario).sent.capitalize()}: {direct_shares(totals.direct)}.",
    ]
    if cancels := break_even(totals.direct, totals.gain, plan.basis):
        lines.append(f"  {cancels}")
    if totals.shipments is not None:
        lines.append(f"  {shipments_label(plan.basis)}: {amount(totals.shipments)}.")
    if keeping := cost_of_key_accounts(plan):
        lines.append(f"  {keeping}")
    lines += [f"  {text}" for text in (unstocked(plan), cost_of_fixed_limits(plan)) if text]
    if totals.current_cost is not None:
        lines.append(f"  Without any rule the cost is {amount(totals.cost_without_rule)}.")
    if totals.cost < 0:
        lines.append(f"  {earns(plan.basis)}")
    if plan.basis.scenario.supply is Supply.COSTED:
        lines.append(
            "  These figures count the warehouse's stock too, with the rule and without it."
        )
    elif caution := upper_estimate(plan.basis):
        lines.append(f"  {caution}")
    else:
        lines.append("  These figures count all stock, as a line that waits needs none.")
    if unplanned := plan.table["order_up_to"].null_count():
        lines.append(f"  There is no plan for {items(unplanned, plan.basis)}; the notes say why.")
    if totals.noted_items:
        lines.append(f"  There are notes on {items(totals.noted_items, plan.basis)}.")
    return lines
