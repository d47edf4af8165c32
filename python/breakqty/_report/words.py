"""Orders and plans in plain words, for the terminal and the workbook alike."""

import datetime as dt
import html
import math
from collections.abc import Sequence

import polars as pl

from .._forecast.periods import as_date
from .._model.display import show
from .._model.inputs import PARAMETERS
from .._model.parameters import ROUNDING
from .._planning.direct import Direct
from .._planning.records import Basis, PlanResult, Totals
from .._reading.book import OrderBook
from .._reading.questions import OPENING
from .._settings.scenario import Supply
from .ways import way

_METHODS = {
    "exact": "exact: worked out from the sizes of your own lines",
    "normal": "normal approximation",
    "quick": "quick estimate, on the normal approximation",
}
_DEMANDS = {
    "adaptive": "adaptive: follows recent orders and seasons, and allows for forecast error",
    "steady": "steady: the window's average order rate",
}
_CAN_BE_A_LOSS = (
    "The saving is an upper estimate, as it counts the depots only. Your warehouse will need more "
    "stock for the direct lines, so the rule can be a loss in all."
)
_UPPER_ESTIMATE = {
    Supply.NOT_COUNTED: f"{_CAN_BE_A_LOSS} To count all stock, say who supplies your locations: "
    "give promised_days for an outside supplier, or warehouse_lead_time for your own warehouse.",
    Supply.FREE: "The saving is an upper estimate: the warehouse's stock is not counted, since its "
    "lead time or holding cost is 0.",
    Supply.PARTLY_FREE: "The saving is an upper estimate: for some items the warehouse's stock is "
    "not counted, since its lead time or holding cost is missing or 0.",
}
_MOVED = {False: "sent direct", True: "that waits"}
_LISTED_LINES = 10
SMALL_SHARE = 0.001


def amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def unit(basis: Basis) -> str:
    return basis.period.replace("_", " ")


def percent(share: float) -> str:
    """Shows a share to one decimal, or to two where it would otherwise look like none."""
    return f"{share:.2%}" if 0 < abs(share) < SMALL_SHARE else f"{share:.1%}"


def direct_shares(direct: Direct) -> str:
    """Says what part of the lines, the units and the value goes direct."""
    orders, units = (
        f"{percent(direct.order_share)} of the lines",
        f"{percent(direct.unit_share)} of the units",
    )
    if direct.value_share is None:
        return f"{orders} and {units}"
    return f"{orders}, {units} and {percent(direct.value_share)} of the value"


def break_even(
    direct: Direct, gain: float | None, basis: Basis, *, is_against_no_rule: bool = False
) -> str:
    """Says what further cost of the large lines would cancel a gain; empty without either.

    `is_against_no_rule` is for a reader who has just seen a gain against something else.
    """
    if (extra := direct.break_even(gain)) is None:
        return ""
    words = way(basis.scenario)
    size = f"{percent(extra)} of the value of those lines"
    if direct.value is None:
        size = f"{amount(extra)} a unit"
    whose = "The gain over having no rule" if is_against_no_rule else "The gain"
    return f"{whose} is gone if {words.burden} costs another {size}."


def break_even_label(direct: Direct, basis: Basis) -> str:
    """Labels the figure that `break_even` puts into words."""
    what = "a unit" if direct.value is None else "the value"
    return f"The gain is gone if {what} {_MOVED[bool(basis.scenario.wait)]} costs another"


def at_a_location(basis: Basis) -> str:
    """Gives the words that follow "items" where each location's counts apart, or else none."""
    return " at a location" * ("location" in basis.labels)


def catalogue(rows: pl.DataFrame) -> str:
    """Counts the different items in a table, and their locations if there are several."""
    places = rows["location"].n_unique() if "location" in rows.columns else 1
    return f"{rows['item'].n_unique():,} items" + f" at {places:,} locations" * (places > 1)


def items(count: int, basis: Basis) -> str:
    """Counts rows of the plan: items, or items at a location."""
    return f"{count:,} item{'s' * (count != 1)}{at_a_location(basis)}"


def against_today(totals: Totals) -> str:
    """Gives the words that follow a saving if it is over today's rule, or else none."""
    return "" if totals.current_cost is None else " against today's rule"


def has_uncounted_gain(totals: Totals) -> bool:
    """Tells whether the saving leaves out any of the difference in cost."""
    return totals.not_counted > ROUNDING * abs(totals.cost_before)


def earns(basis: Basis) -> str:
    return f"{way(basis.scenario).shipping} earns money, so more than the whole cost is saved."


def shipments_label(basis: Basis) -> str:
    return f"{'Later' if basis.scenario.large_lines_wait else 'Direct'} shipments per {unit(basis)}"


def not_counted(basis: Basis) -> str:
    return f"on items that never had a line large enough to {way(basis.scenario).go}"


def where(basis: Basis) -> str:
    """Gives the words that follow a figure which leaves the warehouse's stock out, or else none."""
    return " at the depots only" if basis.scenario.is_at_depots_only else ""


def upper_estimate(basis: Basis) -> str:
    """Warns that the saving is too high, unless every item's warehouse stock has a cost."""
    if basis.scenario.counts_all_stock:
        return ""
    return _UPPER_ESTIMATE[basis.scenario.supply]


def days_ahead(basis: Basis) -> str:
    return f"{basis.last_day + dt.timedelta(1)} to {basis.plan_until}"


def remarks(basis: Basis) -> list[str]:
    return [remark.text for remark in basis.remarks]


def warnings(texts: Sequence[str]) -> list[str]:
    """Labels the warnings. A question among them has an opening of its own."""
    return [text if text.startswith(OPENING) else f"Warning: {text}" for text in texts]


def paragraphs_html(texts: Sequence[str]) -> str:
    return "".join(f"<p>{html.escape(text)}</p>" for text in texts)


def warnings_html(texts: Sequence[str]) -> str:
    parts = (html.escape(text).partition(" ") for text in warnings(texts))
    return "".join(f"<p><b>{label}</b> {rest}</p>" for label, _, rest in parts)


def asides(basis: Basis) -> list[str]:
    return [*remarks(basis), *warnings(basis.warnings)]


def orders_text(book: OrderBook) -> str:
    account, span = book.account, f"{as_date(book.first_day)} to {as_date(book.last_day)}"
    lines = [f"{book.size.size:,} order lines of {catalogue(book.labels)}, {span}"]
    lines += [f"  {source}" for source in [*account.sources, *account.decisions]]
    lines += [f"  {count:>11,}  {reason}" for reason, count in account.lines.rows()]
    for file, line, problem in account.unreadable.head(_LISTED_LINES).rows():
        lines.append(f"  left out: {file}, line {line}: {problem}")
    if account.unreadable.height > _LISTED_LINES:
        lines.append("  and more; the workbook lists them all")
    return "\n".join(lines)


def assumptions(basis: Basis) -> list[tuple[str, str]]:
    rows = [
        ("Orders from", f"{basis.first_day} to {basis.last_day}"),
        ("The plan is for", days_ahead(basis)),
        (f"Stock is {'reviewed' if basis.scenario.is_min_max else 'ordered'} every", unit(basis)),
    ]
    for name, parameter in PARAMETERS.items():
        values = []
        if name in basis.from_master:
            values.append("the item master's")
        if name in basis.settings:
            values.append(show(name, basis.settings[name]))
        if values:
            rows.append((parameter.meaning, ", or else ".join(values)))
    if basis.scenario.routing.whole_orders:
        rows.append(("An order leaves the depot", "as a whole, once one line is too large"))
    if basis.scenario.is_split:
        rows.append(("A large line", "gets its break quantity at once"))
    if kept := len(basis.scenario.routing.kept):
        rows.append(("Customers who are always served from the depot", f"{kept:,}"))
    return [
        *rows,
        ("Demand", _DEMANDS[basis.settings["demand"]]),
        ("Method", _METHODS[basis.scenario.method]),
        ("Not in the costs", _left_out(basis)),
    ]


def not_costed(basis: Basis) -> str:
    """Says what no cost includes."""
    return f"The costs leave out {_left_out(basis).lower()}"


def _left_out(basis: Basis) -> str:
    is_left_out = basis.scenario.supply is Supply.NOT_COUNTED
    parts = ["Stock at the warehouse" if is_left_out else "Stock in transit"]
    if basis.scenario.wait:
        parts.append("customers who leave rather than wait")
    if not any("replenishment_cost" in x for x in [*basis.settings, *basis.from_master]):
        parts.append("the work of ordering stock")
    return f"{joined(parts)}."


def joined(names: Sequence[str]) -> str:
    """Lists names with an "and" before the last."""
    *first, last = names
    return f"{', '.join(first)} and {last}" if first else last


def cost_of_key_accounts(plan: PlanResult) -> str:
    """Says what it costs to serve the key accounts from the depot; empty without any."""
    cost, count = plan.totals.keep_local_cost, len(plan.basis.scenario.routing.kept)
    if cost is None:
        return ""
    accounts = "the key account" if count == 1 else f"the {count:,} key accounts"
    if cost <= 0:
        return f"Serving {accounts} from the depot costs nothing more."
    return (
        f"Serving {accounts} from the depot costs {amount(cost)} a {unit(plan.basis)}, or "
        f"{percent(cost / (plan.totals.gain + cost))} of what the rule could save."
    )


def cost_of_fixed_limits(plan: PlanResult) -> str:
    """Says what the break quantities that the user fixed give up; empty without any."""
    if (cost := plan.totals.fixed_cost) is None:
        return ""
    if cost <= ROUNDING * abs(plan.totals.cost):
        return "The break quantities that you fixed cost no more than ours."
    more = f"{amount(cost)} a {unit(plan.basis)} more"
    return f"The break quantities that you fixed cost {more} than ours."


def unstocked(plan: PlanResult) -> str:
    """Says how many items get no stock, and how much was sold of them; empty without any."""
    count, young, share = plan.totals.unstocked
    if not count:
        return ""
    who = items(count, plan.basis) + (" gets no stock. It" if count == 1 else " get no stock. They")
    sales = "sales by value" if plan.totals.priced_items else "units sold"
    text = f"{who} made up {percent(share)} of the last year's {sales}."
    if young:
        text += f" That includes {young:,} that only began to sell in the last half year."
    return f"{text} The notes say why."


def one_value(table: pl.DataFrame, basis: Basis) -> list[str]:
    """Says of each limit in money how it works, and what it gives up against the plan."""
    what = {"per line": "a line", "per order": "a whole order"}
    if basis.scenario.routing.whole_orders:
        what["per line"] = "the order of any line"
    texts = []
    for row in table.iter_rows(named=True):
        kind, limit, lost = row["group"], row["break_quantity"], row["given_up"]
        gain, per_period = row["cost_without_rule"] - row["cost_with_own_rules"], f"a {unit(basis)}"
        if math.isinf(limit):
            texts.append(f"No one value {kind} does better than having no rule.")
            continue
        result = f"would cost {amount(-lost)} {per_period} less than the plan"
        if row["items_below_min_share"]:
            result += ", but some items would then serve fewer lines than min_local_share asks"
        if lost >= 0:
            result = f"gives up {amount(lost)} {per_period}"
            result += f", or {percent(lost / gain)} of the plan's saving" if gain > 0 else ""
        rule = f"Sending {what[kind]} direct"
        if basis.scenario.wait:
            rule = f"Making {what[kind]} {way(basis.scenario).go}"
        texts.append(f"{rule} if it is worth over {limit:,g} {result}.")
    if basis.scenario.has_warehouse:
        texts.append("One value per order cannot be worked out with the warehouse counted.")
    elif basis.scenario.is_split:
        texts.append("One value per order does not go with split lines.")
    value = "A line's value is its quantity times the item's usual price."
    return [*texts, f"{value} Such a limit needs other stock levels than this plan's."]
