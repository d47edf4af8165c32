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
    "exact": "exact",
    "normal": "normal approximation",
    "quick": "quick estimate, on the normal approximation",
}
_DEMANDS = {
    "adaptive": "adaptive: follows recent orders and seasons, and allows for forecast error",
    "steady": "steady: the window's average order rate",
}
_CAN_BE_A_LOSS = (
    "Each saving here is at the depots only, and so an upper estimate. The warehouse needs more "
    "stock for the direct lines, and with that counted the rule can be a loss in all."
)
_UPPER_ESTIMATE = {
    Supply.NOT_COUNTED: f"{_CAN_BE_A_LOSS} To count all stock, say who supplies your locations: "
    "give promised_days for an outside supplier, or warehouse_lead_time for your own warehouse.",
    Supply.FREE: "The saving is an upper estimate: the warehouse's stock is not counted, since its "
    "lead time or holding cost is 0.",
    Supply.PARTLY_FREE: "The saving is an upper estimate: for some items the warehouse's stock is "
    "not counted, since its lead time or holding cost is missing or 0.",
}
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


def break_even(direct: Direct, gain: float | None, basis: Basis) -> str:
    """Names the further cost of shipping direct that would cancel a gain; empty without either."""
    if (extra := direct.break_even(gain)) is None:
        return ""
    size = f"{amount(extra)} a unit" if direct.value is None else f"{percent(extra)} of that value"
    return f"an {way(basis.scenario).extra_cost} of {size} would cancel the gain"


def break_even_label(direct: Direct, gain: str) -> str:
    """Labels the figure that `break_even` puts into words."""
    basis = "per unit" if direct.value is None else "on that value"
    return f"Extra cost that cancels the {gain}, {basis}"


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
    return f"on items of which no line so far would have {way(basis.scenario).gone}"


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
    lines = [f"{book.size.size:,} order lines of {book.labels.height:,} items, {span}"]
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
        ("Not in the model", _left_out(basis)),
    ]


def _left_out(basis: Basis) -> str:
    is_left_out = basis.scenario.supply is Supply.NOT_COUNTED
    stock = "Stock at the warehouse" if is_left_out else "Stock in transit"
    if basis.scenario.wait:
        stock += ", and customers who leave rather than wait"
    has_line_costs = any("replenishment_cost" in x for x in [*basis.settings, *basis.from_master])
    return f"{stock}." if has_line_costs else f"{stock}, and fixed costs of replenishing."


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
    at = " at a location" * ("location" in plan.basis.labels)
    who = (
        f"1 item{at} gets no stock. It" if count == 1 else f"{count:,} items{at} get no stock. They"
    )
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
            result += ", but takes some items under their least local share"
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
    return [*texts, "Each needs its own stock levels, and counts a unit at its item's price."]
