"""The tables that show a replay, for the terminal and the workbook alike."""

from typing import NamedTuple

import polars as pl

from .._replay.records import Outcome, ReplayResult
from .verdict import NOT_REACHED, PLAIN, POLICIES, service_name, weighting
from .ways import way
from .words import break_even_label, shipments_label, unit


class Line(NamedTuple):
    """One figure of a replay for each of some policies. Text stands for a missing figure."""

    label: str
    values: list[float | str]
    is_share: bool = False


def in_order(frame: pl.DataFrame) -> pl.DataFrame:
    """Sorts a table by its policies, in the order in which they are shown."""
    return frame.sort(pl.col("policy").cast(pl.Enum(list(POLICIES))), maintain_order=True)


def policies(replay: ReplayResult) -> list[str]:
    """Lists the replay's policies in the order in which they are shown."""
    return [policy for policy in POLICIES if policy in replay.outcomes]


def service_label(replay: ReplayResult, measure: str) -> str:
    """Names a weighted measure of service."""
    return f"{service_name(replay.basis, measure)}, {weighting(replay)}"


def side_by_side(replay: ReplayResult, shown: list[str]) -> list[Line]:
    """Sets the cost of these policies side by side, and then what customers get from them."""
    outcomes, period = [replay.outcomes[policy] for policy in shown], unit(replay.basis)
    lines = [Line(f"Cost per {period}, as it happened", [x.cost for x in outcomes])]
    if replay.basis.scenario.has_targets:
        lines.append(Line(f"Cost per {period} at equal service", list(map(_at_target, outcomes))))
    extras = [
        x.direct.break_even(replay.gains[name].uncapped) or "-"
        for name, x in zip(shown, outcomes, strict=True)
    ]
    direct = outcomes[0].direct
    cancelling = Line(break_even_label(direct, replay.basis), extras, direct.value is not None)
    return [*lines, *for_customers(replay, shown), cancelling]


def for_customers(replay: ReplayResult, shown: list[str]) -> list[Line]:
    """Sets the service of these policies side by side, with the lines that leave the depot."""
    outcomes, scenario = [replay.outcomes[policy] for policy in shown], replay.basis.scenario
    shares: list[tuple[str, list[float | str]]] = []
    for measure in replay.measures:
        weighted = [x.weighted_service[measure] for x in outcomes]
        shares.append((service_label(replay, measure), [*weighted]))
        if scenario.has_targets:
            shares.append(
                (f"  the same, {PLAIN[measure]}", [x.plain_service[measure] for x in outcomes])
            )
    if scenario.wait and not scenario.ships_from_stock:
        label = "Served at once, counting lines that wait as late"
        shares.append((label, list(map(_served_at_once, outcomes))))
    # Items with no Min or Max today borrow the plan's rule, which says nothing about today.
    is_mixed = [policy == "today" and replay.without_todays > 0 for policy in shown]
    sent = f"Lines {way(scenario).sent}" if scenario.wait else "Lines that went direct"
    labels = {"order_share": sent, "unit_share": "  and their share of the units"}
    if outcomes[0].direct.value is not None:
        labels["value_share"] = "  and of the value"
    for name, label in labels.items():
        own = [getattr(outcome.direct, name) or 0.0 for outcome in outcomes]
        shares.append(
            (label, ["-" if mixed else x for x, mixed in zip(own, is_mixed, strict=True)])
        )
    if scenario.ships_from_stock:
        shares.append(("Direct lines that waited at the warehouse", list(map(_waited, outcomes))))
    lines = [Line(label, values, is_share=True) for label, values in shares]
    if scenario.routing.is_by_order:
        shipments = dict(replay.totals.select("policy", "direct_shipments").rows())
        lines.append(Line(shipments_label(replay.basis), [shipments[x] for x in shown]))
    return lines


def _served_at_once(outcome: Outcome) -> float | str:
    direct = outcome.direct
    waits = direct.unit_share if direct.value_share is None else direct.value_share
    return outcome.weighted_service["fill_rate"] * (1 - waits)


def _at_target(outcome: Outcome) -> float | str:
    return NOT_REACHED if outcome.cost_at_equal_service is None else outcome.cost_at_equal_service


def _waited(outcome: Outcome) -> float | str:
    count = outcome.direct_count
    return (outcome.waiting_count or 0) / count if count else "-"
