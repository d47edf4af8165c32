"""Checks what a user has said about how to plan, against the table of inputs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .._errors import InputError
from .._model.inputs import FIGURES, PERIOD, PLANNING, alternatives, figures_in
from .._model.parameters import Group, one_of, to_give

TERMS = figures_in(Group.LOTS, Group.WAREHOUSE_LOTS)
"""The terms of replenishing. Any of them switches `min_max` on."""
NEEDED = [
    alternatives(name)
    for name in figures_in(*(group for group in Group if group.is_needed))
    if not PLANNING[name].instead_of
]
"""Sets of alternatives; each item needs one of each."""


@dataclass(frozen=True)
class Options:
    """The settings of a plan or a replay that have a value, each known to be in its range."""

    values: dict[str, Any]
    for_every_item: frozenset[str] = frozenset()
    """The figures for which the item master's own do not count."""

    def __getitem__(self, name: str) -> Any:
        return self.values.get(PLANNING[name].name)

    @property
    def figures(self) -> dict[str, float]:
        return {name: self.values[name] for name in FIGURES if name in self.values}

    def imposing(self, figures: Mapping[str, float]) -> "Options":
        """Gives every item these figures, in place of its own and of their alternatives."""
        replaced = frozenset(other for name in figures for other in alternatives(name))
        kept = {name: value for name, value in self.values.items() if name not in replaced}
        return Options(check(kept | dict(figures)).values, self.for_every_item | replaced)


def check(given: Mapping[str, object]) -> Options:
    """Finds all that is wrong with the settings alone, before time is spent on the orders."""
    values = {name: row.default for name, row in PLANNING.items() if row.default is not None}
    values |= {name: PLANNING[name].given(x) for name, x in given.items() if x is not None}
    for name in values:
        one_of(alternatives(name), values, required=False)
    require(values)
    if "erp_rules" in values and "erp" not in values:
        raise InputError(f"erp_rules needs erp. {PLANNING['erp'].help.rstrip('.')}")
    if "direct_shipment_cost" in values:
        values.setdefault("direct_order_cost", 0.0)
    if values.keys() & TERMS:
        values["min_max"] = True
    options = Options(values)
    if options["start"] and options["end"] and options["start"] > options["end"]:
        raise InputError(f"start ({options['start']}) is after end ({options['end']})")
    return options


def missing(given: Iterable[str]) -> list[tuple[str, ...]]:
    """Lists the sets of alternatives of which none is given. An item master may have figures."""
    known = set(given)
    if "direct_shipment_cost" in known:
        known.add("direct_order_cost")
    needed = [("period",), *([] if "items" in known else NEEDED)]
    return [names for names in needed if not known & set(names)]


def require(given: Iterable[str]) -> None:
    """Names every setting that is needed and not given."""
    asks = [
        f"missing period. {PERIOD.help.rstrip('.')}" if names == ("period",) else to_give(names)
        for names in missing(given)
    ]
    if asks:
        raise InputError("; ".join(asks))
