"""A history command's arguments, sorted into what each layer takes."""

import sys
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._errors import InputError
from .._model.inputs import FIGURES, PLANNING
from .._model.model import Model
from .._reading import paths
from .._reading.options import READING, ReadOptions
from .._report import files as output_files
from .._settings import settings_table
from .._settings.options import Options
from .._settings.options import missing as options_missing
from . import items, missing
from .parser import flag, number

ONE_ITEM = [row for name, row in items.FIGURES.items() if name not in PLANNING]
"""The figures that take the place of files."""


@dataclass(frozen=True)
class Request:
    files: list[Path]
    output: Path | None
    options: dict[str, Any]
    """Only those that were given, as flags or in the settings."""
    stored: frozenset[str] = frozenset()
    """Those that came from the settings."""

    @staticmethod
    def of(
        arguments: dict[str, Any],
        formats: Sequence[str] = output_files.TABLE_FORMATS,
        *,
        writes_a_plan: bool = False,
    ) -> "Request":
        """Refuses an output that cannot be written, before any work is spent on it.

        Only a plan may take the place of the previous one, also where that has the settings.
        """
        options = dict(arguments)
        files, output = options.pop("files"), options.pop("output", None)
        settings, without = options.pop("settings", None), options.pop("without", [])
        flags, switched_off = set(options), settings_table.resting_on(without)
        for name in flags & switched_off.keys():
            raise InputError(f"{flag(name)} cannot go with {flag(f'no_{switched_off[name]}')}")
        if settings:
            from .._settings import settings_file

            stored = settings_file.read(settings, flags | switched_off.keys())
            stored = {name: x for name, x in stored.items() if name not in switched_off}
            options = settings_table.overridden(stored, options)
        if output:
            plans = [
                Path(x).expanduser().resolve() for x in (options.get("previous"), settings) if x
            ]
            if writes_a_plan and options.get("previous"):
                plans = [file for file in plans if file != plans[0]]
            named = [*files, *filter(None, map(options.get, ("items", "erp_rules"))), *plans]
            inputs = [file for path in named for file in paths.files_at(path)]
            output_files.check(output, formats, inputs)
        return Request(files, output, options, frozenset(options.keys() - flags))

    def history_options(self) -> tuple[ReadOptions, Options]:
        if not self.files:
            raise InputError("name at least one file or folder with orders")
        if groups := options_missing(self.options):
            raise InputError(missing.message(groups, sys.argv[1:], self.options))
        self._refuse_all_but([*READING, *PLANNING], "is for one item, without files")
        return settings_table.as_options(self.options)

    def one_item(self) -> tuple[Model, str]:
        """The model and the method."""
        self._refuse_all_but([*items.OPTIONS, *self.stored], "needs a file with orders")
        return items.model({name: x for name, x in self.options.items() if name in items.OPTIONS})

    def _refuse_all_but(self, names: Collection[str], why: str) -> None:
        for name in self.options:
            if name not in names:
                raise InputError(f"{flag(name)} {why}")


def varied(texts: Sequence[str]) -> dict[str, list[float]]:
    """The one or two inputs that --vary names, with their values."""
    inputs = dict(map(_name_and_values, texts))
    if len(inputs) not in (1, 2) or len(inputs) < len(texts):
        raise InputError(
            "give --vary for one input, or for two different ones, as in --vary lead-time=1,2,3"
        )
    return inputs


def _name_and_values(text: str) -> tuple[str, list[float]]:
    name, _, values = text.partition("=")
    name = name.strip().replace("-", "_")
    if name not in {*items.FIGURES, *FIGURES}:
        raise InputError(f"--vary needs the name of an input, such as lead-time, but has {name!r}")
    try:
        return name, [number(name, value) for value in values.split(",")]
    except ValueError:
        raise InputError(f"--vary needs numbers, as in lead-time=1,2,3, but has {text!r}") from None
