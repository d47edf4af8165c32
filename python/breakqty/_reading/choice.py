"""Chooses a column for each part of an order line, or asks for all that it cannot tell at once."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from .._errors import InputError, listed
from .._model.remedies import setting
from . import date_columns, dates
from .cells import Cells
from .columns import Columns
from .header import NUMBERED
from .names import ORDER_ROLES, ROLES, Role, among, without
from .options import ReadOptions
from .table import Table
from .vocabulary import key

NEEDS_ORDER_LINES = (
    "A break quantity depends on the sizes of single orders, so export order lines: a row for "
    "each, with its item, day and quantity"
)
_ITEM, _PRICE = ROLES["item"], ROLES["price"]
_CODE_RANKS = 3
"""The first groups of an item's names are those of codes, and the rest of descriptions."""
_LEAST_PERIOD_COLUMNS = 3
_NO_CODE = re.compile("name|naam|nom|title|barcode")
_LEAST_LINES, _MOST_DISTINCT = 10, 0.9
_LONG_NUMBER = "^[0-9]{11,}$"
_QUOTED_LETTERS = 30
_LARGEST_LINE_NUMBER = 99_999


class Chosen(NamedTuple):
    places: dict[str, int]
    """By role. The item is missing if the file has no column for it, but may have headings."""
    price_problem: str
    line_number: int | None
    """A column that is named like an item, but counts an order's lines."""


class Problem(NamedTuple):
    """Why a role has no column."""

    text: str
    is_torn: bool = False
    """Whether several columns fit, and not none."""


def choose(columns: Columns, options: ReadOptions) -> Chosen:
    named = options.named_columns
    places: dict[str, int] = {}
    problems: dict[str, Problem] = {}
    price_problem, line_number = "", None
    # Named columns first, so that no other role takes one of them.
    for role in sorted(ORDER_ROLES, key=lambda role: not named.get(role.name)):
        name, free = named.get(role.name), without(columns.headers, places.values())
        found = _filled_candidates(columns, role, name, list(places.values()))
        if role is _ITEM and name is None:
            found, line_number = _without_line_number(columns, free, found)
            found = _code_before_description(free, found)
            found = _code_before_reference(columns, free, found)
            found = _own_code(columns, free, found)
        if role.name == "date" and (found or not name):
            in_parts = date_columns.from_parts(columns, found)
            found = found if in_parts is None else [in_parts]
            if in_parts is None and name is None:
                found = date_columns.earliest(columns, found, places.values(), options.date_order)
        if role.name == "quantity" and name is None and len(found) > 1:
            found = [x for x in found if ROLES["stock_quantity"].rank(free[x]) is None] or found
        if problem := role.problem(free, name, found):
            problems[role.name] = Problem(problem, is_torn=len(found) > 1)
        elif found:
            places[role.name] = found[0]
    if "date" in problems and "date" not in named and not ROLES["date"].matches(columns.headers):
        dated = date_columns.by_values(columns, places.values())
        dated = date_columns.earliest(columns, dated, places.values(), options.date_order)
        if len(dated) == 1:
            places["date"] = dated[0]
            del problems["date"]
        elif dated:
            problems["date"] = Problem(ROLES["date"].problem(columns.headers, None, dated), True)
        else:
            _refuse_period_columns(columns.headers)
    if _PRICE.name in problems and not named.get(_PRICE.name):
        price_problem = complaint({_PRICE.name: problems.pop(_PRICE.name)}, columns.headers)
    has_no_item = named.get("item") == "" or not ("item" in named or _ITEM.matches(columns.headers))
    if problems and not (has_no_item and list(problems) == ["item"]):
        raise InputError(refusal(problems, columns.table))
    in_order = {role.name: places[role.name] for role in ORDER_ROLES if role.name in places}
    return Chosen(in_order, price_problem, line_number)


def complaint(problems: Mapping[str, Problem], headers: Sequence[str]) -> str:
    found = ", and ".join(x.text for x in sorted(problems.values(), key=lambda x: not x.is_torn))
    if not all(problem.is_torn for problem in problems.values()):
        found += among(headers)
    options = setting(*(f"{role}_column" for role in problems))
    return f"{found}; name {'it' if len(problems) == 1 else 'them'} with {options}"


def refusal(problems: Mapping[str, Problem], table: Table) -> str:
    """Asks for the columns, and names a missing header or a wrong code page as a likely cause."""
    text = complaint(problems, table.headers)
    if table.headers[:1] == [f"{NUMBERED} 1"] and table.below:
        cells = zip(table.headers, table.below[0], strict=False)
        first = ", ".join(f"{name!r} is {cell[:_QUOTED_LETTERS]!r}" for name, cell in cells)
        return f"it has no header row, so its columns go by number: {text}. On line 1, {first}"
    return f"{text}. It was {table.how_read}" if table.guessed_code_page else text


def _filled_candidates(
    columns: Columns, role: Role, name: str | None, taken: list[int]
) -> list[int]:
    """Passes over empty columns while there are others, and over one that only repeats another."""
    first = found = role.candidates(columns.headers, name, taken)
    while empty := [place for place in found if columns.is_empty(place)]:
        taken = [*taken, *empty]
        found = role.candidates(columns.headers, name, taken)
    if len(found) > 1:
        columns.fetch(found)
        texts = [columns[place].rows(columns[place].text) for place in found]
        return found[:1] if all(texts[0].equals(other) for other in texts[1:]) else found
    return found or first


def _own_code(columns: Columns, headers: Sequence[str], found: list[int]) -> list[int]:
    """Prefers a code to a description, and the seller's own code to a marketplace's long number."""
    if len(found) > 1:
        columns.fetch(found)
        short = [x for x in found if not columns[x].text.str.contains(_LONG_NUMBER).all()]
        return short if len(short) == 1 else found
    if not found or ROLES["description"].rank(headers[found[0]]) is None:
        return found
    least = _MOST_DISTINCT * columns[found[0]].filled.sum()
    return [x for x in _plain_codes(headers) if columns[x].filled.sum() >= least][:1] or found


def _plain_codes(headers: Sequence[str]) -> list[int]:
    """Lists the columns with a less usual name for an item's code."""
    unusual = [x for x in _ITEM.matches(headers) if not _ITEM.is_sure(headers[x])]
    return [x for x in unusual if not _NO_CODE.search(key(headers[x]))]


def _without_line_number(
    columns: Columns, headers: Sequence[str], found: list[int]
) -> tuple[list[int], int | None]:
    """Where "Item" is 10, 20, ... within each order, the code is in the next best column."""
    codes = [x for x in _ITEM.matches(headers) if x in found or _is_a_code(headers[x])]
    suspects = [x for x in found if key(headers[x]).startswith("item") or key(headers[x]) == "no"]
    if len(codes) < 2 or not suspects:
        return found, None
    suspect, rest = suspects[0], [x for x in codes if x != suspects[0]]
    columns.fetch([suspect, rest[0]])
    if not _counts_lines(columns[suspect], columns[rest[0]]):
        return found, None
    return _ITEM.candidates(headers, None, [suspect]), suspect


def _code_before_description(headers: Sequence[str], found: list[int]) -> list[int]:
    """Beside a document's number, a bare "No." is the item's."""
    is_document = ROLES["order_id"].matches(headers)
    bare = [place for place in found if key(headers[place]) == "no"]
    return bare if bare and is_document and ROLES["any_type"].matches(headers) else found


def _code_before_reference(columns: Columns, headers: Sequence[str], found: list[int]) -> list[int]:
    """Passes over a bare "Reference" beside a plainer code, or one that is new on each line."""
    is_faint = [ROLES["faint_item"].rank(header) is not None for header in headers]
    if not found or not all(is_faint[place] for place in found):
        return found
    others = [place for place in _ITEM.matches(headers) if not is_faint[place]]
    if plainer := [place for place in _plain_codes(headers) if place in others]:
        return plainer[:1]
    columns.fetch([*found, *others[:1]])
    are_references = all(is_one_per_line(columns[place]) for place in found)
    has_codes = others and not is_one_per_line(columns[others[0]])
    return others[:1] if are_references and has_codes else found


def is_one_per_line(cells: Cells) -> bool:
    """Tells whether hardly any value comes twice, as with a reference and unlike an item's code."""
    lines = int(cells.filled.sum())
    return lines >= _LEAST_LINES and len(cells.values) - 1 > _MOST_DISTINCT * lines


def _is_a_code(header: str) -> bool:
    return _ITEM.is_sure(header) and (_ITEM.rank(header) or 0) < _CODE_RANKS


def _counts_lines(suspect: Cells, code: Cells) -> bool:
    """Small whole numbers from 1 or 10 on, of which the first stands beside several codes."""
    numbers = suspect.rows(suspect.text.cast(pl.Float64, strict=False)).to_numpy()
    known = ~np.isnan(numbers) & code.filled
    if not known.any() or known.sum() < (suspect.filled & code.filled).sum() / 2:
        return False
    first = numbers[known].min()
    if first not in (1, 10, 100, 10_000) or numbers[known].max() > _LARGEST_LINE_NUMBER * first:
        return False
    return len(code.distinct(known & (numbers == first))) > 1


def _refuse_period_columns(headers: Sequence[str]) -> None:
    periods = [name for name in headers if dates.is_date(name) or dates.is_period(name)]
    if len(periods) >= _LEAST_PERIOD_COLUMNS:
        raise InputError(
            f"it has a column per period ({listed(periods, 3)}), so it holds totals. "
            f"{NEEDS_ORDER_LINES}"
        )
    period = ROLES["period"].matches(headers)
    if period and not ROLES["date"].matches(headers):
        raise InputError(
            f"it has {headers[period[0]]!r} but no date, so it seems to hold totals per period. "
            f"{NEEDS_ORDER_LINES}. If a column does have the day, name it with "
            + setting("date_column")
        )
