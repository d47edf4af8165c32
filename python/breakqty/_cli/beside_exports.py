"""Plans exports with the Settings workbook in their folder, into a new workbook beside them."""

import datetime as dt
import itertools
from pathlib import Path

from .._errors import InputError
from .._reading import paths
from .._report import settings_sheet
from .._report.output import write_plan
from .._running import progress
from .._settings import options, settings_file
from .._settings.settings_table import FILES
from . import desktop, runs
from .request import Request
from .terminal import save

SETTINGS, PLAN = "breakqty settings.xlsx", "breakqty plan"
_FILL_IN = """\
breakqty needs to know your lead time and costs, and has opened a workbook for them:
  {}

  1. Fill in its yellow cells: one under each heading. Each row says how to estimate its figure.
  2. Save it.

These settings then serve every export in this folder."""


def attempt(files: list[Path]) -> Path | None:
    """Plans if there are settings, and otherwise asks for them. Gives the new plan, if any."""
    exports, plans = _sorted_out(files)
    settings = exports[0].parent / SETTINGS
    if not settings.exists():
        settings_sheet.write_new(settings)
        print(_FILL_IN.format(settings))
        desktop.show(settings)
        return None
    given = {"previous": plans[0]} if plans else {}
    stored = settings_file.read(settings, given)
    try:
        options.require(stored)
    except InputError as error:
        desktop.show(settings)
        raise InputError(f"fill in the yellow cells of {settings}, and save it: {error}") from None
    named = {Path(stored[name]).resolve() for name in FILES if name in stored}
    exports = [file for file in exports if file.resolve() not in named]
    output = _free_name(settings.parent)
    with progress.one_wait():
        request = Request.of({"files": exports, "settings": settings, "output": output, **given})
        solved = runs.plan(request)
        if system := stored.get("erp"):
            save(write_plan, solved, output.with_name(f"{output.stem} for {system}.csv"))
    return output


def _sorted_out(files: list[Path]) -> tuple[list[Path], list[Path]]:
    """Tells the exports from our own files. A plan counts as the last one only if it was picked."""
    found = [file for given in files for file in paths.files_at(given)]
    if absent := [file for file in found if not file.exists()]:
        raise InputError(f"there is no file {absent[0]}")
    exports = [file for file in found if not file.name.startswith((PLAN, Path(SETTINGS).stem))]
    plans = [file for file in files if file.name.startswith(PLAN) and file.is_file()]
    if not exports:
        raise InputError("start again with the export of order lines from your ERP system")
    if len(plans) > 1:
        raise InputError("start again with the exports and only the last plan")
    return exports, plans


def _free_name(folder: Path) -> Path:
    name = f"{PLAN} {dt.date.today()}"
    names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
    return next(file for each in names if not (file := folder / f"{each}.xlsx").exists())
