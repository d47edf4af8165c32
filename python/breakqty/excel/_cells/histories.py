"""The work behind the worksheet functions for order histories.

The cheap arguments are checked first, and polars is loaded only once they are in order.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..._model.inputs import FIGURES
from ..._reading.serials import Range
from ..._settings import settings_table
from ..._settings.settings_table import SETTINGS, Values
from . import convert
from .convert import Arguments, CellError, Grid

if TYPE_CHECKING:
    from ..._planning.plan import Solved


def plan(history: Arguments) -> Grid:
    """Plans the order lines in a range, and gives the cells that BQ_PLAN spills."""
    values = _values(history, (*SETTINGS, "all_columns"))
    if convert.is_given(history["previous"]):
        values["previous"] = _table("previous", history["previous"])
    all_columns = values.pop("all_columns", False)
    orders = lines("orders", history["orders"])
    found = solved(orders, values)
    result = found.result
    from ..._planning.records import ERP_COLUMNS, TOTAL_COLUMNS
    from ..._reading.details import DETAILS
    from . import spill

    if "erp" in values:
        from ..._planning.erp import table as erp_table

        return spill.table(erp_table.make(found).table, result.basis, {})
    table = result.flat_table.drop(DETAILS, strict=False)
    if not all_columns:
        table = table.drop(*ERP_COLUMNS, *TOTAL_COLUMNS.values(), strict=False)
    originals = {}
    for label in result.basis.labels:
        originals[label] = spill.originals(orders, result.basis.account.headers[label])
    return spill.table(table, result.basis, originals)


def explain(history: Arguments) -> Grid:
    """Plans the order lines in a range, and gives the cells that BQ_EXPLAIN spills for one item."""
    values = _values(history, (*SETTINGS, "all_columns"))
    values.pop("all_columns", None)
    if convert.is_given(history["previous"]):
        values["previous"] = _table("previous", history["previous"])
    item, location = (convert.single(name, history[name]) for name in ("item", "location"))
    if item is None:
        raise CellError("item is empty; give the code of the item to explain")
    found = solved(lines("orders", history["orders"]), values)
    from ..._planning import decisions, explaining
    from ..._reading.formats.frames import cell_text
    from ..._report import explanation

    at = None if location is None else cell_text(location)
    explained = explaining.one(found, decisions.place_of(found, str(cell_text(item)), at))
    rows = explanation.cells(explained, found.result.basis)
    return [[convert.output("note", label), convert.output("note", x)] for label, x in rows]


def common(history: Arguments) -> Grid:
    """Finds one break quantity for many items, and gives the cells that BQ_COMMON spills."""
    values = _values(history, (*SETTINGS, "by"))
    by = values.pop("by", None)
    orders = lines("orders", history["orders"])
    found = solved(orders, values)
    from ..._planning.decisions import common_break_quantity
    from . import spill

    table, basis = common_break_quantity(found, by), found.result.basis
    if by is None:
        groups = {}
    elif by.casefold() in basis.labels[1:]:
        groups = spill.originals(orders, basis.account.headers["location"])
    else:
        groups = spill.originals(values["items"], by)
    return spill.table(table, basis, {"group": groups})


def solved(orders: object, values: Values) -> "Solved":
    """Checks the settings, and then reads and plans the orders."""
    reading, planning = settings_table.as_options(values)
    from ..._planning.job import prepare
    from ..._planning.plan import solve
    from ..._reading.orders import read

    return solve(prepare(read(orders, reading), planning))


def settings(cells: Any, allowed: Collection[str] = SETTINGS) -> Values:
    """Reads the settings in a range of names and values."""
    table = convert.dated(cells)
    for name, *rest in table.rows:
        convert.single("options", name)
        convert.single(str(name), rest[:1])  # an error in gives that error out
    return settings_table.parse(table, allowed)


def _values(history: Arguments, allowed: Collection[str]) -> Values:
    """Gathers the settings from the range of options, and from the function's own arguments."""
    values = settings(history["options"], allowed)
    for name, cells in history.items():
        if name in FIGURES and (cell := convert.single(name, cells)) is not None:
            settings_table.add(values, *convert.number(name, cell))
    if (period := convert.single("period", history["period"])) is not None:
        settings_table.add(values, "period", period)
    if "previous" in values:
        raise CellError("a formula opens no file; give BQ_PLAN the last plan's cells as previous")
    if "erp_rules" in values:
        raise CellError("a formula opens no file; to fill in erp_rules, plan with the ribbon")
    if convert.is_given(history["items"]):
        values["items"] = master(history["items"])
    elif "items" in values:
        raise CellError(
            "a formula opens no file or sheet by name; give it the item master's cells as items"
        )
    return values


def master(cells: Any) -> Range:
    """Prepares a range as an item master. A failed lookup is a gap, and other errors are bad."""

    def plain(cell: object) -> object:
        if type(cell) is not int or (code := convert.error_code(cell)) is None:
            return cell
        return None if code == "#N/A" else "an error"

    return Range([[plain(cell) for cell in row] for row in _table("items", cells).rows])


def lines(name: str, cells: Any) -> Range:
    """Prepares a range of order lines. An error cell becomes text, so that its line is listed."""
    table = _table(name, cells)
    rows = [
        [convert.error_code(cell) or cell if type(cell) is int else cell for cell in row]
        for row in table.rows
    ]
    return replace(table, rows=rows)


def _table(name: str, cells: Any) -> Range:
    table = convert.dated(cells)
    if len(table.rows) * len(table.rows[0]) == 1:
        convert.single(name, table.rows)  # an error in gives that error out
        raise CellError(f"{name} must be a range with headers")
    return table
