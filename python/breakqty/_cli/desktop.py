"""What Plan with breakqty asks of Windows: a file dialog, and opening a workbook."""

import contextlib
import os
import sys
from pathlib import Path

_EXPORTS = "*.csv;*.txt;*.tsv;*.xlsx;*.xlsm;*.xlsb;*.xls;*.ods;*.parquet;*.gz;*.zip"
_KINDS = f"Exports\0{_EXPORTS}\0All files\0*.*\0"
_TITLE = "Choose the order exports, with any item master and last plan"
_MOST_LETTERS = 65_000


def ask_for_exports() -> list[Path]:
    """Shows the dialog for opening files. Gives none if it is cancelled."""
    import pywintypes
    import win32con
    import win32gui

    flags = win32con.OFN_ALLOWMULTISELECT | win32con.OFN_EXPLORER | win32con.OFN_FILEMUSTEXIST
    try:
        chosen, *_ = win32gui.GetOpenFileNameW(
            Filter=_KINDS, Title=_TITLE, Flags=flags, MaxFile=_MOST_LETTERS
        )
    except pywintypes.error as error:
        if error.winerror:
            raise
        return []
    # One file comes as its path, and several as their folder and then their names.
    first, *names = chosen.split("\0")
    return [Path(first, name) for name in names] or [Path(first)]


def show(file: Path) -> bool:
    """Opens a file in its program, or else says where it is. Tells whether it was opened."""
    if sys.platform == "win32":
        with contextlib.suppress(OSError):
            os.startfile(file)
            return True
    print(f"\nOpen this file yourself, as Windows could not: {file}")
    return False
