"""`replay`, and what it returns."""

import os
from collections.abc import Iterable

import polars as pl

from .._model.parameters import MIN_LOCAL_SHARE
from .._replay.records import ReplayResult
from .._replay.replay import run
from .._report import findings, output, replay_text, verdict, words
from .calls import from_a_script
from .plan import job_of


class Replay:
    """What each policy would have cost on periods it had not seen. Figures are per period."""

    def __init__(self, result: ReplayResult) -> None:
        self._result = result

    @property
    def totals(self) -> pl.DataFrame:
        """A row per `policy`, over all items."""
        return self._result.totals

    @property
    def table(self) -> pl.DataFrame:
        """A row per item and `policy`."""
        return self._result.table

    @property
    def stock_and_service(self) -> pl.DataFrame:
        """The `stock_value` and the `fill_rate` that a few `target`s would have brought.

        It has rows for the plan, for our levels without a rule, and for smoothing. `goal` names the
        setting that takes the target. Without any prices, the stock is in units.
        """
        return self._result.stock_and_service

    @property
    def warnings(self) -> list[str]:
        """As those of a plan."""
        return list(self._result.basis.warnings)

    @from_a_script()
    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes .xlsx (totals and items), or the table of items as .csv or .parquet."""
        output.write_replay(self._result, path)

    @from_a_script()
    def __repr__(self) -> str:
        return "\n".join([replay_text.text(self._result), *words.asides(self._result.basis)])

    @from_a_script()
    def _repr_html_(self) -> str:
        said = [*verdict.decision(self._result), *findings.of(self._result)]
        above = words.warnings_html(self.warnings) + words.paragraphs_html(said)
        return above + self.totals._repr_html_()


@from_a_script()
def replay(
    orders: object,
    *,
    period: str,
    lead_time: float | None = None,
    lead_time_days: float | None = None,
    holding_cost: float | None = None,
    holding_rate: float | None = None,
    shortage_cost: float | None = None,
    service_level: float | None = None,
    fill_rate: float | None = None,
    direct_unit_cost: float | None = None,
    direct_order_cost: float | None = None,
    min_local_share: float = MIN_LOCAL_SHARE,
    current_break_quantity: float | None = None,
    items: object = None,
    start: object = None,
    end: object = None,
    method: str = "exact",
    demand: str = "adaptive",
    warehouse_lead_time: float | None = None,
    warehouse_lead_time_days: float | None = None,
    warehouse_holding_cost: float | None = None,
    warehouse_holding_rate: float | None = None,
    direct_unit_rate: float | None = None,
    min_max: bool = False,
    pack_size: float | None = None,
    min_order_quantity: float | None = None,
    replenishment_cost: float | None = None,
    lead_time_sd: float | None = None,
    lead_time_sd_days: float | None = None,
    direct_shipment_cost: float | None = None,
    whole_orders: bool = False,
    keep_local: Iterable[str | int] | str | int | None = None,
    previous: object = None,
    promised_days: float | None = None,
    split_lines: bool = False,
    warehouse_pack_size: float | None = None,
    warehouse_min_order_quantity: float | None = None,
    warehouse_replenishment_cost: float | None = None,
    warehouse_lead_time_sd: float | None = None,
    warehouse_lead_time_sd_days: float | None = None,
    catalogue_fill_rate: float | None = None,
    min_orders_to_stock: float | None = None,
    max_cover_days: float | None = None,
    fixed_break_quantity: float | None = None,
    erp: str | None = None,
    erp_rules: object = None,
) -> Replay:
    """Tries the plan on the second half of the history, at most a year, beside other policies.

    The arguments are those of `plan`. Every four weeks each policy is made anew from the past.
    With `previous`, each of our plans keeps break quantities of the one before it.
    """
    return Replay(run(job_of(**locals())))
