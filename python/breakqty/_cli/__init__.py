"""Takes a command line, and gives printed results, files and an exit code.

It rests on argparse, as start-up is a good part of a plan's time. For the same reason a module
that needs polars is imported only by the command that runs it.
"""

import contextlib
import errno
import gc
import io
import os
import sys
from typing import NoReturn

from .._errors import InputError
from ..excel._setup import dependencies

_PROBLEM, _BAD_INPUT, _INTERRUPTED = 1, 2, 130
_M_ARENA_MAX, _HEAPS = -8, 4
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def main() -> None:
    prepare_process()
    try:
        from . import commands

        try:
            sys.exit(commands.run())
        finally:
            if sys.stdout:
                sys.stdout.flush()  # here a failure can still be told
    except (InputError, MemoryError) as error:
        _stop(_BAD_INPUT, f"breakqty: {str(error) or 'out of memory'}")
    except BrokenPipeError:  # whoever read our output, such as `head`, has seen enough
        _drop_output()
        sys.exit(_PROBLEM)
    except KeyboardInterrupt:
        interrupted()
    except Exception as error:
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            _drop_output()
            _stop(_BAD_INPUT, f"breakqty: cannot write the output: {error.strerror}")
        # A broken dependency can raise anything, at any import. Only then is it no fault of ours.
        finding = dependencies.examine()
        if not finding.cure:
            raise
        print(finding)
        sys.exit(_PROBLEM)
    finally:
        gc.freeze()  # spares the last collection, on the way out
        gc.enable()


def _drop_output() -> None:
    """Keeps Python from trying once more to write standard output, on its way out."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def prepare_process() -> None:
    """Sets up a process that is ours alone. It must come before numpy is loaded."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            _keep_every_letter(stream)
    gc.disable()  # a run is short and makes few cycles; collecting would take a tenth of it
    # Between products its idle threads spin, and take the processors from ours.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        _share_free_memory()


def _share_free_memory() -> None:
    """Keeps glibc from giving each short-lived thread a heap of its own, which it never empties."""
    import ctypes

    with contextlib.suppress(AttributeError):  # another C library
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, _HEAPS)


def _keep_every_letter(stream: io.TextIOWrapper) -> None:
    """Windows gives a pipe or a file a code page with few letters, unless told otherwise."""
    chosen = stream.isatty() or os.environ.get("PYTHONIOENCODING")
    stream.reconfigure(encoding=stream.encoding if chosen else "utf-8", errors="backslashreplace")


def interrupted() -> NoReturn:
    """Ends the process after a Ctrl-C."""
    from .._running import background

    print("breakqty: stopped", file=sys.stderr, flush=True)
    if background.is_busy():
        # Python's orderly end would crash a thread that is still within a Rust library.
        sys.stdout.flush()
        os._exit(_INTERRUPTED)
    sys.exit(_INTERRUPTED)


def _stop(code: int, message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(code)
