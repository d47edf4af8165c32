"""The command's frame, with options made from the one description of each parameter."""

import argparse
import contextlib
import functools
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from .._parameters import PARAMETERS


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def number(name: str, text: str) -> float:
    """An option's value; a fraction may be written as a percentage."""
    return (
        float(text[:-1]) / 100
        if text.endswith("%") and PARAMETERS[name].is_fraction
        else float(text)
    )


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
                kind: Any = (
                    functools.partial(number, name)
                    if name in PARAMETERS
                    else functools.partial(str)
                )
                kind.__name__ = "number"  # for argparse's complaint
                shown = "N" if name in PARAMETERS else "TEXT"
                group.add_argument(flag(name), type=kind, metavar=shown, help=text)
        return parser


@contextlib.contextmanager
def progress(doing: str) -> Iterator[None]:
    """Says on a terminal what is going on, for as long as it is."""
    terminal = sys.stderr.isatty()
    if terminal:
        print(f"{doing}...", end="\r", file=sys.stderr, flush=True)
    try:
        yield
    finally:
        if terminal:
            print(" " * (len(doing) + 3), end="\r", file=sys.stderr, flush=True)
