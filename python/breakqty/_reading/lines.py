"""One table's rows as typed order lines, each with a reason if it cannot be used."""

import contextlib
from dataclasses import dataclass

import numpy as np
import polars as pl

from .._errors import InputError
from .._model.remedies import giving
from . import choice, dates, details, reasons, unreadable
from .cells import Cells
from .columns import Columns
from .draft import CODES, Draft
from .meaning import (
    doubts,
    filling,
    filters,
    headings,
    kinds,
    mixed_rows,
    prices,
    repeats,
    signs,
    strangers,
    subtotals,
    units,
    unused,
)
from .names import ROLES
from .options import ReadOptions
from .questions import Question
from .removals import Removal
from .table import Table

_CLUES = (
    *kinds.ROLES,
    "unit",
    "stock_quantity",
    "line_number",
    "schedule",
    "fee",
    "amount",
    "parent",
    "shipped_quantity",
    "price_unit",
    "currency",
    "exchange_rate",
    "requested_date",
    "variant",
)
"""Columns that are loaded along with the line's own, to spare another pass over the file."""
_LEAST_TIMES_OF_DAY = 10


@dataclass(frozen=True)
class Lines:
    name: str
    frame: pl.DataFrame
    """`reason`, `time`, `quantity`, each code's place in `codes`; perhaps `price`, `days_ahead`."""
    codes: dict[str, pl.Series]
    unreadable: pl.DataFrame
    headers: dict[str, str]
    """The column chosen for each role."""
    guessed_location: bool
    """Whether the location's header is only a faint hint."""
    description: str
    all_headers: list[str]
    removals: list[Removal]
    units: float
    """The units on the lines that are orders, and on those that we removed."""
    decisions: list[str]
    warnings: list[str]
    questions: list[Question]
    requested_header: str
    """Of the column with the requested date, or empty."""
    price_problem: str
    """Why there are no prices. It stops only a plan that needs them."""
    price_warning: str
    details: dict[str, pl.DataFrame]


def read(table: Table, options: ReadOptions, *, is_one_of_several: bool) -> Lines:
    """Chooses a table's columns, and works out what each of its rows means."""
    columns = Columns(table)
    chosen = choice.choose(columns, options)
    wanted = filters.find(options, table.headers, may_lack=is_one_of_several)
    draft = Draft(columns, chosen.places, options)
    clues = [place for role in _CLUES for place in draft.others(role)]
    clues += [*details.places(draft).values(), *strangers.likely(draft)]
    columns.fetch([*clues, *(each.place for each in wanted)], needed=draft.places.values())

    _lay_out(draft)
    problems = unreadable.judge(draft)
    filters.apply(draft, wanted)
    told = kinds.read(draft)
    told_signs = kinds.leave_out(draft, told)
    repeats.apply(draft, chosen.line_number)
    signs.apply(draft, told_signs)
    kinds.ask(draft, told)
    doubts.check(draft)
    problems = unreadable.remaining(draft, problems)
    doubts.ask_about_the_customer(draft)
    unused.ask(draft, told)
    ordered = float(draft.quantity[draft.live & (draft.quantity > 0)].sum())
    price, price_problem = _prices(draft, chosen.price_problem)
    factor = units.apply(draft)

    codes = {role: draft[role] for role in CODES if role in draft} | _order_by_moment(draft)
    frame = pl.DataFrame({role: cells.codes for role, cells in codes.items()}).with_columns(
        quantity=pl.Series(draft.quantity, nan_to_null=True),
        time=draft.time,
        reason=reasons.as_series(draft.reason),
    )
    if _numbers_invoices(draft):
        frame = frame.with_columns(is_invoice=True)
    if price:
        per_unit = price.values if factor is None else price.values / factor
        frame = frame.with_columns(price=pl.Series(per_unit, nan_to_null=True))
    requested_header, days_ahead = _days_ahead(draft)
    if days_ahead is not None:
        frame = frame.with_columns(days_ahead=days_ahead)
    headers = {role: draft[role].header for role in ROLES if role in draft}
    names = ", ".join(f"{role} = {header!r}" for role, header in headers.items())
    return Lines(
        name=table.name,
        frame=frame,
        codes={role: cells.text for role, cells in codes.items()},
        unreadable=problems.select(pl.repeat(table.name, pl.len()).alias("file"), pl.all()),
        headers=headers,
        guessed_location=_is_guess(draft, "location"),
        description=f"{table.name}: {names}" + (f" ({table.how_read})" if table.how_read else ""),
        all_headers=table.headers,
        removals=draft.removals,
        units=ordered + sum(removal.units for removal in draft.removals),
        decisions=draft.decisions,
        warnings=draft.warnings,
        questions=draft.questions,
        requested_header=requested_header,
        price_problem=price_problem and f"{table.name}: {price_problem}",
        price_warning=price.warning if price else "",
        details=details.of(draft),
    )


def _lay_out(draft: Draft) -> None:
    """Reads the quantities and dates, and turns a report into a line per row."""
    draft.reason = np.zeros(draft.columns.rows.height, np.uint8)
    filling.unmerge(draft)
    units.split_off(draft)
    draft.quantity = draft.numbers(draft.places["quantity"])
    draft.time = draft["date"].moments(draft.options.date_order, draft.columns.table.epoch)
    if draft.time.null_count() > len(draft.time) / 2:
        _refuse_periods(draft["date"])
    mixed_rows.parties_above_items(draft)
    is_line = draft.time.is_not_null().to_numpy() & ~np.isnan(draft.quantity)
    is_line &= draft.reason != reasons.NUMBER["total"]
    subtotals.apply(draft, is_line)
    headings.apply(draft, is_line)
    if "item" not in draft:
        problem = ROLES["item"].problem(draft.columns.headers, None, [])
        raise InputError(choice.refusal({"item": choice.Problem(problem)}, draft.columns.table))
    mixed_rows.check_for_packed_lines(draft)
    filling.order_fields(draft)
    filling.groups(draft)
    filling.order_headers(draft)
    mixed_rows.order_sums(draft)


def _refuse_periods(date: Cells) -> None:
    texts = date.text.drop_nulls().head(100).to_list()
    periods = [text for text in texts if dates.is_period(text)]
    if len(periods) > len(texts) / 2:
        raise InputError(
            f"{date.header!r} holds periods such as {min(periods)!r}, so these are totals. "
            f"{choice.NEEDS_ORDER_LINES}"
        )


def _prices(draft: Draft, problem: str) -> tuple[prices.Prices | None, str]:
    """Reads the prices, or says why there are none. `problem` is any with choosing their column."""
    if "price" not in draft and "price" not in draft.options.named_columns:
        problem = problem or prices.find_by_amounts(draft)
    try:
        return prices.read(draft) if "price" in draft else None, problem
    except InputError as error:
        return None, str(error)


def _days_ahead(draft: Draft) -> tuple[str, pl.Series | None]:
    """Counts the days from each line to its requested date. No plan rests on it, so none stops."""
    for place in draft.clues("requested_date"):
        cells = draft.columns[place]
        with contextlib.suppress(InputError):
            wanted = cells.moments(draft.options.date_order, draft.columns.table.epoch)
            if wanted.count():
                days = (wanted.dt.date() - draft.time.dt.date()).dt.total_days()
                return cells.header, days.cast(pl.Float32)
    return "", None


def _order_by_moment(draft: Draft) -> dict[str, Cells]:
    """Without order numbers, what a customer orders in one and the same second is one order."""
    if "order_id" in draft or "order_id" in draft.options.named_columns or "customer" not in draft:
        return {}
    if draft.options.as_is or draft.time.dt.time().n_unique() < _LEAST_TIMES_OF_DAY:
        return {}
    at_midnight = (draft.time.dt.time().to_physical() == 0).fill_null(True).to_numpy()
    unknown = at_midnight | ~draft["customer"].filled
    moments = draft.time.to_physical().set(pl.Series(unknown), None)
    draft.decisions.append(
        "Lines with the same customer and time are taken for one order. Undo it with "
        + giving(order_id_column="")
    )
    return {"order_id": Cells.of("", moments)}


def _numbers_invoices(draft: Draft) -> bool:
    """Tells whether the order number that we chose is an invoice's, which may collect orders."""
    if "order_id" not in draft or "order_id" in draft.options.named_columns:
        return False
    return ROLES["invoice"].rank(draft["order_id"].header) is not None


def _is_guess(draft: Draft, role: str) -> bool:
    if role not in draft or role in draft.options.named_columns:
        return False
    return not ROLES[role].is_sure(draft[role].header)
