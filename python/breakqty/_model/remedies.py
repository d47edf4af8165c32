"""How a message names the setting that would settle it.

A layer says which setting it means, and the door that the user came in by has the words for that:
a flag, a keyword, or a row of the Settings sheet.
"""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar

Value = bool | str | Mapping[str, Sequence[str]]
"""True for a switch, a text, or a filter's values by column. An empty text is no column."""

NO_COLUMN = "(none)"
AND = "; "
"""Parts several filters in one cell."""


class Door:
    """Words settings as rows of names and values, as Excel has them. Other doors override this."""

    def names(self, settings: Sequence[str]) -> str:
        """Names settings whose values are the user's to choose."""
        return f"the Settings row{'s' * (len(settings) > 1)} {' and '.join(settings)}"

    def trusted_file(self, name: str) -> str:
        """Says how to give a setting's file oneself, and not by way of stored settings."""
        return f"name it with {self.names([name])}"

    def values(self, settings: Mapping[str, Value]) -> str:
        """Gives settings with their values, ready to be copied."""
        cells: dict[str, list[str]] = {}
        for name, text in one_by_one(settings):
            cells.setdefault(name, []).append("yes" if text is True else text or NO_COLUMN)
        rows = [f'{_shown(name)} set to "{AND.join(texts)}"' for name, texts in cells.items()]
        return f"the Settings row{'s' * (len(rows) > 1)} {' and '.join(rows)}"


def _shown(name: str) -> str:
    """Quotes the one name that would otherwise read as part of the sentence."""
    return repr(name) if name == "only" else name


_DOOR: ContextVar[Door] = ContextVar("door")


@contextlib.contextmanager
def worded_for(door: Door) -> Iterator[None]:
    """Lets this door word the remedies of all the work within the block."""
    token = _DOOR.set(door)
    try:
        yield
    finally:
        _DOOR.reset(token)


def setting(*names: str) -> str:
    """Names settings as the user would give them."""
    return _DOOR.get(Door()).names(names)


def trusted_file(name: str) -> str:
    """Says how the user would give a setting's file on purpose."""
    return _DOOR.get(Door()).trusted_file(name)


def giving(**settings: Value) -> str:
    """Words settings with these values as the user would give them."""
    return _DOOR.get(Door()).values(settings)


def one_by_one(settings: Mapping[str, Value]) -> Iterator[tuple[str, bool | str]]:
    """Lists the settings with one value each. A filter comes once for each COLUMN=VALUE."""
    for name, value in settings.items():
        if isinstance(value, Mapping):
            yield from ((name, f"{column}={x}") for column in value for x in value[column])
        else:
            yield name, value
