"""The one error that bad input raises."""

import contextlib
from collections.abc import Iterable, Iterator


class InputError(ValueError):
    """Input that breakqty cannot use. The message names the cause and what is allowed."""

    __module__ = "breakqty"


@contextlib.contextmanager
def about(subject: str) -> Iterator[None]:
    """Puts the subject in front of any complaint within the block, which keeps its kind."""
    try:
        yield
    except InputError as error:
        error.args = (f"{subject}: {error}",)
        raise


def listed(names: Iterable[object], most: int = 12) -> str:
    """Lists names for a message, quoted, and cut short if there are many."""
    shown = [repr(str(name)[:60]) for name in names]
    more = f" and {len(shown) - most:,} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + more
