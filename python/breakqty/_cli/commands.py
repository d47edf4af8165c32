"""All the commands, under one parser."""

from .._core import __version__
from .._model.remedies import worded_for
from .._running import progress
from . import excel, histories, items, paper
from .parser import Flags, Parser


def run() -> int | None:
    """Runs the command on the command line, and returns its exit code."""
    parser = Parser(
        prog="breakqty",
        description="The order size above which shipping direct beats holding stock.",
        epilog="New here? Try: breakqty demo",
    )
    parser.add_argument("--version", action="version", version=f"breakqty {__version__}")
    for module in (histories, items, paper, excel):
        module.register(parser)
    options = vars(parser.parse_args())
    with progress.one_wait(), worded_for(Flags()):
        code: int | None = options.pop("run")(**options)
    return code
