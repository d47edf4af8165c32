"""What a sceptic would ask after the verdict: about the gain, the rivals, and what was left out."""

from .._errors import listed
from .._replay.chance import FEWEST_DIRECT_ORDERS
from .._replay.records import ReplayResult, Shortfall
from .verdict import PLAIN, RIVALS, TODAYS, service_name, weighting
from .ways import way
from .words import amount, items, joined, percent, unit

_NAMED_ITEMS = 5
_NOTABLE_SHARE = 0.02


def of(replay: ReplayResult) -> list[str]:
    """Gives the findings that apply to this replay, each in a few sentences."""
    texts = [
        _about_the_gain(replay),
        _about_today(replay),
        _about_chance(replay),
        _about_odd_items(replay),
        _about_the_target(replay),
        _about_rivals(replay),
        _about_waiting(replay),
        _left_out(replay),
    ]
    if "demand_forecast" in replay.basis.from_master:
        texts.append("The replay uses our forecast, since demand_forecast is for the future.")
    return [text for text in texts if text]


def _about_the_gain(replay: ReplayResult) -> str:
    gain, texts = replay.saving, []
    if gain.against not in ("no_rule", *TODAYS):
        texts.append(
            f"The gain is taken against {RIVALS[gain.against]}, as that was the cheapest way to "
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
        f"{unit(replay.basis)}s, they had hindsight, and the plan had none. If you would have "
        "changed them for a busy season, the gain is too high."
    ]
    if (own := replay.gains["plan"].amount) is not None:
        did = "saved" if own >= 0 else "cost"
        texts.append(
            f"Against our own levels without a rule, the rule {did} {amount(abs(own))} a "
            f"{unit(replay.basis)}."
        )
    if count := replay.without_todays:
        texts.append(
            f"No gain is counted on {items(count, replay.basis)} with no Min or Max today: they "
            "follow the plan in both cases."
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


def _about_odd_items(replay: ReplayResult) -> str:
    gain, found = replay.saving.amount, replay.caveats
    if not gain or gain < 0 or found.gain_of_odd_items < _NOTABLE_SHARE * gain:
        return ""
    return (
        f"Of the gain, {amount(found.gain_of_odd_items)} a {unit(replay.basis)} is in doubt. It "
        "comes from items that look like charges, or of which many units went for next to "
        f"nothing: {listed(found.odd_items, _NAMED_ITEMS)}."
    )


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
            f"{_capital(RIVALS[policy])} did better than the plan{when}: {amount(costs[0])} "
            f"against {amount(costs[1])} a {unit(replay.basis)}."
        )
    if verdict.cheaper:
        worse = verdict.cheaper
        each = joined([f"{RIVALS[x]} ({_worse(replay, worse[x])})" for x in RIVALS if x in worse])
        texts.append(f"{_capital(each)} cost less than the plan, but gave worse service.")
    return " ".join(texts) or "No other method that we tried cost less than the plan."


def _worse(replay: ReplayResult, shortfall: Shortfall) -> str:
    """Gives a rival's worse service, and says how it is counted unless that is the main way."""
    if shortfall.is_weighted and shortfall.measure == replay.measures[0]:
        return f"service {shortfall.own:.1%}"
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
    said = [f"Left out of the replay: {'; '.join(texts)}."] if texts else []
    if (share := replay.caveats.uncounted_share) >= _NOTABLE_SHARE:
        what = weighting(replay).removeprefix("by ")
        said.append(
            f"An item counts only once it has a plan, so {percent(share)} of the {what} sold is in "
            "no cost and no service."
        )
    return " ".join(said)


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
