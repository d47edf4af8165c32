"""What a replay shows, in plain words."""

from .._errors import listed
from .._planning.records import Basis
from .._replay.chance import FEWEST_DIRECT_ORDERS
from .._replay.records import Gain, ReplayResult, Shortfall
from .._settings.scenario import Supply
from .ways import way
from .words import amount, break_even, direct_shares, items, joined, percent, unit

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
_RIVALS = {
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
_NAMED_ITEMS = 5
_CLEARLY_BETTER = 0.01


def decision(replay: ReplayResult) -> list[str]:
    """Says in two sentences whether the rule paid, and what it sent direct for that."""
    return [whether_it_paid(replay), _what_went_direct(replay)]


def findings(replay: ReplayResult) -> list[str]:
    """Says what a sceptic would ask next: about the gain, the rivals, and what was left out."""
    texts = [
        _about_the_gain(replay),
        _about_today(replay),
        _about_chance(replay),
        _about_the_target(replay),
        _about_rivals(replay),
        _about_waiting(replay),
        _left_out(replay),
    ]
    if "demand_forecast" in replay.basis.from_master:
        texts.append("The replay uses our forecast, since demand_forecast is for the future.")
    return [text for text in texts if text]


def service_name(basis: Basis, measure: str) -> str:
    """Names a measure of service. With a warehouse, it counts the direct lines too."""
    return (_FOR_EVERYONE if basis.scenario.ships_from_stock else SERVICES)[measure]


def weighting(replay: ReplayResult) -> str:
    """Says what each item counts by in the weighted service."""
    return "by units" if replay.outcomes["plan"].direct.value is None else "by value"


def against(gain: Gain) -> str:
    """Names the policy over which a gain was taken."""
    is_another_forecast = gain.against not in ("no_rule", *TODAYS)
    return _RIVALS[gain.against] + " without the rule" * is_another_forecast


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
    elif verdict.finding == "paid" and not verdict.better:
        opening += ", so use it" + " if customers will wait" * bool(scenario.wait)
    elif _buys_service(replay):
        opening = "The rule cost more, but served better"
    if gain.against == "today":
        opening = opening.replace("he rule", "he plan")
    if gain.amount is None:
        result = "it cost less, but its service was worse"
    elif gain.amount == 0:
        result = "the cost was the same"
    else:
        size = amount(abs(gain.amount)) if gain.share is None else percent(abs(gain.share))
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


def _buys_service(replay: ReplayResult) -> bool:
    """Tells whether the plan lost only against figures of today's that serve clearly worse."""
    if replay.verdict.finding != "did not pay" or replay.saving.against != "today":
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


def _about_the_gain(replay: ReplayResult) -> str:
    gain, texts = replay.saving, []
    if gain.against not in ("no_rule", *TODAYS):
        texts.append(
            f"The gain is taken against {_RIVALS[gain.against]}, as that was the cheapest way to "
            "give this service without a rule."
        )
    if gain.amount is None:
        texts.append(
            "The plan's service was worse, and the two could not be brought to the same service. "
            "So no gain is given."
        )
    elif gain.basis == "at equal service":
        texts.append("The gain is smaller once both give equal service, so that one counts.")
        if gain.base != replay.outcomes[gain.against].cost_at_equal_service:
            texts.append("Its percentage is of the cost as it happened, which flatters less.")
    elif gain.basis == "the whole cost":
        texts.append(
            f"{way(replay.basis.scenario).shipping} earned money, and the gain is counted only up "
            "to the cost without the rule."
        )
    return " ".join(texts)


def _about_today(replay: ReplayResult) -> str:
    if "today" not in replay.outcomes:
        return ""
    texts = [
        "Today's Min and Max were held fixed. If you set them during these "
        f"{unit(replay.basis)}s, they had hindsight, and the plan had none."
    ]
    if (own := replay.gains["plan"].amount) is not None:
        did = "saved" if own >= 0 else "cost"
        texts.append(f"The rule by itself {did} {amount(abs(own))} a {unit(replay.basis)}.")
    if count := replay.without_todays:
        texts.append(
            f"No gain is counted on {items(count, replay.basis)} with no Min or Max today."
        )
    if replay.basis.scenario.has_warehouse:
        texts.append("The warehouse has our levels in both cases.")
    return " ".join(texts)


def _about_chance(replay: ReplayResult) -> str:
    gain, doubt, period = replay.saving.uncapped, replay.verdict.doubt, unit(replay.basis)
    if doubt.margin is None:
        return f"With this lead time, there were too few {period}s to rule out chance."
    if gain is None or not doubt.margin:
        return ""
    lines = way(replay.basis.scenario).lines
    texts = [f"Chance alone could move the gain by {amount(doubt.margin)} a {period}."]
    is_from_the_rule = gain > 0 and replay.saving.against != "today"
    if is_from_the_rule and doubt.direct_lines < FEWEST_DIRECT_ORDERS:
        texts.append(f"It also rests on a mere handful of {lines}, or none.")
    elif is_from_the_rule and doubt.gain_where_sent <= 0:
        texts.append(f"The items that had {lines} gained nothing in all.")
    if gain > 0 and (few := replay.few_items):
        who = f"One item, {listed(few)}, brings"
        if len(few) > 1:
            who = f"Only {len(few)} items, {listed(few)}, bring"
        texts.append(f"{who} most of the gain: {amount(doubt.gain_of_few)} a {period}.")
    return " ".join(texts)


def _about_the_target(replay: ReplayResult) -> str:
    ours, texts = replay.outcomes["plan"], []
    if replay.has_mixed_goals:
        texts.append("Each kind of service is given for the items that have it as their target.")
    for measure, target in ours.targets.items():
        if ours.weighted_service[measure] < target:
            texts.append(
                f"The plan's {measure.replace('_', ' ')} {weighting(replay)} missed the target of "
                f"{target:.1%}."
            )
    return " ".join(texts)


def _about_rivals(replay: ReplayResult) -> str:
    verdict, ours = replay.verdict, replay.outcomes["plan"]
    texts = []
    for policy in verdict.better:
        theirs = replay.outcomes[policy]
        costs, when = (theirs.cost, ours.cost), ""
        equal = theirs.cost_at_equal_service, ours.cost_at_equal_service
        if (
            replay.basis.scenario.has_targets
            and equal[0] is not None
            and equal[1] is not None
            and equal[0] < equal[1]
        ):
            costs, when = (equal[0], equal[1]), " at equal service"
        texts.append(
            f"{_capital(_RIVALS[policy])} did better than the plan{when}: {amount(costs[0])} "
            f"against {amount(costs[1])} a {unit(replay.basis)}."
        )
    if verdict.cheaper:
        worse = verdict.cheaper
        each = joined([f"{_RIVALS[x]} ({_worse(replay, worse[x])})" for x in _RIVALS if x in worse])
        texts.append(f"Cheaper than the plan, but with worse service: {each}.")
    return " ".join(texts) or "No other method that we tried cost less than the plan."


def _worse(replay: ReplayResult, shortfall: Shortfall) -> str:
    """Gives a rival's worse service, and says how it is counted unless that is the main way."""
    if shortfall.is_weighted and shortfall.measure == replay.measures[0]:
        return f"{shortfall.own:.1%}"
    way = weighting(replay) if shortfall.is_weighted else PLAIN[shortfall.measure]
    what = service_name(replay.basis, shortfall.measure).lower()
    return f"{what}, {way}: {shortfall.own:.1%} against {shortfall.other:.1%}"


def _about_waiting(replay: ReplayResult) -> str:
    ours = replay.outcomes["plan"]
    if ours.waiting_count is None or not ours.direct_count:
        return ""
    return (
        f"Of the plan's {ours.direct_count:,} direct lines, {ours.waiting_count:,} had to wait "
        "for stock at the warehouse. The service counts those customers too."
    )


def _left_out(replay: ReplayResult) -> str:
    texts = []
    for (problem,), rows in replay.left_out.group_by("problem", maintain_order=True):
        names = (" at ".join(filter(None, row)) for row in rows.drop("problem").rows())
        texts.append(f"{listed(names, _NAMED_ITEMS)} ({problem})")
    return f"Left out of the replay: {'; '.join(texts)}." if texts else ""


def _named(policies: list[str]) -> str:
    return joined([name for policy, name in _RIVALS.items() if policy in policies])


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
