"""Describes the public interface of whichever breakqty is installed, by public means alone.

To record a release, install it and run `PYTHONPATH=tests python tests/released/surface.py FOLDER`.
Add the `excel.conf` that its `breakqty excel install` writes.
"""

import contextlib
import dataclasses
import datetime as dt
import inspect
import io
import json
import pickle
import re
import runpy
import sys
import tempfile
from pathlib import Path
from unittest import mock

import breakqty as bq
import mock_windows
import openpyxl
import polars as pl

NO_SIGNATURE = ("__version__", "InputError")
ITEM = [10, 10, 10, 2, 1, 10, -1, 50]
COSTS = {
    "lead_time": 2,
    "holding_cost": 1,
    "shortage_cost": 10,
    "direct_unit_cost": -1,
    "direct_order_cost": 50,
}
ORDERS = pl.DataFrame(
    {
        "item": [f"A{line % 3}" for line in range(420)],
        "depot": [["North", "South"][line % 2] for line in range(420)],
        "date": [dt.date(2025, 1, 6) + dt.timedelta(line // 2) for line in range(420)],
        "quantity": [1 + line * 7 % 11 if line % 37 else 120 for line in range(420)],
    }
)
ITEM_MASTER = """\
Item;Depot;Group;Lead time (days);Holding cost %;Unit cost;Service level;Fill rate;Break quantity
A0;;Tapes;21;25;104,5;97,5%;;no limit
A1;North;Labels;;;;;0,98;20
A1;South;Labels;7;;;;;
OLD;;;7;;;;;
"""
SETTINGS_FILE = """\
Setting;Value
period;week
Lead time days;10
holding_cost;0,5
shortage_cost;fill 97%
direct-unit-cost;0,25
direct_order_cost;30
items;items.csv
demand;steady
exclude;item=A2
"""
PLAN_FLAGS = [
    *("--period=week", "--lead-time-days=10", "--holding-cost=0.5", "--service-level=97.5%"),
    *("--direct-unit-cost=0.25", "--direct-order-cost=30", "--min-local-share=0.8"),
    *("--current-break-quantity=20", "--warehouse-lead-time=3", "--warehouse-holding-cost=0.2"),
    *("--start=2025-01-13", "--demand=steady", "--location-column=depot", "--exclude=item=A2"),
]
LOT_FLAGS = [
    *("--period=week", "--lead-time=2", "--holding-cost=0.5", "--shortage-cost=9"),
    *("--direct-unit-cost=0.25", "--direct-order-cost=5", "--direct-shipment-cost=25"),
    *("--whole-orders", "--keep-local=C3", "--pack-size=6", "--min-order-quantity=24"),
    *("--replenishment-cost=4", "--lead-time-sd-days=3", "--demand=steady"),
]
SOLD = ORDERS.with_columns(customer=pl.format("C{}", pl.int_range(pl.len()) // 2 % 5))
"""The same lines, with their customers."""
PLAN_FIGURES = ("break_quantity", "order_up_to", "cost", "cost_without_rule", "current_cost")


def model(sizes=None, **terms):
    return bq.Model(order_rate=10, order_size=sizes or bq.Gamma(10, 10), **COSTS, **terms)


def model_in_lots():
    return model(bq.Empirical([1, 5, 40], [20, 5, 1]), pack_size=6, replenishment_cost=20)


def network():
    return bq.Network([model(), model(bq.Empirical([1, 5, 40]))], lead_time=4, holding_cost=0.7)


def results():
    """One of each kind of object that the package returns."""
    orders = bq.read_orders(ORDERS)
    settings = {"period": "week", "current_break_quantity": 20, **COSTS}
    return {
        "Gamma": bq.Gamma(10, 10),
        "Empirical": bq.Empirical([1, 2]),
        "Model": model(),
        "Policy": model().optimize(),
        "Curve": model().curve(),
        "Rebate": model().rebate(),
        "Sensitivity": model().sensitivity(lead_time=[1, 2], size_sd=[5, 10]),
        "Orders": orders,
        "Plan": bq.plan(orders, **settings),
        "Replay": bq.replay(orders, **settings),
        "Network": network(),
        "NetworkPolicy": network().optimize(),
        "Policy in lots": model_in_lots().optimize(),
    }


def arguments(function):
    """Each argument's name, how it is passed, and its default."""
    return [
        [
            each.name,
            each.kind.name,
            "required" if each.default is each.empty else repr(each.default),
        ]
        for each in inspect.signature(function).parameters.values()
    ]


def attributes(made):
    return {
        kind: [name for name in dir(value) if not name.startswith("_")]
        for kind, value in made.items()
    }


def signatures(made):
    from breakqty.excel import functions

    called = {name: getattr(bq, name) for name in bq.__all__ if name not in NO_SIGNATURE}
    called |= {name: getattr(functions, name) for name in dir(functions) if name.startswith("BQ_")}
    for kind, names in attributes(made).items():
        members = {f"{kind}.{name}": getattr(made[kind], name) for name in names}
        called |= {name: member for name, member in members.items() if inspect.ismethod(member)}
    return {name: arguments(function) for name, function in called.items()}


def printed(*words):
    """What the command prints."""
    output = io.StringIO()
    with (
        mock.patch.object(sys, "argv", ["breakqty", *words]),
        contextlib.redirect_stdout(output),
        contextlib.suppress(SystemExit),
    ):
        runpy.run_module("breakqty", run_name="__main__")
    return output.getvalue()


def flags(*command):
    """The flags of a command and of all its subcommands."""
    text = printed(*command, "--help")
    defined = " ".join(re.findall(r"(?m)^  (-\S+(?: \S+)*)", text))
    found = {" ".join(["breakqty", *command]): sorted(re.findall(r"(?<!\S)-[-a-z]+", defined))}
    for name in re.findall(r"(?m)^    (\w+)", text.partition("\ncommands:\n")[2]):
        found |= flags(*command, name)
    return found


def workbook_columns(name, result):
    """The headers of each sheet's first table."""
    with tempfile.TemporaryDirectory() as folder:
        result.write(path := Path(folder, "result.xlsx"))
        book = openpyxl.load_workbook(path)
    return {
        f"{name} workbook, {sheet.title}": next(iter(sheet.tables.values())).column_names
        for sheet in book
        if sheet.tables
    }


def columns_with(feature, orders, **more):
    """The columns of a plan and a replay with these further settings, under a target."""
    settings = {"period": "week", "current_break_quantity": 20, **COSTS, **more}
    settings |= {"shortage_cost": None, "service_level": 0.95}
    plan, replay = bq.plan(orders, **settings), bq.replay(orders, **settings)
    with tempfile.TemporaryDirectory() as folder:
        plan.write(path := Path(folder, "plan.csv"))
        written = pl.read_csv(path)
    tables = {
        "Plan.table": plan.table,
        "Plan.warehouse": plan.warehouse,
        "Plan.customers": plan.customers,
        "Plan.changes": plan.changes,
        "Plan CSV": written,
        "Replay.table": replay.table,
        "Replay.totals": replay.totals,
    }
    found = {name: table.columns for name, table in tables.items() if table is not None}
    found |= workbook_columns("Plan", plan) | workbook_columns("Replay", replay)
    return {f"{name}, with {feature}": names for name, names in found.items()}


def columns(made):
    orders, plan, replay = made["Orders"], made["Plan"], made["Replay"]
    tables = {
        "Curve.table": made["Curve"].table,
        "Sensitivity.table": made["Sensitivity"].table,
        "Orders.table": orders.table,
        "Orders.account": orders.account,
        "Orders.unreadable": orders.unreadable,
        "Plan.table": plan.table,
        "Plan.unmatched": plan.unmatched,
        "Plan.rebates": plan.rebates(),
        "Plan.common_break_quantity": plan.common_break_quantity(),
        "Plan.curve": plan.curve("A0", "North").table,
        "Replay.table": replay.table,
        "Replay.totals": replay.totals,
    }
    figures = {"order_rate": 10, "size_mean": 10, "size_sd": 10, **COSTS}
    options = [f"--{name.replace('_', '-')}={value}" for name, value in figures.items()]
    return {
        **{name: table.columns for name, table in tables.items()},
        "Policy": [field.name for field in dataclasses.fields(bq.Policy)],
        "optimize --json": list(json.loads(printed("optimize", *options, "--json"))),
        **workbook_columns("Plan", plan),
        **workbook_columns("Replay", replay),
        "NetworkPolicy": [field.name for field in dataclasses.fields(made["NetworkPolicy"])],
        **columns_with("a warehouse", ORDERS, warehouse_lead_time=2),
        **columns_with("min/max", ORDERS, pack_size=6),
        **columns_with("shipments", SOLD, direct_shipment_cost=25, keep_local="C3"),
        **columns_with("previous", ORDERS, previous=plan),
        **columns_with("previous and min/max", ORDERS, previous=plan, pack_size=6),
    }


def spills():
    """The headers of the worksheet functions that spill a table."""
    lines = [ORDERS.columns, *ORDERS.cast({"date": pl.String}).rows()]
    history = [lines, "week", *COSTS.values()]
    calls = {
        **dict.fromkeys(["BQ_POLICY", "BQ_REBATE", "BQ_CURVE"], ITEM),
        **dict.fromkeys(["BQ_PLAN", "BQ_COMMON"], history),
        "BQ_NETWORK": [[["order_rate", "size_mean", "size_sd", *COSTS], ITEM], 4, 0.7],
        "BQ_PLAN with a warehouse": [*history, [["warehouse_lead_time", 2]]],
        "BQ_PLAN with min/max": [*history, [["pack_size", 6]]],
        "BQ_POLICY with min/max": [*ITEM, None, None, 6],
    }
    return {
        name: list(mock_windows.call(name.split()[0], *given)[0]) for name, given in calls.items()
    }


def plan_with(item_master):
    return bq.plan(ORDERS, period="week", demand="steady", items=item_master, **COSTS).table


def plan_from(settings, lines=ORDERS):
    """The figures of the plan that `--settings` makes from this file."""
    with tempfile.TemporaryDirectory() as folder:
        lines.write_csv(orders := Path(folder, "orders.csv"))
        written = Path(folder, "plan.csv")
        printed("plan", str(orders), "--settings", str(settings), "-o", str(written))
        table = pl.read_csv(written)
    return table.select(x for x in (*PLAN_FIGURES, "reorder_point") if x in table.columns).rows()


def write_plans(folder):
    """Plans in each format, with nothing in them of the folder that they were made in.

    One counts the warehouse, one has min/max and shipments, and each is made with `previous` too.
    """
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        ORDERS.write_csv("orders.csv")
        for name in ("plan.xlsx", "plan.csv", "plan.parquet"):
            printed("plan", "orders.csv", *PLAN_FLAGS, "-o", str(folder / name))
        SOLD.write_csv("sold.csv")
        printed("plan", "orders.csv", *PLAN_FLAGS, "--end=2025-05-04", "-o", "last.xlsx")
        printed("plan", "sold.csv", *LOT_FLAGS, "--end=2025-05-04", "-o", "last-lots.xlsx")
        later = {
            "min_max": ["sold.csv", *LOT_FLAGS],
            "next": ["orders.csv", *PLAN_FLAGS, "--previous=last.xlsx"],
            "next_min_max": ["sold.csv", *LOT_FLAGS, "--previous=last-lots.xlsx"],
        }
        for name, words in later.items():
            for ending in ("xlsx", "csv"):
                printed("plan", *words, "-o", str(folder / f"{name}.{ending}"))


def stored_objects():
    return {
        "policy": model().optimize(),
        "model": model(bq.Gamma(10, 10).rounded_up(0.2)),
        "observed": model(bq.Empirical([1, 5, 40], [20, 5, 1])),
        "network": network(),
        "network_policy": network().optimize(),
        "min_max_model": model_in_lots(),
        "min_max_policy": model_in_lots().optimize(),
    }


def describe():
    made = results()
    return {
        "names": sorted(bq.__all__),
        "attributes": attributes(made),
        "signatures": signatures(made),
        "flags": flags(),
        "columns": columns(made),
        "spills": spills(),
    }


def record(folder):
    (folder / "items.csv").write_text(ITEM_MASTER)
    (folder / "settings.csv").write_text(SETTINGS_FILE)
    write_plans(folder)
    stored = stored_objects()
    for name, value in stored.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(value))
    values = {
        "policy": dataclasses.asdict(stored["policy"]),
        "model": stored["model"].optimize().cost,
        "observed": stored["observed"].optimize().cost,
        "items": plan_with(folder / "items.csv").select("cost", "current_cost").rows(),
        "network": stored["network"].optimize().cost,
        "network_policy": dataclasses.asdict(stored["network_policy"]),
        "plan.xlsx": plan_from(folder / "plan.xlsx"),
        "settings.csv": plan_from(folder / "settings.csv"),
        "min_max_model": stored["min_max_model"].optimize().cost,
        "min_max_policy": dataclasses.asdict(stored["min_max_policy"]),
        "min_max.xlsx": plan_from(folder / "min_max.xlsx", SOLD),
        "next.xlsx": plan_from(folder / "next.xlsx"),
        "next_min_max.xlsx": plan_from(folder / "next_min_max.xlsx", SOLD),
    }
    # A line to each entry, so that a difference between releases reads well.
    text = json.dumps(describe() | {"values": values}, indent=1)
    text = re.sub(r"\n {3,}|\n  (?=[\]}])", " ", text)
    (folder / "interface.json").write_text(text + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
