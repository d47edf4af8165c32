"""Every setting changes something, and every pair of settings works or is refused by name.

The cases come from the table of inputs, so a new setting joins them by its row's example.
"""

import datetime as dt
import itertools
import random
from pathlib import Path

import breakqty as bq
import fastexcel
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._cli import runs
from breakqty._cli.request import Request
from breakqty._model import refusals
from breakqty._model.inputs import FIGURES, PLANNING, alternatives
from breakqty._model.parameters import Choice, Switch, one_of
from breakqty._settings.options import TERMS
from polars.testing import assert_frame_equal

LINES = _synthetic.orders(items=3, weeks=20, rate=12.0).with_columns(
    location=pl.when(pl.row_index() % 3 == 0).then(pl.lit("South")).otherwise(pl.lit("North")),
    price=20.0,
)
HALVES = pl.when(item="SYN-002").then(pl.col("quantity") / 2).otherwise("quantity")
LINES = _synthetic.with_customers(LINES).with_columns(quantity=HALVES)
MASTER = pl.DataFrame(
    {"item": ["SYN-001", "SYN-003"], "lead_time": [2, None], "min_order_quantity": [None, 90]}
)
RULES = pl.DataFrame({"item": ["SYN-001", "SYN-002"], "location": "North", "min": 40, "max": 90})
RULES = RULES.with_columns(reorder_qty=50)
FOR_THE_ERP_TABLE = ("erp", "erp_rules")
BASE = {"period": "week", "lead_time": 1, "holding_cost": 0.2, "shortage_cost": 4}
BASE |= {"direct_unit_cost": 0.05, "direct_order_cost": 4}
FROM_THE_ORDERS = {
    "start": dt.date(2025, 1, 20),
    "end": dt.date(2025, 5, 9),
    "keep_local": ["CUST-001", "CUST-002"],
    "promised_days": 400,
    "min_orders_to_stock": 60,
    "items": "items.csv",
    "previous": "last.parquet",
    "erp_rules": "rules.csv",
}
"""The settings for which no example would suit every history."""
SHOWS_ONLY_WITH = {"min_max": {"items": "items.csv"}, "promised_days": {"warehouse_lead_time": 4}}
AT_ONCE = 11
"""Each case has up to so many settings, and so tries 55 pairs for the price of one plan."""


@pytest.fixture(scope="module")
def orders():
    return bq.read_orders(LINES)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("BREAKQTY_THREADS", "1")
    for steps in ("_RUNGS", "_HALVINGS"):  # no case here asks how good the common limit is
        monkeypatch.setattr(f"breakqty._planning.common_search.{steps}", 1)
    monkeypatch.setattr("breakqty._planning.curves._MOST_SLOW_POINTS", 4)
    LINES.write_csv("orders.csv")
    MASTER.write_csv("items.csv")
    RULES.write_csv("rules.csv")


def example(name, rng):
    row = PLANNING[name]
    if isinstance(row, Choice):
        return rng.choice([x for x in row.options if x != BASE.get(name, row.default)])
    return True if isinstance(row, Switch) else FROM_THE_ORDERS.get(name) or row.example


def examples(*names):
    """These settings, and any that they need, each with a value."""
    rng = random.Random(" ".join(names))
    given = {name: example(name, rng) for name in names}
    assert None not in given.values(), "give the setting's row an example"
    for needed in filter(None, (getattr(PLANNING[name], "needs", "") for name in names)):
        if not given.keys() & alternatives(needed):
            given[needed] = example(needed, rng)
    return given


def on_the_base(given, orders):
    """All the arguments of a plan. The last plan is written if they name one."""
    replaced = {other for name in given for other in alternatives(name)}
    settings = {name: x for name, x in BASE.items() if name not in replaced} | given
    if "previous" in settings:
        bq.plan(orders, **settings | {"previous": None, "end": "2025-04-20"}).write("last.parquet")
    return settings


def refusal(given):
    """What the tables say against these settings, if anything."""
    try:
        for name in given:
            one_of(alternatives(name), given, required=False)
        in_force = {alternatives(name)[0]: name for name in given}
        if "items" in given and given.keys() & {"min_max", *TERMS}:
            in_force = {name: name for name in MASTER.columns} | in_force
        refusals.check(in_force, given.get("method", "exact"))
    except bq.InputError as error:
        return str(error)
    return None


def whole(plan, column):
    return plan.table[f"total_{column}" if plan.warehouse is not None else column].sum()


@pytest.mark.parametrize("name", [x for x in PLANNING if x not in FOR_THE_ERP_TABLE])
def test_a_setting_changes_the_plan_and_the_replay(orders, name):
    given = examples(name) | SHOWS_ONLY_WITH.get(name, {})
    if name == "period":
        given[name] = "day"  # the history has too few months to replay
    without = on_the_base({x: value for x, value in given.items() if x != name}, orders)
    settings = on_the_base(given, orders)
    for call, costs in [(bq.plan, lambda x: x.table), (bq.replay, lambda x: x.totals)]:
        before, after = (costs(call(orders, **x)).select("^.*cost$") for x in (without, settings))
        assert not after.equals(before)


PAIRS = list(itertools.combinations(PLANNING, 2))
REFUSED = [pair for pair in PAIRS if refusal(examples(*pair))]


def groups():
    """Sets of settings that go together, among which every pair that is not refused occurs."""
    left = [pair for pair in PAIRS if pair not in REFUSED]
    random.Random(1).shuffle(left)
    while left:
        group, untried = list(left[0]), set(map(frozenset, left))
        while len(group) < AT_ONCE:
            fits = [x for x in PLANNING if x not in group and not refusal(examples(*group, x))]
            group.append(max(fits, key=lambda x: sum({x, y} in untried for y in group)))
        left = [pair for pair in left if not set(pair) <= set(group)]
        yield group


@pytest.mark.parametrize("pair", REFUSED, ids="+".join)
def test_a_pair_that_the_table_refuses_is_refused_in_its_words(orders, pair):
    given = examples(*pair)
    with pytest.raises(bq.InputError) as stop:
        bq.plan(orders, **on_the_base(given, orders))
    assert str(stop.value) == refusal(given)


@pytest.mark.parametrize("group", list(groups()), ids="+".join)
def test_every_other_pair_works(orders, group):
    given = examples(*group)
    settings = on_the_base(given, orders)
    plan = bq.plan(orders, **settings)
    plan.write("plan.xlsx")
    assert_rows_add_up(plan)
    assert_a_level_is_explained(plan)
    assert_a_cell_is_the_plan(orders, settings, [x for x in group if x in FIGURES][:2])
    assert_its_settings_give_it_again(plan, settings)
    again = bq.plan(orders, **settings | {"previous": "plan.xlsx"})
    assert again.changes.is_empty()
    figures = pl.col("break_quantity", "order_up_to", "cost")
    assert_frame_equal(again.table.select(figures), plan.table.select(figures), rel_tol=1e-9)


def assert_rows_add_up(plan):
    book = fastexcel.read_excel("plan.xlsx")
    summary = dict(book.load_sheet("Details", header_row=None).to_polars()[:, :2].rows())
    rows = book.load_sheet("Plan").to_polars()
    cost = next(heading for heading in rows.columns if heading.startswith("Cost per"))
    for column, heading, label in [
        ("cost", cost, f"{cost} with the rule"),
        ("cost_without_rule", "Cost without the rule", f"{cost} without the rule"),
    ]:
        sums = [rows[heading].sum(), float(summary[label])]
        sums += [] if plan.warehouse is None else [plan.warehouse[column].sum()]
        assert sums == pytest.approx([whole(plan, column)] * len(sums))
    parts = rows["Cost of stock"] + rows[:, rows.get_column_index("Cost of stock") + 1]
    assert parts.to_list() == pytest.approx(rows[cost].to_list())


def assert_a_level_is_explained(plan):
    item, location, level = plan.table.drop_nulls("cost")["item", "location", "order_up_to"].row(0)
    assert sum(plan.explain(item, location).parts.values()) == pytest.approx(level)


def assert_a_cell_is_the_plan(orders, settings, varied):
    """The grid starts from other values, and its last cell has the settings' own."""
    values = {name: settings[name] for name in varied} or {"lead_time": 3}
    other = {name: x / 2 for name, x in values.items()}
    first = next(iter(values))
    grid = {name: [other[name], x] if name == first else [x] for name, x in values.items()}
    cell = bq.plan(orders, **settings | other).sensitivity(**grid).saving.flat[-1]
    if "items" in settings:  # a figure that is varied holds for every item
        own = [other for name in values for other in alternatives(name)]
        settings = settings | {"items": MASTER.drop(own, strict=False)}
    plan = bq.plan(orders, **settings | values)
    assert cell == pytest.approx(1 - whole(plan, "cost") / whole(plan, "cost_without_rule"))


def assert_its_settings_give_it_again(plan, settings):
    flags = {name: settings[name] for name in settings.keys() & {"previous"}}
    files = {"files": [Path("orders.csv")], "settings": Path("plan.xlsx")}
    runs.plan(Request.of(files | flags | {"output": Path("again.parquet")}))
    assert_frame_equal(pl.read_parquet("again.parquet").select(plan.table.columns), plan.table)
