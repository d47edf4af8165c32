"""Reads a plan that was written earlier, by any release, and perhaps edited since."""

import contextlib
import datetime as dt
import functools
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from .._errors import InputError, about
from .._forecast.periods import DAYS_PER_PERIOD
from .._model.columns import COLUMNS
from .._model.display import NO_LIMIT
from .._model.inputs import PARAMETERS
from .._reading import numbers, sources
from .._reading.cells import Cells
from .._reading.names import Role
from .._reading.table import MissingSheetError, Request, Table
from .._reading.vocabulary import key

_READ = (
    *("item", "location", "break_quantity", "order_up_to", "reorder_point", "orders", "cost"),
    *("total_cost", "demand_per_period", "local_volume_share", "service_level", "fill_rate"),
    *("warehouse_order_up_to", "warehouse_reorder_point"),
)
_NAMES = {
    key(heading.format(period=period)): name
    for name in _READ
    for heading in (name, COLUMNS[name].heading, COLUMNS[name].beside_min, *COLUMNS[name].older)
    for period in DAYS_PER_PERIOD
    if heading
}
_LABELS = ("item", "location")
_NEEDED = ("item", "break_quantity", "order_up_to")
_CHECKED = ("break_quantity", "order_up_to", "reorder_point")
_UNLIMITED = ("break_quantity", "warehouse_order_up_to", "warehouse_reorder_point")
_WINDOW = re.compile(r"Orders from:? \d{4}-\d\d-\d\d to (\d{4}-\d\d-\d\d)")
_DEFUSED = r"^'([=+\-@\t\r])"
_WORKBOOK = b"PK", b"\xd0\xcf"
_NO_PLAN = (
    "it is no plan, which has the columns item, break_quantity and order_up_to; give a workbook, "
    "CSV or Parquet file that 'breakqty plan' wrote"
)


@dataclass(frozen=True)
class StoredPlan:
    """An earlier plan's rows, under the names of a plan's table, and what else it tells."""

    name: str
    rows: pl.DataFrame
    period: str | None
    last_day: dt.date | None
    """Of the history that it was made from."""
    file: Path | None = None


def read(source: object) -> StoredPlan:
    """Reads a plan from a file, a frame or a range. One that has been read passes as it is."""
    if isinstance(source, StoredPlan):
        return source
    with about("previous"):
        if isinstance(source, str | Path) and Path(source).expanduser().is_dir():
            raise InputError(f"{source} is a folder; name the plan's own file")
        single, *others = sources.expand(source)
        if others:
            raise InputError("it must be one plan")
        if not isinstance(single, Path):
            return _plan_in(single, _request(*_NEEDED))
        plan = _workbook(single) if is_workbook(single) else _plan_in(single, _request(*_NEEDED))
        return replace(plan, name=single.name, file=single.resolve())


def is_workbook(file: Path) -> bool:
    """Tells a workbook by its first bytes."""
    with contextlib.suppress(OSError), file.open("rb") as start:
        return start.read(2) in _WORKBOOK
    return False  # the reader will say why it cannot be opened


def _request(*needed: str, sheet: str | None = None) -> Request:
    roles = [
        Role(name, [", ".join(x for x in _NAMES if _NAMES[x] == name)], required=name in needed)
        for name in _READ
    ]
    return Request(roles, sheet=sheet)


def _workbook(file: Path) -> StoredPlan:
    """Reads the Plan sheet, or one that was renamed, and adds what the other sheets tell."""
    try:
        plan = _plan_in(file, _request(*_NEEDED, sheet="Plan"))
    except MissingSheetError:
        # The Summary has the needed columns too, for a few items.
        plan = _plan_in(file, _request(*_NEEDED, "cost"))
    with contextlib.suppress(InputError), sources.opened(file, _request(sheet="Summary")) as table:
        cells = (cell for row in (*table.above, table.headers, *table.below) for cell in row)
        if window := _WINDOW.search(" ".join(filter(None, cells))):
            plan = replace(plan, last_day=dt.date.fromisoformat(window[1]))
    warehouse = _request("item", "warehouse_order_up_to", sheet="Warehouse")
    with contextlib.suppress(InputError), sources.opened(file, warehouse) as table:
        plan = replace(plan, rows=_with_warehouses(plan.rows, _rows(table)))
    return plan


def _with_warehouses(rows: pl.DataFrame, warehouses: pl.DataFrame) -> pl.DataFrame:
    """Gives each row its warehouse's level, and an even part of its item's whole cost."""
    if not {"item", "warehouse_order_up_to", "cost"} <= set(warehouses.columns):
        return rows
    own = warehouses.select("item", "^warehouse_.*$", total_cost="cost").unique("item")
    rows = rows.join(own, "item", "left", maintain_order="left")
    return rows.with_columns(pl.col("total_cost") / pl.len().over("item"))


def _plan_in(source: object, request: Request) -> StoredPlan:
    with sources.opened(source, request) as table:
        keys = set(map(key, table.headers))
        if key("old_break_quantity") in keys:
            raise InputError("it lists a plan's changes; give that plan itself")
        if not {role.name for role in request.roles if role.required} <= {
            _NAMES.get(each) for each in keys
        }:
            raise InputError(_NO_PLAN)
        if table.is_cut_short:
            raise InputError(
                "its last line is cut short, so rows may be missing; give the whole file"
            )
        rows = _rows(table).drop_nulls(["item", "break_quantity"])
        if rows.is_empty():
            raise InputError("it has no item with a break quantity")
        periods = (x for x in DAYS_PER_PERIOD if key(f"Cost per {x}") in keys)
        return StoredPlan("the last plan", rows, next(periods, None), None)


def _rows(table: Table) -> pl.DataFrame:
    """Loads the columns that we know, and each row's `line`. Of two alike, the first counts."""
    places: dict[str, int] = {}
    for place, header in enumerate(table.headers):
        if name := _NAMES.get(key(header)):
            places.setdefault(name, place)
    loaded = table.whole_rows(places.values())
    cells = {name: Cells.of(table.headers[x], loaded[str(x)]) for name, x in places.items()}
    marks = {mark for x in cells if x not in _LABELS for mark in numbers.marks_shown(cells[x].text)}
    decimal = marks.pop() if len(marks) == 1 else None
    columns = {"line": loaded["line"]}
    for name, own in cells.items():
        text = own.rows(own.text)
        if name in _LABELS:
            columns[name] = text.str.replace(_DEFUSED, "$1")
            continue
        true_numbers = table.true_numbers and functools.partial(table.true_numbers, places[name])
        values = own.numbers(decimal, true_numbers, percent=True)
        if true_numbers:  # as text, a workbook's numbers have only nine decimals
            values = true_numbers().fill_null(values)
        is_unlimited = text.str.to_lowercase().is_in([NO_LIMIT, "inf"]).fill_null(False)
        columns[name] = values.set(is_unlimited, math.inf) if name in _UNLIMITED else values
        if name in _CHECKED:
            _refuse_bad_values(name, columns[name], own, loaded["line"])
    return pl.DataFrame(columns)


def _refuse_bad_values(name: str, values: pl.Series, cells: Cells, lines: pl.Series) -> None:
    parameter = PARAMETERS[name]
    is_bad = pl.Series(cells.filled) & ~parameter.allows(values).fill_null(False)
    for row in is_bad.arg_true().head(1):
        shown = cells.rows(cells.text.fill_null(cells.errors))[row]
        raise InputError(parameter.complaint(shown, f" on line {lines[row]}"))
