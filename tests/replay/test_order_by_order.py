"""The whole replay, beside a simulator that moves one order at a time and asks only for plans."""

import datetime as dt
import re
from collections import deque

import breakqty as bq
import numpy as np
import polars as pl
import pytest

MONDAY, WEEKS, FIRST = dt.date(2025, 1, 6), 44, 22
DEPOTS, PRICE = ("North", "South"), 8.0
HOLDING, SHORTAGE, AT_WAREHOUSE, RATE, PER_ORDER = 0.5, 6.0, 0.3, 0.05, 20.0


def history(seed):
    """One order a day, so that their order is clear. Sizes swell and shrink, and so do levels."""
    rng, day = np.random.default_rng(seed), np.arange(7 * WEEKS)
    size = np.ceil(rng.lognormal(1.2 + 0.6 * np.sin(day / 25), 1.1))
    dates = [MONDAY + dt.timedelta(int(x)) for x in day]
    places = rng.choice(DEPOTS, day.size)
    return pl.DataFrame(
        {"item": "A", "location": places, "date": dates, "quantity": size, "price": PRICE}
    )


class Depot:
    def __init__(self, lead_time, level):
        self.lead_time, self.net, self.position = lead_time, level, level
        self.on_the_road = deque([0] * lead_time)
        self.charged = []


def simulate(lines, lead_times, supply_time, settings):
    """Each depot's charged weeks, the warehouse's mean stock, and the direct orders that waited."""
    weeks = lines.with_columns(week=(pl.col("date") - MONDAY).dt.total_days() // 7 - FIRST)
    last, depots, queue, last_week, waited = WEEKS - FIRST, {}, deque(), [], 0
    at_review, at_end = [], []
    for week in range(last + 1):
        if week % 4 == 0 and week < last:
            plan = bq.plan(lines, end=MONDAY + dt.timedelta(7 * (FIRST + week) - 1), **settings)
            rules = {row["location"]: row for row in plan.table.iter_rows(named=True)}
            top = plan.warehouse["warehouse_order_up_to"][0] if supply_time else 1e12
        if week == 0:
            depots = {x: Depot(lead_times[x], rules[x]["order_up_to"]) for x in DEPOTS}
            stock, position, on_order = top, top, deque([0] * supply_time)

        # The depots order, and last week's direct orders join them in the order they came.
        wanted = {x: max(rules[x]["order_up_to"] - depots[x].position, 0) for x in DEPOTS}
        sold = {
            x: sum(o["size"] for o in last_week if o["at"] == x and not o["direct"]) for x in DEPOTS
        }
        if "promised_days" in settings:  # those lines are bought to order
            last_week = [order for order in last_week if not order["direct"]]
        new = []
        for order in last_week:
            part = 1 if order["direct"] else min(wanted[order["at"]] / sold[order["at"]], 1)
            new.append(order | {"left": order["size"] * part})
        for x, depot in depots.items():
            depot.position += wanted[x]
            new.append({"at": x, "direct": False, "left": max(wanted[x] - sold[x], 0)})
        queue.extend(new)

        position -= sum(line["left"] for line in new)
        on_order.append(max(top - position, 0))
        position += on_order[-1]
        stock += on_order.popleft()
        shipped = dict.fromkeys(DEPOTS, 0)
        while queue and (stock > 1e-9 or queue[0]["left"] < 1e-9):
            taken = min(queue[0]["left"], stock)
            stock, queue[0]["left"] = stock - taken, queue[0]["left"] - taken
            shipped[queue[0]["at"]] += 0 if queue[0]["direct"] else taken
            if queue[0]["left"] < 1e-9:
                queue.popleft()
        for line in new:
            is_charged = week - 1 - lead_times[line["at"]] >= supply_time
            waited += line["direct"] and line["left"] > 1e-9 and is_charged
            if line["direct"]:
                at_end[-1][line["at"]]["late"] += line["left"]
        waiting = {x: sum(o["left"] for o in queue if o["at"] == x and o["direct"]) for x in DEPOTS}
        at_review.append({"stock": stock if supply_time else 0, **waiting})

        for x, depot in depots.items():
            depot.on_the_road.append(shipped[x])
            depot.net += depot.on_the_road.popleft()
        last_week, ends = (
            [],
            {x: {"served": 0, "local": 0, "direct": 0, "orders": 0, "late": 0} for x in DEPOTS},
        )
        for x, size in weeks.filter(week=week).select("location", "quantity").rows():
            is_direct = size > rules[x]["break_quantity"]
            at_once = rules[x]["break_quantity"] if settings.get("split_lines") else 0
            local = at_once if is_direct else size
            if is_direct:
                last_week.append({"at": x, "size": size - local, "direct": True})
                ends[x]["direct"] += size - local
                ends[x]["orders"] += 1
            if local:
                last_week.append({"at": x, "size": local, "direct": False})
                ends[x]["served"] += min(local, max(depots[x].net, 0))
                ends[x]["local"] += local
                depots[x].net -= local
                depots[x].position -= local
        at_end.append({x: ends[x] | {"net": depots[x].net} for x in DEPOTS})

    charged = {
        x: pl.DataFrame(
            [
                at_end[week + lead_times[x]][x]
                | {
                    "waiting": at_review[week][x],
                    "still_waiting": at_review[week + lead_times[x] + 1][x],
                }
                for week in range(supply_time, last - lead_times[x])
            ],
            infer_schema_length=None,
        )
        for x in DEPOTS
    }
    reviews = at_review[supply_time : last - min(lead_times.values())]
    return charged, np.mean([review["stock"] for review in reviews]), waited


@pytest.mark.parametrize(
    "goal",
    [
        {"shortage_cost": SHORTAGE},
        {"service_level": 0.9},
        {"fill_rate": 0.9},
        {"shortage_cost": SHORTAGE, "promised_days": 21},
        {"shortage_cost": SHORTAGE, "split_lines": True},
        {"fill_rate": 0.9, "promised_days": 21, "split_lines": True},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    ("seed", "lead_times", "supply_time"), [(0, (0, 3), 0), (1, (1, 1), 3), (2, (2, 0), 1)]
)
def test_the_plans_figures_are_the_simulators(goal, seed, lead_times, supply_time):
    lines = history(seed)
    settings = {
        "period": "week",
        "holding_cost": HOLDING,
        "direct_unit_rate": RATE,
        "start": MONDAY,
    }
    settings |= goal | {"direct_order_cost": PER_ORDER}
    settings["items"] = pl.DataFrame({"item": "A", "location": DEPOTS, "lead_time": lead_times})
    if supply_time:
        settings |= {"warehouse_lead_time": supply_time, "warehouse_holding_cost": AT_WAREHOUSE}
    by_depot = dict(zip(DEPOTS, lead_times, strict=True))
    charged, warehouse_stock, waited = simulate(lines, by_depot, supply_time, settings)
    result = bq.replay(lines, **settings)

    shortage, cost = goal.get("shortage_cost", 0), AT_WAREHOUSE * warehouse_stock
    for depot, weeks in charged.items():
        net = weeks["net"].to_numpy()
        shipping = RATE * PRICE * weeks["direct"].mean() + PER_ORDER * weeks["orders"].mean()
        expected = {
            "inventory_cost": np.maximum(HOLDING * net, -shortage * net).mean(),
            "direct_cost": shipping + shortage * weeks["waiting"].mean(),
            "direct_orders": weeks["orders"].mean(),
            "short_share": np.mean(net < -1e-9),
            "fill_rate": weeks["served"].sum() / weeks["local"].sum(),
            "direct_unit_share": weeks["direct"].sum() / (weeks["direct"] + weeks["local"]).sum(),
        }
        row = result.table.filter(policy="plan", location=depot).row(0, named=True)
        assert {name: row[name] for name in expected} == pytest.approx(expected, abs=1e-6)
        cost += expected["inventory_cost"] + expected["direct_cost"]
    assert result.totals.filter(policy="plan")["cost"].item() == pytest.approx(cost)

    is_from_stock = "promised_days" not in goal
    sent = sum(weeks["orders"].sum() for weeks in charged.values()) * is_from_stock
    said = re.findall(r"Of the plan's (\d+) direct lines, (\d+) had to wait", repr(result))
    assert said == ([(str(sent), str(waited))] if supply_time and sent else [])

    if supply_time:  # the verdict's service counts every customer
        weeks = pl.concat(charged.values(), how="vertical_relaxed")
        direct = weeks["direct"].sum() * is_from_stock
        on_time = weeks["served"].sum() + direct - weeks["late"].sum()
        is_short = (weeks["net"] < -1e-9) | (weeks["still_waiting"] > 1e-9)
        expected = {"service_level": 1 - is_short.mean()}
        expected["fill_rate"] = on_time / (weeks["local"].sum() + direct)
        assert result._result.outcomes["plan"].plain_service == pytest.approx(expected)
