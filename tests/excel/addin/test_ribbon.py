"""The ribbon: what Python does for each button, and each button's VBA in the interpreter."""

import os
import tempfile
from pathlib import Path

import breakqty as bq
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._settings.settings_table import SETTINGS
from cells import as_range, settings_with, sheet_cells
from mock_windows import call

ORDERS = _synthetic.orders(items=4, weeks=20).with_columns(depot=pl.lit("North"))
MASTER = _synthetic.item_master(4)
COSTS = {"holding_rate": 0.3, "fill_rate": 0.97, "direct_unit_cost": 0.5, "direct_order_cost": 40}


def ask(name, *arguments):
    return call(name, *arguments, module="breakqty.excel._ribbon")


@pytest.fixture(autouse=True)
def temp(tmp_path, monkeypatch):
    (folder := tmp_path / "Temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def blank():
    return sheet_cells(ask("settings_workbook"), "Settings")


def expected_plan(tmp_path, orders=ORDERS):
    bq.plan(orders, period="week", items=MASTER, **COSTS).write(tmp_path / "expected.xlsx")
    return sheet_cells(tmp_path / "expected.xlsx", "Plan")


def test_the_settings_sheet_has_every_option_with_help_defaults_and_lists():
    sheet = openpyxl.load_workbook(ask("settings_workbook"))["Settings"]
    rows = {name: (value, meaning) for name, value, meaning in list(sheet.values)[1:] if name}
    assert list(rows) == list(SETTINGS)
    assert all(meaning for _, meaning in rows.values())
    assert (rows["min_local_share"][0], rows["demand"][0]) == (0.75, "adaptive")
    lists = {
        sheet[f"A{str(rule.sqref)[1:]}"].value: rule.formula1
        for rule in sheet.data_validations.dataValidation
    }
    assert lists["period"] == '"day,working_day,week,month"'
    assert {"method", "demand", "decimal", "date_order"} <= set(lists)


def test_the_selection_is_planned_with_the_settings_and_a_sheet_of_items(blank, tmp_path):
    settings = settings_with(blank, items="Items", **COSTS)
    path = ask("plan_selection", as_range(ORDERS), settings, as_range(MASTER))
    assert sheet_cells(path, "Plan") == expected_plan(tmp_path)


def test_files_go_straight_to_the_reader(blank, tmp_path):
    orders = ORDERS.with_columns(pl.col("item").replace("SYN-001", "00123"))
    files = [str(tmp_path / name) for name in ("a.csv", "b.csv", "items.csv")]
    for file, part in zip(files, [orders[:100], orders[100:], MASTER], strict=True):
        part.write_csv(file)
    settings = settings_with(blank, items=files[2], lead_time=1, **COSTS)
    codes = [row[0] for row in sheet_cells(ask("plan_files", files[:2], settings), "Plan")]
    assert sorted(codes[1:]) == ["00123", "SYN-002", "SYN-003", "SYN-004"]


def test_the_settings_sheet_serves_as_a_formulas_options(blank):
    sheet = [[name, COSTS.get(name, value), meaning] for name, value, meaning in blank]
    found = call("BQ_PLAN", as_range(ORDERS), *[None] * 6, sheet, as_range(MASTER))
    table = bq.plan(ORDERS, period="week", items=MASTER, **COSTS).table
    assert [row[:2] for row in found] == [table.columns[:2], *map(list, table[:, :2].rows())]
    assert [row[4] for row in found[1:]] == table["order_up_to"].to_list()


@pytest.mark.parametrize(
    ("values", "complaint"),
    [
        ({"items": "https://firm.sharepoint.example/items.xlsx"}, "sync or download"),
        ({}, "give one of lead_time or lead_time_days"),
        ({"fill_rate": 97}, "write 0.97"),
        ({"items": "Artikel", **COSTS}, "neither a sheet of this workbook nor a file"),
    ],
)
def test_bad_settings_are_named_and_leave_no_file(blank, temp, values, complaint):
    before = set(temp.iterdir())
    assert complaint in ask("plan_selection", as_range(ORDERS), settings_with(blank, **values))
    assert set(temp.iterdir()) == before


def test_workbooks_are_discarded_and_nothing_else_is(temp):
    abandoned, recent = (Path(ask("settings_workbook")) for _ in range(2))
    os.utime(abandoned.parent, (0, 0))
    (own := temp / "mine" / "a.xlsx").parent.mkdir()
    own.touch()
    ask("discard", ask("example_workbook"))
    ask("discard", str(own))
    assert set(temp.iterdir()) == {recent.parent, own.parent}


def test_the_first_releases_add_in_is_told_to_renew_itself():
    answer = ask("plan_workbook", as_range(ORDERS), "week", "2", "1", "5", "0", "40")
    assert "run 'breakqty excel install'" in answer


@pytest.fixture
def press(excel, monkeypatch):
    """Runs VBA in which Python hands over the settings or the example, and notes what it got."""
    # The interpreter cannot copy a sheet that has drop-down lists.
    monkeypatch.setattr("xlsxwriter.worksheet.Worksheet.data_validation", lambda *_: None)
    files = {name: ask(f"{name}_workbook") for name in ("settings", "example")}
    python = f"""
        Heard = Heard & "[" & name & ", " & CStr(Application.StatusBar) & "]"
        CallUDF = "{files["settings"]}"
        If name = "example_workbook" Then CallUDF = "{files["example"]}"
        If name Like "plan_*" Then
            If name = "plan_files" Then x = values(0)(1) Else x = values(0)(2, 2)
            Heard = Heard & "[" & x & ", " & values(1)(10, 2) & ", " & TypeName(values(2)) & "]"
            If values(1)(10, 2) = "bad" Then CallUDF = "#VALUE! bad period"
        End If
    """

    def run(main, **settings):
        ending = 'Main = Main & Heard & Workbooks.Count & "|" & CStr(Application.StatusBar)'
        return excel(f"Set Calling = Nothing\n{main}\n{ending}", python, **settings)

    return run


ORDERS_SELECTED = 'Range("A1:C3").Value = 7\nRange("B2").Select\nSet x = ActiveSheet\n'
WITH_SETTINGS = f'{ORDERS_SELECTED}BqShowSettings Nothing\nHeard = ""\n'


def test_settings_are_inserted_once_beside_a_sheet_of_that_name(press):
    main = """
        ActiveSheet.Name = "Settings"
        BqShowSettings Nothing
        BqShowSettings Nothing
        Main = Worksheets.Count & ActiveSheet.Range("A3").Value
    """
    assert press(main) == (
        "2promised_days[settings_workbook, breakqty is making the Settings sheet...]"
        "[discard, False]1|False"
    )


def test_planning_without_settings_inserts_them_and_says_so(press):
    assert "First fill in the yellow cells" in press(f"{ORDERS_SELECTED}BqPlanSelection Nothing")


def test_the_selection_goes_to_python_with_the_settings_and_the_items(press):
    main = f"""{WITH_SETTINGS}
        BqValueCell(ActiveSheet, "items").Value = x.Name
        x.Activate
        BqPlanSelection Nothing
    """
    assert press(main) == (
        "[plan_selection, breakqty is planning the selected orders...][7, week, Variant()]"
        "[discard, False]2|False"
    )


def test_a_complaint_is_shown_and_frees_the_status_bar(press):
    main = f'{WITH_SETTINGS}Range("B10").Value = "bad"\nx.Activate\nBqPlanSelection Nothing'
    assert press(main).endswith("[bad period]1|False")
    assert "First go to the sheet with" in press(f"{WITH_SETTINGS}BqPlanSelection Nothing")


def test_files_are_picked_in_a_dialog_that_may_be_cancelled(press):
    main = f"{WITH_SETTINGS}BqPlanFiles Nothing"
    assert "[b.csv, week, Empty]" in press(main, dialogs='PickFiles = Array("a.csv", "b.csv")')
    assert press(main, dialogs="PickFiles = False") == "1|False"
    main = (
        f'{WITH_SETTINGS}BqPickItemMaster Nothing\nMain = BqValueCell(ActiveSheet, "items").Value'
    )
    assert press(main, dialogs='PickFiles = "C:\\items.csv"') == "C:\\items.csv1|False"


@pytest.mark.parametrize(
    "before", ["", 'BqValueCell(ActiveSheet, "previous").Offset(0, -1).Value = ""']
)
def test_the_last_plan_is_picked_also_into_a_sheet_that_lacks_its_row(press, before):
    main = f"{WITH_SETTINGS}{before}\nBqPickLastPlan Nothing\n"
    main += 'Main = BqValueCell(ActiveSheet, "previous").Value'
    assert press(main, dialogs='PickFiles = "C:\\last.xlsx"') == "C:\\last.xlsx1|False"


def test_the_buttons_take_the_last_plan_from_the_settings(blank):
    settings = settings_with(blank, lead_time=1, holding_cost=1, **COSTS | {"holding_rate": None})
    last = ask("plan_selection", as_range(ORDERS[:300]), settings, None)
    with_it = [[name, last if name == "previous" else value] for name, value in settings]
    new = ask("plan_selection", as_range(ORDERS), with_it, None)
    assert "Changes" in openpyxl.load_workbook(new).sheetnames
    with_it = [[name, "last.xlsx" if name == "previous" else value] for name, value in settings]
    assert "press Last plan" in ask("plan_selection", as_range(ORDERS), with_it, None)


def test_the_examples_formulas_are_entered_anew(press, vba, monkeypatch):
    # The interpreter cannot calculate an add-in's function, so note each entry in its place.
    noting = vba["BqLinks"].replace("cell.Formula2 = ", "Heard = Heard & ")
    monkeypatch.setitem(vba, "BqLinks", noting)
    said = press("BqOpenExample Nothing")
    assert said.count("=BQ_") == 11
    assert said.endswith("2|False")


def test_the_shipped_example_says_how_to_wake_it():
    example = Path(__file__).parents[3] / "excel" / "example.xlsx"
    assert "press Relink workbook" in sheet_cells(example, "One item")[1][0]
