"""The kind of a plan: how lines are routed, how stock is ordered and supplied, and its goal."""

from dataclasses import dataclass
from enum import Enum, auto

from .._model import refusals
from .routing import Routing


class Supply(Enum):
    """How far the stock of the warehouse behind the depots is counted."""

    NOT_COUNTED = auto()
    FREE = auto()
    """It is counted, but every item's has a lead time or a holding cost of 0."""
    PARTLY_FREE = auto()
    COSTED = auto()


@dataclass(frozen=True)
class Scenario:
    """The choices that hold for a whole plan. Every layer above asks this, and infers nothing."""

    routing: Routing
    is_min_max: bool
    """Whether each item is given a Min as well as its level."""
    terms: list[str]
    """The terms of replenishing that ask anything of any item."""
    supply: Supply
    goals: list[str]
    """The kinds of goal that any item has."""
    method: str

    @property
    def has_lots(self) -> bool:
        """Whether stock is ordered only from a Min down, and not at every review."""
        return bool(self.terms)

    @property
    def has_warehouse(self) -> bool:
        return self.supply is not Supply.NOT_COUNTED

    @property
    def has_targets(self) -> bool:
        return self.goals != ["shortage_cost"]

    @property
    def in_force(self) -> list[str]:
        """The settings that make this differ from the plainest plan, as `refusals` names them."""
        warehouse = [refusals.WAREHOUSE] if self.has_warehouse else []
        return [*self.routing.names, *self.terms, *warehouse]

    @property
    def levels(self) -> list[str]:
        """The columns that say how much stock to hold."""
        return ["reorder_point", "order_up_to"] if self.is_min_max else ["order_up_to"]
