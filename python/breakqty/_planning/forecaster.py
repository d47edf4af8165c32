"""Forecasts one history for whichever lead times are asked, and remembers what it has made."""

from dataclasses import dataclass, field, replace

import numpy as np

from .._forecast.demand import Forecast, forecast, rates_alone
from .._forecast.history import History
from .._forecast.rates import Rates
from .._settings.per_item import Settings
from . import networks
from .networks import Places


@dataclass(frozen=True)
class Forecaster:
    """Only a plan's lead times bear on its forecasts, so plans that agree in those share them."""

    history: History
    demand: str
    families: list[Places]
    """Items that may share a season: those of a group, and one item's locations."""
    _of_rows: dict[bytes, Forecast] = field(default_factory=dict, init=False)
    _of_items: dict[bytes, Rates] = field(default_factory=dict, init=False)

    def of_rows(self, settings: Settings) -> Forecast:
        """Forecasts each item at each location, over its lead time and one period."""
        horizons = settings.columns["lead_time"] + 1
        if (key := horizons.tobytes()) not in self._of_rows:
            self._of_rows[key] = forecast(self.history, self.demand, horizons, self.families)
        return self._of_rows[key]

    def of_items(self, settings: Settings) -> Rates:
        """Forecasts the orders of all an item's locations together, as its warehouse sees them."""
        network, first = settings.network, networks.starts(settings.network)
        if first.size == network.size:
            return self.of_rows(settings).rates
        horizons = np.maximum(settings.warehouse["warehouse_lead_time"][first], 1)
        if (key := horizons.tobytes()) not in self._of_items:
            item = network[self.history.item].astype(np.uint32)
            together = replace(self.history, locations=np.zeros(first.size, np.int64), item=item)
            self._of_items[key] = rates_alone(together, self.demand, horizons)
        return self._of_items[key]
