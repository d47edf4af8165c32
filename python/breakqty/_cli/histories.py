"""The commands for order histories, and their options. `runs` does their work."""

from pathlib import Path
from typing import Any

from .._model.inputs import PLANNING
from .._model.parameters import Group
from .._reading.options import READING
from .._report.files import SENSITIVITY_FORMATS, TABLE_FORMATS
from .parser import Parser
from .request import ONE_ITEM, Request

_COMMANDS = {
    "plan": "Plan a break quantity and stock levels for every item in an export.",
    "changes": "The rows to change in the ERP system: since the last plan, or against its rules.",
    "explain": "Why one item has its figures, in words and as a picture.",
    "replay": "Try the plan on your own past orders, beside other methods.",
    "promises": "What each length of promise would save, and who would wait for it.",
    "common": "One break quantity for the catalogue or per group, and what it gives up.",
    "rebate": "The largest rebate for a large line that still leaves a gain.",
    "sensitivity": "The saving over the values of one or two inputs, as a table and a plot.",
}
"""Each has a function of its name in `runs`."""
_FIRST_RUN_TITLE = "for a first run, if you have no --settings"
_FIRST_RUN = (
    *("period", "lead_time_days", "holding_rate", "catalogue_fill_rate", "direct_unit_rate"),
    *("direct_order_cost", "promised_days", "items"),
)
_HEADINGS = {
    "other ways to give those figures": (
        *(Group.PERIOD, Group.LEAD_TIME, Group.HOLDING, Group.GOAL, Group.PER_UNIT),
        *(Group.PER_LINE, Group.SUPPLIER),
    ),
    "if your own warehouse supplies the depots": (Group.WAREHOUSE, Group.WAREHOUSE_LOTS),
    "packs, minimums and late deliveries": (Group.LOTS,),
    "which items get stock": (Group.STOCKING,),
    "whole orders and key accounts": (Group.ORDERS,),
    "your ERP system, and next month": (Group.ERP, Group.NEXT_MONTH),
    "further choices": (Group.OPTIONAL,),
}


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
    about_files = "Order exports, or folders of them."
    parser.add_argument("files", nargs="*", type=Path, default=[], metavar="FILE", help=about_files)
    parser.add_output(f"Write the result: {', '.join(formats)}.")
    about_settings = "A filled-in 'breakqty settings' workbook, or an earlier plan's."
    parser.add_argument("--settings", type=Path, metavar="FILE", help=about_settings)
    parser.add_settings(_FIRST_RUN_TITLE, (PLANNING[name] for name in _FIRST_RUN), is_brief=True)
    others = [setting for name, setting in PLANNING.items() if name not in _FIRST_RUN]
    for title, groups in _HEADINGS.items():
        parser.add_settings(title, (setting for setting in others if setting.group in groups))
    parser.add_settings("reading the export, if a message asks for it", READING.values())
    if name in ("rebate", "sensitivity"):
        parser.add_settings("one item, in place of files", ONE_ITEM)
    parser.add_opposites([*PLANNING.values(), *READING.values()])
    parser.epilog = (
        "A flag wins over --settings. With no- in front, as in --no-min-max, it switches a stored "
        "setting off. --settings also takes a CSV file of names and values."
    )
    return parser
