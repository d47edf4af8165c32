"""Plots of plain arrays, through the optional matplotlib."""

import math
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from .._errors import InputError
from .display import show
from .inputs import PARAMETERS
from .parameters import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FIGURE = {"figsize": (7, 4.2), "layout": "constrained"}
_MOST_MARKERS = 19


def new_figure(*, for_a_file: bool = False) -> "Figure":
    """Makes one that pyplot can show, or one that is only saved and needs no window system."""
    make = _matplotlib("figure").Figure if for_a_file else _matplotlib("pyplot").figure
    figure: Figure = make(**_FIGURE)
    return figure


def new_axes() -> "Axes":
    """On a figure that pyplot can show."""
    return _styled(new_figure())


def file_axes() -> "Axes":
    """On a figure that is only saved."""
    return _styled(new_figure(for_a_file=True))


def _matplotlib(module: str) -> ModuleType:
    try:
        return import_module(f"matplotlib.{module}")
    except ImportError:
        raise InputError("plots need matplotlib: run pip install matplotlib") from None


def _styled(figure: "Figure") -> "Axes":
    ax = figure.add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    return ax


def draw_curve(
    ax: "Axes", points: Mapping[str, Floats], best: Mapping[str, float], *, steps: bool
) -> None:
    """`points` has the columns of a curve, and `best` the fields of its optimal policy."""
    style = "steps-post" if steps else "default"
    quantities = points["break_quantity"]
    for label, column, width in [
        ("Total", "cost", 2.4),
        ("Stock", "inventory_cost", 1.0),
        ("Direct shipping", "direct_cost", 1.0),
    ]:
        ax.plot(quantities, points[column], label=label, linewidth=width, drawstyle=style)
    ax.axhline(best["cost_without_rule"], color="grey", linestyle="--", label="Without the rule")
    if math.isfinite(best["break_quantity"]):
        label = f"Best: {show('break_quantity', best['break_quantity'])}"
        ax.plot(best["break_quantity"], best["cost"], "ko", label=label)
    ax.set(xlabel="Break quantity", ylabel="Cost per period")
    ax.legend(frameon=False)


def draw_sensitivity(ax: "Axes", inputs: Mapping[str, Floats], saving: Floats) -> None:
    (down, rows), *second = inputs.items()
    lines = ax.plot(rows, saving * 100, marker="." if rows.size <= _MOST_MARKERS else "")
    ax.set(xlabel=PARAMETERS[down].meaning, ylabel="Saving (%)")
    for across, columns in second:
        for line, value in zip(lines, columns, strict=True):
            line.set_label(f"{value:g}")
        ax.legend(title=PARAMETERS[across].meaning, frameon=False)
