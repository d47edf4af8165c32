"""One giant line, and weeks in which an item was out of stock."""

import catalogue
import polars as pl
import pytest
from catalogue import line, lines, plan, row


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("goal", [{}, {"shortage_cost": 1.9}, {"fill_rate": 0.98}], ids=str)
def test_a_giant_line_that_goes_direct_leaves_the_level_alone(seed, goal):
    usual = catalogue.fast(seed)
    before, after = (row(plan(x, **goal)) for x in (usual, pl.concat([usual, line("A", 57, 5000)])))
    assert after["break_quantity"] < 5000
    assert after["order_up_to"] == pytest.approx(before["order_up_to"], rel=0.06)


def with_a(rate, silent, weeks=60, seed=0):
    others = [lines(f"B{i}", 3, i + 1, range(weeks)) for i in range(6)]
    return pl.concat(
        [lines("A", rate, seed, [x for x in range(weeks) if x not in silent]), *others]
    )


@pytest.mark.parametrize("silent", [range(51, 59), range(44, 50)], ids=str)
def test_a_stock_out_is_noted_and_is_no_evidence_on_demand(silent):
    whole = with_a(8, [])
    week = (pl.col("date") - catalogue.MONDAY).dt.total_days() // 7
    a = row(plan(whole.filter((pl.col("item") != "A") | ~week.is_in(silent))))
    assert "likely out of stock" in a["note"]
    assert a["order_up_to"] == pytest.approx(row(plan(whole))["order_up_to"], rel=0.1)


@pytest.mark.parametrize(
    "orders",
    [
        with_a(8, range(52, 60)),
        with_a(8, range(30, 50)),
        with_a(0.7, range(48, 56)),
        with_a(8, [*range(40, 47), *range(92, 99)], weeks=110),
        with_a(8, [x for x in range(60) if x % 12 > 7]),
        catalogue.mixed(),
    ],
    ids=["to the end", "a long one", "a slow item", "every year", "its habit", "steady orders"],
)
def test_other_silences_are_none(orders):
    assert not plan(orders).table["note"].str.contains("out of stock").any()
