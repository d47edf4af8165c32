"""A parameter's value from one cell, which may hold it as text."""

import math
import re
from decimal import Decimal

from .._errors import InputError
from .._model.display import NO_LIMIT
from .._model.inputs import PARAMETERS

TARGET = re.compile(r"(service|fill)[ _]?(?:level|rate)?\s*[=:]?\s*(.+)", re.IGNORECASE)
_PLAIN = re.compile(
    r"(?P<number>[+-]?(?![1-9][0-9]{0,2}[.,][0-9]{3}(?![0-9]))[0-9]+([.,][0-9]+)?)"
    r" ?(?P<percent>%)?"
)
"""A number whose mark cannot be there to group thousands."""


class OutOfRangeError(InputError):
    """A number, but not one that the parameter allows."""


def figure(name: str, cell: object) -> tuple[str, float]:
    """The parameter that a cell sets, and its checked value.

    Text such as "service 95%" or "fill 98%" sets a target in place of `shortage_cost`.
    """
    value = cell
    if isinstance(cell, str):
        text = cell.strip()
        if name == "shortage_cost" and (target := TARGET.match(text)):
            goal = "fill_rate" if target[1].lower() == "fill" else "service_level"
            return figure(goal, target[2])
        if name == "shortage_cost" and text.endswith("%"):
            raise InputError(f'for a target, write "service {text}" or "fill {text}"')
        value = _from_text(name, text)
    parameter = PARAMETERS[name]
    if isinstance(value, bool) or not isinstance(value, float | int | Decimal):
        raise InputError(parameter.complaint(cell if isinstance(cell, str | bool) else str(cell)))
    if not parameter.allows(float(value)):
        raise OutOfRangeError(parameter.complaint(float(value)))
    return name, float(value)


def _from_text(name: str, text: str) -> float | None:
    may_be_percent = PARAMETERS[name].is_fraction
    if text.lower() == NO_LIMIT:
        return math.inf
    if plain := _PLAIN.fullmatch(text):
        value = float(plain["number"].replace(",", "."))
        if not plain["percent"]:
            return value
        return value / 100 if may_be_percent else None
    if not re.search("[0-9]", text):
        return None
    # Only the rare forms are worth loading polars for.
    import polars as pl

    from . import numbers

    try:
        parsed: float | None = numbers.parse(pl.Series([text]), None, percent=may_be_percent)[0]
    except InputError:
        raise InputError(
            f"{name} is the text {text!r}, which reads two ways; make it a number"
        ) from None
    return parsed
