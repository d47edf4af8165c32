"""The days that a plan is made from."""

import datetime as dt

import breakqty as bq
import polars as pl
import pytest
from plans import LINES, assert_row_is, model, plan
from polars.testing import assert_frame_equal


@pytest.mark.parametrize(
    ("period", "periods", "days"),
    [
        ("day", 90, 1),
        ("Working day", 65, 1.4),
        ("week", 90 / 7, 7),
        ("month", 3 - 1 / 28 + 2 / 31, 365.25 / 12),
    ],
)
def test_periods_and_lead_time_in_days(period, periods, days):
    start, end = dt.date(2025, 2, 2), dt.date(2025, 5, 2)
    window = {"start": "2025-02-02", "end": end, "lead_time": None, "lead_time_days": 10}
    row = plan(demand="steady", period=period, **window).table.row(0, named=True)
    inside = LINES.filter(pl.col("date").is_between(start, end))
    assert_row_is(row, model("SYN-001", periods, inside, lead_time=10 / days).optimize())


def test_a_mistyped_year_is_questioned():
    typo = pl.concat(
        [
            LINES,
            LINES.head(1).with_columns(
                order=pl.lit(1, LINES["order"].dtype), date=dt.date(2052, 1, 6)
            ),
        ]
    )
    with pytest.raises(bq.InputError, match=r"after 2026-01-02 have just 1 of.*end="):
        plan(typo)
    assert_frame_equal(plan(typo, end="2026-01-02").table, plan().table)


def test_a_late_credit_note_does_not_empty_the_shelves():
    note = LINES.head(1).with_columns(date=dt.date(2026, 3, 15), quantity=pl.lit(-777, pl.Int64))
    with pytest.raises(bq.InputError, match="every item looks as if it had stopped"):
        plan(pl.concat([LINES, note]))
    assert "every item looks as if it had stopped" in repr(plan(end="2026-03-15"))
    with pytest.raises(bq.InputError, match=r"between 2005-01-06 and 2025-01-06.*start="):
        plan(pl.concat([LINES, note.with_columns(date=dt.date(2005, 1, 6))]))
