"""A replay as text for a terminal."""

from .._replay.records import ReplayResult
from . import findings, replay_method, replay_tables, stock_and_service, verdict
from .replay_tables import Line
from .text_table import text_table
from .words import amount, percent, unit, upper_estimate

_HEADERS = {"no_rule": "No rule", "paper": "Paper", "plan": "Plan", "current": "Today"}
_BESIDE_MIN_MAX = {"current": "Today's rule", "today": "Min/Max now"}


def text(replay: ReplayResult) -> str:
    """Gives the decision, then every policy's figures, then the findings and the method."""
    shown = replay_tables.policies(replay)
    names = _HEADERS | (_BESIDE_MIN_MAX if "today" in shown else {})
    header = ["", *(names.get(policy, policy.capitalize()) for policy in shown)]
    totals = replay_tables.in_order(replay.totals)
    lines = replay_tables.side_by_side(replay, shown)
    lines.append(Line("Stock on hand at the depots", totals["stock_on_hand"].to_list()))
    if replay.basis.scenario.has_warehouse:
        lines.append(Line("  and at the warehouse", totals["warehouse_stock"].to_list()))
    if replay.basis.scenario.has_lots:
        lines.append(
            Line(f"Orders for stock per {unit(replay.basis)}", totals["replenishments"].to_list())
        )
    table = text_table(header, map(cells, lines))
    ours = ", ".join(names[policy] for policy in ("no_rule", "current") if policy in shown)
    key = f"Our stock levels are in {ours} and Plan. Textbook and Smoothing have no rule."
    return "\n".join(
        [
            *verdict.decision(replay),
            "",
            table,
            key,
            "",
            stock_and_service.text(replay),
            *filter(None, [stock_and_service.advice(replay)]),
            "",
            *findings.of(replay),
            *filter(None, [upper_estimate(replay.basis)]),
            *replay_method.sentences(replay),
        ]
    )


def cells(line: Line) -> list[str]:
    """Gives a line's label and its figures as text."""
    show = percent if line.is_share else amount
    return [line.label, *(x if isinstance(x, str) else show(x) for x in line.values)]
