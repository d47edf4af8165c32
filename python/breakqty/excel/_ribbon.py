"""What the add-in's ribbon buttons ask of Python.

A workbook is handed over as a file. Excel makes a new, unsaved workbook from it, and then has it
discarded.
"""

import contextlib
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._reading.paths import refuse_web_address
from .._report import output, settings_sheet
from .._settings.settings_table import FILES, Values
from ._addin import example
from ._cells import convert, histories
from ._cells.definition import callable_from_excel
from ._setup import doctor
from ._setup.profiles import Profile

_PREFIX = "breakqty-workbook-"
_ABANDONED_SECONDS = 24 * 3600
"""A workbook as old as this was left by an Excel that crashed."""


@callable_from_excel
def settings_workbook() -> str:
    """Writes an empty Settings sheet, and returns its workbook's path."""
    return _hand_over("Settings.xlsx", settings_sheet.write_empty)


@callable_from_excel
def plan_selection(orders: Any, settings: Any, items: Any) -> str:
    """Plans the selected order lines, and returns the path of the plan's workbook."""
    values = _values(settings, items)
    return _plan(histories.lines("the selection", orders), values)


@callable_from_excel
def plan_files(files: Any, settings: Any, items: Any) -> str:
    """Plans these exports, which go straight to the reader so that Excel cannot spoil them."""
    paths = [Path(name) for row in convert.grid(files) for name in row]
    return _plan(paths, _values(settings, items))


@callable_from_excel
def example_workbook() -> str:
    """Writes the example workbook, and returns its path."""
    return _hand_over("breakqty example.xlsx", example.write)


@callable_from_excel
def discard(path: Any) -> str:
    """Deletes a workbook that was handed over, and never any other file."""
    folder = Path(tempfile.gettempdir(), Path(path).parent.name)
    if folder.name.startswith(_PREFIX):
        shutil.rmtree(folder, ignore_errors=True)
    return "discarded"


@callable_from_excel
def check_setup() -> str:
    """Runs the doctor, and returns its problems as one message."""
    problems = [str(finding) for finding in doctor.examine(Profile.current()) if finding.cure]
    return "\n".join(problems) or "Excel reaches Python, and the set-up is in order."


@callable_from_excel
def plan_workbook(*answers: Any) -> str:
    """Tells the first release's add-in, which alone calls this, that it is out of date."""
    raise InputError("The add-in is out of date. Close Excel and run 'breakqty excel install'.")


def _values(settings: Any, items: Any) -> Values:
    """Reads the Settings sheet. `items` has the cells of the item master's sheet, if any."""
    values = histories.settings(settings)
    for name in values.keys() & FILES:
        refuse_web_address(values[name])
    if convert.is_given(items):
        values["items"] = histories.master(items)
    elif "items" in values and not Path(values["items"]).is_absolute():
        raise InputError(
            f"items is {values['items']!r}, which is neither a sheet of this workbook nor a file "
            "with its whole path; press Item master to pick the file"
        )
    if "previous" in values and not Path(values["previous"]).is_absolute():
        raise InputError(
            f"previous is {values['previous']!r}, which is no file with its whole path; press Last "
            "plan to pick the file"
        )
    if "erp_rules" in values and not Path(values["erp_rules"]).is_absolute():
        raise InputError(f"erp_rules is {values['erp_rules']!r}; give the file with its whole path")
    return values


def _plan(orders: object, values: Values) -> str:
    solved = histories.solved(orders, values)
    return _hand_over("Break quantity plan.xlsx", lambda path: output.write_plan(solved, path))


def _hand_over(name: str, write: Callable[[Path], None]) -> str:
    _sweep()
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX))
    try:
        write(folder / name)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return str(folder / name)


def _sweep() -> None:
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError):
            if time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(folder)
