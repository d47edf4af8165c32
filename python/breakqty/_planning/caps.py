"""Holds a site's levels to their caps, with the rule and without it alike."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from .._model.engine import Columns
from .._model.parameters import ROUNDING, Flags, Floats
from .._settings.per_item import Settings
from . import networks
from .networks import Places
from .policies import Policies
from .stocking import Stocking

_HALVINGS = 5


@dataclass(frozen=True)
class Caps:
    """Works out anew those rows that the engine, which knows no cap, has given too much stock."""

    stocking: Stocking
    settings: Settings
    demand: Floats
    price: Callable[[Places, Columns], Policies]
    """Gives some items' policies under a break quantity and any levels, whatever their caps."""

    def on_prices(self, items: Places, free: Policies) -> Policies:
        """Caps policies whose break quantities were given."""
        rows = self._whole_networks(items, self._is_over(items, free))
        if not rows.any():
            return free
        return free.with_rows(rows, self._lowered(items[rows], free.only(rows)))

    def on_choices(self, items: Places, free: Policies) -> Policies:
        """Caps the best policies. An item without stock gets no rule, nor one that then loses."""
        is_unstocked = self.stocking.is_unstocked[items] & free.is_solved
        free = replace(free, break_quantity=np.where(is_unstocked, np.inf, free.break_quantity))
        is_touched = self._is_over(items, free) | self._is_over(items, free.without_rule())
        rows = self._whole_networks(items, is_touched | (is_unstocked & (free.direct_orders > 0)))
        if not rows.any():
            return free
        touched, network = items[rows], self.settings.network[items[rows]]
        no_rule = self._under(touched, np.full(touched.size, np.inf)).as_no_rule(network)
        own = self._under(touched, free.break_quantity[rows]).compared_as(no_rule, network)
        gain = own.total_gain if own.warehouse is None else networks.totals(network, own.total_gain)
        return free.with_rows(rows, own.where(gain >= 0, no_rule))

    def _under(self, items: Places, quantities: Floats) -> Policies:
        return self.on_prices(items, self.price(items, {"break_quantity": quantities}))

    def _highest(self, items: Places, policies: Policies) -> Floats:
        return self.stocking.highest(items, self.demand[items] * policies.local_volume_share)

    def _is_over(self, items: Places, policies: Policies) -> Flags:
        is_over: Flags = policies.order_up_to > self._highest(items, policies)
        if policies.warehouse:
            level = policies.warehouse.order_up_to
            is_over |= self._has_no_stock_anywhere(items) & (level > 0) & (level < np.inf)
        return is_over

    def _has_no_stock_anywhere(self, items: Places) -> Flags:
        is_stocked = ~self.stocking.is_unstocked[items]
        return ~networks.any_of(self.settings.network[items], is_stocked)

    def _whole_networks(self, items: Places, rows: Flags) -> Flags:
        if not self.settings.scenario.has_warehouse or not rows.any():
            return rows
        return networks.any_of(self.settings.network[items], rows)

    def _lowered(self, items: Places, free: Policies) -> Policies:
        """Lowers the levels to their caps. Under a Max that fell, the Min makes up what it can."""
        cap = self._highest(items, free)
        is_over = free.order_up_to > cap
        given = {
            "break_quantity": free.break_quantity,
            "order_up_to": np.where(is_over, cap, np.nan),
        }
        if free.warehouse:
            is_empty = self._has_no_stock_anywhere(items) & np.isfinite(free.warehouse.order_up_to)
            given["warehouse_order_up_to"] = np.where(is_empty, 0.0, np.nan)
        if not self.settings.scenario.has_lots:
            return self.price(items, given)

        is_whole = self.stocking.has_whole_sizes[items]
        cap = np.where(is_over, cap, 0)  # the other rows may have none
        high = np.where(is_whole, cap - 1, cap - ROUNDING * np.maximum(cap, 1))
        low = np.minimum(free.reorder_point, high)
        by_fill_rate = ~np.isnan(self.settings.columns["fill_rate"][items])

        def with_min(reorder_point: Floats) -> Policies:
            mins = {"reorder_point": np.where(is_over, reorder_point, np.nan)}
            return self.price(items, given | mins)

        def service(policies: Policies) -> Floats:
            return np.where(by_fill_rate, policies.fill_rate, policies.service_level)

        target = np.fmin(*(self.settings.columns[x][items] for x in ("fill_rate", "service_level")))
        wanted, middle = np.fmin(target, service(free)), low
        for _ in range(_HALVINGS + 1):
            if not (is_over & (low < high)).any():
                break
            is_enough = service(with_min(middle)) >= wanted
            low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
            with np.errstate(invalid="ignore"):
                middle = np.where(is_whole, np.ceil((low + high) / 2), (low + high) / 2)
        return with_min(high)
