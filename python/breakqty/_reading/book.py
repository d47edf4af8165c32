"""The records that reading gives."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._model.parameters import Floats
from .options import ReadOptions
from .questions import Question

BLANK = 2**32 - 1
"""The number of a code that was left blank."""


@dataclass(frozen=True)
class Account:
    """What was read, and what became of every line."""

    sources: list[str]
    """For each source, its name and the columns chosen."""
    headers: dict[str, str]
    """The first source's column for each role."""
    decisions: list[str]
    """What was made of the layout and of the columns that tell a line's meaning."""
    lines: pl.DataFrame
    """`lines` per `reason`; they add up to the lines below the headers."""
    unreadable: pl.DataFrame
    """`file`, `line` and `problem` of each line that was left out as unreadable."""


@dataclass(frozen=True)
class Revised:
    """What `hindsight` needs to undo later changes to orders."""

    lines: pl.DataFrame
    """Of such orders, as they were read; with each one's `row_of_item` in the labels."""
    orders: NDArray[np.bool_]
    """For each order, whether it came from those lines."""


@dataclass(frozen=True)
class OrderBook:
    """Order lines, sorted by item, day and size. Days count from 1970.

    The model knows one item at a time, so it calls each line an order.
    """

    labels: pl.DataFrame
    """`item` and perhaps `location`, sorted. An item at one location is one row."""
    item: NDArray[np.uint32]
    """Each order's row in `labels`."""
    day: NDArray[np.int32]
    size: Floats
    order_id: NDArray[np.uint32] | None
    """Each line's order number as a code, if the export has such a column."""
    customer: NDArray[np.uint32] | None
    """Each line's place in `customer_names`, likewise."""
    customer_names: pl.Series
    price: pl.Series | None
    """Each order's unit price, unless there is a `price_problem`."""
    price_problem: str
    price_warnings: list[str]
    """They matter only where the prices are used."""
    days_ahead: NDArray[np.float32] | None
    """From each order to its requested date, or NaN; if the export has such dates."""
    requested_header: str
    revised: Revised
    details: dict[str, dict[str, str]]
    """For each of a few details that the export has, each item's text by its code in lower case."""
    first_day: int
    last_day: int
    """Of any order line, whether it became an order or not."""
    options: ReadOptions
    files: list[Path]
    account: Account
    warnings: list[str]
    questions: list[Question]
