"""The worksheet functions. The add-in's VBA and the function reference are generated from these.

Each docstring is the function's description in Excel's function wizard.
"""

from typing import Any

from .. import _engine
from . import _cells, _histories, _items
from ._definition import latest_error, worksheet_function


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
) -> Any:
    """The best break quantity: larger orders are cheaper to ship direct. Gives the text
    "no limit" if no order is.
    """
    return _items.one_field(locals(), "break_quantity")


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
) -> Any:
    """The cost per period with this break quantity and its best order-up-to level."""
    return _items.one_field(locals(), "cost")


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
) -> Any:
    """The best order-up-to level with this break quantity."""
    return _items.one_field(locals(), "order_up_to")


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
) -> Any:
    """The share of the cost that this break quantity saves, against having no rule."""
    return _items.one_field(locals(), "saving")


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
) -> Any:
    """The best policy in full, with headers: levels, costs, shares and service."""
    return _items.table(locals(), _engine.POLICY)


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
) -> Any:
    """The largest rebate per direct order, or per unit, at which the best rule breaks even."""
    return _items.table(locals(), ["break_quantity", "per_order", "per_unit"], _engine.rebates)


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
) -> Any:
    """Cost against the break quantity for one item, as a table to chart."""
    columns = _items.model(locals()).curve(_items.method_of(method))._columns()
    return [list(columns), *map(list, zip(*(x.tolist() for x in columns.values()), strict=True))]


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
) -> Any:
    """The best saving for one item over the values of two of its inputs, as a table."""
    return _items.sensitivity(locals())


@worksheet_function
def BQ_PLAN(
    orders: Any,
    period: Any,
    lead_time: Any = None,
    holding_cost: Any = None,
    shortage_cost: Any = None,
    direct_unit_cost: Any = None,
    direct_order_cost: Any = None,
    options: Any = None,
    items: Any = None,
) -> Any:
    """A break quantity and an order-up-to level for every item in a range of order lines."""
    plan, _ = _histories.plan(locals())
    return _histories.spill(plan.table, plan)


@worksheet_function
def BQ_COMMON(
    orders: Any,
    period: Any,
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
    plan, extra = _histories.plan(locals(), "by")
    return _histories.spill(plan.common_break_quantity(extra["by"]), plan)


@worksheet_function
def BQ_LASTERROR(cell: Any = None) -> Any:
    """Why a breakqty function gave an error, in plain words."""
    text = latest_error[0] if cell is None else _cells.grid(cell)[0][0]
    return str(text).partition(" ")[2] if _cells.error_code(text) else ""
