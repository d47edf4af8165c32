"""How results show in a terminal and in a notebook."""

import html
from dataclasses import asdict
from typing import Any

import numpy as np

from .columns import COLUMNS, SHARE
from .inputs import PARAMETERS

SHARES = {name for name, column in COLUMNS.items() if column.number_format == SHARE}
SHARES |= {name for name, parameter in PARAMETERS.items() if parameter.is_fraction}
NO_LIMIT = "no limit"
_WHOLE_FROM = 1e5


def show(name: str, value: Any) -> str:
    """A result in the form a planner reads."""
    if np.ndim(value):
        formatter: Any = {"all": lambda x: show(name, x)}
        return np.array2string(value, separator="; ", threshold=8, formatter=formatter)
    if value is None or np.isnan(value):
        return "-"
    if name in SHARES:
        return f"{value:.2%}"
    if value == np.inf:
        return NO_LIMIT
    if value >= _WHOLE_FROM:
        return f"{value:,.0f}"
    return f"{value:,.6g}"


class FieldPerLine:
    """Shows a dataclass as one field to a line."""

    def _shown(self: Any) -> dict[str, str]:
        return {name: show(name, value) for name, value in asdict(self).items()}

    def __repr__(self) -> str:
        lines = (f"  {name:<20}{value}" for name, value in self._shown().items())
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><th>{name}</th><td>{html.escape(value)}</td></tr>"
            for name, value in self._shown().items()
        )
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"


class Tabular:
    """Shows a result as its `table`."""

    def __repr__(self: Any) -> str:
        return f"{type(self).__name__}\n{self.table}"

    def _repr_html_(self: Any) -> str:
        return str(self.table._repr_html_())
