"""The service that a policy delivered, with each item counting by the value of its demand.

Counting item-periods alike would let the many items that hardly sell decide it. Where the
warehouse is counted, so are the customers whom it serves direct. A line that is bought to order
is neither served from stock nor late, and counts for nothing here.
"""

import numpy as np

from .._model.parameters import Flags, Floats
from .accounts import Sums

MEASURES = ("service_level", "fill_rate")


def counts(measure: str, sums: Sums) -> tuple[Floats, Floats]:
    """Gives each item's good periods and all of them, or its units on time and all of them."""
    orders, depot = sums.orders, sums.depot
    if measure == "service_level":
        return orders.periods - depot.anyone_short, orders.periods
    if sums.warehouse is None:
        return depot.served, orders.local_demand
    from_stock = orders.direct_units * sums.warehouse.is_from_stock
    return depot.served + from_stock - sums.warehouse.late_units, orders.local_demand + from_stock


def at_depots(sums: Sums) -> Sums:
    """Leaves out the customers who are served direct, as a plan's own promises do."""
    return sums._replace(depot=sums.depot._replace(anyone_short=sums.depot.short), warehouse=None)


def weights(measure: str, sums: Sums, values: Floats) -> Floats:
    """Gives each item's value per period: of the units in its fill rate, or else of all."""
    if measure == "fill_rate":
        return values * sums.per_period(counts(measure, sums)[1])
    return values * sums.demand_per_period


def delivered(measure: str, sums: Sums, values: Floats, items: Flags | bool = True) -> float:
    """Gives the share of periods in which nobody was short, or of the units that were on time."""
    good, total = counts(measure, sums)
    own = np.divide(good, total, out=np.ones(total.size), where=total > 0)
    return average(own, weights(measure, sums, values) * items)


def plain(measure: str, sums: Sums, items: Flags) -> float:
    """Gives the same share with every item-period, or every unit, counting alike."""
    good, total = (x[items].sum() for x in counts(measure, sums))
    return float(good / total) if total else 1.0


def judged(targets: Floats, sums: Sums) -> Flags:
    """Picks the replayed items that have one of these targets, or all items if none has."""
    has_target: Flags = ~np.isnan(targets) & (sums.orders.periods > 0)
    return has_target if has_target.any() else np.ones(targets.size, bool)


def average(services: Floats, weights: Floats) -> float:
    """Averages the services of the items that have a weight. Where none has, none was let down."""
    known = weights > 0
    return float(np.average(services[known], weights=weights[known])) if known.any() else 1.0
