"""The table of the columns in results, with one row for each: its heading and number format."""

from enum import Enum, auto
from typing import NamedTuple

TEXT, SHARE, COUNT = "@", "0.0%", "#,##0"
SIZE, MONEY = "size", "money"
"""These two get as many decimals as the column's values call for."""
EXACT = "exact"
"""This one shows every decimal."""


class Needs(Enum):
    """What a plan must have for its Plan sheet to get a column."""

    MIN_MAX = auto()
    TODAY = auto()
    PRICES = auto()
    WAREHOUSE = auto()
    PROMISE = auto()


class Column(NamedTuple):
    """How a column is shown in a workbook."""

    heading: str
    number_format: str
    beside_min: str = ""
    """Its heading in a table that has a Min too."""
    older: tuple[str, ...] = ()
    """Headings that it had in any release, under which a stored plan is still read."""
    needs: Needs | None = None
    if_waiting: str = ""
    """Its heading where every large line is bought to order."""


PLAN_SHEET = {
    "break_quantity": Column("Break quantity", SIZE),
    "near_low": Column("Within 1% of best: from", SIZE),
    "near_high": Column("Within 1% of best: to", SIZE),
    "reorder_point": Column("Min (reorder point)", SIZE, needs=Needs.MIN_MAX),
    "order_up_to": Column("Order-up-to level", SIZE, beside_min="Max (order-up-to level)"),
    "usual_order": Column("Usual order", SIZE, needs=Needs.MIN_MAX),
    "gain": Column("Saving per {period}", MONEY),
    "saving": Column("Saving (%)", SHARE),
    "note": Column("Warning", TEXT),
    "orders": Column("Orders in history", COUNT),
    "cost": Column("Cost per {period}", MONEY),
    "cost_without_rule": Column("Cost without the rule", MONEY),
    "inventory_cost": Column("Cost of stock", MONEY),
    "direct_cost": Column("Cost of direct orders", MONEY, if_waiting="Cost of lines that wait"),
    "reorder_point_without_rule": Column("Min without the rule", SIZE, needs=Needs.MIN_MAX),
    "order_up_to_without_rule": Column(
        "Level without the rule", SIZE, beside_min="Max without the rule"
    ),
    "stock_freed": Column("Stock freed (units)", MONEY),
    "local_share": Column("Orders served locally", SHARE),
    "local_volume_share": Column("Units served locally", SHARE),
    "service_level": Column("Service level", SHARE),
    "fill_rate": Column("Fill rate", SHARE),
    "per_order": Column("Largest rebate per order", MONEY),
    "per_unit": Column("or per unit", MONEY),
    "current_break_quantity": Column("Today's break quantity", SIZE, needs=Needs.TODAY),
    "current_cost": Column("Cost at today's", MONEY, needs=Needs.TODAY),
    "demand_per_period": Column("Demand per {period}", MONEY),
    "safety_stock": Column("Safety stock", MONEY),
    "stock_freed_value": Column("Stock freed (value)", MONEY, needs=Needs.PRICES),
    "at_warehouse": Column("Extra cost at the warehouse", MONEY, needs=Needs.WAREHOUSE),
    "replenishments": Column("Orders for stock per {period}", MONEY, needs=Needs.MIN_MAX),
    "direct_from": Column("Goes direct from", EXACT, if_waiting="Waits from"),
    "large_lines": Column("Large lines", TEXT, needs=Needs.PROMISE),
}
"""The Plan sheet's columns after the labels, in their order."""
COLUMNS = PLAN_SHEET | {
    "item": Column("Item", TEXT),
    "location": Column("Location", TEXT),
    "description": Column("Description", TEXT),
    "group": Column("Group", TEXT),
    "supplier": Column("Supplier", TEXT),
    "at_stake": Column("At stake", MONEY),
    "finding": Column("What to look at", TEXT),
    "action": Column("What to do", TEXT),
    "policy": Column("Policy", TEXT),
    "items": Column("Items", COUNT),
    "customer": Column("Customer", TEXT),
    "customer_orders": Column("Orders in the last year", COUNT),
    "value": Column("Value", MONEY),
    "units": Column("Units", COUNT),
    "direct_order_share": Column(
        "Orders direct, wholly or in part", SHARE, if_waiting="Orders that wait, wholly or in part"
    ),
    "split_order_share": Column("Orders split", SHARE),
    "split_value_share": Column("Value in split orders", SHARE),
    "keep_local": Column("Always local", TEXT),
    "direct_shipments": Column(
        "Direct shipments per {period}", MONEY, if_waiting="Later shipments per {period}"
    ),
    "limit_kind": Column("One value", TEXT),
    "limit": Column("Direct above", SIZE, if_waiting="Waits above"),
    "lines": Column("Lines", COUNT),
    "line": Column("Line", "0"),
    "change": Column("Change", TEXT),
    "change_gain": Column("Gain per {period}", MONEY),
    "old_break_quantity": Column("Old break quantity", SIZE),
    "old_order_up_to": Column("Old level", SIZE, beside_min="Old Max"),
    "old_reorder_point": Column("Old Min", SIZE),
    "gain_share": Column("Share of the saving", SHARE),
    "relative_cost": Column("Cost against textbook", "0.00"),
    "cost_with_own_rules": Column("Cost with one per item", MONEY),
    "given_up": Column("Given up per {period}", MONEY),
    "items_below_min_share": Column("Items under the least local share", COUNT),
    "cost_at_equal_service": Column("Cost at equal service", MONEY),
    "service": Column("Service delivered", SHARE),
    "depots": Column("Depots", COUNT),
    "warehouse_order_up_to": Column("Warehouse level", SIZE),
    "warehouse_order_up_to_without_rule": Column("Warehouse level without the rule", SIZE),
    "warehouse_reorder_point": Column("Warehouse Min", SIZE),
    "warehouse_reorder_point_without_rule": Column("Warehouse Min without the rule", SIZE),
    "warehouse_cost": Column("Cost at the warehouse", MONEY),
    "warehouse_cost_without_rule": Column("Cost there without the rule", MONEY),
    "warehouse_stock": Column("Stock at the warehouse", MONEY),
    "warehouse_stock_without_rule": Column("Stock there without the rule", MONEY),
    "warehouse_service_level": Column("Warehouse service level", SHARE),
    "warehouse_short_share": Column("Warehouse short", SHARE),
    "warehouse_promised_short_share": Column("Warehouse short, promised", SHARE),
    "depot_stock": Column("Stock at the depots", MONEY),
    "depot_stock_without_rule": Column("Depot stock without the rule", MONEY),
    "stock_on_hand": Column("Stock on hand (units)", MONEY),
    "direct_orders": Column(
        "Direct orders per {period}", MONEY, if_waiting="Lines that wait, per {period}"
    ),
    "direct_unit_share": Column("Units sent direct", SHARE, if_waiting="Units that wait"),
    "direct_value_share": Column("Value sent direct", SHARE, if_waiting="Value that waits"),
    "promised_fill_rate": Column("Fill rate promised", SHARE),
    "short_share": Column("Periods ending short", SHARE),
    "promised_short_share": Column("Periods short, promised", SHARE),
    "promised_days": Column("Promised days", COUNT),
    "items_to_order": Column("Items bought to order", COUNT),
    "stock_value": Column("Value of all stock", MONEY),
    "waiting_value_share": Column("Value that waits", SHARE),
    "waiting_unit_share": Column("Units that wait", SHARE),
    "waiting_customer_share": Column("Customers who wait for something", SHARE),
    "asked_ahead_share": Column("Of what waits, asked for that far ahead", SHARE),
    "cancelling_discount": Column("Discount that cancels the promise's gain", SHARE),
    "cancelling_rebate": Column("Rebate a unit that cancels the promise's gain", MONEY),
    "reason": Column("What became of the line", TEXT),
    "file": Column("File", TEXT),
    "problem": Column("Problem", TEXT),
    "total_cost": Column("Cost with the warehouse", MONEY),
}
