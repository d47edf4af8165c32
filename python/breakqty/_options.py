"""The options for reading and planning a history, as the command line and Excel offer them."""

from ._parameters import DATE_ORDER, DECIMAL, DEMAND, METHOD, PARAMETERS

ITEM = (
    *("order_rate", "size_mean", "size_sd", "lead_time", "holding_cost", "shortage_cost"),
    *("direct_unit_cost", "direct_order_cost"),
)
"""One item's figures, in the order that the worksheet functions take them."""

SETTINGS = (
    *("lead_time", "lead_time_days", "holding_cost", "holding_rate", "shortage_cost"),
    *("service_level", "fill_rate", "direct_unit_cost", "direct_order_cost", "min_local_share"),
    "current_break_quantity",
)
PLANNING = {name: PARAMETERS[name].help for name in SETTINGS} | {
    "items": "An item master, with any of these settings as columns.",
    "start": "First day of the history to use, as 2025-01-31.",
    "end": "Last day of the history to use.",
    "method": METHOD.help,
    "demand": DEMAND.help,
}
"""The optional arguments of `plan` and `replay`, with their help."""

COLUMNS = {
    "item": "Name of the column with the item code.",
    "date": "Name of the column with the order date.",
    "quantity": "Name of the column with the quantity.",
    "order_id": 'Name of the column with the order number; "" for none.',
    "customer": 'Name of the column with the customer; "" for none.',
    "location": 'Name of the column with the stock location; "" for none.',
    "price": 'Name of the column with the unit price; "" for none.',
}
READING = {f"{name}_column": text for name, text in COLUMNS.items()} | {
    "sheet": "The sheet with the orders, if several fit.",
    "decimal": DECIMAL.help,
    "date_order": DATE_ORDER.help,
    "encoding": "A text file's code page, such as cp1250, if the guess is wrong.",
}
"""The optional arguments of `read_orders`, which takes a column's without `_column`."""
