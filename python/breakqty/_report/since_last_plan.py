"""What has changed since the last plan, and how that plan did, in words and figures."""

from typing import NamedTuple

from .._planning import changes as kinds
from .._planning.changes import Changes
from .._planning.plan import Solved
from .._replay import scorecard
from .._replay.scorecard import Scorecard
from .replay_tables import Line
from .verdict import SERVICES
from .ways import way
from .words import amount, percent, unit

HEADERS = ("Promised", "Delivered")


class Since(NamedTuple):
    """The changes with their sentences, and the scorecard's lines under a caption."""

    changes: Changes
    sentences: list[str]
    caption: str
    """It introduces the lines, or says why there are none."""
    lines: list[Line]


def of(plan: Solved) -> Since | None:
    """Describes the changes and replays the last plan, if there is one."""
    previous, changes = plan.job.previous, plan.changes
    if previous is None or changes is None:
        return None
    period, card = unit(plan.result.basis), scorecard.of(plan.job)
    dated = f", made on orders up to {previous.last_day}" if previous.last_day else ""
    sentences = _sentences(plan, changes, f"{previous.name}{dated}")
    if card:
        return Since(
            changes,
            sentences,
            _caption(card, period),
            _lines(card, period, way(plan.result.basis.scenario).sent),
        )
    why = f"these orders do not cover a whole {period} since that plan, and a lead time before it"
    if previous.last_day is None:
        why = "that plan's date is not known. Give its workbook in place of the table"
    return Since(changes, sentences, f"The last plan cannot be checked yet, as {why}.", [])


def _sentences(plan: Solved, changes: Changes, name: str) -> list[str]:
    count, period = changes.counts, unit(plan.result.basis)
    changed = count[kinds.NEW_QUANTITY] + count[kinds.FORCED] + count[kinds.CANNOT_BUY]
    moved = count[kinds.MOVED] + count[kinds.WAREHOUSE_MOVED]
    least = abs(float(plan.best.total_cost.sum()))

    def cost(value: float) -> str:
        return f"{amount(value)} a {period} ({percent(value / least if least else 0)} of the cost)"

    return [
        f"Against {name}, {changed:,} of {changed + changes.kept:,} break quantities change. "
        f"Keeping the others gives up {cost(changes.given_up)}.",
        f"Levels that moved enough to matter: {moved:,}. If you leave the other levels as they "
        f"are, you give up a further {cost(changes.left_in_levels)}. "
        f"New items: {count[kinds.NEW]:,}. No longer planned: {count[kinds.GONE]:,}."
        + f" No longer stocked: {count[kinds.NO_STOCK]:,}."
        * bool(count[kinds.NO_STOCK]),
    ]


def _caption(card: Scorecard, period: str) -> str:
    periods = f"the {period}" if card.periods == 1 else f"the {card.periods} {period}s"
    return (
        f"That plan's figures for {card.items:,} items, had they been followed in {periods} from "
        f"{card.first_day} to {card.last_day}, at today's costs and with every delivery on time. "
        "A short time leaves much to chance."
    )


def _lines(card: Scorecard, period: str, sent: str) -> list[Line]:
    what = "value" if card.is_by_value else "units"
    labels = {
        "demand": f"Units ordered per {period}",
        "cost": f"Cost per {period}",
        **{name: f"{label}, by {what}" for name, label in SERVICES.items()},
        "direct": f"{what.capitalize()} {sent}",
    }
    return [
        Line(label, list(card.scores[name]), is_share=name not in ("demand", "cost"))
        for name, label in labels.items()
        if name in card.scores
    ]
