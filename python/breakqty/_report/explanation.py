"""Why an item has its figures, in words, as rows of cells, and as a picture."""

import math
from typing import TYPE_CHECKING

from .._planning.explaining import PARTS, Explained
from .._planning.records import Basis
from .text_table import text_table
from .ways import way
from .words import amount

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LABELS = {
    "lead_time_demand": "Demand in the lead time and one period",
    "chance": "For chance in the orders",
    "forecast_error": "For an error in the forecast",
    "late_supply": "For deliveries that come late",
    "lot": "For ordering in lots",
    "cap": "Taken off: not stocked, or capped",
}
_RARE_PARTS = ("late_supply", "cap")
_BLUE, _ORANGE = "#1F4E79", "#D9730D"


def parts(item: Explained) -> dict[str, float]:
    """Gives the parts of the level, without those that only some plans have."""
    return {x: item.figures[x] for x in PARTS if item.figures[x] or x not in _RARE_PARTS}


def level_label(basis: Basis) -> str:
    return "Max" if basis.scenario.is_min_max else "Order-up-to level"


def sentences(item: Explained, basis: Basis) -> list[str]:
    """Says what the limit does to the item's lines, and how long the level lasts."""
    figures, lines = item.figures, item.lines
    limit, large = (
        figures["break_quantity"],
        int((lines["local_quantity"] < lines["quantity"]).sum()),
    )
    rule = f"Its break quantity is {limit:,.6g}." if math.isfinite(limit) else "It has no rule."
    if lines.height:
        rule += (
            f" Of its {lines.height:,} lines in the last year, {large:,} would have "
            f"{way(basis.scenario).gone}. The largest was {max(lines['quantity']):,.6g}."
        )
    level = (
        f"Its {level_label(basis).replace('Order', 'order')} of {amount(figures['order_up_to'])}"
    )
    cover = (
        f"The forecast for the other lines is {amount(figures['weekly_forecast'])} units a week."
    )
    if figures["weekly_forecast"] > 0:
        cover += (
            f" {level} covers {figures['weeks_of_cover']:.1f} weeks of that, and should serve "
            f"{figures['fill_rate']:.1%} from the shelf."
        )
    if basis.scenario.is_min_max:
        cover += f" Its Min is {amount(figures['reorder_point'])}."
    return [rule, cover, *([f"Note: {item.note}."] if item.note else [])]


def text(item: Explained, basis: Basis) -> str:
    """Gives the sentences and the sum, for a terminal."""
    shown, level = _rounded(item)
    rows = [[LABELS[name], units] for name, units in shown.items()]
    table = text_table(["", "Units"], [*rows, [level_label(basis), level]])
    return "\n".join([item.name, *sentences(item, basis), "", table])


def cells(item: Explained, basis: Basis) -> list[tuple[str, float | str]]:
    """Gives the sum and the figures round it as labels with values, and then the sentences."""
    figures = item.figures
    return [
        *((LABELS[name], units) for name, units in parts(item).items()),
        (level_label(basis), figures["order_up_to"]),
        ("Weeks of demand that it covers", figures["weeks_of_cover"]),
        ("Forecast a week, at the depot", figures["weekly_forecast"]),
        ("Break quantity", figures["break_quantity"]),
        *((sentence, "") for sentence in sentences(item, basis)),
    ]


def _rounded(item: Explained) -> tuple[dict[str, str], str]:
    """Rounds the running sums, so that the parts that are shown add up to the level that is."""
    largest = max(abs(x) for x in (*parts(item).values(), item.figures["order_up_to"]))
    decimals = max(2 - math.floor(math.log10(largest)), 0) if largest else 0
    shown, so_far, before = {}, 0.0, 0.0
    for name, units in parts(item).items():
        so_far += units
        shown[name] = f"{round(so_far, decimals) - before + 0.0:,.{decimals}f}"
        before = round(so_far, decimals)
    return shown, f"{abs(before):,.{decimals}f}"


def draw(figure: "Figure", item: Explained, basis: Basis) -> "Figure":
    """Draws the lines against the limit, the weeks against the forecast, and the sum."""
    figure.set_size_inches(9, 9)
    figure.suptitle(item.name, fontweight="bold", parse_math=False)
    of_lines, of_weeks, of_parts = figure.subplots(3)
    _draw_lines(of_lines, item, basis)
    weeks, forecast = item.weeks, item.figures["weekly_forecast"]
    of_weeks.bar(weeks["week"], weeks["local_demand"], width=6, align="edge", color=_BLUE)
    of_weeks.axhline(forecast, color=_ORANGE, label=f"Forecast: {amount(forecast)} a week")
    of_weeks.set(title="Demand at the depot, week by week", ylabel="Units")
    of_weeks.legend(frameon=False)
    _draw_parts(of_parts, item, basis)
    for ax in (of_lines, of_weeks, of_parts):
        ax.spines[["top", "right"]].set_visible(False)
    return figure


def _draw_lines(ax: "Axes", item: Explained, basis: Basis) -> None:
    is_large = item.lines["local_quantity"] < item.lines["quantity"]
    for lines, colour, label in [
        (item.lines.filter(~is_large), _BLUE, "Served from the depot"),
        (item.lines.filter(is_large), _ORANGE, way(basis.scenario).sent.capitalize()),
    ]:
        if lines.height:
            ax.plot(lines["date"], lines["quantity"], ".", color=colour, label=label)
    if math.isfinite(limit := item.figures["break_quantity"]):
        ax.axhline(limit, color="grey", linestyle="--", label=f"Break quantity: {limit:,.6g}")
    ax.set(title="Order lines of the last year", ylabel="Units", ylim=0)
    if ax.lines:
        ax.legend(frameon=False)


def _draw_parts(ax: "Axes", item: Explained, basis: Basis) -> None:
    shown, level = _rounded(item)
    so_far = 0.0
    for name, units in parts(item).items():
        ax.bar_label(
            ax.barh(LABELS[name], units, left=so_far, color="#7FA9D1"), [shown[name]], padding=4
        )
        so_far += units
    ax.bar_label(ax.barh(level_label(basis), so_far, color=_BLUE), [level], padding=4)
    cover = item.figures["weeks_of_cover"]
    ax.set(
        title="The level" + (f", which covers {cover:.1f} weeks" if cover > 0 else ""),
        xlabel="Units",
    )
    ax.use_sticky_edges = False
    ax.margins(x=0.08)
    ax.invert_yaxis()
