"""A shelf life in an item master, which caps an item's level as `max_cover_days` does."""

import re

import polars as pl

from .._model.inputs import COVER
from .._reading.cells import Cells
from .._reading.table import Table
from . import master_columns, master_lead_times
from .master_figures import Figures

_SHELF_LIFE = re.compile(
    "(?i)shelf.?life|haltbarkeit(?!sdatum)|houdbaarheid(?!sdatum)|durée de (?:vie|conservation)"
    "|vida.[uú]til"
)
_ANOTHER = re.compile("(?i)remaining|rest|unit|uom|einheit|date|control")


def add(figures: Figures, table: Table, cells: list[Cells], decimal: str | None) -> list[str]:
    """Reads a shelf life into `figures`, and gives any warning. A 0 is how systems write none."""
    if COVER in figures.columns:
        figures.columns[COVER] = _without_zeros(figures.columns[COVER])
    named = [
        place
        for place, header in enumerate(table.headers)
        if _SHELF_LIFE.search(header) and not _ANOTHER.search(header)
    ]
    if not named:
        return []
    place = named[0]
    own = master_columns.read(COVER, table, place, cells[place], decimal)
    days = master_lead_times.in_days(cells[place], own["number"], None)
    is_unclear = own["text"].is_not_null() & days.is_null() & own["number"].ne_missing(0)
    if not days.is_null().all():
        life = _without_zeros(
            own.with_columns(number=days).select(pl.when(days >= 0).then(pl.all()))
        )
        cover = figures.columns.get(COVER, life)
        is_shorter = (life["number"] < cover["number"]).fill_null(cover["text"].is_null())
        figures.columns[COVER] = pl.DataFrame([x.zip_with(is_shorter, cover[x.name]) for x in life])
        figures.places["shelf life"] = place
    if not is_unclear.any():
        return []
    return [
        f"The shelf life {own['text'].filter(is_unclear)[0]!r} under {table.headers[place]!r} has "
        f"no unit of time, so it caps no level. If it counts days, name the column {COVER}"
    ]


def _without_zeros(column: pl.DataFrame) -> pl.DataFrame:
    return column.select(pl.when(pl.col("number").ne_missing(0)).then(pl.all()))
