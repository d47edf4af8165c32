"""Commands for order histories. Each loads polars only when it runs."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import breakqty

from .._errors import InputError
from .._options import PLANNING, READING
from .._parameters import PARAMETERS, PERIOD
from .._report import output as outputs
from .._report import words
from .._results import show
from . import items
from .frame import Parser, flag, number, progress

if TYPE_CHECKING:
    import polars as pl

    from .._planning.plan import Plan

_GROUPS = {"planning": {"period": PERIOD.help} | PLANNING, "reading": READING}
_ONE_ITEM = {name: text for name, text in items.FIGURES.items() if name not in PLANNING}


def _run(call: str, files: Sequence[Path], options: dict[str, Any]) -> Any:
    """Reads the files, says how, and hands the orders to `plan` or `replay`."""
    if not files:
        raise InputError("name at least one file or folder with orders")
    if "period" not in options:
        raise InputError(f"missing --period. {PERIOD.help}")
    _refuse(options, _ONE_ITEM, "is for one item, without files")
    reading = {
        name.removesuffix("_column"): options.pop(name) for name in READING if name in options
    }
    with progress("Reading"):
        orders = breakqty.read_orders(list(files), **reading)
    print(orders, end="\n\n")
    with progress("Planning"):
        result = getattr(breakqty, call)(orders, **options)
    if remarks := result._job.remarks:
        print(*remarks, sep="\n", end="\n\n")
    return result


def _refuse(options: dict[str, Any], names: Any, why: str) -> None:
    if stray := [name for name in options if name in names]:
        raise InputError(f"{flag(stray[0])} {why}")


def _one_item(options: dict[str, Any]) -> tuple[breakqty.Model, str]:
    _refuse(options, set(options) - set(items.OPTIONS), "needs a file with orders")
    return items.model(options)


def _check(output: Path | None, files: Sequence[Path], options: dict[str, Any], *more: str) -> None:
    if output:
        inputs = [*files, Path(options.get("items", ""))]
        outputs.check(output, (*outputs.TABLE_FORMATS, *more), inputs)


def _write(result: Any, output: Path | None) -> None:
    if output:
        with progress("Writing"):
            outputs.write(result, output)
        print(f"Wrote {output}")


def _print(table: "pl.DataFrame", most: int = 20) -> None:
    def cell(name: str, value: Any) -> str:
        return value if isinstance(value, str) else show(name, value)

    rows = [[cell(*pair) for pair in row.items()] for row in table.head(most).iter_rows(named=True)]
    print(words.text_table(table.columns, rows))
    if table.height > most:
        print(f"and {table.height - most:,} more; -o FILE writes them all")


def _largest_savings(result: "Plan") -> "pl.DataFrame":
    table = result.table.sort(
        result.table["cost"] - result.table["cost_without_rule"], nulls_last=True
    )
    return table.select(*result._labels.columns, "break_quantity", "order_up_to", "cost", "saving")


def demo() -> None:
    """Plan a synthetic history, and write it and its workbook into the current folder."""
    from .. import _synthetic

    orders = Path("synthetic-orders.csv")
    outputs.write(_synthetic.orders(), orders)
    outputs.write(_synthetic.item_master(), "synthetic-items.csv")
    print(
        "Wrote synthetic-orders.csv and synthetic-items.csv: generated data, not a real business.\n"
    )
    result = _run("plan", [orders], dict(_synthetic.SETTINGS))
    print(words.plan_text(result), end="\n\n")
    _print(_largest_savings(result).head(5))
    print()
    _write(result, Path("breakqty-demo.xlsx"))


def plan(files: Sequence[Path] = (), output: Path | None = None, **options: Any) -> None:
    """A break quantity and an order-up-to level for every item of an order history."""
    _check(output, files, options)
    result = _run("plan", files, options)
    print(words.plan_text(result))
    if not output:
        print()
        _print(_largest_savings(result))
    _write(result, output)


def replay(files: Sequence[Path] = (), output: Path | None = None, **options: Any) -> None:
    """Try the plan on periods it has not seen, beside other policies."""
    _check(output, files, options)
    result = _run("replay", files, options)
    print(words.replay_text(result))
    _write(result, output)


def common(
    files: Sequence[Path] = (), output: Path | None = None, by: str | None = None, **options: Any
) -> None:
    """One break quantity for the catalogue or per group, and what it gives up."""
    _check(output, files, options)
    table = _run("plan", files, options).common_break_quantity(by)
    _print(table.select("group", "items", "break_quantity", "cost", "saving", "given_up"))
    _write(table, output)


def rebate(files: Sequence[Path] = (), output: Path | None = None, **options: Any) -> None:
    """The largest rebate per direct order, or per unit, at which the rule breaks even."""
    import polars as pl

    _check(output, files, options)
    if files:
        table = _run("plan", files, options).rebates()
    else:
        item, method = _one_item(options)
        best = {"break_quantity": item.optimize(method).break_quantity}
        table = pl.DataFrame([best | vars(item.rebate(method))]).fill_nan(None)
    _print(table)
    _write(table, output)


def sensitivity(
    files: Sequence[Path] = (), output: Path | None = None, vary: Sequence[str] = (), **options: Any
) -> None:
    """The saving over the values of two inputs, as a table and a plot."""
    _check(output, files, options, ".png")
    inputs = dict(_values(text) for text in vary)
    if len(inputs) != 2:
        raise InputError("give --vary for two inputs, as in --vary lead-time=1,2,3")
    options = {name: values[0] for name, values in inputs.items()} | options
    if files:
        result = _run("plan", files, options).sensitivity(**inputs)
    else:
        item, method = _one_item(options)
        result = item.sensitivity(method, **inputs)
    rows = [[f"{x:g}", *(f"{saving:.1%}" for saving in rest)] for x, *rest in result.table.rows()]
    print(words.text_table(result.table.columns, rows))
    if output:
        items.save(result, output)


def _values(text: str) -> tuple[str, Any]:
    name, _, values = text.partition("=")
    name = name.strip().replace("-", "_")
    if name not in {*items.FIGURES, *PLANNING} & set(PARAMETERS):
        raise InputError(f"--vary needs the name of an input, such as lead-time, but has {name!r}")
    try:
        return name, [number(name, value) for value in values.split(",")]
    except ValueError:
        raise InputError(f"--vary needs numbers, as in lead-time=1,2,3, but has {text!r}") from None


def register(root: Parser) -> None:
    root.command(demo)
    for run in (plan, replay, common, rebate, sensitivity):
        one_item = (
            {"one item, in place of files": _ONE_ITEM} if run in (rebate, sensitivity) else {}
        )
        parser = root.command(run, _GROUPS | one_item)
        parser.usage = "%(prog)s FILE... [options]"
        parser.add_argument(
            "files",
            nargs="*",
            type=Path,
            default=[],
            metavar="FILE",
            help="Order exports, or folders of them.",
        )
        formats = ", ".join([*outputs.TABLE_FORMATS, *[".png"] * (run is sensitivity)])
        parser.add_argument(
            "-o", "--output", type=Path, metavar="FILE", help=f"Write the result: {formats}."
        )
        if run is common:
            parser.add_argument(
                "--by", metavar="COLUMN", help="A column of the item master, or location."
            )
        if run is sensitivity:
            parser.add_argument(
                "--vary",
                action="append",
                metavar="NAME=VALUES",
                help="An input and its values, as lead-time=1,2,3. Give it twice.",
            )
