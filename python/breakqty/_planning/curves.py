"""Every item's cost at every break quantity, and the decisions read from that."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._parameters import Floats
from .forecast import Forecast
from .job import Job

_MOST_POINTS = 150
NEAR_BEST = 0.01


@dataclass(frozen=True)
class Curves:
    job: Job
    forecast: Forecast
    items: NDArray[np.int64]
    points: pl.DataFrame
    """By `place` in `items` and `break_quantity`. A cost holds up to the item's next point."""

    @staticmethod
    def of(job: Job, forecast: Forecast, items: NDArray[np.int64], best: Floats) -> "Curves":
        grids = [
            _grid(forecast.sizes[forecast.offsets[i] : forecast.offsets[i + 1]], q)
            for i, q in zip(items, best, strict=True)
        ]
        place, q = np.repeat(np.arange(items.size), [g.size for g in grids]), np.concatenate(grids)
        at = forecast.solve(
            "cost", job.method, job.settings, items[place], break_quantity=q
        ).columns
        least_share = job.settings.columns["min_local_share"][items[place]]
        points = pl.DataFrame(
            {
                "place": place,
                "break_quantity": q,
                "cost": at["inventory_cost"] + at["direct_cost"],
                **at,
                "allowed": at["local_share"] >= least_share - 1e-9,
            }
        )
        return Curves(job, forecast, items, points.drop_nans("cost"))

    def near_best(self, results: dict[str, Floats]) -> tuple[Floats, Floats]:
        """The ends of the unbroken range round each best break quantity that costs within 1%."""
        place, q, cost = (self.points[x].to_numpy() for x in ("place", "break_quantity", "cost"))
        limit = (
            results["cost"] + NEAR_BEST * np.abs(results["cost"]) + 1e-9 * results["inventory_cost"]
        )
        outside = (cost > limit[place]) | ~self.points["allowed"].to_numpy()
        best = results["break_quantity"]
        below, above = np.full(best.size, -1.0), np.full(best.size, np.inf)
        np.maximum.at(below, place, np.where(outside & (q < best[place]), q, -1))
        np.minimum.at(above, place, np.where(outside & (q > best[place]), q, np.inf))
        low, high = best.copy(), best.copy()
        np.minimum.at(low, place, np.where(q > below[place], q, np.inf))
        np.maximum.at(high, place, np.where(q < above[place], q, 0))
        # Whole sizes cost the same up to just below the next one seen.
        whole = np.bincount(place, q % 1, best.size) == 0
        high = np.where(whole | (above == np.inf), above - 1, high)
        return low, high


def _grid(sizes: Floats, best: float) -> Floats:
    """Zero, the best break quantity and the item's sizes; of very many, a spread of them."""
    seen = np.unique(sizes)
    if seen.size > _MOST_POINTS:
        by_rank = np.linspace(0, seen.size - 1, _MOST_POINTS // 2).astype(int)
        by_size = np.searchsorted(seen, np.geomspace(seen[0], seen[-1], _MOST_POINTS // 2)[:-1])
        seen = seen[np.r_[by_rank, by_size]]
    return np.unique(np.r_[0, seen, best if best < np.inf else 0])


def common(curves: Curves, groups: pl.Series, results: dict[str, Floats]) -> pl.DataFrame:
    """The break quantity with the least total cost for each group of items."""
    job, place, of = curves.job, curves.points["place"], pl.col
    rate = curves.forecast.rates.per_period[curves.items]
    share = job.settings.columns["min_local_share"][curves.items]
    # A group's cost at q is the sum of its items' steps up to q.
    levels = curves.points.with_columns(
        group=groups.gather(place),
        surplus=(of("local_share") - pl.Series(share[place])) * pl.Series(rate[place]),
    )
    steps = levels.with_columns(
        of("cost", "surplus") - of("cost", "surplus").shift(fill_value=0).over("place")
    )
    totals = (
        steps.group_by("group", "break_quantity")
        .agg(of("cost", "surplus").sum())
        .sort("group", "break_quantity")
        .with_columns(of("cost", "surplus").cum_sum().over("group"))
        .with_columns(top=of("break_quantity") == of("break_quantity").max().over("group"))
    )
    best = (
        totals.filter((of("surplus") >= -1e-9 * rate.sum()) | of("top"))
        .sort(of("cost").round_sig_figs(12), -of("break_quantity"))
        .unique("group", keep="first")
        .with_columns(break_quantity=pl.when("top").then(np.inf).otherwise("break_quantity"))
    )
    q = groups.replace_strict(best["group"], best["break_quantity"]).to_numpy()
    at = curves.forecast.solve(
        "cost", job.method, job.settings, curves.items, break_quantity=q
    ).columns
    cost = at["inventory_cost"] + at["direct_cost"]
    # An item that the common rule takes under its least local share gets that freedom on its own
    # too. Otherwise the comparison would credit the common rule with the gain from it.
    own = np.minimum(results["cost"], cost)
    free = curves.points.filter(of("break_quantity") >= pl.Series(q[place]))
    np.minimum.at(own, free["place"].to_numpy(), free["cost"].to_numpy())
    items = pl.DataFrame(
        {
            "group": groups,
            "break_quantity": q,
            "items": np.ones(q.size, int),
            "cost": cost,
            "cost_with_own_rules": own,
            "cost_without_rule": results["cost_without_rule"],
            "items_below_min_share": (at["local_share"] < share - 1e-9).astype(int),
        }
    )
    return (
        items.group_by("group", "break_quantity")
        .sum()
        .with_columns(
            saving=(1 - of("cost") / of("cost_without_rule")).fill_nan(0.0),
            given_up=of("cost") - of("cost_with_own_rules"),
        )
        .sort("group")
    )
