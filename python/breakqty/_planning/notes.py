"""The notes on the rows of a plan."""

from enum import Enum
from typing import NamedTuple

import numpy as np
import polars as pl

from .._model.parameters import ROUNDING, Flags, Floats
from .._reading.customer_orders import OrderLines
from . import direct, min_max
from .choice import Choice
from .job import Job
from .networks import Places

_THIN_HISTORY = 20


class Kind(Enum):
    """The kinds of note, each with its words. A note's figure takes the place of the braces."""

    NO_ORDERS = "no orders in the window"
    NO_PRICE = "no price, which {} needs"
    THIN_HISTORY = "thin history: under {} orders"
    NEW = "new item: planned from its first order on"
    STOPPED = "orders seem to have stopped"
    UNTRIED = "no order in the history would go direct"
    NONE_WOULD_WAIT = "no order in the history would wait"
    TOO_SLOW = "no rule, as the supplier takes longer than is promised"
    LOSES_FOR_ITS_ITEM = "this depot loses so that its item gains"
    LOSES_FOR_ITS_ORDERS = "this item loses so that the orders it shares gain"
    LONG_LOT = "a lot would outlast half a year of the forecast"
    KEPT_AT_A_LOSS = "kept from the last plan, as it loses too little to change"
    KEPT_UNDER_ITS_SHARE = "kept from the last plan, though under the least local share"
    NOT_IN_MASTER = "not in the item master"
    NOT_PLANNED = "not planned: {}"


class Note(NamedTuple):
    """A note, and the rows of the table that get it."""

    kind: Kind
    rows: Flags
    figure: object = None


def find(choice: Choice) -> list[Note]:
    """Lists the notes in the order in which a row shows them."""
    job = choice.job
    counts, rates, master = job.history.counts, job.site.forecast.rates, job.master
    every_row = np.arange(counts.size)
    notes = [
        Note(Kind.NO_ORDERS, counts == 0),
        *(Note(Kind.NO_PRICE, rows, rate) for rate, rows in job.settings.lacks_price.items()),
        Note(Kind.THIN_HISTORY, (counts > 0) & (counts < _THIN_HISTORY), _THIN_HISTORY),
        Note(Kind.NEW, rates.new),
        Note(Kind.STOPPED, rates.stopped),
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
    parts = [pl.when(pl.Series(x.rows)).then(pl.lit(x.kind.value.format(x.figure))) for x in notes]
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


def _about_policies(job: Job, choice: Choice) -> dict[Kind, Flags]:
    """Marks, for each kind of note about a policy, the places in `choice.items` that get it."""
    items, policies, scenario = choice.items, choice.policies, job.settings.scenario
    quantity, best_quantity = policies.break_quantity, choice.best.break_quantity
    is_kept, loses = quantity != best_quantity, policies.total_saving < -ROUNDING
    borrows_sizes = job.forecaster.demand == "adaptive"
    is_idle = np.isfinite(quantity) & ~ever_direct(job, items, quantity)
    large = job.settings.large_lines
    noted = {
        Kind.UNTRIED: is_idle & borrows_sizes & ~large.to_order[items],
        Kind.NONE_WOULD_WAIT: is_idle & borrows_sizes & large.to_order[items],
        Kind.TOO_SLOW: np.isinf(large.least_quantity[items]),
    }
    if scenario.has_warehouse:
        noted[Kind.LOSES_FOR_ITS_ITEM] = loses & ~is_kept
    elif scenario.routing.is_by_order:
        noted[Kind.LOSES_FOR_ITS_ORDERS] = loses & ~is_kept
    if scenario.is_min_max:
        noted[Kind.LONG_LOT] = min_max.has_long_lots(job.solver, items, policies)
    noted[Kind.KEPT_AT_A_LOSS] = loses & is_kept
    is_under = policies.local_share < job.settings.columns["min_local_share"][items] - ROUNDING
    if scenario.routing.whole_orders:
        is_under &= quantity < best_quantity
    noted[Kind.KEPT_UNDER_ITS_SHARE] = is_under & is_kept
    return noted
