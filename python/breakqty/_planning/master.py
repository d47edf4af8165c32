"""The item master: each item's own costs, lead time and target."""

import functools
import re
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._errors import InputError, listed
from .._parameters import PARAMETERS, Floats
from .._reading import sources
from .._reading.cells import Cells, as_key
from .._reading.names import ITEM, LOCATION, PRICE, Role
from .._reading.table import Request, Table
from .._results import NO_LIMIT

_SYNONYMS = {
    "lead_time_days": "leadtimeindays leadtimed leadtimecalendardays planneddeliverytime "
    "planneddelivtime planlieferzeit lieferzeittage levertijddagen delaijours plazodias prazodias",
    "lead_time": "leadtimeperiods",
    "holding_cost": "",
    "holding_rate": "carryingrate",
    "unit_price": " ".join(PRICE.names) + " unitcost standardcost",
    "shortage_cost": "backordercost",
    "service_level": "servicegrad",
    "fill_rate": "",
    "direct_unit_cost": "",
    "direct_order_cost": "",
    "min_local_share": "",
    "current_break_quantity": "breakquantity",
}
SETTINGS = tuple(_SYNONYMS)


class _Setting(Role):
    """A bracket can change the unit, as in "lead time (weeks)", so it is part of the name."""

    def rank(self, header: str) -> int | None:
        if "%" in header:
            header = re.sub("(?i)(holding|carrying).?cost", "holding rate", header)
        return super().rank(header.replace("(", " ").replace("[", " "))


_GROUP = Role(
    "group",
    ["warengruppe artikelgruppe produktgruppe artikelgroep productgroep"],
    "group category family class gruppe kategorie groupe categorie famille "
    "groep grupo categoria familia",
)
_ROLES = [_Setting(name, [name.replace("_", ""), more]) for name, more in _SYNONYMS.items()]


@dataclass(frozen=True)
class Master:
    """The master's rows, matched to the items with orders."""

    values: dict[str, Floats]
    """Per setting, each item's value; NaN where the master has none."""
    labels: dict[str, pl.Series]
    """Per header, each item's cell as text."""
    groups: list[str]
    """The headers that look like item groups."""
    missing: NDArray[np.bool_]
    remarks: list[str]
    unmatched: pl.DataFrame
    """`item`, [`location`] and `problem` of each item that is only in the master, or not in it."""


def read(source: object, items: pl.DataFrame, decimal: str | None) -> Master:
    if len(found := sources.expand(source)) > 1:
        raise InputError("items must be one file, frame or range")
    with sources.opened(found[0], Request([ITEM, LOCATION, *_ROLES])) as table:
        return _match(table, items, decimal)


def _match(table: Table, items: pl.DataFrame, decimal: str | None) -> Master:
    places = {
        role.name: place
        for role in [ITEM, LOCATION, *_ROLES]
        if (place := role.choose(table.headers, None, f"rename it to {role.name!r}")) is not None
    }
    unused = [h for i, h in enumerate(table.headers) if h and i not in places.values()]
    if not {"lead_time", "lead_time_days"} & set(places):
        for header in filter(re.compile("(?i)lead.?time|lieferzeit|levertijd").search, unused):
            raise InputError(
                f"the unit of {header!r} is not clear; name the column lead_time if it counts "
                "periods, or lead_time_days if it counts calendar days"
            )
    loaded = table.load(list(range(len(table.headers))))
    if loaded["overfull"].any():
        raise InputError(
            f"line {loaded.filter('overfull')['line'][0]} has more cells than the header"
        )
    cells = [Cells.of(header, loaded[str(i)]) for i, header in enumerate(table.headers)]
    texts = [column.rows(column.text) for column in cells]
    keys = [role for role in items.columns if role in places]
    rows = pl.DataFrame({role: texts[places[role]] for role in keys}).with_row_index("row")
    rows = rows.with_columns(loaded["line"]).drop_nulls("item")
    if rows.is_empty():
        raise InputError("it lists no items")
    repeats = rows.filter(pl.struct(as_key(pl.col(keys))).is_duplicated()).sort("item", "line")
    if repeats.height:
        lines = repeats.filter(as_key(pl.col("item")) == as_key(pl.col("item")).first())["line"]
        by_location = (
            "" if keys != ["item"] or "location" not in places else "; the orders have no locations"
        )
        raise InputError(f"item {repeats['item'][0]!r} is on lines {listed(lines)}{by_location}")

    # An item takes its own location's row, and fills that row's gaps from one without a location.
    wanted, offered = items.select(as_key(pl.all())), rows.with_columns(as_key(pl.col(keys)))
    joins = [(offered, keys)]
    if "location" in keys:
        joins.append((offered.filter(pl.col("location").is_null()), ["item"]))
    matches = [wanted.join(part, on, "left", maintain_order="left")["row"] for part, on in joins]

    def per_item(column: pl.Series) -> pl.Series:
        return pl.select(pl.coalesce(column.gather(match) for match in matches)).to_series()

    used = pl.concat(matches).drop_nulls().unique().sort()
    values = {
        name: per_item(
            _numbers(name, table, places[name], cells[places[name]], loaded["line"], used, decimal)
        ).to_numpy()
        for name in SETTINGS
        if name in places
    }
    absent = per_item(loaded["line"]).is_null()
    missing = items.filter(absent)
    if missing.height == items.height:
        raise InputError(
            f"none of its items ({listed(rows['item'], 3)}) is among the orders' "
            f"({listed(items['item'], 3)})"
        )
    spare = rows.filter(~pl.col("row").is_in(used.implode())).select(keys)
    problems = {
        "has orders but is not in the item master": missing,
        "is in the item master but has no orders": spare,
    }
    chosen = ", ".join(f"{role} = {table.headers[place]!r}" for role, place in places.items())
    groups = [header for header in unused if _GROUP.rank(header) is not None]
    ignored = [header for header in unused if header not in groups]
    return Master(
        values,
        {header: per_item(text) for header, text in zip(table.headers, texts, strict=True)},
        groups,
        absent.to_numpy(),
        [
            f"Item master {table.name}: {chosen}",
            *[f"Item master columns that are no setting: {listed(ignored)}"] * bool(ignored),
            *(
                f"{listed(part['item'], 5)}: {problem}"
                for problem, part in problems.items()
                if part.height
            ),
        ],
        pl.concat(
            [part.with_columns(problem=pl.lit(text)) for text, part in problems.items()],
            how="diagonal",
        ),
    )


def _numbers(
    name: str,
    table: Table,
    place: int,
    cells: Cells,
    lines: pl.Series,
    used: pl.Series,
    decimal: str | None,
) -> pl.Series:
    """A setting's column. A bad value stops the run, if it belongs to an item with orders."""
    parameter, text = PARAMETERS[name], cells.rows(cells.text)
    numeric = table.numeric_cells and functools.partial(table.numeric_cells, place)
    values = cells.numbers(decimal, numeric, percent=parameter.is_fraction)
    if parameter.is_fraction and "%" in cells.header and (values > parameter.range.high).any():
        values = values.zip_with(text.str.contains("%").fill_null(True), values / 100)
    values = values.set(text.str.to_lowercase().is_in([NO_LIMIT, "inf"]).fill_null(False), np.inf)
    bad = text.is_not_null() & ~parameter.allows(values).fill_null(False)
    for row in used.filter(bad.gather(used)):
        value = text[row] if values[row] is None else values[row]
        raise InputError(parameter.complaint(value, f" on line {lines[row]}"))
    return values
