"""Warns of fractions that are allowed, but look 100 times too small.

In a cell that shows percentages, Excel takes a typed 0.95 as 0.95%.
"""

import polars as pl

from .._errors import listed
from .._model.inputs import PER_ITEM
from .per_item import Settings

_NAMED_ITEMS = 5


def warnings(settings: Settings, items: pl.Series) -> list[str]:
    """Gives a warning for each such setting, whether from the call or from the item master."""
    texts = []
    for name, row in PER_ITEM.items():
        values = settings.raw[name]
        is_odd = (values > 0) & (values < row.range.usual_from)
        if not is_odd.any():
            continue
        first = float(values[is_odd][0])
        whose = listed(items.filter(is_odd).unique(maintain_order=True), _NAMED_ITEMS)
        text = f"{name} is only {100 * first:.4g}%{'' if is_odd.all() else f' for {whose}'}"
        if row.allows(meant := 100 * first):
            text += (
                f". If you meant {100 * meant:.4g}%, type {100 * meant:.4g}% in Excel, and "
                f"{meant:.4g} anywhere else"
            )
        else:
            text += ", so most demand will have to wait. Check that you meant that"
        texts.append(text)
    return texts
