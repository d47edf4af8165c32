"""Plan with breakqty, with a stand-in for the desktop and for the planner at the keyboard."""

import datetime as dt
import os
import shutil
from pathlib import Path

import breakqty as bq
import openpyxl
import pytest
from breakqty import _synthetic
from breakqty._cli import beside_exports, desktop, guided
from cells import sheet_cells

FIGURES = {name: x for name, x in _synthetic.SETTINGS.items() if name != "period"}
FIRST, SECOND = (f"breakqty plan {dt.date.today()}{more}.xlsx" for more in ("", " (2)"))


class Desk:
    """A folder with an export. Each prompt gets the next of `actions`, and then no more input."""

    def __init__(self, folder):
        self.folder, self.opened, self.actions = folder, [], []
        self.export, self.settings = folder / "orders & more.csv", folder / beside_exports.SETTINGS
        _synthetic.orders(items=3).write_csv(self.export)

    def fill_in(self, **values):
        book = openpyxl.load_workbook(self.settings)
        for name, value, _ in book["Settings"].iter_rows():
            value.value = values.get(name.value, value.value)
        book.save(self.settings)

    def answer(self, _):
        if not self.actions:
            raise EOFError
        self.actions.pop(0)()
        return ""

    def drop(self, *files):
        return guided.main([str(file) for file in files or [self.export]])


@pytest.fixture
def desk(tmp_path, monkeypatch):
    desk = Desk(tmp_path)
    monkeypatch.setattr(guided, "prepare_process", lambda: None)
    monkeypatch.setattr(desktop, "show", lambda file: desk.opened.append(file.name) or True)
    monkeypatch.setattr("builtins.input", desk.answer)
    return desk


@pytest.fixture
def ready(desk):
    desk.actions = [lambda: desk.fill_in(**FIGURES)]
    assert desk.drop() == 0
    return desk


def test_the_first_time_it_asks_for_settings_and_then_plans(capsys, ready):
    assert ready.opened == [ready.settings.name, FIRST]
    assert "Fill in its yellow cells" in capsys.readouterr().out
    assert len(sheet_cells(ready.folder / FIRST, "Plan")) == 4


def test_a_later_plan_overwrites_nothing(ready):
    before = {file: file.read_bytes() for file in ready.folder.iterdir()}
    assert (ready.drop(), ready.opened[-1]) == (0, SECOND)
    assert {file: file.read_bytes() for file in before} == before


def test_all_that_is_still_blank_is_named_at_once(desk, capsys):
    desk.actions = [lambda: desk.fill_in(lead_time=2, direct_unit_cost=0)]
    assert desk.drop() == 1
    said = capsys.readouterr().out.partition("No plan was made")[2]
    assert all(name in said for name in ("holding_rate", "fill_rate", "direct_order_cost"))
    assert "lead_time" not in said and desk.opened == [desk.settings.name] * 2


def test_an_error_waits_and_may_be_mended(ready, capsys):
    ready.fill_in(item_column="Part")
    ready.actions = [lambda: ready.fill_in(item_column="item")]
    assert (ready.drop(), ready.opened[-1]) == (0, SECOND)
    assert "name it with the Settings row item_column" in capsys.readouterr().out


def test_even_a_fault_of_ours_stays_on_the_screen(desk, monkeypatch, capsys):
    monkeypatch.setattr(beside_exports, "attempt", lambda _: 1 / 0)
    desk.actions = [lambda: None]
    assert desk.drop() == 1 and capsys.readouterr().out.count("ZeroDivisionError") == 2


def test_a_folder_is_planned_without_our_files_and_the_item_master(ready):
    _synthetic.item_master(3).write_csv(ready.folder / "items.csv")
    ready.fill_in(items="items.csv")
    assert ready.drop(ready.folder) == 0
    assert "Changes" not in openpyxl.load_workbook(ready.folder / SECOND).sheetnames


def test_a_plan_that_is_dropped_too_is_the_last_one(ready):
    assert ready.drop(ready.folder / FIRST, ready.export, ready.settings) == 0
    assert "Changes" in openpyxl.load_workbook(ready.folder / SECOND).sheetnames


@pytest.mark.parametrize(
    ("name", "cause"), [("gone.csv", "there is no file"), (FIRST, "start again with the export")]
)
def test_what_is_no_export_is_said(ready, capsys, name, cause):
    assert ready.drop(ready.folder / name) == 1 and cause in capsys.readouterr().out


@pytest.mark.parametrize("is_cancelled", [False, True])
def test_without_files_it_asks(ready, monkeypatch, is_cancelled):
    monkeypatch.setattr(desktop, "ask_for_exports", lambda: [] if is_cancelled else [ready.export])
    assert guided.main([]) == 0
    assert (SECOND in ready.opened) != is_cancelled


def test_a_plan_that_cannot_be_opened_is_named(monkeypatch, capsys):
    def refuse(_):
        raise OSError("no application is associated")

    monkeypatch.setattr(os, "startfile", refuse, raising=False)
    assert not desktop.show(Path("plan.xlsx")) and "plan.xlsx" in capsys.readouterr().out


def master_of(plan):
    return "Item master" in str(sheet_cells(plan, "Input"))


def test_a_workbook_that_excel_has_locked_is_waited_for(ready, monkeypatch, capsys):
    opening, waits = Path.open, []

    def locked_twice(file, *arguments, **options):
        if file == ready.settings and len(waits) < 2:
            raise PermissionError
        return opening(file, *arguments, **options)

    monkeypatch.setattr(Path, "open", locked_twice)
    monkeypatch.setattr(beside_exports.time, "sleep", waits.append)
    assert ready.drop() == 0
    assert capsys.readouterr().out.count(f"Close {ready.settings.name} in Excel") == 1


def test_a_path_may_be_in_quotes(ready, tmp_path_factory):
    _synthetic.item_master(3).write_csv(master := tmp_path_factory.mktemp("far") / "items.csv")
    ready.fill_in(items=f'"{master}"')
    assert ready.drop() == 0 and master_of(ready.folder / SECOND)


def test_an_item_master_on_another_share_may_be_picked(ready, tmp_path_factory, capsys):
    _synthetic.item_master(3).write_csv(master := tmp_path_factory.mktemp("far") / "items.csv")
    ready.fill_in(items=r"\\elsewhere\share\items.csv")
    assert ready.drop() == 1 and "pick it or drop it together" in capsys.readouterr().out
    assert ready.drop(ready.export, master) == 0 and master_of(ready.folder / SECOND)


@pytest.mark.parametrize("name", ["November.XLSX", "last.csv"])
def test_the_last_plan_is_known_under_any_name(ready, name):
    if name.endswith("csv"):
        bq.plan(ready.export, **_synthetic.SETTINGS).write(ready.folder / name)
    else:
        shutil.copy(ready.folder / FIRST, ready.folder / name)
    assert ready.drop(ready.export, ready.folder / name) == 0
    assert "Changes" in openpyxl.load_workbook(ready.folder / SECOND).sheetnames


def test_a_folder_may_hold_an_unnamed_item_master_and_our_other_files(ready, capsys):
    master = _synthetic.item_master(3).with_columns(created=dt.date(2020, 5, 1), quantity=7)
    master.write_csv(ready.folder / "Artikel.csv")
    last = bq.plan(ready.export, **_synthetic.SETTINGS | {"lead_time": 9})
    new = bq.plan(ready.export, **_synthetic.SETTINGS, previous=last)
    new.changes.write_csv(ready.folder / "changes.csv")
    bq.plan(ready.export, **_synthetic.SETTINGS, erp="odoo-17").write(ready.folder / "load.csv")
    assert ready.drop(ready.folder) == 0 and master_of(ready.folder / SECOND)
    said = capsys.readouterr().out
    assert "Artikel.csv is taken for the item master" in said
    assert "changes.csv has no order lines" in said and "load.csv has no order lines" in said


def test_several_exports_with_prices_and_costs_are_all_orders(ready):
    lines = _synthetic.orders(items=3).with_columns(price=2.0, cost=1.0)
    lines.head(-1).write_csv(ready.export)
    lines.tail(1).write_csv(ready.folder / "today.csv")
    assert ready.drop(ready.folder) == 0
    assert "today.csv: item" in str(sheet_cells(ready.folder / SECOND, "Input"))


def test_settings_that_are_picked_from_another_folder_count(ready, tmp_path_factory):
    folder = tmp_path_factory.mktemp("next")
    export = Path(shutil.copy(ready.export, folder))
    assert ready.drop(export, ready.settings.rename(ready.folder / "ours.xlsx")) == 0
    assert sorted(file.name for file in folder.iterdir()) == [FIRST, export.name]


def test_a_picked_item_master_may_hold_the_only_lead_times(desk):
    _synthetic.item_master(3).write_csv(master := desk.folder / "items.csv")
    desk.actions = [lambda: desk.fill_in(**FIGURES | {"lead_time": None})]
    assert desk.drop(desk.export, master) == 0 and master_of(desk.folder / FIRST)


def test_a_picked_list_of_rules_asks_for_the_system_and_is_then_filled_in(ready, capsys):
    _synthetic.item_master(3).write_csv(master := ready.folder / "items.csv")
    rules = ready.folder / "rules.csv"
    rules.write_text("id,product_id,product_min_qty,product_max_qty\nr7,SYN-002,1,2\n")
    ready.actions = [lambda: ready.fill_in(erp="odoo-18")]
    assert ready.drop(ready.export, master, rules) == 0
    assert "name that system with the Settings row erp" in capsys.readouterr().out
    [filled] = ready.folder.glob("* for odoo-18.csv")
    own_id, item, low, *_ = filled.read_text().splitlines()[1].split(",")
    assert (own_id, item) == ("r7", "SYN-002") and float(low) > 2
