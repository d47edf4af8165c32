"""The message for a command that lacks settings: all of them, and a command to paste."""

import re
import shlex
import sys
from collections.abc import Collection, Sequence

from .._model.inputs import GOALS, PERIOD, PLANNING, PROMISE, alternatives
from .._model.refusals import WAREHOUSE
from .parser import flag

_WHO_SUPPLIES = {PROMISE: "an outside supplier", WAREHOUSE: "your own warehouse"}
_ACTIVE = re.compile(r"[\"$`“”„]|%(?=.*%)")
_PLAIN = re.compile(r"[\w./\\:=+-]+")


def message(
    groups: Sequence[Sequence[str]], arguments: Sequence[str], given: Collection[str]
) -> str:
    """Lists the flags of each group, and adds an example of each to the user's own `arguments`."""
    lines, command = [], ["breakqty", *map(_quoted, arguments)]
    if not {PROMISE, *alternatives(WAREHOUSE)} & set(given):
        lines.append("First, who supplies your locations? Say so to have all stock counted:")
        lines += [f"  {who}: {flag(name)}. {_meaning(name)}" for name, who in _WHO_SUPPLIES.items()]
        lines.append("Then give:")
    for names in groups:
        example = "service_level" if GOALS[0] in names else names[0]  # these work with any export
        lines.append(f"  {flag(example)}: {_meaning(example)}")
        lines += [f"      or {flag(name)}: {_meaning(name)}" for name in names if name != example]
        command += [flag(example), str(PLANNING[example].example)]
    return "\n".join(
        [
            f"missing {', '.join(command[1 + len(arguments) :: 2])}",
            *lines,
            "These figures are only examples, so put in your own:",
            f"  {' '.join(command)}",
            "Or type them once, in a workbook that says how to estimate each, and give that as "
            "--settings:",
            "  breakqty settings -o settings.xlsx",
        ]
    )


def _meaning(name: str) -> str:
    return PERIOD.help.rstrip(".") if name == "period" else PLANNING[name].meaning


def _quoted(argument: str) -> str:
    """Quotes an argument for the user's shell, so that it stays text."""
    if sys.platform != "win32":
        return shlex.quote(argument)
    if _PLAIN.fullmatch(argument):
        return argument
    # No quoting hides these from both cmd and PowerShell. In a file's name or a filter, "?" fits.
    return '"' + _ACTIVE.sub("?", argument).rstrip("\\") + '"'
