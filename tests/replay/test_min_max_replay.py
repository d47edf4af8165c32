"""The replay in packs and lots, beside a simulator that moves one order at a time."""

import datetime as dt
import math

import breakqty as bq
import numpy as np
import polars as pl
import pytest
from breakqty._replay import lead_times, lots
from scipy import integrate, optimize, stats

MONDAY, WEEKS, FIRST, LEAD_TIME = dt.date(2025, 1, 6), 60, 30, 2
HOLDING, SHORTAGE, PER_ORDER = 0.5, 6.0, 20.0
COSTS = {"period": "week", "lead_time": LEAD_TIME, "holding_cost": HOLDING, "start": MONDAY}
COSTS |= {"shortage_cost": SHORTAGE, "direct_unit_cost": 0, "direct_order_cost": PER_ORDER}


def history(seed):
    rng, day = np.random.default_rng(seed), np.arange(7 * WEEKS)
    size = np.ceil(rng.lognormal(1.2 + 0.6 * np.sin(day / 25), 1.1))
    dates = [MONDAY + dt.timedelta(int(x)) for x in day]
    return pl.DataFrame({"item": "A", "date": dates, "quantity": size})


def simulate(lines, terms, rule_of):
    """The mean cost and lines of the charged weeks. `rule_of(week)` gives q, Min and Max."""
    pack, minimum = terms.get("pack_size", 1), terms.get("min_order_quantity", 1)
    sizes = lines["quantity"].to_numpy().reshape(WEEKS, 7)
    net, due, costs, ordered = 0, {}, [], []
    for week in range(FIRST, WEEKS):
        if (week - FIRST) % 4 == 0:
            q, low, high = rule_of(week)
        position = net + sum(due.values())
        wanted = max(high - position, minimum) if position <= low else 0
        due[week + LEAD_TIME] = pack * math.ceil(wanted / pack)
        ordered.append(wanted > 0)
        net += due.pop(week, 0) - sum(size for size in sizes[week] if size <= q)
        direct = PER_ORDER * sum(size > q for size in sizes[week])
        costs.append(max(HOLDING * net, -SHORTAGE * net) + direct)
    share = np.mean(ordered[:-LEAD_TIME])
    return np.mean(costs[LEAD_TIME:]) + terms.get("replenishment_cost", 0) * share, share


def replayed(lines, policy, terms):
    row = bq.replay(lines, **COSTS, **terms).totals.filter(policy=policy)
    return row.select("cost", "replenishments").row(0)


@pytest.mark.parametrize(
    "terms",
    [
        {"pack_size": 24},
        {"min_order_quantity": 150},
        {"replenishment_cost": 90},
        {"pack_size": 10, "min_order_quantity": 75, "replenishment_cost": 30},
    ],
    ids=str,
)
@pytest.mark.parametrize(("policy", "ending"), [("plan", ""), ("no_rule", "_without_rule")])
def test_our_policies_figures_are_the_simulators(terms, policy, ending):
    lines = history(len(str(terms)))

    def planned(week):
        plan = bq.plan(lines, end=MONDAY + dt.timedelta(7 * week - 1), **COSTS, **terms)
        row = plan.table.row(0, named=True)
        q = math.inf if ending else row["break_quantity"]
        return q, row["reorder_point" + ending], row["order_up_to" + ending]

    assert replayed(lines, policy, terms) == pytest.approx(simulate(lines, terms, planned))


def test_the_textbook_puts_the_economic_lot_on_a_min_that_allows_for_it():
    lines, terms = history(5), {"pack_size": 10, "replenishment_cost": 90}
    totals = lines["quantity"].to_numpy().reshape(WEEKS, 7).sum(axis=1)
    risk = HOLDING / (SHORTAGE + HOLDING)

    def by_the_book(week):
        past = totals[week - FIRST : week]
        mean, sd = (LEAD_TIME + 1) * past.mean(), math.sqrt((LEAD_TIME + 1) * past.var(ddof=1))
        lot = 10 * round(math.sqrt(2 * 90 * past.mean() / HOLDING) / 10)
        law = stats.logistic(scale=sd * math.sqrt(3) / math.pi)

        def excess_risk(low):
            return integrate.quad(law.sf, low, low + lot)[0] / lot - risk

        credit = law.isf(risk) - optimize.brentq(excess_risk, -lot, 9 * sd)
        low = stats.norm.isf(risk, mean, sd) - credit
        return math.inf, low, low + lot - 10

    assert replayed(lines, "textbook", terms) == pytest.approx(simulate(lines, terms, by_the_book))


@pytest.mark.parametrize("lot", [0.01, 1, 3, 30])
def test_the_credit_for_a_lot_gives_nearly_the_best_min_for_normal_demand(lot):
    def cost(low):
        positions = np.linspace(low, low + lot, 2001)
        short = stats.norm.pdf(positions) - positions * stats.norm.sf(positions)
        return np.mean(positions + 20 * short)

    low = stats.norm.isf(0.05) - lots.credit_for_lot(lot, 1.0, 0.05)
    assert cost(low) < 1.01 * optimize.minimize_scalar(cost).fun


@pytest.mark.parametrize(("mean", "sd"), [(2, 1), (8, 0.3), (1, 1.5)])
def test_drawn_lead_times_have_their_gamma_law_and_never_overtake(mean, sd):
    table = lead_times.drawn(np.full(4000, float(mean)), np.full(4000, float(sd)), 30)
    law = stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
    for review in (0, 1, 29):
        assert stats.kstest(table[review], law.cdf).pvalue > 0.001
    assert (np.diff(table, axis=0) >= -1 - 1e-12).all()


def test_a_varying_lead_time_keeps_its_promise_and_gives_the_same_replay_each_time():
    rng = np.random.default_rng(0)
    item, day = rng.integers(0, 150, 120_000), rng.integers(0, 7 * 104, 120_000)
    lines = pl.DataFrame({"item": item, "date": np.datetime64(MONDAY) + day, "quantity": 1})
    costs = COSTS | {"shortage_cost": None, "service_level": 0.9, "demand": "steady"}
    first, again = (bq.replay(lines, lead_time_sd=1, **costs).totals for _ in range(2))
    assert first.equals(again)
    for policy, within in [("plan", 0.015), ("textbook", 0.03)]:
        row = first.filter(policy=policy).row(0, named=True)
        assert row["short_share"] == pytest.approx(row["promised_short_share"], abs=within)
