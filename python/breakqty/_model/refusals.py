"""The one table of the settings that cannot be combined."""

from collections.abc import Collection
from typing import NamedTuple

from .._errors import InputError
from .inputs import FREE_TERMS, SPLIT

WAREHOUSE, METHOD = "warehouse_lead_time", "method"
"""In force where the warehouse is counted, and where the method is not the exact one."""

_BY_MORE_THAN_SIZE = ("whole_orders", "keep_local")


class Refusal(NamedTuple):
    """None of the `settings` can be in force `beside` that one. Alternatives go by their first."""

    settings: Collection[str]
    beside: str
    message: str
    together: str = ""
    """What a planner calls all of these settings."""


_NEEDS_EXACT = "needs method 'exact', but it is {method!r}"
_NOT_BY_SIZE = (
    "{name} cannot be planned with a warehouse, whose model knows a direct line only by its size; "
    "leave out one of the two"
)
_NOT_EVERY_PERIOD = (
    "{name} is given, but min/max cannot be combined with a warehouse, whose model has the depots "
    "order what they sold every period; leave out one of the two"
)
REFUSALS = (
    Refusal([WAREHOUSE], METHOD, f"a warehouse {_NEEDS_EXACT}"),
    Refusal(_BY_MORE_THAN_SIZE, WAREHOUSE, _NOT_BY_SIZE),
    Refusal(FREE_TERMS, WAREHOUSE, _NOT_EVERY_PERIOD, together="min/max"),
    Refusal(
        [SPLIT],
        "whole_orders",
        "split_lines cannot be combined with whole_orders, which splits no order; leave out one "
        "of the two",
    ),
    Refusal([*FREE_TERMS, *_BY_MORE_THAN_SIZE, SPLIT], METHOD, f"{{name}} {_NEEDS_EXACT}"),
)


def check(in_force: Collection[str], method: str = "exact") -> None:
    """Refuses the first pair of these settings that cannot be combined."""
    in_force = [*in_force, *([] if method == "exact" else [METHOD])]
    for refusal in REFUSALS:
        for name in refusal.settings:
            if name in in_force and refusal.beside in in_force:
                raise InputError(refusal.message.format(name=name, method=method))


def barring(other: str, settings: Collection[str]) -> list[str]:
    """Names those of the settings that cannot be combined with another, as a planner would."""
    rows = (refusal for refusal in REFUSALS if refusal.beside == other)
    names = (row.together or name for row in rows for name in row.settings if name in settings)
    return list(dict.fromkeys(names))
