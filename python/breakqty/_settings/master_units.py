"""Minimums and costs in an item master that count boxes or a foreign currency, not stock units."""

import polars as pl

from .._errors import listed
from .._reading.cells import Cells
from .._reading.names import ROLES, without
from .._reading.table import Table
from .._reading.vocabulary import key, words
from . import master_columns
from .master_figures import Doubt, Figures

_QUANTITIES = ("min_order_quantity", "pack_size")
_UNIT = {"unit", "uom", "um", "einheit", "me", "unite", "eenheid", "unidad", "unidade"}
_BUYING = {"buy", "buying", "purchase", "purchasing", "purch", "vendor", "supplier", "order"}
_STOCK = {"stock", "stocking", "base", "inventory", "basis", "lager"}
_FACTOR = {"conversion", "factor", "umrechnung", "umrechnungsfaktor", "omrekenfactor", "fator"}


class Units:
    """A master's columns about the units that its items are bought and stocked in."""

    def __init__(self, table: Table, cells: list[Cells], taken: list[int], decimal: str | None):
        self.factor_header = ""
        self.factor = pl.repeat(None, cells[0].codes.size, dtype=pl.Float64, eager=True)
        self.names: dict[str, pl.Series] = {}
        for place, header in enumerate(without(table.headers, taken)):
            parts = set(words(header))
            if not parts & (_UNIT | _FACTOR) and not key(header).endswith("einheit"):
                continue
            numbers = master_columns.read("pack_size", table, place, cells[place], decimal)[
                "number"
            ]
            if not numbers.count():
                self.names[header] = cells[place].rows(cells[place].text.str.to_lowercase())
            elif parts & (_FACTOR | _BUYING) and not parts & {"price", "cost", "sell", "sales"}:
                self.factor_header, self.factor = header, numbers

    def named(self, wanted: set[str]) -> str | None:
        """Finds the column of units whose header has one of these words."""
        return next((x for x in self.names if wanted & set(words(x)) - _UNIT), None)

    def are_not_stock_units(self, header: str | None) -> pl.Series:
        """Flags the rows on which a column names another unit than the stock's."""
        plain = (x for x in self.names if ROLES["unit"].rank(x) is not None and x != header)
        stock = self.named(_STOCK) or next(plain, None)
        if header is None or stock is None:
            return (self.factor > 1).fill_null(False)
        return (self.names[header] != self.names[stock]).fill_null(False)


def to_stock_units(figures: Figures, table: Table, cells: list[Cells], decimal: str | None) -> None:
    """Converts the figures whose unit the master shows, and notes a doubt about the others."""
    units = Units(table, cells, list(figures.places.values()), decimal)
    for name in (*_QUANTITIES, "cost"):
        if name not in figures.columns or (header := table.headers[figures.places[name]]) == name:
            continue
        numbers, own_unit = figures.columns[name]["number"], units.named(set(words(header)))
        in_boxes = units.are_not_stock_units(own_unit or units.named(_BUYING)) & (numbers > 0)
        in_boxes = in_boxes.fill_null(False) & (units.factor != 1).fill_null(True)
        is_shown = own_unit is not None
        if name == "cost" and "unit_price" in figures.columns:
            price = figures.columns["unit_price"]["number"]
            in_boxes &= ((numbers > price) | (price == 0)).fill_null(True) | is_shown
            is_shown |= (numbers / units.factor <= price).filter(in_boxes).fill_null(False).all()
        known = in_boxes & (units.factor > 0).fill_null(False) & is_shown
        if known.any():
            converted = numbers / units.factor if name == "cost" else numbers * units.factor
            number = converted.zip_with(known, numbers)
            figures.columns[name] = figures.columns[name].with_columns(number=number)
            figures.remarks.append(
                f"{header!r} counts purchase units for some items, and is turned into stock units "
                f"by {units.factor_header!r}"
            )
        if (unclear := in_boxes & ~known).any():
            source = own_unit or units.named(_BUYING) or units.factor_header
            ours = "unit_price" if name == "cost" else name
            text = (
                f"{header!r} in the item master: it is taken to count stock units, but {source!r} "
                "shows a larger purchase unit"
            )
            figures.doubts.append(
                Doubt(text, unclear, f"Give it in stock units, in a column {ours}")
            )


def warning_of_currencies(figures: Figures, headers: list[str], cells: list[Cells]) -> str:
    """Warns that costs in several currencies are added up as if they were in one."""
    place = figures.places.get("cost", figures.places.get("unit_price"))
    if place is None or headers[place] == "unit_price":
        return ""
    has_value = figures.columns["unit_price"]["number"].is_not_null().to_numpy()
    for currency in ROLES["currency"].matches(headers):
        if {"sell", "sales", "selling"} & set(words(headers[currency])):
            continue
        found = {x.upper() for x in cells[currency].distinct(has_value) if x and x.isalpha()}
        if len(found) > 1:
            return (
                f"{headers[currency]!r} in the item master has several currencies "
                f"({listed(sorted(found), 4)}), but {headers[place]!r} is taken as it stands. Give "
                "each item's value in your own currency, in a column unit_price"
            )
    return ""
