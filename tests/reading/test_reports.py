"""Reports laid out for the eye, and blanks that only look like such a layout."""

import breakqty as bq
import openpyxl
import pytest
import xlsxwriter
from exports import advised, brief, doubts, every_form, rows_of, source

ORDERS = "a1:5 a2:7 b1:3 b2:9"
LAYOUTS = {
    "an order's fields on its first row": """
        Auftrag | Datum | Kunde | Status | Artikel | Menge
        1 | @1 | x | Offen | a | 5
          |    |   |       | b | 3
        2 | @2 | y | Offen | a | 7
          |    |   |       | b | 9
        3 | @3 | y | Storniert | a | 70
          |    |   |       | b | 90""",
    "the order's number on every row": """
        Name | Status | Created at | Lineitem quantity | Lineitem sku
        #1 | paid | @1 | 5 | a
        #1 | | @1 | 3 | b
        #2 | paid | @2 | 7 | a
        #2 | | @2 | 9 | b
        #3 | voided | @3 | 70 | a
        #3 | | @3 | 90 | b""",
    "a row of its own for each order": """
        Commande | Date | Client | Article | Quantité
        1 | @1 | x
          | | | a | 5
          | | | b | 3
        2 | @2 | y
          | | | a | 7
          | | | b | 9""",
    "a date on its first row": """
        Fecha | Producto | Cantidad
        @1 | a | 5
           | b | 3
        @2 | a | 7
           | b | 9""",
    "the item on its first row, with subtotals": """
        Artikel | Datum | Aantal
        a | @1 | 5
          | @2 | 7
        Totaal a | | 12
        b | @1 | 3
          | @2 | 9
        Totaal b | | 12
        Eindtotaal | | 24""",
    "headings in the item's column": """
        Produto | Data | Quantidade
        a
          | @1 | 5
          | @2 | 7
        b
          | @1 | 3
          | @2 | 9""",
    "labelled headings above each header": """
        Artikel: a
        Datum | Kunde | Menge
        @1 | x | 5
        @2 | x | 7
        Summe | | 12
        Artikel: b
        Datum | Kunde | Menge
        @1 | x | 3
        @2 | x | 9""",
    "subtotals above their lines": """
        Item | Date | Qty
        a | | 12
        a | @1 | 5
        a | @2 | 7
        b | | 12
        b | @1 | 3
        b | @2 | 9""",
    "subtotals that do not say so": """
        Order | Date | Item | Qty
        1 | @1 | a | 5
        2 | @2 | a | 7
          |    | a | 12
        3 | @1 | b | 3
        4 | @2 | b | 9
          |    | b | 12
          |    |   | 24""",
    "a header over two rows": """
        Artikel | Datum | Menge |
                |       | geliefert | bestellt
        a | @1 | 1 | 5 \n a | @2 | 1 | 7 \n b | @1 | 1 | 3 \n b | @2 | 1 | 9""",
    "groups over the same names": """
             | Order | Ship | Ordered | Shipped
        Item | Date | Date | Qty | Qty
        a | @1 | @9 | 5 | 1 \n a | @2 | @9 | 7 | 1 \n b | @1 | @9 | 3 | 1 \n b | @2 | @9 | 9 | 1""",
    "line numbers called Item": """
        Pedido | Item | Código | Data | Qtd
        1 | 1 | a | @1 | 5 \n 1 | 2 | b | @1 | 3 \n 2 | 1 | b | @2 | 9 \n 2 | 2 | a | @2 | 7""",
}


@every_form
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, form, layout):
    orders = bq.read_orders(source(LAYOUTS[layout], form, tmp_path))
    assert (brief(orders), doubts(orders.warnings), orders.unreadable.rows()) == (ORDERS, [], [])


@every_form
@pytest.mark.parametrize(
    "lines",
    [
        "Depot | Item | Date | Qty \n N | a | @1 | 5 \n | a | @2 | 7 \n S | a | @1 | 3 \n | a | @2 "
        "| 9",
        "Item | Date | Qty \n Lager: N \n a | @1 | 5 \n a | @2 | 7 \n Lager: S \n a | @1 | 3 \n a "
        "| @2 | 9",
    ],
)
def test_depots_named_once(tmp_path, form, lines):
    orders = bq.read_orders(source(lines, form, tmp_path))
    assert (brief(orders), orders.warnings) == ("a/N1:5 a/N2:7 a/S1:3 a/S2:9", [])


@every_form
def test_a_blank_depot_is_never_one_in_silence(tmp_path, form):
    lines = "Depot | Item | Date | Qty \n N | a | @1 | 5 \n | a | @2 | 7 \n N | a | @3 | 3"
    export = source(lines, form, tmp_path)
    [warning] = bq.read_orders(export).warnings
    assert brief(bq.read_orders(export, **advised(warning, "exclude"))) == "a/N1:5 a/N3:3"


@every_form
@pytest.mark.parametrize("gap", ["9 | @9 | | 4", "9 | | a | 4", "| @9 | | 4"])
def test_gaps_are_not_filled(tmp_path, form, gap):
    lines = [f"{n} | @{n} | {'ab'[n % 2]} | 5 \n {gap}" for n in range(1, 9)]
    export = source("\n".join(["Order | Date | Item | Qty", *lines]), form, tmp_path)
    with pytest.raises(bq.InputError, match=r"8 of 16 lines are unreadable.*skip_unreadable=True"):
        bq.read_orders(export)
    orders = bq.read_orders(export, skip_unreadable=True)
    assert (orders.table.height, orders.unreadable.height) == (8, 8)


def test_one_cancelled_line_does_not_take_its_order_with_it(tmp_path):
    lines = """Order | Date | Item | Qty | Cancel Reason
        1 | @1 | c | 9 | No stock \n 1 | @1 | a | 5 \n 2 | @2 | c | 9 | No stock \n 2 | @2 | a | 7
        3 | @1 | b | 3 \n 4 | @2 | b | 9"""
    assert brief(bq.read_orders(source(lines, "csv", tmp_path))) == ORDERS


def test_merged_cells_hold_downwards_but_a_quantity_counts_once(tmp_path):
    book = openpyxl.Workbook()
    rows = "Item | Date | Qty \n a | @1 | 5 \n b | | 3 \n b | @2 | 9 \n | | \n a | | 7"
    for row in rows_of(rows):
        book.active.append([None, None, *row])
    for cells in ("D2:D3", "D4:D6", "C4:C5", "E4:E5"):
        book.active.merge_cells(cells)
    book.save(tmp_path / "merged.xlsx")
    (tmp_path / "merged.xls").write_text(
        "<html><table><tr><th>Item<th>Date<th>Qty<tr><td>a<td rowspan=2>2025-03-01<td>5"
        "<tr><td>b<td>3<tr><td rowspan=2>b<td rowspan=3>2025-03-02<td rowspan=2>9<tr>"
        "<tr><td>a<td>7</table>"
    )
    for name in ("merged.xlsx", "merged.xls"):
        orders = bq.read_orders(tmp_path / name)
        assert (brief(orders), orders.unreadable.rows()) == (ORDERS, [])


def test_an_error_cell_in_a_workbook_is_no_blank(tmp_path):
    lines = "Depot | Item | Date | Qty" + "\n N | a | @1 | 5" * 4 + "\n #N/A | a | @2 | 7"
    orders = bq.read_orders(source(lines, "xlsx", tmp_path))
    assert orders.unreadable.select("line", "problem").rows() == [(6, "the location is #N/A")]


def test_hidden_rows_get_a_warning(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "hidden.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows_of("Artikel|Datum|Menge|Land \n a|@1|5|DE \n a|@2|5|AT")):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, options={"hidden": True})
    [warning] = bq.read_orders(tmp_path / "hidden.xlsx").warnings
    orders = bq.read_orders(tmp_path / "hidden.xlsx", **advised(warning, "exclude"))
    assert (brief(orders), orders.warnings) == ("a1:5", [])


def test_formulas_without_a_result_get_a_warning_and_calculated_ones_none(tmp_path):
    lines = "Item | Date | Qty" + "\n a | @1 | 5" * 4 + "\n a | @2 | =2*3"
    [warning] = bq.read_orders(source(lines, "xlsx", tmp_path)).warnings
    assert "formulas" in warning
    with xlsxwriter.Workbook(tmp_path / "saved.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows_of("Item | Date | Qty \n a | @1 \n a | @2")):
            sheet.write_row(number, 0, row)
        sheet.write_formula("C2", "=2*3", value=6)
        sheet.write_formula("C3", "=0*3", value=0)
    assert bq.read_orders(tmp_path / "saved.xlsx").warnings == []
