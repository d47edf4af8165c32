"""The tables and files for ERP systems, and a system's own export filled in."""

import csv
from pathlib import Path

import breakqty as bq
import catalogue
import openpyxl
import polars as pl
import pytest
from breakqty._cli import runs
from breakqty._cli.request import Request
from breakqty.excel import functions
from catalogue import plan

LINES = pl.concat([catalogue.fast(), catalogue.line("Z", 20, 500)]).with_columns(
    pl.col("item").replace({"B4": "0042", "B5": "=B5"}),
    location=pl.when(pl.row_index() % 3 == 0).then(pl.lit("SO")).otherwise(pl.lit("WH")),
    description=pl.col("item") + " bolt",
)
ONE_SITE = LINES.drop("location")
ODOO = """\
id,product_id,location_id,product_min_qty,product_max_qty,qty_multiple,Buyer
__export__.op_1,[A] A bolt,WH/Stock,10.00,50.00,1.00,"Ann, north"
__export__.op_2,[a] A bolt,SO/Stock,5.00,20.00,12.00,007
__export__.op_3,[42] Nut,WH/Stock,5.00,20.00,1.00,
__export__.op_4,[GONE] Old,WH/Stock,7.50,9.00,1.00,-
__export__.op_5,[B1] B1 bolt,WH/Stock/Shelf 1,1.00,2.00,1.00,
__export__.op_6,[B1] B1 bolt,WH/Stock/Shelf 2,1.00,2.00,1.00,
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rules.csv").write_text(ODOO)


def rows_of(path, **dialect):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **dialect))


def test_without_a_system_the_table_is_short_and_neutral():
    result = plan(ONE_SITE, erp="neutral")
    result.write("load.csv")
    rows = {row["item"]: row for row in rows_of("load.csv")}
    assert list(rows["A"]) == ["item", "min", "max", "break_quantity", "description"]
    level = int(catalogue.row(result)["order_up_to"])
    assert (rows["A"]["min"], rows["A"]["max"]) == (str(level - 1), str(level))
    assert list(rows["Z"].values()) == ["Z", "0", "0", "", "Z bolt"]
    assert {"0042", "'=B5"} < set(rows)
    assert plan(ONE_SITE).for_erp().equals(result.for_erp())


def test_items_without_stock_come_out_as_each_system_wants_them():
    master = pl.DataFrame({"item": ["B0"], "replaced_by": ["B1"]})
    result = plan(ONE_SITE, items=master, pack_size=6)

    def of(system, item, *columns):
        table = result.for_erp(system)
        return table.filter(pl.nth(int(system == "business-central")) == item)[columns].row(0)

    for item in ("Z", "B0"):
        assert of("business-central", item, "Reordering Policy", "Maximum Inventory") == (
            "Lot-for-Lot",
            0,
        )
        assert of("odoo-18", item, "product_min_qty", "product_max_qty", "qty_multiple") == (
            0,
            0,
            1,
        )
        assert of("erpnext", item, "reorder_levels.warehouse_reorder_qty") == (0,)
    assert "will not ask for any by itself" in of("erpnext", "Z", "note")[0]


def test_the_warehouse_gets_rows_of_its_own():
    master = pl.DataFrame({"item": ["A"], "location": ["MAIN"], "unit_price": [3]})
    master = pl.concat([master, master.with_columns(location=pl.lit("WH"))])
    result = plan(LINES, warehouse_lead_time=3, warehouse_min_order_quantity=400, items=master)
    own = result.warehouse.filter(item="A").row(0, named=True)
    rows = result.for_erp("tryton").filter(product="A")
    assert rows["location", "type", "provisioning_location"].rows() == [
        ("SO", "internal", "MAIN"),
        ("WH", "internal", "MAIN"),
        ("MAIN", "purchase", None),
    ]
    low, high = rows["min_quantity", "target_quantity"].row(2)
    assert low == own["warehouse_reorder_point"] + 1 and high - (low - 1) >= 400
    table = result.for_erp("erpnext")
    first = table["name"].index_of("A")
    assert table[first : first + 3, [0, 2]].rows() == [
        ("A", "Transfer"),
        (None, "Transfer"),
        (None, "Purchase"),
    ]
    unnamed = plan(ONE_SITE, warehouse_lead_time=3).for_erp("odoo-17")
    assert "Put your warehouse's code" in unnamed.filter(location_id="WAREHOUSE")["note"][0]


def test_a_systems_own_export_is_filled_in_and_keeps_its_other_cells():
    result = plan(LINES, erp="odoo-17", erp_rules="rules.csv")
    result.write("load.csv")
    before, after = rows_of("rules.csv"), rows_of("load.csv")
    assert list(after[0]) == [*before[0], "break_quantity"]
    for old, new in zip(before, after, strict=True):
        assert all(old[x] == new[x] for x in ("id", "product_id", "location_id", "Buyer"))
    levels = {
        (x, y): str(int(z)) for x, y, z in result.table["item", "location", "order_up_to"].rows()
    }
    assert [row["product_max_qty"] for row in after[::2]] == [
        levels["A", "WH"],
        levels["0042", "WH"],
        "2",
    ]
    assert after[3]["product_min_qty"] == "7.5"
    problems = {(x, y): z for x, y, z in result.unmatched.rows()}
    assert "but no plan" in problems["GONE", "WH"] and "several rules" in problems["B1", "WH"]
    assert "but no rule" in problems["B2", "SO"] and not any(item == "Z" for item, _ in problems)
    assert "'GONE at WH': each has a rule in your system" in repr(result)


def test_a_multiple_that_only_the_system_has_is_allowed_for():
    theirs = plan(LINES, erp="odoo-18", erp_rules="rules.csv").for_erp().row(1, named=True)
    ours = plan(LINES, pack_size=12, fixed_break_quantity=theirs["break_quantity"]).for_erp(
        "odoo-18"
    )
    ours = ours.filter(product_id="A", location_id="SO").row(0, named=True)
    fields = "product_min_qty", "product_max_qty", "qty_multiple", "service_level"
    assert [theirs[x] for x in fields] == pytest.approx([ours[x] for x in fields])


def test_business_central_and_erpnext_exports_under_their_own_headings():
    Path("sku.csv").write_text(
        "Location Code;Item No.;Reordering Policy;Reorder Point;Maximum Inventory;"
        "Safety Stock Quantity\n"
        "WH;A;Fixed Reorder Qty.;2,5;0;4\nWH;X;Order;1,5;0;0\n"
    )
    result = plan(LINES, erp="business-central", erp_rules="sku.csv", pack_size=6)
    result.write("load.csv")
    own, other = rows_of("load.csv", delimiter=";")
    assert own["Reordering Policy"] == "Maximum Qty." and int(own["Maximum Inventory"]) > 50
    assert (other["Reordering Policy"], other["Reorder Point"]) == ("Order", "1,5")
    assert (
        "Set Order Multiple to 6" in (note := result.for_erp()["note"][0])
        and "safety stock to 0" in note
    )
    about = " (Reorder level based on Warehouse)"
    export = {"ID": ["A", None], f"Request for{about}": ["WH", "SO"]}
    export |= {f"Re-order Level{about}": [1, 1], f"Re-order Qty{about}": [9, 9]}
    table = plan(LINES, erp="erpnext", erp_rules=pl.DataFrame(export)).for_erp()
    assert table["ID"].to_list() == ["A", None] and table[:, 2].min() > 20


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("product_id,location_id,product_min_qty\nA,WH,1\n", "no column 'product_max_qty'"),
        (ODOO.replace("[", "[X"), r"none of its items \('XA'"),
        (ODOO.replace("WH/", "N/").replace("SO/", "N/"), "none of its locations"),
    ],
)
def test_an_export_that_cannot_be_filled_in_is_refused(text, cause):
    Path("rules.csv").write_text(text)
    with pytest.raises(bq.InputError, match=cause):
        plan(LINES, erp="odoo-17", erp_rules="rules.csv")


def test_rules_need_a_system_and_are_never_written_over():
    with pytest.raises(bq.InputError, match="erp_rules needs erp"):
        plan(LINES, erp_rules="rules.csv")
    with pytest.raises(bq.InputError, match="one of the input files"):
        plan(LINES, erp="odoo-17", erp_rules="rules.csv").write("rules.csv")


def test_changes_are_against_the_last_plan_or_else_the_systems_rules():
    last = plan(LINES, end="2024-10-01")
    result = plan(LINES, previous=last)
    changed = result.for_erp("odoo-17", changes_only=True)["product_id", "location_id"].rows()
    assert 0 < len(changed) < 14 and set(changed) == set(result.changes["item", "location"].rows())
    whole_items = result.for_erp("erpnext", changes_only=True)
    assert (
        whole_items.height
        == result.table.filter(pl.col("item").is_in([x for x, _ in changed])).height
    )

    first = plan(LINES, erp="odoo-17", erp_rules="rules.csv")
    assert first.for_erp(changes_only=True).height == 3
    first.write("loaded.csv")
    assert plan(LINES, erp="odoo-17", erp_rules="loaded.csv").for_erp(changes_only=True).is_empty()
    with pytest.raises(bq.InputError, match="changes need something to compare with"):
        plan(LINES).for_erp(changes_only=True)


def test_the_workbook_has_the_sheet_and_its_settings_give_the_file():
    LINES.write_csv("orders.csv")
    result = plan("orders.csv", erp="odoo-17", erp_rules="rules.csv")
    result.write("plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    header, first, *_ = book["ERP"].values
    assert header[:4] == ("id", "product_id", "location_id", "product_min_qty")
    assert first[:7] == result.for_erp().row(0)[:7] and "Fill rate there" in header
    assert any("but no rule" in str(row) for row in book["Input"].values)
    given = {"files": [Path("orders.csv")], "settings": Path("plan.xlsx")}
    runs.changes(Request.of(given | {"output": Path("changes.csv")}))
    assert [row["id"][-1] for row in rows_of("changes.csv")] == ["1", "2", "3"]


def test_a_formula_spills_the_systems_table():
    cells = [["item", "date", "quantity"], *([x, str(y), z] for x, y, z, _ in ONE_SITE.rows())]
    found = functions.BQ_PLAN(cells, "week", 2, 0.1, "service 95%", 0.5, 10, [["erp", "tryton"]])
    assert found[0][:5] == ["product", "location", "type", "min_quantity", "target_quantity"]
    assert [row[3] for row in found[1:9]] == plan(ONE_SITE).table["order_up_to"].to_list()
