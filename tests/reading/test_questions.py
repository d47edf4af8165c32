"""Columns under names that we do not know, judged by their values."""

import datetime as dt
import re

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty._model.remedies import Door
from breakqty._reading.serials import Range
from breakqty._settings import settings_table
from exports import pasted

MONDAY, WEEKS = dt.date(2025, 1, 6), 60
SETTINGS = {"period": "week", "lead_time": 2, "holding_cost": 0.1, "service_level": 0.95}
SETTINGS |= {"direct_unit_cost": 0.5, "direct_order_cost": 10}


def lines(rate, seed, items="ABCDE", weeks=range(WEEKS), times=1):
    rng = np.random.default_rng(seed)
    rows = [
        (
            item,
            MONDAY + dt.timedelta(7 * week + int(rng.integers(5))),
            times * max(1, round(rng.lognormal(1.3, 0.8))),
            f"C{rng.integers(30):02}",
        )
        for week in weeks
        for item in items
        for _ in range(rng.poisson(rate))
    ]
    return pl.DataFrame(rows, ["Item", "Order Date", "Quantity", "Customer"], orient="row")


USUAL = lines(4, 0)


def marked(unusual, header, no="K1", yes="K7"):
    parts = [x.with_columns(pl.lit(y).alias(header)) for x, y in [(USUAL, no), (unusual, yes)]]
    return pl.concat(parts, how="diagonal").sort("Order Date")


def at_random(header, values, seed=0):
    cells = np.random.default_rng(seed).choice(values, USUAL.height)
    return USUAL.with_columns(pl.Series(header, cells))


@pytest.mark.parametrize(
    ("unusual", "sign"),
    [(lines(0.3, 1, times=8), "times as large"), (lines(15, 2, "A", range(57, 60)), "as busy")],
)
@pytest.mark.parametrize("header", ["Vorgangskennz", "Z_FLD3", "Customer Group"])
def test_a_value_that_marks_unusual_lines_is_asked_about_until_it_is_settled(unusual, sign, header):
    export = marked(unusual, header)
    orders = bq.read_orders(export)
    [question] = orders.warnings
    share = unusual["Quantity"].sum() / export["Quantity"].sum()
    assert question.startswith(f"Check {header!r}: it is 'K7'")
    assert sign in question and f"{share:.0%} of the units" in question
    assert orders.table.height == export.height
    for answer, count in zip(pasted(question), [USUAL.height, export.height], strict=True):
        settled = bq.read_orders(export, **answer)
        assert (settled.table.height, settled.warnings) == (count, [])


def test_lines_that_were_never_invoiced_are_named():
    export = marked(lines(0.3, 1), "Kz").with_columns(
        pl.when(Kz="K1").then("Quantity").otherwise(0).alias("Qty Invoiced")
    )
    [warning] = bq.read_orders(export).warnings
    assert "'Kz' is 'K7'" in warning and "nothing under 'Qty Invoiced'" in warning


def test_recent_lines_that_are_still_open_raise_nothing():
    export = marked(lines(2, 1, weeks=[WEEKS - 1]), "Kz").with_columns(
        pl.when(Kz="K1").then("Quantity").otherwise(0).alias("Qty Invoiced")
    )
    assert bq.read_orders(export).warnings == []


def test_a_column_whose_values_each_serve_their_own_customers_may_be_the_depot():
    export = USUAL.with_columns(Zk=pl.when(pl.col("Customer") < "C12").then(10).otherwise(20))
    [question] = bq.read_orders(export).warnings
    assert "splits the items' demand as depots would" in question
    yes, no = (bq.read_orders(export, **answer) for answer in pasted(question))
    assert yes.table["location"].n_unique() == 2 and yes.warnings == no.warnings == []


@pytest.mark.parametrize("header", ["Sales Rep", "Payment Terms", "Customer Group", "Region"])
def test_what_merely_goes_with_the_customer_is_no_depot(header):
    own = pl.when(pl.col("Customer") < "C12").then(pl.lit("AB")).otherwise(pl.lit("CD"))
    assert bq.read_orders(USUAL.with_columns(own.alias(header))).warnings == []


@pytest.mark.parametrize("seed", range(10))
def test_a_column_that_has_nothing_to_do_with_the_lines_raises_nothing(seed):
    values = [f"K{number}" for number in range(2 + seed)]
    assert bq.read_orders(at_random("Z_FLD3", values, seed)).warnings == []


def test_at_most_five_are_asked_and_the_largest_stake_comes_first():
    unusual = [
        lines(0.2, n, times=6 + 2 * n).with_columns(pl.lit("Y").alias(f"Z{n}")) for n in range(7)
    ]
    export = pl.concat([USUAL, *unusual], how="diagonal").fill_null("N").sort("Order Date")
    asked = bq.read_orders(export).warnings
    shares = [int(re.search(r"(\d+)% of the units", text)[1]) for text in asked]
    assert len(asked) == 5 and shares == sorted(shares, reverse=True)


@pytest.mark.parametrize(
    ("days", "more", "is_asked"),
    [(84, {}, True), (10, {}, False), (84, {"promised_days": 28}, False)],
)
def test_large_lines_that_are_booked_further_ahead_than_the_lead_time(days, more, is_asked):
    def wanted(frame, days):
        return frame.with_columns(Wunschtermin=pl.col("Order Date") + dt.timedelta(days))

    export = pl.concat([wanted(USUAL, 1), wanted(lines(0.3, 1, times=15), days)])
    warnings = bq.plan(export, **SETTINGS, **more).warnings
    assert [x.startswith("Check 'Wunschtermin'") for x in warnings] == [True] * is_asked


def test_the_order_date_is_the_one_that_the_others_follow():
    export = USUAL.select(
        "Item",
        "Quantity",
        D1=pl.col("Order Date") + dt.timedelta(9),
        D2="Order Date",
        D3=pl.col("Order Date") + dt.timedelta(3),
    )
    found = bq.read_orders(export)
    assert found.table["date"].sort().equals(USUAL["Order Date"].sort(), check_names=False)


def test_equal_rows_for_the_sizes_of_one_line_are_all_counted():
    sizes = pl.DataFrame({"Size": ["S", "M", "L"]})
    export = USUAL.head(40).with_row_index("Order No", 1).join(sizes, how="cross")
    orders = bq.read_orders(export.with_columns(pl.lit(1).alias("Line No")))
    assert (orders.table["quantity"].sum(), orders.warnings) == (export["Quantity"].sum(), [])


def test_one_blank_code_that_equals_the_rest_of_its_order_is_no_sum():
    export = USUAL.head(60).with_row_index("Order No", 1)
    twin = export.head(1).with_columns(Item=pl.lit(None, pl.String))
    assert bq.read_orders(pl.concat([twin, export])).unreadable.height == 1


def test_several_filters_are_one_row_of_the_settings_sheet():
    advice = Door().values({"exclude": {"Code": ["POST", "A; B", "FEE"]}})
    [cell] = re.findall('the Settings row exclude set to "(.*)"', advice)
    stored = settings_table.parse(Range([["exclude", cell]]))
    assert stored == {"exclude": ["Code=POST", "Code=A; B", "Code=FEE"]}
