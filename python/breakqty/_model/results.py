"""What a `Model` returns."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import InputError
from . import plots
from .display import FieldPerLine, Tabular
from .inputs import PARAMETERS
from .parameters import Floats

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes

CURVE_COLUMNS = (
    "break_quantity",
    "cost",
    "inventory_cost",
    "direct_cost",
    "order_up_to",
    "local_share",
)


@dataclass(frozen=True, repr=False)
class Policy(FieldPerLine):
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
    """Of holding, shortage and replenishing. Under a service target, shortage is not costed."""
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

    # `new_policy` sets these two. They are no fields, so a policy unpacks and prints as it did.

    @cached_property
    def reorder_point(self) -> Any:
        """A review orders if stock plus stock on order is at or below this."""
        level = self.order_up_to
        return np.where(level % 1 == 0, level - 1, np.nextafter(level, -np.inf))[()]

    @cached_property
    def replenishments(self) -> Any:
        """The orders for stock per period. NaN in a policy that was pickled without them."""
        return self.order_up_to * np.nan


@dataclass(frozen=True, repr=False)
class MinMaxPolicy(Policy):
    """A policy under terms of replenishing, which shows its reorder point and replenishments."""

    __module__ = "breakqty"

    reorder_point: Any = field()
    replenishments: Any = field()


POLICY_FIELDS = tuple(each.name for each in fields(Policy))
MIN_MAX_FIELDS = tuple(each.name for each in fields(MinMaxPolicy))[len(POLICY_FIELDS) :]


def new_policy(figures: Mapping[str, Any], *, is_min_max: bool = False) -> Policy:
    """Makes a policy from the engine's figures, which may hold others too."""
    own = {name: figures[name] for name in POLICY_FIELDS}
    ordering = {name: figures[name] for name in MIN_MAX_FIELDS}
    if is_min_max:
        return MinMaxPolicy(**own, **ordering)
    policy = Policy(**own)
    vars(policy).update(ordering)
    return policy


@dataclass(frozen=True, repr=False)
class Rebate(FieldPerLine):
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

        return pl.DataFrame(curve_columns(self))

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the curve with matplotlib, on `ax` or a new figure."""
        if ax is None:
            ax = plots.new_axes()
        plots.draw_curve(ax, curve_columns(self), asdict(self.optimum), steps=self._steps)
        return ax


def new_curve(points: Mapping[str, Floats], optimum: Policy, *, steps: bool) -> Curve:
    """With `steps`, each cost holds up to the next point, as it does for observed sizes."""
    columns = {name: points[name] for name in CURVE_COLUMNS}
    return Curve(**columns, optimum=optimum, _steps=steps)


def curve_columns(curve: Curve) -> dict[str, Floats]:
    return {name: getattr(curve, name) for name in CURVE_COLUMNS}


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity(Tabular):
    """The saving for each value of one input, or each pair of values of two."""

    inputs: dict[str, Floats]
    """The inputs and their values: first the rows, then any columns."""
    saving: Floats

    @property
    def table(self) -> "pl.DataFrame":
        """A polars frame with a row for each value of the first input."""
        import polars as pl

        if len(self.inputs) == 1:
            return pl.DataFrame(self.inputs | {"saving": self.saving})
        (down, rows), (across, columns) = self.inputs.items()
        cells = {f"{across}={x:.15g}": self.saving[:, i] for i, x in enumerate(columns)}
        return pl.DataFrame({down: rows, **cells})

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws a line for each value of any second input, on `ax` or a new figure."""
        if ax is None:
            ax = plots.new_axes()
        plots.draw_sensitivity(ax, self.inputs, self.saving)
        return ax


def new_sensitivity(
    inputs: Mapping[str, object],
    allowed: Sequence[str],
    saving: Callable[[dict[str, Floats]], Floats],
) -> Sensitivity:
    """Checks one or two lists of values, and has `saving` work out their grid."""
    if len(inputs) not in (1, 2) or not set(inputs) <= set(allowed):
        raise InputError(
            f"sensitivity needs values for one or two of {', '.join(allowed)}; "
            f"got {', '.join(inputs) or 'none'}"
        )
    values = {name: np.ravel(PARAMETERS[name].check(given)) for name, given in inputs.items()}
    for name, given in values.items():
        if not given.size:
            raise InputError(f"sensitivity needs at least one value for {name}")
    grid = np.meshgrid(*values.values(), indexing="ij")
    return Sensitivity(values, saving(dict(zip(values, grid, strict=True))))
