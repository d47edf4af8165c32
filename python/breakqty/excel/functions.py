"""The worksheet functions. The add-in's VBA and the function reference are generated from these.

Each docstring is the function's description in Excel's function wizard. A function hands on
its cells by the names of its arguments.
"""

from typing import Any

from ._cells import convert, histories, networks, one_item
from ._cells.definition import LATEST, worksheet_function


@worksheet_function
def BQ_OPTIMAL(
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    min_local_share: Any = None,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The best break quantity: larger orders are cheaper to ship direct. Gives the text
    "no limit" if no order is.
    """
    return one_item.optimal(locals())


@worksheet_function
def BQ_COST(
    break_quantity: Any,
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The cost per period with this break quantity and its best order-up-to level."""
    return one_item.evaluated("cost", locals())


@worksheet_function
def BQ_ORDER_UP_TO(
    break_quantity: Any,
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The best order-up-to level with this break quantity."""
    return one_item.evaluated("order_up_to", locals())


@worksheet_function
def BQ_REORDER_POINT(
    break_quantity: Any,
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The best reorder point, or Min, with this break quantity: order when stock plus stock on
    order is at or below it.
    """
    return one_item.evaluated("reorder_point", locals())


@worksheet_function
def BQ_SAVING(
    break_quantity: Any,
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The share of the cost that this break quantity saves, against having no rule."""
    return one_item.evaluated("saving", locals())


@worksheet_function
def BQ_POLICY(
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    min_local_share: Any = None,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The best policy in full, with headers: levels, costs, shares and service."""
    return one_item.policy(locals())


@worksheet_function
def BQ_REBATE(
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    min_local_share: Any = None,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The largest rebate per direct order, or per unit, at which the best rule breaks even."""
    return one_item.rebate(locals())


@worksheet_function
def BQ_CURVE(
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """Cost against the break quantity for one item, as a table to chart."""
    return one_item.curve(locals())


@worksheet_function
def BQ_SENSITIVITY(
    row_input: Any,
    row_values: Any,
    column_input: Any,
    column_values: Any,
    order_rate: Any,
    size_mean: Any,
    size_sd: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
    min_local_share: Any = None,
    method: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
    split_lines: Any = None,
) -> Any:
    """The best saving for one item over the values of two of its inputs, as a table."""
    return one_item.sensitivity(locals())


@worksheet_function
def BQ_PLAN(
    orders: Any,
    period: Any = None,
    lead_time: Any = None,
    holding_cost: Any = None,
    shortage_cost: Any = None,
    direct_unit_cost: Any = None,
    direct_order_cost: Any = None,
    options: Any = None,
    items: Any = None,
    previous: Any = None,
) -> Any:
    """A break quantity and an order-up-to level for every item in a range of order lines."""
    return histories.plan(locals())


@worksheet_function
def BQ_COMMON(
    orders: Any,
    period: Any = None,
    lead_time: Any = None,
    holding_cost: Any = None,
    shortage_cost: Any = None,
    direct_unit_cost: Any = None,
    direct_order_cost: Any = None,
    options: Any = None,
    items: Any = None,
) -> Any:
    """One break quantity for all items, and what it gives up against one per item. The option
    "by" names a column of the item master, for one per group.
    """
    return histories.common(locals())


@worksheet_function
def BQ_EXPLAIN(
    item: Any,
    orders: Any,
    period: Any = None,
    lead_time: Any = None,
    holding_cost: Any = None,
    shortage_cost: Any = None,
    direct_unit_cost: Any = None,
    direct_order_cost: Any = None,
    options: Any = None,
    items: Any = None,
    previous: Any = None,
    location: Any = None,
) -> Any:
    """Why one item has the level that BQ_PLAN gives it with the same arguments."""
    return histories.explain(locals())


@worksheet_function
def BQ_NETWORK(
    depots: Any,
    lead_time: Any,
    holding_cost: Any,
    to_order: Any = None,
    pack_size: Any = None,
    min_order_quantity: Any = None,
    replenishment_cost: Any = None,
    lead_time_sd: Any = None,
) -> Any:
    """The best policy for each depot and for their warehouse, with its stock counted. The lead
    time, the holding cost and the terms are the warehouse's.
    """
    return networks.network(locals())


@worksheet_function
def BQ_LASTERROR(cell: Any = None) -> Any:
    """Why a breakqty function gave an error, in plain words."""
    text = LATEST.error if cell is None else convert.grid(cell)[0][0]
    return str(text).partition(" ")[2] if convert.error_code(text) else ""
