"""The commands for order histories, and their options. `runs` does their work."""

from pathlib import Path
from typing import Any

from .._model.inputs import PLANNING
from .._reading.options import READING
from .._report.files import SENSITIVITY_FORMATS, TABLE_FORMATS
from .parser import Parser
from .request import ONE_ITEM, Request

_COMMANDS = {
    "plan": "A break quantity and an order-up-to level for every item of an order history.",
    "changes": "The rows to change in the ERP system: since the last plan, or against its rules.",
    "explain": "Why one item has its figures, in words and as a picture.",
    "replay": "Try the plan on periods it has not seen, beside other policies.",
    "promises": "What each length of promise would save, and who would wait for it.",
    "common": "One break quantity for the catalogue or per group, and what it gives up.",
    "rebate": "The largest rebate per direct order, or per unit, at which the rule breaks even.",
    "sensitivity": "The saving over the values of one or two inputs, as a table and a plot.",
}
"""Each has a function of its name in `runs`."""


def demo() -> None:
    """Plan a synthetic history, and write it and its workbook into the current folder."""
    from . import runs

    runs.demo()


def settings(output: Path = Path("settings.xlsx")) -> None:
    """Write an empty Settings workbook, to fill in and give as --settings."""
    from .._report import settings_sheet

    settings_sheet.write_new(output)
    print(f"Wrote {output}. Fill in its yellow cells, save it, and give it as --settings.")


def register(root: Parser) -> None:
    root.command(demo)
    root.command(settings).add_output("The .xlsx file; settings.xlsx by default.")
    parsers = {name: _add(root, name) for name in _COMMANDS}
    parsers["common"].add_argument(
        "--by", metavar="COLUMN", help="A column of the item master, or location."
    )
    parsers["common"].add_argument(
        "--plan", type=Path, metavar="FILE", help="Also write the plan with those break quantities."
    )
    parsers["explain"].add_argument("--item", metavar="CODE", required=True, help="The item.")
    parsers["explain"].add_argument(
        "--location", metavar="CODE", help="Its location, if it has several."
    )
    parsers["sensitivity"].add_argument(
        "--vary",
        action="append",
        metavar="NAME=VALUES",
        help="An input and its values, as lead-time=1,2,3. Give it once or twice.",
    )


def _add(root: Parser, name: str) -> Parser:
    formats = {"sensitivity": SENSITIVITY_FORMATS, "explain": (".png",)}.get(name, TABLE_FORMATS)

    def run(**options: Any) -> None:
        from . import runs

        own = {
            x: options.pop(x) for x in ("by", "vary", "plan", "item", "location") if x in options
        }
        getattr(runs, name)(Request.of(options, formats, writes_a_plan=name == "plan"), **own)

    run.__name__, run.__doc__ = name, _COMMANDS[name]
    parser = root.command(run)
    parser.usage = "%(prog)s FILE... [options]"
    parser.add_settings("planning", PLANNING.values())
    parser.add_settings("reading", READING.values())
    if name in ("rebate", "sensitivity"):
        parser.add_settings("one item, in place of files", ONE_ITEM)
    about_files = "Order exports, or folders of them."
    parser.add_argument("files", nargs="*", type=Path, default=[], metavar="FILE", help=about_files)
    parser.add_argument(
        "--settings",
        type=Path,
        metavar="FILE",
        help="Take the options from an earlier plan's workbook, or from a CSV of names and values. "
        "A flag given as well wins. With no- in front, as in --no-min-max, it switches that "
        "option off.",
    )
    parser.add_opposites([*PLANNING.values(), *READING.values()])
    parser.add_output(f"Write the result: {', '.join(formats)}.")
    return parser
