"""The Why sheet, on which a planner looks up any item by formulas, and the sheet of its data."""

from typing import Any

import numpy as np
import polars as pl
from xlsxwriter.utility import xl_col_to_name

from .._forecast.periods import as_date
from .._model.columns import COLUMNS, COUNT, SHARE, SIZE, TEXT, Column
from .._model.display import NO_LIMIT
from .._planning import explaining
from .._planning.plan import Solved
from .._planning.records import Basis
from . import charts
from .explanation import LABELS, level_label
from .sheets import BLUE, ORANGE, PALE_YELLOW, Sheet
from .ways import way

_WEEKS, _LARGEST, _DECIMALS = 26, 8, 6
_CHOICE, _FOUND = "$B$3", "$B$4"
_CHART_SIZE = {"width": 560, "height": 250}
_FIGURE = "#,##0.0"


def data(plan: Solved) -> pl.DataFrame:
    """Gives each row's figures, its largest lines and its last weeks. A week of 0 is null."""
    items, labels = plan.items, plan.result.basis.labels
    lines = explaining.lines(plan)
    first_days, weeks = explaining.weekly(plan, lines, _WEEKS)
    count, figures = plan.job.history.items, explaining.figures(plan, np.ones(items.size, bool))
    every = pl.DataFrame({"item": lines.item, "size": lines.size})
    largest = every.group_by("item").agg(pl.col("size").top_k(_LARGEST).sort(descending=True))
    of_rows = pl.DataFrame({"item": items}).join(largest, "item", "left", maintain_order="left")[
        "size"
    ]
    return plan.result.table[items].select(
        pl.concat_str(labels, separator=" at ", ignore_nulls=True).alias("item"),
        pl.col("^(description|note)$"),
        **{name: values.round(_DECIMALS) for name, values in figures.items()},
        lines=np.bincount(lines.item, minlength=count)[items],
        large=np.bincount(lines.item[lines.local_size < lines.size], minlength=count)[items],
        **{f"Line {x + 1}": of_rows.list.get(x, null_on_oob=True) for x in range(_LARGEST)},
        **{
            f"Week of {as_date(int(day))}": pl.Series(units[items]).replace(0, None)
            for day, units in zip(first_days, weeks, strict=True)
        },
    )


def fill(sheet: Sheet, store: Sheet, table: pl.DataFrame, first: str, basis: Basis) -> None:
    """Writes `table` to the `store`, and on the sheet the formulas that show the item `first`."""
    shown = _shown(basis)
    series = [name for name in table.columns if name.startswith(("Line ", "Week "))]
    columns = COLUMNS | shown | {name: Column(name, SIZE) for name in series}
    store.long_table(table, columns, is_compact=True)
    place = int((table["item"] == first).arg_max() or 0)
    look = _Lookup(sheet, store, table, place)

    sheet.heading("Why an item has its figures")
    sheet.text("Type an item into the yellow cell, or pick one from its list.")
    codes = f"'{store.name}'!$A$2:$A${table.height + 1}"
    sheet.pair(
        "Item", table["item"][place], "left", bg_color=PALE_YELLOW, border=1, num_format=TEXT
    )
    sheet.cells.data_validation(2, 1, 2, 1, {"validate": "list", "source": f"={codes}"})
    # MATCH would take * and ? in a code for wildcards.
    found = f'=SUMPRODUCT(MAX(({codes}={_CHOICE}&"")*ROW({codes})))'
    sheet.write(
        sheet.row, 0, f"Its row on the sheet {store.name}", sheet.book.style(color="#7F7F7F")
    )
    sheet.cells.write_formula(
        sheet.row, 1, found, sheet.book.style(color="#7F7F7F", align="left"), place + 2
    )
    sheet.row += 1
    look.rows(
        [x for x in ("description", "note") if x in table.columns],
        shown | {"note": Column("Note", TEXT)},
    )

    sheet.heading("The level is this sum")
    used = [x for x in explaining.PARTS if x not in ("late_supply", "cap") or table[x].abs().sum()]
    look.rows(used, shown)
    look.rows(["order_up_to"], shown, bold=1, top=1)
    sheet.row += 1
    rest = ["weeks_of_cover", "fill_rate", "weekly_forecast", "break_quantity", "lines", "large"]
    look.rows(["reorder_point"] * basis.scenario.is_min_max + rest, shown)

    charts_row = 6
    for title, start, beside in [
        ("The largest lines of the last year", "Line ", "break_quantity"),
        ("Demand at the depot, week by week", "Week ", "weekly_forecast"),
    ]:
        sheet.heading(title)
        names = [name for name in series if name.startswith(start)]
        chart = _chart(sheet, look.series(names, beside, shown[beside].heading), len(names), title)
        sheet.cells.insert_chart(charts_row, 3, chart, {"x_offset": 10})
        charts_row += 13
    sheet.cells.set_portrait()
    sheet.cells.fit_to_pages(1, 1)


def _shown(basis: Basis) -> dict[str, Column]:
    return {name: Column(label, _FIGURE) for name, label in LABELS.items()} | {
        "description": COLUMNS["description"],
        "order_up_to": Column(level_label(basis), _FIGURE),
        "reorder_point": Column("Min", _FIGURE),
        "weeks_of_cover": Column("Weeks of demand that it covers", _FIGURE),
        "weeks_covered": Column("Weeks in the lead time and one period", _FIGURE),
        "fill_rate": Column("Expected fill rate", SHARE),
        "weekly_forecast": Column("Forecast a week, at the depot", _FIGURE),
        "break_quantity": Column("Break quantity", "General"),
        "lines": Column("Lines in the last year", COUNT),
        "large": Column(f"Of those, {way(basis.scenario).sent}", COUNT),
    }


class _Lookup:
    """Writes formulas that fetch the chosen item's cells, each with the value for the first."""

    def __init__(self, sheet: Sheet, store: Sheet, table: pl.DataFrame, place: int) -> None:
        self.sheet, self.store, self.table = sheet, store, table
        self.first = table.row(place, named=True)

    def rows(self, names: list[str], shown: dict[str, Column], **style: object) -> None:
        for name in names:
            self.sheet.write(self.sheet.row, 0, shown[name].heading, self.sheet.book.style(**style))
            self._cell(1, name, shown[name].number_format, **style)
            self.sheet.row += 1

    def series(self, names: list[str], beside: str, heading: str) -> int:
        """Writes a row for each of these columns with one figure beside it, below a header row."""
        top = self.sheet.row
        for column, text in enumerate(["Units", heading], 1):
            self.sheet.write(top, column, text, self.sheet.book.style(bold=1, align="right"))
        for name in names:
            self.sheet.row += 1
            self.sheet.write(self.sheet.row, 0, name.removeprefix("Week of "), None)
            self._cell(1, name, "General")
            self._cell(2, beside, _FIGURE)
        self.sheet.row += 1
        return top

    def _cell(self, column: int, name: str, number: str, **style: object) -> None:
        letter, is_text = xl_col_to_name(self.table.get_column_index(name)), number == TEXT
        fetched = f"INDEX('{self.store.name}'!${letter}:${letter},{_FOUND})" + '&""' * is_text
        value = self.first[name]
        if value is None or value != value:
            value = "" if is_text else 0
        look = self.sheet.book.style(
            num_format="General" if is_text else number,
            align="left" if is_text else "right",
            **style,
        )
        formula = f'=IF({_FOUND}>0,{fetched},"")'
        shown = NO_LIMIT if value == np.inf else value
        self.sheet.cells.write_formula(self.sheet.row, column, formula, look, shown)


def _chart(sheet: Sheet, top: int, rows: int, title: str) -> Any:
    """Makes columns of the units, with a line for the figure beside them."""
    chart, line = (sheet.book.workbook.add_chart({"type": kind}) for kind in ("column", "line"))
    looks: list[tuple[Any, int, dict[str, object]]] = [
        (chart, 1, {"fill": {"color": BLUE}, "gap": 40}),
        (line, 2, {"line": {"color": ORANGE}}),
    ]
    for drawn, column, look in looks:
        ranges = {"categories": sheet.range(top, rows, 0), "values": sheet.range(top, rows, column)}
        drawn.add_series({"name": [sheet.name, top, column], **ranges, **look})
    chart.combine(line)
    chart.set_title({"name": title, "name_font": charts.TITLE_FONT})
    chart.set_legend({"position": "bottom"})
    chart.set_size(_CHART_SIZE)
    return chart
