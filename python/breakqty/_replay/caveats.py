"""What a sceptic should know about the replay's gain, beyond its margin."""

import numpy as np

from .._model.parameters import Floats
from .._planning import odd_items
from .._planning.job import Job
from .accounts import Sums
from .records import Caveats
from .schedule import Schedule


def of(job: Job, tried: Schedule, sums: dict[str, Sums], against: str, worth: Floats) -> Caveats:
    """Measures what the plan's gain over the policy `against` rests on, and what it leaves out."""
    gain = sums[against].total_cost_per_period - sums["plan"].total_cost_per_period
    odd = np.flatnonzero((odd_items.by_price(job) | odd_items.by_name(job)) & (gain != 0))
    largest_first = odd[np.argsort(-gain[odd])]
    freed = _stock(sums["no_rule"]) - _stock(sums["plan"])
    return Caveats(
        uncounted_share=_uncounted_share(job, tried, sums["plan"], worth),
        odd_items=job.book.labels["item"]
        .gather(largest_first)
        .unique(maintain_order=True)
        .to_list(),
        gain_of_odd_items=float(gain[odd].sum()),
        stock_freed=float(freed @ worth),
    )


def _stock(sums: Sums) -> Floats:
    at_warehouse = sums.warehouse.per_period(sums.warehouse.stock) if sums.warehouse else 0.0
    return sums.per_period(sums.depot.stock_on_hand) + at_warehouse


def _uncounted_share(job: Job, tried: Schedule, sums: Sums, worth: Floats) -> float:
    """Gives the share of the value sold in the charged periods that no plan was there for."""
    history, days = job.history, np.asarray(tried.first_days)
    first_charged = days[-1 - sums.orders.span.astype(int)]
    is_charged = (history.day >= first_charged[history.item]) & (history.day < days[-1])
    sold = float(history.total(history.size * is_charged) @ worth)
    counted = float((sums.orders.local_demand + sums.orders.direct_units) @ worth)
    return max(1 - counted / sold, 0.0) if sold else 0.0
