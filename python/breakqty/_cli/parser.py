"""The parser, with options made from the one description of each parameter."""

import argparse
import functools
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from .._model import remedies
from .._model.display import NO_LIMIT
from .._model.parameters import PARAMETERS
from .._reading.options import FILTERS
from .._settings.options import LISTS, SWITCHES


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


class Flags(remedies.Door):
    """Words settings as flags, ready to paste."""

    def names(self, settings: Sequence[str]) -> str:
        return " and ".join(map(flag, settings))

    def values(self, settings: Mapping[str, remedies.Value]) -> str:
        def word(name: str, value: bool | str) -> str:
            if value is True:
                return flag(name)
            return f'{flag(name)} "{value}"' if value else f"{flag(name)}="

        return " ".join(word(*pair) for pair in remedies.one_by_one(settings))


def number(name: str, text: str) -> float:
    """An option's value; a fraction may be written as a percentage."""
    if text.strip().lower() == NO_LIMIT:
        return math.inf
    if text.endswith("%") and PARAMETERS[name].is_fraction:
        return float(text.removesuffix("%")) / 100
    return float(text)


def _add_option(group: Any, name: str, help_text: str) -> None:
    if name in LISTS:
        form = "COLUMN=VALUE" if name in FILTERS else "TEXT"
        group.add_argument(flag(name), action="append", metavar=form, help=help_text)
        return
    if name in SWITCHES:
        group.add_argument(flag(name), action="store_true", help=help_text)
        return
    if name not in PARAMETERS:
        group.add_argument(flag(name), metavar="TEXT", help=help_text)
        return
    convert: Any = functools.partial(number, name)
    convert.__name__ = "number"  # for argparse's complaint
    group.add_argument(flag(name), type=convert, metavar="N", help=help_text)


class Parser(argparse.ArgumentParser):
    """Passes a command only the options that were given. Without a command, it shows its help."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working once a later option began with the same letters.
        super().__init__(allow_abbrev=False, argument_default=argparse.SUPPRESS, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-3 is no option
        self.set_defaults(run=self.print_help)

    @functools.cached_property
    def commands(self) -> "argparse._SubParsersAction[Parser]":
        return self.add_subparsers(title="commands", metavar="COMMAND")

    def command(
        self, run: Callable[..., int | None], groups: Mapping[str, Mapping[str, str]] | None = None
    ) -> "Parser":
        """Adds the function as a command, with groups of options by name and help."""
        parser = self.commands.add_parser(
            run.__name__,
            prog=f"{self.prog} {run.__name__}",
            usage="%(prog)s [options]",
            help=run.__doc__,
            description=run.__doc__,
        )
        parser.set_defaults(run=run)
        for title, options in (groups or {}).items():
            group = parser.add_argument_group(title)
            for name, text in options.items():
                _add_option(group, name, text)
        return parser
