"""The workbooks' native charts, in one look."""

from typing import Any

from .sheets import BLUE, GREY, ORANGE, Sheet

TITLE_FONT = {"size": 12, "color": BLUE}
POLICY_COLOURS = {
    "textbook": GREY,
    "smoothing": "#4E9A6B",
    "no_rule": "#7FA9D1",
    "paper": "#A679B5",
    "plan": BLUE,
    "current": ORANGE,
    "today": "#B03A2E",
}
_AXIS_FORMAT = "[>=1000]#,##0;General"


def lines(sheet: Sheet, x: str, y: str, y_format: str = _AXIS_FORMAT, **x_axis: object) -> Any:
    """An empty chart of lines, with these axis titles."""
    chart = sheet.book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    axis = {"name_font": {"bold": False}, "label_position": "low"}
    grid = {"visible": True, "line": {"color": "#E5E5E5"}}
    chart.set_x_axis(axis | {"name": x, "num_format": _AXIS_FORMAT, **x_axis})
    chart.set_y_axis(axis | {"name": y, "num_format": y_format, "major_gridlines": grid})
    chart.set_legend({"position": "bottom"})
    return chart


def bars(sheet: Sheet, top: int, rows: int, column: int, title: str) -> Any:
    """A bar for each row of the table whose header is in row `top`."""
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
    chart.set_title({"name": title, "name_font": TITLE_FONT})
    chart.set_y_axis({"reverse": True, "label_position": "low"})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}})
    chart.set_legend({"none": True})
    chart.set_size({"width": 500, "height": 140 + 26 * rows})
    return chart
