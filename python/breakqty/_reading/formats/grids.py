"""Picks the sheet with the orders, whichever kind of workbook its cells came from."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import polars as pl

from ..._errors import InputError, listed
from ..._model.remedies import setting
from ..header import Header
from ..table import HEADER_SEARCH_ROWS, Marks, MissingSheetError, Request, Table, numbered


class Grid(NamedTuple):
    sheet: str
    cells: pl.DataFrame
    """As text, from the sheet's first row on. The columns are named "0", "1" and so on."""
    true_numbers: Callable[[int], pl.Series]
    visible: bool = True


class Choice(NamedTuple):
    grid: Grid
    header: Header

    @property
    def usable(self) -> bool:
        """Whether it has the required columns, and rows below them."""
        return self.header.fit.complete and self.grid.cells.height > self.header.row + 1

    @property
    def standing(self) -> tuple[bool, bool]:
        return self.usable, self.usable and self.grid.visible


def wanted(names: Sequence[str], request: Request) -> list[str]:
    """The sheets to look at."""
    if request.sheet is None:
        return list(names)
    named = [name for name in names if name.casefold() == request.sheet.casefold()]
    if not named:
        raise MissingSheetError(f"it has no sheet {request.sheet!r}, only {listed(names)}")
    return named


def choose(grids: Sequence[Grid], request: Request) -> Choice:
    choices = [
        Choice(grid, request.find_header_or_numbers(grid.cells.head(HEADER_SEARCH_ROWS).rows()))
        for grid in grids
        if grid.cells.height
    ]
    if not choices:
        raise InputError("the workbook is empty")
    best = max(choices, key=lambda each: (each.standing, *each.header.fit[1:]))
    rivals = [each.grid.sheet for each in choices if each.usable and each.standing == best.standing]
    if len(rivals) > 1:
        raise InputError(f"the sheets {listed(rivals)} all fit; name one with {setting('sheet')}")
    return best


def table(name: str, choice: Choice, marks: Marks, form: str = "") -> Table:
    grid, body = choice.grid, choice.header.row + 1
    return Table(
        name=f"{name} [{grid.sheet}]",
        headers=choice.header.names,
        load=lambda places: numbered(grid.cells[body:].select(map(str, places)), body + 1),
        true_numbers=lambda place: grid.true_numbers(place)[body:],
        form=form,
        above=choice.header.above,
        below=choice.header.below,
        marks=marks,
    )
