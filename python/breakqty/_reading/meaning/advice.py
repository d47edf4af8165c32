"""The reading options that a message suggests, with values that are safe in any shell."""

import re
from collections.abc import Sequence

from ..._model.remedies import giving

ALL = "(all)"
"""As a value of `only`, this keeps every line and takes no meaning from the column."""
_MOST_VALUES = 30
_MOST_TO_KEEP = 8
_LONGEST_VALUE = 100
_SPECIAL = re.compile(r"[\"$`%!\\\x00-\x1f“”„]")
"""What a shell would act on even between quotes."""


def pasteable(text: str) -> str:
    """Puts "?" for what a shell would act on. A filter takes that for the text itself."""
    return _SPECIAL.sub("?", text[:_LONGEST_VALUE]).strip()


def as_is() -> str:
    """Suggests taking every line as it stands."""
    return giving(as_is=True)


def column(role: str, header: str) -> str:
    """Suggests this column for a role, or with an empty header none."""
    return giving(**{f"{role}_column": pasteable(header)})


def filters(option: str, header: str, values: Sequence[str]) -> str:
    """Suggests a filter on these values. Of very many, the next run names the rest."""
    return giving(**{option: _filter([header], values)})


def ignore(*headers: str) -> str:
    """Suggests taking no meaning from these columns."""
    return giving(only=_filter(headers, [ALL]))


def keep(header: str, kept: Sequence[str], left_out: Sequence[str]) -> str:
    """Suggests the filters that confirm this choice among a column's values."""
    if len(kept) <= _MOST_TO_KEEP:
        return filters("only", header, kept)
    if not left_out:
        return ignore(header)
    return giving(only=_filter([header], [ALL]), exclude=_filter([header], left_out))


def _filter(headers: Sequence[str], values: Sequence[str]) -> dict[str, list[str]]:
    shown = [pasteable(value) for value in values[:_MOST_VALUES]]
    return {pasteable(header).replace("=", "?").lstrip("-"): shown for header in headers}


def lines(count: int) -> str:
    return "1 line" if count == 1 else f"{count:,} lines"
