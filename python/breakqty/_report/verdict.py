"""What a replay shows, in plain words."""

from .._errors import listed
from .._planning.records import Basis
from .._replay.chance import FEWEST_DIRECT_ORDERS
from .._replay.equal_service import MOST_FACTOR
from .._replay.records import Gain, ReplayResult, Shortfall
from .._settings.scenario import Supply
from .ways import way
from .words import amount, break_even, direct_shares, percent, unit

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
PLAIN = {"service_level": "each item alike", "fill_rate": "each unit alike"}
_RIVALS = {
    "no_rule": "our stock levels without the rule",
    "current": "today's break quantity",
    "today": "today's Min and Max",
    "paper": "the paper's method",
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
TODAYS = ("current", "today")
"""The policies that stand for what is done now."""
_YEAR_TOO_SHORT = "A year, the most that is replayed, is too short to tell whether the rule pays"
_IF_NOT_COUNTED = " at the depots only, so count the warehouse before you adopt it"
_IF_PARTLY_FREE = ", but count the warehouse for every item before you adopt it"
_NAMED_ITEMS = 5


def decision(replay: ReplayResult) -> list[str]:
    """Says in two sentences whether the rule paid, and what it sent direct for that."""
    return [_whether_it_paid(replay), _what_went_direct(replay)]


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


def method(replay: ReplayResult) -> list[str]:
    """Says how the figures were made, and how the plan kept its promises."""
    ours = replay.totals.filter(policy="plan").row(0, named=True)
    texts = [
        f"From {replay.first_day} to {replay.last_day}, each plan was made from what was known "
        f"before it. Our depots ran short in {ours['short_share']:.1%} of periods "
        f"({ours['promised_short_share']:.1%} promised), and served {ours['fill_rate']:.1%} of "
        f"local demand from the shelf ({ours['promised_fill_rate']:.1%} promised)."
    ]
    if replay.basis.scenario.has_lots or replay.basis.scenario.has_warehouse_lots:
        texts.append(
            "Every policy starts with an empty shelf, orders in the same packs and minimums, pays "
            "for each line, and meets the same lead times. Those without our forecast put the "
            "economic order quantity on top of a Min that allows for the cover it gives."
        )
    if replay.basis.scenario.wait:
        texts.append("A line that is bought to order touches no stock, and counts in no service.")
    if replay.has_unstocked:
        texts.append(
            "Every policy leaves the same items without stock, and their demand counts as missed."
        )
    if replay.basis.scenario.has_one_target:
        texts.append(
            "The methods without our forecast get the target as one service level for all."
        )
    if replay.basis.has_previous:
        texts.append(
            "Each of our plans kept the break quantities of the one before, as this one does."
        )
    if replay.basis.scenario.routing.is_by_order:
        texts.append(
            "Every policy with a rule routes the customers' orders in the same way, and pays for "
            "each shipment. The paper's method is lent what our plan takes a direct line to cost."
        )
    if replay.basis.scenario.has_targets:
        warehouse = (
            ", with its warehouse's best level" if replay.basis.scenario.has_warehouse else ""
        )
        texts.append(
            "Only the cost at equal service is scaled: every policy's safety stock, ours too, is "
            f"scaled by a factor from 1/{MOST_FACTOR:g} to {MOST_FACTOR:g} until its service "
            f"{weighting(replay)} is the target{warehouse}"
            + " on the items that have stock" * replay.has_unstocked
            + "."
        )
    return texts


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


def _whether_it_paid(replay: ReplayResult) -> str:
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


def _what_went_direct(replay: ReplayResult) -> str:
    direct, sent = replay.outcomes["plan"].direct, way(replay.basis.scenario).did_send
    if not direct.orders:
        return f"It {sent('no line')}."
    cancels = break_even(direct, replay.gains["plan"].uncapped, replay.basis)
    if cancels and replay.saving.against in TODAYS:
        cancels += (
            " of the rule itself" if replay.saving.against == "today" else " over having no rule"
        )
    return f"It {sent(direct_shares(direct))}{', and ' if cancels else ''}{cancels}."


def _about_the_gain(replay: ReplayResult) -> str:
    gain, texts = replay.saving, []
    if gain.against not in ("no_rule", *TODAYS):
        texts.append(
            f"The gain is taken against {_RIVALS[gain.against]}, as no policy without a rule "
            "served as well for less."
        )
    if gain.amount is None:
        texts.append(
            "The plan's service was the worse, and equal service was not reached, so no gain is "
            "given."
        )
    elif gain.basis == "at equal service":
        texts.append("The gain at equal service is the smaller, so that one counts.")
        if gain.base != replay.outcomes[gain.against].cost_at_equal_service:
            texts.append("Its share is of the larger cost without the rule, as it happened.")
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
        texts.append(f"Items without a Min or a Max ({count:,}) follow the plan, and gain nothing.")
    if replay.basis.scenario.has_warehouse:
        texts.append("The warehouse behind them is given our levels.")
    return " ".join(texts)


def _about_chance(replay: ReplayResult) -> str:
    gain, doubt, period = replay.saving.uncapped, replay.verdict.doubt, unit(replay.basis)
    if doubt.margin is None:
        return f"Too few {period}s were charged, for this lead time, to rule out chance."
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
    if None in (ours.cost_at_equal_service, replay.outcomes["no_rule"].cost_at_equal_service):
        texts.append(
            f"Equal service is {NOT_REACHED} where the target needs the safety stock scaled by "
            f"more than {MOST_FACTOR:g} either way."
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
        each = _joined(
            [f"{_RIVALS[x]} ({_worse(replay, worse[x])})" for x in _RIVALS if x in worse]
        )
        texts.append(f"Cheaper than the plan, but with worse service: {each}.")
    return " ".join(texts) or "No rival cost less than the plan."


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
    return _joined([name for policy, name in _RIVALS.items() if policy in policies])


def _joined(names: list[str]) -> str:
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]
