"""Replays in real money: on two businesses, on parts of them, and on generated ones."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import breakqty as bq
import polars as pl
from breakqty import _synthetic
from breakqty._forecast.periods import YEAR
from timing import report

COSTS: dict[str, Any] = {
    "period": "week",
    "lead_time": 2,
    "holding_rate": 0.25,
    "direct_unit_cost": 0,
    "direct_order_cost": 10,
}
CHARGES = ["POST", "DOT", "C2", "23444", "23574", "BANK CHARGES", "AMAZONFEE", "M", "B", "S"]
SLOW_ITEMS = 150
SHORTAGE_OVER_HOLDING = 19
"""With this ratio 5% of the weeks should end short."""
DIRECT_RATE = 0.02
WAREHOUSE_WEEKS = 4
KEY_ACCOUNTS = 3
LOTS = {"pack_size": 12, "replenishment_cost": 2}


def businesses(retail: Path, _: Path) -> None:
    for name, orders, paid in _businesses(retail):
        _show(name, orders, paid)
    plan = bq.replay(retail, fill_rate=0.98, **COSTS).totals.filter(policy="plan")
    delivered = plan["fill_rate"].item()
    report(
        "Online Retail, asked for a fill rate of 98%", f"{delivered:.1%}", "96%", delivered >= 0.96
    )


def with_all_stock(retail: Path, _: Path) -> None:
    from_stock = {"warehouse_lead_time": WAREHOUSE_WEEKS}
    to_order = from_stock | {"promised_days": 7 * WAREHOUSE_WEEKS}
    for name, orders, paid in _businesses(retail):
        _show(f"{name}, from stock", orders, paid, **from_stock)
        _show(f"{name}, to order", orders, paid, **to_order)
        _show(f"{name}, split and to order", orders, paid, **to_order, split_lines=True)


def with_everything(retail: Path, _: Path) -> None:
    lines = pl.read_parquet(iowa(retail))
    by_value = lines.group_by("customer").agg((pl.col("quantity") * pl.col("price")).sum())
    settings: dict[str, Any] = LOTS | {"lead_time_sd": 0.5, "direct_shipment_cost": 10}
    settings |= {"warehouse_lead_time": WAREHOUSE_WEEKS, "warehouse_lead_time_sd": 1}
    settings |= {"warehouse_pack_size": 12, "warehouse_min_order_quantity": 48}
    settings |= {"warehouse_replenishment_cost": 10, "promised_days": 35, "split_lines": True}
    settings["keep_local"] = by_value.top_k(KEY_ACCOUNTS, by="quantity")["customer"].to_list()
    _show("Iowa, five depots, everything on", bq.read_orders(lines), lines, **settings)


def in_lots(retail: Path, _: Path) -> None:
    for name, orders, paid in _businesses(retail):
        _show(f"{name}, in packs and with a cost per line", orders, paid, **LOTS)


def parts(retail: Path, _: Path) -> None:
    for name, lines in _parts(retail):
        _show(name, bq.read_orders(lines, location=""), lines)


def iowa(retail: Path) -> Path:
    return retail.with_name("iowa_liquor.parquet")


def _businesses(retail: Path) -> Iterator[tuple[str, object, pl.DataFrame]]:
    """Gives each business's name, its orders, and the prices paid for its items."""
    shop = pl.read_csv(retail, infer_schema=False)
    shop = shop.filter(~pl.col("StockCode").str.to_uppercase().is_in(CHARGES))
    paid = shop.select(item="StockCode", price=pl.col("UnitPrice").cast(float))
    yield "Online Retail", bq.read_orders(shop), paid
    lines = pl.read_parquet(iowa(retail))
    yield "Iowa, as one stock point", bq.read_orders(lines, location=""), lines
    yield "Iowa, its five cities as depots", bq.read_orders(lines), lines


def _parts(retail: Path) -> Iterator[tuple[str, pl.DataFrame]]:
    lines = pl.read_parquet(iowa(retail))
    for city in ("AMES", "DUBUQUE"):
        yield f"Iowa, {city.title()} alone", lines.filter(location=city)
    yield "Iowa, 2012 and 2013", lines.filter(pl.col("date").dt.year() < 2014)
    slow = lines["item"].value_counts().filter(pl.col("count").is_between(40, 150))["item"].sort()
    sample = slow.gather_every(len(slow) // SLOW_ITEMS).head(SLOW_ITEMS)
    yield f"Iowa, {SLOW_ITEMS} slow items", lines.filter(pl.col("item").is_in(sample.implode()))
    prices = _synthetic.item_master(SLOW_ITEMS).select("item", price="unit_price")
    for name, rate in [("slow and lumpy", 0.5), ("faster", 6.0)]:
        generated = _synthetic.orders(SLOW_ITEMS, weeks=130, rate=rate).join(prices, "item")
        yield f"Generated, {SLOW_ITEMS} items, {name}", generated


def _show(name: str, orders: object, paid: pl.DataFrame, **settings: Any) -> None:
    """Replays with shortages costed, so nothing is scaled. `paid` has each `item`'s `price`."""
    code = pl.col("item").str.strip_chars().str.to_uppercase()
    prices = paid.filter(pl.col("price") > 0).group_by(code).agg(unit_price=pl.median("price"))
    holding = pl.col("unit_price") * COSTS["holding_rate"] * 7 / YEAR
    master = prices.with_columns(shortage_cost=SHORTAGE_OVER_HOLDING * holding)
    # The shortage cost in the call is for the items without a price, which get no plan anyway.
    costs: dict[str, Any] = COSTS | {
        "items": master,
        "shortage_cost": 1,
        "direct_unit_cost": None,
        "direct_unit_rate": DIRECT_RATE,
    }
    replayed = bq.replay(orders, **costs | settings)
    totals = replayed.totals
    ours, cost = totals.filter(policy="plan"), dict(totals.select("policy", "cost").rows())
    each = totals.select("policy", "cost", "short_share", "fill_rate").rows()
    print(f"{name}: cost a week, weeks short and fill rate")
    print(
        "   ",
        "; ".join(f"{x} {cost:,.0f}, {short:.1%}, {fill:.1%}" for x, cost, short, fill in each),
    )
    without = min(cost[policy] for policy in ("no_rule", "smoothing", "textbook"))
    print(
        f"    the rule saves {1 - cost['plan'] / without:.1%}; "
        f"{ours['direct_value_share'].item():.1%} of the value direct",
    )
    print("   ", *repr(replayed).splitlines()[:2], flush=True)
