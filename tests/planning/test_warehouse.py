"""Plans and replays that count the warehouse."""

import breakqty as bq
import numpy as np
import openpyxl
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._model.inputs import ITEM_FIGURES
from breakqty._replay import rivals
from cells import as_range
from mock_windows import call
from oracles import model

LINES = _synthetic.depot_orders().filter(pl.col("item") <= "SYN-003")
COSTS = _synthetic.SETTINGS | {"start": "2025-01-06", "end": "2026-01-04"}


def plan(lines=LINES, **changes):
    return bq.plan(lines, **COSTS | {"warehouse_lead_time": 4} | changes)


def test_a_steady_plan_is_a_network_per_item():
    result = plan(demand="steady", warehouse_holding_cost=0.3)
    costs = {name: x for name, x in _synthetic.SETTINGS.items() if name != "period"}
    for row in result.warehouse.iter_rows(named=True):
        places = LINES.filter(item=row["item"]).sort("location").partition_by("location")
        depots = [
            bq.Model(order_rate=x.height / 52, order_size=bq.Empirical(x["quantity"]), **costs)
            for x in places
        ]
        best = bq.Network(depots, lead_time=4, holding_cost=0.3).optimize()
        for name in ("warehouse_order_up_to", "cost", "cost_without_rule", "saving"):
            assert row[name] == pytest.approx(getattr(best, name))
        levels = result.table.filter(item=row["item"])["order_up_to"]
        assert levels.to_list() == [depot.order_up_to for depot in best.depots]


def test_a_free_warehouse_changes_nothing():
    without = plan(warehouse_lead_time=None)
    assert without.warehouse is None
    table = plan(warehouse_holding_cost=0).table
    assert table.select(without.table.columns).equals(without.table)
    assert table["total_cost"].equals(table["cost"])
    free, none = (bq.replay(LINES, **COSTS, warehouse_lead_time=x).totals for x in (0, None))
    assert free["cost"].to_list() == pytest.approx(none["cost"].to_list())


def test_decisions_count_the_warehouse():
    result = plan(LINES.drop("location"))
    cost, before = (result.warehouse[name].sum() for name in ("cost", "cost_without_rule"))
    assert (
        1 - cost / before < 1 - result.table["cost"].sum() / result.table["cost_without_rule"].sum()
    )
    common = result.common_break_quantity().row(0, named=True)
    assert common["cost_without_rule"] == pytest.approx(before)
    assert common["cost"] >= 0.995 * cost
    grid = result.sensitivity(warehouse_lead_time=[4], direct_order_cost=[40])
    assert grid.saving[0, 0] == pytest.approx(1 - cost / before)
    alone = plan(LINES.drop("location"), warehouse_lead_time=None)
    assert result.rebates()["per_unit"].sum() < alone.rebates()["per_unit"].sum()


@pytest.mark.parametrize("goal", [{}, {"shortage_cost": None, "fill_rate": 0.95}], ids=str)
def test_the_workbook_shows_the_warehouse_or_says_that_it_is_left_out(tmp_path, goal):
    for lead_time in (4, None):
        plan(warehouse_lead_time=lead_time, **goal).write(tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
        says_so = any("upper estimate" in str(row[0]) for row in book["Summary"].values)
        found = ("Warehouse" in book, len(book["Summary"]._charts), says_so, "Replay" in book)
        assert found == ((True, 1, False, True) if lead_time else (False, 1, True, True))


def test_the_item_master_may_give_some_items_a_warehouse():
    master = pl.DataFrame({"item": ["SYN-001"], "warehouse_lead_time_days": [28]})
    levels = plan(warehouse_lead_time=None, items=master).warehouse["warehouse_order_up_to"]
    assert levels.to_list() == [plan().warehouse["warehouse_order_up_to"][0], 0, 0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"warehouse_lead_time": -1}, "warehouse_lead_time must be"),
        ({"warehouse_lead_time_days": 7}, "give only one of"),
        ({"warehouse_lead_time": None, "warehouse_holding_cost": 1}, "needs warehouse_lead_time"),
        ({"warehouse_holding_rate": 0.2}, "needs unit prices"),
        ({"method": "normal"}, "needs method 'exact'"),
        ({"items": [["item", "depot", "warehouse_lead_time"], ["SYN-001", "West", 9]]}, "differs"),
    ],
)
def test_bad_settings_are_named(changes, message):
    with pytest.raises(bq.InputError, match=message):
        plan(**changes)


def test_in_cells():
    north, south = [10, 10, 10, 2, 1, 10, 1, 50], [3, 10, 10, 2, 1, "fill 95%", 1, 50]
    table = [["Name", *ITEM_FIGURES], ["North", *north], [None, *south]]
    depots = [model(), model(order_rate=3, shortage_cost=None, fill_rate=0.95)]
    best = bq.Network(depots, lead_time=4, holding_cost=0.7).optimize()
    _, *rows = call("BQ_NETWORK", table, 4, 0.7)
    assert [row[0] for row in rows] == ["North", "depot 2", "warehouse"]
    levels = [*(depot.order_up_to for depot in best.depots), best.warehouse_order_up_to]
    assert ([row[2] for row in rows], rows[-1][-1]) == (levels, best.saving)
    table[2][1] = -3
    assert call("BQ_NETWORK", table, 4, 0.7).startswith("#NUM! depot 2: order_rate must be")
    assert "header row with 'order_rate'" in call("BQ_NETWORK", [north], 4, 0.7)
    options = [["warehouse_lead_time", 4]]
    header, *_ = call("BQ_PLAN", as_range(LINES), *_synthetic.SETTINGS.values(), options)
    assert header[-2:] == ["note", "warehouse_order_up_to"]


def test_only_a_large_replay_solves_its_warehouses_roughly(monkeypatch):
    def costs(lines):
        return (
            bq.replay(lines, **_synthetic.SETTINGS, warehouse_lead_time=2).totals["cost"].to_list()
        )

    large = _synthetic.orders(items=900, weeks=24)
    large = large.with_columns(location=np.random.default_rng(0).choice(list("NSW"), large.height))
    as_shipped = costs(LINES), costs(large)
    monkeypatch.setattr(rivals, "_ROUGH_FROM", 10**9)
    assert as_shipped[0] == costs(LINES)
    assert as_shipped[1] != (thorough := costs(large))
    assert as_shipped[1] == pytest.approx(thorough, rel=0.01)
