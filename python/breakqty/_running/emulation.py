"""Lets polars load in an x64 Python that Windows on ARM emulates."""

import os
import sys


def allow_polars() -> None:
    """Switches off polars' check of the processor where that check cannot work.

    Such a Python reports the real processor. polars then asks it for no x64 features, and fails on
    the first that it needs. The setting passes on to every process that we start.
    """
    if sys.platform == "win32" and "(AMD64)" in sys.version:
        import platform

        if platform.machine().upper() == "ARM64":
            os.environ.setdefault("POLARS_SKIP_CPU_CHECK", "1")
