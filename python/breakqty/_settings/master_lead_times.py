"""Lead times in an item master, whose unit may stand in the cell, the header or another column."""

import functools
import re
from typing import NamedTuple

import numpy as np
import polars as pl

from .._errors import InputError, listed
from .._reading.cells import Cells
from .._reading.vocabulary import VALUES, key, keys, words

_LEAD_TIME = re.compile("(?i)lead.?time|lieferzeit|levertijd")
_ALSO_LEAD_TIME = re.compile(
    "(?i)wiederbeschaffungszeit|(?:délai|delai|plazo|prazo).*(?:livraison|appro|entrega)"
)
_ANY_DELAY = ("delai", "plazo", "prazo")
"""With nothing but a unit beside it, one of these is the lead time too."""
_SPREAD = {
    *("sd", "std", "stdev", "stddev", "deviation", "sigma", "standardabweichung", "streuung"),
    *("standaarddeviatie", "standaardafwijking", "ecart", "desviacion", "desvio"),
}
_NOT_THE_LEAD_TIME = {*_SPREAD, "variance", "variability", "safety", "customer"}
_NAMES_THE_UNIT = {"unit", "units", "uom", "einheit", "unite", "eenheid", "unidad", "unidade"}
_TERM = re.compile(r"([0-9]+(?:[.,][0-9]{1,2})?)\s*([^\W\d]+(?: [^\W\d]+)?)\.?")
_NO_PART_OF_IT = re.compile(r"^P(?=[0-9])|[<>+]| 00:00:00$")
"""What ISO 8601, Business Central and pandas write around a duration."""
_LIKE_DAYS = {"week": 7, "month": 5}
"""A median of so many periods is more likely a number of days."""


class Column(NamedTuple):
    """Where the lead time is, and any column that gives its unit."""

    place: int
    unit_place: int | None


@functools.cache
def _known_units() -> dict[str, float]:
    return {name: float(days) for days, row in VALUES["durations"].items() for name in keys(row)}


def find(
    headers: list[str], free: list[int], known: int | None, *, of_warehouse: bool
) -> Column | None:
    """Finds the depot's or the warehouse's lead time, which is at `known` if its name is ours."""
    named = [
        place
        for place in free
        if _is_a_lead_time(headers[place])
        and ("warehouse" in words(headers[place])) == of_warehouse
        and not _NOT_THE_LEAD_TIME & set(words(headers[place]))
    ]
    units = [place for place in named if _NAMES_THE_UNIT & set(words(headers[place]))]
    unit_place = units[0] if len(units) == 1 else None
    if known is not None:
        return Column(known, unit_place)
    times = [place for place in named if place not in units]
    if len(times) > 1:
        names = listed(headers[x] for x in times)
        raise InputError(f"the lead time could be any of {names}; {_rename(of_warehouse)}")
    return Column(times[0], unit_place) if times else None


def in_days(cells: Cells, numbers: pl.Series, unit: Cells | None) -> pl.Series:
    """Gives each row's lead time in calendar days, or null where nothing says what its unit is."""
    spelled_out = cells.rows(pl.Series([_duration(text) for text in cells.text], dtype=pl.Float64))
    return spelled_out.fill_null(numbers * days_per_unit(cells, numbers, unit))


def days_per_unit(cells: Cells, numbers: pl.Series, unit: Cells | None) -> pl.Series:
    """Gives the days in the unit that each row's `unit` or else the header names, or null."""
    factor = pl.repeat(_unit_in(cells.header), len(numbers), dtype=pl.Float64, eager=True)
    if unit is not None:
        by_value = [_known_units().get(key((text or "").replace("(s)", ""))) for text in unit.text]
        stated = unit.rows(pl.Series(by_value, dtype=pl.Float64))
        texts = unit.rows(unit.text).filter(stated.is_null() & (numbers != 0)).drop_nulls()
        if len(texts):
            raise InputError(
                f"{texts[0]!r} in {unit.header!r} is not a unit of time that is known; "
                "write days, working days, weeks or months"
            )
        factor = stated.fill_null(factor)
    return factor


def is_spread(header: str) -> bool:
    """Tells whether a header names the standard deviation of some lead time."""
    parts = set(words(header))
    is_another = bool(parts & {"customer", "demand", *_NAMES_THE_UNIT})
    is_a_lead_time = _is_a_lead_time(header) or bool(parts & {"lt", *_ANY_DELAY})
    return is_a_lead_time and bool(parts & _SPREAD) and not is_another


def refuse_unclear(header: str, *, of_warehouse: bool) -> None:
    """Stops at a bare number under a header that plainly is a lead time, of no known unit."""
    if _LEAD_TIME.search(header):
        raise InputError(f"the unit of {header!r} is not clear; {_rename(of_warehouse)}")


def warning(header: str, name: str, periods: np.ndarray, period: str) -> str:
    """Warns of bare numbers that count periods, as they always have here, but look like days."""
    given = periods[~np.isnan(periods)]
    is_plain = header == name or "period" in header.lower()
    if is_plain or not given.size or np.median(given) < _LIKE_DAYS.get(period, np.inf):
        return ""
    return (
        f"{header!r} in the item master is taken as {period}s, but a typical {np.median(given):g} "
        f"looks like days. Name the column {name}_days if it counts days, or {name} to confirm it"
    )


def _is_a_lead_time(header: str) -> bool:
    first, *rest = words(header) or [""]
    is_bare = first in _ANY_DELAY and (not rest or "".join(rest) in _known_units())
    return is_bare or bool(_LEAD_TIME.search(header) or _ALSO_LEAD_TIME.search(header))


def _rename(of_warehouse: bool) -> str:
    name = "warehouse_lead_time" if of_warehouse else "lead_time"
    return f"name the column {name} if it counts periods, or {name}_days if it counts calendar days"


def _duration(text: str | None) -> float | None:
    """Reads text such as "14 days", "2W" or "1W+3D" as calendar days."""
    plain = _NO_PART_OF_IT.sub(" ", text or "").replace("(s)", "")
    terms = [
        (x.replace(",", "."), _known_units().get(key(unit))) for x, unit in _TERM.findall(plain)
    ]
    if not terms or _TERM.sub("", plain).strip() or any(days is None for _, days in terms):
        return None
    return sum(float(number) * (days or 0) for number, days in terms)


def _unit_in(header: str) -> float | None:
    """Finds the unit at the end of a header, as in "Lead time (working days)"."""
    last = words(header.replace("(s)", ""))
    found = (_known_units().get("".join(last[-count:])) for count in (2, 1))
    return next(filter(None, found), None)
