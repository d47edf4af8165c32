"""The VBA wrappers and the function reference, from the definitions of the worksheet functions."""

import inspect

from . import _ribbon, functions
from ._definition import CATEGORY, DEFINITIONS, HELP, Definition

_NOTICE = f"Generated from {functions.__name__}."


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wrapper(definition: Definition) -> str:
    name, arguments = definition.name, definition.arguments
    declared = ", ".join(
        f"{'Optional ' * optional}{x} As Variant" for x, optional in arguments.items()
    )
    if name == "BQ_LASTERROR":
        body = [f"    {name} = BqReason(cell)"]
    else:
        body = [
            f"    Dim values(0 To {len(arguments) - 1}) As Variant, result As Variant",
            "    On Error GoTo failed",
            *(f"    BqPut values, {i}, {argument}" for i, argument in enumerate(arguments)),
            f'    BqCall result, "{name}", values',
            f"    {name} = result",
            "    Exit Function",
            "failed:",
            f'    {name} = BqError("#N/A " & Err.Description, 0, 0)',
        ]
    return "\n".join([f"Public Function {name}({declared}) As Variant", *body, "End Function"])


def wrappers() -> str:
    return (
        "\n\n".join([f"' {_NOTICE}\nOption Explicit", *map(_wrapper, DEFINITIONS.values())]) + "\n"
    )


def texts() -> str:
    """The module with the function wizard's help and the ribbon's questions."""
    lines = [f"' {_NOTICE}", "Option Explicit", "Option Private Module", ""]
    lines += ["Public Sub BqDescribeFunctions()", "    Dim help() As String, addIn As String"]
    lines += ["""    addIn = "'" & ThisWorkbook.Name & "'" """.rstrip()]
    for definition in DEFINITIONS.values():
        lines.append(f"    ReDim help(1 To {len(definition.arguments)})")
        lines += [
            f"    help({i}) = {_quoted(HELP[x])}" for i, x in enumerate(definition.arguments, 1)
        ]
        lines.append(
            f"""    Application.MacroOptions Macro:=addIn & "!{definition.name}", """
            f"Description:={_quoted(definition.description)}, Category:={_quoted(CATEGORY)}, "
            "ArgumentDescriptions:=help"
        )
    lines += ["End Sub", "", "Public Function BqQuestion(ByVal number As Long) As String"]
    _, *settings = inspect.signature(_ribbon.plan_workbook).parameters
    lines += [
        f"    If number = {i} Then BqQuestion = {_quoted(HELP[x])}"
        for i, x in enumerate(settings, 1)
    ]
    return "\n".join([*lines, "End Function", ""])


def reference() -> str:
    """The page of the docs on the worksheet functions."""
    lines = ["# Worksheet functions", "", f"<!-- {_NOTICE} Run excel/generate.py to renew. -->", ""]
    lines += ["[Excel](excel.md) explains columns, errors and options.", ""]
    for definition in DEFINITIONS.values():
        lines += [
            f"## {definition.name}",
            "",
            f"`={definition.signature}`",
            "",
            definition.description,
            "",
        ]
    used = dict.fromkeys(name for each in DEFINITIONS.values() for name in each.arguments)
    lines += ["## Arguments", "", "| Argument | Meaning |", "|---|---|"]
    return "\n".join([*lines, *(f"| `{name}` | {HELP[name]} |" for name in used), ""])
