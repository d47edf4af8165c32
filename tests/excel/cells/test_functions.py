"""The worksheet functions, through xlwings' own COM entry point and converters."""

import dataclasses
import datetime as dt
import io
import subprocess
import sys
import types
from decimal import Decimal
from pathlib import Path
from unittest import mock

import breakqty as bq
import polars as pl
import pytest
import xlwings
from breakqty import _synthetic
from breakqty.excel import functions
from breakqty.excel._addin import reference
from breakqty.excel._cells.definition import DEFINITIONS, HELP
from cells import as_range, column
from mock_windows import DIV0, MISSING, NA, REF, SPILL, call
from oracles import model

ITEM = [10, 10, 10, 2, 1, 10, 1, 50]
BEST = model().optimize()
ORDERS = _synthetic.orders(items=4, weeks=20)
SETTINGS = list(_synthetic.SETTINGS.values())


def item(**changes):
    names = list(DEFINITIONS["BQ_CURVE"].arguments)[:8]
    return list((dict(zip(names, ITEM, strict=True)) | changes).values())


@pytest.mark.parametrize("method", ["exact", " Normal", "QUICK"])
def test_functions_equal_the_python_calls(method):
    best, at_30 = model(min_local_share=0.995).optimize(method), model().evaluate(30, method)
    assert call("BQ_OPTIMAL", *ITEM, 0.995, method) == best.break_quantity
    assert call("BQ_COST", 30, *ITEM, method) == at_30.cost
    assert call("BQ_ORDER_UP_TO", 30, *ITEM, method) == at_30.order_up_to
    assert call("BQ_SAVING", 30, *ITEM, method) == at_30.saving
    assert dict(zip(*call("BQ_POLICY", *ITEM, 0.995, method), strict=True)) == dataclasses.asdict(
        best
    )
    header, *rows = call("BQ_CURVE", *ITEM, method)
    assert pl.DataFrame(rows, header, orient="row").equals(model().curve(method).table)
    rebate = model().rebate(method)
    assert call("BQ_REBATE", *ITEM, None, method)[1][1:] == [rebate.per_order, rebate.per_unit]


@pytest.mark.parametrize("place", range(8))
def test_every_argument_changes_the_result(place):
    changed = [value * (1.5 if i == place else 1) for i, value in enumerate(ITEM)]
    assert call("BQ_OPTIMAL", *changed) != BEST.break_quantity
    assert call("BQ_COST", 30, *changed) != call("BQ_COST", 30, *ITEM)


def test_no_limit_goes_out_and_comes_back():
    dear = item(direct_unit_cost=40)
    assert call("BQ_OPTIMAL", *dear) == "no limit"
    assert call("BQ_COST", "No limit", *dear) == BEST.cost_without_rule


@pytest.mark.parametrize("fifty", [Decimal("50.0000"), "50", " 50 ", "50,0", "€ 50.00"])
def test_numbers_in_any_dress(fifty):
    assert call("BQ_OPTIMAL", *item(direct_order_cost=fifty), MISSING, "") == BEST.break_quantity


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        (None, "#VALUE! lead_time is blank"),
        ("", "#VALUE! lead_time is blank"),
        (True, "#VALUE! lead_time must be a number, 0 or more, but is True"),
        ("two", "#VALUE! lead_time must be a number, 0 or more, but is 'two'"),
        ("1,200", "#VALUE! lead_time is the text '1,200', which reads two ways"),
        ("1.200", "#VALUE! lead_time is the text '1.200', which reads two ways"),
        (-1, "#NUM! lead_time must be a number, 0 or more, but is -1"),
        (NA, "#N/A lead_time is an error"),
        (DIV0, "#DIV/0! lead_time is an error"),
        (SPILL, "#VALUE! lead_time is an error"),
    ],
)
def test_a_bad_cell_spoils_only_its_row(cell, expected):
    assert call("BQ_OPTIMAL", *item(lead_time=cell)).startswith(expected)
    first, [bad], last = call("BQ_OPTIMAL", *item(lead_time=column(2, cell, 2)))
    assert first == last == [BEST.break_quantity]
    assert bad.startswith(expected)
    assert call("BQ_LASTERROR") == call("BQ_LASTERROR", bad) == bad.partition(" ")[2]


def test_errors_are_not_numbers_even_where_any_sign_is_allowed():
    assert call("BQ_OPTIMAL", *item(direct_unit_cost=SPILL)).startswith("#VALUE!")
    assert call("BQ_OPTIMAL", *ITEM, NA).startswith("#N/A")
    assert call("BQ_OPTIMAL", *ITEM, None, NA).startswith("#N/A")
    assert "write 0.75" in call("BQ_OPTIMAL", *ITEM, 75)
    assert "'exact', 'normal'" in call("BQ_OPTIMAL", *ITEM, None, "fast")
    good, [huge] = call("BQ_OPTIMAL", *item(order_rate=column(10, 1e13)))
    assert good == [BEST.break_quantity]
    assert huge.startswith("#NUM! order_rate")


def test_results_take_the_shape_of_the_arguments():
    one, two = (model(order_rate=rate).optimize().break_quantity for rate in (10, 20))
    assert call("BQ_OPTIMAL", *item(order_rate=[[10, 20, None]])) == [one, two]
    assert call("BQ_OPTIMAL", *item(order_rate=column(10, 20, None, ""))) == [[one], [two]]
    whole = column("Orders per week", 10, 20, *[None] * 50)
    assert call("BQ_OPTIMAL", *item(order_rate=whole)) == [["break_quantity"], [one], [two]]
    assert len(call("BQ_POLICY", *item(order_rate=whole))) == 3
    grid = call("BQ_OPTIMAL", *item(order_rate=column(10, 20), lead_time=[[1, 2, 3]]))
    assert [row[1] for row in grid] == [one, two]


def test_a_short_column_is_never_stretched():
    rates = column(10, 10, 10)
    assert "has 2 by 1 cells" in call("BQ_OPTIMAL", *item(order_rate=rates, lead_time=column(2, 2)))
    result = call("BQ_OPTIMAL", *item(order_rate=rates, lead_time=column(2, None, None)))
    assert result[1:] == [["#VALUE! lead_time is blank"]] * 2


def test_targets_in_place_of_the_shortage_cost():
    result = call("BQ_OPTIMAL", *item(shortage_cost=column("service 95%", 10, "Fill rate = 0.98")))
    expected = [model(service_level=0.95), model(), model(fill_rate=0.98)]
    assert result == [[each.optimize().break_quantity] for each in expected]
    assert 'write "service 95%"' in call("BQ_OPTIMAL", *item(shortage_cost="95%"))
    assert "write 0.95" in call("BQ_OPTIMAL", *item(shortage_cost="service 95"))


def test_sensitivity():
    table = call("BQ_SENSITIVITY", "lead time", column(1, 2), "size_sd", [[5, 10, 20]], *ITEM)
    saving = model().sensitivity(lead_time=[1, 2], size_sd=[5, 10, 20]).saving.tolist()
    assert table == [["lead_time \\ size_sd", 5, 10, 20], [1, *saving[0]], [2, *saving[1]]]
    alone = call("BQ_SENSITIVITY", "lead time", column(1, 2), None, None, *ITEM)
    expected = model().sensitivity(lead_time=[1, 2]).saving
    assert alone == [["lead_time", "saving"], [1, expected[0]], [2, expected[1]]]


def cells_of(table):
    def cell(value):
        return "" if value is None else "no limit" if value == float("inf") else value

    return [table.columns, *([cell(value) for value in row] for row in table.rows())]


def test_plan_equals_the_python_plan():
    lines = [["Export", None, None, None], *as_range(ORDERS), *[[None] * 4] * 5]
    table = bq.plan(ORDERS, **_synthetic.SETTINGS).table
    assert call("BQ_PLAN", lines, *SETTINGS) == cells_of(table[:, :-2])
    assert call("BQ_PLAN", lines, *SETTINGS, [["all columns", "yes"]]) == cells_of(table)


def test_plan_and_common_take_options_and_an_item_master():
    master = _synthetic.item_master(4)
    options = [["Demand", "steady"], ["holding rate", "30%"], ["--start", 45700], [None, None]]
    arguments = [as_range(ORDERS), "Week", None, MISSING, "fill 97%", 1, 20]
    expected = bq.plan(
        ORDERS,
        **{"period": "week", "direct_unit_cost": 1, "direct_order_cost": 20, "fill_rate": 0.97},
        **{"demand": "steady", "holding_rate": 0.3, "start": dt.date(2025, 2, 12), "items": master},
    )
    assert call("BQ_PLAN", *arguments, options, as_range(master)) == cells_of(
        expected.table.drop("demand_per_period", "safety_stock", "group")
    )
    common = call("BQ_COMMON", *arguments, [*options, ["by", "group"]], as_range(master))
    assert common == cells_of(expected.common_break_quantity("group"))


def test_plan_says_what_it_left_out_or_cannot_use():
    lines = [*as_range(ORDERS), [1, 45700, "SYN-001", SPILL], [2, 45700, "SYN-001", True]]
    *_, error, boolean = call("BQ_PLAN", lines, *SETTINGS)
    assert error[-1] == f"Left out: row {len(lines) - 1}: the quantity is #VALUE!"
    assert boolean[-1] == f"Left out: row {len(lines)}: 'True' is not a quantity"
    assert "'colour' is no option" in call("BQ_PLAN", lines, *SETTINGS, [["colour", "red"]])
    assert "given twice" in call("BQ_PLAN", lines, *SETTINGS, [["lead_time", 3]])
    assert call("BQ_PLAN", NA, *SETTINGS).startswith("#N/A")
    assert "no date column" in call("BQ_PLAN", [["item", "quantity"], ["A", 1]], *SETTINGS)


def test_a_line_with_an_error_cell_is_listed_whichever_column_it_is_in():
    lines = as_range(ORDERS.with_columns(depot=pl.lit("North")))
    lines += [[1, 45700, "SYN-001", 5, NA], [REF] * 5, [2, 45700, "SYN-001", 5, "North"]]
    _, *rows, no_depot, all_errors = call("BQ_PLAN", lines, *SETTINGS)
    assert {row[1] for row in rows} == {"North"}
    assert no_depot[-1] == f"Left out: row {len(lines) - 2}: the location is #N/A"
    assert all_errors[-1] == f"Left out: row {len(lines) - 1}: the item is #REF!"


def test_a_code_comes_back_as_it_went_in():
    codes = {"SYN-001": 1001, "SYN-002": "1002", "SYN-003": "0042", "SYN-004": 7.5}
    header, *rows = as_range(ORDERS)
    lines = [[*header, "depot"], *([a, b, codes[item], c, 10] for a, b, item, c in rows)]
    labels = [row[:2] for row in call("BQ_PLAN", lines, *SETTINGS)[1:]]
    assert labels == [["0042", 10], [1001, 10], ["1002", 10], [7.5, 10]]
    master = [["item", "Group"], *([code, 300] for code in codes.values())]
    for by, group in [("group", 300), ("Location", 10)]:
        assert call("BQ_COMMON", lines, *SETTINGS, [["by", by]], master)[1][0] == group


def test_dates_from_a_1904_workbook_are_the_same_days():
    header, *rows = as_range(ORDERS)
    from_1904 = ["1904", [header, *([a, day - 1462, b, c] for a, day, b, c in rows)]]
    costs = ["month", *SETTINGS[1:]]
    expected = call("BQ_PLAN", as_range(ORDERS), *costs, [["start", "2025-02-12"]])
    assert [row[0] for row in expected[1:5]] == [f"SYN-00{n}" for n in range(1, 5)]
    assert call("BQ_PLAN", from_1904, *costs, [["start", 45700]]) == expected
    assert call("BQ_PLAN", from_1904, *costs, ["1904", [["start", 45700 - 1462]]]) == expected


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ([], "missing period"),
        (["wee"], "period must be one of"),
        (["week", 2], "give one of holding_cost"),
        ([*SETTINGS, [["start", "soon"]]], "start must be a date"),
        ([*SETTINGS, [["items", "C:/items.csv"]]], "opens no file"),
    ],
)
def test_an_incomplete_plan_complains_before_it_reads_the_orders(settings, complaint):
    with mock.patch("breakqty._reading.orders.read") as read:
        assert complaint in call("BQ_PLAN", as_range(ORDERS), *settings)
    read.assert_not_called()


ONE_ITEM_CALLS = """
from breakqty.excel import functions as f
item = [10.0, 10.0, 10.0, 2.0, 1.0, "service 97,5%", "1", 50.0]
for name in ("BQ_OPTIMAL", "BQ_POLICY", "BQ_REBATE", "BQ_CURVE"):
    assert not str(getattr(f, name)(*item)).startswith("#")
assert f.BQ_COST(30.0, *item) > 0
assert len(f.BQ_SENSITIVITY("lead_time", 1.0, "size_sd", 5.0, *item)) == 2
import sys
print(*{"polars", "scipy", "matplotlib", "pandas"} & set(sys.modules))
import polars
"""


@pytest.mark.parametrize("start", ["", "from breakqty.excel import _server as s; s.load_xlwings()"])
def test_one_item_functions_load_no_heavy_library(start):
    assert subprocess.check_output([sys.executable, "-c", start + ONE_ITEM_CALLS]).strip() == b""


def test_plain_xlwings_import_makes_a_wrapper_for_each_function():
    source = io.StringIO()
    book = types.SimpleNamespace(Name="Book1.xlsm")
    xlwings.udfs.generate_vba_wrapper(functions.__name__, functions, source, book)
    assert source.getvalue().count("End Function") == len(DEFINITIONS)
    assert "direct_order_cost, Optional min_local_share, Optional method, " in source.getvalue()
    assert functions.BQ_COST.__xlfunc__["category"] == "breakqty"


def test_help_fits_excel_and_the_reference_is_current():
    for each in DEFINITIONS.values():
        assert all(len(text) <= 255 for text in [each.description, *map(HELP.get, each.arguments)])
        assert sum(len(name) + 1 for name in each.arguments) <= 254
    page = Path(__file__).parents[3] / "docs" / "reference" / "excel-functions.md"
    assert page.read_text(encoding="utf-8") == reference.page()


def test_min_max_comes_as_the_last_arguments():
    terms = {"pack_size": 12, "min_order_quantity": 200, "replenishment_cost": 30}
    terms |= {"lead_time_sd": 0.5}
    best, at_30 = model(**terms).optimize(), model(**terms).evaluate(30)
    assert call("BQ_OPTIMAL", *ITEM, MISSING, MISSING, *terms.values()) == best.break_quantity
    for name, figure in [
        ("BQ_COST", at_30.cost),
        ("BQ_REORDER_POINT", at_30.reorder_point),
        ("BQ_ORDER_UP_TO", at_30.order_up_to),
        ("BQ_SAVING", at_30.saving),
    ]:
        assert call(name, 30, *ITEM, MISSING, *terms.values()) == figure
    packs = call("BQ_COST", 30, *ITEM, MISSING, column(1, 12, 0))
    assert packs[:2] == [[model().evaluate(30).cost], [model(pack_size=12).evaluate(30).cost]]
    assert "pack_size must be a number above 0" in packs[2][0]


def test_a_plan_in_cells_takes_min_max_among_its_options():
    options = [["pack_size", 12], ["replenishment cost", 30]]
    header, *rows = call("BQ_PLAN", as_range(ORDERS), *SETTINGS, options)
    table = bq.plan(ORDERS, **_synthetic.SETTINGS, pack_size=12, replenishment_cost=30).table
    for name in ("reorder_point", "order_up_to", "usual_order"):
        assert [row[header.index(name)] for row in rows] == table[name].to_list()
