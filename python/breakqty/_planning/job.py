"""A checked request for a plan or a replay."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._fork import require_working_polars
from .._orders import Orders, read_orders
from .._parameters import DEMAND, METHOD
from .._reading import sources
from .history import History
from .settings import Settings


@dataclass(frozen=True)
class Job:
    orders: Orders
    history: History
    settings: Settings
    method: str
    demand: str
    files: list[Path]
    """The inputs, which no output may replace."""

    @staticmethod
    def of(call: Mapping[str, object]) -> "Job":
        """From the arguments of `plan` or `replay`."""
        require_working_polars()
        method, demand = METHOD.check(call["method"]), DEMAND.check(call["demand"])
        orders = (
            call["orders"] if isinstance(call["orders"], Orders) else read_orders(call["orders"])
        )
        settings = Settings.resolve(orders, str(call["period"]), call, call["items"])
        history = History.of(orders, settings.period, call["start"], call["end"])
        master = [] if call["items"] is None else sources.expand(call["items"])
        files = [*orders._files, *(x.resolve() for x in master if isinstance(x, Path))]
        return Job(orders, history, settings, method, demand, files)

    def plannable(self, history: History) -> NDArray[np.int64]:
        """The items with an order in `history` and a holding cost."""
        return np.flatnonzero(
            (history.counts > 0) & ~np.isnan(self.settings.columns["holding_cost"])
        )

    @property
    def remarks(self) -> list[str]:
        """What the user should know about how the inputs were used."""
        outside = self.orders._size.size - self.history.size.size
        remarks = [f"Left out by start and end: {outside:,} orders"] * bool(outside)
        remarks += [quiet] if (quiet := self.history.quiet_end()) else []
        return remarks + (self.settings.master.remarks if self.settings.master else [])
