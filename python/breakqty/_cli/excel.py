"""`breakqty excel`: the add-in."""

from pathlib import Path

from .._report import files
from .parser import Parser


def build(output: Path = Path("breakqty.xlam")) -> None:
    """Write the add-in to a file, on any system."""
    from ..excel._addin import xlam

    with files.replacing(files.check(output, [".xlam"])) as scratch:
        scratch.write_bytes(xlam.build())
    print(f"Wrote {output}")


def install() -> None:
    """Install the add-in for this Windows user. Run it again after an upgrade."""
    from ..excel._setup import installation, profiles

    print(installation.install(profiles.Profile.current()))


def uninstall() -> None:
    """Remove the add-in."""
    from ..excel._setup import installation, profiles

    print(installation.uninstall(profiles.Profile.current()))


def doctor(excel: bool = False) -> int:
    """Check the set-up, and name the cure for what is wrong. Exits with 1 if anything is."""
    from ..excel._setup import doctor, profiles

    profile = profiles.Profile.current()
    findings = doctor.examine(profile)
    if excel:
        findings += doctor.try_in_excel(profile)
    print(*findings, "", doctor.ADVICE, sep="\n")
    return int(any(finding.cure for finding in findings))


def register(root: Parser) -> None:
    group = root.commands.add_parser("excel", help="Build, install and check the Excel add-in.")
    group.command(build).add_output("The .xlam file.")
    group.command(install)
    group.command(uninstall)
    group.command(doctor).add_argument(
        "--excel", action="store_true", help="Also try formulas in Excel."
    )
