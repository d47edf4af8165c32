"""The command's frame, and options made from the one description of each parameter."""

import contextlib
import functools
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any

import typer

from .._core import __version__
from .._parameters import PARAMETERS

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
Command = Callable[..., None]


def _version(asked: bool) -> None:
    if asked:
        print(f"breakqty {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Show the version.")
    ] = False,
) -> None:
    """The order size above which shipping direct beats holding stock. Try: breakqty demo"""


def command(**panels: Mapping[str, str]) -> Callable[[Command], Command]:
    """Registers a command whose `**options` get those of the described options that were given."""

    def register(function: Command) -> Command:
        *own, _ = inspect.signature(function).parameters.values()
        added = [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=typer.Option(None, help=text, rich_help_panel=panel.replace("_", " ")),
                annotation=(float if name in PARAMETERS else str) | None,
            )
            for panel, options in panels.items()
            for name, text in options.items()
        ]

        @functools.wraps(function)
        def run(**given: Any) -> None:
            function(**{name: value for name, value in given.items() if value is not None})

        run.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
        run.__annotations__ = {each.name: each.annotation for each in [*own, *added]}
        return app.command()(run)

    return register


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
