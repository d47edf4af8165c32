"""Settings typed once: --settings and the Settings sheet; and warnings in every place."""

import re
import shutil
from pathlib import Path

import breakqty as bq
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from cells import as_range, sheet_cells
from mock_windows import call

FIRST = (
    "--period week --items items.csv --holding-rate 0.31234567891 --service-level 95% "
    "--direct-unit-cost 1.125 --direct-order-cost 40 --start 2025-02-03 --order-id-column= "
    "--exclude item=SYN-002 --exclude item==1+1 --skip-unreadable --demand steady"
)


@pytest.fixture
def last_plan(run):
    _synthetic.item_master(4).write_csv("items.csv")
    run(f"plan orders.csv {FIRST} -o last.xlsx")
    return run


def table(run, options):
    run(f"plan orders.csv {options} -o out.csv")
    return Path("out.csv").read_text()


def test_a_plans_workbook_gives_the_same_plan_again(last_plan):
    assert table(last_plan, "--settings last.xlsx") == table(last_plan, FIRST)
    last_plan("plan orders.csv --settings last.xlsx -o next.xlsx")
    assert sheet_cells("next.xlsx", "Settings") == sheet_cells("last.xlsx", "Settings")
    cells = [cell for row in openpyxl.load_workbook("next.xlsx")["Settings"] for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert "Our stock levels" in last_plan("replay orders.csv --settings last.xlsx")


def test_a_flag_wins_over_a_stored_alternative_but_adds_to_exclude(last_plan):
    changed = FIRST.replace("--service-level 95%", "--fill-rate 0.9") + " --exclude item=SYN-003"
    flags = "--fill-rate 0.9 --exclude item=SYN-003"
    assert table(last_plan, f"--settings last.xlsx {flags}") == table(last_plan, changed)


@pytest.mark.parametrize(
    "content",
    [
        "period;week\nLead time;2\nholding_cost;0,5\nfill-rate;90%\nexclude;item=SYN-002\n",
        "sep=;\nperiod;week\nlead_time;2\nholding_cost;0.5\nfill_rate;0.9\nexclude;item=SYN-002\n",
        "Setting,Value\nexclude,item=SYN-002\nperiod,week\n\nlead_time,2\nholding_cost,.5\n"
        "shortage_cost,fill 90%\nmethod,\n",
        "exclude\titem=SYN-002\nperiod\tweek\nlead_time\t2\nholding_cost\t0.5\nfill_rate\t0.9",
    ],
)
def test_two_columns_of_text(run, content):
    Path("s.csv").write_text(content)
    rest = "--direct-unit-cost 0 --direct-order-cost 40"
    flags = "--period week --lead-time 2 --holding-cost 0.5 --fill-rate 0.9 --exclude item=SYN-002"
    assert table(run, f"--settings s.csv {rest}") == table(run, f"{flags} {rest}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("output,stolen.csv", "'output' is no option"),
        ("o,stolen.csv", "'o' is no option"),
        ("run,calc.exe", "'run' is no option"),
        ("settings,s.csv", "'settings' is no option"),
        (r"items,\\elsewhere\share\items.csv", "on another computer.*--items"),
        ("items,gone.csv", "no such file.*--items"),
        ("items,(not a file)", "no file.*--items"),
        ("lead_time,-1", "lead_time must be"),
        ("lead_time,1,5", "no two columns"),
        ("period,month", "period is given twice"),
    ],
)
def test_a_settings_file_is_only_data(run, line, message):
    Path("s.csv").write_text(f"period,week\n{line}\n")
    assert re.search(f"s.csv: .*{message}", run("plan orders.csv --settings s.csv", 2))
    assert sorted(x.name for x in Path().iterdir()) == ["orders.csv", "s.csv"]


def test_the_item_master_is_found_beside_the_settings(run):
    Path("theirs").mkdir()
    _synthetic.item_master(4).write_csv("theirs/items.csv")
    Path("theirs/s.csv").write_text("period,week\nitems,items.csv\n")
    costs = "--holding-rate 0.3 --fill-rate 0.9 --direct-unit-cost 0 --direct-order-cost 40"
    assert "Item master items.csv" in run(f"plan orders.csv --settings theirs/s.csv {costs}")


def test_settings_are_never_overwritten_and_must_be_settings(last_plan):
    assert "one of the input" in last_plan("plan orders.csv --settings last.xlsx -o last.xlsx", 2)
    shutil.copy(Path(__file__).parents[2] / "excel" / "example.xlsx", "other.xlsx")
    assert "no Settings sheet" in last_plan("plan orders.csv --settings other.xlsx", 2)


def test_last_months_end_does_not_drop_new_orders_in_silence(last_plan):
    last_plan("plan orders.csv --settings last.xlsx --end 2025-10-01 -o ended.xlsx")
    assert "Warning: The settings end" in last_plan("plan orders.csv --settings ended.xlsx")
    assert "Warning" not in last_plan("plan orders.csv --settings ended.xlsx --end 2025-10-01")


def test_a_warning_reaches_every_door_in_its_own_words(run):
    lines = _synthetic.orders(items=2).with_row_index("n")
    lines = lines.with_columns(Status=pl.when(pl.col("n") == 9).then(pl.lit("<On hold>" * 6)))
    lines = lines.drop("n").fill_null("Open")
    lines.write_csv("held.csv")
    plan = bq.plan("held.csv", **_synthetic.SETTINGS)
    [warning] = plan.warnings
    assert warning in repr(plan) and "&lt;On hold" in plan._repr_html_()
    doubt, held = warning.partition("as with")[0], "Status=" + "<On hold>" * 6
    assert f"exclude={{'Status': ['{held[7:]}']}} in read_orders" in warning
    flags = " ".join(f"--{name.replace('_', '-')} {x}" for name, x in _synthetic.SETTINGS.items())
    for command, sheet in [("plan", "Summary"), ("replay", "Replay")]:
        [said] = re.findall("(?m)^Warning.*", run(f"{command} held.csv {flags} -o out.xlsx"))
        assert said.startswith(f'Warning: {doubt}as with --exclude "{held}", or keep all with')
        assert said in [row[0] for row in sheet_cells("out.xlsx", sheet)[:5]]
    for advice in re.findall(r'(?:--\S+ "[^"]*" ?)+', said):
        assert "Warning" not in run(f"plan held.csv {flags} {advice}")
    arguments = _synthetic.SETTINGS.values()
    spill = " ".join(row[-1] for row in call("BQ_PLAN", as_range(lines), *arguments)[3:])
    assert spill.startswith(f'Warning: {doubt}as with the Settings row exclude set to "{held}"')
    options = [["exclude", "Status=" + "<On hold>" * 6], ["exclude", "item=none"]]
    assert len(call("BQ_PLAN", as_range(lines), *arguments, options)) == 3
    hidden = call("BQ_PLAN", ["hidden", as_range(lines.drop("Status"))], *arguments)
    assert "hidden or filtered" in hidden[3][-1]


def test_min_max_is_stored_and_comes_back(run):
    _synthetic.item_master(4).with_columns(MOQ=200).write_csv("items.csv")
    flags = f"{FIRST} --pack-size 6 --replenishment-cost 2.5 --lead-time-sd-days 3"
    assert "reorder_point" in run(f"plan orders.csv {flags}")
    run(f"plan orders.csv {flags} -o last.xlsx")
    assert table(run, "--settings last.xlsx") == table(run, flags)
    assert pl.read_csv("out.csv")["usual_order"].min() >= 204
    assert table(run, "--settings last.xlsx --lead-time-sd 0") == table(
        run, flags.replace("-days 3", " 0")
    )


def test_shipments_are_stored_and_a_further_key_account_is_added(run):
    _synthetic.with_customers(_synthetic.orders(items=4)).write_csv("orders.csv")
    flags = "--period week --lead-time 2 --holding-cost 1 --fill-rate 0.95 --direct-unit-cost 0 "
    flags += "--direct-shipment-cost 30 --whole-orders --keep-local CUST-001 --keep-local CUST-002"
    assert "None would have been split" in run(f"plan orders.csv {flags} -o last.xlsx")
    assert table(run, "--settings last.xlsx") == table(run, flags)
    more = "--keep-local CUST-003"
    assert table(run, f"--settings last.xlsx {more}") == table(run, f"{flags} {more}")
    assert table(run, f"{flags} {more}") != table(run, flags)


def test_one_file_carries_the_settings_and_the_plan_from_month_to_month(run):
    flags = "--period week --lead-time 2 --holding-cost 1 --fill-rate 0.95 --direct-unit-cost 0 "
    flags += "--direct-order-cost 30"
    run(f"plan orders.csv {flags} --end 2025-09-30 -o plan.xlsx")
    again = "orders.csv --settings plan.xlsx --end 2025-12-31 --previous plan.xlsx"
    assert "missing --previous" in run(f"changes orders.csv {flags}", code=2)
    assert "one of the input files" in run(f"changes {again} -o plan.xlsx", code=2)
    run(f"changes {again} -o changes.csv")
    assert "Promised" in run(f"plan {again} -o plan.xlsx")
    listed = [row[0] for row in sheet_cells("plan.xlsx", "Changes")[1:]]
    assert pl.read_csv("changes.csv")["item"].to_list() == listed != []
    assert "Against" not in run("plan orders.csv --settings plan.xlsx")


@pytest.mark.parametrize("given", ["", "--period month --fill-rate 0.9", "--direct-unit-cost 0"])
def test_all_missing_flags_come_at_once_with_a_command_that_works(run, given):
    shutil.copy("orders.csv", "my orders; $1.csv")
    said = run(f"plan 'my orders; $1.csv' {given}", code=2)
    assert not set(given.split()) & set(said.splitlines()[0].replace(",", "").split())
    command, workbook = re.findall(r"(?m)^  breakqty (.*)$", said)
    assert "Plan for 4 items" in run(command)
    run(workbook)
    assert "--period" not in run("plan orders.csv --settings settings.xlsx", code=2).splitlines()[0]


def test_what_an_item_master_lacks_is_named_at_once(run):
    _synthetic.item_master(4).write_csv("items.csv")
    said = run("plan orders.csv --period week --items items.csv", code=2)
    assert all(name in said for name in ("holding_rate", "fill_rate", "direct_order_cost"))
    assert "lead_time" not in said


def test_an_empty_settings_workbook_explains_every_cost_and_replaces_no_other(run):
    run("settings -o mine.xlsx")
    rows = {name: meaning for name, _, meaning in sheet_cells("mine.xlsx", "Settings") if name}
    costs = [name for name in rows if name.endswith(("_cost", "_rate"))]
    assert len(costs) > 9 and all(re.search(r"\n.*(ypically|ften) ", rows[name]) for name in costs)
    assert "exists already" in run("settings -o mine.xlsx", code=2)


@pytest.mark.parametrize("where", ["", "--items", "--previous", "--settings", "-o"])
def test_a_sharepoint_address_gets_its_cure(run, where):
    flags = " ".join(f"--{name.replace('_', '-')} {x}" for name, x in _synthetic.SETTINGS.items())
    address = "https://firm.sharepoint.example/sites/a/b.xlsx"
    assert "sync or download" in run(f"plan orders.csv {where} {address} {flags}", code=2)


BASIC = "--period week --lead-time 2 --holding-cost 1 --direct-unit-cost 0 --direct-order-cost 9"


@pytest.mark.parametrize(
    "rows",
    [
        "start;05.07.2025",
        "start;5.7.25",
        "start;05/07/2025\nend;31/12/2025",
        "start;7/5/2025\ndate_order;month-first",
        "start;5 Jul 2025",
    ],
)
def test_a_date_may_be_as_a_spreadsheet_saves_it(run, rows):
    Path("settings.csv").write_text(f"Setting;Value\nfill_rate;95%\n{rows}\n")
    plain = f"{BASIC} --fill-rate 0.95 --start 2025-07-05" + " --end 2025-12-31" * ("end" in rows)
    assert table(run, f"{BASIC} --settings settings.csv") == table(run, plain)


def test_a_date_that_reads_two_ways_is_refused(run):
    Path("settings.csv").write_text("Setting;Value\nfill_rate;95%\nstart;05/07/2025\n")
    said = run(f"plan orders.csv {BASIC} --settings settings.csv -o out.csv", code=2)
    assert "start: '05/07/2025' could be 2025-05-07 or 2025-07-05" in said


def test_a_percentage_that_looks_100_times_too_small_gets_a_warning():
    lines = _synthetic.orders(items=3).with_columns(price=5.0)
    costs = _synthetic.SETTINGS | {"shortage_cost": None, "holding_cost": None}
    master = pl.DataFrame({"item": ["SYN-002"], "holding_rate": [0.0025]})
    assert bq.plan(lines, **costs, holding_rate=0.01, fill_rate=0.5).warnings == []
    assert bq.plan(lines, **costs, holding_rate=0.25, fill_rate=0.0095, items=master).warnings[
        :2
    ] == [
        "holding_rate is only 0.25% for 'SYN-002'. If you meant 25%, type 25% in Excel, and 0.25 "
        "anywhere else",
        "fill_rate is only 0.95%. If you meant 95%, type 95% in Excel, and 0.95 anywhere else",
    ]


def test_the_percent_cells_say_what_to_type_and_query_what_is_unusual(last_plan):
    sheet = openpyxl.load_workbook("last.xlsx")["Settings"]
    checks = {
        sheet[str(x.sqref)].offset(0, -1).value: x for x in sheet.data_validations.dataValidation
    }
    assert {x.offset(0, -1).value for x in sheet["B"] if "%" in x.number_format} <= set(checks)
    assert checks["service_level"].prompt.startswith("Type 95%")
    assert (checks["service_level"].formula1, checks["holding_rate"].formula1) == ("0.5", "0.01")


@pytest.mark.parametrize(
    ("stored", "off"),
    [
        ("--pack-size 6 --lead-time-sd-days 2", "--no-min-max"),
        ("--split-lines", "--no-split-lines"),
        ("--warehouse-lead-time-days 20 --warehouse-holding-cost 0.3", "--no-warehouse-lead-time"),
        ("--exclude item=SYN-002 --promised-days 14", "--no-exclude --no-promised-days"),
    ],
)
def test_a_flag_switches_off_what_the_settings_hold(run, stored, off):
    plain = f"{BASIC} --fill-rate 0.95"
    run(f"plan orders.csv {plain} {stored} -o last.xlsx")
    assert table(run, f"--settings last.xlsx {off}") == table(run, plain)


def test_a_flag_and_its_opposite_are_refused_together(run):
    said = run(f"plan orders.csv {BASIC} --fill-rate 0.9 --pack-size 6 --no-min-max", code=2)
    assert "--pack-size cannot go with --no-min-max" in said
