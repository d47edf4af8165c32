"""The stock that each target would have needed, and the service that it would have delivered."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from .._model.columns import COLUMNS, MONEY, SHARE, Column
from .._replay.records import ReplayResult
from . import verdict
from .text_table import text_table
from .ways import way
from .words import amount, percent

if TYPE_CHECKING:
    from .sheets import Sheet

_NAMES = {"plan": "With the rule", "no_rule": "Without the rule", "smoothing": "Smoothing, no rule"}
_HOW = (
    "Each row is the replay with another target typed in. Find the service that you want under "
    "Delivered, and type the target beside it. Your own target was replayed on every item. In a "
    "large catalogue the others are estimated from a sample, so plan again to check one."
)
_LEFT_OUT = "With the rule, the fill rate leaves out the lines that were {}: {} of the {}."
_FEWEST_MISSES = 1e-9


def advice(replay: ReplayResult) -> str:
    """Says which target would have delivered the fill rate that was asked, if that was missed."""
    ours, asked = replay.outcomes["plan"], replay.outcomes["plan"].targets.get("fill_rate")
    rows = replay.stock_and_service.filter(policy="plan")
    goal, best = rows["goal"][0], rows.row(-1, named=True)
    if asked is None or not goal.endswith("fill_rate") or replay.has_mixed_goals:
        return ""
    if round(ours.weighted_service["fill_rate"], 3) >= round(asked, 3):
        return ""
    stock = "stock worth about {}" if _has_prices(replay) else "about {} units of stock"
    if best["fill_rate"] < asked:
        return (
            f"No target that was tried delivered {asked:.1%}. Even {_target(goal, best['target'])} "
            f"gave only {best['fill_rate']:.1%}, "
            f"with {stock.format(_roughly(best['stock_value']))}."
        )
    # Misses fall by about a constant factor from one rung to the next.
    reached = -np.log(np.maximum(1 - rows["fill_rate"].cum_max().to_numpy(), _FEWEST_MISSES))
    risk, needed = (
        math.exp(np.interp(-math.log(1 - asked), reached, np.log(x + _FEWEST_MISSES)))
        for x in (1 - rows["target"].to_numpy(), rows["stock_value"].to_numpy())
    )
    target = _target(goal, 1 - float(f"{risk:.2g}"))
    return (
        f"To deliver {asked:.1%}, set {goal} to about {target}. That would have needed "
        f"{stock.format(_roughly(needed))}."
    )


def text(replay: ReplayResult) -> str:
    """Gives the table for a terminal."""
    rows = [
        [_NAMES[policy], goal, _target(goal, target), amount(stock), f"{delivered:.1%}"]
        for policy, goal, target, stock, delivered in replay.stock_and_service.rows()
    ]
    return text_table(["", "Setting", "Target", _stock_label(replay), _delivered(replay)], rows)


def fill(sheet: "Sheet", replay: ReplayResult) -> int:
    """Writes the sheet with its chart, and returns the row of the table's header."""
    sheet.heading("Stock and service")
    sheet.text(*filter(None, [advice(replay)]), bold=1)
    sheet.text(_HOW)
    scenario, sent = replay.basis.scenario, replay.outcomes["plan"].direct
    if sent.orders and not scenario.ships_from_stock:
        share, of = (sent.value_share, "value") if sent.value_share else (sent.unit_share, "units")
        sheet.text(_LEFT_OUT.format(way(scenario).sent, percent(share), of))
    table = replay.stock_and_service.with_columns(pl.col("policy").replace(_NAMES))
    is_a_cost = table["goal"][0] == "shortage_cost"
    shown = {
        "goal": Column("Setting", COLUMNS["policy"].number_format),
        "target": Column("Target to type", MONEY if is_a_cost else "0.0##%"),
        "stock_value": Column(_stock_label(replay), MONEY),
        "fill_rate": Column(_delivered(replay), SHARE),
    }
    top = sheet.table(table, COLUMNS | shown)
    drawn = chart(sheet, top, replay)
    drawn.set_size({"width": 760, "height": 400})
    sheet.cells.insert_chart(sheet.row + 1, 0, drawn)
    sheet.cells.fit_to_pages(1, 1)
    return top


def chart(sheet: "Sheet", top: int, replay: ReplayResult) -> Any:
    """Draws a line for each policy from the table whose header is in row `top`."""
    from . import charts

    table = replay.stock_and_service
    lowest = min(math.floor(20 * min(table["fill_rate"])) / 20, 0.95)
    drawn = charts.lines(
        sheet, _delivered(replay), _stock_label(replay), min=lowest, max=1, num_format="0%"
    )
    for (policy,), line in table.group_by("policy", maintain_order=True):
        colour = charts.POLICY_COLOURS[policy]
        targets = [{"value": _target(*row)} for row in line.select("goal", "target").rows()]
        labels = {"value": True, "position": "above", "custom": targets, "font": {"color": colour}}
        drawn.add_series(
            {
                "name": _NAMES[policy],
                "categories": sheet.range(top, line.height, table.get_column_index("fill_rate")),
                "values": sheet.range(top, line.height, table.get_column_index("stock_value")),
                "line": {"color": colour, "width": 2.5 if policy == "plan" else 1.5},
                "marker": {
                    "type": "circle",
                    "size": 5,
                    "fill": {"color": colour},
                    "border": {"color": colour},
                },
                "data_labels": labels if policy == "plan" else None,
            }
        )
        top += line.height
    drawn.set_title(
        {
            "name": "Stock and service, by target",
            "name_font": charts.TITLE_FONT,
        }
    )
    return drawn


def _roughly(stock: float) -> str:
    return amount(float(f"{stock:.3g}"))


def _has_prices(replay: ReplayResult) -> bool:
    return replay.outcomes["plan"].direct.value is not None


def _stock_label(replay: ReplayResult) -> str:
    return "Value of stock" if _has_prices(replay) else "Units of stock"


def _delivered(replay: ReplayResult) -> str:
    return f"Delivered fill rate, {verdict.weighting(replay)}"


def _target(goal: str, target: float) -> str:
    return amount(target) if goal == "shortage_cost" else f"{100 * target:.6g}%"
