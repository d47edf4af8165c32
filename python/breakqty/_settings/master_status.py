"""The columns of an item master that say whether an item is still stocked, and what replaced it."""

from typing import NamedTuple

import polars as pl

from .._errors import InputError, listed
from .._reading.cells import Cells, as_key, without_point_zero
from .._reading.names import Role
from .._reading.vocabulary import is_yes, key, keys

_ENDED = (
    "discontinued, blocked, obsolete, disabled, inactive, archived, end of life, eol, phased out, "
    "delisted, gesperrt, ausgelaufen, auslaufartikel, inaktiv, geblokkeerd, vervallen, bloqué, "
    "obsolète, arrêté, bloqueado, descatalogado, descontinuado, obsoleto"
)
_STOCKED = Role("stocked", ["stocked, is stocked"])
_WITHDRAWN = Role(
    "discontinued",
    [", ".join(f"{x}, is {x}, item {x}, {x} item, {x} flag" for x in _ENDED.split(", "))],
    also="purchasing blocked, blocked for purchasing, non stock, non stock item",
)
_ACTIVE = Role("active", ["active, is active, aktiv, actief, actif, activo, ativo"])
_STATUS = Role(
    "status",
    ["status, item status, product status, lifecycle, lifecycle status, artikelstatus, statut"],
)
_SUCCESSOR = Role(
    "replaced_by",
    ["replaced by"],
    also="replaced by item, replaced by item no, superseded by, successor, successor item, "
    "replacement item, follow up material, nachfolger, nachfolgeartikel, nachfolgematerial, "
    "ersetzt durch, vervangen door, remplacé par, reemplazado por, substituído por",
)
_LONGEST_CHAIN_SHOWN = 6


class Status(NamedTuple):
    """What the master says of each of its rows. A column is null where it says nothing."""

    stocked: pl.Series
    is_withdrawn: pl.Series
    successor: pl.Series
    places: dict[str, int]
    warnings: list[str]


def read(cells: list[Cells], free_headers: list[str], rows: int) -> Status:
    """Reads those of the columns that no setting has taken."""
    unknown = pl.repeat(None, rows, dtype=pl.Boolean, eager=True)
    stocked, successor, signs = unknown, unknown.cast(pl.String), [unknown]
    places, warnings = {}, []
    for place in _STOCKED.matches(free_headers)[:1]:
        places[_STOCKED.name], (stocked, unclear) = place, _answers(cells[place])
        if unclear:
            raise InputError(f"stocked must be yes or no, but is {listed(unclear)}")
    for role in (_WITHDRAWN, _ACTIVE):
        for count, place in enumerate(role.matches(free_headers)):
            places[role.name + " too" * count], (says_yes, unclear) = place, _answers(cells[place])
            signs.append(says_yes if role is _WITHDRAWN else ~says_yes)
            if unclear:
                warnings.append(
                    f"{listed(unclear)} under {cells[place].header!r} in the item master is "
                    "neither yes nor no, so those items are planned as usual"
                )
    for place in _STATUS.matches(free_headers)[:1]:
        has_ended = [key(text or "") in keys(_ENDED) for text in cells[place].text]
        if any(has_ended):
            places[_STATUS.name] = place
            signs.append(cells[place].rows(pl.Series(has_ended)))
    for place in _SUCCESSOR.matches(free_headers)[:1]:
        places[_SUCCESSOR.name] = place
        successor = without_point_zero(cells[place].rows(cells[place].text))
    is_withdrawn = pl.select(pl.any_horizontal(pl.lit(x).fill_null(False) for x in signs))
    return Status(stocked, is_withdrawn.to_series(), successor, places, warnings)


def _answers(cells: Cells) -> tuple[pl.Series, list[str]]:
    """Reads a column of yes and no, and lists its other values."""
    answers = [None if text is None else is_yes(text) for text in cells.text]
    unclear = [
        text for text, said in zip(cells.text, answers, strict=True) if text and said is None
    ]
    return cells.rows(pl.Series(answers, dtype=pl.Boolean)), unclear


def last_successors(items: pl.Series, successors: pl.Series) -> dict[str, str]:
    """Follows each chain of replacements to its end. The keys are the codes as they are compared.

    An item that names itself is not replaced, as some systems fill the column that way.
    """
    pairs = pl.DataFrame({"item": items, "next": successors}).drop_nulls()
    pairs = pairs.with_columns(key=as_key(pl.col("item")), next_key=as_key(pl.col("next")))
    pairs = pairs.filter(pl.col("key") != pl.col("next_key"))
    pairs = pairs.unique(["key", "next_key"], maintain_order=True)
    if (torn := pairs.filter(pl.col("key").is_duplicated())).height:
        raise InputError(f"item {torn['item'][0]!r} is replaced by more than one item")
    following = {row["key"]: row for row in pairs.iter_rows(named=True)}
    found = {}
    for first in following:
        chain = {first: following[first]}
        while (step := following.get(next(reversed(chain.values()))["next_key"])) is not None:
            if step["key"] in chain:
                circle = list(chain.values())[list(chain).index(step["key"]) :]
                codes = listed((row["item"] for row in circle), _LONGEST_CHAIN_SHOWN)
                raise InputError(
                    f"the items {codes} replace each other in a circle; leave replaced_by empty "
                    "for the one that you still sell"
                )
            chain[step["key"]] = step
        found[first] = next(reversed(chain.values()))["next"]
    return found
