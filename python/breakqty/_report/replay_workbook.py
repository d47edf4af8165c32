"""The workbook of a replay, whose first sheet is in a plan's workbook too."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl

from .._replay.records import ReplayResult
from . import (
    basis_sheets,
    charts,
    findings,
    replay_method,
    replay_tables,
    sheets,
    stock_and_service,
    verdict,
    words,
)
from .formats import number_format
from .sheets import Book, Sheet
from .ways import way

_AT_TARGET = "cost_at_equal_service"
_CHART_ROWS, _CHART_PIXELS = 20, 380


def write(replay: ReplayResult, path: Path) -> None:
    """Writes a replay's own workbook: the totals, each item, and what was read."""
    they_wait = replay.basis.scenario.large_lines_wait
    with sheets.book(path, words.unit(replay.basis), large_lines_wait=they_wait) as book:
        sheet = new_sheet(book, replay)
        fill(sheet, replay, with_warnings=True)
        basis_sheets.add_assumptions(sheet, replay.basis)
        add_left_out(sheet, replay)
        add_stock_and_service(book, replay)
        items = Sheet(book, "Items")
        items.long_table(items.what_fits(_shown(replay.table), "A CSV file would have them all."))
        basis_sheets.add_input(book, replay.basis)


def add_stock_and_service(book: Book, replay: ReplayResult) -> Any:
    """Adds that sheet, and returns a second chart of it for another sheet."""
    sheet = Sheet(book, "Stock and service", [24, 24, 18, 18, 30])
    return stock_and_service.chart(sheet, stock_and_service.fill(sheet, replay), replay)


def new_sheet(book: Book, replay: ReplayResult) -> Sheet:
    """Adds the empty Replay sheet."""
    return Sheet(book, "Replay", [48] + [13] * (_totals(replay).width - 1))


def fill(sheet: Sheet, replay: ReplayResult, *, with_warnings: bool = False) -> None:
    """Writes the verdict and every policy's figures."""
    sheet.heading("Replay on periods the plan had not seen")
    sheet.text(" ".join(verdict.decision(replay)), bold=1)
    if with_warnings:
        basis_sheets.add_warnings(sheet, replay.basis)
        sheet.text(*filter(None, [words.upper_estimate(replay.basis)]))
    sheet.text(*findings.of(replay), *replay_method.sentences(replay))
    sheet.row += 1
    totals = _totals(replay)
    top = sheet.table(totals)
    if _AT_TARGET in totals.columns:
        column, style = totals.get_column_index(_AT_TARGET), sheet.book.style(align="right")
        for row in totals[_AT_TARGET].is_null().arg_true():
            sheet.write(top + 1 + row, column, verdict.NOT_REACHED, style)
    sheet.heading(f"Cost, service and {way(replay.basis.scenario).lines}, side by side")
    shown = replay_tables.policies(replay)
    add_side_by_side(sheet, replay, {policy: verdict.POLICIES[policy] for policy in shown})
    chart = _cost_chart(sheet, top, replay)
    chart.set_size({"width": 560, "height": _CHART_PIXELS})
    charts_row = sheet.row + 1
    sheet.cells.insert_chart(charts_row, 0, chart)
    sheet.row += _CHART_ROWS
    sheet.cells.insert_chart(charts_row, 3, _trade_offs(sheet, replay), {"x_offset": 60})


def add_side_by_side(sheet: Sheet, replay: ReplayResult, headers: dict[str, str]) -> None:
    """Writes a column of figures for each of the policies that have a header."""
    add_lines(sheet, list(headers.values()), replay_tables.side_by_side(replay, list(headers)))


def add_lines(sheet: Sheet, headers: Sequence[str], lines: list[replay_tables.Line]) -> None:
    """Writes lines of figures under their headers, each in a format that suits it."""
    formatted = ((x.label, x.values, number_format(x.values, is_share=x.is_share)) for x in lines)
    sheet.figures(headers, formatted)


def _cost_chart(sheet: Sheet, top: int, replay: ReplayResult) -> Any:
    """Makes a bar for each policy's cost, from the totals whose header is in row `top`."""
    title = f"Cost per {sheet.book.period}, as it happened"
    return charts.bars(sheet, top, replay.totals.height, 1, title)


def add_left_out(sheet: Sheet, replay: ReplayResult) -> None:
    """Lists every item that could not be replayed, with the reason."""
    if replay.left_out.height:
        sheet.heading("Items left out of the replay")
        sheet.table(replay.left_out)


def _totals(replay: ReplayResult) -> pl.DataFrame:
    totals = _shown(replay_tables.in_order(replay.totals))
    return totals if replay.basis.scenario.has_targets else totals.drop(_AT_TARGET)


def _shown(frame: pl.DataFrame) -> pl.DataFrame:
    """Names the policies, and drops the value sent direct where no prices are known."""
    if frame["direct_value_share"].is_null().all():
        frame = frame.drop("direct_value_share")
    return _named(frame)


def _trade_offs(sheet: Sheet, replay: ReplayResult) -> Any:
    """Adds the table of each policy's cost at several scales, and returns its chart."""
    sheet.heading("Each policy with less and with more safety stock")
    if replay.basis.scenario.has_warehouse and replay.basis.scenario.has_targets:
        sheet.text("Each has the warehouse's levels with which the target costs it least.")
    points = replay_tables.in_order(replay.trade_offs)
    top = sheet.table(_named(points))
    measure = replay_tables.service_label(replay, replay.measures[0])
    lowest = math.floor(20 * min(points["service"])) / 20
    chart = charts.lines(
        sheet,
        measure,
        f"Cost per {sheet.book.period}",
        min=min(lowest, 0.95),
        max=1,
        num_format="0%",
    )
    for (policy,), line in points.group_by("policy", maintain_order=True):
        chart.add_series(
            {
                "name": verdict.POLICIES[policy],
                "categories": sheet.range(top, line.height, 1),
                "values": sheet.range(top, line.height, 2),
                "line": {
                    "color": charts.POLICY_COLOURS[policy],
                    "width": 3 if policy == "plan" else 1.5,
                },
            }
        )
        top += line.height
    chart.set_title({"name": "Cost against the service delivered", "name_font": charts.TITLE_FONT})
    chart.set_size({"width": 720, "height": _CHART_PIXELS})
    return chart


def _named(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(pl.col("policy").replace(verdict.POLICIES))
