"""The kind of a plan: how lines are routed, how stock is ordered and supplied, and its goal."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from .._model import refusals
from .._model.inputs import ONE_TARGET, SPLIT
from .routing import Routing


class Supply(Enum):
    """How far the stock of the warehouse behind the depots is counted."""

    NOT_COUNTED = auto()
    OUTSIDE = auto()
    """There is no warehouse: a large line is bought to order, or it stays."""
    FREE = auto()
    """It is counted, but every item's has a lead time or a holding cost of 0."""
    PARTLY_FREE = auto()
    COSTED = auto()


class Wait(NamedTuple):
    """How long the lines wait that are bought to order."""

    shortest_days: float
    longest_days: float
    is_for_all: bool
    """Whether no large line comes from the warehouse's stock instead."""


@dataclass(frozen=True)
class Scenario:
    """The choices that hold for a whole plan. Every layer above asks this, and infers nothing."""

    routing: Routing
    is_min_max: bool
    """Whether each item is given a Min as well as its level."""
    terms: list[str]
    """The terms of replenishing that ask anything of any depot."""
    has_warehouse_lots: bool
    """Whether any ask anything of a warehouse."""
    supply: Supply
    goals: list[str]
    """The kinds of goal that any item has."""
    method: str
    is_split: bool
    wait: Wait | None
    """Given if there is a promise."""

    @property
    def has_lots(self) -> bool:
        """Whether stock is ordered only from a Min down, and not at every review."""
        return bool(self.terms)

    @property
    def has_warehouse(self) -> bool:
        return self.supply not in (Supply.NOT_COUNTED, Supply.OUTSIDE)

    @property
    def counts_all_stock(self) -> bool:
        return self.supply is Supply.COSTED or self.large_lines_wait

    @property
    def large_lines_wait(self) -> bool:
        """Whether every line that leaves a depot is bought to order."""
        return bool(self.wait and self.wait.is_for_all)

    @property
    def is_at_depots_only(self) -> bool:
        """Whether the stock from which large lines come costs nothing in the plan."""
        return self.supply in (Supply.NOT_COUNTED, Supply.FREE) and not self.large_lines_wait

    @property
    def ships_from_stock(self) -> bool:
        """Whether the large lines of any item come from a warehouse's stock that is counted."""
        return self.has_warehouse and not self.large_lines_wait

    @property
    def has_targets(self) -> bool:
        return self.goals != ["shortage_cost"]

    @property
    def has_one_target(self) -> bool:
        """Whether any items share a target, and are not each held to their own."""
        return ONE_TARGET in self.goals

    @property
    def links_items(self) -> bool:
        """Whether one item's break quantity bears on the costs of others."""
        return self.routing.is_by_order or self.has_one_target

    @property
    def in_force(self) -> list[str]:
        """The settings that make this differ from the plainest plan, as `refusals` names them."""
        warehouse = [refusals.WAREHOUSE] if self.has_warehouse else []
        return [*self.routing.names, *self.terms, *warehouse, *([SPLIT] if self.is_split else [])]

    @property
    def levels(self) -> list[str]:
        """The columns that say how much stock to hold."""
        return ["reorder_point", "order_up_to"] if self.is_min_max else ["order_up_to"]
