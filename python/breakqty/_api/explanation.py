"""What `Plan.explain` returns."""

import os
from typing import TYPE_CHECKING

import polars as pl

from .._model import plots
from .._planning.explaining import Explained
from .._planning.records import Basis
from .._report import explanation, output

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Explanation:
    """Why one item has its figures. Printing it says so in words."""

    def __init__(self, item: Explained, basis: Basis) -> None:
        self._item, self._basis = item, basis

    @property
    def parts(self) -> dict[str, float]:
        """The units that add up to the level.

        They are `lead_time_demand`, `chance`, `forecast_error` and `lot`; and where they are not 0,
        `late_supply` and `cap`.
        """
        return explanation.parts(self._item)

    @property
    def weeks_of_cover(self) -> float:
        """The weeks of forecast local demand that the level holds."""
        return self._item.figures["weeks_of_cover"]

    @property
    def lines(self) -> pl.DataFrame:
        """The last year's lines: `date`, `quantity`, and the `local_quantity` under the plan."""
        return self._item.lines

    @property
    def weeks(self) -> pl.DataFrame:
        """Each `week` of the last year, with its `local_demand` and today's `forecast`."""
        return self._item.weeks

    def plot(self) -> "Figure":
        """Draws the lines against the limit, the weeks against the forecast, and the sum."""
        return explanation.draw(plots.new_figure(), self._item, self._basis)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Saves that picture as a .png file."""
        output.write_explanation(self._item, self._basis, path)

    def __repr__(self) -> str:
        return explanation.text(self._item, self._basis)
