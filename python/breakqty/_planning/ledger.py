"""The bookkeeping of a replay: stock, backlog and direct orders, period by period."""

from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from .._parameters import Floats

PLAN = ("break_quantity", "order_up_to", "service_level", "fill_rate")


class Orders(NamedTuple):
    item: NDArray[np.uint32]
    time: Floats
    """In periods from the first review."""
    size: Floats


def charge(
    orders: Orders,
    plans: list[dict[str, Floats]],
    every: int,
    length: int,
    costs: dict[str, Floats],
) -> dict[str, Floats]:
    """Each item's sums over its charged periods. `plans[i]` holds from review `i * every` on.

    A review raises the position to S and never lowers it. What it orders is there L periods later,
    so it answers for the period from then: that ends with the position less the local demand of
    L + 1 periods. An item is charged from its first plan; one that later has none orders nothing.
    """
    lead, items = costs["lead_time"], costs["lead_time"].size
    plan = {
        name: np.array([made[name] for made in plans])[np.arange(length) // every] for name in PLAN
    }
    active = np.logical_or.accumulate(~np.isnan(plan["order_up_to"]), axis=0)
    period = np.minimum(orders.time.astype(int), length - 1)
    direct = orders.size > plan["break_quantity"][period, orders.item]

    def per_period(shift: Floats, values: Floats) -> Floats:
        """Sums over the periods that start `shift` after each review; first, all before those."""
        row = np.maximum(np.floor(orders.time - shift[orders.item]) + 1, 0).astype(int)
        cells = np.minimum(row, length) * items + orders.item
        return np.bincount(cells, values, (length + 1) * items).astype(float).reshape(-1, items)

    local = orders.size * ~direct
    sold, sold_later = per_period(np.zeros(items), local), per_period(lead, local)
    position = np.nan_to_num(plan["order_up_to"])
    for t in range(1, length):
        position[t] = np.maximum(position[t], position[t - 1] - sold[t])
    net = position - (sold_later.cumsum(axis=0)[1:] - sold.cumsum(axis=0)[:-1])
    net[np.abs(net) < 1e-9 * position] = 0
    demand, on_hand, backlog = sold_later[1:], np.maximum(net, 0), np.maximum(-net, 0)
    direct_orders = per_period(lead, direct.astype(float))[1:]
    direct_units = per_period(lead, orders.size * direct)[1:]
    amounts = {
        "periods": np.ones_like(net),
        "inventory_cost": costs["holding_cost"] * on_hand
        + np.nan_to_num(costs["shortage_cost"]) * backlog,
        "direct_cost": costs["direct_order_cost"] * direct_orders
        + costs["direct_unit_cost"] * direct_units,
        "stock_on_hand": on_hand,
        "direct_orders": direct_orders,
        "demand": demand,
        "served": demand - np.minimum(backlog, demand),
        "promised_served": demand * np.nan_to_num(plan["fill_rate"], nan=1.0),
        "short": backlog > 0,
        "promised_short": 1 - np.nan_to_num(plan["service_level"], nan=1.0),
    }
    charged = active & (np.arange(length)[:, None] + lead + 1 <= length + 1e-9)
    return {name: np.where(charged, amount, 0.0).sum(axis=0) for name, amount in amounts.items()}


def tables(
    items: pl.DataFrame, sums: dict[str, dict[str, Floats]]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The figures per period for each item and policy, and for each policy in total."""
    rows = pl.concat(
        items.with_row_index("row").with_columns(policy=pl.lit(name), **amounts)
        for name, amounts in sums.items()
    ).filter(pl.col("periods") > 0)
    # Every item's sums are spread over the same periods, so that the items add up to the total.
    length, of = rows["periods"].max(), pl.col

    def figures(frame: pl.DataFrame, *labels: str) -> pl.DataFrame:
        return frame.select(
            *labels,
            ((of("inventory_cost") + of("direct_cost")) / length).alias("cost"),
            of("inventory_cost", "direct_cost", "stock_on_hand", "direct_orders") / length,
            fill_rate=(of("served") / of("demand")).fill_nan(1.0),
            promised_fill_rate=(of("promised_served") / of("demand")).fill_nan(1.0),
            short_share=of("short") / of("periods"),
            promised_short_share=of("promised_short") / of("periods"),
        )

    totals = rows.drop("row", *items.columns).group_by("policy", maintain_order=True).sum()
    relative = (of("cost") / of("cost").first()).fill_nan(None).alias("relative_cost")
    return (
        figures(rows.sort("row", maintain_order=True), *items.columns, "policy"),
        figures(totals, "policy").insert_column(2, relative),
    )
