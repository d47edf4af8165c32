"""A table's columns, each loaded when it is first needed."""

from collections.abc import Iterable

import polars as pl

from .._running import background
from .cells import Cells, is_plain
from .table import Table

_THREADS_PAY_FROM = 100_000


class Columns:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.headers = list(table.headers)
        self.rows = pl.DataFrame()
        """`line` and `overfull`, once a column is loaded."""
        self._cells: dict[int, Cells] = {}

    def fetch(self, places: Iterable[int], needed: Iterable[int] = ()) -> None:
        """Loads these in one pass. One that holds lists or the like is blank, unless `needed`."""
        needed = set(needed)
        missing = sorted({*places, *needed} - set(self._cells))
        if not missing:
            return
        loaded = self.table.load(missing)
        # The build of polars for old processors numbers rows in 64 bits.
        self.rows = loaded.select(pl.col("line").cast(pl.UInt32), "overfull")
        columns = {place: loaded.drop_in_place(str(place)) for place in missing}

        def cells_of(place: int) -> Cells:
            column = columns.pop(place)
            if place not in needed and not is_plain(column.dtype):
                column = pl.repeat(None, len(column), dtype=pl.String, eager=True)
            return Cells.of(self.headers[place], column)

        is_long = self.rows.height >= _THREADS_PAY_FROM
        found = background.for_each(cells_of, missing) if is_long else map(cells_of, missing)
        self._cells.update(zip(missing, found, strict=True))

    def __getitem__(self, place: int) -> Cells:
        self.fetch([place])
        return self._cells[place]

    def __setitem__(self, place: int, cells: Cells) -> None:
        self._cells[place] = cells

    def first_values(self, place: int) -> set[str] | None:
        """Glances at a column without loading it. Gives None for a source that has no such rows."""
        rows = self.table.below
        return {row[place] for row in rows if place < len(row)} - {""} if rows else None

    def is_empty(self, place: int) -> bool:
        return not self.first_values(place) and not self[place].filled.any()

    def loaded(self) -> dict[int, Cells]:
        return dict(sorted(self._cells.items()))

    def every(self) -> dict[int, Cells]:
        self.fetch(range(len(self.headers)))
        return self.loaded()

    def add(self, cells: Cells) -> int:
        """A column that the file only implies. Returns its place."""
        self.headers.append(cells.header)
        self._cells[len(self.headers) - 1] = cells
        return len(self.headers) - 1
