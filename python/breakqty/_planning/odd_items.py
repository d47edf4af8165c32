"""Finds the items whose gain is in doubt, since their code may stand for no real goods.

A catch-all code, free goods and stock corrections all show in the prices. Large lines then count
at a price that nobody paid, and so does the gain from sending them direct.
"""

import numpy as np

from .._model.parameters import Flags
from .._reading.meaning import glossary
from .._settings.per_item import median_prices
from .job import Job

_GIVEN_AWAY = 0.2
"""Of the item's median price. No discount goes that far."""
_LEAST_SHARE = 0.25


def by_price(job: Job) -> Flags:
    """Flags the rows of which many units went for next to nothing."""
    book, count = job.book, job.history.items
    if book.price is None:
        return np.zeros(count, bool)
    usual = median_prices(book) if job.master else job.prices  # a master may count other money
    cheap = np.flatnonzero(book.price.to_numpy() < (_GIVEN_AWAY * usual).take(book.item))
    given_away = np.bincount(book.item[cheap], book.size[cheap], count)
    return np.asarray(given_away > _LEAST_SHARE * np.bincount(book.item, book.size, count))


def by_name(job: Job) -> Flags:
    """Flags the rows that are named like postage or a fee, unless the user chose to keep them."""
    book, names = job.book, job.book.labels["item"]
    is_charge = np.zeros(len(names), bool)
    if book.options.as_is or book.account.headers.get("item") in book.options.filters["only"]:
        return is_charge
    names = job.details.get("description", names).fill_null(names)
    for row in glossary.may_be_charges(names).arg_true():
        is_charge[row] = glossary.is_charge(names[row])
    return is_charge
