"""The one table of the settings that cannot be combined."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from .._errors import InputError
from .inputs import FREE_TERMS, SPLIT

WAREHOUSE, METHOD = "warehouse_lead_time", "method"
"""In force where the warehouse is counted, and where the method is not the exact one."""


class Refusal(NamedTuple):
    """None of the `settings` can be in force `beside` that one. Alternatives go by their first."""

    settings: Collection[str]
    beside: str
    message: str


_NEEDS_EXACT = "needs method 'exact', but it is {method!r}"
_SPLITS_NO_ORDER = (
    "{name} cannot be combined with whole_orders, which splits no order; leave out one of the two"
)
REFUSALS = (
    Refusal([WAREHOUSE], METHOD, f"{{name}} is given, and a warehouse {_NEEDS_EXACT}"),
    Refusal([*FREE_TERMS, "whole_orders", "keep_local", SPLIT], METHOD, f"{{name}} {_NEEDS_EXACT}"),
    Refusal([SPLIT], "whole_orders", _SPLITS_NO_ORDER),
)


def check(in_force: Mapping[str, str] | Collection[str], method: str = "exact") -> None:
    """Refuses the first pair of these settings that cannot be combined.

    A mapping has for each setting the words for how the user gave it.
    """
    as_given = dict(in_force) if isinstance(in_force, Mapping) else {x: x for x in in_force}
    for refusal in REFUSALS:
        is_beside = method != "exact" if refusal.beside == METHOD else refusal.beside in as_given
        for name in refusal.settings:
            if is_beside and name in as_given:
                raise InputError(refusal.message.format(name=as_given[name], method=method))
