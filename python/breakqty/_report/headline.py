"""The top of the Summary: the verdict, and one large figure each for money, service and waiting."""

from typing import NamedTuple

from .._planning.records import PlanResult
from .._replay.records import ReplayResult
from . import replay_tables, verdict, words
from .formats import number_format
from .sheets import BLUE, Sheet
from .ways import way
from .worth import Worth

_SPANS = ((0, 0), (1, 3), (4, 6))
"""The first and last column of each large figure."""
_BACKGROUND = "#EAF1F8"
_DECISION_POINTS, _FIGURE_POINTS, _CAPTION_POINTS = 13, 26, 46


class _Figure(NamedTuple):
    value: float | str
    number_format: str
    caption: str


def add(sheet: Sheet, plan: PlanResult, replay: ReplayResult | None, worth: Worth) -> None:
    """Leads with what happened in the replay, or without one with what is merely expected."""
    decision = verdict.whether_it_paid(replay) if replay else _untried(plan)
    sheet.text(decision, font_size=_DECISION_POINTS, bold=1)
    look = {
        "bg_color": _BACKGROUND,
        "align": "center",
        "border_color": "white",
        "left": 5,
        "right": 5,
    }
    large = {"font_size": _FIGURE_POINTS, "bold": 1, "color": BLUE, "valign": "bottom"}
    figures = _yearly(plan, replay, worth), _service(plan, replay, worth), _sent(plan, replay)
    for figure, span in zip(figures, _SPANS, strict=True):
        sheet.across(
            sheet.row, span, figure.value, num_format=figure.number_format, **look, **large
        )
        sheet.across(sheet.row + 1, span, figure.caption, text_wrap=1, valign="top", **look)
    sheet.cells.set_row(sheet.row, 1.6 * _FIGURE_POINTS)
    sheet.cells.set_row(sheet.row + 1, _CAPTION_POINTS)
    sheet.row += 2


def _share(value: float, caption: str) -> _Figure:
    return _Figure(value, number_format([value], is_share=True), caption)


def _untried(plan: PlanResult) -> str:
    return (
        "The history is too short to tell whether the rule pays, so the saving of "
        f"{words.percent(plan.totals.saving)}{words.against_today(plan.totals)}"
        f"{words.where(plan.basis)} is only expected."
    )


def _yearly(plan: PlanResult, replay: ReplayResult | None, worth: Worth) -> _Figure:
    caption = f"Saving per year{words.where(plan.basis)}"
    if worth.per_year is None:
        return _Figure("not known", "General", caption)
    if replay is None or replay.verdict.finding in ("too short", "too noisy"):
        caption += ", but your history does not prove it"
    elif worth.per_year < 0:
        caption += ": it is a loss"
    elif worth.margin:
        caption += f", give or take {words.amount(float(f'{worth.margin:.2g}'))}"
    return _Figure(worth.per_year, number_format([worth.per_year]), caption)


def _service(plan: PlanResult, replay: ReplayResult | None, worth: Worth) -> _Figure:
    if replay is None:
        freed = plan.totals.stock_freed
        return _Figure(freed, number_format([freed]), "Units of stock freed, as forecast")
    measure = replay.measures[0]
    before, now = (replay.outcomes[x].weighted_service[measure] for x in (worth.against, "plan"))
    other = worth.headers[0].replace("With", "with")
    label = replay_tables.service_label(replay, measure) + words.where(plan.basis)
    if plan.basis.scenario.wait:
        label += ", for lines that do not wait"
    return _share(now, f"{label} ({before:.1%} {other})")


def _sent(plan: PlanResult, replay: ReplayResult | None) -> _Figure:
    direct = replay.outcomes["plan"].direct if replay else plan.totals.direct
    sent = way(plan.basis.scenario).sent + (", in the replay" if replay else ", as forecast")
    if direct.value_share is None:
        return _share(direct.unit_share, f"Share of the units {sent}")
    return _share(direct.value_share, f"Share of the value {sent}")
