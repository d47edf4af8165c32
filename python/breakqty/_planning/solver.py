"""What every way of solving a catalogue offers. `sites.py` and `shipments/solver.py` have them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._forecast.demand import Forecast
from .._model.engine import Columns, Task
from .._model.parameters import Flags, Floats, Numbers
from .._settings.per_item import Settings
from .networks import Places
from .policies import Policies
from .stocking import Stocking


class Found(NamedTuple):
    """A policy for each row that was asked for, and the reason for each place that has none."""

    policies: Policies
    failures: dict[int, str]


class Costs(NamedTuple):
    """What some rows cost per period under given break quantities."""

    depot_cost: Floats
    total_cost: Floats
    local_share: Floats


@dataclass(frozen=True)
class Solver(ABC):
    """Solves any of a catalogue's rows. What is `given` goes to the engine, over their own."""

    forecast: Forecast
    settings: Settings
    stocking: Stocking

    @abstractmethod
    def solve(self, task: Task, items: Places, **given: Numbers) -> Found:
        """Does one of the tasks "optimize", "compare" and "price" for each of `items`."""

    def under(
        self, items: Places, quantities: Floats, known: Policies, **given: Numbers
    ) -> Policies:
        """Works out the best levels for these break quantities.

        The figures without a rule are taken from the policies that are `known` for these rows.
        """
        found = self.solve("price", items, break_quantity=quantities, **given).policies
        return found.compared_as(known, self.settings.network[items])

    def costs(self, items: Places, quantities: Floats, known: Policies, **given: Numbers) -> Costs:
        """Works out just the costs of those policies."""
        found = self.under(items, quantities, known, **given)
        return Costs(found.depot_cost, found.total_cost, found.local_share)

    def drafted_costs(self, items: Places, quantities: Floats) -> Costs | None:
        """Gives costs from drafts, for comparing with each other, or None if that is no quicker."""
        return None

    @abstractmethod
    def points(
        self, items: Places, policies: Policies, place: Places, quantities: Floats, **given: float
    ) -> Columns:
        """Works out points on the depots' cost curves, for the `items` at these places.

        All else stays as it is in `policies`, such as a warehouse's level.
        """

    @abstractmethod
    def overriding(self, inputs: Columns, *, has_caps: bool = True) -> "Solver":
        """Gives the same solver with some other inputs of the engine, each for every row."""

    def routed_by(self, items: Places, quantities: Floats) -> "Solver":
        """Gives a solver for any few of these items, while the lines of all go by these limits."""
        return self

    def quantities_near(self, items: Places, known: Policies, **given: Numbers) -> Floats:
        """Gives break quantities for a few rows of a plan, whose goal has since been changed."""
        return known.break_quantity

    def is_sketched(self, items: Places) -> Flags:
        """Marks the rows whose warehouse changes along their curves, which makes those slow."""
        return np.zeros(items.size, bool)

    def keeps_enough_orders(self, items: Places, quantities: Floats, slack: float = 0.0) -> bool:
        """Tells whether enough customer orders stay local. By line, no share holds for them."""
        return True
