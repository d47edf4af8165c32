"""What every call from a script needs round it."""

import contextlib
from collections.abc import Iterator

from .._reading.fork import require_working_polars
from .keywords import in_keywords


@contextlib.contextmanager
def from_a_script() -> Iterator[None]:
    """Refuses a process in which polars would hang, and has messages suggest keywords."""
    require_working_polars()
    with in_keywords():
        yield
