"""The work of the commands for order histories."""

import contextlib
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import polars as pl

from .. import _synthetic
from .._errors import InputError
from .._forecast.periods import as_date
from .._model.remedies import setting
from .._planning import decisions, explaining, one_value
from .._planning import promises as lengths_of_promise
from .._planning.basis import basis_of
from .._planning.erp import table as erp_table
from .._planning.job import Job, prepare
from .._planning.plan import Solved, solve
from .._planning.records import PlanResult
from .._reading import orders, paths
from .._report import explanation, files, output, plan_text, words
from .._report import promises as promise_words
from .._report.text_table import text_table
from .._running import ctrl_c
from .._settings.settings_table import overridden
from .request import Request, varied
from .terminal import print_table, save

_DEMO_ROWS = 5
_DEMO_SETTINGS = _synthetic.SETTINGS | {"warehouse_lead_time": 4, "promised_days": 28}


def demo() -> None:
    history, master = Path("synthetic-orders.csv"), Path("synthetic-items.csv")
    output.write_table(_synthetic.with_customers(_synthetic.orders()), history)
    output.write_table(_synthetic.item_master(), master)
    depots = Path("synthetic-depots.csv")
    prices = _synthetic.item_master().select("item", price="unit_price")
    at_depots = _synthetic.with_customers(_synthetic.depot_orders())
    output.write_table(at_depots.join(prices, "item", maintain_order="left"), depots)
    print(f"Wrote {history}, {master} and {depots}: generated data, not a real business.\n")
    solved = _solved(Request([depots], None, _DEMO_SETTINGS))
    print(plan_text.of(solved), end="\n\n")
    print(promise_words.text(lengths_of_promise.table(solved), solved.result.basis), end="\n\n")
    print_table(_largest_savings(solved.result).head(_DEMO_ROWS))
    print()
    save(output.write_plan, solved, Path("breakqty-demo.xlsx"))


def plan(request: Request) -> Solved:
    solved = _solved(request)
    print(plan_text.of(solved))
    if not request.output:
        print()
        print_table(_largest_savings(solved.result))
        if (warehouse := solved.result.warehouse) is not None:
            print()
            print_table(
                warehouse.select(
                    "item", pl.col("^warehouse_(order_up_to|reorder_point)$"), "cost", "saving"
                )
            )
    save(output.write_plan, solved, request.output)
    return solved


def changes(request: Request) -> None:
    if "erp" in request.options:
        solved = _solved(request)
        rules = erp_table.make(solved, changes_only=True)
        print(plan_text.of(solved), f"\nRules to change: {rules.table.height:,}.", sep="\n")
        print_table(rules.to_load, is_to_load=True)
        return save(partial(output.write_rules, solved), rules, request.output)
    if "previous" not in request.options:
        raise InputError("missing --previous, the file of the plan to compare with")
    solved = _solved(request)
    assert solved.changes is not None
    print(plan_text.of(solved), end="\n\n")
    print_table(solved.changes.table)
    save(output.write_table, solved.changes.table, request.output)


def explain(request: Request, item: str, location: str | None = None) -> None:
    solved = _solved(request)
    found = explaining.one(solved, decisions.place_of(solved, item, location))
    print(explanation.text(found, solved.result.basis))
    if request.output:
        output.write_explanation(found, solved.result.basis, request.output)
        print(f"Wrote {request.output}")


def replay(request: Request) -> None:
    from .._replay import replay as replaying  # a plan to CSV is spared loading it
    from .._report import replay_text

    result = replaying.run(_job(request))
    print(replay_text.text(result))
    save(output.write_replay, result, request.output)


def promises(request: Request) -> None:
    solved = _solved(request)
    table = lengths_of_promise.table(solved)
    print(promise_words.text(table, solved.result.basis))
    save(output.write_table, table, request.output)


def common(request: Request, by: str | None = None, plan: Path | None = None) -> None:
    if plan:
        files.check(plan, files.TABLE_FORMATS)
    solved = _solved(request)
    table = decisions.common_break_quantity(solved, by)
    print_table(table.select("group", "items", "break_quantity", "cost", "saving", "given_up"))
    if (values := one_value.limits(solved)) is not None:
        print("", *words.one_value(values, solved.result.basis), sep="\n")
    save(output.write_table, table, request.output)
    if plan:
        save(output.write_plan, decisions.with_common_break_quantity(solved, table, by), plan)


def rebate(request: Request) -> None:
    if request.files:
        table = decisions.rebates(_solved(request))
    else:
        item, method = request.one_item()
        best = {"break_quantity": item.optimize(method).break_quantity}
        table = pl.DataFrame([best | asdict(item.rebate(method))]).fill_nan(None)
    print_table(table)
    save(output.write_table, table, request.output)


def sensitivity(request: Request, vary: Sequence[str] = ()) -> None:
    inputs: dict[str, Any] = varied(vary)
    # An input that is varied need not be given on its own as well.
    first_values = {name: values[0] for name, values in inputs.items()}
    flags = {name: x for name, x in request.options.items() if name not in request.stored}
    request = replace(request, options=overridden(request.options, first_values | flags))
    if request.files:
        result = decisions.sensitivity(_job(request), inputs)
    else:
        item, method = request.one_item()
        result = item.sensitivity(method, **inputs)
    rows = [[f"{x:g}", *(f"{saving:.1%}" for saving in rest)] for x, *rest in result.table.rows()]
    print(text_table(result.table.columns, rows))
    save(output.write_sensitivity, result, request.output)


def _job(request: Request) -> Job:
    """Reads the files, and says how."""
    reading, planning = request.history_options()
    # fastexcel keeps Python from hearing Ctrl-C for about four seconds per million rows.
    is_deaf = any(map(paths.is_large_workbook, request.files))
    with ctrl_c.ends_the_process() if is_deaf else contextlib.nullcontext():
        book = orders.read(request.files, reading)
    print(words.orders_text(book), end="\n\n")
    job = prepare(book, planning)
    if "end" in request.stored and book.last_day >= job.history.stop:
        job = _with_stale_end(job)
    if asides := words.asides(basis_of(job)):
        print(*asides, sep="\n", end="\n\n")
    return job


def _with_stale_end(job: Job) -> Job:
    last_day = as_date(job.history.stop - 1)
    warning = (
        f"The settings end the history on {last_day}, so later orders are left out. "
        f"Give {setting('end')} to move that day, or to confirm it"
    )
    return replace(job, warnings=(warning,))


def _solved(request: Request) -> Solved:
    return solve(_job(request))


def _largest_savings(result: PlanResult) -> pl.DataFrame:
    table = result.whole_table.sort(pl.col("cost") - pl.col("cost_without_rule"), nulls_last=True)
    levels = result.basis.scenario.levels
    return table.select(*result.basis.labels, "break_quantity", *levels, "cost", "saving")
