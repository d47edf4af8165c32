"""Reads every source, and joins their lines into one book of orders."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import polars as pl

from .._errors import InputError
from .._model.remedies import giving
from .._running import background, progress
from . import details, hindsight, limits, lines, reasons, removals, rules, sources
from .book import BLANK, Account, OrderBook, Revised
from .cells import without_point_zero
from .codes import Numbering
from .draft import CODES
from .fork import require_working_polars
from .meaning import filters, totals
from .names import ORDER_ROLES, called
from .options import ReadOptions
from .questions import Question
from .table import Request

_SPELLED = ("item", "location", "customer")
_CODE_RANGE = 2**32
_DAY_RANGE = 2**20
"""Codes and days stay below these, so two of them pack into one number that sorts quickly."""
_HARMLESS_RETURNS = 5


@progress.one_wait()
def read(source: object, options: ReadOptions) -> OrderBook:
    require_working_polars()
    options = options.checked()
    request = Request(ORDER_ROLES, options.named_columns, options.sheet, options.encoding)
    singles = sources.expand(source)
    parts: list[lines.Lines] = []
    for number, single in enumerate(singles, 1):
        of_several = f" file {number} of {len(singles)}" if len(singles) > 1 else ""
        with progress.stage(f"reading{of_several}"):
            parts.append(_lines(single, request, options, is_one_of_several=len(singles) > 1))
        so_far = sum(part.frame.height for part in parts)
        limits.require(so_far, limits.ROWS, "the number of lines")
    _require_filtered_columns(parts, options)
    with progress.stage("joining lines into orders"):
        return background.awaited(lambda: _assemble(parts, options, sources.files_among(singles)))


def _lines(
    source: object, request: Request, options: ReadOptions, *, is_one_of_several: bool
) -> lines.Lines:
    # On millions of lines one call of polars takes seconds, so another thread makes them.
    with sources.opened(source, request) as table:
        return background.awaited(
            lambda: lines.read(table, options, is_one_of_several=is_one_of_several)
        )


def _require_filtered_columns(parts: list[lines.Lines], options: ReadOptions) -> None:
    """Refuses a filter on a column that none of the files has."""
    for option, columns in options.filters.items():
        for name in columns:
            if not any(called(name, part.all_headers) for part in parts):
                complaint = filters.complaint(option, name, parts[0].all_headers)
                raise InputError(f"{parts[0].name}: {complaint}")


def _assemble(parts: list[lines.Lines], options: ReadOptions, files: list[Path]) -> OrderBook:
    frame, spellings = _joined(parts)
    as_read, frame = frame, rules.apply(frame)
    is_revised = hindsight.revised(as_read, frame)
    revised_lines = as_read.filter(is_revised)
    del as_read
    counts = _count_reasons(frame, parts)
    day = pl.col("time").dt.date().to_physical()
    is_order_line = pl.col("reason").is_in(reasons.OF_ORDERS)
    dated = day.filter(is_order_line)
    first_day, last_day = frame.select(first=dated.min(), last=dated.max()).row(0)
    warnings = _by_file(parts, [part.warnings for part in parts])
    if "order_id" not in frame.columns and not options.as_is:
        order_lines = frame.filter(is_order_line).select("key", pl.col("^customer$"), day=day)
        warnings += filter(None, [totals.warning(order_lines)])

    used = pl.col("reason") == "used"
    customer_names = without_point_zero(spellings.pop("customer", pl.Series(dtype=pl.String)))
    # An order number that was made up from the time of day has no header.
    named = [x for x in ("order_id", "customer") if any(x in part.headers for part in parts)]
    kept = ["key", "quantity", *spellings, *named]
    frame = frame.select(
        *kept, pl.col("^(price|days_ahead)$"), day=day, used=used, revised=is_revised
    )
    # One fixed order, so that no sum depends on how the file was sorted.
    by_item_and_day = pl.col("key").cast(pl.Int64) * _DAY_RANGE + pl.col("day")
    frame = frame.filter("used").sort(by_item_and_day, "quantity")
    starts_an_item = frame["key"].diff().fill_null(1) != 0
    items = frame.filter(starts_an_item)
    rows = items.select("key").with_row_index("row_of_item")
    revised_lines = revised_lines.join(rows, "key", "left", maintain_order="left")
    price_problem = _price_problem(parts)
    labels = pl.DataFrame({role: texts.gather(items[role]) for role, texts in spellings.items()})
    decisions, large_removals = zip(
        *(_weighed(part, labels["item"]) for part in parts), strict=True
    )
    # The build of polars for old processors counts in 64 bits.
    codes = {role: frame[role].cast(pl.UInt32).fill_null(BLANK).to_numpy() for role in named}
    account = Account(
        sources=[part.description for part in parts],
        headers=parts[0].headers,
        decisions=_by_file(parts, decisions),
        lines=counts,
        unreadable=pl.concat([part.unreadable for part in parts]),
    )
    return OrderBook(
        labels=labels,
        item=(starts_an_item.cum_sum() - 1).to_numpy(),
        day=frame["day"].to_numpy(),
        size=frame["quantity"].to_numpy(),
        order_id=codes.get("order_id"),
        customer=codes.get("customer"),
        customer_names=customer_names,
        price=None if price_problem else frame["price"],
        price_problem=price_problem,
        days_ahead=frame["days_ahead"].to_numpy() if "days_ahead" in frame.columns else None,
        price_warnings=_by_file(parts, [[part.price_warning] for part in parts]),
        revised=Revised(revised_lines, frame["revised"].to_numpy()),
        details=details.by_item([part.details for part in parts]),
        first_day=first_day,
        last_day=last_day,
        options=options,
        files=files,
        account=account,
        warnings=_by_file(parts, large_removals) + warnings,
        questions=_questions(parts),
        requested_header=max(part.requested_header for part in parts),
    )


def _weighed(part: lines.Lines, planned: pl.Series) -> tuple[list[str], list[str]]:
    """Gives a file's routine decisions, and the warnings of those that removed much."""
    warnings = [removals.warning(each, part.units, planned) for each in part.removals]
    routine = [x.routine for x, warning in zip(part.removals, warnings, strict=True) if not warning]
    return part.decisions + routine, warnings


def _questions(parts: list[lines.Lines]) -> list[Question]:
    """Asks about each column once, for the file in which most is at stake."""
    asked = sorted((x for part in parts for x in part.questions), key=lambda x: x.share)
    return list({x.text.partition(":")[0]: x for x in asked}.values()) if len(parts) > 1 else asked


def _by_file(parts: list[lines.Lines], texts: Sequence[list[str]]) -> list[str]:
    """Each file's texts, with its name where there are several."""
    names = [f"{part.name}: " if len(parts) > 1 else "" for part in parts]
    return [name + text for name, own in zip(names, texts, strict=True) for text in own if text]


def _has_locations(parts: list[lines.Lines]) -> bool:
    """A column that is only guessed to be one must tell at least two depots apart."""
    located = [part for part in parts if "location" in part.codes]
    if located and all(part.guessed_location for part in located):
        names = pl.concat([part.codes["location"] for part in located]).drop_nulls()
        if names.n_unique() < 2:
            return False
    if located and len(located) < len(parts):
        raise InputError(
            "only some of the files have a location column; plan without locations, with "
            + giving(location_column="")
        )
    return bool(located)


def _joined(parts: list[lines.Lines]) -> tuple[pl.DataFrame, dict[str, pl.Series]]:
    """All lines, with `key` numbering the item at its location; and how the codes are spelled."""
    frame = pl.concat([part.frame for part in parts], how="diagonal")
    if not _has_locations(parts):
        frame = frame.drop("location", strict=False)
    if len(parts) > 1:
        heights = [part.frame.height for part in parts]
        frame = frame.with_columns(file=np.repeat(np.arange(len(parts), dtype=np.uint32), heights))
    spellings = {}
    for role in CODES:
        if role in frame.columns:
            numbering = Numbering(parts, role)
            frame = frame.with_columns(numbering.of_lines)
            if role in _SPELLED:
                spellings[role] = numbering.usual_spellings()
    key = pl.col("item").cast(pl.Int64)
    if "location" in spellings:
        blank_last = pl.col("location").fill_null(_CODE_RANGE - 1)
        key = (key * _CODE_RANGE + blank_last).rank("dense")
    return frame.with_columns(key=key.cast(pl.UInt32)), spellings


def _count_reasons(frame: pl.DataFrame, parts: list[lines.Lines]) -> pl.DataFrame:
    """The lines per reason. Stops if they leave nothing to plan from."""
    counts = dict(frame["reason"].value_counts().rows())
    rows = [(text, counts[reason]) for reason, text in reasons.REASONS.items() if reason in counts]
    told = [[*part.decisions, *(each.routine for each in part.removals)] for part in parts]
    decided = "".join(f". {text}" for texts in told for text in texts)
    if "used" not in counts:
        found = "; ".join(f"{count:,} {text}" for text, count in rows) or "only a header"
        raise InputError(f"there are no orders to plan from: {found}{decided}")
    if counts.get("return", 0) > max(counts["used"], _HARMLESS_RETURNS):
        raise InputError(
            f"{counts['return']:,} lines are negative and only {counts['used']:,} are orders. If "
            "these are stock movements, name the kind that is a sale with "
            f"{giving(only={'COLUMN': ['VALUE']})}{decided}"
        )
    return pl.DataFrame(rows, ["reason", "lines"], orient="row")


def _price_problem(parts: list[lines.Lines]) -> str:
    for part in parts:
        if part.price_problem:
            return part.price_problem
    if not any("price" in part.frame.columns for part in parts):
        return "the orders have no price column"
    return ""
