"""An ERP system's own export of its reordering rules, matched to the items that have orders."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from .._errors import InputError, about, listed
from .._model.parameters import Floats
from .._reading import numbers, sources
from .._reading.cells import Cells, as_key, without_point_zero
from .._reading.names import ROLES, Role, among
from .._reading.table import Request, Table
from . import master_columns, master_rows, todays_columns
from .erp_systems import Quantity, System
from .todays_columns import HIGH, LOT, LOW

_ITEM = Role(
    "item",
    ROLES["item"].names,
    also=f"product id/default code, product/code, {ROLES['item'].also}, name, id",
    required=True,
)
_LOCATION = Role(
    "location",
    ROLES["location"].names,
    also=f"reorder levels warehouse, request for, warehouse location, {ROLES['location'].also}",
)
_OTHER_FIELDS = [
    Role("pack", master_columns.names_of("pack_size")),
    Role("minimum", master_columns.names_of("min_order_quantity")),
    Role("safety_stock", also="safety stock quantity"),
    Role("policy", also="reordering policy"),
]
_IN_BRACKETS = r"^\[([^\]]+)\]"
"""Odoo and Tryton show a product as its code in brackets, and then its name."""
_EXAMPLES = 3


@dataclass(frozen=True)
class Rules:
    """The export's rows, with what each is about."""

    name: str
    headers: list[str]
    cells: pl.DataFrame
    """Every cell as the text that it was. The columns are named by their places."""
    places: dict[str, int]
    """The columns of the rule's fields: by the names of their roles, and `item` and `location`."""
    figures: dict[str, pl.Series]
    labels: pl.DataFrame
    """Each row's `item` and any `location`, spelled as in the orders where they match."""
    row: pl.Series
    """Each row's place among the orders' items. It is null unless it is that item's only row."""

    has_decimal_comma: bool
    files: list[Path]

    def per_item(self, values: pl.Series, count: int) -> Floats:
        """Gives each of the orders' items the value on its row, or NaN."""
        found, is_matched = np.full(count, np.nan), self.row.is_not_null()
        found[self.row.drop_nulls().to_numpy()] = values.filter(is_matched).to_numpy()
        return found

    def levels(self, count: int) -> tuple[Floats, Floats]:
        """Gives each of the orders' items its Min and its Max, or NaN."""
        low, high = todays_columns.min_and_max(
            self.figures, zeros_are_unset="policy" in self.places
        )
        return self.per_item(low, count), self.per_item(high, count)


def read(source: object, labels: pl.DataFrame, system: System, decimal: str | None) -> Rules:
    """Reads the export. Its item and location are the columns that match the orders best."""
    with about("erp_rules"):
        single, *others = sources.expand(source)
        if others:
            raise InputError("it must be one file, frame or range")
        with sources.opened(single, Request([_ITEM, _LOCATION, LOW, HIGH, LOT])) as table:
            return _read(table, labels, system, decimal, sources.files_among([single]))


def _read(
    table: Table, labels: pl.DataFrame, system: System, decimal: str | None, files: list[Path]
) -> Rules:
    headers = table.headers
    loaded = table.whole_rows(range(len(headers)))
    cells = [Cells.of(header, loaded[str(place)]) for place, header in enumerate(headers)]
    if not any(column.filled.any() for column in cells):
        raise InputError("it has no rules, only a header")
    roles = [LOW, HIGH, LOT, *_OTHER_FIELDS]
    places = {role.name: place for role in roles for place in role.matches(headers)[:1]}
    top = LOT if system.quantity is Quantity.FIXED_LOT else HIGH
    for role, field in [(LOW, system.low), (top, system.high)]:
        if role.name not in places:
            raise InputError(f"it has no column {field!r}{among(headers)}; export that field too")
    figures = {x: todays_columns.numbers(table, places[x], cells, decimal) for x in places}

    places["item"], items = _best_codes(_ITEM, cells, labels["item"])
    if system.quantity is Quantity.FIXED_LOT:  # an item's further rows leave its code blank
        items = items.fill_null(strategy="forward")
    own = items.to_frame("item")
    if "location" in labels.columns:
        places["location"], locations = _best_codes(_LOCATION, cells, labels["location"])
        own = own.with_columns(location=locations)
    rows = own.join(labels.with_row_index("row"), labels.columns, "left", maintain_order="left")
    is_doubtful = rows["row"].is_duplicated() & rows["row"].is_not_null()
    marks = {mark for column in cells for mark in numbers.marks_shown(column.text)}
    return Rules(
        name=table.name,
        headers=headers,
        cells=pl.DataFrame([_as_written(loaded[str(place)]) for place in range(len(headers))]),
        places=places,
        figures=figures,
        labels=own,
        row=rows["row"].set(is_doubtful, None),
        has_decimal_comma=marks == {"comma"},
        files=files,
    )


def _as_written(column: pl.Series) -> pl.Series:
    text = column.cast(pl.String)
    return text.str.strip_suffix(".0") if column.dtype.is_float() else text


def _best_codes(role: Role, cells: list[Cells], ordered: pl.Series) -> tuple[int, pl.Series]:
    """Picks the column with the most codes that the orders have, and gives it in their spelling."""
    headers = [column.header for column in cells]
    places, known = role.matches(headers), ordered.drop_nulls().unique()
    if not places:
        raise InputError(f"it has no {role.name} column{among(headers)}")
    tried = {place: _respelled(cells[place], known) for place in places}
    matches = {place: codes.is_in(known.implode()).sum() for place, codes in tried.items()}
    best = max(places, key=matches.__getitem__)
    if not matches[best]:
        theirs = tried[best].drop_nulls().unique(maintain_order=True)
        raise InputError(
            f"none of its {role.name}s ({listed(theirs, _EXAMPLES)}) is among the orders' "
            f"({listed(known.sort(), _EXAMPLES)}); export the same codes in both"
        )
    return best, tried[best]


def _respelled(cells: Cells, known: pl.Series) -> pl.Series:
    """Tries each cell as it is, then the code in its brackets, and then what precedes a slash."""
    spelled = dict(zip(pl.select(as_key(pl.lit(known))).to_series(), known, strict=True))
    spelled |= {
        code.lower(): whole
        for code, whole in zip(known.str.extract(_IN_BRACKETS), known, strict=True)
        if code
    }
    text = without_point_zero(cells.text)
    code = text.str.extract(_IN_BRACKETS).fill_null(text)
    code = code.replace(master_rows.spellings_in_orders(code, known))
    forms = (text, code, text.str.extract("^([^/]+)/"))
    found = (
        as_key(pl.lit(x)).replace_strict(spelled, default=None, return_dtype=pl.String)
        for x in forms
    )
    return cells.rows(pl.select(pl.coalesce(*found, pl.lit(code))).to_series())
