"""What a few other targets would have delivered, and with how much stock.

A policy's own target is replayed on every item. The others are replayed on a sample, in which an
item's chance goes with the spread of its sales. The sample tells by what factor the stock and the
misses change.
"""

from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.inputs import GOALS, ONE_TARGET
from .._model.parameters import SMALLEST, Floats
from .._planning import direct, networks
from .._planning.job import Job
from .._planning.networks import Places
from .._settings.per_item import Settings
from . import ledger, service
from .accounts import Sums
from .ledger import Ledger, World
from .rules import Rule

POLICIES = ("plan", "no_rule", "smoothing")
_FACTORS = (4.0, 0.25, 0.05)
"""The other targets accept about so many times the shortages of the one that was asked."""
_ROUND_RISKS = np.r_[0.5, 0.3, np.outer(10.0 ** -np.arange(1, 8), [2, 1, 0.5]).ravel()]
_SAMPLE = 200
_EVEN_SHARE = 0.1
"""This share of the sample goes by no sales, since items that hardly sell hold stock too."""
_FIGURES = (
    "break_quantity",
    *("order_up_to", "reorder_point"),
    *("warehouse_order_up_to", "warehouse_reorder_point"),
)
_DIGITS = 9


class Rung(NamedTuple):
    """One policy at one other target."""

    policy: str
    risk_factor: float


class Ladder(NamedTuple):
    """The targets to try, and the rows to try them on."""

    goal: str
    """The kind of goal that most items have."""
    targets: dict[float, float]
    """For each factor on the shortages, that goal's figure. The factor 1 is what was asked."""
    weights: Floats
    """The rows that each row of the sample stands for, and 0 for any other."""

    @property
    def other_factors(self) -> list[float]:
        return [factor for factor in self.targets if factor != 1]


def ladder(job: Job) -> Ladder:
    """Chooses round targets on both sides of the one that was asked."""
    settings = job.settings
    goal = max((*GOALS, ONE_TARGET), key=lambda name: np.count_nonzero(settings.is_given(name)))
    asked = float(np.nanmedian(settings.raw[goal]))
    if goal == "shortage_cost":
        targets = {factor: asked / factor for factor in _FACTORS}
    else:
        risk = 1 - asked
        nearest = (_ROUND_RISKS[np.abs(np.log(_ROUND_RISKS / risk / x)).argmin()] for x in _FACTORS)
        targets = {round(x / risk, _DIGITS): round(1 - x, _DIGITS) for x in map(float, nearest)}
    return Ladder(goal, targets | {1.0: asked}, _sample(job, settings))


def _sample(job: Job, settings: Settings) -> Floats:
    starts = networks.starts(settings.network)
    if settings.network.size <= _SAMPLE:
        return np.ones(settings.network.size)
    history = job.history
    spread = np.sqrt(history.total(history.size**2 * history.in_last_year)) * direct.worth(
        job.prices
    )
    sales = np.add.reduceat(spread, starts) + SMALLEST
    share = (1 - _EVEN_SHARE) * sales / sales.sum() + _EVEN_SHARE / starts.size
    count = _SAMPLE * np.sqrt(starts.size / settings.network.size)  # fewer of large networks
    return networks.sample(settings.network, count * share)


def points(
    own: Ledger, others: dict[float, Rule], ladder: Ladder, values: Floats, small: World | None
) -> list[tuple[float, float, float]]:
    """Lists a policy's targets, each with the value of its stock and the fill rate delivered.

    `others` has for each factor the rule of the sample's rows. `small` is the world of those rows
    alone, where they have one.
    """
    sample = np.flatnonzero(ladder.weights)
    before = _amounts(own.sums, values)
    totals = {1.0: [float(amounts.sum()) for amounts in before]}
    for factor, rule in others.items():
        if small:
            after = [amounts.copy() for amounts in before]
            of_sample = Rule._make(table[:, sample] for table in own.rule)
            sums = ledger.book(small, _in_place_of(of_sample, rule)).sums
            for amounts, new in zip(after, _amounts(sums, values[sample]), strict=True):
                amounts[sample] = new
        else:
            whole = _in_place_of(own.rule, rule, sample)
            is_routed_alike = np.array_equal(whole.break_quantity, own.rule.break_quantity)
            sums = ledger.book(own.world, whole, own.routed if is_routed_alike else None).sums
            after = list(_amounts(sums, values))
        changed = zip(before, after, strict=True)
        totals[factor] = [_estimate(old, new, ladder.weights) for old, new in changed]
    return sorted(
        (ladder.targets[factor], stock, max(1 - missed / max(demand, SMALLEST), 0))
        for factor, (stock, missed, demand) in totals.items()
    )


def _in_place_of(own: Rule, other: Rule, rows: Places | slice = slice(None)) -> Rule:
    """Gives some rows of a rule the figures of another, wherever that has a plan."""
    levels = {name: getattr(own, name).copy() for name in _FIGURES}
    for name, table in levels.items():
        table[:, rows] = np.where(other.has_plan, getattr(other, name), table[:, rows])
    return own._replace(**levels)


def _amounts(sums: Sums, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Gives for each row the value of its stock, of its misses, and of the demand that counts."""
    stock = sums.per_period(sums.depot.stock_on_hand)
    if sums.warehouse:
        stock = stock + sums.warehouse.per_period(sums.warehouse.stock)
    served, demand = (values * sums.per_period(x) for x in service.counts("fill_rate", sums))
    return values * stock, demand - served, demand


def _estimate(old: Floats, new: Floats, weights: Floats) -> float:
    """Estimates the new total. Rows that stand for themselves alone count as they are."""
    is_certain = weights == 1
    rest, before = old[~is_certain].sum(), (weights * ~is_certain) @ old
    after = (weights * ~is_certain) @ new
    return float(new[is_certain].sum() + (rest * after / before if before > 0 else rest + after))


def table(found: dict[str, list[tuple[float, float, float]]], ladder: Ladder) -> pl.DataFrame:
    """Gives a row for each policy and target. Smoothing takes a shared one as a service level."""
    rows = []
    for policy in POLICIES:
        is_one_factor = policy == "smoothing" and ladder.goal == ONE_TARGET
        goal = "service_level" if is_one_factor else ladder.goal
        rows += [(policy, goal, *point) for point in found[policy]]
    return pl.DataFrame(
        rows, ["policy", "goal", "target", "stock_value", "fill_rate"], orient="row"
    )
