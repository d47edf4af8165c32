"""fastexcel keeps Python from hearing Ctrl-C for about four seconds per million rows."""

import contextlib
import signal
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from .._reading.paths import WORKBOOK_SUFFIXES

_LARGE_BYTES = 5_000_000


@contextlib.contextmanager
def at_once_if_large_workbook(files: Iterable[Path]) -> Iterator[None]:
    """Lets the system end the process on Ctrl-C. Only for work that writes nothing."""
    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if not (is_ours and any(map(_is_large_workbook, files))):
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def _is_large_workbook(file: Path) -> bool:
    try:
        return file.suffix.lower() in WORKBOOK_SUFFIXES and file.stat().st_size > _LARGE_BYTES
    except OSError:  # the reader says what is wrong with it
        return False
