import datetime as dt

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._replay import rivals
from polars.testing import assert_frame_equal

LINES = _synthetic.orders(items=5)
WINDOW = {"start": dt.date(2025, 1, 6), "end": dt.date(2026, 1, 4)}


def replay(lines=LINES, **changes):
    return bq.replay(lines, **_synthetic.SETTINGS | WINDOW | changes)


def test_textbook_and_plan_match_a_simulation_that_uses_only_public_calls():
    lines = LINES.filter(item="SYN-002")
    week = ((lines["date"] - WINDOW["start"]).dt.total_days() // 7).to_numpy()
    sizes, totals = lines["quantity"].to_numpy(), replay(lines).totals

    def textbook(t):
        weekly = np.bincount(week, sizes, 52)[t - 26 : t]
        return np.inf, 3 * weekly.mean() + 1.335177736 * 3**0.5 * weekly.std(ddof=1)

    def ours(t):
        start, end = (WINDOW["start"] + dt.timedelta(days) for days in (0, 7 * t - 1))
        table = bq.plan(lines, start=start, end=end, **_synthetic.SETTINGS).table
        return table.select("break_quantity", "order_up_to").row(0)

    def smoothing(t):
        weekly, fits = np.bincount(week, sizes, 52)[:t], []
        for alpha in (0.1, 0.25):
            level, variance, squares = weekly[:4].mean(), weekly[:8].var(), 0
            for actual in weekly[4:]:
                error = actual - level
                level, variance = level + alpha * error, variance + 0.08 * (error**2 - variance)
                squares += error**2
            spread = sum((1 + k * alpha) ** 2 for k in range(3))
            fits.append((squares, 3 * level + 1.335177736 * (variance * spread) ** 0.5))
        return np.inf, min(fits)[1]

    for name, policy in [("textbook", textbook), ("smoothing", smoothing), ("plan", ours)]:
        net, on_order, cost = 0, [0, 0], 0
        for t in range(26, 52):
            if (t - 26) % 4 == 0:
                q, level = policy(t)
            on_order.append(max(level - net - sum(on_order), 0))
            now = sizes[week == t]
            net += on_order.pop(0) - now[now <= q].sum()
            cost += (t >= 28) * (max(0.5 * net, -5 * net) + np.sum(0.5 * now[now > q] + 40))
        assert totals.filter(policy=name)["cost"][0] == pytest.approx(cost / 24)


@pytest.mark.parametrize("period", ["working_day", "week", "month"])
def test_no_future_order_leaks_into_a_plan(period, monkeypatch):
    def plans(lines):
        made, plan_all = {}, rivals.make_all

        def recorded(job, past, *others):
            found = plan_all(job, past, *others)
            made[past.stop] = found.rules
            return found

        with monkeypatch.context() as patch:
            patch.setattr(rivals, "make_all", recorded)
            replay(lines, period=period, lead_time=1, current_break_quantity=20)
        return sorted(made.items())

    before = plans(LINES)
    cut = pl.col("date").to_physical() >= before[2][0]
    future = LINES.filter(cut).with_columns(pl.col("quantity") * 7.5, pl.col("item").reverse())
    after = plans(pl.concat([LINES.filter(~cut), future[::2]], how="vertical_relaxed"))
    np.testing.assert_equal(after[:3], before[:3])
    assert after[3][1]["plan"].order_up_to[0] != before[3][1]["plan"].order_up_to[0]


def test_a_later_cancellation_addition_or_price_changes_nothing():
    giant = LINES.filter(item="SYN-001")[30:31].with_columns(order=1, quantity=900)
    lines = pl.concat([LINES, giant], how="vertical_relaxed").with_columns(price=40.0)
    last = lines.filter(pl.col("date").is_between(dt.date(2025, 11, 24), dt.date(2025, 11, 30)))
    lines = lines.filter(pl.col("date") <= dt.date(2025, 11, 30))
    cancellation = giant.with_columns(order=2, quantity=-900, price=40.0)
    later = pl.concat([cancellation, *[last.with_columns(price=9e3)] * 40], how="vertical_relaxed")
    later = later.with_columns(date=dt.date(2025, 12, 1))
    settings = {"holding_cost": None, "holding_rate": 0.3, "end": "2025-11-30"}
    with_future = replay(pl.concat([lines, later], how="vertical_relaxed"), **settings)
    assert_frame_equal(with_future.totals, replay(lines, **settings).totals)


def test_a_plan_sees_an_order_until_it_is_cancelled(monkeypatch):
    giant = LINES.head(1).with_columns(order=1, quantity=9000)
    cancellation = giant.with_columns(order=2, quantity=-9000, date=dt.date(2025, 9, 1))
    largest, plan_all = [], rivals.make_all

    def recorded(job, past, *others):
        largest.append((past.stop, past.size.max()))
        return plan_all(job, past, *others)

    monkeypatch.setattr(rivals, "make_all", recorded)
    replay(pl.concat([LINES, giant, cancellation], how="vertical_relaxed"))
    assert [size == 9000 for _, size in sorted(largest)] == [True] * 3 + [False] * 4


def test_equal_service_is_what_the_rival_costs_when_asked_for_more():
    """For normal safety stock, scaling it is asking for another service level."""
    lines, master = (
        _synthetic.orders(items=40),
        _synthetic.item_master(40).select("item", "unit_price"),
    )
    charged = lines.filter(pl.col("date") >= WINDOW["start"] + dt.timedelta(weeks=28))
    sold = charged.group_by("item").agg(pl.sum("quantity")).join(master, "item")
    values = sold.select("item", value=pl.col("quantity") * pl.col("unit_price"))

    def textbook(level):
        quickly = {"method": "quick", "demand": "steady", "items": master}
        result = replay(lines, shortage_cost=None, service_level=level, **quickly)
        rows = result.table.filter(policy="textbook").join(values, "item")
        delivered = 1 - np.average(rows["short_share"], weights=rows["value"])
        return delivered, *result.totals.select("cost", "cost_at_equal_service").row(0)

    asked = (0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9997, 0.9999, 0.99999)
    delivered, cost, at_target = zip(*map(textbook, asked), strict=True)
    assert delivered[0] < 0.95 < delivered[-1]
    assert at_target[0] == pytest.approx(np.interp(0.95, delivered, cost), rel=0.03)
    assert at_target[-1] is None


def test_each_item_is_averaged_over_its_own_periods_and_those_left_out_are_named():
    twins = pl.concat(LINES.filter(item="SYN-002").with_columns(item=pl.lit(x)) for x in "ABC")
    late = twins[-1:].with_columns(item=pl.lit("D"), date=dt.date(2026, 1, 2))
    master = pl.DataFrame({"item": list("ABC"), "lead_time": [2, 20, 26]})
    among = replay(pl.concat([twins, late]), items=master, demand="steady")
    alone = replay(twins.filter(item="B"), lead_time=20, demand="steady")
    assert_frame_equal(among.table.filter(item="B"), alone.table)
    assert set(among.table["item"]) == {"A", "B"}
    assert "'C' (its lead time is too long" in repr(among)
    assert "'D' (no plan early enough)" in repr(among)
    assert "Left out" not in repr(alone)


def test_items_add_up_to_the_totals_and_no_limit_today_is_no_rule():
    result = replay(current_break_quantity=np.inf)
    assert result.totals["policy"].to_list() == [
        "textbook",
        "no_rule",
        "paper",
        "plan",
        "current",
        "smoothing",
    ]
    figures = result.totals.drop("policy")
    assert_frame_equal(figures[4], figures[1], rel_tol=1e-13, abs_tol=0)
    sums = result.table.group_by("policy", maintain_order=True).agg(pl.col("cost").sum())
    assert sums["cost"].to_list() == pytest.approx(result.totals["cost"].to_list())
    assert "against today's break quantity" in repr(result)


@pytest.mark.parametrize("goal", [{"service_level": 0.95}, {"fill_rate": 0.97}], ids=str)
@pytest.mark.parametrize(("period", "lead_time"), [("week", 2), ("week", 0.5), ("day", 3.5)])
def test_on_steady_demand_promises_are_kept(goal, period, lead_time):
    rng, n = np.random.default_rng(0), 60_000
    day = np.datetime64("2020-01-06") + rng.integers(0, 1456, n)
    lines = pl.DataFrame(
        {"item": rng.integers(0, 30, n), "date": day, "qty": rng.geometric(0.2, n)}
    )
    costs = _synthetic.SETTINGS | {"shortage_cost": None, "period": period, "lead_time": lead_time}
    steady, adaptive = (
        bq.replay(lines, demand=demand, **costs, **goal).totals.row(3, named=True)
        for demand in ("steady", "adaptive")
    )
    assert steady["short_share"] == pytest.approx(steady["promised_short_share"], abs=0.02)
    assert steady["fill_rate"] == pytest.approx(steady["promised_fill_rate"], abs=0.01)
    # The adaptive forecast allows for drift that this demand lacks, and so may do better.
    assert adaptive["short_share"] < adaptive["promised_short_share"] + 0.02
    assert adaptive["fill_rate"] > adaptive["promised_fill_rate"] - 0.01


def test_a_short_history_says_how_much_is_needed():
    with pytest.raises(bq.InputError, match=r"has 9 whole periods.*needs 10"):
        replay(end="2025-03-14")
