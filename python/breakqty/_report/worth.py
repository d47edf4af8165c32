"""What the plan is worth: one figure for a year, from the more cautious of two estimates."""

from typing import NamedTuple

from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._planning.records import PlanResult
from .._replay.records import ReplayResult
from . import words
from .replay_tables import Line
from .verdict import NOT_REACHED

_BASELINES = {"current": "With today's rule", "today": "With today's Min and Max"}
_CAUTIOUS = "the more cautious of the two"
_NO_FIGURES_FOR_TODAY = (
    "You gave no figures for today, so the plan is set against good stock levels without a rule. "
    "To compare with your own, add your Min and Max to the item master."
)


class Worth(NamedTuple):
    """The saving that counts, and how it was chosen."""

    per_year: float | None
    source: str
    """Words that follow the figure."""
    against: str
    """The policy that stands for today."""
    margin: float | None = None
    """How far chance could move a figure that comes from the replay."""

    @property
    def headers(self) -> tuple[str, str]:
        """Heads the figures of today and of the plan."""
        ours = "With the plan" if self.against == "today" else "With the rule"
        return _BASELINES.get(self.against, "Without the rule"), ours


def of(plan: PlanResult, replay: ReplayResult | None) -> Worth:
    """Takes the smaller of the replay's gain and the forecast's, where both are known."""
    periods = YEAR / DAYS_PER_PERIOD[plan.basis.period]
    expected, unit = plan.totals.saved, words.unit(plan.basis)
    if replay is None:
        against = "no_rule" if plan.totals.current_cost is None else "current"
        return Worth(periods * expected, f"at the rate forecast for the coming {unit}s", against)
    happened, against = replay.saving.amount, replay.saving.against
    if happened is None:
        return Worth(None, "as the plan's service was worse", against)
    margin = periods * (replay.verdict.doubt.margin or 0.0)
    if against == "today":  # the forecast does not know today's Min and Max
        source = f"at the rate of those {replay.periods} {unit}s"
        return Worth(periods * happened, source, against, margin)
    if happened <= expected:
        return Worth(periods * happened, f"from what happened, {_CAUTIOUS}", against, margin)
    return Worth(periods * expected, f"from the forecast, {_CAUTIOUS}", against)


def stock_freed(plan: PlanResult, replay: ReplayResult | None) -> tuple[float, str]:
    """Gives the value of the stock that the rule frees, or else its units, and the source."""
    totals = plan.totals
    expected = totals.stock_freed_value if totals.priced_items else totals.stock_freed
    if replay is None:
        return expected, "as forecast"
    if replay.caveats.stock_freed < expected:
        return replay.caveats.stock_freed, f"from what happened, {_CAUTIOUS}"
    return expected, f"from the forecast, {_CAUTIOUS}"


def costs(plan: PlanResult, replay: ReplayResult | None, worth: Worth) -> list[Line]:
    """Lists the cost today, the cost with the plan and the saving, by each estimate."""
    cost, totals, lines = f"Cost per {words.unit(plan.basis)}", plan.totals, []
    if replay:
        gain, pair = replay.saving, [replay.outcomes[x] for x in (worth.against, "plan")]
        counted: float | str = "not known" if gain.amount is None else gain.amount
        is_scaled = gain.basis == "at equal service" or gain.amount is None
        happened = [x.cost for x in pair]
        lines.append(Line(f"{cost}, as it happened", [*happened, "-" if is_scaled else counted]))
        if is_scaled:
            equal = [x.cost_at_equal_service for x in pair]
            shown = [NOT_REACHED if x is None else x for x in equal]
            lines.append(Line(f"{cost} at equal service", [*shown, counted]))
    if worth.against != "today":
        lines.append(Line(f"{cost}, as forecast", [totals.cost_before, totals.cost, totals.saved]))
    return lines


def not_counted(plan: PlanResult, worth: Worth) -> str:
    """Says why the forecast's saving is less than the difference in cost, where it is."""
    if worth.against == "today" or not words.has_uncounted_gain(plan.totals):
        return ""
    left_out = words.amount(plan.totals.not_counted)
    return f"The forecast's saving leaves out {left_out} {words.not_counted(plan.basis)}."


def sentences(plan: PlanResult, replay: ReplayResult | None, worth: Worth) -> list[str]:
    """Says what stands for today, and which days each estimate is for."""
    texts = [] if worth.against in _BASELINES else [_NO_FIGURES_FOR_TODAY]
    if replay:
        texts.append(
            f"What happened is a replay of your orders from {replay.first_day} to "
            f"{replay.last_day}, with each plan made from earlier orders only. The first lead "
            "time is not counted."
        )
    if worth.against != "today":
        texts.append(f"The forecast is for {words.days_ahead(plan.basis)}.")
    return texts


def break_even(plan: PlanResult, replay: ReplayResult | None) -> str:
    """Says what further cost would undo the rule, by the estimate in which that takes least."""
    estimates = [(plan.totals.direct, plan.totals.gain)]
    if replay:
        estimates.append((replay.outcomes["plan"].direct, replay.gains["plan"].uncapped or 0.0))
    direct, gain = min(estimates, key=lambda each: each[0].break_even(each[1]) or 0.0)
    is_part = plan.totals.current_cost is not None or bool(replay and "today" in replay.outcomes)
    text = words.break_even(direct, gain, plan.basis, is_against_no_rule=is_part)
    return text + " That is by the more cautious estimate." * bool(text and replay)
