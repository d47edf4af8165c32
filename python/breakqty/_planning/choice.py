"""Chooses a job's policies. Every plan goes this way, and so does each cell of a sensitivity."""

from dataclasses import dataclass

from .._errors import InputError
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
    kept: keeping.Kept | None
    """The same with old break quantities kept, if there is a last plan."""
    failures: dict[int, str]
    """The reason for each row of the table that could not be solved."""

    @property
    def policies(self) -> Policies:
        return self.kept.policies if self.kept else self.best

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
    items, best, kept = tried[found.is_solved], found.only(found.is_solved), None
    if job.previous:
        kept = keeping.keep(job.solver, items, best, job.previous.figures("break_quantity")[items])
    return Choice(
        job, items, best, kept, {int(tried[place]): why for place, why in failures.items()}
    )
