"""Turns the policies' sums into the replay's two tables of figures per period."""

import polars as pl

from .._model.engine import Columns
from .._settings.scenario import Scenario
from .accounts import Sums
from .outcomes import Replayed

_AVERAGES = ("cost", "inventory_cost", "direct_cost", "stock_on_hand", "direct_orders")
"""These are per period of the whole replay, and the totals are the sums of the items'."""


def of(
    labels: pl.DataFrame, policies: dict[str, Replayed], scenario: Scenario
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Gives a table with a row for each item and policy, and one with a row for each policy."""
    rows = pl.concat(
        labels.with_row_index("row").with_columns(policy=pl.lit(name), **_columns(each.sums))
        for name, each in policies.items()
    ).filter(pl.col("periods") > 0)
    figures = _figures(has_warehouse=scenario.has_warehouse)
    outcomes = [each.outcome for each in policies.values()]
    further = ["replenishments"] if scenario.has_lots else []
    further += ["direct_shipments"] if scenario.routing.is_by_order else []

    # An item has one price, so its share of the value is its share of the units.
    unit_share = (
        pl.col("direct_units") / (pl.col("direct_units") + pl.col("local_demand"))
    ).fill_nan(0)
    has_prices = outcomes[0].direct.value is not None
    by_item = rows.sort("row", maintain_order=True).select(
        *labels.columns,
        "policy",
        *figures,
        direct_unit_share=unit_share,
        direct_value_share=unit_share if has_prices else pl.lit(None, pl.Float64),
        **{name: name for name in further},
    )

    sums = rows.drop("row", *labels.columns).group_by("policy", maintain_order=True).sum()
    relative = (pl.col("cost") / pl.col("cost").first()).fill_nan(None).alias("relative_cost")
    added: dict[str, list[float | None]] = {
        "cost_at_equal_service": [each.cost_at_equal_service for each in outcomes],
        "direct_unit_share": [each.direct.unit_share for each in outcomes],
        "direct_value_share": [each.direct.value_share for each in outcomes],
    }
    added |= {name: sums[name].to_list() for name in further}
    totals = sums.select("policy", *figures).insert_column(2, relative)
    return by_item, totals.with_columns(pl.Series(x, added[x], pl.Float64) for x in added)


def _columns(sums: Sums) -> Columns:
    """Gives each item's averages, and the sums from which its shares are made."""
    columns = sums.orders._asdict() | sums.depot._asdict()
    counts = ("direct_orders", "direct_shipments", "replenishments")
    columns |= {
        x: sums.per_period(columns[x]) for x in ("inventory_cost", "stock_on_hand", *counts)
    }
    columns |= {"cost": sums.total_cost_per_period, "direct_cost": sums.direct_cost_per_period}
    if warehouse := sums.warehouse:
        averaged = warehouse._replace(
            cost=warehouse.per_period(warehouse.cost), stock=warehouse.per_period(warehouse.stock)
        )
        columns |= {f"warehouse_{name}": x for name, x in averaged._asdict().items()}
    return columns


def _figures(*, has_warehouse: bool) -> list[pl.Expr]:
    def share(name: str, part: str, whole: str) -> pl.Expr:
        return (pl.col(part) / pl.col(whole)).alias(name)

    figures = [
        pl.col(*_AVERAGES),
        share("fill_rate", "served", "local_demand").fill_nan(1.0),
        pl.when(pl.col("promised_short").is_not_nan()).then(
            share("promised_fill_rate", "promised_served", "local_demand").fill_nan(1.0)
        ),
        share("short_share", "short", "periods"),
        share("promised_short_share", "promised_short", "periods").fill_nan(None),
    ]
    if has_warehouse:
        figures += [
            pl.col("warehouse_cost", "warehouse_stock"),
            share("warehouse_short_share", "warehouse_short", "warehouse_periods"),
            share(
                "warehouse_promised_short_share", "warehouse_promised_short", "warehouse_periods"
            ),
        ]
    return figures
