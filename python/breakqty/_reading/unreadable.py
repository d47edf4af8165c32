"""Tells the rows that cannot be read from totals and remarks, and stops at too many."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError
from .._model.parameters import LARGEST, Flags, Floats
from .._model.remedies import giving
from .cells import Cells
from .draft import Draft
from .header import COMMENT
from .reasons import IS_TOTAL, NUMBER, SAYS_TOTAL, Reason

RECALCULATE = "Open the workbook in Excel and save it, so that its formulas are calculated"
_MOST_UNREADABLE_SHARE = 0.02
_FEW_LINES = 5
_FEW_LINES_SHARE = 0.25
"""A small file may lose a few lines, while they are no more than this share."""
_MOST_BARE_TOTALS = 3
"""An item called "Total" on more dated lines than this may be a product."""
_MOST_KINDS = 4
_QUOTED_LETTERS = 60
_ESSENTIAL = ("item", "location", "date", "quantity")

_MANGLED = r"^[0-9][.,][0-9]+E\+[0-9]+$"


def judge(draft: Draft) -> pl.DataFrame:
    """Gives such rows their reason. Returns the `row`, `line` and `problem` of each."""
    cells = {role: draft[role] for role in draft.places}
    frame = draft.columns.rows.with_columns(
        quantity=pl.Series(draft.quantity, nan_to_null=True), time=draft.time
    )
    item = cells["item"].text
    odd_item = item.str.contains(f"{_MANGLED}|{SAYS_TOTAL}").fill_null(True)
    in_range = (pl.col("quantity").abs() <= LARGEST).fill_null(False)
    frame = frame.with_columns(error=_first_error(cells))
    broken = pl.col("overfull") | pl.col("time").is_null() | ~in_range
    broken |= pl.col("error").is_not_null()
    doubtful = frame.select(broken).to_series().to_numpy() | cells["item"].where(odd_item)
    _pass_over_comments(draft, frame["time"].is_null().to_numpy() & draft.live)
    rows = np.flatnonzero(doubtful & draft.live)
    if not rows.size:
        return pl.DataFrame(schema={"row": pl.Int64, "line": pl.UInt32, "problem": pl.String})
    sold = np.bincount(cells["item"].codes[~doubtful], minlength=len(item)) > 0
    adds_up = _adds_up(np.nan_to_num(draft.quantity), doubtful)[draft.live[doubtful]]
    suspects = frame[rows].select(
        "line", "overfull", "error", "time", readable=in_range, broken=broken
    )
    suspects = suspects.with_columns(
        known_item=sold[cells["item"].codes[rows]],
        adds_up=adds_up,
        **{role: column.text.gather(column.codes[rows]) for role, column in cells.items()},
    )
    judged = _explain(suspects, cells)
    draft.reason[rows] = judged["reason"].cast(Reason).to_physical().to_numpy()
    return judged.select("line", "problem", row=rows)


def _pass_over_comments(draft: Draft, undated: Flags) -> None:
    if undated.any():
        first = draft.columns[0]
        draft.mark(undated & first.where(first.text.str.contains(COMMENT)), "other")


def _first_error(cells: dict[str, Cells]) -> pl.Expr:
    """Each row's problem with an error cell, in the columns that an order cannot do without."""
    problems = [pl.lit(None, pl.String)]
    for role in _ESSENTIAL:
        if role in cells and cells[role].errors.count():
            problems.append(pl.lit(cells[role].rows(f"the {role} is " + cells[role].errors)))
    return pl.coalesce(problems)


def _adds_up(quantity: Floats, doubtful: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether each doubtful row holds the sum of the sound rows since the last one, or of all."""
    running = np.cumsum(np.where(doubtful, 0, quantity))
    own, so_far = quantity[doubtful], running[doubtful]
    since = np.zeros_like(own)
    since[own != 0] = np.diff(so_far[own != 0], prepend=0)  # a blank row ends no group
    sums = np.array([since, so_far, np.full_like(own, running[-1])])
    return np.array(np.isclose(own, sums).any(axis=0) & (own != 0))


def _explain(suspects: pl.DataFrame, cells: dict[str, Cells]) -> pl.DataFrame:
    item, date, quantity, adds_up = (pl.col(x) for x in ("item", "date", "quantity", "adds_up"))
    undated, readable = pl.col("time").is_null(), pl.col("readable")
    says_total = pl.any_horizontal(pl.col(*cells).str.contains(SAYS_TOTAL)).fill_null(False)
    header = (
        quantity.str.to_lowercase().str.replace_all(r"\s+", " ") == cells["quantity"].header.lower()
    )
    filled = pl.sum_horizontal(pl.col(*cells).str.contains(r"\w").fill_null(False))
    remark = header.fill_null(False) | ((filled <= 1) & ~pl.col("known_item"))
    # A dated line with "total" in its item may be a product: it is a total if the sums bear it out.
    bare = item.str.contains(IS_TOTAL) & (pl.len().over(item) <= _MOST_BARE_TOTALS)
    borne_out = adds_up.filter(readable).mean().over(item) > 0.5
    reason = (
        pl.when(pl.col("error").is_not_null() & ~says_total)
        .then(pl.lit("unreadable"))
        .when(undated & ~readable & remark)
        .then(pl.lit("other"))
        .when(says_total & (item.is_null() | ~date.str.contains("[0-9]").fill_null(False) | bare))
        .then(pl.lit("total"))
        .when((says_total | (item.is_null() & date.is_null())) & borne_out)
        .then(pl.lit("total"))
        .when(pl.col("broken") | item.str.contains(_MANGLED).fill_null(True))
        .then(pl.lit("unreadable"))
        .otherwise(pl.lit("used"))
    )

    def unusable(role: str, cell: pl.Expr) -> pl.Expr:
        return pl.format(f"'{{}}' is not a {role}", cell.str.head(_QUOTED_LETTERS)).fill_null(
            f"no {role}"
        )

    rounded = pl.format("item code '{}' was rounded by a spreadsheet", item)
    problem = (
        pl.when("overfull")
        .then(pl.lit("more cells than the header has"))
        .when(pl.col("error").is_not_null())
        .then("error")
        .when(undated)
        .then(unusable("date", date))
        .when(~readable)
        .then(unusable("quantity", quantity))
        .otherwise(rounded.fill_null("no item"))
    )
    return suspects.select("line", reason=reason, problem=problem)


def remaining(draft: Draft, judged: pl.DataFrame) -> pl.DataFrame:
    """The `line` and `problem` of those that no later step has left out for another reason."""
    is_unreadable = draft.reason[judged["row"].to_numpy()] == NUMBER["unreadable"]
    unreadable = judged.filter(is_unreadable).select("line", "problem")
    total = int(draft.open.sum())
    allowed = max(_MOST_UNREADABLE_SHARE * total, min(_FEW_LINES, _FEW_LINES_SHARE * total))
    if unreadable.height > allowed and not draft.options.skip_unreadable:
        _refuse_two_kinds(draft)
        examples = "; ".join(f"line {line}: {why}" for line, why in unreadable.head(4).rows())
        formulas = draft.columns.table.marks.uncalculated.get(draft.places["quantity"])
        cure = RECALCULATE if formulas else "Check that the right columns were chosen"
        go_on = f", or go on without them with {giving(skip_unreadable=True)}"
        raise InputError(
            f"{unreadable.height:,} of {total:,} lines are unreadable, too many to leave out "
            f"({examples}). {cure}{go_on if unreadable.height < total else ''}"
        )
    return unreadable


def _refuse_two_kinds(draft: Draft) -> None:
    """Stops where the first cell names a row's kind, and one kind alone cannot be read."""
    first, unreadable = draft.columns[0], draft.reason == NUMBER["unreadable"]
    bad, good = first.distinct(unreadable), first.distinct(draft.live)
    kinds = {*bad, *good}
    is_a_kind = 0 not in draft.places.values() and "" not in kinds
    if is_a_kind and good and len(kinds) == len(bad) + len(good) <= _MOST_KINDS:
        raise InputError(
            f"it has two kinds of row, {bad[0]!r} and {good[0]!r}, which have different columns. "
            "Export one table instead, with the order's number, date and customer on each line"
        )
