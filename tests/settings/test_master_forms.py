"""Item masters as ERP systems keep them, each beside a plain one that says the same."""

import breakqty as bq
import openpyxl
import polars as pl
import pytest
from exports import changed, history
from polars.testing import assert_frame_equal

ITEMS = ["HINGE", "BOLT", "SEAL"]
LINES = history(Price=[9])
COSTS = {"period": "week", "lead_time": 1, "holding_rate": 0.25, "fill_rate": 0.9}
COSTS |= {"direct_unit_cost": 0, "direct_order_cost": 1, "demand": "steady"}


def plan(master, lines=LINES, **changes):
    if isinstance(master, dict):
        master = changed(pl.DataFrame({"Item": ITEMS}), **master)
    return bq.plan(lines, items=master, **COSTS | changes)


def assert_same(master, plain):
    ours = plan(master)
    assert_frame_equal(ours.table, plan(plain).table)
    assert ours.warnings == []


@pytest.mark.parametrize(
    "master",
    [
        {"Lead Time": ["2W", "1W+3D", "<0D>"]},
        {"Lieferzeit": ["2 Wochen", "10 Tage", "0"]},
        {"Supplier lead time": ["10 working days", "P10D", "0 day(s)"]},
        {"Lead time (weeks)": [2, 10 / 7, 0]},
        {"Délai (jours ouvrés)": [10, 10 / 1.4, 0]},
        {"Lead Time": [2, 10, 0], "Lead Time UOM": ["WK", "D", None]},
        {"Levertijd": [14, 10, 0], "Levertijd eenheid": ["dagen"]},
        {"Lead Time": ["2", "10 days", "0"], "Lead time SD": [9]},
    ],
    ids=str,
)
def test_lead_times(master):
    ours, plain = plan(master), plan({"lead_time_days": [14, 10, 0]})
    assert ours.table["cost"].to_list() == pytest.approx(plain.table["cost"].to_list())
    assert plain.warnings == []
    assert all("it has a lead time of 0 for 'SEAL'" in text for text in ours.warnings)


def test_the_warehouses_lead_time_and_those_that_are_unclear_or_no_lead_time():
    assert_same({"Warehouse lead time (weeks)": [4]}, {"warehouse_lead_time_days": [28]})
    assert_same({"Délai de paiement (jours)": [30], "lead_time": [2]}, {"lead_time": [2]})
    with pytest.raises(bq.InputError, match="unit of 'Supplier lead time' is not clear"):
        plan({"Supplier lead time": [2]})
    with pytest.raises(bq.InputError, match="'2 fortnights' on line 1"):
        plan({"Lead Time": ["2 fortnights"]})
    with pytest.raises(bq.InputError, match="'HR' in 'Lead Time Unit' is not a unit of time"):
        plan({"Lead Time": [2], "Lead Time Unit": ["WK", "HR", "D"]})


@pytest.mark.parametrize(("header", "period"), [("Lead Time", "week"), ("LeadTime", "month")])
def test_a_bare_lead_time_stays_periods_and_gets_a_warning_if_it_looks_like_days(header, period):
    lines = history(120, Price=[9])
    bare, confirmed = (plan({x: [14]}, lines, period=period) for x in (header, "lead_time"))
    [warning] = bare.warnings
    assert "looks like days" in warning and confirmed.warnings == []
    assert_frame_equal(bare.table, confirmed.table)
    assert plan({header: [2, 3, 8]}, lines, period=period).warnings == []
    assert plan({header: [14]}, lines, period="day").warnings == []


@pytest.mark.parametrize(
    "master",
    [
        {"Preis": [50], "EK-Preis": [2, 3, 4]},
        {"Unit Price": [50, 50, 4], "Average Cost": [2, 3, 0]},
        {"unit_price": [2, 3, 4], "Unit Cost": [1]},
        {"Standardpreis": [200, 3, 40], "Preiseinheit": [100, None, 10]},
        {"Cost": [24, 36, 48], "Price per": ["12 pcs"]},
    ],
    ids=str,
)
def test_stock_is_worth_the_cost_of_one_unit(master):
    assert_same(master, {"unit_price": [2, 3, 4]})


@pytest.mark.parametrize("number_format", ["0%", '0.0 % "a year"'])
def test_a_cost_that_is_shown_as_a_percentage_is_a_rate(tmp_path, number_format):
    book = openpyxl.Workbook()
    for row in [(None, "Item", "Holding Cost"), *((None, item, 0.5) for item in ITEMS)]:
        book.active.append(row)
    book.active["C2"].number_format = number_format
    book.active["C3"].number_format = '0.0" %"'
    book.save(tmp_path / "items.xlsx")
    plain = {"holding_rate": [0.5, None, None], "holding_cost": [None, 0.5, 0.5]}
    assert_same(tmp_path / "items.xlsx", plain)
    assert_same({"Holding Cost": ["50%", "0.5", "0.5"]}, plain)


def test_repeated_rows_count_once_unless_their_settings_differ():
    rows = pl.DataFrame({"Item": [*ITEMS, "hinge", "OLD", "OLD"], "lead_time": [2, 3, 4, 2, 1, 9]})
    assert_same(rows, {"lead_time": [2, 3, 4]})
    assert_same(changed(rows, Depot=["N", "S"]), {"lead_time": [2, 3, 4]})
    with pytest.raises(bq.InputError, match="'HINGE' is on lines '1', '4', whose settings differ"):
        plan(changed(rows, fill_rate=[0.9, 0.95]))
    with pytest.raises(bq.InputError, match="the orders have no locations"):
        plan(changed(rows, Depot=["N", "S"], demand_forecast=[5]))


@pytest.mark.parametrize("name", ["Unit Cost", "holding_cost", "shortage_cost"])
def test_a_cost_of_0_stops_only_its_own_item(name):
    lines = LINES.drop("Price") if name == "Unit Cost" else LINES
    table = plan({name: [2, 0, 2]}, lines).table
    assert table["cost"].is_null().to_list() == [True, False, False]
    assert ("no price" if name == "Unit Cost" else f"its {name} is 0") in table["note"][0]


@pytest.mark.parametrize(
    ("ordered", "listed"),
    [(["0041", "007", "A1"], [41, 7, "A1"]), (["41", "7", "1"], ["00041", "00007", "00001"])],
)
def test_codes_that_lost_their_zeros(ordered, listed):
    lines = changed(LINES, **{"Item No": ordered})
    ours, plain = (plan({"Item": x, "lead_time": [2, 3, 4]}, lines) for x in (listed, ordered))
    assert_frame_equal(ours.table, plain.table)
    assert "leading zeros" in repr(ours) and "leading zeros" not in repr(plain)


def test_codes_that_differ_only_in_zeros_are_not_guessed_at():
    lines = changed(LINES, **{"Item No": ["07", "007", "A"]})
    assert plan({"Item": ["7", "B", "A"], "lead_time": [2]}, lines).unmatched.height == 4
