"""An order history, read from any export."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ._errors import InputError
from ._fork import require_working_polars
from ._parameters import DATE_ORDER, DECIMAL, Floats
from ._reading import limits, lines, reasons, rules, sources
from ._reading.cells import as_key
from ._reading.names import ORDER_ROLES
from ._reading.table import Request


@dataclass(frozen=True, eq=False, repr=False)
class Orders:
    """What `read_orders` returns: the orders, and what became of every line."""

    account: pl.DataFrame
    """`lines` per `reason`; they add up to the lines below the headers."""
    unreadable: pl.DataFrame
    """`file`, `line` and `problem` of each line that was left out as unreadable."""
    _sources: list[str]
    _items: pl.DataFrame
    """`item` and perhaps `location`, sorted."""
    _item: NDArray[np.uint32]
    """Each order's row in `_items`, ascending."""
    _day: NDArray[np.int32]
    """Days since 1970."""
    _size: Floats
    _prices: pl.DataFrame | str
    """Each order's `key` and `price`, or the reason that there are none."""
    _span: tuple[int, int]
    """The first and last day of any line."""
    _decimal: str | None
    _files: list[Path]

    @cached_property
    def table(self) -> pl.DataFrame:
        """One row per order: `item`, [`location`], `date`, `quantity`."""
        day = pl.Series(self._day).cast(pl.Date)
        return self._items[self._item].with_columns(date=day, quantity=self._size)

    def __repr__(self) -> str:
        first, last = (np.datetime64(day, "D") for day in self._span)
        shown = self.unreadable.head(10).rows()
        return "\n".join(
            [
                f"{self._size.size:,} orders of {self._items.height:,} items, {first} to {last}",
                *(f"  {source}" for source in self._sources),
                *(f"  {count:>11,}  {reason}" for reason, count in self.account.rows()),
                *(f"  left out: {file}, line {line}: {problem}" for file, line, problem in shown),
                *(["  and more; the workbook lists them all"] * (self.unreadable.height > 10)),
            ]
        )


def read_orders(
    source: object,
    *,
    item: str | None = None,
    date: str | None = None,
    quantity: str | None = None,
    order_id: str | None = None,
    customer: str | None = None,
    location: str | None = None,
    price: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Orders:
    """Reads order lines from a file, a folder, a pandas or polars frame, or a list of these.

    Columns are found by name; `item` to `price` name one outright, and "" switches an optional one
    off. Where the file leaves a doubt, an `InputError` asks for `sheet`, `decimal` ("point" or
    "comma") or `date_order` ("day-first", "month-first" or "year-first").
    """
    require_working_polars()
    given = (item, date, quantity, order_id, customer, location, price)
    named = {r.name: x if x is None else str(x) for r, x in zip(ORDER_ROLES, given, strict=True)}
    request = Request(ORDER_ROLES, named, sheet if sheet is None else str(sheet), encoding)
    decimal = decimal and DECIMAL.check(decimal)
    date_order = date_order and DATE_ORDER.check(date_order)
    parts: list[lines.Lines] = []
    found = sources.expand(source)
    for single in found:
        with sources.opened(single, request) as table:
            parts.append(lines.read(table, request, decimal, date_order))
        del table  # it holds the file's bytes
        limits.require(sum(p.frame.height for p in parts), limits.ROWS, "the number of lines")
    return _assemble(parts, decimal, [x.resolve() for x in found if isinstance(x, Path)])


def _assemble(parts: list[lines.Lines], decimal: str | None, files: list[Path]) -> Orders:
    if len({"location" in part.codes for part in parts}) > 1:
        raise InputError(
            'only some of the files have a location column; set location="" '
            '(--location-column "") to plan without locations'
        )
    frame = pl.concat([part.frame for part in parts], how="diagonal")
    if len(parts) > 1:
        heights = [part.frame.height for part in parts]
        frame = frame.with_columns(file=np.repeat(np.arange(len(parts), dtype=np.uint32), heights))
    spellings = {}
    for role in set(lines.CODES) & set(frame.columns):
        numbers, spellings[role] = _unify(parts, role)
        frame = frame.with_columns(numbers.alias(role))
    key = pl.col("item").cast(pl.Int64)
    if "location" in spellings:
        key = (key * 2**32 + pl.col("location").fill_null(2**32 - 1)).rank("dense")
    frame = rules.apply(frame.with_columns(key=key.cast(pl.UInt32)))

    counts = dict(frame["reason"].value_counts().rows())
    account = [
        (text, counts[reason]) for reason, text in reasons.REASONS.items() if reason in counts
    ]
    if "used" not in counts:
        found = "; ".join(f"{count:,} {text}" for text, count in account) or "only a header"
        raise InputError(f"there are no orders to plan from: {found}")
    if counts.get("return", 0) > max(counts["used"], 5):
        raise InputError(
            f"{counts['return']:,} lines are negative and only {counts['used']:,} are orders. If "
            "these are stock movements, export the issues alone, with positive quantities"
        )
    day = pl.col("time").dt.date().to_physical()
    dated = day.filter(~pl.col("reason").is_in(["unreadable", "total", "other"]))
    span = frame.select(first=dated.min(), last=dated.max()).row(0)
    labels = [role for role in ("item", "location") if role in spellings]
    frame = frame.select(
        "key", "quantity", *labels, pl.col("^price$"), day=day, used=pl.col("reason") == "used"
    ).filter("used")
    # One fixed order, so that no sum depends on how the file was sorted.
    frame = frame.sort(pl.col("key").cast(pl.Int64) * 2**20 + pl.col("day"), "quantity")
    first = frame["key"].diff().fill_null(1) != 0
    items = frame.filter(first)
    frame = frame.with_columns(key=first.cum_sum() - 1)
    problems = [part.price_problem for part in parts if part.price_problem]
    problems += ["the orders have no price column"] * ("price" not in frame.columns)
    return Orders(
        pl.DataFrame(account, ["reason", "lines"], orient="row"),
        pl.concat([part.unreadable for part in parts]),
        [part.description for part in parts],
        pl.DataFrame({role: spellings[role].gather(items[role]) for role in labels}),
        frame["key"].to_numpy(),
        frame["day"].to_numpy(),
        frame["quantity"].to_numpy(),
        problems[0] if problems else frame.select("key", "price"),
        span,
        decimal,
        files,
    )


def _unify(parts: Sequence[lines.Lines], role: str) -> tuple[pl.Series, pl.Series]:
    """Numbers a code across all files in sorted order, and gives each number's usual spelling."""
    known = []
    for part in parts:
        texts = part.codes.get(role, pl.Series([None], dtype=pl.String))
        places = (
            part.frame[role].to_numpy()
            if role in part.codes
            else np.zeros(part.frame.height, np.uint32)
        )
        if role == "order_id":
            texts = texts.set(texts.str.contains("^0+$").fill_null(False), None)  # a placeholder
        known.append((texts, places))
    values = pl.DataFrame(
        {
            "text": pl.concat([texts for texts, _ in known]),
            "uses": np.concatenate([np.bincount(places, minlength=len(t)) for t, places in known]),
        }
    ).with_columns(number=as_key(pl.col("text")).rank("dense") - 1)
    starts = np.cumsum([0, *(len(texts) for texts, _ in known)])
    numbers = [
        values["number"][int(s) :].gather(pl.Series(p))
        for s, (_, p) in zip(starts, known, strict=False)
    ]
    if role in ("order_id", "customer"):
        return pl.concat(numbers), values["text"].clear()
    usual = values.drop_nulls().group_by("number", "text").sum()
    usual = usual.sort("number", "uses", "text", descending=[False, True, False])
    return pl.concat(numbers), usual.unique("number", keep="first", maintain_order=True)["text"]
