"""The forecast of each item's order rate and typical size, and of how wrong it may be.

`docs/forecast.md` has the method in one table.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._model.parameters import ROUNDING, Flags, Floats, Numbers
from .._running import ctrl_c
from . import backtest, caution, learning, signals, stock_outs, weekdays
from . import bins as binning
from . import lives as living
from .history import History
from .periods import DAYS_PER_PERIOD, YEAR
from .promises import Record
from .signals import Families, Signal
from .sizes import Seen

_STAYS_WEEKS = 3
"""A plan is taken to be renewed every four weeks, so its last review is this much later."""
_MOST_DAYS_COVERED = 36_500
_LARGEST_VARIANCE = 3.0
_CLASS_WIDTH = 1.5
"""Items are forecast together where the time that their plans cover differs by less than this."""
_SEASON_STARTS = 0.3
"""With its coming weeks this far above the rest in past years, a silent item has not stopped."""


class Rates(NamedTuple):
    per_period: Floats
    chance: Floats
    bursts: Floats
    drift: Floats
    """Over t periods, demand's squared coefficient of variation is bursts / t + drift, of which
    Poisson orders would give chance / t."""
    new: Flags
    stopped: Flags
    ran_out: Flags
    """Whether the item seems to have been out of stock within the last year."""
    records: tuple[tuple[Flags, Record], ...] = ()
    """The items of each class of horizons, and how forecasts over that horizon have done."""

    def variance(self, items: NDArray[np.int64], horizon: Numbers, caution: Numbers) -> Floats:
        """The squared coefficient of variation of the rate itself."""
        excess = (self.bursts[items] - self.chance[items]) / horizon + self.drift[items]
        return np.clip(caution * excess, 0, _LARGEST_VARIANCE)


def days_covered(period: str, horizon: float) -> int:
    """How far past the history a forecast looks."""
    days = horizon * DAYS_PER_PERIOD[period] + 7 * _stays(period)
    return min(round(days), _MOST_DAYS_COVERED)


def _stays(period: str) -> int:
    return 0 if period == "month" else _STAYS_WEEKS


def steady(history: History) -> Rates:
    zeros, none = np.zeros(history.items), np.zeros(history.items, bool)
    return Rates(history.counts / history.periods, zeros, zeros, zeros, none, none, none)


def adaptive(
    history: History, seen: Seen, horizons: Floats, families: Families
) -> tuple[Rates, Floats]:
    """Forecasts each item's order rate, and its volume per order in `Seen.volumes`' units.

    Each item is forecast over the median of the `horizons` that are close to its own.
    """
    bins = binning.count(history, seen.volumes())
    is_out = stock_outs.find(bins)
    bins.open_share[is_out] = 0
    lives = living.of(bins.orders, bins.open_share)
    covered = np.minimum(horizons / bins.periods, bins.per_year) + _STAYS_WEEKS
    classes = np.floor(np.log(covered) / np.log(_CLASS_WIDTH))

    def of_class(in_class: Flags) -> tuple[Rates, Floats]:
        horizon = float(np.median(horizons[in_class]))
        return _over(horizon, in_class, history, seen, bins, lives, families)

    first, *others = (classes == each for each in np.unique(classes))
    rates, volume_per_order = of_class(first)
    for in_class in others:
        own_rates, own_volume = of_class(in_class)
        rates = _joined(rates, own_rates, in_class)
        volume_per_order = np.where(in_class, own_volume, volume_per_order)
    drift = rates.drift + weekdays.variances(history, horizons)
    ran_out = np.asarray(is_out[-round(bins.per_year) :].any(axis=0))
    return rates._replace(drift=drift, ran_out=ran_out), volume_per_order


def _joined(rates: Rates, own: Rates, in_class: Flags) -> Rates:
    """Gives the items of a class their `own` rates, and leaves the others theirs."""
    figures: dict[str, Any] = {
        name: np.where(in_class, getattr(own, name), getattr(rates, name))
        for name in Rates._fields
        if name != "records"
    }
    return Rates(**figures, records=rates.records + own.records)


def _over(
    horizon: float,
    in_class: Flags,
    history: History,
    seen: Seen,
    bins: binning.Bins,
    lives: living.Lives,
    families: Families,
) -> tuple[Rates, Floats]:
    """Forecasts the whole catalogue over one horizon, since every item has something to teach."""
    teachers = backtest.teachers(bins.orders)
    test = backtest.Backtest(len(bins.orders), horizon / bins.periods, _stays(history.period))

    of_orders = signals.of(bins.orders, test, lives, bins.per_year, families)
    of_volume = signals.of(bins.volume, test, lives, bins.per_year, families)
    if history.is_dated_by_month and (history.period != "month" or history.days < YEAR):
        # The signals would only learn on which day of the month the lines are dated.
        of_orders, of_volume = of_orders.muted(), of_volume.muted()
    # The number of orders is the steadier sign, so the volume may follow it too.
    borrowed = [Signal(each.values, 0.0) for each in of_orders.all if not each.is_shared]
    learn_from = (test, lives, teachers)
    orders = learning.forecasts(bins.orders, of_orders.average, of_orders.all, *learn_from)[-1]
    volume = learning.forecasts(
        bins.volume, of_volume.average, [*of_volume.all, *borrowed], *learn_from
    )
    ctrl_c.heed()
    bursts, drift, record = caution.learn(bins.volume, volume, of_orders, *learn_from, seen.units)

    stopped = lives.stopped & (of_orders.season < _SEASON_STARTS)
    lately = test.back(test.origins[-1:], half_life=1.5)[0]
    per_bin = np.where(
        stopped,
        np.minimum(lately @ bins.orders / np.maximum(lately @ bins.open_share, ROUNDING), orders),
        orders,
    )
    rates = Rates(
        per_period=per_bin / bins.periods,
        chance=bins.periods / volume[-1],
        bursts=bursts * bins.periods / volume[-1],
        drift=drift,
        new=lives.new(bins.per_year),
        stopped=stopped,
        ran_out=np.zeros(stopped.size, bool),
        records=((in_class, record),),
    )
    return rates, volume[-1] / orders
