"""Loads our file into a real Tryton, and compares the orders that it asks for with those we expect.

`scripts/test-tryton` installs Tryton and runs this.
"""

import csv
import datetime as dt
from decimal import Decimal

import catalogue
import erp_rules
import polars as pl
import pytest
from proteus import Model, Wizard
from trytond.modules.account.tests.tools import create_chart, get_accounts
from trytond.modules.company.tests.tools import create_company
from trytond.modules.currency.tests.tools import get_currency
from trytond.tests.tools import activate_modules

ITEMS = {  # lines a week, pack, minimum, and the size of a unit
    "FAST": (12, None, None, 1),
    "BOXED": (8, 12, 50, 1),
    "LEAST": (3, None, 100, 1),
    "0042": (0.4, None, None, 1),
    "BULK": (4, None, None, 0.05),
}
LINES = pl.concat(
    catalogue.lines(item, rate, seed).with_columns(pl.col("quantity") * unit)
    for seed, (item, (rate, *_, unit)) in enumerate(ITEMS.items())
)
LINES = pl.concat([LINES, catalogue.line("ONCE", 20, 500)]).with_columns(location=pl.lit("WH"))
MASTER = pl.DataFrame(
    [(x, *y[1:3]) for x, y in ITEMS.items()], ["item", "pack_size", "moq"], orient="row"
)


def one(model, **values):
    (found,) = Model.get(model).find([(name, "=", value) for name, value in values.items()])
    return found


def saved(model, **values):
    record = Model.get(model)()
    for name, value in values.items():
        setattr(record, name, value)
    record.save()
    return record


def products():
    """Makes each item, and gives one that comes in packs a box as its purchase unit."""
    expense, each = get_accounts()["expense"], one("product.uom", name="Unit")
    category = saved("product.category", name="Goods", accounting=True, account_expense=expense)
    box = saved(
        "product.uom",
        name="Box",
        symbol="bx",
        category=each.category,
        factor=12.0,
        rounding=1.0,
        digits=0,
    )
    made = {}
    for code in [*ITEMS, "ONCE"]:
        unit = one("product.uom", name="Kilogram") if code == "BULK" else each
        template = saved(
            "product.template",
            name=f"Item {code}",
            code=code,
            type="goods",
            default_uom=unit,
            purchasable=True,
            purchase_uom=box if code == "BOXED" else unit,
            account_category=category,
        )
        (made[code],) = template.products
    return made


def move(product, units):
    """Receives units from a supplier, or if they are negative books them for a customer today."""
    outside, storage = (
        one("stock.location", code="SUP" if units > 0 else "CUS"),
        one("stock.location", code="STO"),
    )
    ends = (outside, storage) if units > 0 else (storage, outside)
    booked = saved(
        "stock.move",
        planned_date=dt.date.today(),
        product=product,
        quantity=round(abs(units), 2),
        from_location=ends[0],
        to_location=ends[1],
        unit_price=Decimal(1),
        currency=get_currency(),
    )
    if units > 0:
        booked.click("do")


def test_tryton_loads_the_file_and_orders_what_we_expect(tmp_path):
    config = activate_modules("stock_supply", create_company, create_chart)
    config.skip_warning = True
    made = products()
    plan = catalogue.plan(LINES, items=MASTER, min_max=True, erp="tryton")
    plan.write(tmp_path / "load.csv")
    with (tmp_path / "load.csv").open(newline="") as file:
        fields, *rows = (cells[:-1] for cells in csv.reader(file))  # the last is the break quantity
    assert Model.get("stock.order_point").import_data(fields, rows, config.context) == len(made)

    rules = {rule["product"]: rule for rule in plan.for_erp().to_dicts()}
    held = dict.fromkeys(made, 0.0)
    for steps in (1, 0, -1, -7, -40):
        expected = {}
        for code, product in made.items():
            _, pack, _, unit = ITEMS.get(code, (0, None, None, 1))
            position = round(rules[code]["min_quantity"] + steps * unit, 2)
            if position != held[code]:
                move(product, position - held[code])
            held[code] = position
            expected[code] = erp_rules.ordering("tryton", rules[code], pack or 0)(position)
        Wizard("stock.supply").execute("create_")
        asked = dict.fromkeys(made, 0) | {
            request.product.code: request.quantity * request.unit.factor
            for request in Model.get("purchase.request").find([])
        }
        assert asked == pytest.approx(expected)
        assert all(asked.values()) == any(asked.values()) == (steps < 0)
        assert steps >= 0 or (asked["BOXED"] >= 50 and asked["LEAST"] >= 100)
