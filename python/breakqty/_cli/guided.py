"""Plan with breakqty: from exports to an open plan, with no macro and nothing to type.

The installer's shortcuts run this module in a console window, with the files dropped on them.
"""

import sys
import traceback
from pathlib import Path

from .._errors import InputError
from . import desktop, interrupted, prepare_process


def main(dropped: list[str]) -> int:
    """Plans, and after any problem waits for the user to mend it. Returns the exit code."""
    prepare_process()
    print("Plan with breakqty", end="\n\n", flush=True)
    files = list(map(Path, dropped))
    while True:
        try:
            if not (files := files or desktop.ask_for_exports()):
                return 0
            from . import beside_exports  # here, so that a broken library's error is shown too

            if plan := beside_exports.attempt(files):
                if not desktop.show(plan):
                    _waited("Press Enter to close this window.")
                return 0
        except (InputError, MemoryError, OSError) as error:
            print(f"\nNo plan was made: {str(error) or 'out of memory'}")
        except Exception:  # the window would close on it
            print(f"\nNo plan was made, through a fault in breakqty:\n{traceback.format_exc()}")
        if not _waited("Press Enter to plan, or close this window."):
            return 1


def _waited(prompt: str) -> bool:
    """Keeps the window open until Enter is pressed, and tells whether it was."""
    try:
        input(f"\n{prompt} ")
    except EOFError:
        return False
    print()
    return True


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        interrupted()
