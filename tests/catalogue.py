"""Steady generated orders of fast and slow items, and a plain simulation of their shelves."""

import datetime as dt

import breakqty as bq
import numpy as np
import polars as pl

MONDAY = dt.date(2024, 1, 1)
COSTS = {"period": "week", "lead_time": 2, "holding_cost": 0.1}
COSTS |= {"direct_unit_cost": 0.5, "direct_order_cost": 10}


def lines(item, rate, seed=0, weeks=range(60), spread=0.8):
    rng = np.random.default_rng(seed)
    week = np.repeat(list(weeks), rng.poisson(rate, len(weeks)))
    days = 7 * week + rng.integers(5, size=week.size)
    return pl.DataFrame(
        {
            "item": pl.Series([item] * week.size, dtype=pl.String),
            "date": pl.Series([MONDAY + dt.timedelta(int(x)) for x in days], dtype=pl.Date),
            "quantity": np.maximum(rng.lognormal(1.3, spread, week.size).round(), 1),
        }
    )


def line(item, week, size):
    return pl.DataFrame(
        {"item": item, "date": MONDAY + dt.timedelta(7 * week), "quantity": size * 1.0}
    )


def fast(seed=0):
    """Item A with 8 lines a week, beside six others."""
    return pl.concat(
        [lines("A", 8, seed), *(lines(f"B{i}", 3, 99 * seed + i + 1) for i in range(6))]
    )


def mixed(seed=0, items=40, weeks=range(104)):
    rates, prices = np.geomspace(0.15, 12, items), np.resize([3.0, 40, 11], items)
    return pl.concat(
        lines(f"I{i:02}", rate, 1000 * seed + i, weeks, 0.5 + 0.3 * (i % 3)).with_columns(
            price=price
        )
        for i, (rate, price) in enumerate(zip(rates, prices, strict=True))
    )


def plan(orders, call=bq.plan, **changes):
    goals = {"shortage_cost", "fill_rate", "catalogue_fill_rate"}
    return call(
        orders, **COSTS | ({} if goals & set(changes) else {"service_level": 0.95}) | changes
    )


def row(result, item="A"):
    return result.table.filter(item=item).row(0, named=True)


def served(orders, limit, level, weeks, lead_time=2):
    """The units served from the shelf, and all local ones, week by week from a full shelf."""
    local = orders.filter(pl.col("quantity") <= limit)
    week = (local["date"] - MONDAY).dt.total_days().to_numpy() // 7
    demand = np.bincount(week, local["quantity"], weeks)
    on_hand, coming, total = level, [0.0] * (lead_time + 1), 0.0
    for units in demand:
        on_hand += coming.pop(0)
        total += min(max(on_hand, 0), units)
        on_hand -= units
        coming.append(units)
    return total, demand.sum()
