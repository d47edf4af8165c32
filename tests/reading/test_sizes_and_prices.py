"""Units of measure, repeated quantities, split orders, prices, and totals in place of orders."""

import datetime as dt

import breakqty as bq
import polars as pl
import pytest
from exports import COSTS, advised, brief, doubts, every_form, plan, source

RIGHT_SIZES = {
    "a base quantity": """
        Item No. | Posting Date | Quantity | Quantity (Base)
        a | @1 | 5 | 5
        a | @2 | 2 | 24""",
    "a factor": """
        Artikel | Datum | Menge | Einheit | Umrechnungsfaktor
        a | @1 | 5 | Stk | 1
        a | @2 | 2 | Karton | 12""",
    "two names for one unit, and stock on hand": """
        Produto | Data | Qtd | Unidade | Stock Qty
        a | @1 | 5 | UN | 90
        a | @2 | 24 | Peça | 66""",
    "schedule lines": """
        Verkaufsbeleg | Pos | Einteilung | Material | Belegdatum | Auftragsmenge
        1 | 10 | 1 | a | @1 | 5
        2 | 10 | 1 | a | @2 | 12
        2 | 10 | 2 | a | @2 | 12
        2 | 20 | 1 | a | @2 | 12""",
    "schedule lines whose parts add up": """
        Commande | Échéance | Article | Date | Quantité | Quantité confirmée
        1 | 1 | a | @1 | 5 | 5
        2 | 1 | a | @2 | 24 | 20
        2 | 2 | a | @2 | 24 | 4""",
    "call-offs": """
        Order | Schedule Line | Item | Date | Qty
        1 | 1 | a | @1 | 5
        2 | 1 | a | @2 | 20
        2 | 2 | a | @2 | 4""",
    "fee rows of a split order": """
        order-id | amount-description | amount | sku | posted-date | quantity-purchased
        1 | Principal | 50 | a | @1 | 5
        1 | Commission | -7 | a | @1 | 5
        2 | Principal | 120 | a | @2 | 12
        2 | Commission | -9 | a | @2 | 12
        2 | Principal | 120 | a | @2 | 12
        2 | Commission | -9 | a | @2 | 12""",
    "a row for each delivery": """
        Order No | Delivery | Item | Order Date | Qty Ordered | Qty Delivered
        1 | D1 | a | @1 | 5 | 5
        2 | D2 | a | @2 | 24 | 4
        2 | D3 | a | @2 | 24 | 20""",
    "a shop's order names": """
        Name | Created at | Lineitem quantity | Lineitem name | Lineitem sku
        #1 | @1 10:00:00 -0500 | 5 | Mug | a
        #2 | @2 10:00:00 -0500 | 12 | Mug | a
        #2 | @2 10:00:00 -0500 | 12 | Mug | a""",
    "an order's reference": """
        Orderreferentie | Orderdatum | Orderregels/Product | Orderregels/Aantal
        S1 | @1 | a | 5
        S2 | @2 | a | 20
        S2 | @2 | a | 4""",
}


@every_form
@pytest.mark.parametrize("case", RIGHT_SIZES)
def test_sizes(tmp_path, form, case):
    orders = bq.read_orders(source(RIGHT_SIZES[case], form, tmp_path))
    assert (brief(orders), doubts(orders.warnings)) == ("a1:5 a2:24", [])


IN_DOUBT = {
    "mixed units": """
        Artículo | Fecha | Cantidad | Unidad
        a | @1 | 5 | Ud \n a | @2 | 6 | Ud \n a | @3 | 7 | Ud \n a | @4 | 2 | Caja""",
    "mixed units beside stock on hand": """
        Item | Date | Qty | UOM | Stock Qty
        a | @1 | 5 | EA | 90 \n a | @2 | 6 | EA | 84 \n a | @3 | 7 | EA | 77
        a | @4 | 2 | BX | 53""",
    "a row for each tax": """
        Order | Tax | Item | Date | Qty
        1 | GST | a | @1 | 5 \n 2 | GST | a | @2 | 6 \n 3 | GST | a | @3 | 7
        1 | PST | a | @1 | 5 \n 2 | PST | a | @2 | 6 \n 3 | PST | a | @3 | 7""",
}


@every_form
@pytest.mark.parametrize("case", IN_DOUBT)
def test_sizes_in_doubt_get_a_warning(tmp_path, form, case):
    export = source(IN_DOUBT[case], form, tmp_path)
    [warning] = bq.read_orders(export).warnings
    assert ("more than one unit" if "units" in case else "repeat") in warning
    [(column, values)] = advised(warning, "only")["only"].items()
    orders = bq.read_orders(export, only={column: values[0]})
    assert (brief(orders), orders.warnings) == ("a1:5 a2:6 a3:7", [])


def test_one_customers_lines_of_the_same_second_are_one_order():
    moments = [dt.datetime(2025, 3, day, 9, day, 7) for day in [*range(1, 13), 12]]
    lines = pl.DataFrame({"customer": "x", "item": "a", "date": moments, "qty": 2})
    assert bq.read_orders(lines).table["quantity"].to_list() == [2] * 11 + [4]
    assert bq.read_orders(lines, order_id="").table.height == 13
    assert bq.read_orders(lines.with_columns(pl.col("date").dt.date())).table.height == 13


def priced(header, cells):
    """Six orders at 4 a unit. `cells` gives the rest of a line from its quantity."""
    sizes = enumerate([2, 10, 3, 20, 5, 40], 1)
    return "\n".join([header, *(f"{n} | a | @{n} | {size} | {cells(size)}" for n, size in sizes)])


@every_form
@pytest.mark.parametrize(
    ("header", "cells", "mention"),
    [
        ("Auftrag | Artikel | Datum | Menge | Preis", lambda n: 4 * n, "total"),
        ("order-id | sku | purchase-date | quantity | item-price", lambda n: 4 * n, "total"),
        (
            "Pedido | Producto | Fecha | Cantidad | Precio unitario | Precio caja | Importe",
            lambda n: f"0.25 | 4 | {4 * n}",
            "'Precio caja' fits",
        ),
        ("Order | Item | Date | Qty | Price | Amount", lambda n: f"4 | {4 * n * 0.7}", None),
        ("Order | Item | Date | Qty | Nettopreis | Preiseinheit", lambda n: "400 | 100", None),
        ("Order | Item | Date | Qty | Price", lambda n: 4 if n < 20 else 3.5, None),
    ],
)
def test_prices(tmp_path, form, header, cells, mention):
    orders = bq.read_orders(source(priced(header, cells), form, tmp_path))
    by_rate, by_cost = plan(orders, holding_rate=0.25), plan(orders, holding_cost=7 / 365.25)
    assert by_rate.table["cost"][0] == pytest.approx(by_cost.table["cost"][0])
    assert [mention in text for text in by_rate.warnings] == ([True] if mention else [])
    assert by_cost.warnings == []


def test_a_price_per_hundred_is_settled_by_naming_the_amount(tmp_path):
    lines = priced("Order | Item | Date | Qty | Net price | Net value", lambda n: f"400 | {4 * n}")
    export = source(lines, "csv", tmp_path)
    [warning] = plan(export, holding_rate=0.25).warnings
    assert "price='Net value'" in warning
    settled = plan(bq.read_orders(export, price="Net value"), holding_rate=0.25)
    assert settled.warnings == []
    expected = plan(export, holding_cost=7 / 365.25).table["cost"][0]
    assert settled.table["cost"][0] == pytest.approx(expected)


def test_a_price_per_box_becomes_one_per_piece_with_its_quantity(tmp_path):
    lines = """Item | Date | Qty | UOM | Stock Qty | Price
        a | @1 | 5 | Nos | 5 | 4 \n a | @2 | 2 | Box | 24 | 48 \n a | @3 | 1 | Box | 12 | 48"""
    export = source(lines, "csv", tmp_path)
    expected = plan(export, holding_cost=7 / 365.25).table["cost"][0]
    assert plan(export, holding_rate=0.25).table["cost"][0] == pytest.approx(expected)


@every_form
@pytest.mark.parametrize(
    "lines",
    [
        "Artikel | Jan 2025 | Feb 2025 | Mär 2025 \n a | 1 | 2 | 3",
        "SKU | Description | W01 | W02 | W03 \n a | b | 1 | 2 | 3",
        "Article | Mois | Quantité \n a | 1 | 5 \n a | 2 | 6",
        "Item | Date | Qty \n a | 2025-01 | 5 \n a | 2025-02 | 6",
    ],
)
def test_periods_in_place_of_days_are_refused(tmp_path, form, lines):
    with pytest.raises(bq.InputError, match=r"totals.*export order lines"):
        bq.read_orders(source(lines, form, tmp_path))


@pytest.mark.parametrize("step", ["1mo", "1w", "1d"])
def test_period_totals_get_a_warning_unless_they_are_numbered(step):
    days = pl.date_range(dt.date(2025, 1, 31), dt.date(2025, 12, 31), step, eager=True)
    lines = pl.DataFrame({"date": days, "qty": 5}).join(
        pl.DataFrame({"item": ["a", "b"]}), how="cross"
    )
    [warning] = bq.read_orders(lines).warnings
    assert "totals" in warning
    assert bq.read_orders(lines.with_row_index("order")).warnings == []
    assert bq.read_orders(pl.concat([lines, lines.head(1)])).warnings == []


@pytest.mark.parametrize(("period", "last_day"), [("week", 20), ("month", 21), ("day", 3)])
def test_a_short_history_gets_a_warning(tmp_path, period, last_day):
    export = source(f"Item | Date | Qty \n a | @1 | 5 \n a | @{last_day} | 6", "csv", tmp_path)
    settings = COSTS | {"period": period, "holding_cost": 1}
    [warning] = bq.plan(export, **settings).warnings
    assert f"too short to plan from: {last_day} days" in warning
    assert bq.plan(export, start="2024-10-01", **settings).warnings == []
