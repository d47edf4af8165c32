"""From a history to each item's demand: an order rate and a law of sizes."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._model import engine
from .._model.parameters import Flags, Floats, Numbers
from .._running import background
from .._running.caching import cached_property
from . import rates, sizes
from .history import History
from .signals import Families


@dataclass(frozen=True)
class Forecast:
    rates: rates.Rates
    sizes: sizes.Sizes
    laws: engine.Laws
    """The sizes, as the engine holds them."""

    @cached_property
    def mean_size(self) -> Floats:
        return self.sizes.means()

    @property
    def demand(self) -> Floats:
        """Each item's units per period."""
        return self.rates.per_period * self.mean_size

    def with_demand(self, demand: Floats) -> "Forecast":
        """With these units per period where they are not NaN. The sizes and the error stay."""
        given = ~np.isnan(demand) & (self.mean_size > 0)
        rate = np.divide(demand, self.mean_size, out=self.rates.per_period.copy(), where=given)
        # Bursts are a number of orders, so they matter less the more of them come.
        thinner = np.divide(self.rates.per_period, rate, out=np.ones(rate.size), where=rate > 0)
        thinner[self.rates.stopped] = 1
        changed = self.rates._replace(
            per_period=rate,
            chance=self.rates.chance * thinner,
            bursts=self.rates.bursts * thinner,
            stopped=self.rates.stopped & ~given,
        )
        return replace(self, rates=changed)

    def caution(self, goals: engine.Columns, shares_its_target: Flags) -> Floats:
        """Gives each item the factor on its variance with which past plans would have done best.

        It is for the typical goal of the items that share its kind of goal and its horizon.
        """
        factors = np.ones(self.rates.per_period.size)
        holding = goals["holding_cost"]
        risks = holding / np.where(holding > 0, holding + goals["shortage_cost"], np.nan)
        for in_class, record in self.rates.records:
            for goal, is_shared in itertools.product(("service_level", "fill_rate"), (False, True)):
                has_it = in_class & ~np.isnan(goals[goal]) & (shares_its_target == is_shared)
                if has_it.any():
                    target, lead_time = (np.median(goals[x][has_it]) for x in (goal, "lead_time"))
                    factors[has_it] = record.factor_for_target(goal, target, lead_time + 1)
                if has_it.any() and goal == "fill_rate" and not is_shared:
                    factors[has_it] *= record.factor_for_surges
            if (has_it := in_class & ~np.isnan(risks)).any():
                factors[has_it] = record.cheapest_factor(float(np.median(risks[has_it])), holding)
        return factors

    def inputs(
        self, items: NDArray[np.int64], horizon: Numbers, caution: Numbers = 1.0
    ) -> engine.Columns:
        """The engine's columns for the demand of these items over so many periods."""
        return {
            "law": items.astype(float),
            "order_rate": self.rates.per_period[items],
            "rate_variance": self.rates.variance(items, horizon, caution),
        }


def rates_alone(history: History, demand: str, horizons: Floats) -> rates.Rates:
    """Forecasts each item's order rate over its horizon, without the sizes."""
    if _is_steady(history, demand):
        return rates.steady(history)
    return rates.adaptive(history, sizes.Seen(history), horizons, ())[0]


def _is_steady(history: History, demand: str) -> bool:
    return demand == "steady" or not history.size.size


def forecast(history: History, demand: str, horizons: Floats, families: Families = ()) -> Forecast:
    """Forecasts each item's demand over its horizon, which is its lead time plus one period."""
    if _is_steady(history, demand):
        rate, size = rates.steady(history), sizes.steady(history)
    else:
        seen = sizes.Seen(history)
        rate, volume_per_order = rates.adaptive(history, seen, horizons, families)
        size = seen.coming(volume_per_order)
    laws = engine.Laws.observed(
        size.values, size.weights, size.offsets.tolist(), background.threads()
    )
    return Forecast(rate, size, laws)
