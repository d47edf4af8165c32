"""Plans exports with the Settings workbook in their folder, into a new workbook beside them."""

import datetime as dt
import itertools
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._model import remedies
from .._reading import paths
from .._reading.options import READING, ReadOptions
from .._report import settings_sheet
from .._report.output import write_plan
from .._running import progress
from .._settings import options, settings_file
from .._settings.settings_table import FILES
from . import desktop, picked, runs
from .picked import Kind
from .request import Request
from .terminal import save

SETTINGS, PLAN = "breakqty settings.xlsx", "breakqty plan"
_NO_EXPORT = "start again with the export of order lines from your ERP system"
_LOOK_AGAIN_SECONDS = 0.5
_FILL_IN = """\
breakqty needs to know your lead time and costs, and has opened a workbook for them:
  {}

  1. Fill in its yellow cells: one under each heading. Each row says how to estimate its figure.
  2. Save it, and close it.

These settings then serve every export in this folder."""


class _Picking(remedies.Door):
    def trusted_file(self, name: str) -> str:
        return "start again, and pick it or drop it together with the exports"


def attempt(chosen: list[Path]) -> Path | None:
    """Plans if there are settings, and otherwise asks for them. Gives the new plan, if any."""
    with remedies.worded_for(_Picking()):
        own = {file: picked.own_workbook(_when_closed(file)) for file in _files_in(chosen)}
        tables = [file for file, kind in own.items() if kind is None]
        if not tables:
            raise InputError(_NO_EXPORT)
        settings = _settings(own, chosen, tables[0].parent)
        if not settings.exists():
            settings_sheet.write_new(settings)
            print(_FILL_IN.format(settings))
            desktop.show(settings)
            return None
        stored = settings_file.read(_when_closed(settings), FILES)
        kinds = own | _kinds_of_tables(tables, stored)
        given = _further_files(kinds, chosen, stored, settings)
        try:
            options.require(stored | given)
        except InputError as error:
            desktop.show(settings)
            cure = f"fill in the yellow cells of {settings}, then save it and close it"
            raise InputError(f"{cure}: {error}") from None
        return _plan(kinds, settings, given)


def _plan(kinds: Mapping[Path, Kind | None], settings: Path, given: dict[str, Path]) -> Path:
    stored = settings_file.read(settings, given) | given
    named = {_when_closed(Path(stored[name])).resolve() for name in FILES if name in stored}
    unnamed = {file: kind for file, kind in kinds.items() if file.resolve() not in named}
    if not (exports := [file for file, kind in unnamed.items() if kind is Kind.ORDERS]):
        raise InputError(_NO_EXPORT)
    for file, kind in unnamed.items():
        if kind in (Kind.ITEM_MASTER, Kind.LEVELS, Kind.OTHER_OUTPUT):
            print(f"{file.name} has no order lines, and is not used.")
    output = _free_name(exports[0].parent)
    with progress.one_wait():
        request = Request.of({"files": exports, "settings": settings, "output": output, **given})
        solved = runs.plan(request)
        if system := stored.get("erp"):
            save(write_plan, solved, output.with_name(f"{output.stem} for {system}.csv"))
    return output


def _files_in(chosen: list[Path]) -> list[Path]:
    found = [file for given in chosen for file in paths.files_at(given)]
    if absent := [file for file in found if not file.exists()]:
        raise InputError(f"there is no file {absent[0]}")
    return found


def _when_closed(file: Path) -> Path:
    """Waits while a file cannot be read, as when Excel has it open in a OneDrive folder."""
    for tries in itertools.count():
        try:
            file.open("rb").close()
            break
        except PermissionError:
            if not tries:
                print(f"Close {file.name} in Excel. breakqty goes on as soon as it can read it.")
            time.sleep(_LOOK_AGAIN_SECONDS)
    return file


def _settings(own: Mapping[Path, Kind | None], chosen: list[Path], folder: Path) -> Path:
    """Prefers a Settings workbook that was picked to the usual one, and that to any other."""
    found = [file for file, kind in own.items() if kind is Kind.SETTINGS]
    if by_hand := [file for file in found if file in chosen]:
        return _the_only(by_hand, "Settings workbook")
    if (folder / SETTINGS).exists() or not found:
        return folder / SETTINGS
    return _the_only(found, "Settings workbook")


def _kinds_of_tables(tables: list[Path], stored: Mapping[str, Any]) -> dict[Path, Kind]:
    if len(tables) == 1 and paths.is_large_workbook(tables[0]):
        return {tables[0]: Kind.ORDERS}  # a look at it would take as long as reading it
    reading = ReadOptions(**{name: x for name, x in stored.items() if name in READING})
    return {file: picked.kind_of(file, reading) for file in tables}


def _further_files(
    kinds: Mapping[Path, Kind | None], chosen: list[Path], stored: Mapping[str, Any], settings: Path
) -> dict[str, Path]:
    """Finds the last plan, the item master and the list of rules, where the files include them.

    Each counts if it was picked. An item master also does if it lies in a folder that was picked,
    and the settings name none.
    """
    uses = {Kind.PLAN: "previous", Kind.ITEM_MASTER: "items"}
    has_master = "items" in stored or Kind.ITEM_MASTER in kinds.values()
    uses[Kind.LEVELS] = "erp_rules" if "erp" in stored or has_master else "items"
    named = {(settings.parent / stored[name]).absolute() for name in FILES if name in stored}
    found: dict[str, list[Path]] = {}
    for file, kind in kinds.items():
        is_at_hand = kind is Kind.ITEM_MASTER and "items" not in stored
        is_another_setting = kind is Kind.LEVELS and file.absolute() in named
        if kind in uses and (file in chosen or is_at_hand) and not is_another_setting:
            found.setdefault(uses[kind], []).append(file)
    given = {
        name: _the_only(files, FILES[name].removeprefix("the ")) for name, files in found.items()
    }
    if "erp_rules" in given and "erp" not in stored:
        raise InputError(
            f"{given['erp_rules'].name} looks like your system's list of rules. To have it filled "
            f"in, name that system with {remedies.setting('erp')}"
        )
    for name, file in given.items():
        print(f"{file.name} is taken for {FILES[name]}.")
    return given


def _the_only(files: list[Path], what: str) -> Path:
    if len(files) > 1:
        names = " and ".join(file.name for file in files)
        raise InputError(f"start again with the exports and only one {what}, not {names}")
    return files[0]


def _free_name(folder: Path) -> Path:
    name = f"{PLAN} {dt.date.today()}"
    names = itertools.chain([name], (f"{name} ({number})" for number in itertools.count(2)))
    return next(file for each in names if not (file := folder / f"{each}.xlsx").exists())
