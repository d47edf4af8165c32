"""Words settings as the keywords of a script's calls."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import AbstractContextManager

from .._model import remedies
from .._reading.options import READING


class _Keywords(remedies.Door):
    def names(self, settings: Sequence[str]) -> str:
        return " and ".join(map(_keyword, settings)) + _whose(settings)

    def values(self, settings: Mapping[str, remedies.Value]) -> str:
        return ", ".join(f"{_keyword(x)}{settings[x]!r}" for x in settings) + _whose(settings)


def in_keywords() -> AbstractContextManager[None]:
    """Lets the messages within a block suggest keywords."""
    return remedies.worded_for(_Keywords())


def _keyword(name: str) -> str:
    return f"{name.removesuffix('_column')}="


def _whose(settings: Collection[str]) -> str:
    return " in read_orders" if READING.keys() & settings else ""
