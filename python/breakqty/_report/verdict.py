"""What a replay shows, in plain words."""

from .._planning.records import Basis
from .._replay import judging
from .._replay.records import Gain, ReplayResult
from .._settings.scenario import Supply
from .ways import way
from .words import amount, break_even, direct_shares, joined, percent, unit

POLICIES = {
    "textbook": "Textbook safety stock, no rule",
    "smoothing": "Exponential smoothing, no rule",
    "no_rule": "Our stock levels, no rule",
    "paper": "The paper's method",
    "plan": "This plan",
    "current": "Today's break quantity",
    "today": "Today's Min and Max",
}
"""Each policy's name in a table, in the order in which they are shown."""
NOT_REACHED = "not reached"
SERVICES = {"service_level": "Periods without a shortage", "fill_rate": "Served from the shelf"}
_FOR_EVERYONE = {
    "service_level": "Periods in which nobody was short",
    "fill_rate": "Served on time, direct lines too",
}
PLAIN = {"service_level": "with cheap and dear items alike", "fill_rate": "counted in units"}
RIVALS = {
    "no_rule": "our stock levels without the rule",
    "current": "today's break quantity",
    "today": "today's Min and Max",
    "paper": "a simpler formula for the break quantity",
    "smoothing": "exponential smoothing",
    "textbook": "textbook safety stock",
}
_OPENINGS = {
    "paid": "The rule paid",
    "did not pay": "The rule did not pay",
    "too short": "The history is too short to tell whether the rule pays",
    "too noisy": "The history is too noisy to tell whether the rule pays",
    "unequal service": "The history does not tell whether the rule pays",
    "no change": "The rule changed nothing",
}
_TRY_A_FEW = "If you want to go on, try the plan on a few items first."
_ADVICE = {
    "did not pay": "Do not adopt the rule with these settings.",
    "too short": f"Export a longer history if you have one. {_TRY_A_FEW}",
    "too noisy": f"Do not count on a saving, as it could be chance. {_TRY_A_FEW}",
    "unequal service": "Do not count on a saving, as service would fall. Try a higher target.",
    "no change": "You need no rule with these settings, but you can use the stock levels.",
}
TODAYS = ("current", "today")
"""The policies that stand for what is done now."""
_YEAR_TOO_SHORT = "A year, the most that is replayed, is too short to tell whether the rule pays"
_IF_NOT_COUNTED = " at the depots only, so count the warehouse before you adopt it"
_IF_PARTLY_FREE = ", but count the warehouse for every item before you adopt it"
_CLEARLY_BETTER, _FAR_SHORT = 0.01, 0.1
_LARGEST_SHARE = 10


def decision(replay: ReplayResult) -> list[str]:
    """Says in two sentences whether the rule paid, and what it sent direct for that."""
    return [whether_it_paid(replay), _what_went_direct(replay)]


def service_name(basis: Basis, measure: str) -> str:
    """Names a measure of service. With a warehouse, it counts the direct lines too."""
    return (_FOR_EVERYONE if basis.scenario.ships_from_stock else SERVICES)[measure]


def weighting(replay: ReplayResult) -> str:
    """Says what each item counts by in the weighted service."""
    return "by units" if replay.outcomes["plan"].direct.value is None else "by value"


def against(gain: Gain) -> str:
    """Names the policy over which a gain was taken."""
    is_another_forecast = gain.against not in ("no_rule", *TODAYS)
    return RIVALS[gain.against] + " without the rule" * is_another_forecast


def advice(replay: ReplayResult) -> str:
    """Says what to do about the verdict."""
    finding, scenario = replay.verdict.finding, replay.basis.scenario
    if _buys_service(replay):
        return (
            "Decide whether the better service is worth its cost. If it is not, plan again with a "
            "lower target; the Stock and service sheet shows what each would have given."
        )
    if replay.saving.against == "today" and finding == "did not pay":
        return "Keep today's Min and Max, unless they were set with hindsight."
    if finding != "paid":
        return _ADVICE[finding]
    if not scenario.counts_all_stock:
        return "Plan again with all stock counted, before you change anything."
    if _is_far_from_its_target(replay):
        return (
            "Do not rely on these stock levels yet. Your demand is hard to forecast, and a simple "
            "rule of your own may do better. Add your Min and Max to the item master to find out."
        )
    if replay.verdict.better:
        return "Look at the Replay sheet before you decide, as another method did better."
    ask = "Ask sales whether customers will wait. If so, use" if scenario.wait else "Use"
    return f"{ask} this plan's break quantities together with its stock levels."


def whether_it_paid(replay: ReplayResult) -> str:
    """Gives the verdict in one sentence, with its figure."""
    gain, verdict = replay.saving, replay.verdict
    opening = _OPENINGS[verdict.finding]
    scenario = replay.basis.scenario
    supply = scenario.supply
    if verdict.finding == "too short" and replay.is_longest:
        opening = _YEAR_TOO_SHORT
    elif verdict.finding == "paid" and not scenario.counts_all_stock:
        opening += _IF_PARTLY_FREE if supply is Supply.PARTLY_FREE else _IF_NOT_COUNTED
    elif verdict.finding == "paid" and _is_far_from_its_target(replay):
        opening += ", but service fell far short of your target"
    elif verdict.finding == "paid" and not verdict.better:
        opening += ", so use it" + " if customers will wait" * bool(scenario.wait)
    elif _buys_service(replay):
        opening = "The rule cost more, but served better"
    if gain.against == "today":
        opening = opening.replace("he rule", "he plan")
    if gain.amount is None:
        result = f"it cost less, but its service was worse{_in_what_way(replay)}"
    elif gain.amount == 0:
        result = "the cost was the same"
    else:
        size = f"{amount(abs(gain.amount))} a {unit(replay.basis)}"
        if gain.share is not None and abs(gain.share) < _LARGEST_SHARE:
            size = percent(abs(gain.share))
        result = f"it {'cut' if gain.amount > 0 else 'raised'} the cost by {size}"
        if gain.basis == "at equal service":
            result += " at equal service"
        if gain.against != "no_rule":
            result += f" against {against(gain)}"
        if supply is Supply.COSTED:
            result += ", the warehouse included"
        elif scenario.counts_all_stock:
            result += ", with all stock counted"
        elif gain.amount > 0 and verdict.finding != "paid":
            part = "all of " if supply is Supply.PARTLY_FREE else ""
            result += f", before {part}the warehouse's stock is counted"
    others = [
        policy for policy in verdict.better if policy != gain.against or verdict.finding == "paid"
    ]
    but = f"; {_named(others)} did better" if others else ""
    unseen = f"{replay.periods} {unit(replay.basis)}s that the plan had not seen"
    return f"{opening}: in {unseen}, {result}{but}."


def _in_what_way(replay: ReplayResult) -> str:
    """Gives the way of counting in which the plan served worse, as the main one may not show it."""
    ours, other = replay.outcomes["plan"], replay.outcomes[replay.saving.against]
    if (worse := judging.shortfall(ours, other, list(ours.targets))) is None:
        return ""
    way = weighting(replay) if worse.is_weighted else PLAIN[worse.measure]
    return f" ({worse.own:.2%} against {worse.other:.2%}, {way})"


def _is_far_from_its_target(replay: ReplayResult) -> bool:
    ours = replay.outcomes["plan"]
    return any(ours.weighted_service[x] < asked - _FAR_SHORT for x, asked in ours.targets.items())


def _buys_service(replay: ReplayResult) -> bool:
    """Tells whether the plan lost only against figures of today's that serve clearly worse."""
    if (replay.saving.amount or 0) >= 0 or replay.saving.against != "today":
        return False
    ours, today = (replay.outcomes[x].weighted_service for x in ("plan", "today"))
    is_better = all(ours[x] >= today[x] + _CLEARLY_BETTER for x in replay.measures)
    return is_better and replay.basis.scenario.has_targets and "today" not in replay.verdict.better


def _what_went_direct(replay: ReplayResult) -> str:
    direct, sent = replay.outcomes["plan"].direct, way(replay.basis.scenario).did_send
    if not direct.orders:
        return f"It {sent('no line')}."
    gain, is_part = replay.gains["plan"].uncapped, replay.saving.against in TODAYS
    cancels = break_even(direct, gain, replay.basis, is_against_no_rule=is_part)
    return f"It {sent(direct_shares(direct))}. {cancels}".strip()


def _named(policies: list[str]) -> str:
    return joined([name for policy, name in RIVALS.items() if policy in policies])
