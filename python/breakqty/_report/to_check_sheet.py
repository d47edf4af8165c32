"""The short list of items to look at."""

import polars as pl

from .._model.columns import COLUMNS, COUNT, TEXT, Column
from .._planning.to_check import ToCheck
from .sheets import Book, Sheet

SHOWN = 30
_WIDTHS = {
    "item": 16,
    "location": 14,
    "description": 30,
    "at_stake": 12,
    "finding": 50,
    "action": 50,
}
_TWO_LINES = 31


def add(book: Book, found: ToCheck, *, is_by_value: bool) -> None:
    """Adds the sheet, unless there is nothing to look at."""
    if found.table.is_empty():
        return
    shown = found.table.head(SHOWN)
    sheet = Sheet(book, "To check", [_WIDTHS[name] for name in shown.columns])
    sheet.heading("Items to look at first")
    what = "the value" if is_by_value else "the units"
    sheet.text(
        f"At stake is {what} of the item's level. Where it gets too little stock or none, it is "
        "its sales in the last year, and where it has too much today, the surplus."
    )
    top = sheet.table(shown)
    wrapped = book.style(text_wrap=1, indent=1, align="left")
    for row, cells in enumerate(shown.select("finding", "action").rows(), top + 1):
        sheet.cells.set_row(row, _TWO_LINES * (1.5 if max(map(len, cells)) > 100 else 1))
        for column, text in enumerate(cells, shown.width - 2):
            sheet.write(row, column, text, wrapped)
    rest = found.table.with_columns(finding=found.kinds)[SHOWN:]
    if rest.height:
        sheet.heading("The others, by kind")
        kinds = rest.group_by("finding", maintain_order=True).agg(
            pl.sum("at_stake"), items=pl.len()
        )
        own = COLUMNS | {"finding": Column("Kind", TEXT), "at_stake": Column("At stake", COUNT)}
        sheet.table(
            kinds.sort("at_stake", descending=True).select("items", "at_stake", "finding"), own
        )
    if found.only_noted:
        sheet.row += 1
        sheet.text(
            f"Another {found.only_noted:,} have a note on the Plan sheet that asks for nothing."
        )
