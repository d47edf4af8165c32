"""Settings in their one form: two columns of names and values, perhaps with help beside them."""

import datetime as dt
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._errors import InputError, about, listed
from .._model.inputs import FIGURES, PLANNING, alternatives
from .._model.parameters import Day, Several, Switch
from .._model.remedies import AND, NO_COLUMN
from .._reading.figures import figure
from .._reading.options import COLUMNS, DATE_ORDER, FILTERS, READING, OptionalHeader, ReadOptions
from .._reading.serials import Range
from .._reading.vocabulary import is_yes, key
from .options import TERMS, Options, check

FILES = {"items": "the item master", "previous": "the last plan", "erp_rules": "the list of rules"}
"""The settings that name a file, each with what that holds."""
HEADER = ("Setting", "Value", "Meaning")
SETTINGS = PLANNING | READING
"""Every row of the table, by name."""
AUTOMATIC = "(automatic)"
NO_FILE = "(not a file)"
"""Stands for a table that was a frame or a range."""
_QUOTES = '"“”„'
"""Explorer's "Copy as path" puts a path in quotes, and Office may curl them."""
_LATEST_SERIAL = 1e6
_ISO_DAY = re.compile(r"[0-9]{4}-?[0-9]{2}-?[0-9]{2}")
_DOTTED_DAY = re.compile(r"[0-9]{1,2}\. ?[0-9]{1,2}\. ?[0-9]{2,4}")
"""Every country that writes dates with dots and the year last puts the day first."""

Values = dict[str, Any]


def option_name(cell: object) -> str:
    """Spells a label such as "Lead time", or a flag, as the option's own name."""
    return str(cell).strip().strip("-").lower().replace(" ", "_").replace("-", "_")


def is_day(name: str) -> bool:
    """Tells whether a setting is a date."""
    return isinstance(SETTINGS.get(name), Day)


def parse(table: Range, allowed: Collection[str] = SETTINGS) -> Values:
    """Reads the settings in a table, and checks each number against its range."""
    values: Values = {}
    for label, cell in _pairs(table.rows):
        name = option_name(label)
        if name in COLUMNS:
            name = f"{name}_column"
        if name not in allowed:
            raise InputError(f"{name!r} is no option; there are {listed(allowed, len(allowed))}")
        if _is_blank(cell) and isinstance(SETTINGS.get(name), OptionalHeader):
            add(values, name, "")
        elif not _is_blank(cell) and str(cell).strip().lower() != AUTOMATIC:
            add(values, *_value(name, cell, table.epoch))
    return values | _written_days(values, table.epoch)


def _written_days(values: Values, epoch: dt.date) -> Values:
    """Reads the dates that a spreadsheet has saved in its own way, such as 05.07.2024."""
    texts = {x: text for x, text in values.items() if is_day(x) and isinstance(text, str)}
    texts = {name: text for name, text in texts.items() if not _ISO_DAY.match(text)}
    if not texts:
        return {}
    # Only these rare forms are worth loading polars for.
    import polars as pl

    from .._reading import dates

    has_dots = all(map(_DOTTED_DAY.fullmatch, texts.values()))
    order = "day-first" if has_dots else values.get("date_order")
    with about(" and ".join(texts)):
        found = dates.parse(
            pl.Series(list(texts.values())), order and DATE_ORDER.given(order), epoch
        )
    return {name: day for name, day in zip(texts, found, strict=True) if day}


def add(values: Values, name: str, value: object) -> None:
    """Adds a setting to `values`. Only a list may be given twice with different values."""
    if isinstance(SETTINGS.get(name), Several):
        texts = filter(str.strip, str(value).splitlines())
        several = [x for text in texts for x in _filters(text)] if name in FILTERS else texts
        values.setdefault(name, []).extend(several)
    elif values.setdefault(name, value) != value:
        raise InputError(f"{name} is given twice")


def _filters(text: str) -> list[str]:
    """Parts "Item=POST; Item=FEE" into its filters. Any other semicolon belongs to a value."""
    return re.split(f"{AND}(?=[^;=]+=)", text)


def of(reading: ReadOptions, planning: Options, files: Mapping[str, Sequence[Path]]) -> Values:
    """Lists the settings for the next plan. By then `previous` would be a plan too old.

    `files` has for each setting that takes a table the file that it came from, if any.
    """
    values: Values = {name: getattr(reading, name) for name in READING}
    for option, columns in reading.filters.items():
        values[option] = [f"{name}={x}" for name, several in columns.items() for x in several]
    values |= planning.values | {"previous": None}
    for name, paths in files.items():
        if planning[name] is not None:
            values[name] = str(paths[0]) if paths else NO_FILE
    return {name: x for name, x in values.items() if x is not None}


def overridden(stored: Values, given: Values) -> Values:
    """Lets each setting that is given replace the stored one, and its stored alternatives.

    But `exclude` and `keep_local` add to the stored ones, and `only` replaces it column by column.
    Otherwise following a warning's advice would bring back the lines that were left out last time.
    """
    replaced = {other for name in given for other in alternatives(name)}
    values = {name: value for name, value in stored.items() if name not in replaced} | given
    named = {_column(text) for text in given.get("only", [])}
    for name in (name for name in stored if isinstance(SETTINGS.get(name), Several)):
        kept = [text for text in stored[name] if name not in FILTERS or _column(text) not in named]
        values[name] = list(dict.fromkeys([*kept, *given.get(name, [])]))
    return values


def resting_on(names: Collection[str]) -> dict[str, str]:
    """Lists these settings and all that go off with them, each with the one that it goes with."""
    found: dict[str, str] = {}
    for name in names:
        forms = alternatives(name)
        needing = [x.name for x in PLANNING.values() if x.needs in forms]
        found |= dict.fromkeys([*forms, *needing, *(TERMS if name == "min_max" else [])], name)
    return found


def _column(text: str) -> str:
    return key(text.partition("=")[0])


def as_options(values: Mapping[str, Any]) -> tuple[ReadOptions, Options]:
    """Sorts the settings into those of reading and those of planning, and checks the latter."""
    reading = {name: value for name, value in values.items() if name in READING}
    planning = {name: value for name, value in values.items() if name in PLANNING}
    return ReadOptions(**reading), check(planning)


def _pairs(rows: Sequence[Sequence[object]]) -> list[tuple[object, object]]:
    """Picks each row's name and value.

    Below a header, a row with no name and no value is a caption in the column of help.
    """
    pairs: list[tuple[object, object]] = []
    has_header = False
    for row in rows:
        name, value, *beside = (*row, None, None)
        if (option_name(name), option_name(value)) in (("setting", "value"), ("name", "value")):
            has_header = True
            continue
        if not has_header and not all(map(_is_blank, beside)):
            raise InputError("options must be two columns: names, then values")
        if not (_is_blank(name) and _is_blank(value)):
            pairs.append((name, value))
    return pairs


def yes_or_no(name: str, cell: object) -> bool:
    """Reads a switch from a cell, in any of the usual spellings."""
    if (truth := is_yes(str(cell).removesuffix(".0"))) is None:
        raise InputError(f"{name} must be yes or no, but is {cell!r}")
    return truth


def _value(name: str, cell: object, epoch: dt.date) -> tuple[str, object]:
    if name in FIGURES:
        return figure(name, cell)
    if isinstance(SETTINGS.get(name), Switch) or name == "all_columns":
        return name, yes_or_no(name, cell)
    if is_day(name) and isinstance(cell, float) and 0 < cell < _LATEST_SERIAL:
        return name, epoch + dt.timedelta(cell)
    if isinstance(cell, dt.date):
        return name, cell
    if isinstance(cell, float):  # a sheet or a column called 2025
        return name, f"{cell:.15g}"
    text = str(cell).strip()
    if name in FILES:
        text = text.strip(_QUOTES)
    return name, "" if text.lower() == NO_COLUMN else text


def _is_blank(cell: object) -> bool:
    return cell is None or not str(cell).strip()
