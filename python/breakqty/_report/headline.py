"""The top of the Summary: the decision in two sentences, and four large figures."""

from typing import NamedTuple

from .._model.columns import COUNT
from .._planning.direct import Direct
from .._planning.records import Basis, PlanResult
from .._replay.records import ReplayResult
from . import replay_tables, verdict, words
from .formats import number_format
from .sheets import BLUE, Sheet
from .ways import way

_SPANS = ((0, 0), (1, 2), (3, 4), (5, 6))
"""The first and last column of each large figure."""
_BASELINES = {"current": "With today's rule", "today": "With today's Min and Max"}
_BACKGROUND = "#EAF1F8"
_DECISION_POINTS, _FIGURE_POINTS = 13, 26


class _Figure(NamedTuple):
    value: float | str
    number_format: str
    caption: str


def add(sheet: Sheet, plan: PlanResult, replay: ReplayResult | None) -> None:
    """Leads with what happened in the replay, or without one with what is merely expected."""
    sentences = verdict.decision(replay) if replay else _untried(plan)
    sheet.text(" ".join(sentences), font_size=_DECISION_POINTS, bold=1)
    look = {
        "bg_color": _BACKGROUND,
        "align": "center",
        "border_color": "white",
        "left": 5,
        "right": 5,
    }
    large = {"font_size": _FIGURE_POINTS, "bold": 1, "color": BLUE, "valign": "bottom"}
    figures = _happened(replay) if replay else _expected(plan)
    for figure, span in zip(figures, _SPANS, strict=True):
        sheet.across(
            sheet.row, span, figure.value, num_format=figure.number_format, **look, **large
        )
        caption = figure.caption + (f",{where}" if (where := words.where(plan.basis)) else "")
        sheet.across(sheet.row + 1, span, caption, text_wrap=1, valign="top", **look)
    sheet.cells.set_row(sheet.row, 1.6 * _FIGURE_POINTS)
    sheet.cells.set_row(sheet.row + 1, 48)
    sheet.row += 2


def baseline_header(replay: ReplayResult) -> str:
    """Heads the figures of the policy that the plan is judged against."""
    return _BASELINES.get(replay.saving.against, "Without the rule")


def _share(value: float | str, caption: str) -> _Figure:
    return _Figure(value, number_format([value], is_share=True), caption)


def _untried(plan: PlanResult) -> list[str]:
    totals = plan.totals
    cancels = words.break_even(totals.direct, totals.gain, plan.basis)
    return [
        "The history is too short to tell whether the rule pays, so the saving of "
        f"{words.percent(totals.saving)}{words.against_today(totals)}"
        f"{words.where(plan.basis)} is only expected.",
        f"The plan would {way(plan.basis.scenario).send(words.direct_shares(totals.direct))}"
        f"{', and ' if cancels else ''}{cancels}.",
    ]


def _happened(replay: ReplayResult) -> list[_Figure]:
    gain, ours, measure = replay.saving, replay.outcomes["plan"], replay.measures[0]
    when = "at equal service" if gain.basis == "at equal service" else "in the replay"
    before = replay.outcomes[gain.against].weighted_service[measure]
    other = baseline_header(replay).replace("With", "with")
    service = f"{replay_tables.service_label(replay, measure)} ({before:.1%} {other})"
    source = other.replace("with", "over") if gain.against in _BASELINES else "from the rule"
    return [
        _Figure(
            "not known" if gain.amount is None else gain.amount,
            number_format([gain.base]),
            f"Gain per {words.unit(replay.basis)} {source}, {when}",
        ),
        _share("-" if gain.share is None else gain.share, f"Share of the cost saved, {when}"),
        _share(ours.weighted_service[measure], service),
        _sent_direct(ours.direct, replay.basis, "in the replay"),
    ]


def _expected(plan: PlanResult) -> list[_Figure]:
    totals = plan.totals
    return [
        _Figure(
            totals.saved,
            number_format([totals.cost_without_rule]),
            f"Expected saving per {words.unit(plan.basis)}{words.against_today(totals)}",
        ),
        _share(totals.saving, "Expected share of the cost saved"),
        _Figure(totals.stock_freed, COUNT, "Units of stock freed, as expected"),
        _sent_direct(totals.direct, plan.basis, "as expected"),
    ]


def _sent_direct(direct: Direct, basis: Basis, when: str) -> _Figure:
    sent = way(basis.scenario).sent
    if direct.value_share is None:
        return _share(direct.unit_share, f"Share of the units {sent}, {when}")
    return _share(direct.value_share, f"Share of the value {sent}, {when}")
