"""The records that a replay gives to the layers above."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, NamedTuple

import polars as pl

from .._planning.direct import Direct
from .._planning.records import Basis

Finding = Literal["paid", "did not pay", "no change", "too short", "too noisy", "unequal service"]


class Outcome(NamedTuple):
    """What one policy brought per period over all items, with nothing scaled unless it says so."""

    cost: float
    cost_at_equal_service: float | None
    """The cost with safety stock scaled to the target, or None where that is not reached."""
    weighted_service: dict[str, float]
    """The `service_level` and `fill_rate`, with each item counting by the value of its demand.

    Where any item has such a target, only those items count.
    """
    plain_service: dict[str, float]
    """The same two, with every item-period and every unit counting alike."""
    targets: dict[str, float]
    """The items' targets of each kind that was asked, weighted as the service is."""
    direct: Direct
    direct_count: int
    """The number of direct orders from a warehouse's stock that is counted, in all periods."""
    waiting_count: int | None
    """How many of those had to wait at the warehouse, if that is counted."""


class Gain(NamedTuple):
    """What a policy gained per period against another."""

    amount: float | None
    """None where its service was worse and no equal service was reached."""
    base: float
    """The other's cost, which the amount is part of."""
    basis: Literal["as it happened", "at equal service", "the whole cost"]
    earned: float = 0.0
    """What shipping direct earned beyond the whole cost, which the amount leaves out."""
    against: str = "no_rule"

    @property
    def uncapped(self) -> float | None:
        return None if self.amount is None else self.amount + self.earned

    @property
    def share(self) -> float | None:
        return self.amount / self.base if self.amount is not None and self.base > 0 else None


class Shortfall(NamedTuple):
    """A way of counting service in which one policy was worse than another."""

    measure: str
    is_weighted: bool
    own: float
    other: float


class Doubt(NamedTuple):
    """What speaks for the plan's gain being luck."""

    margin: float | None
    """Chance alone could move the gain per period this far, if there are periods to tell."""
    direct_lines: int
    gain_where_sent: float
    """The gain as it happened, on the items of which any line went direct."""
    few_items: list[int]
    """The items that bring most of the gain, by their numbers, if they are only a few."""
    gain_of_few: float


class Caveats(NamedTuple):
    """Further figures by which to judge the plan's gain. Values are units without any prices."""

    uncounted_share: float
    """Of the value sold, on items that had no plan at the time."""
    odd_items: list[str]
    gain_of_odd_items: float
    """The gain as it happened on the items whose code may stand for no real goods."""
    stock_freed: float
    """Its average value, against our levels without the rule."""


class Verdict(NamedTuple):
    """Whether the rule paid, and how sure that is."""

    finding: Finding
    doubt: Doubt
    better: list[str]
    """The rivals that did better than the plan."""
    cheaper: dict[str, Shortfall]
    """The other rivals that cost less, each with the service in which it was worse."""


@dataclass(frozen=True)
class ReplayResult:
    """What each policy would have cost per period, and what service it would have given."""

    table: pl.DataFrame
    """A row for each item and `policy`."""
    totals: pl.DataFrame
    """A row for each `policy`."""
    outcomes: dict[str, Outcome]
    gains: dict[str, Gain]
    """Each policy's, over the cheapest one without a rule that served as well."""
    saving: Gain
    """The plan's gain that is judged. It is over today's figures, if any are known."""
    few_items: list[str]
    """The codes of the verdict's few items."""
    verdict: Verdict
    caveats: Caveats
    trade_offs: pl.DataFrame
    """Each `policy` with more and with less safety stock: its `service` and `cost`."""
    stock_and_service: pl.DataFrame
    """Three of the policies at a few `target`s of a `goal`: their `stock_value` and `fill_rate`."""
    without_todays: int
    """The replayed items that have no Min and Max today, where others have."""
    has_unstocked: bool
    """Whether any item was at any time meant to have no stock."""
    measures: list[str]
    """Of `service_level` and `fill_rate`, those to judge by. The trade-offs have the first."""
    has_mixed_goals: bool
    """Whether some items lack a kind of target that others have."""
    left_out: pl.DataFrame
    """The labels and `problem` of each item that could not be replayed."""
    first_day: dt.date
    last_day: dt.date
    periods: int
    """The number of periods in which any item was charged."""
    is_longest: bool
    """Whether a whole year was tried, so that a longer history would add no periods."""
    basis: Basis
