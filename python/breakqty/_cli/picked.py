"""Tells the files that a planner has picked apart by what they hold, whatever they are called."""

import contextlib
from collections.abc import Mapping
from enum import Enum, auto
from pathlib import Path

from .._errors import InputError
from .._reading import dates, sources
from .._reading.names import ORDER_ROLES, ROLES
from .._reading.options import ReadOptions
from .._reading.table import Request, Table
from .._reading.vocabulary import key
from .._settings import master_columns, plan_file, todays_columns

_OUR_LISTS = {key("old_break_quantity"), key("cost_without_rule"), key("direct_from")}
_TODAYS = (todays_columns.LOW, todays_columns.HIGH, todays_columns.STOCK)


class Kind(Enum):
    """What a file holds."""

    ORDERS = auto()
    SETTINGS = auto()
    PLAN = auto()
    ITEM_MASTER = auto()
    LEVELS = auto()
    """Stock, Mins or Maxes, and no other figure of an item."""
    OTHER_OUTPUT = auto()
    """A table of ours that is no input, such as the changes."""


def own_workbook(file: Path) -> Kind | None:
    """Knows a plan's workbook and a Settings workbook by their sheets, without loading others."""
    if not plan_file.is_workbook(file) or not _has_sheet(file, "Settings", "setting"):
        return None
    with contextlib.suppress(InputError):
        plan_file.read(file)
        return Kind.PLAN
    return Kind.SETTINGS


def _has_sheet(file: Path, sheet: str, first_header: str) -> bool:
    with contextlib.suppress(InputError), sources.opened(file, Request([], sheet=sheet)) as table:
        tops = [*table.above, table.headers]
        return any(row and key(row[0]) == first_header for row in tops)
    return False


def kind_of(file: Path, reading: ReadOptions) -> Kind:
    """Judges a table by its columns. In doubt it counts as orders, whose reader says more."""
    request = Request(ORDER_ROLES, reading.named_columns, encoding=reading.encoding)
    with contextlib.suppress(InputError), sources.opened(file, request) as table:
        headers = set(map(key, table.headers))
        if key("break_quantity") in headers and key("old_break_quantity") not in headers:
            with contextlib.suppress(InputError):
                plan_file.read(file)
                return Kind.PLAN
        if headers & _OUR_LISTS or key(table.headers[-1]) == key("break_quantity"):
            return Kind.OTHER_OUTPUT
        return _orders_or_items(table, reading.named_columns)
    return Kind.ORDERS


def _orders_or_items(table: Table, named: Mapping[str, str]) -> Kind:
    figures = [role.name for role in master_columns.ROLES[2:] if role.matches(table.headers)]
    has_cost = bool(ROLES["cost"].matches(table.headers))
    has_levels = any(role.matches(table.headers) for role in _TODAYS)
    has_dates = bool(ROLES["date"].candidates(table.headers, named.get("date"))) or any(
        dates.is_written_date(cell) for row in table.below for cell in row if cell
    )
    has_quantities = bool(ROLES["quantity"].candidates(table.headers, named.get("quantity")))
    # An export of orders may well have prices and costs.
    is_like_items = has_levels or set(figures) - {"unit_price"} or not has_quantities
    if has_dates and not (is_like_items and _has_each_item_once(table, named)):
        return Kind.ORDERS
    if figures or has_cost:
        return Kind.ITEM_MASTER
    return Kind.LEVELS if has_levels else Kind.ORDERS


def _has_each_item_once(table: Table, named: Mapping[str, str]) -> bool:
    places = [
        place
        for role in ("item", "location")
        for place in ROLES[role].candidates(table.headers, named.get(role))[:1]
    ]
    if not places:
        return False
    codes = table.load(places).select(map(str, places))
    return not codes.is_duplicated().any()
