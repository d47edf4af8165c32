"""Keeps the last plan's break quantities, but for those whose change gains most."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._model import engine
from .._model.parameters import ROUNDING, Flags, Floats, Numbers
from . import networks
from .networks import Places
from .policies import Policies
from .solver import Solver

MOST_GIVEN_UP = 0.01
"""The share of the best plan's cost that keeping may add."""
SHARE_SLACK = 0.05
"""A break quantity that is kept may miss the least local share by this much."""
_STEP, _MOST_ROUNDS = 0.1, 6
"""Each further round takes twice as large a share off the allowance."""
_DECIMALS_SHOWN = range(2, 10)


class Kept(NamedTuple):
    """A plan with few new break quantities."""

    policies: Policies
    old: Floats
    """The last plan's break quantities, or NaN."""
    gain: Floats
    """What each row's best break quantity gains against its old one, or NaN without one."""
    is_forced: Flags
    """The rows whose old break quantity would keep too few lines local."""


def keep(solver: Solver, items: Places, best: Policies, old: Floats, **given: Numbers) -> Kept:
    """Changes the `old` break quantities that gain most, until the rest give up little.

    Rows bear on each other through a warehouse or a shipment, so the whole is then worked out, and
    more is changed if it gives up too much after all.
    """
    old = np.where(best.is_solved, _unrounded(old, best.break_quantity), np.nan)
    gain, is_forced = _gains(solver, items, best, old, **given)
    least = float(np.nansum(best.total_cost))
    allowance = budget = MOST_GIVEN_UP * abs(least)
    for attempt in range(_MOST_ROUNDS):
        stays = smallest_within(np.where(is_forced, np.nan, gain), budget)
        quantities = np.where(
            stays, old, np.nan_to_num(best.break_quantity, nan=np.inf, posinf=np.inf)
        )
        found = evaluated(solver, items, best, quantities, **given)
        is_sound = (found.is_solved >= best.is_solved).all()
        is_sound &= solver.keeps_enough_orders(items, quantities, SHARE_SLACK)
        lost = float(found.total_cost[best.is_solved].sum()) - least
        if is_sound and lost <= allowance + ROUNDING * abs(least):
            return Kept(replace(found, surcharge=best.surcharge), old, gain, is_forced)
        budget -= max(lost - allowance, 0) + _STEP * allowance * 2**attempt
    return Kept(best, old, gain, is_forced)


def _unrounded(old: Floats, best: Floats) -> Floats:
    """Takes an old break quantity as the best one where it is that, as a spreadsheet rounds it.

    A hair less would send a whole size direct.
    """
    slack = ROUNDING * np.where(np.isfinite(best), best, 0)
    for decimals in _DECIMALS_SHOWN:
        if np.array_equal(old, old.round(decimals), equal_nan=True):
            slack += np.where(old == best.round(decimals), 10.0**-decimals, 0)
            break
    return np.where(np.isclose(old, best, rtol=0, atol=slack), best, old)


def evaluated(
    solver: Solver, items: Places, best: Policies, quantities: Floats, **given: Numbers
) -> Policies:
    """Works out the policies. Rows that no other break quantity touches keep the best's figures."""
    differs = best.is_solved & (quantities != best.break_quantity)
    if not differs.any():
        return best
    found = solver.under(items, quantities, best, **given)
    if solver.settings.scenario.links_items:
        return found
    if best.warehouse:
        differs = networks.any_of(solver.settings.network[items], differs)
    return found.where(differs, best)


def smallest_within(gains: Floats, budget: float) -> Flags:
    """Marks the smallest gains, as many as add up to the budget."""
    order = np.argsort(gains, kind="stable")
    is_within = np.zeros(gains.size, bool)
    is_within[order] = gains[order].cumsum() <= budget
    return is_within


def _gains(
    solver: Solver, items: Places, best: Policies, old: Floats, **given: Numbers
) -> tuple[Floats, Flags]:
    gain, share = np.where(np.isnan(old), np.nan, 0.0), best.local_share.copy()
    differs = np.flatnonzero(~np.isnan(old) & (old != best.break_quantity))
    if differs.size:
        points = solver.points(items, best, differs, old[differs])
        gain[differs] = engine.total_cost(points) - best.depot_cost[differs]
        share[differs] = points["local_share"]
    if differs.size and best.warehouse:
        quantities = np.where(np.isnan(old), best.break_quantity, old)
        found = evaluated(solver, items, best, quantities, **given)
        gain[differs] = _shared_out(
            solver.settings.network[items], found, best, differs, gain[differs]
        )
        share = found.local_share
    least_share = solver.settings.columns["min_local_share"][items]
    is_forced = ~np.isnan(old) & (share < least_share - SHARE_SLACK - ROUNDING)
    is_forced |= old < solver.settings.large_lines.least_quantity[items]
    is_forced |= solver.stocking.is_unstocked[items]
    return gain, is_forced & (old < best.break_quantity)


def _shared_out(
    network: Places, found: Policies, best: Policies, differs: Places, at_one_level: Floats
) -> Floats:
    """Shares each item's gain, with its warehouse's best level, as its depots gain at one level."""
    whole = networks.totals(network, found.total_cost - best.total_cost)
    weight = np.zeros(network.size)
    weight[differs] = np.maximum(
        np.where(np.isfinite(at_one_level), at_one_level, whole[differs]), 0
    )
    weight[differs] += ROUNDING * (1 + np.abs(whole[differs]))
    return whole[differs] * weight[differs] / networks.totals(network, weight)[differs]
