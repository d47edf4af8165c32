"""The questions that need the orders and the settings together."""

import numpy as np
import polars as pl

from .._errors import listed
from .._forecast.periods import DAYS_PER_PERIOD
from .._model.remedies import setting
from .._reading import numbers
from .._reading.meaning import advice
from .._reading.questions import Question, of_the_units, worth_asking
from .._settings.per_item import median_prices
from .job import Job

_LARGE = 3
"""Times an item's median line."""
_LEAST_SHARE = 0.05
_COST_OVER_PRICE = (0.15, 0.99)
_LEAST_ITEMS, _MOSTLY, _IN_STEP = 3, 0.8, 0.9
_EXAMPLES = 3


def of(job: Job) -> list[str]:
    """Words the questions with most at stake, from the orders and the item master alike."""
    found = [*job.book.questions, *_booked_ahead(job)]
    if job.master:
        units = np.bincount(job.book.item, job.book.size, job.book.labels.height)
        for doubt in job.master.doubts:
            if share := float(units[doubt.rows.to_numpy()].sum() / units.sum()):
                items = job.book.labels["item"].filter(doubt.rows).unique(maintain_order=True)
                whose = f"for {listed(items, _EXAMPLES)}, with {of_the_units(share)}"
                found.append(Question(f"{doubt.text} {whose}. {doubt.cure}", share))
        found += _buying_price(job)
    return worth_asking(found)


def _booked_ahead(job: Job) -> list[Question]:
    """Asks about the large lines that were known for longer than it takes to get the goods."""
    book, settings = job.book, job.settings
    if book.days_ahead is None or settings.is_given("promised_days").any():
        return []
    lead_days = settings.columns["lead_time"] * DAYS_PER_PERIOD[job.history.period]
    lines = pl.DataFrame({"item": book.item, "size": book.size})
    usual = lines.select(pl.median("size").over("item")).to_series().to_numpy()
    early = (book.size >= _LARGE * usual) & (book.days_ahead > lead_days[book.item])
    share = float(book.size[early].sum() / book.size.sum())
    if share < _LEAST_SHARE:
        return []
    text = (
        f"{book.requested_header!r}: large lines with {of_the_units(share)} were booked further "
        f"ahead than the lead time, typically {np.median(book.days_ahead[early]):.0f} days before "
        "they were due. They are planned as if they came unannounced. If you can buy them to "
        f"order, give the time that you have with {setting('promised_days')}; if not, say so with "
        f"{advice.ignore(book.requested_header)}"
    )
    return [Question(text, share)]


def _buying_price(job: Job) -> list[Question]:
    """Asks about a column of the item master that keeps a little below the selling prices."""
    master, book = job.master, job.book
    if master is None or not master.is_at_selling_price:
        return []
    prices = master.values.get("unit_price")
    if prices is None and book.price is None:
        return []
    prices = median_prices(book) if prices is None else prices
    for header in master.unused:
        texts = master.texts[header]
        values = numbers.parse(texts, min(numbers.marks_shown(texts), default="point"))
        both = (prices > 0) & (values.to_numpy() > 0)
        own, selling = np.log(values.to_numpy()[both]), np.log(prices[both])
        if both.sum() < _LEAST_ITEMS or not own.std() or not selling.std():
            continue
        low, high = np.log(_COST_OVER_PRICE)
        is_below = ((own - selling > low) & (own - selling < high)).mean() >= _MOSTLY
        if is_below and np.corrcoef(own, selling)[0, 1] >= _IN_STEP:
            text = (
                f"{header!r} in the item master: it looks like what you pay, but all stock is "
                "valued at its selling price. If it is your cost, rename that column to unit_price"
            )
            return [Question(text, 1.0)]
    return []
