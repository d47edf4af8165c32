"""`breakqty excel`: the add-in."""

from pathlib import Path
from typing import Annotated

import typer

from .._report import output as outputs
from .app import app

group = typer.Typer(no_args_is_help=True, help="Build, install and check the Excel add-in.")
app.add_typer(group, name="excel")


@group.command()
def build(
    output: Annotated[Path, typer.Option("--output", "-o", help="The .xlam file.")] = Path(
        "breakqty.xlam"
    ),
) -> None:
    """Write the add-in to a file, on any system."""
    from ..excel import _addin

    with outputs.replacing(outputs.check(output, [".xlam"])) as scratch:
        scratch.write_bytes(_addin.build())
    print(f"Wrote {output}")


@group.command()
def install() -> None:
    """Install the add-in for this Windows user. Run it again after an upgrade."""
    from ..excel import _setup

    print(_setup.install(_setup.Setup.current()))


@group.command()
def uninstall() -> None:
    """Remove the add-in."""
    from ..excel import _setup

    print(_setup.uninstall(_setup.Setup.current()))


@group.command()
def doctor(
    excel: Annotated[bool, typer.Option("--excel", help="Also try formulas in Excel.")] = False,
) -> None:
    """Check the set-up, and name the cure for what is wrong. Exits with 1 if anything is."""
    from ..excel import _doctor, _setup

    setup = _setup.Setup.current()
    findings = _doctor.examine(setup) + (_doctor.try_in_excel(setup) if excel else [])
    print(*findings, "", _doctor.ADVICE, sep="\n")
    raise typer.Exit(int(any(finding.cure for finding in findings)))
