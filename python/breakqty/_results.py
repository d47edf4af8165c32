"""What a `Model` returns, and how it shows in a terminal and in a notebook."""

import html
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._errors import InputError
from ._parameters import PARAMETERS, Floats

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes

SHARES = {
    "min_local_share",
    "holding_rate",
    "saving",
    "local_share",
    "local_volume_share",
    "service_level",
    "fill_rate",
}
NO_LIMIT = "no limit"


def show(name: str, value: Any) -> str:
    """A result in the form a planner reads."""
    if np.ndim(value):
        formatter: Any = {"all": lambda x: show(name, x)}
        return np.array2string(value, separator="; ", threshold=8, formatter=formatter)
    if value is None or np.isnan(value):
        return "-"
    if name in SHARES:
        return f"{value:.2%}"
    return NO_LIMIT if value == np.inf else f"{value:,.0f}" if value >= 1e5 else f"{value:,.6g}"


class _Record:
    """Shows a dataclass as one field to a line."""

    def _shown(self: Any) -> dict[str, str]:
        return {name: show(name, value) for name, value in asdict(self).items()}

    def __repr__(self) -> str:
        lines = (f"  {name:<20}{value}" for name, value in self._shown().items())
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        rows = (f"<tr><th>{k}</th><td>{html.escape(v)}</td></tr>" for k, v in self._shown().items())
        return f"<table><caption>{type(self).__name__}</caption>{''.join(rows)}</table>"


class Tabular:
    """Shows a result as its `table`."""

    def __repr__(self: Any) -> str:
        return f"{type(self).__name__}\n{self.table}"

    def _repr_html_(self: Any) -> str:
        return str(self.table._repr_html_())


@dataclass(frozen=True, repr=False)
class Policy(_Record):
    """A break quantity, its order-up-to level, and their costs per period.

    Each field is a float, or an array if the model holds arrays.
    """

    __module__ = "breakqty"

    break_quantity: Any
    """Orders up to and including this size are served locally; `math.inf` is no rule."""
    order_up_to: Any
    """The level to which stock plus stock on order is raised each period."""
    cost: Any
    """`inventory_cost` + `direct_cost`"""
    inventory_cost: Any
    """Holding plus shortage cost; under a service target, holding cost alone."""
    direct_cost: Any
    """The extra cost of the orders shipped direct."""
    cost_without_rule: Any
    """The least cost with every order served locally."""
    saving: Any
    """1 − `cost` / `cost_without_rule`. It can pass 1 where shipping direct earns money."""
    local_share: Any
    """The share of orders served locally."""
    local_volume_share: Any
    """The share of units served locally."""
    service_level: Any
    """The chance that a period ends with no backlog."""
    fill_rate: Any
    """The share of local demand served from the shelf."""


@dataclass(frozen=True, repr=False)
class Rebate(_Record):
    """The most that can be paid for waiting, on top of the direct costs, before the rule loses.

    Each uses up the whole gain, so offer one or the other. NaN if no order goes direct.
    """

    per_order: Any
    per_unit: Any


@dataclass(frozen=True, eq=False, repr=False)
class Curve(Tabular):
    """Cost per period against the break quantity, each with its best order-up-to level."""

    break_quantity: Floats
    cost: Floats
    inventory_cost: Floats
    direct_cost: Floats
    order_up_to: Floats
    local_share: Floats
    optimum: Policy
    _steps: bool

    @property
    def table(self) -> "pl.DataFrame":
        """The arrays as a polars frame."""
        import polars as pl

        return pl.DataFrame(self._columns())

    def _columns(self) -> dict[str, Floats]:
        return {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the curve with matplotlib, on `ax` or a new figure."""
        from ._plots import plot_curve

        return plot_curve(self, ax)


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Tabular):
    """The saving for each pair of values of two inputs."""

    inputs: dict[str, Floats]
    """The two inputs and their values: first the rows, then the columns."""
    saving: Floats

    @property
    def table(self) -> "pl.DataFrame":
        """A polars frame with a row for each value of the first input."""
        import polars as pl

        (down, rows), (across, columns) = self.inputs.items()
        cells = {f"{across}={x:.15g}": self.saving[:, i] for i, x in enumerate(columns)}
        return pl.DataFrame({down: rows, **cells})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws a line for each value of the second input, on `ax` or a new figure."""
        from ._plots import plot_sensitivity

        return plot_sensitivity(self, ax)


def sensitivity(
    inputs: Mapping[str, object],
    allowed: list[str],
    saving: Callable[[dict[str, Floats]], Floats],
) -> Sensitivity:
    """Checks two lists of values, and has `saving` work out their grid."""
    if len(inputs) != 2 or not set(inputs) <= set(allowed):
        raise InputError(
            f"sensitivity needs values for exactly two of {', '.join(allowed)}; "
            f"got {', '.join(inputs) or 'none'}"
        )
    values = {name: np.ravel(PARAMETERS[name].check(given)) for name, given in inputs.items()}
    if empty := [name for name, given in values.items() if not given.size]:
        raise InputError(f"sensitivity needs at least one value for {empty[0]}")
    grid = np.meshgrid(*values.values(), indexing="ij")
    return Sensitivity(values, saving(dict(zip(values, grid, strict=True))))
