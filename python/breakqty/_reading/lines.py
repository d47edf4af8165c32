"""One table's rows as typed order lines, each with a reason if it cannot be used."""

import functools
from dataclasses import dataclass

import numpy as np
import polars as pl

from .._errors import InputError
from .._parameters import LARGEST
from .cells import Cells
from .names import ORDER_ROLES, PRICE
from .table import Request, Table

REASONS = {
    "used": "used as an order",
    "merged": "added to another line of the same order and item",
    "cancelled": "cancelled later",
    "cancellation": "cancels an earlier line",
    "return": "a return: negative, with no line to cancel",
    "zero": "quantity zero",
    "duplicate": "also in another file",
    "unreadable": "unreadable",
    "total": "a total",
    "other": "blank, a repeated header or a remark",
}
Reason = pl.Enum(list(REASONS))
CODES = ("item", "location", "order_id", "customer")

_TOTAL = (
    r"(?:(?:grand|sub|sous)[ -]?)?(?:totals?|totaal|totale[sn]?|totaux|totais)"
    r"(?: g[eé]n[eé]ral| geral)?|(?:gesamt|zwischen|end)?(?:summe|ergebnis)|gesamt|eindtotaal|"
    r"suma?|somme|soma|(?:overall )?result"
)
_IS_TOTAL = rf"(?i)^[ *:=-]*(?:{_TOTAL})[ *:=-]*$"
_MANGLED = r"^[0-9][.,][0-9]+E\+[0-9]+$"


@dataclass(frozen=True)
class Lines:
    frame: pl.DataFrame
    """`reason`, `time`, `quantity`, perhaps `price`, and for each code its place in `codes`."""
    codes: dict[str, pl.Series]
    unreadable: pl.DataFrame
    description: str
    price_problem: str
    """Why there are no prices. It stops only a plan that needs them."""


def read(table: Table, request: Request, decimal: str | None, date_order: str | None) -> Lines:
    places, price_problem = _choose_columns(table, request)
    loaded = table.load(list(places.values()))
    cells = {role: Cells.of(table.headers[i], loaded[str(i)]) for role, i in places.items()}
    frame = loaded.select("line", "overfull")
    del loaded

    def number(role: str) -> pl.Series:
        numeric = table.numeric_cells and functools.partial(table.numeric_cells, places[role])
        return cells[role].numbers(decimal, numeric).alias(role)

    frame = frame.with_columns(
        number("quantity"),
        cells["date"].moments(date_order).alias("time"),
        *(pl.Series(role, cells[role].codes) for role in CODES if role in cells),
    )
    if "price" in cells:
        try:
            frame = frame.with_columns(number("price"))
        except InputError as error:
            price_problem = f"{table.name}: {error}"
    reason, unreadable = _judge(frame, cells)
    _stop_if_many(unreadable, int((reason == "used").sum()))
    chosen = ", ".join(f"{role} = {column.header!r}" for role, column in cells.items())
    return Lines(
        frame.drop("line", "overfull").with_columns(reason=reason),
        {role: cells[role].text for role in CODES if role in cells},
        unreadable.select(file=pl.lit(table.name), line="line", problem="problem").head(
            unreadable.height
        ),
        f"{table.name}: {chosen}" + (f" ({table.form})" if table.form else ""),
        price_problem,
    )


def _choose_columns(table: Table, request: Request) -> tuple[dict[str, int], str]:
    places: dict[str, int] = {}
    price_problem = ""
    # Named columns first, so that no other role takes one of them.
    for role in sorted(ORDER_ROLES, key=lambda role: not request.named.get(role.name)):
        named = request.named.get(role.name)
        how = f"name it with {role.name}= (--{role.name.replace('_', '-')}-column)"
        try:
            if (place := role.choose(table.headers, named, how, places.values())) is not None:
                places[role.name] = place
        except InputError as error:
            if role is not PRICE or named:
                raise
            price_problem = f"{table.name}: {error}"
    return {
        role.name: places[role.name] for role in ORDER_ROLES if role.name in places
    }, price_problem


def _judge(frame: pl.DataFrame, cells: dict[str, Cells]) -> tuple[pl.Series, pl.DataFrame]:
    """Each row's reason so far, and the line and problem of each unreadable row."""
    item = cells["item"].text
    odd_item = item.str.contains(f"{_MANGLED}|{_IS_TOTAL}").fill_null(True)
    in_range = (pl.col("quantity").abs() <= LARGEST).fill_null(False)
    doubtful = frame.select(
        pl.col("overfull") | pl.col("time").is_null() | ~in_range | cells["item"].rows(odd_item)
    ).to_series()
    rows = np.flatnonzero(doubtful.to_numpy())
    reasons = np.zeros(frame.height, np.uint8)
    judged = pl.DataFrame(schema={"line": pl.UInt32, "reason": pl.String, "problem": pl.String})
    if rows.size:
        texts = {role: column.text.gather(column.codes[rows]) for role, column in cells.items()}
        suspects = frame[rows].select("line", "overfull", "time", readable=in_range)
        judged = _explain(suspects.with_columns(**texts), cells)
        reasons[rows] = judged["reason"].cast(Reason).to_physical().to_numpy()
    unreadable = judged.filter(reason="unreadable").drop("reason")
    return pl.Series(list(REASONS), dtype=Reason).gather(reasons), unreadable


def _explain(suspects: pl.DataFrame, cells: dict[str, Cells]) -> pl.DataFrame:
    """Tells the rows that are no order lines from order lines that cannot be read."""
    item, date, quantity = pl.col("item"), pl.col("date"), pl.col("quantity")
    undated = pl.col("time").is_null()
    says_total = pl.any_horizontal(pl.col(*cells).str.contains(rf"(?i)\b(?:{_TOTAL})\b")).fill_null(
        False
    )
    is_header = (
        quantity.str.to_lowercase().str.replace_all(r"\s+", " ") == cells["quantity"].header.lower()
    )
    filled = pl.sum_horizontal(pl.col(*cells).str.contains(r"\w").fill_null(False))
    reason = (
        pl.when(undated & ~pl.col("readable") & (is_header.fill_null(False) | (filled <= 1)))
        .then(pl.lit("other"))
        .when(item.str.contains(_IS_TOTAL) | (item.is_null() & date.is_null() & (filled <= 2)))
        .then(pl.lit("total"))
        .when(says_total & (item.is_null() | ~date.str.contains(r"\d").fill_null(False)))
        .then(pl.lit("total"))
        .otherwise(pl.lit("unreadable"))
    )

    def unusable(role: str, cell: pl.Expr) -> pl.Expr:
        shown = pl.format(f"'{{}}' is not a {role}", cell.str.head(60))
        return shown.fill_null(f"no {role}")

    problem = (
        pl.when("overfull")
        .then(pl.lit("more cells than the header has"))
        .when(undated)
        .then(unusable("date", date))
        .when(~pl.col("readable"))
        .then(unusable("quantity", quantity))
        .otherwise(
            pl.format("item code '{}' was rounded by a spreadsheet", item).fill_null("no item")
        )
    )
    return suspects.select("line", reason=reason, problem=problem)


def _stop_if_many(unreadable: pl.DataFrame, good: int) -> None:
    total = good + unreadable.height
    if unreadable.height > max(0.02 * total, min(5, total / 4)):
        examples = "; ".join(f"line {line}: {why}" for line, why in unreadable.head(4).rows())
        raise InputError(
            f"{unreadable.height:,} of {total:,} lines are unreadable, too many to leave out "
            f"({examples}). Check that the right columns were chosen"
        )
