"""Every item's cost at every break quantity, and the range that is nearly as good as the best."""

import numpy as np
import polars as pl

from .._model import engine
from .._model.parameters import ROUNDING, Flags, Floats
from .._settings.large_lines import LargeLines
from .job import Job
from .networks import Places
from .policies import Policies
from .solver import Solver

_MOST_POINTS, _MOST_SLOW_POINTS = 150, 40
"""A point is slow where its whole network is solved anew."""
_WIDE_GAP, _IN_A_GAP = 1.3, (0.25, 0.5, 0.75)
_NEAR_BEST = 0.01
_SAME_SHARE = 1e-15


def points(job: Job, items: Places, policies: Policies, places: Places) -> pl.DataFrame:
    """Works out the curves of the items at these places, by `place` and `break_quantity`.

    A `depot_cost` holds up to the item's next point. A point `is_supplied` if the warehouse, at its
    planned level, gives the direct lines their target. It is `allowed` if enough orders stay too.
    """
    solver, caps = job.solver, job.stocking.cover
    place, quantities = _grid(solver, items, policies.break_quantity, places)
    least_share = solver.settings.columns["min_local_share"][items[place]]
    scenario = solver.settings.scenario
    is_plain_site = not (scenario.has_warehouse or scenario.routing.is_by_order)
    is_drafted = is_plain_site and scenario.has_lots and places.size > 1
    found = solver.points(items, policies, place, quantities, is_sketch=float(is_drafted))
    is_rough = is_drafted | (np.isfinite(caps[items[place]]) & (not scenario.routing.is_by_order))
    if is_rough.any():
        bent = _through_the_plan(found, policies, place, to_no_rule=not scenario.links_items)
        # The plan was worked out in full, so a draft that seems to beat it is in error.
        is_allowed = found["local_share"] >= least_share - ROUNDING
        floor = np.where(is_allowed, policies.depot_cost[place] - found["direct_cost"], 0)
        bent = np.maximum(bent, floor) if is_drafted else bent
        found["inventory_cost"] = np.where(is_rough, bent, found["inventory_cost"])
    if solver.settings.scenario.has_warehouse and places.size > 1:
        # A sketch that seems to beat the plan is as far out as one that is dearer by as much.
        below_plan = np.maximum(policies.depot_cost[place] - engine.total_cost(found), 0)
        found["inventory_cost"] += 2 * below_plan * solver.is_sketched(items)[place]
    least = solver.settings.large_lines.least_quantity[items[place]]
    is_supplied = (found.pop("is_supplied") == 1) & (
        (quantities >= least) | (found["local_share"] >= 1)
    )
    columns = {
        "place": place,
        "break_quantity": quantities,
        "depot_cost": engine.total_cost(found),
        **found,
        "is_supplied": is_supplied,
        "allowed": is_supplied & (found["local_share"] >= least_share - ROUNDING),
    }
    return pl.DataFrame(columns).drop_nans("depot_cost")


def _through_the_plan(
    found: engine.Columns, policies: Policies, place: Places, *, to_no_rule: bool
) -> Floats:
    """Scales each curve's cost of stock to pass through its item's plan, and through no rule.

    That is for drafts of many min/max curves, and for curves that know nothing of a cap.
    """
    drafted, share = found["inventory_cost"], found["local_share"]

    def scale_at(is_there: Flags, cost: Floats) -> Floats:
        scale, known = np.ones(policies.depot_cost.size), is_there & (drafted > 0)
        scale[place[known]] = cost[place[known]] / drafted[known]
        return scale[place]

    planned_share = policies.local_share[place]
    at_plan = scale_at(np.abs(share - planned_share) < _SAME_SHARE, policies.inventory_cost)
    at_no_rule = scale_at(share >= 1, policies.depot_cost_without_rule) if to_no_rule else at_plan
    onward = np.clip((share - planned_share) / np.maximum(1 - planned_share, _SAME_SHARE), 0, 1)
    return drafted * (at_plan + onward * (at_no_rule - at_plan))


def _grid(solver: Solver, items: Places, best: Floats, places: Places) -> tuple[Places, Floats]:
    """Lists the break quantities to try for each place: the least, its best, and its sizes."""
    large = solver.settings.large_lines
    is_slow = places.size == 1 and solver.is_sketched(items[places]).all()
    most = _MOST_SLOW_POINTS if is_slow else _MOST_POINTS
    seen = [_spread(solver.forecast.sizes.of(item), most) for item in items[places]]
    place = np.r_[places, places, np.repeat(places, [each.size for each in seen])]
    least = np.nan_to_num(large.least_quantity[items[places]], posinf=0)
    quantity = np.concatenate([np.zeros(places.size), best[places], *seen])
    if least.any():
        place, quantity = np.r_[place, places], np.r_[quantity, least]
    if large.splits.any():
        place, quantity = _with_rungs(place, quantity, large, items)
    grid = pl.DataFrame({"place": place, "q": quantity}).filter(pl.col("q").is_finite())
    grid = grid.unique().sort("place", "q")
    return grid["place"].to_numpy(), grid["q"].to_numpy()


def _with_rungs(
    place: Places, quantity: Floats, large: LargeLines, items: Places
) -> tuple[Places, Floats]:
    """Adds points in the wide gaps between sizes, since a split line's cost changes there too."""
    order = np.lexsort((quantity, place))
    place, quantity = place[order], quantity[order]
    low, high, row = quantity[:-1], quantity[1:], place[1:]
    is_wide = (row == place[:-1]) & (low > 0) & (high > _WIDE_GAP * low) & (high < np.inf)
    low, high, row = low[is_wide], high[is_wide], row[is_wide]
    rungs = [large.limits(low * (high / low) ** share, items[row]) for share in _IN_A_GAP]
    return np.concatenate([place, *[row] * len(rungs)]), np.concatenate([quantity, *rungs])


def _spread(sizes: Floats, most: int) -> Floats:
    """Gives the sizes, or a spread of them if very many differ."""
    seen = np.unique(sizes) if sizes.size > most else sizes
    if seen.size <= most:
        return seen
    by_rank = np.linspace(0, seen.size - 1, most // 2).astype(int)
    by_size = np.searchsorted(seen, np.geomspace(seen[0], seen[-1], most // 2)[:-1])
    return seen[np.r_[by_rank, by_size]]


def near_best(curves: pl.DataFrame, policies: Policies, splits: Flags) -> tuple[Floats, Floats]:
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
    # Whole sizes cost the same up to just below the next one seen, unless that would be split.
    whole = (np.bincount(place, q % 1, best.size) == 0) & ~splits
    return low, np.where(whole | (next_outside == np.inf), next_outside - 1, high)
