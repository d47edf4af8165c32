"""Each system's own rule, simulated with the figures that we give it."""

import functools

import breakqty as bq
import catalogue
import erp_rules
import polars as pl
import pytest
from breakqty._model.inputs import ERP_SYSTEMS

ITEMS = {  # lines a week, pack, minimum, and the size of a unit
    "fast": (12, None, None, 1),
    "fast, in packs": (12, 12, 50, 1),
    "fast, with a minimum": (5, None, 100, 1),
    "slow": (0.4, None, None, 1),
    "slow, in packs": (0.4, 6, 20, 1),
    "tonnes": (4, None, None, 0.05),
    "tonnes, in packs": (4, 0.25, 1.5, 0.05),
}
LINES = pl.concat(
    catalogue.lines(item, rate, seed, range(104), 0.6).with_columns(pl.col("quantity") * unit)
    for seed, (item, (rate, *_, unit)) in enumerate(ITEMS.items())
)
MASTER = pl.DataFrame(
    [(x, *y[1:3]) for x, y in ITEMS.items()], ["item", "pack_size", "moq"], orient="row"
)
SETTINGS = {"demand": "steady", "start": "2024-01-01", "end": "2025-12-28", "direct_order_cost": 1}
KINDS = {
    "service": {"service_level": 0.95, "min_max": True},
    "fill": {"fill_rate": 0.97, "replenishment_cost": 8},
}
WEEKS = 40_000


@functools.cache
def planned(kind):
    return catalogue.plan(LINES, items=MASTER, **SETTINGS, **KINDS[kind])


@functools.cache
def demand(item, limit):
    sizes = LINES.filter(pl.col("quantity") <= (limit or 1e9) + 1e-9, item=item)["quantity"]
    return erp_rules.weekly_demand(sizes.to_numpy(), len(sizes) / 104, WEEKS)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("system", ERP_SYSTEMS)
def test_the_systems_rule_delivers_the_target_with_no_more_stock_than_it_needs(system, kind):
    table = planned(kind).for_erp(system)
    by_fill_rate, target = (1, 0.97) if kind == "fill" else (0, 0.95)
    for (item, (_, pack, minimum, unit)), rule in zip(ITEMS.items(), table.to_dicts(), strict=True):
        order, sold = (
            erp_rules.ordering(system, rule, pack or 0),
            demand(item, rule["break_quantity"]),
        )
        *service, _, placed = erp_rules.simulate(order, sold)
        assert service[by_fill_rate] > target - 0.01, item
        assert service == pytest.approx([rule["service_level"], rule["fill_rate"]], abs=0.01), item
        assert min(placed) >= (minimum or 0) - 1e-9, item
        step = max(unit, round(0.03 * 3 * sold.mean() / unit) * unit) + unit * (system == "erpnext")
        lower = erp_rules.simulate(lambda at, order=order, step=step: order(at + step), sold)
        is_lowest = not order(step) and not order(unit)  # no Min may be negative
        assert lower[by_fill_rate] < target + 0.003 or is_lowest, item


@pytest.mark.parametrize("system", ERP_SYSTEMS)
def test_figures_are_ones_that_the_system_takes(system):
    table = planned("service").for_erp(system).drop("service_level", "fill_rate", "cost")
    for column in table.select(pl.selectors.numeric()):
        assert (column.drop_nulls() >= 0).all() and column.equals(column.round(2))
    if system == "business-central":
        assert (table["Maximum Inventory"] > table["Reorder Point"]).all()
    if system == "odoo-17":
        assert table["qty_multiple"].to_list() == [1, 12, 1, 1, 6, 0, 0.25]


def test_a_system_that_orders_as_the_plan_does_gets_its_figures_and_costs():
    plan = planned("service")
    table, rows = plan.for_erp("business-central").head(5), plan.table.head(5)
    assert table["Reorder Point"].to_list() == rows["reorder_point"].to_list()
    assert table["Maximum Inventory"].to_list() == rows["order_up_to"].to_list()
    assert table["cost"].to_list() == pytest.approx(rows["cost"].to_list())


def test_a_limit_that_a_system_cannot_meet_gets_a_note():
    notes = {x: planned("service").for_erp(x)["note"] for x in ("odoo-17", "odoo-19", "tryton")}
    assert (
        "no minimum order, so the Max is set to make every order at least 100"
        in notes["odoo-17"][2]
    )
    assert "Set the pack of 12 as the rule's multiple" in notes["odoo-19"][1]
    assert "Set the pack of 0.25 as the item's purchase unit" in notes["tryton"][6]
    grams = catalogue.plan(LINES.with_columns(pl.col("quantity") / 1000))
    assert "rounded up to Odoo's 2 decimals" in grams.for_erp("odoo-17")["note"][0]


@pytest.mark.parametrize(
    "more", [{"method": "normal"}, {"catalogue_fill_rate": 0.95}, {"shortage_cost": 2}], ids=str
)
def test_other_methods_and_goals_keep_their_service(more):
    plan = catalogue.plan(LINES, **SETTINGS, **more)
    table = plan.for_erp("odoo-17")
    assert table["product_min_qty"].equals(table["product_max_qty"].rename("product_min_qty"))
    for item, level, rule in zip(ITEMS, plan.table["order_up_to"], table.to_dicts(), strict=True):
        assert level - 1e-6 <= rule["product_max_qty"] < level + 1
        found = erp_rules.simulate(
            erp_rules.ordering("odoo-17", rule), demand(item, rule["break_quantity"])
        )
        assert found[1] == pytest.approx(rule["fill_rate"], abs=0.015)


def test_an_unknown_system_is_refused_with_the_known_ones():
    with pytest.raises(bq.InputError, match=r"erp must be one of 'business-central', .* 'sap'"):
        planned("service").for_erp("sap")
