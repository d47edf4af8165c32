"""Ordinary exports that need no option, and single messages where they do."""

import datetime as dt
import zipfile

import breakqty as bq
import openpyxl
import polars as pl
import pytest
from breakqty._reading.formats import text
from exports import brief, every_form, source

LINES = "Item | Date | Qty \n a | @1 | 5 \n a | @2 | 7"
SPREADSHEET = """<?xml version="1.0" encoding="ISO-8859-1"?><?mso-application progid="Excel.Sheet"?>
<s:Workbook xmlns:s="urn:schemas-microsoft-com:office:spreadsheet">
<s:Worksheet s:Name="Info"><s:Table><s:Row><s:Cell><s:Data>Größe</s:Data></s:Cell></s:Row></s:Table>
</s:Worksheet><s:Worksheet s:Name="Daten"><s:Table>
<s:Row s:Index="3"><s:Cell><s:Data>Artikel</s:Data></s:Cell>
  <s:Cell s:Index="3"><s:Data>Datum</s:Data></s:Cell><s:Cell><s:Data>Menge</s:Data></s:Cell></s:Row>
<s:Row><s:Cell s:MergeAcross="1" s:MergeDown="1"><s:Data>ä</s:Data>
  <s:Comment><s:Data>a note</s:Data></s:Comment></s:Cell>
  <s:Cell><s:Data s:Type="DateTime">2025-03-01T00:00:00.000</s:Data></s:Cell>
  <s:Cell><s:Data s:Type="Number">1.125</s:Data></s:Cell></s:Row>
<s:Row s:Hidden="1"><s:Cell s:Index="3"><s:Data s:Type="DateTime">2025-03-02T00:00:00.000</s:Data>
  </s:Cell><s:Cell><s:Data s:Type="Number">7</s:Data></s:Cell></s:Row>
</s:Table></s:Worksheet></s:Workbook>"""


def test_a_zip_file_of_several_exports(tmp_path):
    with zipfile.ZipFile(tmp_path / "both.zip", "w") as archive:
        archive.write(source(LINES, "xlsx", tmp_path), "2025/März.xlsx")
        archive.write(source(LINES.replace("a |", "b |"), "csv", tmp_path), "April.CSV")
        for name in ("README.txt", "__MACOSX/._April.CSV", "logo.png"):
            archive.writestr(name, "no orders")
    assert brief(bq.read_orders(tmp_path / "both.zip")) == "a1:5 a2:7 b1:5 b2:7"
    assert bq.read_orders(tmp_path).table.height == 4  # beside its own files it is a backup


def test_a_zip_file_that_cannot_be_used(tmp_path):
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr("a.pdf", "")
        archive.writestr("b.pdf", "")
    with pytest.raises(bq.InputError, match=r"holds no export, only 'a.pdf'"):
        bq.read_orders(tmp_path / "x.zip")
    with zipfile.ZipFile(tmp_path / "x.zip", "w") as archive:
        archive.writestr("a.csv", "secret")
        archive.filelist[0].flag_bits |= 1
    with pytest.raises(bq.InputError, match=r"x.zip/a.csv: .*password"):
        bq.read_orders(tmp_path / "x.zip")


def test_spreadsheetml(tmp_path):
    (tmp_path / "x.xls").write_text(SPREADSHEET, "latin-1")
    orders = bq.read_orders(tmp_path / "x.xls")
    assert brief(orders) == "ä1:1.125 ä2:7"
    assert "hidden" in orders.warnings[0]
    (tmp_path / "x.xls").write_text(SPREADSHEET[:-40], "latin-1")
    with pytest.raises(bq.InputError, match="damaged XML"):
        bq.read_orders(tmp_path / "x.xls")


def test_xml_cannot_pull_in_another_file(tmp_path):
    (secret := tmp_path / "secret").write_text("hunter2")
    entity = f'<!DOCTYPE x [<!ENTITY e SYSTEM "{secret.as_uri()}">]><s:Workbook'
    content = SPREADSHEET.replace("<s:Workbook", entity).replace(">ä<", ">a&e;<")
    (tmp_path / "x.xls").write_text(content, "latin-1")
    assert brief(bq.read_orders(tmp_path / "x.xls")) == "a1:1.125 a2:7"


def test_a_table_within_a_page_also_as_mhtml(tmp_path):
    table = source(LINES, "html", tmp_path).read_text()
    page = (
        f"<!DOCTYPE html><style>td {{}}</style><table><tr><td>Report<tr><td>{table}</table></table>"
    )
    mail = f"MIME-Version: 1.0\nContent-Type: text/html\n\n{page}"
    for content in (page, mail):
        (tmp_path / "x.xls").write_text(content, "utf-16" if content is page else "ascii")
        assert brief(bq.read_orders(tmp_path / "x.xls")) == "a1:5 a2:7"


@pytest.mark.parametrize(
    "date",
    [
        "01.03.2025 23:04:11 MEZ",
        "1 mars 2025 23:04:11 UTC+1",
        "2025-03-01 23:04:11 Europe/Berlin",
        "Sat Mar 01 2025 23:04:11 GMT+0100 (Central European Time)",
        "Sat Mar 1 23:04:11 CET 2025",
        "1 Mar 2025 11:04 PM AEDT",
        "01.03.2025 23:04 Uhr",
        "2025-03-01 UTC",
    ],
)
def test_zone_names(date):
    lines = pl.DataFrame({"item": "a", "date": date, "qty": 5})
    assert brief(bq.read_orders(lines, date_order="day-first")) == "a1:5"


@pytest.mark.parametrize(
    "header",
    [
        "Seller SKU | Ordered At | Items Sold | Fulfillment Center",
        "Sachnummer | Angelegt am | Verkaufsmenge | Lieferwerk",
        "Référence interne | Créé le | Quant. | Centre de distribution",
    ],
)
def test_less_usual_headers(tmp_path, header):
    lines = f"{header} \n a | @1 | 5 | N \n a | @2 | 7 | S"
    assert brief(bq.read_orders(source(lines, "csv", tmp_path))) == "a/N1:5 a/S2:7"


@every_form
@pytest.mark.parametrize(("other", "size"), [("1,234.50", 1250), ("3,5", 1.25), ("3", None)])
def test_another_column_shows_the_decimal_mark(tmp_path, form, other, size):
    export = source(f"Item | Date | Qty | Weight \n 10.2 | @1 | 1,250 | {other}", form, tmp_path)
    if size:
        assert bq.read_orders(export).table["quantity"].to_list() == [size]
    else:
        with pytest.raises(bq.InputError, match="decimal="):
            bq.read_orders(export)


def test_a_stray_cell_matters_only_on_the_sheet_that_is_used(tmp_path):
    book = openpyxl.load_workbook(path := source(LINES, "xlsx", tmp_path))
    notes = book.create_sheet("Notes")
    notes["A1"] = notes["XFD1048576"] = "x"
    book.save(path)
    assert brief(bq.read_orders(path)) == "a1:5 a2:7"
    with pytest.raises(bq.InputError, match="stray cell"):
        bq.read_orders(path, sheet="Notes")


@pytest.mark.parametrize(
    ("order", "form"), [("day-first", "%d/%m/%Y"), ("month-first", "%m/%d/%y")]
)
def test_date_order_repairs_what_a_spreadsheet_swapped(order, form):
    days = [dt.date(2025, 1, 2) + dt.timedelta(5 * n) for n in range(12)]
    cells = [f"{x:{form}}" if x.day > 12 else dt.date(x.year, x.day, x.month) for x in days]
    rows = [["item", "date", "qty"], *(["a", cell, 1] for cell in cells)]
    with pytest.raises(bq.InputError, match=f"swapped.*date_order=.* {order}"):
        bq.read_orders(rows)
    assert bq.read_orders(rows, date_order=order).table["date"].to_list() == days


def test_one_message_asks_for_every_column(tmp_path):
    rows = "What | Ship date | Delivery date | N \n a | @3 | @2 | 5 \n a | @4 | @5 | 5"
    export = source(rows, "csv", tmp_path)
    with pytest.raises(bq.InputError, match=r"item=.*date=.*quantity="):
        bq.read_orders(export)


@pytest.mark.parametrize("block", range(1, 60, 7))
def test_a_file_reads_the_same_in_blocks_of_any_size(tmp_path, monkeypatch, block):
    monkeypatch.setattr(text, "_BLOCK_BYTES", block)
    notes = ["x", "y", '"one\ntwo\nthree"', "z"]
    lines = [f"a,2025-03-0{day},{day},{note}\n" for day, note in enumerate(notes, 1)]
    for count, expected in [(2, "a1:1 a2:2"), (4, "a1:1 a2:2 a3:3 a4:4")]:
        (tmp_path / "o.csv").write_text("item,date,qty,note\n" + "".join(lines[:count]))
        orders = bq.read_orders(tmp_path / "o.csv")
        assert (brief(orders), orders.account["lines"].sum()) == (expected, count)
