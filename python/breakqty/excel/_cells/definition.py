"""Turns a Python function into a worksheet function, with its help for the function wizard."""

import functools
import inspect
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..._errors import InputError
from ..._model.inputs import METHOD, PARAMETERS, PERIOD
from . import convert

CATEGORY = "breakqty"
_LONGEST_REASON = 2000
HELP = {name: parameter.help for name, parameter in PARAMETERS.items()} | {
    "shortage_cost": PARAMETERS["shortage_cost"].help
    + ' Or a target, as the text "service 95%" or "fill 98%".',
    "min_local_share": PARAMETERS["min_local_share"].help + " 0.75 if left out.",
    "method": METHOD.help,
    "split_lines": "TRUE to serve every order up to the break quantity; only the rest goes direct.",
    "to_order": "TRUE if large orders are bought to order, and take none of the warehouse's stock.",
    "period": PERIOD.help,
    "item": "The code of the item to explain.",
    "location": "Its location, if it has several.",
    "orders": "Order lines with their headers: at least item, date and quantity.",
    "options": "Two columns, of names and values: any options, or the Settings sheet.",
    "items": "An item master with its headers: each item's own costs, lead time or target.",
    "previous": "The last plan with its headers, to change only the break quantities that matter.",
    "depots": "A row for each depot, under headers named like the arguments of BQ_OPTIMAL.",
    "row_input": 'The input to vary down the rows, such as "direct_unit_cost".',
    "row_values": "The values of that input.",
    "column_input": "The input to vary across the columns, or blank for none.",
    "column_values": "The values of that input.",
    "cell": "The cell that shows an error; the latest error if left out.",
}


@dataclass(frozen=True)
class Definition:
    """A worksheet function's name, help and arguments, from which its VBA is generated."""

    name: str
    description: str
    arguments: dict[str, bool]
    """Each argument, and whether it may be left out."""

    @property
    def signature(self) -> str:
        shown = (f"[{name}]" if optional else name for name, optional in self.arguments.items())
        return f"{self.name}({', '.join(shown)})"


DEFINITIONS: dict[str, Definition] = {}


@dataclass
class _Latest:
    error: str = ""


LATEST = _Latest()
"""What BQ_LASTERROR gives on the plain xlwings route; the add-in keeps its own reasons."""


def callable_from_excel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Gives the function its cells raw, and turns whatever it raises into text.

    The default converter of xlwings reads errors as blanks, and takes longer than the solver.
    """
    signature = inspect.signature(function)

    @functools.wraps(function)
    def call(*arguments: Any, **named: Any) -> Any:
        try:
            return function(*arguments, **named)
        except Exception as cause:
            known = isinstance(cause, InputError)
            fault = f"a fault in breakqty, please report it: {cause!r}"
            LATEST.error = convert.error(cause if known else fault, longest=_LONGEST_REASON)
            return LATEST.error

    # Only xlwings reads its marks, and it is loaded before it loads a worksheet function.
    # Importing it here would load polars and matplotlib into a script that needs neither.
    xlwings = sys.modules.get("xlwings")
    if xlwings is None:
        return call
    call.__annotations__ = {}  # xlwings would take type hints for converters
    decorated: Callable[..., Any] = call
    for name in signature.parameters:
        decorated = xlwings.arg(name, "raw", doc=HELP.get(name, ""))(decorated)
    marked: Callable[..., Any] = xlwings.func(category=CATEGORY)(decorated)
    return marked


def worksheet_function(function: Callable[..., Any]) -> Callable[..., Any]:
    """Registers a function in `DEFINITIONS`, and makes it callable from Excel."""
    function.__doc__ = " ".join(str(function.__doc__).split())
    parameters = inspect.signature(function).parameters.values()
    optional = {each.name: each.default is None for each in parameters}
    DEFINITIONS[function.__name__] = Definition(function.__name__, function.__doc__, optional)
    return callable_from_excel(function)
