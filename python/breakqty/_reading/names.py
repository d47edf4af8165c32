"""Which column is which, going by its name."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .._errors import InputError, listed
from .vocabulary import HEADERS, LONGEST_NAME, key, keys, words

_MOST_LISTED = 40
_LINE_PREFIXES = set(keys(HEADERS["line_prefix"]["words"]))


@dataclass(frozen=True)
class Role:
    """What a column is for. `vocabulary/headers.toml` explains the fields."""

    name: str
    names: Sequence[str] = ()
    also: str = ""
    beside: Mapping[str, str] = field(default_factory=dict)
    words: str = ""
    stems: str = ""
    unless: str = ""
    rival: str = ""
    required: bool = False

    @cached_property
    def _ranks(self) -> dict[str, int]:
        groups = [*map(keys, self.names), *([name] for name in keys(self.also))]
        return {name: rank for rank, group in reversed(list(enumerate(groups))) for name in group}

    @cached_property
    def _last_rank(self) -> int:
        return max(self._ranks.values(), default=0) + 1

    @cached_property
    def _telling(self) -> tuple[set[str], set[str], set[str]]:
        return set(keys(self.words)), set(keys(self.stems)), set(keys(self.unless))

    def rank(self, header: str) -> int | None:
        """How well the header fits, 0 being best; None if it does not."""
        header = header[:LONGEST_NAME]
        without_unit = re.sub(r"\s*[(\[].*[)\]]\s*$", "", header)
        for name in (header, without_unit, _without_line_prefix(without_unit), _ungrouped(header)):
            if key(name) in self._ranks:
                return self._ranks[key(name)]
        if self.words or self.stems:
            parts, (wanted, stems, unwanted) = set(words(header)), self._telling
            has_stem = any(stem in part for stem in stems for part in parts)
            if (parts & wanted or has_stem) and not parts & unwanted:
                return self._last_rank
        return None

    def is_sure(self, header: str) -> bool:
        """Whether the header is among the role's first choices."""
        rank = self.rank(header)
        return rank is not None and rank < len(self.names)

    def matches(self, headers: Sequence[str]) -> list[int]:
        """The places of all the headers that fit, best first."""
        ranks = [(self.rank(header), place) for place, header in enumerate(headers)]
        return [place for _, place in sorted(pair for pair in ranks if pair[0] is not None)]

    def candidates(
        self, headers: Sequence[str], named: str | None, taken: Collection[int] = ()
    ) -> list[int]:
        """The places of the best-fitting headers. Naming the empty string asks for none."""
        free = without(headers, taken)
        if named is not None:
            return called(named, free)
        present = {key(header) for header in headers}
        allowed = {key(name) for name, other in self.beside.items() if key(other) in present}
        return self._guessed(free) or [i for i, x in enumerate(free) if key(x) in allowed][:1]

    def _guessed(self, headers: Sequence[str]) -> list[int]:
        matches = self.matches(headers)
        if not matches:
            return []
        best = headers[matches[0]]
        found = [place for place in matches if self.rank(headers[place]) == self.rank(best)]
        if self.rival and key(best).startswith(self.name):
            rivals = [place for place, header in enumerate(headers) if key(header) == self.rival]
            found += [place for place in rivals if place not in found]
        if not self.required and self.names and not self.is_sure(best):
            return found[:1]  # too faint a hint to stop for
        return found

    def problem(self, headers: Sequence[str], named: str | None, found: Sequence[int]) -> str:
        """What is wrong with having found these columns for the role, if anything."""
        if len(found) > 1:
            return f"the {self.name} column could be any of {listed(headers[i] for i in found)}"
        if not found and named:
            return f"there is no {self.name} column {named!r}"
        if not found and self.required:
            return f"no {self.name} column was found"
        return ""

    def choose(self, headers: Sequence[str], how: str) -> int | None:
        """The one column for this role. `how` tells the user how to settle a doubt."""
        found = self.candidates(headers, None)
        if problem := self.problem(headers, None, found):
            raise InputError(f"{problem}{'' if found else among(headers)}; {how}")
        return found[0] if found else None


def among(headers: Sequence[str]) -> str:
    return f" among {listed(filter(None, headers), _MOST_LISTED)}"


def called(name: str, headers: Sequence[str]) -> list[int]:
    """The places of the headers that the user means by this name."""
    if not name:
        return []
    same = [place for place, header in enumerate(headers) if header == name.strip()]
    alike = [place for place, header in enumerate(headers) if key(header) == key(name) != ""]
    return same or alike


def without(headers: Sequence[str], taken: Collection[int]) -> list[str]:
    return ["" if place in taken else header for place, header in enumerate(headers)]


def _without_line_prefix(header: str) -> str:
    prefix, _, rest = header.partition("/")
    return rest if rest and _LINE_PREFIXES & set(words(prefix)) else header


def _ungrouped(header: str) -> str:
    """Takes "Date - " off "Date - Order Date", where the group only repeats a word of the name."""
    group, _, name = header.partition(" - ")
    return name if key(group) in words(name) else header


ROLES = {
    name: Role(name, **names, required=name in ("item", "date", "quantity"))
    for name, names in HEADERS.items()
    if name not in ("number", "line_prefix")
}
ORDER_ROLES = tuple(
    ROLES[name]
    for name in ("item", "date", "quantity", "order_id", "customer", "location", "price")
)
