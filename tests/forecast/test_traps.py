"""Ordinary things that could fool the forecast, on generated orders whose truth is known."""

import datetime as dt

import numpy as np
import polars as pl
import pytest
from breakqty._forecast.promises import Record
from plans import plan
from scipy import stats

MONDAY = dt.date(2024, 1, 1)
CLOSED = "Taken as closed"


def orders(rates, sizes=lambda rng, n: rng.geometric(0.2, n), seed=0):
    """`rates` has a row of weekly order rates for each item. Orders come on working days."""
    rng = np.random.default_rng(seed)
    cells = np.repeat(np.arange(rates.size), rng.poisson(rates).ravel())
    item, week = np.divmod(cells, rates.shape[1])
    day = np.datetime64(MONDAY) + 7 * week + rng.integers(0, 5, item.size)
    return pl.DataFrame({"item": item, "date": day, "quantity": sizes(rng, item.size)})


def in_weeks(first, last):
    return pl.col("date").is_between(
        *(MONDAY + dt.timedelta(weeks=x) for x in (first, last)), "left"
    )


@pytest.mark.parametrize("period", ["week", "working_day", "day"])
@pytest.mark.parametrize("weeks", [5, 50])
def test_levels_on_the_first_day_after_a_closure_are_the_usual_ones(period, weeks, request):
    if (period, weeks) == ("day", 5):
        reason = "under eight weeks of single days, the last weekdays move the forecast by a tenth"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    lines = orders(np.full((60, weeks + 3), 8.0))
    lines = lines.filter(pl.col("date") <= MONDAY + dt.timedelta(weeks=weeks + 2))
    usual = plan(lines, period=period)
    closed = plan(lines.filter(~in_weeks(weeks, weeks + 2)), period=period)
    levels = [x.table["order_up_to"].sum() for x in (closed, usual)]
    assert levels[0] == pytest.approx(levels[1], rel=0.07)
    assert CLOSED in repr(closed) and CLOSED not in repr(usual)
    assert not closed.table["note"].str.contains("stopped").any()


def test_one_location_may_close_while_the_others_work():
    lines = orders(np.full((40, 53), 8.0)).filter(pl.col("date") <= MONDAY + dt.timedelta(weeks=52))
    lines = lines.with_columns(depot=np.where(lines["item"] % 2, "North", "South"))
    result = plan(lines.filter(~(in_weeks(50, 52) & (pl.col("depot") == "North"))))
    assert result.table.filter(location="North")["demand_per_period"].mean() == pytest.approx(
        40, rel=0.1
    )
    assert "2024-12-16 to 2024-12-29 at " in repr(result) and "South" not in repr(result)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("rate", [0.5, 3, 15, 300])
def test_weekends_and_chance_are_no_closure(rate, seed):
    assert CLOSED not in repr(plan(orders(np.full((2, 104), rate / 2), seed=seed)))


@pytest.mark.parametrize(
    "is_silent", [np.arange(104) % 4 > 1, np.arange(104) % 52 // 13 == 2], ids=["bursts", "season"]
)
def test_a_silence_that_is_a_habit_or_a_season_is_no_closure(is_silent):
    assert CLOSED not in repr(plan(orders(np.tile(10.0 * ~is_silent, (10, 1)))))


def test_a_slump_is_no_closure():
    lines = orders(np.tile(np.where(np.arange(52) < 44, 5.0, 0.1), (5, 1)))
    result = plan(lines, end=MONDAY + dt.timedelta(363))
    assert CLOSED not in repr(result)
    assert result.table["demand_per_period"].sum() < 0.2 * 5 * 25


def test_orders_that_catch_up_after_a_closure_count_once():
    lines = orders(np.full((50, 52), 5.0))
    late = pl.when(in_weeks(49, 51)).then(MONDAY + dt.timedelta(weeks=51)).otherwise("date")
    result = plan(lines.with_columns(date=late))
    assert result.table["demand_per_period"].mean() == pytest.approx(25, rel=0.07)


@pytest.mark.parametrize("period", ["day", "week"])
def test_lines_dated_at_the_months_end_keep_their_rate_and_get_a_warning(period):
    lines = orders(np.full((50, 104), 5.0))
    assert not plan(lines, period=period).warnings
    result = plan(lines.with_columns(pl.col("date").dt.month_end()), period=period)
    per_week = result.table["demand_per_period"].mean() * (7 if period == "day" else 1)
    assert per_week == pytest.approx(25, rel=0.2)
    assert "one day a month" in result.warnings[0]


def test_a_week_of_working_days_has_one_weekend():
    lines = orders(np.full((50, 52), 5.0))
    on_sunday = lines.with_columns(pl.col("date").dt.truncate("1w") + dt.timedelta(6))
    result = plan(on_sunday, period="working_day", start=MONDAY)
    assert result.table["demand_per_period"].mean() == pytest.approx(5, rel=0.05)


def test_each_lead_time_gets_its_own_allowance_for_busy_weekdays():
    lines = orders(np.full((30, 52), 40.0))
    lines = lines.with_columns(
        pl.col("date").dt.truncate("1w") + dt.timedelta(1) * (pl.row_index() % 2)
    )

    def first_level(others):
        master = pl.DataFrame({"item": range(30), "lead_time": [2] + [others] * 29})
        return plan(lines, period="day", items=master).table.filter(item="0")["order_up_to"].item()

    assert first_level(6) == pytest.approx(first_level(2), rel=0.05)


def test_steady_counts_a_closure_as_it_always_has():
    lines = orders(np.full((5, 52), 8.0)).filter(~in_weeks(30, 32))
    result = plan(lines, demand="steady", start=MONDAY, end=MONDAY + dt.timedelta(363))
    assert result.table["demand_per_period"].sum() == pytest.approx(lines["quantity"].sum() / 52)
    assert CLOSED not in repr(result)


def test_an_items_level_does_not_hang_on_other_items_lead_times():
    in_season = np.arange(156) % 52 < 8
    lines = orders(np.tile(np.where(in_season, 30.0, 6.0), (20, 1)))

    def first_item(others):
        master = pl.DataFrame({"item": range(20), "lead_time": [26] + [others] * 19})
        return plan(lines, items=master).table.filter(item="0").row(0, named=True)

    assert first_item(2)["order_up_to"] == first_item(26)["order_up_to"]
    # A plan serves four reviews, whose 27 weeks hold 8, 7, 6 and 5 weeks of the season.
    true_demand = 5 * (6.5 * 30 + 20.5 * 6) / 27
    assert first_item(2)["demand_per_period"] == pytest.approx(true_demand, rel=0.25)


def with_one_more(sizes):
    lumpy = orders(np.full((30, 52), 3.0), lambda rng, n: np.ceil(rng.lognormal(2, 1.2, n)))
    days = np.datetime64(MONDAY) + np.linspace(0, 360, len(sizes)).astype(int)
    own = pl.DataFrame({"item": 99, "date": days, "quantity": np.array(sizes, float)})
    return plan(pl.concat([lumpy, own], how="vertical_relaxed"), direct_order_cost=0)


def test_an_item_that_always_sells_in_twelves_borrows_no_spread():
    row = with_one_more([12] * 27).table.filter(item="99").row(0, named=True)
    assert row["saving"] == pytest.approx(0, abs=1e-6) and row["local_share"] == pytest.approx(1)


def test_a_saving_on_borrowed_sizes_alone_is_noted_and_not_counted():
    result = with_one_more([12, 12])
    is_untried = pl.col("note").str.contains("no line in the history would go").fill_null(False)
    assert result.table.filter(is_untried, pl.col("saving") > 0.01)["item"].to_list() == ["99"]
    assert "saves 1% or more on 30 items" in repr(result)


def record(true_variance, sold_since=np.inf, mean=20.0):
    """Forecasts that claim a variance of 100, for Gamma demand with a mean of 20."""
    shape = (30, 2000)
    outcome = stats.gamma.rvs(400 / true_variance, 0, true_variance / 20, shape, random_state=0)
    ones = np.ones(shape)
    return Record(
        np.arange(2000), mean * ones, 100 * ones, outcome, sold_since * ones, 1, ones, ones[0]
    )


@pytest.mark.parametrize("factor", [0.25, 1, 2])
def test_caution_is_learned_both_ways(factor):
    past = record(100 * factor)
    assert past.cheapest_factor(0.05, np.ones(2000)) == pytest.approx(factor, rel=0.05)
    assert past.factor_for_target("service_level", 0.95, 3) == pytest.approx(factor, rel=0.1)


@pytest.mark.parametrize("risk", [0.5, 1e-9])
def test_a_goal_that_the_past_cannot_judge_does_not_lower_the_caution(risk):
    past = record(100)
    assert past.factor_for_target("service_level", 1 - risk, 3) == pytest.approx(1, rel=0.15)
    assert past.cheapest_factor(risk, np.ones(2000)) == pytest.approx(1, rel=0.15)


def test_stock_that_stays_when_a_level_falls_asks_for_less_caution():
    means = np.where(np.arange(30) % 10, 20.0, 25.0)[:, None]
    gone, stays = (
        record(100, sold, means).cheapest_factor(0.05, np.ones(2000)) for sold in (np.inf, 0)
    )
    assert stays < gone
