"""What the add-in's ribbon buttons ask of Python."""

import tempfile
from pathlib import Path
from typing import Any

from . import _doctor, _example, _histories
from ._definition import callable_from_excel
from ._setup import Setup

# Excel makes a new, unsaved workbook from each file, so they can go when this process ends.
_SCRATCH = tempfile.TemporaryDirectory(prefix="breakqty-", ignore_cleanup_errors=True)


@callable_from_excel
def plan_workbook(
    orders: Any,
    period: Any,
    lead_time: Any,
    holding_cost: Any,
    shortage_cost: Any,
    direct_unit_cost: Any,
    direct_order_cost: Any,
) -> str:
    plan, _ = _histories.plan(locals())
    path = Path(_SCRATCH.name, "Break quantity plan.xlsx")
    plan.write(path)
    return str(path)


@callable_from_excel
def example_workbook() -> str:
    path = Path(_SCRATCH.name, "breakqty example.xlsx")
    _example.write(path)
    return str(path)


@callable_from_excel
def check_setup() -> str:
    problems = [str(finding) for finding in _doctor.examine(Setup.current()) if finding.cure]
    return "\n".join(problems) or "Excel reaches Python, and the set-up is in order."
