"""The example workbook. Each formula is stored with its result, so it reads without the add-in."""

import datetime as dt
from pathlib import Path
from typing import Any

from xlsxwriter.utility import xl_cell_to_rowcol, xl_range_abs, xl_rowcol_to_cell

from ... import _synthetic
from ..._model import paper
from ..._model.display import SHARES
from ..._model.inputs import ITEM_FIGURES, PARAMETERS
from ..._reading.serials import EPOCH_1900
from ..._report import charts, sheets
from ..._report.sheets import BLUE, Book, Sheet
from .. import functions
from .._cells import convert
from .._cells.convert import Grid


class _Page(Sheet):
    """A sheet that remembers its inputs, and so can work out its own formulas."""

    def __init__(self, book: Book, name: str, widths: list[int], title: str, text: str) -> None:
        super().__init__(book, name, widths)
        self.values: dict[tuple[int, int], Any] = {}
        self.cells.fit_to_pages(1, 1)
        self.heading(title)
        self.text(text)

    def put(self, corner: str, rows: Grid, *, headers: bool = False, **style: object) -> str:
        """Writes inputs, and returns their address."""
        top, left = xl_cell_to_rowcol(corner)
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                self.values[top + r, left + c] = value
                look = self._style(str(rows[0][c]), headers and not r, style)
                self.write(top + r, left + c, value, look)
        return str(xl_range_abs(top, left, top + len(rows) - 1, left + len(rows[0]) - 1))

    def formula(self, corner: str, name: str, *arguments: str, **style: object) -> int:
        """Writes a formula and all that it spills, and returns the number of rows."""
        rows = convert.grid(getattr(functions, name)(*map(self._argument, arguments)))
        headers = isinstance(rows[0][0], str) and len(rows[0]) > 1
        top, left = xl_cell_to_rowcol(corner)
        self.cells.write_dynamic_array_formula(
            *(top, left, top + len(rows) - 1, left + len(rows[0]) - 1),
            f"={name}({','.join(arguments)})",
            self._style("", headers, style),
            rows[0][0],
        )
        first = self.cells.table[top][left]
        self.put(corner, rows, headers=headers, **style)
        self.cells.table[top][left] = first
        return len(rows)

    def _argument(self, text: str) -> Any:
        if text.startswith('"'):
            return text.strip('"')
        if "$" not in text:
            return float(text)
        (top, left), (bottom, right) = (xl_cell_to_rowcol(text.split(":")[i]) for i in (0, -1))
        return [[self.values[r, c] for c in range(left, right + 1)] for r in range(top, bottom + 1)]

    def _style(self, column: str, header: bool, style: dict[str, object]) -> Any:
        if header:
            return self.book.style(bold=1, bg_color=BLUE, color="white", align="right", shrink=1)
        look = {"align": "right"} | style
        if column in SHARES:
            look["num_format"] = "0.0%"
        elif column == "date":
            look["num_format"] = "yyyy-mm-dd"
        return self.book.style(**look)

    def inputs(self, corner: str, values: dict[str, Any]) -> list[str]:
        """Writes labelled cells to type in, and returns their addresses."""
        top, left = xl_cell_to_rowcol(corner)
        labels = [[PARAMETERS[x].meaning if x in PARAMETERS else x.capitalize()] for x in values]
        self.put(corner, labels, align="left")
        cells = [xl_rowcol_to_cell(top + i, left + 1) for i in range(len(values))]
        return [self.put(at, [[x]], **_INPUT) for at, x in zip(cells, values.values(), strict=True)]

    def columns(self, row: int, names: list[str], rows: Grid) -> list[str]:
        """Writes a table to type in from column A, and returns each column's address."""
        self.put(f"A{row}", [names], headers=True)
        return [
            self.put(xl_rowcol_to_cell(row, c), [[x] for x in column], **_INPUT)
            for c, column in enumerate(zip(*rows, strict=True))
        ]


_INPUT: dict[str, Any] = {"bg_color": "#FFF8DC"}
_RESULT: dict[str, Any] = {"num_format": "#,##0.0"}


def _one_item(book: Book) -> None:
    text = (
        'Change the yellow cells. For a service target, type "service 95%" as the shortage cost. '
        "If results show #NAME?, install breakqty and press Relink workbook on its ribbon."
    )
    page = _Page(book, "One item", [44] + [17] * 10, "One item", text)
    item = page.inputs("A4", dict(zip(ITEM_FIGURES, [10, 10, 10, 2, 1, 10, -1, 50], strict=True)))
    labels = ["Break quantity (BQ_OPTIMAL)", "Order-up-to level (BQ_ORDER_UP_TO)"]
    labels += ["Cost per period (BQ_COST)", "Saving (BQ_SAVING)"]
    page.put("A13", [[label] for label in labels], align="left", bold=1)
    page.formula("B13", "BQ_OPTIMAL", *item, bold=1, **_RESULT)
    page.formula("B14", "BQ_ORDER_UP_TO", "$B$13", *item, bold=1, **_RESULT)
    page.formula("B15", "BQ_COST", "$B$13", *item, bold=1, **_RESULT)
    page.formula("B16", "BQ_SAVING", "$B$13", *item, bold=1, num_format="0.0%")
    page.put("A19", [["The whole policy (BQ_POLICY)"]], align="left", bold=1)
    page.formula("A20", "BQ_POLICY", *item, **_RESULT)
    page.put("A23", [["The cost curve (BQ_CURVE)"]], align="left", bold=1)
    rows = page.formula("A24", "BQ_CURVE", *item, **_RESULT) - 1
    chart = charts.lines(page, "Break quantity", "Cost per period")
    for column, name in enumerate(["Total", "Stock", "Direct shipping"], 1):
        x, y = page.range(23, rows, 0), page.range(23, rows, column)
        chart.add_series(
            {
                "name": name,
                "categories": x,
                "values": y,
                "line": {"width": 2 if name == "Total" else 1},
            }
        )
    page.cells.insert_chart("D3", chart, {"x_scale": 1.4, "y_scale": 1.1})
    page.cells.print_area("A1:K34")


def _many_items(book: Book) -> None:
    text = "One formula takes whole columns, and spills a result per row. The items are synthetic."
    page = _Page(book, "Many items", [17] * 11, "A table of items", text)
    rows = [
        ["SYN-001", 10, 10, 14, 2, 1, 10, 1, 50],
        ["SYN-002", 40, 6, 15, 1, 0.2, 4, 0.1, 25],
        ["SYN-003", 2.5, 120, 200, 3, 0.05, "service 95%", 0.2, 80],
        ["SYN-004", 15, 24, 30, 2, 0.4, "fill 98%", 0.5, 40],
        ["SYN-005", 8, 5, 2, 1, 1, 10, 25, 50],
    ]
    _, *item = page.columns(4, ["item", *ITEM_FIGURES], rows)
    page.put("J4", [["break_quantity", "saving"]], headers=True)
    page.formula("J5", "BQ_OPTIMAL", *item, **_RESULT)
    page.formula("K5", "BQ_SAVING", "$J$5:$J$9", *item, num_format="0.0%")


def _history(book: Book) -> None:
    text = "BQ_PLAN turns order lines into a plan. These orders are synthetic."
    page = _Page(book, "Order history", [12, 12, 10, 3, 38] + [17] * 14, "An order history", text)
    lines = _synthetic.orders(items=5, weeks=26).drop("order")
    serial = [[float((day - EPOCH_1900).days), *rest] for day, *rest in lines.rows()]
    orders = page.put("A4", [lines.columns, *serial], headers=True)
    page.formula("E11", "BQ_PLAN", orders, *page.inputs("E4", _synthetic.SETTINGS), **_RESULT)
    page.cells.print_area("A1:S30")


def _table_2(book: Book) -> None:
    text = "Dekker et al. (1995), Algorithm 3.2: 10 orders a period of mean size 10, L = 2, h = 1."
    page = _Page(book, "Table 2", [17] * 8, "The paper's Table 2", text)
    published = zip(
        paper.TABLE_2_QUANTITIES["normal"], paper.TABLE_2_SAVINGS["normal"], strict=True
    )
    settings = [[p, c, k, round(variance**0.5, 4)] for p, c, k, variance in paper.TABLE_2_SETTINGS]
    p, c, k, sd = page.columns(4, [*ITEM_FIGURES[5:], "size_sd"], settings)
    item = ["10", "10", sd, "2", "1", p, c, k]
    page.put(
        "E4", [["break_quantity", "saving", "published quantity", "published saving"]], headers=True
    )
    page.formula("E5", "BQ_OPTIMAL", *item, "0.75", '"normal"', **_RESULT)
    page.formula("F5", "BQ_SAVING", "$E$5:$E$20", *item, '"normal"', num_format="0.00%")
    for row, (quantity, saving) in enumerate(published, 5):
        page.put(f"G{row}", [[quantity]])
        page.put(f"H{row}", [[saving / 100]], num_format="0.00%")


def write(path: Path) -> None:
    """Writes the example workbook, the same bytes for the same results."""
    with sheets.book(path) as book:
        # Recalculating on opening would turn the stored results into #NAME? without the add-in.
        book.workbook.set_calc_mode("auto", calc_id=999_999)
        book.workbook.calc_on_load = False
        book.workbook.set_properties(
            {"title": "breakqty example", "created": dt.datetime(2026, 1, 1)}
        )
        for sheet in (_one_item, _many_items, _history, _table_2):
            sheet(book)
