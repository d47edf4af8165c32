"""Each item's forecast lines by size, and how many of them stay at the depot."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._forecast.demand import Forecast
from ..._forecast.history import History
from ..._model import engine
from ..._model.parameters import Flags, Floats
from ..._reading.book import OrderBook
from ..._reading.customer_orders import OrderLines, within
from ..._running import background
from ..._running.caching import cached_property
from ..._settings.per_item import Settings
from .. import direct
from ..networks import Places
from ..sites import Exceptions

_BORROWED_LINES = 5.0
"""A size not seen lately leaves as its item's lines do, with so many of all items' among them."""


class Past(NamedTuple):
    """The orders of the window, and those of its last year, on which rules are tried."""

    history: History
    customer: NDArray[np.uint32] | None
    """Of each line in the history."""
    last_year: OrderLines


def past_of(book: OrderBook, history: History) -> Past:
    """Finds the customers and their orders for a history that was taken from this book."""
    inside = within(book, history.start, history.stop)
    customer = None if book.customer is None else book.customer[inside]
    return Past(history, customer, OrderLines.of(book, history.last_year_starts, history.stop))


class Mix:
    """A catalogue's demand, with an entry for each item and size. The entries ascend by both."""

    def __init__(self, forecast: Forecast, past: Past, settings: Settings) -> None:
        sizes, history, routing = forecast.sizes, past.history, settings.routing
        self.settings = settings
        self.items, self.lines, self.routing = history.items, past.last_year, routing
        owner = np.repeat(np.arange(self.items, dtype=np.uint32), np.diff(sizes.offsets))
        entry, self.item, self.size = engine.distinct_sizes(owner, sizes.values)
        weight = np.bincount(entry, sizes.weights, self.size.size).astype(float)
        self.rate: Floats = (
            forecast.rates.per_period[self.item] * weight / self.total(weight)[self.item]
        )
        """The lines per period."""
        self.starts = np.searchsorted(self.item, np.arange(self.items + 1))
        self.is_kept = routing.is_kept(self.lines.customer)
        """Whether each line of the last year is a key account's."""
        self.kept_rate = np.zeros(self.rate.size)
        if routing.kept and past.customer is not None:
            self.kept_rate = self.rate * self._kept_shares(history, routing.is_kept(past.customer))

    def total(self, values: Floats) -> Floats:
        """Adds up a value for each entry by item."""
        return np.bincount(self.item, values, self.items).astype(float)

    def end_of(self, item: Places, size: Floats) -> Places:
        """Finds each item's first entry that is larger than the size beside it."""
        return np.searchsorted(self._keys, _keys(item, size), "right")

    def above(self, values: Floats, item: Places, size: Floats) -> Floats:
        """Adds up a value over those of each item's entries that are larger than this size."""
        so_far = np.r_[0, values.cumsum()]
        sums: Floats = so_far[self.starts[item + 1]] - so_far[self.end_of(item, size)]
        return sums

    def routed(self, quantities: Floats) -> Flags:
        """Marks the last year's lines that would go direct, with a break quantity for each item."""
        return direct.routed(self.lines, quantities, self.settings)

    def is_large(self, limits: Floats) -> Flags:
        """Marks the entries that their size sends direct, with a limit for each item."""
        return direct.goes_direct(self.size, limits[self.item])

    def small_enough(self, limits: Floats) -> Floats:
        """Gives each entry's rate of lines that are a key account's, or within the item's limit."""
        return np.where(self.is_large(limits), self.kept_rate, self.rate)

    def staying(self, limits: Floats, is_direct: Flags) -> Floats:
        """Gives that rate less the lines that leave with their order, as those of last year did."""
        is_small = ~self.is_large(limits)
        may_leave = self.size > self.settings.large_lines.least_quantity[self.item]
        free = self._free_lines * is_small * may_leave
        taken = np.bincount(self._entry_of_line[is_direct], minlength=free.size).astype(float)
        taken *= is_small
        usual = taken.sum() / max(free.sum(), 1)
        of_item = (self.total(taken) + _BORROWED_LINES * usual) / (
            self.total(free) + _BORROWED_LINES
        )
        leaves = np.divide(taken, free, out=of_item[self.item], where=free > 0) * may_leave
        return np.where(is_small, self.rate - leaves * (self.rate - self.kept_rate), self.kept_rate)

    def flow(self, items: Places, rates: Floats) -> direct.Flow:
        """Gives these items' lines and units per period, at this rate for each entry."""
        return direct.Flow(self.total(rates)[items], self.total(rates * self.size)[items])

    def exceptions(self, taken: Floats | None = None) -> Exceptions | None:
        """Gives the key accounts' lines, and those that are `taken` along at each entry's rate."""
        has_taken = taken is not None and taken.any()
        if not (has_taken or self.routing.kept):
            return None
        rates = {"kept_rate": self.total(self.kept_rate)}
        if taken is None or not has_taken:
            return Exceptions(engine.Exceptions(self._kept_laws), rates)
        laws = engine.Exceptions(self._kept_laws, self._laws(taken))
        return Exceptions(laws, rates | {"taken_rate": self.total(taken)})

    @cached_property
    def _kept_laws(self) -> engine.Laws:
        return self._laws(self.kept_rate)

    def _laws(self, rates: Floats) -> engine.Laws:
        return engine.Laws.observed(self.size, rates, self.starts.tolist(), background.threads())

    def shipments_per_line(self, is_direct: Flags, items: Places) -> float:
        """Gives the shipments for each direct line of these items. With none so far, it is 1."""
        lines = np.bincount(self.lines.item[is_direct], minlength=self.items)[items].sum()
        return float(self.lines.orders_with(is_direct).sum() / lines) if lines else 1.0

    @cached_property
    def lines_by_item(self) -> Places:
        """Each item's number of lines in the last year."""
        return np.bincount(self.lines.item, minlength=self.items)

    @cached_property
    def _keys(self) -> NDArray[np.complex128]:
        return _keys(self.item, self.size)

    @cached_property
    def _entry_of_line(self) -> Places:
        return self._entries(self.lines.item, self.lines.size)

    @cached_property
    def _free_lines(self) -> Floats:
        """Each entry's lines in the last year that were no key account's."""
        return np.bincount(self._entry_of_line, ~self.is_kept, self.size.size).astype(float)

    def _entries(self, item: NDArray[np.uint32], size: Floats) -> Places:
        of_line, items, sizes = engine.distinct_sizes(item, size)
        entries: Places = (self.end_of(items, sizes) - 1)[of_line]
        return entries

    def _kept_shares(self, history: History, is_kept: Flags) -> Floats:
        """Gives key accounts' share of each entry, or of its item for a size that is borrowed."""
        entry = self._entries(history.item, history.size)
        seen = np.bincount(entry, minlength=self.size.size).astype(float)
        kept = np.bincount(entry, is_kept, self.size.size).astype(float)
        of_item = self.total(kept) / np.maximum(self.total(seen), 1)
        shares: Floats = np.divide(kept, seen, out=of_item[self.item], where=seen > 0)
        return shares


def _keys(item: Places, size: Floats) -> NDArray[np.complex128]:
    """Makes one key of an item and a size: complex numbers sort by one part, then the other."""
    keys = item.astype(complex)
    keys.imag = size
    return keys
