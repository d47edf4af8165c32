"""A synthetic order history and item master, for the demo, the example workbook and tests."""

import numpy as np
import polars as pl

SETTINGS = {
    "period": "week",
    "lead_time": 2,
    "holding_cost": 0.5,
    "shortage_cost": 5,
    "direct_unit_cost": 0.5,
    "direct_order_cost": 40,
}
_GROUPS = ["Fasteners", "Labels", "Packaging", "Tapes"]


def item_master(items: int = 60) -> pl.DataFrame:
    rng = np.random.default_rng(1)
    return pl.DataFrame(
        {
            "item": [f"SYN-{i + 1:03}" for i in range(items)],
            "group": [_GROUPS[i % len(_GROUPS)] for i in range(items)],
            "unit_price": rng.lognormal(4.2, 0.5, items).round(2),
            "lead_time_days": rng.choice([7, 14, 21], items),
        }
    )


def orders(items: int = 60, weeks: int = 52, rate: float = 6.0) -> pl.DataFrame:
    """Many small orders and a few very large ones, at rates that drift."""
    rng = np.random.default_rng(2)
    drift = np.exp(rng.normal(0, 0.07, (items, weeks)).cumsum(axis=1))
    counts = rng.poisson(rate * rng.lognormal(-0.4, 1, (items, 1)) * drift)
    item, week = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), weeks)
    bulk = rng.random(item.size) < rng.uniform(0, 0.06, items)[item]
    size = rng.lognormal(1.3, 0.5, items)[item] * rng.lognormal(0, 0.6, item.size)
    size *= np.where(bulk, rng.lognormal(2.8, 0.5, item.size), 1)
    frame = pl.DataFrame(
        {
            "date": np.datetime64("2025-01-06") + 7 * week + rng.integers(0, 5, item.size),
            "item": item_master(items)["item"].gather(item),
            "quantity": np.ceil(size).astype(int),
        }
    )
    return frame.sort("date", maintain_order=True).with_row_index("order", 10_001)
