"""A checked request for a plan or a replay."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from .._forecast import window
from .._forecast.demand import Forecast
from .._forecast.history import History
from .._model.inputs import ONE_TARGET
from .._model.parameters import Flags, Floats
from .._reading import succession
from .._reading.book import OrderBook
from .._reading.cells import as_key
from .._reading.details import DETAILS
from .._reading.fork import require_working_polars
from .._running import progress
from .._running.caching import cached_property
from .._settings import erp_rules, per_item, plan_file, previous
from .._settings import master as masters
from .._settings.erp_rules import Rules
from .._settings.erp_systems import SYSTEMS
from .._settings.master import Master
from .._settings.options import Options
from .._settings.per_item import Settings
from .._settings.previous import Previous
from . import direct, stocking
from .forecaster import Forecaster
from .networks import Places
from .one_target import OneTarget
from .shipments import mix
from .shipments.solver import OrderSolver
from .sites import SingleSite, Site, WithWarehouse
from .solver import Solver
from .stocking import Stocking


@dataclass(frozen=True)
class Job:
    """The orders, the window and each item's settings, from which a plan or a replay is made."""

    book: OrderBook
    master: Master | None
    settings: Settings
    forecaster: Forecaster
    previous: Previous | None
    rules: Rules | None
    """The ERP system's own export of its reordering rules."""
    warnings: tuple[str, ...] = ()
    """Any that a door adds to those about the inputs."""

    @property
    def history(self) -> History:
        return self.forecaster.history

    @cached_property
    def past(self) -> mix.Past:
        """The customers' orders in the history."""
        return mix.past_of(self.book, self.history)

    @cached_property
    def stocking(self) -> Stocking:
        """Which items get no stock, and the caps on the others."""
        return stocking.decide(self.history, self.settings, self.master)

    @property
    def is_replaced(self) -> Flags:
        """Whether each item's history has gone to another."""
        return self.master.is_replaced if self.master else np.zeros(self.history.items, bool)

    @cached_property
    def prices(self) -> Floats:
        """The price of a unit of each item, or NaN."""
        return self.settings.values_of_stock(self.book)

    @cached_property
    def details(self) -> dict[str, pl.Series]:
        """Each item's description, group and supplier: the master's, or else the orders'."""
        found, code = {}, as_key(pl.col("item"))
        for name in DETAILS:
            texts = (
                [pl.lit(self.master.details[name])]
                if self.master and name in self.master.details
                else []
            )
            if in_orders := self.book.details.get(name):
                texts.append(code.replace_strict(in_orders, default=None, return_dtype=pl.String))
            if texts:
                found[name] = self.book.labels.select(pl.coalesce(texts).alias(name)).to_series()
        return found

    @property
    def todays_levels(self) -> tuple[Floats, Floats] | None:
        """Each item's Min and Max in use, or NaN: the master's, or else the list of rules'."""
        if self.master and self.master.todays_levels:
            return self.master.todays_levels
        levels = self.rules.levels(self.history.items) if self.rules else None
        return levels if levels and not np.isnan(levels[1]).all() else None

    @cached_property
    def site(self) -> Site:
        """Solves the stock for the days after the history, with any forecasts of the master's."""
        with progress.stage("forecasting"):
            expected = self._with_own_forecasts(self.forecaster.of_rows(self.settings))
            caution = expected.caution(self.settings.columns, self.settings.is_given(ONE_TARGET))
            if not self.settings.scenario.has_warehouse:
                return SingleSite(expected, self.settings, self.stocking, caution)
            pooled = self.forecaster.of_items(self.settings)
            return WithWarehouse(expected, self.settings, self.stocking, caution, pooled)

    @cached_property
    def routing_solver(self) -> Solver:
        """That site, with the routing of customers' orders round it where those matter."""
        if not self.settings.routing.is_by_order:
            return self.site
        orders = mix.Mix(self.site.forecast, self.past, self.settings)
        return OrderSolver(self.site.forecast, self.settings, self.stocking, self.site, orders)

    @cached_property
    def solver(self) -> Solver:
        """The solver that a plan is made with."""
        return self.to_the_goal(self.routing_solver)

    def to_the_goal(self, solver: Solver) -> Solver:
        """Has a solver meet the catalogue's target, if there is one."""
        if not self.settings.scenario.has_one_target:
            return solver
        values = direct.worth(self.prices)
        return OneTarget(solver.forecast, self.settings, self.stocking, solver, values)

    def plannable(self, history: History) -> Places:
        """Lists the items that have an order in `history` and all their costs."""
        is_ready = (history.counts > 0) & self.settings.has_costs
        for is_stopped in self.master.stopped.values() if self.master else []:
            is_ready &= ~is_stopped
        return np.flatnonzero(is_ready)

    def earlier(self, history: History) -> "Job":
        """Makes the job for an earlier stretch, to which the master's forecasts do not apply."""
        settings = self.settings.without("demand_forecast")
        return replace(
            self, settings=settings, forecaster=replace(self.forecaster, history=history)
        )

    def imposing(self, figures: Mapping[str, float]) -> "Job":
        """Makes the job that the same inputs would give with these figures for every item."""
        book, options = self.book, self.settings.options.imposing(figures)
        master = self.master and self.master.read_again(book.labels, _wanted(book, options))
        return replace(self, master=master, settings=per_item.resolve(book, options, master))

    def _with_own_forecasts(self, expected: Forecast) -> Forecast:
        """One that is for all of an item's locations is shared among them as ours is."""
        if not (self.master and self.settings.is_given("demand_forecast").any()):
            return expected
        ours, item = expected.demand, self.settings.network
        total = np.bincount(item, ours)[item]
        share = np.divide(ours, total, out=1 / np.bincount(item)[item], where=total > 0)
        given = self.settings.raw["demand_forecast"]
        return expected.with_demand(np.where(self.master.shared_forecast, given * share, given))


def prepare(book: OrderBook, options: Options) -> Job:
    """Reads the item master, gives each item its settings, and chooses the window."""
    require_working_polars()
    master = last = None
    if options["items"] is not None:
        master = masters.read(options["items"], book.labels, _wanted(book, options))
        if master.successors.count():
            book = succession.handed_on(book, master.successors)
            master = master.read_again(book.labels, master.wanted)
    settings = per_item.resolve(book, options, master)
    history = window.choose(book, options["period"], options["start"], options["end"])
    if options["previous"] is not None:
        last = previous.match(plan_file.read(options["previous"]), book.labels, history)
    forecaster = Forecaster(history, options["demand"], _families(book, master))
    rules = None
    if options["erp_rules"] is not None:
        system = SYSTEMS[options["erp"]]
        rules = erp_rules.read(options["erp_rules"], book.labels, system, book.options.decimal)
    return Job(book, master, settings, forecaster, last, rules)


def _wanted(book: OrderBook, options: Options) -> masters.Wanted:
    return masters.Wanted(
        book.options.decimal, options["period"], options["min_max"], options.for_every_item
    )


def _families(book: OrderBook, master: Master | None) -> list[Places]:
    columns = []
    if master and master.groups:
        columns.append(master.texts[master.groups[0]].fill_null(""))
    if "location" in book.labels.columns:
        columns.append(book.labels["item"])
    return [column.rank("dense").to_numpy().astype(np.int64) for column in columns]
