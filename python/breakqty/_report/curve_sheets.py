"""The cost curves in a plan's workbook: a sheet of charts, and one of their data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from .._model.results import Curve
from .._planning.records import Basis
from .._settings.scenario import Scenario
from . import charts
from .sheets import BLUE, GREY, ORANGE, Sheet

_ITEM, _QUANTITY, _COST, _NO_RULE = range(4)
"""The columns of the data."""
_LOGARITHMIC_FROM = 30
"""The ratio of a curve's ends."""
_CHARTS_ACROSS = 3
_CHART_SIZE = {"width": 365, "height": 310}
_FIRST_ROW, _ROWS_APART, _PIXELS_APART = 3, 16, 372
_SHARED = (
    " A curve need not end on that line: it shows what this item alone changes, while the orders"
    " that it shares go direct as planned."
)
_ONE_TARGET = (
    " Each curve also counts the stock that other items need to make up for this one's service,"
    " so it need not end on that line."
)
_DOT = {"type": "circle", "size": 9, "fill": {"color": ORANGE}, "border": {"color": ORANGE}}


def fill(
    sheet: Sheet, data: Sheet, curves: Sequence[Curve], labels: Sequence[str], basis: Basis
) -> None:
    """Draws a chart of each curve on `sheet`, from the points that it writes to `data`."""
    sheet.heading("Cost against the break quantity")
    sheet.text(
        "Cost changes in steps, at the order sizes in the history. The dot is the plan, and "
        "the dashed line is the cost without the rule."
        + _about_the_warehouse(basis.scenario)
        + _ONE_TARGET * basis.scenario.has_one_target
        + (
            _SHARED
            if basis.scenario.routing.shipment_cost or basis.scenario.routing.whole_orders
            else ""
        )
    )
    frames = [_steps(curve, label) for curve, label in zip(curves, labels, strict=True)]
    data.freeze(data.table(pl.concat(frames)))
    rows_before = 0
    for place, (curve, frame) in enumerate(zip(curves, frames, strict=True)):
        chart = _chart(data, curve, rows_before, frame.height)
        down, across = divmod(place, _CHARTS_ACROSS)
        row = _FIRST_ROW + _ROWS_APART * down
        sheet.cells.insert_chart(row, 0, chart, {"x_offset": _PIXELS_APART * across})
        rows_before += frame.height
    sheet.cells.fit_to_pages(1, 1)


def _about_the_warehouse(scenario: Scenario) -> str:
    if not scenario.has_warehouse:
        return ""
    has_lots = scenario.has_lots or scenario.has_warehouse_lots
    if scenario.wait or scenario.is_split or has_lots or scenario.routing.changes_routes:
        return " Each curve counts what a break quantity changes at the warehouse too."
    return " The warehouse's part stays as planned along each curve."


def _steps(curve: Curve, label: str) -> pl.DataFrame:
    """Each cost holds up to the next size, so a line through these points draws the steps."""
    return pl.DataFrame(
        {
            "item": label,
            "break_quantity": np.repeat(curve.break_quantity, 2)[1:],
            "cost": np.repeat(curve.cost, 2)[:-1],
            "cost_without_rule": curve.optimum.cost_without_rule,
        }
    )


def _chart(data: Sheet, curve: Curve, top: int, rows: int) -> Any:
    low, high = curve.break_quantity[[0, -1]]
    axis = {}
    if low > 0 and high > _LOGARITHMIC_FROM * low:
        axis = {"log_base": 10, "min": 10 ** math.floor(math.log10(low))}
    chart = charts.lines(data, "Break quantity", f"Cost per {data.book.period}", **axis)
    for name, column, line in [
        ("With the rule", _COST, {"color": BLUE, "width": 2}),
        ("Without the rule", _NO_RULE, {"color": GREY, "width": 1.25, "dash_type": "dash"}),
    ]:
        x, y = data.range(top, rows, _QUANTITY), data.range(top, rows, column)
        chart.add_series({"name": name, "categories": x, "values": y, "line": line})
    best = curve.optimum.break_quantity
    if math.isfinite(best):
        at = top + 2 * int(np.searchsorted(curve.break_quantity, best))
        x, y = data.range(at, 1, _QUANTITY), data.range(at, 1, _COST)
        chart.add_series(
            {"name": "Plan", "categories": x, "values": y, "marker": _DOT, "line": {"none": True}}
        )
    # A reference to the item's cell keeps its code from being read as a formula.
    chart.set_title({"name": [data.name, top + 1, _ITEM], "name_font": charts.TITLE_FONT})
    chart.set_legend({"none": True})
    chart.set_size(_CHART_SIZE)
    return chart
