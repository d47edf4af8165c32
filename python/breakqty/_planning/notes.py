"""The notes on the rows of a plan."""

from enum import Enum
from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Flags, Floats
from .._reading.customer_orders import OrderLines
from . import direct, min_max, odd_items, stocking
from .choice import Choice
from .job import Job
from .networks import Places

_THIN_HISTORY = 20


class Kind(Enum):
    """The kinds of note, each with its words. A note's figure takes the place of the braces."""

    NO_ORDERS = "no orders in the window from start to end"
    NO_PRICE = "no price, which {} needs"
    THIN_HISTORY = "thin history: under {} order lines"
    NEW = "new item: planned from its first order on"
    STOPPED = "orders seem to have stopped"
    RAN_OUT = "likely out of stock for some weeks, which the forecast leaves out"
    ODD_PRICES = "many of its units went for next to nothing, so it may be a catch-all code"
    FEW_LINES = "no stock, as it was ordered too seldom in the last year"
    YOUNG = (
        "no stock yet: it is new, with too few orders to go by; if you expect more, set stocked to "
        "yes in the item master"
    )
    NOT_STOCKED = "no stock, as the item master says"
    WITHDRAWN = "no stock, as it is discontinued or blocked"
    REPLACED = "no stock: replaced by {}, which takes over its orders"
    CAPPED = "held down by its shelf life or max_cover_days, which leaves a fill rate of {}"
    LOSES_FOR_THE_TARGET = (
        "it costs more with the rule, as it gets more service so that other items need less stock"
    )
    SPARED_BY_THE_TARGET = "it needs less stock, as the rule lets other items give more service"
    UNTRIED = "no line in the history would go direct"
    NONE_WOULD_WAIT = "no line in the history would wait"
    TOO_SLOW = "no rule, as the supplier takes longer than is promised"
    LOSES_FOR_ITS_ITEM = "this depot loses so that the item gains over all its locations"
    LOSES_FOR_ITS_ORDERS = (
        "this item loses so that others gain, as it pays part of shipments that would go anyway"
    )
    LONG_LOT = "one order for stock would outlast half a year of the forecast"
    FIXED_AT_A_LOSS = "the break quantity that you fixed costs more than having no rule"
    KEPT_AT_A_LOSS = "kept from the last plan, as it loses too little to change"
    KEPT_UNDER_ITS_SHARE = (
        "kept from the last plan, though the depot serves fewer lines than min_local_share asks"
    )
    NOT_IN_MASTER = "not in the item master"
    NOT_PLANNED = "not planned: {}"


class Note(NamedTuple):
    """A note, and the rows of the table that get it."""

    kind: Kind
    rows: Flags
    figure: str | int | pl.Series = ""
    """One for all rows, or a text for each."""

    @property
    def text(self) -> pl.Expr:
        if isinstance(self.figure, pl.Series):
            return pl.format(self.kind.value, pl.lit(self.figure))
        return pl.lit(self.kind.value.format(self.figure))


def find(choice: Choice) -> list[Note]:
    """Lists the notes in the order in which a row shows them."""
    job = choice.job
    counts, rates, master = job.history.counts, job.site.forecast.rates, job.master
    every_row = np.arange(counts.size)
    notes = [
        Note(Kind.NO_ORDERS, (counts == 0) & ~job.is_replaced),
        *_about_stocking(job, choice),
        *(Note(Kind.NO_PRICE, rows, rate) for rate, rows in job.settings.lacks_price.items()),
        Note(Kind.THIN_HISTORY, (counts > 0) & (counts < _THIN_HISTORY), _THIN_HISTORY),
        Note(Kind.NEW, rates.new),
        Note(Kind.STOPPED, rates.stopped),
        Note(Kind.RAN_OUT, rates.ran_out),
        Note(Kind.ODD_PRICES, odd_items.by_price(job)),
    ]
    for kind, places in _about_policies(job, choice).items():
        notes.append(Note(kind, np.isin(every_row, choice.items[places])))
    if master:
        notes.append(Note(Kind.NOT_IN_MASTER, master.missing))
        notes += [Note(Kind.NOT_PLANNED, rows, why) for why, rows in master.stopped.items()]
    for why in dict.fromkeys(choice.failures.values()):
        failed = [row for row, reason in choice.failures.items() if reason == why]
        notes.append(Note(Kind.NOT_PLANNED, np.isin(every_row, failed), why))
    return notes


def untried(notes: list[Note]) -> Flags:
    """Marks the rows whose rule would have touched no line in the history."""
    kinds = Kind.UNTRIED, Kind.NONE_WOULD_WAIT
    return np.asarray(np.any([note.rows for note in notes if note.kind in kinds], axis=0))


def in_words(notes: list[Note]) -> pl.Series:
    """Joins each row's notes into one text, which is null where it has none."""
    parts = [pl.when(pl.Series(note.rows)).then(note.text) for note in notes]
    joined = pl.select(note=pl.concat_str(parts, separator="; ", ignore_nulls=True))
    return joined.to_series().replace("", None)


def ever_direct(job: Job, items: Places, quantities: Floats) -> Flags:
    """Marks the items of which some line in the history would have gone direct."""
    history, routing = job.history, job.settings.routing
    limits = direct.for_catalogue(history.items, items, quantities)
    if routing.changes_routes:
        lines = OrderLines.of(job.book, history.start, history.stop)
        sent = lines.item[direct.routed(lines, limits, job.settings)]
    else:
        sent = history.item[direct.goes_direct(history.size, limits[history.item])]
    return np.isin(items, sent)


def _about_stocking(job: Job, choice: Choice) -> list[Note]:
    """Says which rows get no stock and why, and which get less than their goal asks."""
    decided, master, items, policies = job.stocking, job.master, choice.items, choice.policies
    is_young = decided.has_few_lines & stocking.is_young(job.history)
    notes = [Note(Kind.YOUNG, is_young), Note(Kind.FEW_LINES, decided.has_few_lines & ~is_young)]
    if master:
        notes += [
            Note(Kind.REPLACED, job.is_replaced, master.successors),
            Note(Kind.WITHDRAWN, master.is_withdrawn & ~job.is_replaced),
            Note(Kind.NOT_STOCKED, (master.stocked == 0) & ~master.is_withdrawn & ~job.is_replaced),
        ]
    cap = decided.highest(items, job.site.forecast.demand[items] * policies.local_volume_share)
    is_capped, fill_rate = np.zeros(job.history.items, bool), np.zeros(job.history.items)
    is_capped[items] = (policies.order_up_to >= cap * (1 - ROUNDING)) & ~decided.is_unstocked[items]
    if is_capped.any():
        fill_rate[items] = policies.fill_rate
        notes.append(Note(Kind.CAPPED, is_capped, pl.Series([f"{x:.1%}" for x in fill_rate])))
    return notes


def _about_policies(job: Job, choice: Choice) -> dict[Kind, Flags]:
    """Marks, for each kind of note about a policy, the places in `choice.items` that get it."""
    items, policies, scenario = choice.items, choice.policies, job.settings.scenario
    quantity, best_quantity = policies.break_quantity, choice.best.break_quantity
    is_fixed = ~np.isnan(job.settings.fixed(items))
    is_kept, is_chosen = (quantity != best_quantity) & ~is_fixed, quantity == best_quantity
    loses = policies.total_saving < -ROUNDING
    borrows_sizes = job.forecaster.demand == "adaptive"
    is_idle = np.isfinite(quantity) & ~ever_direct(job, items, quantity)
    large = job.settings.large_lines
    noted = {
        Kind.UNTRIED: is_idle & borrows_sizes & ~large.to_order[items],
        Kind.NONE_WOULD_WAIT: is_idle & borrows_sizes & large.to_order[items],
        Kind.TOO_SLOW: np.isinf(large.least_quantity[items]),
    }
    if scenario.has_one_target:
        noted[Kind.LOSES_FOR_THE_TARGET] = loses & is_chosen
        noted[Kind.SPARED_BY_THE_TARGET] = np.isinf(quantity) & (policies.total_saving > ROUNDING)
    elif scenario.has_warehouse:
        noted[Kind.LOSES_FOR_ITS_ITEM] = loses & is_chosen
    elif scenario.routing.is_by_order:
        noted[Kind.LOSES_FOR_ITS_ORDERS] = loses & is_chosen
    if scenario.is_min_max:
        noted[Kind.LONG_LOT] = min_max.has_long_lots(job.solver, items, policies)
    noted[Kind.FIXED_AT_A_LOSS] = loses & is_fixed & ~is_chosen
    noted[Kind.KEPT_AT_A_LOSS] = loses & is_kept
    is_under = policies.local_share < job.settings.columns["min_local_share"][items] - ROUNDING
    if scenario.routing.whole_orders:
        is_under &= quantity < best_quantity
    noted[Kind.KEPT_UNDER_ITS_SHARE] = is_under & is_kept
    return noted
