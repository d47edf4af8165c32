"""Chooses a job's policies. Every plan goes this way, and so does each cell of a sensitivity."""

from dataclasses import dataclass, replace

import numpy as np

from .._errors import InputError
from .._model.parameters import Floats, Numbers
from . import keeping
from .job import Job
from .networks import Places
from .policies import Policies
from .solver import Solver

_REASONS = 3


@dataclass(frozen=True)
class Choice:
    """The policies of a plan."""

    job: Job
    items: Places
    """The rows of the table that have a policy."""
    best: Policies
    """The policy with the least cost for each of those rows."""
    policies: Policies
    """The same with the user's own break quantities, and with those kept from the last plan."""
    kept: keeping.Kept | None
    """What was kept, if there is a last plan."""
    failures: dict[int, str]
    """The reason for each row of the table that could not be solved."""

    @property
    def solver(self) -> Solver:
        return self.job.solver


def choose(job: Job) -> Choice:
    """Solves every item that can be planned. If none can, that is an error."""
    tried = job.plannable(job.history)
    if not tried.size:
        for rate in [name for name, lacks in job.settings.lacks_price.items() if lacks.any()]:
            raise InputError(f"{rate} needs unit prices, but no item has a price above 0")
        stopped = job.master.stopped if job.master else {}
        reasons = [reason for reason, rows in stopped.items() if rows.any()]
        raise InputError(f"the item master stops every item: {'; '.join(reasons[:_REASONS])}")
    found, failures = job.solver.solve("optimize", tried)
    if len(failures) == tried.size:
        raise InputError(failures[0])
    items, best = tried[found.is_solved], found.only(found.is_solved)
    old = job.previous.figures("break_quantity")[items] if job.previous else None
    policies, kept = settled(job.solver, items, best, old)
    failed = {int(tried[place]): why for place, why in failures.items()}
    return Choice(job, items, best, policies, kept, failed)


def settled(
    solver: Solver, items: Places, best: Policies, old: Floats | None, **given: Numbers
) -> tuple[Policies, keeping.Kept | None]:
    """Gives the rows their fixed break quantities, and lets the others keep their `old` ones."""
    fixed = solver.settings.fixed(items)
    is_fixed, policies = ~np.isnan(fixed), best
    if is_fixed.any():
        own = np.nan_to_num(best.break_quantity, nan=np.inf, posinf=np.inf)
        found = keeping.evaluated(solver, items, best, np.where(is_fixed, fixed, own), **given)
        policies = replace(found.where(found.is_solved, best), surcharge=best.surcharge)
    if old is None or not items.size:
        return policies, None
    kept = keeping.keep(solver, items, policies, np.where(is_fixed, np.nan, old), **given)
    return kept.policies, kept._replace(old=np.where(is_fixed, old, kept.old))
