"""Finds the days on which a location was closed, which are no evidence on its demand."""

from typing import NamedTuple

import numpy as np
import polars as pl

from .._errors import listed
from .._model.parameters import Flags, Floats
from .history import History
from .periods import as_date
from .silences import Counts, against_habit, by_weekday

_NAMED = 5


class Closures(NamedTuple):
    """Tables with a row for each location, and a column for each day of the window."""

    is_closed: Flags
    habit: Floats
    """The usual orders on each day's weekday."""
    counts: Counts

    def stretches(self) -> list[tuple[int, int, int]]:
        """Lists each closure's location, and its first and last day, counted within the window."""
        edges = np.diff(self.is_closed.astype(int), prepend=0, append=0)
        (location, first), (_, after) = np.nonzero(edges > 0), np.nonzero(edges < 0)
        return list(zip(location.tolist(), first.tolist(), (after - 1).tolist(), strict=True))

    def lost(self, habit: Floats) -> Floats:
        """Gives the usual orders of closed days, less those made up for in the week after."""
        lost = habit * self.is_closed
        for location, first, last in self.stretches():
            week_after = location, slice(last + 1, last + 8)
            surplus = self.counts[week_after] - habit[week_after]
            owed = habit[location, first : last + 1].sum()
            if (caught_up := min(surplus.sum(), owed)) > owed / 2:
                lost[week_after] -= (
                    caught_up * np.maximum(surplus, 0) / np.maximum(surplus, 0).sum()
                )
        return lost


def of(history: History) -> Closures:
    """Finds the closures of each location, and those of all locations together."""
    location = history.locations
    cells = location[history.item] * history.days + (history.day - history.start)
    places = int(location.max()) + 1
    counts = np.bincount(cells, minlength=places * history.days).reshape(places, -1)
    is_closed = against_habit(counts)
    if places > 1:
        is_closed |= against_habit(history.daily_counts[None])
    habit = by_weekday(counts) / np.maximum(by_weekday(~is_closed), 1)
    return Closures(is_closed, habit, counts)


def in_words(history: History, labels: pl.DataFrame) -> str:
    """Names the closures, latest first, or is empty if there are none."""
    stretches = of(history).stretches()
    places: dict[tuple[int, int], list[int]] = {}
    for location, first, last in stretches:
        places.setdefault((first, last), []).append(location)
    texts = []
    for (first, last), locations in sorted(places.items(), reverse=True):
        text = " to ".join(str(as_date(history.start + day)) for day in sorted({first, last}))
        if len(locations) <= history.locations.max():
            names = labels["location"].filter(np.isin(history.locations, locations))
            text += f" at {listed(names.fill_null('').unique(maintain_order=True))}"
        texts.append(text)
    if not texts:
        return ""
    more = f"; and {len(texts) - _NAMED:,} more" if len(texts) > _NAMED else ""
    return (
        "Taken as closed, and left out of the forecast, as there were no orders on days that "
        f"usually have many: {'; '.join(texts[:_NAMED])}{more}"
    )
