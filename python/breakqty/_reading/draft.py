"""One table's rows while their meaning is worked out."""

from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError
from .._model.parameters import Flags, Floats
from . import decimals
from .cells import Cells
from .columns import Columns
from .names import ROLES, without
from .options import ReadOptions
from .questions import Question
from .reasons import NUMBER
from .removals import Removal

CODES = ("item", "location", "order_id", "customer")


@dataclass
class Draft:
    """Each step reads the columns, and changes the quantities or gives rows a reason."""

    columns: Columns
    places: dict[str, int]
    """The column for each part of an order line."""
    options: ReadOptions
    quantity: Floats = field(init=False)
    time: pl.Series = field(init=False)
    reason: NDArray[np.uint8] = field(init=False)
    """Each row's place in `REASONS`."""
    own_unit: int | None = None
    """The column of the units that were written within the quantities, if any were."""
    settled: set[int] = field(default_factory=set)
    """The columns for which the user has said which lines to keep."""
    ignored: set[int] = field(default_factory=set)
    """Those of them that are to have no meaning at all."""
    removals: list[Removal] = field(default_factory=list)
    decisions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    def __getitem__(self, role: str) -> Cells:
        return self.columns[self.places[role]]

    def __contains__(self, role: str) -> bool:
        return role in self.places

    def others(self, role: str) -> list[int]:
        """The columns that are named like a role, best first, and are no part of the line."""
        return ROLES[role].matches(without(self.columns.headers, self.places.values()))

    def clues(self, role: str) -> list[int]:
        """Those of the columns named like a role from which a meaning may be taken."""
        return [] if self.options.as_is else [x for x in self.others(role) if x not in self.ignored]

    def other(self, role: str) -> int | None:
        return next(iter(self.others(role)), None)

    @property
    def live(self) -> Flags:
        """The rows that are still taken for order lines."""
        flags: Flags = self.reason == NUMBER["used"]
        return flags

    @property
    def open(self) -> Flags:
        """Those, and the unreadable ones, which need not be read if they are no demand."""
        flags: Flags = self.live | (self.reason == NUMBER["unreadable"])
        return flags

    def mark(self, rows: Flags, reason: str) -> Flags:
        """Leaves rows out. Returns those that had no other reason yet."""
        marked = rows & self.open
        self.reason[marked] = NUMBER[reason]
        return marked

    def note_removal(self, rows: Flags, text: str, undo: str, confirm: str = "") -> None:
        """Notes a decision of ours by which these rows are no orders, and how to settle it."""
        items = [code for code in self["item"].distinct(rows) if code]
        units = float(np.nansum(np.abs(self.quantity[rows])))
        self.removals.append(Removal(text, undo, confirm, units, items))

    def numbers(self, place: int) -> Floats:
        """NaN where a row has none."""
        codes = [self.places[role] for role in (*CODES, "date") if role in self]
        values, mark = decimals.numbers_in(self.columns, place, self.options.decimal, codes)
        decision = f"{self.columns.headers[place]!r} is read with {mark}"
        if mark and decision not in self.decisions:
            self.decisions.append(decision)
        return values.to_numpy(writable=True)

    def numbers_if_clear(self, place: int | None) -> Floats | None:
        """For a column that only serves as a check."""
        try:
            return None if place is None else self.numbers(place)
        except InputError:
            return None

    def groups(self, *places: int | None) -> NDArray[np.uint32]:
        """A number for each row, which rows share if they agree in these columns."""
        codes = pl.DataFrame({str(x): self.columns[x].codes for x in places if x is not None})
        numbers = codes.select(pl.struct(pl.all()).rank("dense")).to_series()
        return numbers.cast(pl.UInt32).to_numpy()
