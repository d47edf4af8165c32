"""Our decisions that take lines out of the orders. A large one is a warning, not a routine line."""

from typing import NamedTuple

import polars as pl

from .._errors import listed
from .cells import as_key

_MOST_UNITS = 0.1
_NAMED_ITEMS = 3


class Removal(NamedTuple):
    """One such decision, and the options that undo it and that make it the user's own."""

    text: str
    undo: str
    confirm: str
    units: float
    items: list[str]

    @property
    def routine(self) -> str:
        return f"{self.text}. Undo it with {self.undo}"


def warning(removal: Removal, all_units: float, planned: pl.Series) -> str:
    """Words a removal as a warning, if it takes many of `all_units` or an item not in `planned`."""
    codes = pl.DataFrame({"code": removal.items}, {"code": pl.String})
    kept = planned.to_frame("code").select(as_key(pl.col("code"))).to_series()
    lost = codes.filter(~as_key(pl.col("code")).is_in(kept.implode()))["code"]
    sizes = []
    if removal.units > _MOST_UNITS * all_units:
        sizes.append(f"{removal.units / all_units:.0%} of the units")
    if len(lost):
        sizes.append(f"all of {listed(lost, _NAMED_ITEMS)}")
    if not sizes:
        return ""
    confirm = f", or confirm it with {removal.confirm}" if removal.confirm else ""
    return f"{removal.text}. That is {' and '.join(sizes)}. Undo it with {removal.undo}{confirm}"
