"""Finds Microsoft Defender's rules that keep Excel from starting Python.

Microsoft's security baseline has both. They come by group policy, by Intune, or from this PC.
"""

import ntpath
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..._errors import InputError
from . import windows
from .findings import WITHOUT_MACROS
from .profiles import Profile

CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_RULES = {
    CHILD_PROCESSES: "Block all Office applications from creating child processes",
    WIN32_CALLS: "Block Win32 API calls from Office macros",
}
_KEYS = (
    r"HKLM\Software\Policies\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR",
    r"HKLM\Software\Policies\Microsoft\Windows Defender\Policy Manager",
    r"HKLM\Software\Microsoft\Windows Defender\Windows Defender Exploit Guard\ASR",
)
"""The first that has a rule decides."""
_BLOCK, _WARN = "1", "6"
_SYSTEM_PROFILE = r"%SystemRoot%\System32\config\systemprofile"
_AS_SYSTEM = {
    "%userprofile%": _SYSTEM_PROFILE,
    "%localappdata%": rf"{_SYSTEM_PROFILE}\AppData\Local",
    "%appdata%": rf"{_SYSTEM_PROFILE}\AppData\Roaming",
    "%temp%": r"%SystemRoot%\Temp",
    "%tmp%": r"%SystemRoot%\Temp",
    "%username%": "SYSTEM",
    "%homepath%": "",
}
"""Defender runs as SYSTEM, so these never lead to the user's own folders."""
_WILDCARDS = {"*": r"[^\\]*", "?": r"[^\\]"}
_GUID = re.compile(r"[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def check(profile: Profile) -> None:
    """Reads the registry, and raises an error with the cure if a rule is in the way."""
    values: dict[str, object] = {}
    for key in _KEYS:
        values |= windows.registry(key)
    needed = {CHILD_PROCESSES: profile.python.with_name("pythonw.exe"), WIN32_CALLS: profile.addin}
    if problem := blocked(values, needed):
        raise InputError(problem)


def blocked(values: Mapping[str, object], needed: Mapping[str, Path]) -> str:
    """Names the rules in the way and their cure, from registry values by lower-case path.

    `needed` has the file that each rule must let pass. The text is empty if no rule is in the way.
    """
    asks = [
        f"exclude {file} from '{_RULES[rule]}' ({rule})"
        for rule, file in needed.items()
        if _state(values, rule) in (_BLOCK, _WARN) and not _is_excluded(values, rule, file)
    ]
    if not asks:
        return ""
    return (
        f"Its rules may stop the add-in, so that every BQ_ cell shows #N/A. They do nothing if "
        f"another antivirus program is the active one. {WITHOUT_MACROS} For the add-in, ask your "
        f"IT department to {' and to '.join(asks)}. For all users, they put * in place of the "
        "user's name; %LOCALAPPDATA% and %APPDATA% do not work there. If they have done so, "
        "Windows may hide it from this check."
    )


def _state(values: Mapping[str, object], rule: str) -> str:
    for key in map(str.lower, _KEYS):
        if (own := rf"{key}\rules\{rule}") in values:
            return str(values[own]).strip()
        if among := re.search(rf"{rule}}}?=(\d)", str(values.get(rf"{key}\asrrules")).lower()):
            return among[1]
    return ""


def _is_excluded(values: Mapping[str, object], rule: str, file: Path) -> bool:
    """Tells whether an exclusion names the file or a folder above it.

    As in Defender, a wildcard stays within the name of one folder or file.
    """
    for exclusion in _exclusions(values, rule):
        path = ntpath.normcase(_expanded(exclusion.strip('" '))).rstrip("\\")
        pattern = "".join(_WILDCARDS.get(letter, re.escape(letter)) for letter in path)
        if path and re.fullmatch(rf"{pattern}(\\.*)?", ntpath.normcase(file)):
            return True
    return False


def _expanded(path: str) -> str:
    """Fills in the variables as Defender does: SYSTEM's own, and then those of the whole PC."""
    as_system = re.sub(r"%\w+%", lambda name: _AS_SYSTEM.get(name[0].lower(), name[0]), path)
    return re.sub(r"%([\w()]+)%", lambda name: os.environ.get(name[1].upper(), name[0]), as_system)


def _exclusions(values: Mapping[str, object], rule: str) -> Iterator[str]:
    """Yields the paths excluded from all rules or from this one, as a value's name or in a list."""
    for name, value in values.items():
        _, is_general, path = name.partition("\\asronlyexclusions")
        if is_general:
            yield from [path[1:]] if path else str(value).split("|")
        elif "asronlyperruleexclusions" in name:
            _, *parts = re.split(f"({_GUID.pattern})", f"{name}={value}".lower())
            for owner, paths in zip(parts[::2], parts[1::2], strict=True):
                yield from re.split("[=|>]", paths) if owner == rule else []
