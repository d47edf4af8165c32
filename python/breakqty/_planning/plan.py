"""A break quantity and an order-up-to level for every item of a history."""

import os
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from .. import _engine
from .._errors import InputError, listed
from .._parameters import MIN_LOCAL_SHARE, Floats
from .._reading.cells import as_key
from .._results import Curve, Policy, Sensitivity, Tabular, sensitivity
from . import curves, master
from .forecast import Forecast
from .job import Job

THIN_HISTORY = 20


class Totals(NamedTuple):
    cost: float
    cost_without_rule: float
    stock_freed: float
    saving: float
    direct_share: float
    with_rule: int


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Tabular):
    """What `plan` returns. Costs are per period."""

    table: pl.DataFrame
    """`item`, [`location`], `orders`, the `Policy` fields, `order_up_to_without_rule`, `note`."""
    _job: Job
    _forecast: Forecast
    _planned: NDArray[np.int64]
    """The rows of `table` that have a policy."""
    _results: dict[str, Floats]
    """All that the engine gave for those rows."""

    @property
    def unmatched(self) -> pl.DataFrame:
        """The items that are only in the item master, or missing from it."""
        own = self._job.settings.master
        return own.unmatched if own else self._labels.clear().with_columns(problem=pl.lit(""))

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes the workbook (.xlsx), or `table` alone (.csv, .parquet)."""
        from .._report.output import write

        write(self, path)

    def curve(self, item: str, location: str | None = None) -> Curve:
        """One item's cost against the break quantity."""
        wanted = {"item": item} | ({} if location is None else {"location": location})
        if "location" in wanted and "location" not in self._labels.columns:
            raise InputError("the orders have no locations")
        same = [as_key(pl.col(k)) == as_key(pl.lit(str(v).strip())) for k, v in wanted.items()]
        rows = self._labels.with_row_index("row").filter(same)
        if rows.height != 1 or rows["row"][0] not in self._planned:
            cause = (
                f"is at {listed(rows['location'])}; name one" if rows.height > 1 else "has no plan"
            )
            raise InputError(f"item {item!r} {cause}")
        return self._curve(int(np.searchsorted(self._planned, rows["row"][0])))

    def common_break_quantity(self, by: str | None = None) -> pl.DataFrame:
        """The best single break quantity, for the catalogue or for each value of a column.

        `by` is a column of the item master, or "location". `given_up` is the cost per period above
        that of a break quantity per item. `min_local_share` holds for each group as a whole.
        """
        groups = pl.Series("group", ["all items"] * self._planned.size)
        if by is not None:
            own = self._job.settings.master
            known = (own.labels if own else {}) | self._labels.drop("item").to_dict()
            found = [name for name in known if name.casefold() == by.strip().casefold()]
            if not found:
                have = (
                    f"one of {listed(known)}" if known else "a column of the item master (items=)"
                )
                raise InputError(f"by must be {have}, but is {by!r}")
            groups = known[found[-1]].gather(self._planned).fill_null("(blank)").alias("group")
        return curves.common(self._curves, groups, self._results)

    def rebates(self) -> pl.DataFrame:
        """The largest rebate per direct order, or per unit, at which each item breaks even."""
        rebates = {
            "break_quantity": self._results["break_quantity"],
            **_engine.rebates(self._results),
        }
        return self._labels[self._planned].with_columns(**rebates).fill_nan(None)

    def sensitivity(self, **inputs: ArrayLike) -> Sensitivity:
        """The catalogue's saving when two settings take these values for every item."""
        job = self._job

        def saving(*values: float) -> float:
            settings = job.settings.changed(job.orders, dict(zip(inputs, values, strict=True)))
            found = self._forecast.solve("optimize", job.method, settings, self._planned)
            for reason in found.failures.values():
                raise InputError(reason)
            return _saving(found.columns)

        allowed = [name for name in master.SETTINGS[:-1] if name != "unit_price"]
        return sensitivity(inputs, allowed, lambda at: np.vectorize(saving, [float])(*at.values()))

    def __repr__(self) -> str:
        from .._report.words import plan_text

        return "\n".join([plan_text(self), *self._job.remarks])

    @property
    def _labels(self) -> pl.DataFrame:
        return self._job.orders._items

    @property
    def _totals(self) -> Totals:
        results, rate = self._results, self._forecast.rates.per_period[self._planned].sum()
        return Totals(
            cost=float(results["cost"].sum()),
            cost_without_rule=float(results["cost_without_rule"].sum()),
            stock_freed=float(results["stock_freed"].sum()),
            saving=_saving(results),
            direct_share=float(results["direct_orders"].sum() / rate) if rate else 0.0,
            with_rule=int(np.sum(results["saving"] >= 0.01)),
        )

    @cached_property
    def _curves(self) -> curves.Curves:
        return curves.Curves.of(
            self._job, self._forecast, self._planned, self._results["break_quantity"]
        )

    def _curve(self, place: int) -> Curve:
        """The curve of the item at this place in `_planned`."""
        best = Policy(*(float(self._results[name][place]) for name in _engine.POLICY))
        one = slice(place, place + 1)
        found = curves.Curves.of(
            self._job, self._forecast, self._planned[one], self._results["break_quantity"][one]
        )
        points = found.points.filter("allowed").drop("place", "allowed")
        return Curve(**{s.name: s.to_numpy() for s in points}, optimum=best, _steps=True)


def _saving(results: dict[str, Floats]) -> float:
    before = results["cost_without_rule"].sum()
    return float(1 - results["cost"].sum() / before) if before else 0.0


def plan(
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
) -> Plan:
    """Plans every item of `orders`: the result of `read_orders`, or anything that it reads.

    `period` is "day", "working_day", "week" or "month". Give `lead_time` (in periods) or
    `lead_time_days`; `holding_cost` or a yearly `holding_rate` on the price; and one of
    `shortage_cost`, `service_level` and `fill_rate`. The numbers mean what they do in `Model`.

    `items` is an item master, a file or frame with any of these as columns; the values given here
    fill its gaps. `start` and `end` are inclusive dates. `demand` is "adaptive", which follows
    recent orders and allows for forecast error, or "steady", the paper's Poisson process.
    """
    return run(Job.of(locals()))


def run(job: Job) -> Plan:
    history, settings = job.history, job.settings
    forecast, tried = Forecast.of(history, job.demand, settings), job.plannable(history)
    if not tried.size:
        raise InputError("holding_rate needs unit prices, but no item has a price above 0")
    columns, failures = forecast.solve("optimize", job.method, settings, tried)
    if len(failures) == tried.size:
        raise InputError(failures[0])
    solved = ~np.isnan(columns["cost"])
    planned, results = tried[solved], {name: values[solved] for name, values in columns.items()}

    shown = {name: results[name] for name in (*_engine.POLICY, "order_up_to_without_rule")}
    if (today := settings.current(planned)) is not None:
        now = forecast.solve("cost", job.method, settings, planned, break_quantity=today).columns
        shown |= {
            "current_break_quantity": today,
            "current_cost": now["inventory_cost"] + now["direct_cost"],
        }
    figures = np.full((len(shown), history.items), np.nan)
    figures[:, planned] = list(shown.values())
    table = job.orders._items.with_columns(
        pl.Series("orders", history.counts),
        *(pl.Series(name, x, nan_to_null=True) for name, x in zip(shown, figures, strict=True)),
        note=_notes(job, forecast, {int(tried[i]): reason for i, reason in failures.items()}),
    )
    return Plan(table, job, forecast, planned, results)


def _notes(job: Job, forecast: Forecast, failures: dict[int, str]) -> pl.Series:
    counts, own = job.history.counts, job.settings.master
    flags = {
        "no orders in the window": counts == 0,
        "no price, which holding_rate needs": np.isnan(job.settings.columns["holding_cost"]),
        f"thin history: under {THIN_HISTORY} orders": (counts > 0) & (counts < THIN_HISTORY),
        "new item: planned from its first order on": forecast.rates.new,
        "orders seem to have stopped": forecast.rates.stopped,
        "not in the item master": own.missing if own else counts < 0,
    }
    for reason in set(failures.values()):
        rows = [row for row, why in failures.items() if why == reason]
        flags[f"not planned: {reason}"] = np.isin(np.arange(counts.size), rows)
    parts = [pl.when(pl.Series(flag)).then(pl.lit(note)) for note, flag in flags.items()]
    return (
        pl.select(pl.concat_str(parts, separator="; ", ignore_nulls=True))
        .to_series()
        .replace("", None)
    )
