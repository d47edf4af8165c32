"""Settings from a file: a workbook with a Settings sheet, or two columns of text.

The file may come from anyone. It can give only the options of reading and planning, none of which
names an output or anything to run.
"""

from collections.abc import Collection
from pathlib import Path

import polars as pl

from .._errors import InputError
from .._model.remedies import setting, trusted_file
from .._reading import paths, sources
from .._reading.names import Role
from .._reading.options import COLUMNS
from .._reading.serials import Range
from .._reading.table import Request, Table
from . import settings_table
from .settings_table import FILES, NO_FILE, SETTINGS, Values, is_day, option_name

_ROLES = (
    Role("setting", ["setting, name"], required=True),
    Role("value", ["value"], required=True),
)


def read(path: Path, given: Collection[str]) -> Values:
    """Reads the settings in a file.

    `given` has the options that the user has named as well, whose stored files are not sought.
    """
    paths.refuse_web_address(path)
    with sources.opened(path.expanduser(), Request(_ROLES)) as table:
        rows = _rows(table)
        names = {option_name(row[0]) for row in rows if row}
        has_header = bool(_ROLES[0].matches(table.headers[:1]))
        if not names & {*SETTINGS, *COLUMNS} or (len(table.headers) > 2 and not has_header):
            raise InputError("it has no Settings sheet, and no two columns of names and values")
        values = settings_table.parse(Range(rows))
        for option in FILES.keys() & values.keys() - set(given):
            values[option] = _file(option, values[option], path.expanduser().resolve().parent)
    return values


def _rows(table: Table) -> list[list[object]]:
    """Gives all the table's rows, its header too, since that may be a setting itself."""
    above = [row for row in table.above if not (row and str(row[0]).startswith("sep="))]
    top: list[list[object]] = [list(row) for row in [*above, table.headers]]
    if len(table.headers) < 2:
        return top
    body = table.whole_rows(range(len(table.headers)))
    rows = [list(row) for row in body.drop("line", "overfull").cast(pl.String).rows()]
    if table.true_numbers:
        for row, number in zip(rows, table.true_numbers(1), strict=True):
            if number is not None and not is_day(option_name(row[0])):
                row[1] = number
    return top + rows


def _file(option: str, name: str, folder: Path) -> Path:
    """Finds a file that the settings name. A relative path starts at their folder."""
    paths.refuse_web_address(name)
    cure = f"name {FILES[option]} with {setting(option)}"
    if name == NO_FILE:
        raise InputError(f"in these settings {FILES[option]} was no file; {cure}")
    # Merely looking at another computer's share would send it the user's Windows login.
    is_remote = name.replace("\\", "/").startswith(("//", "/??/"))
    if is_remote and not (folder.drive and Path(name).drive.lower() == folder.drive.lower()):
        raise InputError(
            f"{FILES[option]} is on another computer ({name}). Copy it into the folder of these "
            f"settings. Or, if you trust it, {trusted_file(option)}"
        )
    if not (folder / name).is_file():
        raise InputError(f"{option} is {name!r}, but there is no such file; {cure}")
    return folder / name
