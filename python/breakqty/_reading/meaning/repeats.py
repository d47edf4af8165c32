"""One order line on several rows, each of which repeats its whole quantity."""

import numpy as np
import polars as pl

from ..._model.parameters import Flags
from ..draft import Draft
from ..names import ROLES
from ..rules import DAYS_APART
from . import advice

_MOSTLY = 0.9
_SUSPICIOUS_SHARE = 0.3
"""Of order lines. That a customer orders the same twice in one order is rarer than this."""
_SUSPICIOUS_SHARE_IF_ALL_ALIKE = 0.05
_LEAST_SUSPICIOUS = 3
_SAMPLE_ROWS = 5000
_MOST_KINDS = 30
_SIZES = frozenset(["XS", "S", "M", "L", "XL", "XXL"])


def apply(draft: Draft, line_number: int | None) -> None:
    """Counts a repeated quantity once where the file shows that it is one, and else warns."""
    if "order_id" not in draft or draft.options.as_is:
        return
    line_number = draft.other("line_number") if line_number is None else line_number
    fees, schedules = draft.others("fee"), draft.others("schedule")
    markers = fees + schedules
    if draft.settled & {*markers, line_number}:
        return
    _count_children_once(draft)
    _count_backorders_once(draft)
    has_clue = markers or line_number is not None or draft.others("quantity")
    if not has_clue and not _is_common(_rows(draft, None, _SAMPLE_ROWS)):
        return
    rows = _rows(draft, line_number)
    several = rows.filter(pl.col("rows") > 1)
    alike = several.filter("alike")
    if alike.is_empty():
        return
    is_line_total = ROLES["quantity"].rank(draft["quantity"].header) == 0
    is_rule = alike.height >= _MOSTLY * several.height
    has_fee_rows = fees and several.height >= rows.height / 2
    # On different days, the same quantity may well be called off again.
    on_one_day = several.filter(pl.col("days") == 0)
    if is_rule and _parts_add_up(draft, alike):
        _count_once(draft, alike, markers)
    elif has_fee_rows or (is_line_total and schedules):
        _count_once(draft, on_one_day, markers)
        _warn(draft, alike.filter(pl.col("days") > 0), markers)
    elif is_rule and is_line_total and line_number is not None and _is_a_habit(on_one_day):
        _count_once(draft, on_one_day.filter("alike"), None)
    elif (is_rule and (markers or line_number is not None)) or _is_common(rows):
        _warn(draft, alike.filter(pl.col("days") < DAYS_APART), markers)


def _rows(draft: Draft, line_number: int | None, most: int | None = None) -> pl.DataFrame:
    """Gives each row of an order its `group`, with that group's `rows` and the `days` it spans.

    `alike` is whether all of the group's rows have one quantity.
    """
    at = np.flatnonzero((draft.live & draft["order_id"].filled)[:most])
    places = [draft.places.get(role) for role in ("order_id", "item", "location")]
    places += _variants(draft)
    codes = {str(x): draft.columns[x].codes[at] for x in [*places, line_number] if x is not None}
    day = draft.time.gather(at).dt.date().to_physical()
    rows = pl.DataFrame({"row": at, "quantity": draft.quantity[at], "day": day, **codes})
    quantity = pl.col("quantity")
    return rows.select(
        "row", "quantity", "day", group=pl.struct(*codes).rank("dense")
    ).with_columns(
        rows=pl.len().over("group"),
        alike=(quantity.min() == quantity.max()).over("group"),
        days=(pl.max("day") - pl.min("day")).over("group"),
    )


def _variants(draft: Draft) -> list[int]:
    """Lists the columns of sizes and colours, whose rows each have a quantity of their own."""
    return draft.others("variant") + [
        place
        for place in range(len(draft.columns.table.headers))
        if len(_SIZES.intersection(draft.columns.first_values(place) or ())) >= _LEAST_SUSPICIOUS
    ]


def _count_backorders_once(draft: Draft) -> None:
    """Leaves out a row that orders just what another row of its line has left unshipped."""
    for place in draft.clues("shipped_quantity")[:1]:
        shipped = draft.numbers_if_clear(place)
        if shipped is None or not draft.others("invoice") or not (shipped < draft.quantity).any():
            return
        rows = _rows(draft, None).filter(pl.col("rows") > 1)
        rows = rows.with_columns(
            shipped=shipped[rows["row"].to_numpy()],
            invoice=draft.columns[draft.others("invoice")[0]].codes[rows["row"].to_numpy()],
        )
        left = rows.with_columns(quantity=pl.col("quantity") - pl.col("shipped"))
        pairs = rows.join(left.filter(pl.col("quantity") > 0), ["group", "quantity"])
        # Of two rows that both shipped nothing, one stays.
        is_later = (pl.col("shipped") + pl.col("shipped_right") > 0) | (
            pl.col("row") > pl.col("row_right")
        )
        if (again := pairs.filter(pl.col("invoice") != pl.col("invoice_right"), is_later)).height:
            removed = draft.mark(_flags(draft, again), "repeated")
            text = "A backorder is ordered again on a later invoice, and counts once"
            draft.note_removal(removed, text, advice.ignore(draft.columns.headers[place]))


def _count_children_once(draft: Draft) -> None:
    """Leaves out a row that names a parent and repeats its item and quantity, as Magento's do."""
    for place in draft.clues("parent")[:1]:
        cells, rows = draft.columns[place], _rows(draft, None)
        is_child = cells.filled & ~cells.among(["0"])
        rows = rows.with_columns(child=is_child[rows["row"].to_numpy()])
        nth = pl.int_range(1, pl.len() + 1).over("group", "quantity", "child")
        parents = (~pl.col("child")).sum().over("group", "quantity")
        if (repeats := rows.filter(pl.col("child") & (nth <= parents))).height:
            text = f"A row with a {cells.header!r} repeats its parent's quantity, which counts once"
            removed = draft.mark(_flags(draft, repeats), "repeated")
            _note(draft, removed, text, place)


def _is_a_habit(alike: pl.DataFrame) -> bool:
    return alike["group"].n_unique() >= _LEAST_SUSPICIOUS


def _is_common(rows: pl.DataFrame) -> bool:
    """Rows of one unit each, as with serial numbers, are to be added up."""
    repeated = rows.filter(pl.col("rows") > 1, "alike", pl.col("quantity").abs() != 1)
    is_rule = repeated.height >= _MOSTLY * rows.filter(pl.col("rows") > 1).height
    share = _SUSPICIOUS_SHARE_IF_ALL_ALIKE if is_rule else _SUSPICIOUS_SHARE
    least = max(_LEAST_SUSPICIOUS, share * rows["group"].n_unique())
    return repeated["group"].n_unique() >= least


def _parts_add_up(draft: Draft, alike: pl.DataFrame) -> bool:
    """Whether another quantity, such as the confirmed one, sums to the repeated one."""
    for place in draft.others("quantity"):
        if (parts := draft.numbers_if_clear(place)) is not None:
            total = pl.col("part").sum().over("group")
            rows = alike.with_columns(part=parts[alike["row"].to_numpy()])
            if rows.select((total == pl.col("quantity")).mean()).item() > 0.5:
                return True
    return False


def _count_once(draft: Draft, rows: pl.DataFrame, markers: list[int] | None) -> None:
    """Two rows with the same marker are two lines, each with its own set of rows."""
    at = rows["row"].to_numpy()
    marker = draft.groups(*markers)[at] if markers else at
    nth = pl.int_range(pl.len()).over("group", "quantity", "marker")
    rows = rows.with_columns(marker=marker).with_columns(nth=nth)
    repeats = rows.filter(~pl.struct("group", "quantity", "nth").is_first_distinct())
    if repeats.height:
        removed = draft.mark(_flags(draft, repeats), "repeated")
        of = f"each {draft.columns.headers[markers[0]]!r}" if markers else "each of its rows"
        text = f"An order line's quantity is repeated for {of}, and counts once"
        _note(draft, removed, text, markers[0] if markers else None)


def _note(draft: Draft, removed: Flags, text: str, marker: int | None) -> None:
    """Notes the removal, with a filter that does the same if the marker's values allow one."""
    if marker is None:
        draft.note_removal(removed, text, advice.as_is())
        return
    cells = draft.columns[marker]
    kept, gone = cells.distinct(draft.live), cells.distinct(removed)
    confirm = "" if set(kept) & set(gone) else advice.keep(cells.header, kept, gone)
    draft.note_removal(removed, text, advice.ignore(cells.header), confirm)


def _warn(draft: Draft, alike: pl.DataFrame, markers: list[int]) -> None:
    if alike.is_empty():
        return
    marker = markers[0] if markers else _marker(draft, alike)
    if marker in draft.settled:
        return
    cure = f"export each order line once; if not, say so with {advice.as_is()}"
    if marker is not None:
        cells = draft.columns[marker]
        kinds = cells.distinct(draft.live)
        cure = (
            f"keep one row of each, as with {advice.filters('only', cells.header, kinds[:1])}; if "
            f"not, keep all with {advice.ignore(cells.header)}"
        )
    draft.warnings.append(
        f"{alike['group'].n_unique():,} order lines have several rows that repeat one quantity, "
        f"and these are added up. If it is the whole line's quantity, {cure}"
    )


def _marker(draft: Draft, alike: pl.DataFrame) -> int | None:
    """A column with a few values that tells the rows of a line apart."""
    at = alike["row"].to_numpy()
    for place, cells in draft.columns.every().items():
        pairs = alike.select("group", value=cells.codes[at])
        kinds = np.unique(cells.codes[draft.live]).size
        few_values = kinds <= min(_MOST_KINDS, alike.height / 2)
        if few_values and place not in draft.places.values() and not pairs.is_duplicated().any():
            return place
    return None


def _flags(draft: Draft, rows: pl.DataFrame) -> Flags:
    flags = np.zeros(draft.reason.size, bool)
    flags[rows["row"].to_numpy()] = True
    return flags
