"""Why an item has its figures, the list of items to look at, and the Plan sheet's layout."""

import shutil
import subprocess
from pathlib import Path

import breakqty as bq
import catalogue
import openpyxl
import polars as pl
import pytest
from breakqty._cli import runs
from breakqty._cli.request import Request
from breakqty.excel import functions
from catalogue import plan, row

LINES = pl.concat([catalogue.fast(), catalogue.line("A", 40, 400), catalogue.line("Z", 9, 50)])
LINES = LINES.with_columns(pl.col("item").replace({"B4": "4711", "B5": "B*"}))


def test_each_part_is_what_its_cause_adds_to_the_level():
    fixed = {"fixed_break_quantity": 50}
    parts = (
        plan(LINES, pack_size=24, replenishment_cost=30, lead_time_sd=0.7, **fixed)
        .explain("A")
        .parts
    )
    late, plain = row(plan(LINES, lead_time_sd=0.7, **fixed)), row(plan(LINES, **fixed))
    assert list(parts) == ["lead_time_demand", "chance", "forecast_error", "late_supply", "lot"]
    assert min(parts.values()) >= 0
    assert parts["lead_time_demand"] == pytest.approx(
        3 * plain["demand_per_period"] * plain["local_volume_share"]
    )
    assert sum(list(parts.values())[:3]) == pytest.approx(plain["order_up_to"])
    assert sum(list(parts.values())[:4]) == pytest.approx(late["order_up_to"])
    steady = plan(LINES, demand="steady").explain("A").parts
    assert steady["forecast_error"] == steady["lot"] == 0 < steady["chance"]


@pytest.mark.parametrize(
    ("item", "more", "part"),
    [
        ("Z", {}, "cap"),
        ("A", {"max_cover_days": 22}, "cap"),
        ("A", {"warehouse_lead_time": 4, "pack_size": 12}, "late_supply"),
        ("A", {"catalogue_fill_rate": 0.97}, "chance"),
    ],
)
def test_the_parts_add_up_also_as_they_are_printed(item, more, part):
    result = plan(LINES, **more)
    why = result.explain(item)
    assert why.parts[part] and sum(why.parts.values()) == pytest.approx(
        row(result, item)["order_up_to"], abs=1e-9
    )
    *parts, level = (float(x.split()[-1]) for x in repr(why).split("Units\n")[1].splitlines())
    assert sum(parts) == pytest.approx(level, abs=1e-9)


def test_lines_and_weeks_are_the_last_years_under_the_plan():
    why = plan(LINES, fixed_break_quantity=50).explain("a")
    last = LINES["date"].max()
    own = LINES.filter(pl.col("date") > last - pl.duration(days=365), item="A")
    assert why.lines["quantity"].sum() == own["quantity"].sum()
    assert why.lines.filter(local_quantity=0)["quantity"].to_list() == [400]
    in_weeks = own.filter(pl.col("date") >= why.weeks["week"][0], pl.col("quantity") <= 50)
    assert why.weeks["local_demand"].sum() == in_weeks["quantity"].sum()
    assert why.weeks_of_cover == pytest.approx(sum(why.parts.values()) / why.weeks["forecast"][0])
    with pytest.raises(bq.InputError, match="'nope' has no plan, as it has no orders"):
        plan(LINES).explain("nope")


def test_the_command_and_the_worksheet_function_say_the_same(tmp_path, capsys):
    why = plan(LINES).explain("4711")
    LINES.write_csv(orders := tmp_path / "orders.csv")
    given = {"files": [orders], "output": tmp_path / "why.png", "service_level": 0.95}
    runs.explain(Request.of(given | catalogue.COSTS, [".png"]), "4711")
    assert repr(why) in capsys.readouterr().out
    assert (tmp_path / "why.png").read_bytes().startswith(b"\x89PNG")
    cells = [LINES.columns, *([x, str(y), z] for x, y, z in LINES.rows())]
    found = functions.BQ_EXPLAIN(4711.0, cells, "week", 2, 0.1, "service 95%", 0.5, 10)
    assert [x for _, x in found[:5]] == pytest.approx(
        [*why.parts.values(), sum(why.parts.values())]
    )


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_why_sheet_looks_up_any_item_by_formulas(tmp_path):
    result = plan(LINES, replenishment_cost=5)
    result.write(tmp_path / "plan.xlsx")
    for name, typed in {"number": 4711, "star": "B*", "unknown": "nope"}.items():
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        book["Why"]["B3"] = typed
        book.save(tmp_path / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run([*command, "number.xlsx", "star.xlsx", "unknown.xlsx"], cwd=tmp_path, check=True)

    def shown(name):
        sheet = openpyxl.load_workbook(Path(tmp_path, "done", f"{name}.xlsx"), data_only=True)[
            "Why"
        ]
        return {cells[0]: cells[1] for cells in sheet.values}

    for name, item in {"number": "4711", "star": "B*"}.items():
        why, cells = result.explain(item), shown(name)
        assert cells["Max"] == row(result, item)["order_up_to"]
        assert cells["For ordering in lots"] == pytest.approx(why.parts["lot"])
        assert cells["Line 1"] == why.lines["quantity"].max()
        assert cells[str(why.weeks["week"][-1])] == why.weeks["local_demand"][-1]
    assert not shown("unknown")["Max"]


def test_the_list_to_check_is_ranked_by_money_and_counts_the_rest(tmp_path):
    slow = [catalogue.lines(f"S{i}", 0.15, i).with_columns(price=i + 1.0) for i in range(40)]
    result = plan(
        pl.concat([*slow, catalogue.fast().with_columns(price=5.0)]), direct_order_cost=1e9
    )
    found = result.to_check
    assert found["at_stake"].is_sorted(descending=True) and found["item"].is_unique().all()
    assert "A" not in found["item"] and found.height > 30
    first = found.filter(pl.col("finding").str.contains("thin")).row(0, named=True)
    assert first["at_stake"] == row(result, first["item"])["order_up_to"] * (
        int(first["item"][1:]) + 1
    )
    result.write(tmp_path / "plan.xlsx")
    cells = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["To check"].values)
    assert [x[0] for x in cells[3:33]] == found["item"].head(30).to_list()
    assert sum(x[0] for x in cells[33:] if isinstance(x[0], int)) == found.height - 30


def test_descriptions_come_from_the_master_or_else_the_orders_and_few_columns_show(tmp_path):
    words = pl.when(pl.row_index() == 0).then(pl.lit("damaged")).otherwise("=" + pl.col("item"))
    lines = LINES.with_columns(Description=words, Vendor=pl.lit("Acme"))
    master = pl.DataFrame(
        {"item": ["B0", "B1"], "Item Name": ["Bolt", None], "Category": ["x", "y"]}
    )
    result = plan(lines, items=master)
    assert result.table.columns[-3:] == ["description", "group", "supplier"]
    assert [row(result, x)["description"] for x in ("A", "B0", "B1")] == ["=A", "Bolt", "=B1"]
    result.write(tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Plan"]
    folded = {
        x for d in sheet.column_dimensions.values() if d.hidden for x in range(d.min, d.max + 1)
    }
    shown = [cell.value for cell in sheet[1] if cell.column not in folded]
    assert shown[:3] == ["Item", "Break quantity", "Order-up-to level"] and len(shown) == 9
    assert shown[-1] == "Description" and sheet.cell(2, sheet.max_column - 2).data_type == "s"
    assert plan(lines, items=master, previous=tmp_path / "plan.xlsx").changes.is_empty()
