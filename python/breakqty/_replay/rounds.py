"""Makes every policy anew at each round of a replay, from what was known on that day."""

import functools
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .._forecast.history import History
from .._model.parameters import Floats
from .._planning.job import Job
from .._reading import hindsight
from .._reading.book import OrderBook
from .._running import background, progress
from .._settings.per_item import median_prices
from . import rivals
from .other_targets import Ladder
from .rivals import Made
from .schedule import Schedule


def play(job: Job, schedule: Schedule, ladder: Ladder) -> tuple[list[Made], Floats]:
    """Makes the rules of each review that plans anew, and gives the items' prices."""
    history, prices = job.history, job.settings.own_prices
    reviews = range(0, schedule.length, schedule.replan_every)

    def rounds() -> Iterator[Callable[..., Made]]:
        nonlocal prices
        for review in reviews:
            today = schedule.first_days[review + schedule.lookback]
            known = hindsight.as_of(job.book, today)
            past = on_calendar(known, history).between(history.start, today)
            if job.settings.trusts_order_prices(job.book):
                prices = _first_prices(known, prices, today)
            then = replace(job, book=known, settings=job.settings.with_prices(prices))
            recent = past.between(schedule.first_days[review], today)
            yield functools.partial(rivals.make_all, then, past, recent, ladder)

    with progress.stage("planning", len(reviews), "rounds") as stage:
        if job.previous:
            made = _one_after_another(rounds(), stage)
        else:
            made = background.side_by_side(rounds(), stage)
    return made, prices


def _one_after_another(rounds: Iterator[Callable[..., Made]], stage: progress.Stage) -> list[Made]:
    """Lets each plan keep break quantities of the one before, as the user's own do."""
    made: list[Made] = []
    for make in rounds:
        made.append(make(made[-1].rules["plan"] if made else None))
        stage.reach(len(made))
    return made


def on_calendar(book: OrderBook, window: History) -> History:
    """Puts all the book's orders on the window's calendar, also those that lie beyond it."""
    return replace(window, item=book.item, day=book.day, size=book.size)


def _first_prices(known: OrderBook, prices: Floats, today: int) -> Floats:
    """Gives each item that has no price yet the median of its orders so far, to keep."""
    unpriced = np.isnan(prices)
    if known.price is None:
        return prices
    found = median_prices(known, (known.day < today) & unpriced[known.item])
    return np.where(unpriced, found, prices)
