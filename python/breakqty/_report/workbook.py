"""The workbooks: what goes on which sheet."""

import math
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from .. import _engine
from .._errors import InputError
from .._parameters import PARAMETERS
from .._planning import replay as replaying
from .._planning.history import DAYS_PER_PERIOD, YEAR
from .._planning.job import Job
from .._planning.plan import Plan
from .._results import Sensitivity
from . import sheets, words
from .sheets import BLUE, GREY, ORANGE, Book, Sheet

_TOP_ITEMS = 10
_CURVES = 6


def write(result: Plan | replaying.Replay | Sensitivity | pl.DataFrame, path: Path) -> None:
    job: Job | None = getattr(result, "_job", None)
    with sheets.book(path, words.unit(job) if job else "period") as book:
        if isinstance(result, Plan):
            _plan(book, result)
        elif isinstance(result, replaying.Replay):
            _assumptions(_replay(book, result), result._job)
            Sheet(book, "Items").frozen_table(_named(result.table))
            _input(book, result._job)
        elif isinstance(result, Sensitivity):
            _sensitivity(book, result)
        else:
            Sheet(book, "Result").frozen_table(result)


def _plan(book: Book, plan: Plan) -> None:
    try:
        replay: replaying.Replay | str = replaying.run(plan._job)
    except InputError as error:
        replay = f"Not checked: {error}."
    rows = _rows(plan)
    top = rows.filter(pl.col("gain") > 0)
    _summary(book, plan, top, replay)
    Sheet(book, "Plan").frozen_table(rows.drop("place"))
    charts = Sheet(book, "Cost curves", [22] * 7) if top.height else None
    _common(book, plan)
    if not isinstance(replay, str):
        _replay(book, replay)
    _input(book, plan._job)
    if charts:
        _curves(charts, plan, top.head(_CURVES))


def _rows(plan: Plan) -> pl.DataFrame:
    """The plan with all that the workbook adds to it, largest saving first."""
    results = plan._results
    low, high = plan._curves.near_best(results)
    extra = {"near_low": low, "near_high": high, "stock_freed": results["stock_freed"]}
    added = pl.DataFrame(
        {"row": plan._planned, **extra, **_engine.rebates(results)}
    ).with_row_index("place")
    rows = plan.table.with_columns(row=np.arange(plan.table.height)).join(
        added, "row", "left", maintain_order="left"
    )
    return rows.select(
        *plan._labels.columns,
        *("break_quantity", "near_low", "near_high", "order_up_to"),
        (pl.col("cost_without_rule") - pl.col("cost")).alias("gain"),
        pl.when(pl.col("saving").is_finite()).then("saving"),
        *("note", "orders", "cost", "cost_without_rule", "inventory_cost", "direct_cost"),
        *("order_up_to_without_rule", "stock_freed", "local_share", "local_volume_share"),
        *("service_level", "fill_rate", "per_order", "per_unit", "^current_.*$", "place"),
    ).sort("gain", descending=True, nulls_last=True, maintain_order=True)


def _label(plan: Plan) -> pl.Expr:
    return pl.concat_str(plan._labels.columns, separator=" at ", ignore_nulls=True).alias("item")


def _summary(book: Book, plan: Plan, top: pl.DataFrame, replay: replaying.Replay | str) -> None:
    sheet, totals, per = Sheet(book, "Summary", [50, 15, 15, 15, 15]), plan._totals, book.period
    gain = totals.cost_without_rule - totals.cost
    money = {"num_format": "#,##0" if totals.cost_without_rule >= 1000 else "#,##0.00"}
    sheet.heading("Break quantity plan")
    sheet.text(
        "Serve an order from stock if it is no larger than the item's break quantity, and ship it "
        "direct from the warehouse if it is larger. The Plan sheet has every item."
    )
    sheet.heading("What the rule is expected to bring")
    sheet.pair("Saving", totals.saving, num_format="0.0%", bold=1)
    sheet.pair(
        "Saving per year", gain * YEAR / DAYS_PER_PERIOD[plan._job.history.period], bold=1, **money
    )
    sheet.pair(f"Cost per {per} without the rule", totals.cost_without_rule, **money)
    sheet.pair(f"Cost per {per} with the rule", totals.cost, **money)
    sheet.pair("Stock freed (units on hand)", totals.stock_freed, num_format="#,##0")
    sheet.pair("Orders sent direct", totals.direct_share, num_format="0.0%")
    sheet.pair("Items that save 1% or more", f"{totals.with_rule:,} of {plan.table.height:,}")
    if noted := plan.table["note"].count():
        sheet.pair("Items with a warning", noted, num_format="#,##0")
    if quiet := plan._job.history.quiet_end():
        sheet.text(f"Take care: {quiet}.")
    sheet.heading("Did it hold up on your own history?")
    sheet.text(*([replay] if isinstance(replay, str) else words.verdict(replay)))
    if top.height:
        share = top["gain"] / top["gain"].sum()
        sheet.heading("Where the saving comes from")
        few = int((share.cum_sum() < 0.8).sum()) + 1
        sheet.text(f"{few:,} of the items bring 80% of it. The largest:")
        shown = top.select(_label(plan), "break_quantity", "order_up_to", "gain", gain_share=share)
        shown = shown.head(_TOP_ITEMS)
        chart = _bars(
            sheet, sheet.table(shown), shown.height, 3, f"Saving per {per}: the largest items"
        )
        sheet.cells.insert_chart(1, 5, chart, {"x_offset": 16})
    _assumptions(sheet, plan._job)
    sheet.cells.fit_to_pages(1, 1)


def _bars(sheet: Sheet, top: int, rows: int, column: int, title: str) -> Any:
    chart = sheet.book.workbook.add_chart({"type": "bar"})
    chart.add_series(
        {
            "categories": sheet.range(top, rows, 0),
            "values": sheet.range(top, rows, column),
            "fill": {"color": BLUE},
            "gap": 50,
            "data_labels": {"value": True},
        }
    )
    chart.set_title({"name": title, "name_font": {"size": 12, "color": BLUE}})
    chart.set_y_axis({"reverse": True, "label_position": "low"})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}})
    chart.set_legend({"none": True})
    chart.set_size({"width": 500, "height": 140 + 26 * rows})
    return chart


def _assumptions(sheet: Sheet, job: Job) -> None:
    sheet.heading("Assumptions")
    for label, value in words.assumptions(job):
        sheet.pair(label, value, "left")


def _curves(sheet: Sheet, plan: Plan, top: pl.DataFrame) -> None:
    book = sheet.book
    data = Sheet(book, "Curve data")
    sheet.heading("Cost against the break quantity")
    sheet.text(
        "Cost changes in steps, at the order sizes in the history. The dot is the plan, and "
        "the dashed line is the cost without the rule."
    )
    curves = [plan._curve(place) for place in top["place"]]
    frames = []
    for curve, label in zip(curves, top.select(_label(plan))["item"], strict=True):
        # Each cost holds up to the next size, so a line through these points draws the steps.
        q, cost = np.repeat(curve.break_quantity, 2)[1:], np.repeat(curve.cost, 2)[:-1]
        columns = {
            "break_quantity": q,
            "cost": cost,
            "cost_without_rule": curve.optimum.cost_without_rule,
        }
        frames.append(pl.DataFrame({"item": label, **columns}))
    data.frozen_table(pl.concat(frames))
    row = 0
    for i, (curve, frame) in enumerate(zip(curves, frames, strict=True)):
        low, high = curve.break_quantity[[0, -1]]
        axis = (
            {"log_base": 10, "min": 10 ** math.floor(math.log10(low))}
            if 0 < 30 * low < high
            else {}
        )
        chart = sheet.chart("Break quantity", f"Cost per {book.period}", **axis)
        for name, column, line in [
            ("With the rule", 2, {"color": BLUE, "width": 2}),
            ("Without the rule", 3, {"color": GREY, "width": 1.25, "dash_type": "dash"}),
        ]:
            x, y = data.range(row, frame.height, 1), data.range(row, frame.height, column)
            chart.add_series({"name": name, "categories": x, "values": y, "line": line})
        if math.isfinite(best := curve.optimum.break_quantity):
            at = row + 2 * int(np.searchsorted(curve.break_quantity, best))
            dot = {
                "type": "circle",
                "size": 9,
                "fill": {"color": ORANGE},
                "border": {"color": ORANGE},
            }
            x, y = data.range(at, 1, 1), data.range(at, 1, 2)
            chart.add_series(
                {
                    "name": "Plan",
                    "categories": x,
                    "values": y,
                    "marker": dot,
                    "line": {"none": True},
                }
            )
        # A reference to the item's cell keeps its code from being read as a formula.
        chart.set_title({"name": [data.name, row + 1, 0], "name_font": {"size": 12, "color": BLUE}})
        chart.set_legend({"none": True})
        chart.set_size({"width": 365, "height": 310})
        sheet.cells.insert_chart(3 + 16 * (i // 3), 0, chart, {"x_offset": 372 * (i % 3)})
        row += frame.height
    sheet.cells.fit_to_pages(1, 1)


def _common(book: Book, plan: Plan) -> None:
    sheet = Sheet(book, "One for all", [24] + [14] * 8)
    sheet.heading("One break quantity for many items")
    sheet.text(
        "For a system that holds only one. Each item still has its own order-up-to level, and the "
        "least local share holds for the group as a whole. Items that this takes under their own "
        "least share get the same freedom in the cost with one per item."
    )
    own = plan._job.settings.master
    sheet.table(plan.common_break_quantity())
    for by in [*plan._labels.columns[1:], *(own.groups if own else [])]:
        sheet.heading(f"By {by}")
        sheet.table(plan.common_break_quantity(by))


def _named(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(pl.col("policy").replace(replaying.POLICIES))


def _replay(book: Book, replay: replaying.Replay) -> Sheet:
    sheet = Sheet(book, "Replay", [48] + [12] * 10)
    sheet.heading("Replay on periods the plan had not seen")
    sheet.text(*words.verdict(replay))
    sheet.row += 1
    top = sheet.table(_named(replay.totals))
    chart = _bars(sheet, top, replay.totals.height, 1, f"Cost per {book.period}")
    sheet.cells.insert_chart(sheet.row + 1, 0, chart, {"x_scale": 1.5})
    sheet.row += 15
    return sheet


def _input(book: Book, job: Job) -> None:
    sheet, orders = Sheet(book, "Input", [48, 14, 60]), job.orders
    sheet.heading("What was read")
    sheet.text(*orders._sources, *job.remarks)
    sheet.heading("Every line, accounted for")
    sheet.table(orders.account)
    sheet.pair("All lines", float(orders.account["lines"].sum()), bold=1, num_format="#,##0")
    if orders.unreadable.height:
        sheet.heading("Lines left out as unreadable")
        sheet.table(orders.unreadable)
    if job.settings.master and job.settings.master.unmatched.height:
        sheet.heading("Items that do not match the item master")
        sheet.table(job.settings.master.unmatched)


def _sensitivity(book: Book, result: Sensitivity) -> None:
    sheet, table = Sheet(book, "Sensitivity", [22] * result.table.width), result.table
    down = table.columns[0]
    sheet.heading("Saving by two inputs")
    top = sheet.table(table, dict.fromkeys(table.columns[1:], "0.0%"))
    chart = sheet.chart(PARAMETERS[down].meaning, "Saving", y_format="0%")
    for column in range(1, table.width):
        x, y = sheet.range(top, table.height, 0), sheet.range(top, table.height, column)
        chart.add_series({"name": [sheet.name, top, column], "categories": x, "values": y})
    sheet.cells.insert_chart(sheet.row + 1, 0, chart, {"x_scale": 1.5, "y_scale": 1.3})
    sheet.cells.fit_to_pages(1, 1)
