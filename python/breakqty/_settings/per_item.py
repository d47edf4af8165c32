"""Each item's costs, lead time and target, from the call and the item master."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, listed
from .._forecast.periods import DAYS_PER_PERIOD, YEAR
from .._model import refusals
from .._model.engine import Columns
from .._model.inputs import (
    FIXED,
    FREE_TERMS,
    GOALS,
    ONE_TARGET,
    PER_ITEM,
    PROMISE,
    SPLIT,
    WAREHOUSE_TERMS,
    alternatives,
    figures_in,
    terms_in_force,
)
from .._model.parameters import MOST_DEPOTS, Flags, Floats, Group, Unit
from .._reading.book import OrderBook
from .._running.caching import cached_property
from . import large_lines, routing
from .large_lines import LargeLines, Supplier
from .master import Master
from .master_columns import RATES
from .options import NEEDED, Options
from .routing import Routing
from .scenario import Scenario, Supply, Wait

_RATES = {rate: cost for cost, rate in RATES.items()}
"""The settings that are fractions of the price, each with its alternative that needs none."""
_NAMED_ITEMS = 5
_LOWEST_TARGET, _HIGHEST_TARGET = 0.05, 1 - 1e-7


@dataclass(frozen=True)
class Settings:
    """The figures of every item, each from the item master or else from the call."""

    options: Options
    raw: Columns
    """Per setting, each item's value as the user gave it, or NaN."""
    own_prices: Floats
    """The item master's, or NaN."""
    network: NDArray[np.int64]
    """For each item at a location, the number of its item. The numbers ascend from 0."""
    routing: Routing
    has_whole_sizes: Flags
    risk_factor: float = 1.0
    """Every goal is taken to accept this many times the shortages that were asked."""

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(
            routing=self.routing,
            is_min_max=self.options["min_max"],
            terms=terms_in_force(self.terms),
            has_warehouse_lots=bool(terms_in_force(self.warehouse_terms)),
            supply=self._supply(),
            goals=[goal for goal in (*GOALS, ONE_TARGET) if self.is_given(goal).any()],
            method=self.options["method"],
            is_split=self.options[SPLIT],
            wait=self._wait(),
        )

    @cached_property
    def supplier(self) -> Supplier:
        """The warehouse's supplier where that is counted, and otherwise each location's own."""
        days = DAYS_PER_PERIOD[self.options["period"]]
        if self._has_warehouse:
            latest = (
                self._figure(refusals.WAREHOUSE) + self.warehouse_terms["warehouse_lead_time_sd"]
            )
            return Supplier(
                latest * days, self.warehouse_terms["warehouse_min_order_quantity"], True
            )
        latest = self.columns["lead_time"] + self.terms["lead_time_sd"]
        return Supplier(latest * days, self.terms["min_order_quantity"], False)

    @cached_property
    def large_lines(self) -> LargeLines:
        promised = self.raw[PROMISE]
        return large_lines.resolve(
            promised, self.supplier, self.has_whole_sizes, splits=self.options[SPLIT]
        )

    @property
    def _has_warehouse(self) -> bool:
        return bool(self.is_given(*alternatives(refusals.WAREHOUSE)).any())

    def _wait(self) -> Wait | None:
        to_order = self.large_lines.to_order
        if not to_order.any():
            return None
        days = self.supplier.days[to_order]
        return Wait(days.min(), days.max(), bool(to_order.all()) or not self._has_warehouse)

    @cached_property
    def columns(self) -> Columns:
        """The engine's inputs for each item. A cost is NaN where it lacks a price.

        The catalogue's target stands here as the fill rate of the items that share it.
        """
        needed = [name for names in NEEDED for name in names if not PER_ITEM[name].unit]
        columns = {name: self._figure(name) for name in (*needed, "min_local_share")}
        columns["fill_rate"] = _or_else(columns["fill_rate"], columns.pop(ONE_TARGET))
        if self.risk_factor != 1:
            columns |= {goal: _at_risk(goal, columns[goal], self.risk_factor) for goal in GOALS}
        return columns

    @cached_property
    def terms(self) -> Columns:
        """The engine's inputs for each item's terms of replenishing."""
        return {name: self._figure(name, free) for name, free in FREE_TERMS.items()}

    @cached_property
    def warehouse(self) -> Columns:
        """The engine's inputs for each row's warehouse. Without one, the lead time is 0."""
        at_depots = self.columns["holding_cost"]
        return {
            "warehouse_lead_time": self._figure("warehouse_lead_time", 0.0),
            "warehouse_holding_cost": self._figure("warehouse_holding_cost", at_depots),
        }

    @cached_property
    def warehouse_terms(self) -> Columns:
        """The engine's inputs for what the supplier of each row's warehouse asks."""
        return {name: self._figure(name, free) for name, free in WAREHOUSE_TERMS.items()}

    @property
    def suppliers_terms(self) -> Columns:
        """The same under the names of a depot's terms."""
        return {name: self.warehouse_terms[f"warehouse_{name}"] for name in FREE_TERMS}

    def as_given(self, name: str) -> str:
        """Names a setting that is in force, in the form and the place in which it was given."""
        for form in alternatives(name):
            if self.options[form] is not None:
                return form
        form = next(form for form in alternatives(name) if self.is_given(form).any())
        return f"{form} in the item master" + ", which min_max switches on," * (name in FREE_TERMS)

    def is_given(self, *names: str) -> Flags:
        """Marks the items that have any of these figures."""
        return np.asarray(~np.isnan([self.raw[name] for name in names]).all(axis=0))

    def _figure(self, name: str, fallback: Floats | float = np.nan) -> Floats:
        """Gives each item a figure in periods and money, from whichever form of it was given."""
        values = _or_else(self.raw[name], fallback)
        days, price = DAYS_PER_PERIOD[self.options["period"]], self.raw["unit_price"]
        for other in alternatives(name):
            match PER_ITEM[other].unit:
                case Unit.DAYS:
                    converted = self.raw[other] / days
                case Unit.SHARE_OF_PRICE:
                    converted = self.raw[other] * price
                case Unit.SHARE_OF_PRICE_A_YEAR:
                    converted = self.raw[other] * price * days / YEAR
                case None:
                    continue
            values = np.where(self.is_given(other), converted, values)
        return values

    def _supply(self) -> Supply:
        if not self._has_warehouse:
            return Supply.OUTSIDE if self.is_given(PROMISE).any() else Supply.NOT_COUNTED
        is_free = np.any([values == 0 for values in self.warehouse.values()], axis=0)
        if is_free.all():
            return Supply.FREE
        return Supply.PARTLY_FREE if is_free.any() else Supply.COSTED

    @property
    def horizon(self) -> float:
        """The median of the items' lead times, plus one period."""
        return float(np.median(self.columns["lead_time"])) + 1

    def inputs(self, items: NDArray[np.int64]) -> Columns:
        """Gives the engine's inputs for these items."""
        return {name: values[items] for name, values in self.columns.items()}

    @property
    def lacks_price(self) -> dict[str, Flags]:
        """For each rate, the items that have it but no price to apply it to."""
        unpriced = np.isnan(self.raw["unit_price"])
        return {name: unpriced & self.is_given(name) for name in _RATES}

    @property
    def has_costs(self) -> Flags:
        """Whether each item has a price wherever one of its costs needs it."""
        return np.asarray(~np.any(list(self.lacks_price.values()), axis=0))

    def current(self, items: NDArray[np.int64]) -> Floats | None:
        """Gives today's break quantities, if any is known. An item without one has no rule."""
        today = self.raw["current_break_quantity"]
        if np.isnan(today).all():
            return None
        return self.large_lines.limits(_or_else(today, np.inf)[items], items)

    def fixed(self, items: NDArray[np.int64]) -> Floats:
        """Gives the break quantities that the user chose, as far as they can be kept to, or NaN."""
        return self.large_lines.limits(self.raw[FIXED][items], items)

    def with_fixed(self, quantities: Floats) -> "Settings":
        """Fixes every item's break quantity."""
        return replace(self, raw=self.raw | {FIXED: quantities})

    def without(self, name: str) -> "Settings":
        """Takes a figure, in any of its forms, from every item."""
        unset = dict.fromkeys(alternatives(name), np.full(self.network.size, np.nan))
        return replace(self, raw=self.raw | unset)

    def at_risk(self, factor: float) -> "Settings":
        """Lets every goal accept `factor` times as many shortages."""
        return replace(self, risk_factor=factor)

    def with_one_safety_factor(self) -> "Settings":
        """Turns the catalogue's target into every item's service level, as other systems would."""
        service_level = _or_else(self.raw["service_level"], self.raw[ONE_TARGET])
        unset = np.full(self.network.size, np.nan)
        return replace(self, raw=self.raw | {"service_level": service_level, ONE_TARGET: unset})

    def with_prices(self, prices: Floats) -> "Settings":
        """Gives each item this unit price, and so perhaps another holding cost."""
        return replace(self, raw=self.raw | {"unit_price": prices})

    @property
    def uses_order_prices(self) -> bool:
        """Whether any item's costs rest on the prices in its orders."""
        return bool((np.isnan(self.own_prices) & self.is_given(*_RATES)).any())

    def trusts_order_prices(self, book: OrderBook) -> bool:
        """Tells whether the orders' prices count. Doubtful ones do only if warned of."""
        return book.price is not None and (self.uses_order_prices or not book.price_warnings)

    def values_of_stock(self, book: OrderBook, until: int | None = None) -> Floats:
        """Gives each item's price, as far as one is known: today, or before the day `until`."""
        prices = self.raw["unit_price"]
        if until is not None and self.trusts_order_prices(book):
            return _or_else(self.own_prices, median_prices(book, book.day < until))
        if self.uses_order_prices or not self.trusts_order_prices(book):
            return prices
        return _or_else(prices, median_prices(book))


def _at_risk(goal: str, values: Floats, factor: float) -> Floats:
    """Gives the goals that accept `factor` times as many shortages."""
    if goal == "shortage_cost":
        return values / factor
    return np.clip(1 - factor * (1 - values), np.minimum(values, _LOWEST_TARGET), _HIGHEST_TARGET)


def resolve(book: OrderBook, options: Options, master: Master | None) -> Settings:
    """Gives each item its own figures from the master, and the call's where it has none."""
    routes = routing.resolve(book, options)
    own, items = master.values if master else {}, book.labels["item"]
    _require_for_every_item(options.figures, own, items)
    raw: Columns = {}
    for name in (name for name, row in PER_ITEM.items() if not row.instead_of):
        raw |= _merged(alternatives(name), options.figures, own, items)
    network = items.rle_id().to_numpy().astype(np.int64)
    is_whole = np.ones(network.size, bool)
    is_whole[book.item[book.size != np.floor(book.size)]] = False
    settings = _priced(Settings(options, raw, raw["unit_price"], network, routes, is_whole), book)
    _check(settings, book.labels)
    return settings


def _check(settings: Settings, labels: pl.DataFrame) -> None:
    """Refuses figures that do not go together."""
    for name, row in PER_ITEM.items():
        needed = alternatives(row.needs or name)
        if settings.is_given(name).any() and not settings.is_given(*needed).any():
            raise InputError(f"{name} needs {' or '.join(needed)}")
    in_force = {name: settings.as_given(name) for name in settings.scenario.in_force}
    refusals.check(in_force, settings.scenario.method)
    figures = settings.columns | settings.terms | settings.warehouse | settings.warehouse_terms
    for lead_time in ("lead_time", refusals.WAREHOUSE):
        if ((figures[sd := f"{lead_time}_sd"] > 0) & (figures[lead_time] == 0)).all():
            raise InputError(f"{settings.as_given(sd)} must be 0 where the lead time is 0")
    if settings.scenario.has_warehouse:
        _require_one_warehouse_each(settings, labels)
    large_lines.check(settings.raw[PROMISE], settings.supplier, labels["item"])


def _require_one_warehouse_each(settings: Settings, labels: pl.DataFrame) -> None:
    if (crowded := labels.filter(pl.len().over("item") > MOST_DEPOTS)).height:
        raise InputError(f"item {crowded['item'][0]!r} has more than {MOST_DEPOTS:,} locations")
    for name in figures_in(Group.SUPPLIER, Group.WAREHOUSE):
        rows = labels.with_columns(value=settings.raw[name])
        if (torn := rows.filter(pl.col("value").n_unique().over("item") > 1)).height:
            raise InputError(
                f"{name} differs between the locations of "
                f"{listed(torn['item'].unique().sort(), _NAMED_ITEMS)}, but an item has one "
                "warehouse; give it on a row without a location"
            )


def _require_for_every_item(given: dict[str, float], own: Columns, items: pl.Series) -> None:
    """Names every figure that some item has neither from the master nor from the call."""
    gaps = []
    for names in (names for names in NEEDED if not set(names) & set(given)):
        lacks = _own_figures(names, own, len(items)) == 0
        if lacks.any():
            who = "" if lacks.all() else f"{listed(items.filter(lacks), _NAMED_ITEMS)}: "
            gaps.append(f"{who}no {' or '.join(names)} in the item master")
    if gaps:
        raise InputError(f"{'; '.join(gaps)}; add it there, or give a value for all such items")


def _own_figures(names: tuple[str, ...], own: Columns, items: int) -> Floats:
    """Counts for each item how many of these figures the master gives it."""
    return sum((~np.isnan(own[name]) for name in names if name in own), np.zeros(items))


def _or_else(values: Floats, fallback: Floats | float) -> Floats:
    return np.where(np.isnan(values), fallback, values)


def _merged(
    names: tuple[str, ...], given: dict[str, float], own: Columns, items: pl.Series
) -> Columns:
    """Merges a group of alternatives: an item's own figure replaces whichever the call gives."""
    own_figures = _own_figures(names, own, len(items))
    if (own_figures > 1).any():
        raise InputError(
            f"the item master gives more than one of {', '.join(names)} for "
            f"{listed(items.filter(own_figures > 1), _NAMED_ITEMS)}; keep one per item"
        )
    return {x: np.where(own_figures > 0, own.get(x, np.nan), given.get(x, np.nan)) for x in names}


def _priced(settings: Settings, book: OrderBook) -> Settings:
    """Where a rate lacks a price, takes the median price of the item's orders."""
    if not settings.uses_order_prices:
        return settings
    if book.price is not None:
        return settings.with_prices(_or_else(settings.own_prices, median_prices(book)))
    if np.isnan(settings.own_prices).all():
        rate = next(name for name in _RATES if settings.is_given(name).any())
        raise InputError(
            f"{rate} needs unit prices, but {book.price_problem}; give a unit_price "
            f"column in the item master, or {_RATES[rate]} instead"
        )
    return settings


def median_prices(book: OrderBook, among: NDArray[np.bool_] | bool = True) -> Floats:
    """Gives each item's median price `among` these orders, or NaN if none has a price."""
    paid = pl.DataFrame({"item": book.item, "price": book.price}, nan_to_null=True)
    found = paid.filter(among, pl.col("price") > 0).group_by("item").median()
    medians = np.full(book.labels.height, np.nan)
    medians[found["item"].to_numpy()] = found["price"].to_numpy()
    return medians
