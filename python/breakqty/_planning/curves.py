"""Every item's cost at every break quantity, and the range that is nearly as good as the best."""

import numpy as np
import polars as pl

from .._forecast.sizes import Sizes
from .._model import engine
from .._model.parameters import ROUNDING, Flags, Floats
from .networks import Places
from .policies import Policies
from .sites import SingleSite
from .solver import Solver

_MOST_POINTS = 150
_NEAR_BEST = 0.01
_SAME_SHARE = 1e-15


def points(solver: Solver, items: Places, policies: Policies, places: Places) -> pl.DataFrame:
    """Works out the curves of the items at these places, by `place` and `break_quantity`.

    A `depot_cost` holds up to the item's next point. A point `is_supplied` if the warehouse, at its
    planned level, gives the direct lines their target. It is `allowed` if enough orders stay too.
    """
    place, quantities = _grid(solver.forecast.sizes, items, policies.break_quantity, places)
    least_share = solver.settings.columns["min_local_share"][items[place]]
    if isinstance(solver, SingleSite) and solver.settings.scenario.has_lots and places.size > 1:
        found = _sketched(solver, items, policies, place, quantities)
        # The plan was worked out in full, so a draft that seems to beat it is in error.
        is_allowed = found["local_share"] >= least_share - ROUNDING
        floor = np.where(is_allowed, policies.depot_cost[place] - found["direct_cost"], 0)
        found["inventory_cost"] = np.maximum(found["inventory_cost"], floor)
    else:
        found = solver.points(items, policies, place, quantities)
    is_supplied = found.pop("is_supplied") == 1
    columns = {
        "place": place,
        "break_quantity": quantities,
        "depot_cost": engine.total_cost(found),
        **found,
        "is_supplied": is_supplied,
        "allowed": is_supplied & (found["local_share"] >= least_share - ROUNDING),
    }
    return pl.DataFrame(columns).drop_nans("depot_cost")


def _sketched(
    site: SingleSite, items: Places, policies: Policies, place: Places, quantities: Floats
) -> engine.Columns:
    """Drafts many min/max curves, and scales each to pass through its item's plan and no rule."""
    found = site.run("cost", items[place], None, break_quantity=quantities, is_sketch=1.0).columns
    drafted, share = found["inventory_cost"], found["local_share"]

    def scale_at(is_there: Flags, cost: Floats) -> Floats:
        scale, known = np.ones(items.size), is_there & (drafted > 0)
        scale[place[known]] = cost[place[known]] / drafted[known]
        return scale[place]

    planned_share = policies.local_share[place]
    at_plan = scale_at(np.abs(share - planned_share) < _SAME_SHARE, policies.inventory_cost)
    at_no_rule = scale_at(share >= 1, policies.depot_cost_without_rule)
    onward = np.clip((share - planned_share) / np.maximum(1 - planned_share, _SAME_SHARE), 0, 1)
    return found | {"inventory_cost": drafted * (at_plan + onward * (at_no_rule - at_plan))}


def _grid(sizes: Sizes, items: Places, best: Floats, places: Places) -> tuple[Places, Floats]:
    """Lists the break quantities to try for each place: zero, its best and its item's sizes."""
    seen = [_spread(sizes.of(item)) for item in items[places]]
    place = np.r_[places, places, np.repeat(places, [each.size for each in seen])]
    quantity = np.concatenate([np.zeros(places.size), best[places], *seen])
    grid = pl.DataFrame({"place": place, "q": quantity}).filter(pl.col("q").is_finite())
    grid = grid.unique().sort("place", "q")
    return grid["place"].to_numpy(), grid["q"].to_numpy()


def _spread(sizes: Floats) -> Floats:
    """Gives the sizes, or a spread of them if very many differ."""
    seen = np.unique(sizes) if sizes.size > _MOST_POINTS else sizes
    if seen.size <= _MOST_POINTS:
        return seen
    by_rank = np.linspace(0, seen.size - 1, _MOST_POINTS // 2).astype(int)
    by_size = np.searchsorted(seen, np.geomspace(seen[0], seen[-1], _MOST_POINTS // 2)[:-1])
    return seen[np.r_[by_rank, by_size]]


def near_best(curves: pl.DataFrame, policies: Policies) -> tuple[Floats, Floats]:
    """Finds the ends of the unbroken range round each best break quantity that costs within 1%."""
    place, q = curves["place"].to_numpy(), curves["break_quantity"].to_numpy()
    best, least_cost = policies.break_quantity, policies.depot_cost
    limit = (
        least_cost + _NEAR_BEST * np.abs(policies.total_cost) + ROUNDING * policies.inventory_cost
    )
    outside = (curves["depot_cost"].to_numpy() > limit[place]) | ~curves["allowed"].to_numpy()

    def extreme(pick: np.ufunc, among: Flags, start: Floats | float) -> Floats:
        """For each item, the least or greatest of `start` and its points `among` these."""
        found = np.full(best.size, start)
        pick.at(found, place[among], q[among])
        return found

    last_outside = extreme(np.maximum, outside & (q < best[place]), -1.0)
    next_outside = extreme(np.minimum, outside & (q > best[place]), np.inf)
    low = extreme(np.minimum, q > last_outside[place], best)
    high = extreme(np.maximum, q < next_outside[place], best)
    # Whole sizes cost the same up to just below the next one seen.
    whole = np.bincount(place, q % 1, best.size) == 0
    return low, np.where(whole | (next_outside == np.inf), next_outside - 1, high)
