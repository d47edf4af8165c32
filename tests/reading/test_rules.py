"""What becomes of each line, where the reader stops, and its parsers under random input."""

import datetime as dt
import gzip
import re
import subprocess
import sys
import zipfile
from collections import defaultdict

import breakqty as bq
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from breakqty._reading import dates, limits, numbers
from hypothesis import given, settings
from hypothesis import strategies as st

GOOD = "item,date,qty\n" + "".join(f"a,2025-01-{day:02},{day}\n" for day in range(1, 21))


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "o.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return bq.read_orders(tmp_path / "o.csv", **options)

    return read


def test_every_line_is_accounted_for(read):
    orders = read("""order,customer,item,date,qty
1,x,ab1,2025-01-01 09:00,5
1,x, AB1 ,2025-01-01 09:00,3
2,x,AB1,2025-01-02 09:00,9
3,x,AB1,2025-01-03 09:00,9
4,x,AB1,2025-01-03 09:05,-9
5,y,AB1,2025-01-04 09:00,-9
6,,AB1,2025-01-05 09:00,4
7,,AB1,2025-01-06 09:00,-4
8,x,AB1,2025-01-07 09:00,0

9,x,AB1,2025-01-32 09:00,1
,,Total,,9
""")
    assert [(item, day.day, size) for item, day, size in orders.table.rows()] == [
        ("AB1", 1, 8),
        ("AB1", 2, 9),
        ("AB1", 5, 4),
    ]
    assert orders.account["lines"].to_list() == [3, 1, 1, 1, 2, 1, 1, 1, 1]
    assert orders.unreadable.rows() == [("o.csv", 12, "'2025-01-32 09:00' is not a date")]


@pytest.mark.parametrize("seed", range(5))
def test_cancellations_match_a_plain_stack_in_any_row_order(seed):
    rng, n = np.random.default_rng(seed), 600
    frame = pl.DataFrame(
        {
            "customer": rng.integers(0, 3, n),
            "item": rng.integers(0, 3, n).astype(str),
            "date": np.datetime64("2025-01-01") + np.arange(n),
            "quantity": rng.integers(1, 4, n) * rng.choice([1, -1], n, p=[0.55, 0.45]),
        }
    )
    open_lines = defaultdict(list)
    for customer, item, day, size in frame.rows():
        stack = open_lines[customer, item, abs(size)]
        stack[:] = [*stack, (item, day, size)] if size > 0 else stack[:-1]
    expected = sorted(line for stack in open_lines.values() for line in stack)
    assert (
        bq.read_orders(frame.sample(fraction=1, shuffle=True, seed=seed)).table.rows() == expected
    )


def test_locations_are_planned_apart_unless_switched_off(read):
    content = (
        "item,Depot,date,qty\na,North,2025-01-01,1\na,north,2025-01-02,2\na,South,2025-01-01,3\n"
    )
    assert read(content).table["location"].to_list() == ["North", "North", "South"]
    assert "location" not in read(content, location="").table.columns


def test_overlapping_exports_do_not_double_the_orders():
    lines = pl.DataFrame({"order": [1, 2, 3], "item": "a", "date": "2025-01-01", "qty": [4, 5, 6]})
    orders = bq.read_orders([lines.head(2), lines.tail(2)])
    assert orders.table["quantity"].to_list() == [4, 5, 6]
    assert ("also in another file", 1) in orders.account.rows()


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("a,2025-01-05,many", "'many' is not a quantity"),
        ("a,2025-01-05,1,5", "more cells than the header has"),
        ("a,2025-01-05,", "no quantity"),
        ("a,2025-01-05,inf", "'inf' is not a quantity"),
        ("a,9999-12-31,1", "'9999-12-31' is not a date"),
        (",2025-01-05,1", "no item"),
        ("#REF!,#REF!,#REF!", "the item is #REF!"),
        ("a,2025-01-05,#¡VALOR!", "the quantity is #¡VALOR!"),
        ("4.00638E+12,2025-01-05,1", "item code '4.00638E+12' was rounded by a spreadsheet"),
    ],
)
def test_a_few_unreadable_lines_are_listed_and_many_stop_the_run(read, line, problem):
    assert read(f"{GOOD}{line}\n").unreadable.rows() == [("o.csv", 22, problem)]
    with pytest.raises(bq.InputError, match=r"6 of 26 lines are unreadable.*line 22"):
        read(GOOD + f"{line}\n" * 6)


@pytest.mark.parametrize(
    ("content", "message", "option", "expected"),
    [
        (
            "item;date;qty\na;2025-01-01;1,200",
            "1.2; set decimal=|1200 or 1.2",
            {"decimal": "point"},
            (1, 1200),
        ),
        ("item;date;qty\na;2025-01-01;1.200", "decimal=", {"decimal": "point"}, (1, 1.2)),
        (
            "item;date;qty\na;03/04/2025;1",
            "2025-03-04 or 2025-04-03.*date_order=",
            {"date_order": "day-first"},
            (4, 1),
        ),
        (
            "item;Ship date;Delivery date;qty\na;2024-01-01;2025-02-01;1",
            "'Ship date', 'Delivery date'.*date=",
            {"date": "delivery DATE"},
            (2, 1),
        ),
        (
            "item;date;n\na;2025-01-01;1",
            "no quantity column was found among 'item', 'date', 'n'",
            {"quantity": "n"},
            (1, 1),
        ),
    ],
)
def test_doubt_stops_the_run_and_names_the_option(read, content, message, option, expected):
    with pytest.raises(bq.InputError, match=message):
        read(content)
    [(_, day, size)] = read(content, **option).table.rows()
    assert (day.month, size) == expected


SWAPPED = ["2025-01-02", "2025-02-02", "2025-03-02", "2025-04-02", "13/02/2025", "14/02/2025"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (" \n\n", "is empty"),
        ("item,date,qty\n", "no orders"),
        ("item,date,qty", "no orders"),
        ("item,date,qty\na,2025-01-01,-1\n", "no orders.*return"),
        (
            "item;date;qty\na;2025-01-01;1,5\na;2025-01-01;2.5\na;2025-01-01;1,250\n",
            "mixes a decimal point",
        ),
        (
            "item;date;qty\na;13/01/2025;1\na;14/01/2025;1\na;01/15/2025;1\n",
            "most dates are day-first",
        ),
        ("item;date;qty\n" + "".join(f"a;{day};1\n" for day in SWAPPED), "swapped day and month"),
        ("<html><table>", "web page"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"PAR1 cut short", "o.csv"),
        (gzip.compress(GOOD.encode())[:-20], "ended before"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "o.csv"),
    ],
)
def test_unusable_files_are_named_with_the_cause(read, content, message):
    with pytest.raises(bq.InputError, match=message):
        read(content)


def test_unusable_sources(tmp_path):
    for source, message in [
        (tmp_path / "x.csv", "x.csv: .*(No such file|cannot find|not found)"),
        (tmp_path, "has no"),
        ([], "no files"),
        (3, "expected a file"),
    ]:
        with pytest.raises(bq.InputError, match=message):
            bq.read_orders(source)


def test_an_unclear_price_stops_only_a_plan_that_needs_it(read):
    orders = read("item;date;qty;price\na;2025-01-01;1;1,200\n")
    costs = {
        "period": "week",
        "lead_time": 1,
        "fill_rate": 0.9,
        "direct_unit_cost": 1,
        "direct_order_cost": 1,
    }
    assert bq.plan(orders, holding_cost=1, **costs).table.height == 1
    with pytest.raises(bq.InputError, match=r"needs unit prices.*'1,200' could be"):
        bq.plan(orders, holding_rate=0.2, **costs)


@pytest.fixture(scope="module")
def oversized(tmp_path_factory):
    folder = tmp_path_factory.mktemp("oversized")
    with (folder / "large.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    (folder / "packed.csv.gz").write_bytes(gzip.compress(b"a" * 2**24) * 200)
    (folder / "long.csv").write_bytes(b"item,date,qty" + b"\n" * (limits.ROWS + 1))
    (folder / "wide.csv").write_bytes(b"a," * limits.LINE_BYTES)
    with zipfile.ZipFile(folder / "packed.xlsx", "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("xl/sharedStrings.xml", "")
        package.filelist[0].file_size = limits.UNPACKED_BYTES + 1
    with zipfile.ZipFile(folder / "packed.zip", "w", zipfile.ZIP_DEFLATED) as package:
        package.writestr("orders.csv", "")
        package.filelist[0].file_size = limits.UNPACKED_BYTES + 1
    (folder / "long.xls").write_bytes(b"<table>" + b"<tr>" * (limits.ROWS + 1))
    (folder / "wide.xls").write_text("<table><tr><td colspan=999999999>a<td>b")
    (folder / "stray.xls").write_text(
        '<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>'
        '<Row Index="1000000"><Cell Index="16000"><Data>1</Data></Cell></Row>'
        "</Table></Worksheet></Workbook>"
    )
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(folder / "stray.xlsx")
    pl.select(item=pl.repeat(1, limits.ROWS + 1, dtype=pl.Int8)).write_parquet(
        folder / "long.parquet"
    )
    return folder


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
def test_past_the_limits_files_are_refused_under_a_cap_on_memory_and_time(oversized):
    code = """
import pathlib, resource, sys, breakqty
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        breakqty.read_orders(path)
    except breakqty.InputError as error:
        print(error)
"""
    output = subprocess.check_output([sys.executable, "-c", code, oversized], text=True)
    assert output.count("above the limit") == 11, output


NOISE = st.lists(
    st.text("0123456789.,-+()/: 'eE%TZ€\u00a0٣amprMjun", max_size=14) | st.text(max_size=6),
    max_size=8,
)


@settings(max_examples=150)
@given(NOISE)
def test_parsers_survive_any_text(texts):
    column = pl.Series(texts, dtype=pl.String)
    for decimal in ("point", "comma"):
        for text, value in zip(texts, numbers.parse(column, decimal), strict=True):
            assert value is None or (np.isfinite(value) and any(c.isdigit() for c in text))
    for order in ("day-first", "month-first", "year-first"):
        assert all(x is None or x.year in dates.YEARS for x in dates.parse(column, order))


@settings(max_examples=150)
@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=4),
    st.integers(0, 4),
    st.sampled_from([",.", ".,", " ,", "'.", "_.", "_,"]),
    st.sampled_from(["-{}", "{}-", "({})"]),
)
def test_a_number_is_read_rightly_or_not_at_all(wholes, decimals, marks, minus):
    values = [whole / 10**decimals for whole in wholes]
    texts = [
        f"{abs(x):,.{decimals}f}".translate(str.maketrans(",.", marks)).replace("_", "")
        for x in values
    ]
    column = pl.Series(
        [minus.format(t) if x < 0 else t for t, x in zip(texts, values, strict=True)]
    )
    assert numbers.parse(column, "point" if marks[1] == "." else "comma").to_list() == values
    try:
        assert numbers.parse(column, None).to_list() == values
    except bq.InputError as error:
        assert "could be" in str(error)


@settings(max_examples=300)
@given(
    st.dates(dt.date(1990, 1, 1), dt.date(2040, 1, 1)),
    st.lists(st.integers(0, 1500), min_size=1, max_size=6),
    st.sampled_from(
        ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m/%d/%y", "%Y%m%d", "%d-%b-%y", "%b %d %Y"]
    ),
)
def test_a_date_is_read_rightly_or_not_at_all(start, offsets, form):
    days = [start + dt.timedelta(offset) for offset in offsets]
    try:
        assert (
            dates.parse(pl.Series([f"{day:{form}}" for day in days]), None).dt.date().to_list()
            == days
        )
    except bq.InputError as error:
        assert "could be" in str(error)


def test_stray_quotes_swallow_no_rows(read):
    notes = ['"rush', "x", 'pipe 3/4"', '"', "x", '"', '"one, two\nthree"']
    lines = [f"a,2025-01-{day:02},{day},{note}\n" for day, note in enumerate(notes, 1)]
    assert read("item,date,qty,note\n" + "".join(lines)).table["quantity"].to_list() == [
        1,
        2,
        3,
        4,
        5,
        6,
        7,
    ]


@pytest.mark.parametrize("line", [",,6\n", "a,,\n", "#N/A,#N/A,6\n"])
def test_half_empty_order_lines_do_not_pass_for_totals_or_remarks(read, line):
    with pytest.raises(bq.InputError, match="8 of 28 lines are unreadable"):
        read(GOOD + line * 8)


def test_the_sums_tell_a_dated_total_from_an_item_of_that_name(read):
    products = "".join(f"{name},2025-01-05,7\n" for name in ["Suma", "Total Care"] * 4)
    orders = read(f"{GOOD}Total a,2025-01-20,210\n{products}")
    assert orders.account.rows() == [("used as an order", 28), ("a total", 1)]


def test_stock_movements_are_not_planned_on_their_receipts(read):
    with pytest.raises(bq.InputError, match="20 lines are negative and only 1 are orders"):
        read(re.sub(r"(?m)(\d)$", r"\1-", GOOD) + "a,2025-01-01,400\n")


def test_the_later_export_has_the_last_word_on_an_order():
    first = pl.DataFrame(
        {"order": 1, "item": "a", "date": "2025-01-06 10:30", "qty": 100, "customer": "x"}
    )
    second = pl.DataFrame({"order": 1, "item": "a", "date": "2025-01-06", "qty": 120})
    assert bq.read_orders([first, second]).table["quantity"].to_list() == [120]


def test_a_placeholder_or_reused_order_number_merges_nothing(read):
    lines = [
        "0,a,2025-01-06,1",
        "0,a,2025-01-07,2",
        "7,a,2025-01-08,3",
        "7,a,2025-01-09,4",
        "7,a,2026-01-08,5",
    ]
    assert read("\n".join(["order,item,date,qty", *lines])).table["quantity"].to_list() == [
        1,
        2,
        7,
        5,
    ]


@pytest.mark.parametrize(
    ("texts", "order", "year"),
    [
        (["01.01.23", "01.06.24", "01.12.25"], "day-first", 2023),
        (["25/01/31", "25/02/14", "25/03/04"], "year-first", 2025),
        (["25-Jan-31", "25-Feb-14", "25-Mar-04"], "year-first", 2025),
    ],
)
def test_two_digit_years_that_may_come_first_are_asked_about(texts, order, year):
    with pytest.raises(bq.InputError, match="or year-first"):
        dates.parse(pl.Series(texts), None)
    assert dates.parse(pl.Series(texts), order)[0].year == year


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Item No.,Material,Date,Qty", "any of 'Item No.', 'Material'"),
        ("No.,Description,Date,Qty", "any of 'No.', 'Description'"),
        ("Item,Date,Sold,Qty on hand", "no quantity column"),
    ],
)
def test_a_column_that_only_looks_right_is_not_taken(read, header, message):
    with pytest.raises(bq.InputError, match=message):
        read(f"{header}\n1,2,3,4\n")


def test_long_whole_codes_beside_a_gap_keep_their_digits():
    codes = pd.array([*range(10**17, 10**17 + 9), None], "Int64")
    frame = pd.DataFrame({"item": codes, "date": "2025-01-06", "qty": 1})
    assert bq.read_orders(frame).table["item"].n_unique() == 9
