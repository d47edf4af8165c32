"""Plots, through the optional matplotlib."""

import math
from typing import TYPE_CHECKING

from ._errors import InputError
from ._parameters import PARAMETERS
from ._results import Curve, Sensitivity, show

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _axes(ax: "Axes | None") -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError:
            raise InputError("plots need matplotlib: run pip install matplotlib") from None
        ax = pyplot.subplots(figsize=(7, 4.2), layout="constrained")[1]
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(alpha=0.25)
    return ax


def plot_curve(curve: Curve, ax: "Axes | None") -> "Axes":
    ax, best = _axes(ax), curve.optimum
    style = "steps-post" if curve._steps else "default"
    for label, values, width in [
        ("Total", curve.cost, 2.4),
        ("Stock", curve.inventory_cost, 1.0),
        ("Direct shipping", curve.direct_cost, 1.0),
    ]:
        ax.plot(curve.break_quantity, values, label=label, linewidth=width, drawstyle=style)
    ax.axhline(best.cost_without_rule, color="grey", linestyle="--", label="Without the rule")
    if math.isfinite(best.break_quantity):
        label = f"Best: {show('break_quantity', best.break_quantity)}"
        ax.plot(best.break_quantity, best.cost, "ko", label=label)
    ax.set(xlabel="Break quantity", ylabel="Cost per period")
    ax.legend(frameon=False)
    return ax


def plot_sensitivity(result: Sensitivity, ax: "Axes | None") -> "Axes":
    ax = _axes(ax)
    (down, rows), (across, columns) = result.inputs.items()
    for value, saving in zip(columns, result.saving.T, strict=True):
        ax.plot(rows, saving * 100, marker="." if rows.size < 20 else "", label=f"{value:g}")
    ax.set(xlabel=PARAMETERS[down].meaning, ylabel="Saving (%)")
    ax.legend(title=PARAMETERS[across].meaning, frameon=False)
    return ax
