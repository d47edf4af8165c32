"""The `breakqty` command: a thin door onto the Python calls."""

import io
import sys

from .._errors import InputError
from . import excel, histories, items
from .app import app

__all__ = ["excel", "histories", "items", "main"]


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows pipe has few letters
    try:
        app(prog_name="breakqty")
    except (InputError, MemoryError) as error:
        print(f"breakqty: {str(error) or 'out of memory'}", file=sys.stderr)
        sys.exit(2)
