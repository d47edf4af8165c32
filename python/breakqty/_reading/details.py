"""What an export says about its items in words: a description, a group and a supplier."""

from collections.abc import Sequence

import polars as pl

from .cells import as_key
from .draft import Draft

DETAILS = ("description", "group", "supplier")


def places(draft: Draft) -> dict[str, int]:
    """Finds the best column for each detail that the table has."""
    return {name: place for name in DETAILS for place in draft.others(name)[:1]}


def of(draft: Draft) -> dict[str, pl.DataFrame]:
    """Counts for each detail the order lines that have each pair of an `item` and a `text`."""
    found, item, is_order = {}, draft["item"], draft.live & (draft.quantity > 0)
    for name, place in places(draft).items():
        cells = draft.columns[place]
        codes = pl.DataFrame({"item": item.codes[is_order], "text": cells.codes[is_order]})
        pairs = codes.group_by("item", "text").len()
        texts = {"item": item.text.gather(pairs["item"]), "text": cells.text.gather(pairs["text"])}
        found[name] = pairs.with_columns(**texts).drop_nulls()
    return found


def by_item(of_files: Sequence[dict[str, pl.DataFrame]]) -> dict[str, dict[str, str]]:
    """Gives for each detail each item's most common text, by the item's code as it is compared."""
    found = {}
    for name in DETAILS:
        if counts := [each[name] for each in of_files if name in each]:
            totals = pl.concat(counts).group_by(as_key(pl.col("item")), "text").sum()
            usual = totals.sort("len", "text", descending=[True, False]).unique(
                "item", keep="first"
            )
            found[name] = dict(usual.select("item", "text").iter_rows())
    return found
