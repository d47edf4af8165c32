"""Reports that name an item, or a depot, once, as a heading above its lines."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from ..._errors import listed
from ..._model.parameters import Flags
from ..._model.remedies import setting
from ..cells import Cells
from ..draft import Draft
from ..names import ROLES
from ..reasons import SAYS_TOTAL, says_total
from ..vocabulary import words
from . import advice

_ROLES = ("item", "location")
_MOST_CELLS = 3
"""A heading may have a label, a code and a description."""
_LABELLED = re.compile(r"([^:]{1,40}):\s*(.*)|(\S+)\s+(.+)")
_CODE_AND_NAME = re.compile(r"(\S*\d\S*)\s+(?:-\s+)?[^\W\d]{2}.*")


def apply(draft: Draft, is_line: Flags) -> None:
    """Gives the lines under a heading its item or location. `is_line` is dated and counted."""
    if is_line.all() and "item" in draft and draft["item"].filled.any():
        return
    bare = draft.time.is_null().to_numpy() & np.isnan(draft.quantity)
    if _headings_name_the_items(draft, bare, is_line):
        del draft.places["item"]
    wanted = [role for role in _ROLES if _is_missing(draft, role, is_line)]
    has_item = "item" in draft and "item" not in wanted
    if not wanted or (has_item and not _stands_between(bare, is_line)):
        return
    if has_item and not _may_be_labelled(draft, bare):
        return
    rows = np.flatnonzero(~is_line)
    cells = [x.text.gather(x.codes[rows]) for x in draft.columns.every().values()]
    texts = [[text for text in row if text] for row in zip(*cells, strict=True)]
    for role in wanted:
        headings = _headings(draft, role, dict(zip(rows.tolist(), texts, strict=True)), bare)
        if any(headings.values()):
            _spread(draft, role, headings, is_line)
            draft.mark(np.isin(np.arange(bare.size), list(headings)) & bare, "other")


def _headings_name_the_items(draft: Draft, bare: Flags, is_line: Flags) -> bool:
    """Tells whether the item column is a mere description, under headings in a column of their own.

    They are items if the title says so, or if no description stands under two of them.
    """
    if "item" not in draft or "item" in draft.options.named_columns or draft.places["item"] == 0:
        return False
    described, first = draft["item"], draft.columns[0] if _is_description(draft) else None
    if first is None or (first.filled & is_line).any():
        return False
    heads = bare & first.filled & ~first.where(first.text.str.contains(SAYS_TOTAL))
    if not heads.any() or not heads.cumsum()[is_line].all():
        return False
    labels = first.distinct(heads)
    if any(_labelled(role, [label]) for label in labels for role in ("location", "customer")):
        return False
    title = {word for row in draft.columns.table.above for cell in row for word in words(cell)}
    lines = is_line & described.filled
    pairs = np.unique(np.c_[described.codes, heads.cumsum()][lines], axis=0)
    is_nested = np.unique(pairs[:, 0]).size == len(pairs)
    if any(map(ROLES["customer"].is_sure, title)):
        return False
    if any(ROLES["item"].rank(word) == 1 for word in title) or (is_nested and "customer" in draft):
        return True
    if "customer" in draft:
        draft.warnings.append(
            f"{described.header!r} is taken for the item, though the lines stand under headings "
            f"({listed(labels, 3)}). Take the items from those with {advice.column('item', '')}, "
            f"or confirm it with {advice.column('item', described.header)}"
        )
    return False


def _is_description(draft: Draft) -> bool:
    return ROLES["description"].rank(draft["item"].header) is not None


def _is_missing(draft: Draft, role: str, is_line: Flags) -> bool:
    if role not in draft:
        return role == "item" or role not in draft.options.named_columns
    return not (draft[role].filled & is_line).any()


def _stands_between(bare: Flags, is_line: Flags) -> bool:
    return bool((bare[:-1] & is_line[1:]).any() or (bare[:-2] & is_line[2:]).any())


def _may_be_labelled(draft: Draft, bare: Flags) -> bool:
    """Spares a long file with some blank rows the loading of all its columns."""
    first_columns = range(min(2, len(draft.columns.table.headers)))
    draft.columns.fetch(first_columns)
    return any((draft.columns[place].filled & bare).any() for place in first_columns)


def _headings(
    draft: Draft, role: str, texts: dict[int, list[str]], bare: Flags
) -> dict[int, str | None]:
    """By row, the value that holds from there on. Row -1 is above the header; a total ends one."""
    short = {row: cells for row, cells in texts.items() if bare[row] and len(cells) <= _MOST_CELLS}
    found = {row: value for row, cells in short.items() if (value := _labelled(role, cells))}
    if found or role == "item":
        for cells in draft.columns.table.above:
            if value := _labelled(role, [cell for cell in cells if cell]):
                found[-1] = value
    totals = {row for row, cells in texts.items() if any(map(says_total, cells))}
    if not found and role == "item":
        headers = set(draft.columns.headers)
        for row, cells in short.items():
            is_other = any(_labelled(other, cells) for other in ("location", "customer"))
            if cells and not is_other and cells[0] not in headers and re.search(r"\w", cells[0]):
                found[row] = cells[0]
    ends = dict.fromkeys(totals if role == "item" else ())
    return {row: value for row, value in found.items() if row not in totals} | ends


def _labelled(role: str, cells: Sequence[str]) -> str | None:
    """The value in "Item: X", "Item X1", or "Item" with X in the next cell."""
    if not cells:
        return None
    pairs = [(cells[0], cells[1])] if len(cells) > 1 else []
    match = _LABELLED.fullmatch(cells[0])
    # "Item list" is a title, but "Depot Madrid" is a depot.
    if match and (match[1] or role != "item" or re.search(r"\d", match[4])):
        pairs.append((match[1] or match[3], match[2] or match[4]))
    for label, value in pairs:
        is_header = any(each.is_sure(value or "") for each in ROLES.values())
        if value and not is_header and ROLES[role].is_sure(label):
            code = _CODE_AND_NAME.fullmatch(value) if role == "item" else None
            return code[1] if code else value
    return None


def _spread(draft: Draft, role: str, headings: dict[int, str | None], is_line: Flags) -> None:
    starts = sorted(headings)
    values = pl.Series([None, *(headings[row] for row in starts)], dtype=pl.String)
    under = np.searchsorted(starts, np.arange(is_line.size), side="right")
    column = values.gather(under)
    if not (column.is_not_null().to_numpy() & is_line).any():
        return
    if role in draft:
        draft.columns[draft.places[role]] = Cells.of(draft[role].header, column)
    else:
        draft.places[role] = draft.columns.add(Cells.of(f"{role} heading", column))
    draft.decisions.append(
        f"Each line's {role} is taken from the heading above it. To undo that, name its "
        f"column with {setting(f'{role}_column')}"
    )
