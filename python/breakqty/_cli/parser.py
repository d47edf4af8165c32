"""The parser, with options made from the one description of each parameter."""

import argparse
import functools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from .._model import remedies
from .._model.display import NO_LIMIT
from .._model.inputs import PARAMETERS
from .._model.parameters import File, Parameter, Setting, Several, Switch
from .._reading.options import Filter

_HELP_COLUMN = 28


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


def _add_option(group: Any, setting: Setting, *, is_brief: bool) -> None:
    about = setting.help
    if is_brief and isinstance(setting, Parameter):
        about = f"{setting.meaning}, such as {setting.example}."
    add = functools.partial(group.add_argument, flag(setting.name), help=about)
    if isinstance(setting, Several):
        form = "COLUMN=VALUE" if isinstance(setting, Filter) else "TEXT"
        add(action="append", metavar=form, help=f"{setting.help} May be repeated.")
    elif isinstance(setting, Switch):
        add(action="store_true")
    elif isinstance(setting, Parameter):
        convert: Any = functools.partial(number, setting.name)
        convert.__name__ = "number"  # for argparse's complaint
        add(type=convert, metavar="N")
    else:
        add(metavar="FILE" if isinstance(setting, File) else "TEXT")


class Parser(argparse.ArgumentParser):
    """Passes a command only the options that were given. Without a command, it shows its help."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation would stop working once a later option began with the same letters.
        settings |= {"allow_abbrev": False, "argument_default": argparse.SUPPRESS}
        layout = functools.partial(argparse.HelpFormatter, max_help_position=_HELP_COLUMN)
        super().__init__(formatter_class=layout, **settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1e-3 is no option
        self.set_defaults(run=self.print_help)

    @functools.cached_property
    def commands(self) -> "argparse._SubParsersAction[Parser]":
        return self.add_subparsers(title="commands", metavar="COMMAND")

    def command(self, run: Callable[..., int | None]) -> "Parser":
        """Adds the function as a command."""
        parser = self.commands.add_parser(
            run.__name__,
            prog=f"{self.prog} {run.__name__}",
            usage="%(prog)s [options]",
            help=run.__doc__,
            description=run.__doc__,
        )
        parser.set_defaults(run=run)
        return parser

    def add_settings(
        self, title: str, settings: Iterable[Setting], *, is_brief: bool = False
    ) -> None:
        """Adds a flag for each setting, under a title. Brief help has an example for the range."""
        group = self.add_argument_group(title)
        for setting in settings:
            _add_option(group, setting, is_brief=is_brief)

    def add_opposites(self, settings: Iterable[Setting]) -> None:
        """Adds for each setting a flag such as --no-min-max, which lists its name in `without`."""
        for setting in settings:
            opposite = flag(f"no_{setting.name}")
            self.add_argument(
                opposite,
                dest="without",
                action="append_const",
                const=setting.name,
                help=argparse.SUPPRESS,
            )

    def add_output(self, about: str) -> None:
        """Adds the flag that names the file to write."""
        self.add_argument("-o", "--output", type=Path, metavar="FILE", help=about)
