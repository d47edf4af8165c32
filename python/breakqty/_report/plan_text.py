"""A plan as text for a terminal."""

from .._planning.plan import Solved
from .._planning.records import PlanResult
from .._settings.scenario import Supply
from . import customers
from .text_table import text_table
from .words import (
    EARNS,
    NOT_COUNTED,
    amount,
    break_even,
    cost_of_key_accounts,
    days_ahead,
    direct_shares,
    has_uncounted_gain,
    unit,
    upper_estimate,
)


def of(plan: Solved) -> str:
    """Gives the totals, and what the settings ask about customers and the last plan."""
    lines = _totals(plan.result)
    if plan.result.basis.scenario.routing.is_by_order:
        lines += [f"  {text}" for text in customers.sentences(plan.effect)]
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
        f"{amount(totals.cost_before)} {before}, a saving of {totals.saving:.1%}."
    )
    if has_uncounted_gain(totals):
        costs += f"\n  That saving leaves out {amount(totals.not_counted)} {NOT_COUNTED}."
    lines = [
        f"Plan for {totals.items:,} items, from {days_ahead(plan.basis)}; "
        f"{totals.items_that_save:,} save 1% or more.",
        costs,
        f"  Stock freed: {amount(totals.stock_freed)} units{worth}.",
        f"  Sent direct: {direct_shares(totals.direct)}.",
    ]
    if cancels := break_even(totals.direct, totals.gain):
        lines.append(f"  {cancels.capitalize()}.")
    if totals.shipments is not None:
        lines.append(f"  Direct shipments per {unit(plan.basis)}: {amount(totals.shipments)}.")
    if keeping := cost_of_key_accounts(plan):
        lines.append(f"  {keeping}")
    if totals.current_cost is not None:
        lines.append(f"  Without any rule the cost is {amount(totals.cost_without_rule)}.")
    if totals.cost < 0:
        lines.append(f"  {EARNS}")
    if plan.basis.scenario.supply is Supply.COSTED:
        lines.append(
            "  These figures count the warehouse, with its own best level without the rule."
        )
    elif plan.basis.scenario.has_warehouse:
        lines.append(f"  {upper_estimate(plan.basis)}")
    else:
        lines.append("  The warehouse's stock is not counted, so the saving is an upper estimate.")
    if unplanned := plan.table.height - totals.items:
        lines.append(f"  {unplanned:,} items have no plan; their notes say why.")
    if totals.noted_items:
        lines.append(f"  {totals.noted_items:,} items have a note, such as a thin history.")
    return lines
