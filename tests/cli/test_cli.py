import dataclasses
import inspect
import json
import re
import sys
from pathlib import Path

import breakqty as bq
import polars as pl
import pytest
from breakqty import _synthetic
from breakqty._model.inputs import PLANNING
from breakqty._reading.options import READING, ReadOptions
from oracles import BASE, model
from polars.testing import assert_frame_equal

README = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")


def flags(settings):
    return " ".join(
        f"--{name.replace('_', '-')} {value}"
        for name, value in settings.items()
        if value is not None
    )


ITEM = flags(BASE | {"size_mean": 10, "size_sd": 10})
COSTS = flags(_synthetic.SETTINGS)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"direct_unit_cost": -1},
        {"min_local_share": 0.999},
        {"fill_rate": 0.9},
        {"service_level": 0.9},
    ],
    ids=str,
)
@pytest.mark.parametrize("method", ["exact", "normal"])
def test_optimize_gives_the_models_policy(run, changes, method):
    item = model(**changes)
    figures = {
        f.name: getattr(item, f.name)
        for f in dataclasses.fields(item)
        if f.name not in ("order_size", "split_lines")
    }
    output = run(f"optimize {flags(figures)} --size-mean 10 --size-sd 10 --method {method} --json")
    assert json.loads(output) == dataclasses.asdict(item.optimize(method))


def test_fractions_may_be_percentages(run):
    assert run(f"optimize {ITEM} --min-local-share 99.9%") == run(
        f"optimize {ITEM} --min-local-share 0.999"
    )


def test_no_limit_is_words_or_null(run):
    assert "no limit" in run(f"optimize {ITEM} --direct-unit-cost 40")
    assert (
        json.loads(run(f"optimize {ITEM} --direct-unit-cost 40 --json"))["break_quantity"] is None
    )


def test_options_are_the_python_names():
    for call in (bq.plan, bq.replay):
        assert set(inspect.signature(call).parameters) == {"orders", *PLANNING}
    reading = {name.removesuffix("_column") for name in READING}
    assert set(inspect.signature(bq.read_orders).parameters) == {"source", *reading}
    assert [field.name for field in dataclasses.fields(ReadOptions)] == list(READING)


@pytest.mark.parametrize("command", ["plan", "replay"])
def test_plan_and_replay_write_the_python_table(run, command):
    _synthetic.item_master(4).write_csv("items.csv")
    pl.read_csv("orders.csv").rename({"quantity": "n"}).write_csv("odd.csv")
    more = {"items": "items.csv", "start": "2025-02-01", "end": "2025-12-01", "method": "normal"}
    more |= {"demand": "steady", "min_local_share": 0.99, "current_break_quantity": 30}
    output = run(f"{command} odd.csv {COSTS} {flags(more)} --quantity-column n -o out.parquet")
    assert "quantity = 'n'" in output
    expected = getattr(bq, command)("orders.csv", **_synthetic.SETTINGS, **more).table
    assert_frame_equal(pl.read_parquet("out.parquet"), expected)
    assert "Wrote" in run(f"{command} orders.csv {COSTS} -o out.xlsx")


def test_decisions_for_one_item(run):
    assert f"{model().rebate().per_order:.6g}" in run(f"rebate {ITEM} -o rebate.xlsx")
    output = run(f"sensitivity {ITEM} --vary size-sd=10,20 --vary lead-time=2,3 -o s.xlsx")
    assert f"{model().optimize().saving:.1%}" in output
    alone = run(f"sensitivity {ITEM} --vary lead-time=2,3 -o alone.xlsx")
    assert f"{model().optimize().saving:.1%}" in alone


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"optimize {ITEM} --order-rate nan", "order_rate must be"),
        (f"optimize {ITEM} --holding-cost 0", "holding_cost must be"),
        (f"optimize {ITEM} --min-local-share 75", "write 0.75"),
        (f"optimize {ITEM} --lead-time soon", "--lead-time"),
        ("optimize --order-rate 1", "missing --size-mean"),
        (f"plan nothing.csv {COSTS} -o plan.csv", "nothing.csv"),
        (f"plan orders.csv {COSTS} --item-column sku -o plan.csv", "no item column 'sku'"),
        (f"plan orders.csv {COSTS} --fill-rate 0.9 -o plan.csv", "only one of"),
        (f"plan orders.csv {COSTS} -o orders.csv", "input files"),
        (f"common p*.csv {COSTS} -o plan.csv", "input files"),
        ("plan orders.csv -o plan.csv", "missing --period"),
        (f"rebate orders.csv {COSTS} --size-sd 3", "--size-sd is for one item"),
        (f"rebate {ITEM} --period week", "--period needs a file"),
        (f"sensitivity {ITEM} --vary lead-time=1 --vary lead-time=2", "two different ones"),
        (f"sensitivity {ITEM} --vary colour=1 --vary lead-time=x", "'colour'"),
        ("excel build -o addin.xlsx", ".xlam"),
    ],
)
def test_bad_input_exits_2_and_loses_nothing(run, line, message):
    Path("plan.csv").write_text("last week's plan")
    assert message in run(line, code=2)
    assert Path("plan.csv").read_text() == "last week's plan"


@pytest.mark.skipif(sys.platform == "win32", reason="installs for real there")
def test_elsewhere_install_says_what_works_and_build_builds(run):
    assert "-o plan.xlsx" in run("excel install", code=2)
    run("excel build -o b.xlam")
    assert Path("b.xlam").read_bytes().startswith(b"PK")


def test_paper_prints_both_tables_and_draws_the_figure(run):
    output = run("paper")
    assert "502 (499)" in output and "22.2 (22)" in output
    assert Path("breakqty-figure-2.png").read_bytes().startswith(b"\x89PNG")


def test_the_readmes_tutorial_runs(run):
    tutorial = README[README.index("## Five-minute tutorial") :]
    commands = re.findall(r"^breakqty (.*)$", tutorial, re.MULTILINE)
    assert len(commands) >= 5
    for command in commands:
        assert run(command)
    assert Path("breakqty-demo.xlsx").exists() and Path("plan.xlsx").exists()
    for code in re.findall(r"```python\n(.*?)```", tutorial, re.DOTALL):
        exec(code, {})


def test_the_first_screen_of_help_has_all_that_a_first_run_needs(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    first_screen = "\n".join(run("plan --help").splitlines()[:24])
    examples = re.findall(r"(--[a-z-]+) N .*such as ([0-9.]*[0-9])", first_screen)
    assert "--period" in first_screen and "--output" in first_screen
    _synthetic.orders(items=2).with_columns(price=5).write_csv("first.csv")
    given = " ".join(f"{name} {value}" for name, value in examples)
    assert "Plan for 2 items" in run(f"plan first.csv --period week {given}")
