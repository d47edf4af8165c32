"""How each ERP system orders, written from its description and with none of the product's code."""

import math

import numpy as np


def _up(units, pack):
    return math.ceil(units / pack - 1e-9) * pack if pack else units


def ordering(system, rule, pack=0):
    """Gives the quantity that a row of `for_erp` orders at any position.

    `pack` is the item's purchase unit, for the systems whose rules have none.
    """
    if system == "erpnext":
        level = rule["reorder_levels.warehouse_reorder_level"]
        lot = rule["reorder_levels.warehouse_reorder_qty"]
        return lambda at: _up(max(lot, level - at), pack) if at <= level + 1e-9 and lot else 0
    if system == "tryton":
        low, high = rule["min_quantity"], rule["target_quantity"]
        return lambda at: _up(high - at, pack) if at < low - 1e-9 else 0
    if system.startswith("odoo"):
        low, high = rule["product_min_qty"], rule["product_max_qty"]
        pack = rule.get("qty_multiple", pack)
        if system == "odoo-18" and pack:
            return lambda at: math.floor((high - at) / pack + 1e-9) * pack if at < low - 1e-9 else 0
        return lambda at: _up(high - at, pack) if at < low - 1e-9 else 0
    names = "Reorder Point", "Maximum Inventory", "Minimum Order Quantity", "Order Multiple"
    if system == "neutral":
        names = "min", "max", "min_order_quantity", "pack_size"
    low, high, least, pack = (rule.get(name) or 0 for name in names)
    return lambda at: _up(max(high - at, least), pack) if at <= low + 1e-9 and at < high else 0


def weekly_demand(sizes, rate, weeks, seed=0):
    rng = np.random.default_rng(seed)
    week = np.repeat(np.arange(weeks), rng.poisson(rate, weeks))
    return np.bincount(week, rng.choice(sizes, week.size), weeks)


def simulate(order, demand, lead_time=2):
    """Gives the service level, the fill rate, the mean stock and the orders placed."""
    position, positions, placed = 0.0, [], []
    for units in demand.tolist():
        placed.append(order(position))
        positions.append(position + placed[-1])
        position = positions[-1] - units
    sold = np.convolve(demand, np.ones(lead_time + 1), "valid")
    net, last = (np.array(positions[: sold.size]) - sold).round(7), demand[lead_time:]
    fill_rate = 1 - np.clip(-net, 0, last).sum() / last.sum()
    return np.mean(net >= 0), fill_rate, np.maximum(net, 0).mean(), [x for x in placed if x]
