"""The columns in which ERP systems keep today's stock, Min and Max.

No plan rests on them, so a cell that cannot be read counts as empty and stops nothing.
"""

import functools

import polars as pl

from .._errors import InputError
from .._reading.cells import Cells
from .._reading.names import Role
from .._reading.numbers import UnclearMarkError, marks_shown
from .._reading.table import Table

STOCK = Role(
    "stock_on_hand",
    ["stock on hand"],
    also="on hand, quantity on hand, qty on hand, on hand qty, on hand quantity, in stock, "
    "qty in stock, quantity in stock, inventory, actual qty, actual quantity, stock, "
    "current stock, stock level, stock qty, stock quantity, unrestricted, unrestricted stock, "
    "labst, qoh, physical inventory, qty available, total on hand, total stock, bestand, "
    "lagerbestand, frei verwendbar, gesamtbestand, voorraad, stock actuel, quantité en stock, "
    "existencias, estoque",
)
LOW = Role(
    "current_min",
    ["current min"],
    also="product min qty, min quantity, reorder levels warehouse reorder level, "
    "warehouse reorder level, reorder point, reorder level, rop, order point, minbe, meldebestand, "
    "min, min qty, minimum, minimum quantity, min stock, minimum stock, min level, minimum level, "
    "minimum inventory, mindestbestand, bestelpunt, minimumvoorraad, point de commande, stock min, "
    "stock minimum, punto de pedido, stock mínimo, estoque mínimo",
)
HIGH = Role(
    "current_max",
    ["current max"],
    also="product max qty, target quantity, maximum inventory, max, max qty, max quantity, "
    "maximum, maximum quantity, max stock, maximum stock, maximum stock level, max level, "
    "maximum level, preferred stock level, mabst, höchstbestand, maximalbestand, "
    "maximumvoorraad, stock max, stock maximum, stock máximo, estoque máximo",
)
LOT = Role(
    "current_lot",
    also="reorder levels warehouse reorder qty, warehouse reorder qty, reorder qty, "
    "reorder quantity, fixed lot size, bstfe",
)


def numbers(table: Table, place: int, cells: list[Cells], decimal: str | None) -> pl.Series:
    """Reads a column of quantities, with null for all that is no number.

    A figure such as 1,200 is read as the file's other columns show, and is an error if none does.
    """
    true_numbers = table.true_numbers and functools.partial(table.true_numbers, place)
    try:
        return cells[place].numbers(decimal, true_numbers)
    except UnclearMarkError:
        texts = [column.text for column in cells if column.values.dtype == pl.String]
        marks = {mark for text in texts for mark in marks_shown(text)}
        if len(marks) != 1:
            raise
        return cells[place].numbers(marks.pop(), true_numbers)
    except InputError:
        return pl.repeat(None, cells[place].codes.size, dtype=pl.Float64, eager=True)


def min_and_max(
    found: dict[str, pl.Series], *, zeros_are_unset: bool
) -> tuple[pl.Series, pl.Series]:
    """Completes each row's Min and Max from the columns that there are, by the roles' names.

    Without a Max, it is the Min plus any fixed lot. Without a Min, every sale causes an order.
    """
    rows = pl.DataFrame(found)
    low, high, lot = (
        pl.col(x.name) if x.name in found else pl.lit(None, pl.Float64) for x in (LOW, HIGH, LOT)
    )
    from_the_min = pl.coalesce(low.clip(0) + lot.fill_null(0).clip(0), high.clip(0))
    top = pl.when(high > 0).then(pl.max_horizontal(high, low)).otherwise(from_the_min)
    is_set = (top > 0) if zeros_are_unset else top.is_not_null()
    both = rows.with_columns(
        low=pl.when(is_set).then(low.fill_null(top)), high=pl.when(is_set).then(top)
    )
    return both["low"], both["high"]
