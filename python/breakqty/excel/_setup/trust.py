"""Finds out whether Excel's Trust Center, or a policy, keeps the add-in's macros from running.

Trying it in Excel would not tell, since an automated Excel enables all macros.
"""

import ntpath
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from ..._errors import InputError
from . import windows
from .findings import WITHOUT_MACROS
from .profiles import Profile

_USER = r"HKCU\Software\Microsoft\Office\16.0"
"""16.0 is every Office from 2016 on."""
_POLICIES = (
    r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0",
    r"HKCU\Software\Policies\Microsoft\Office\16.0",
    r"HKLM\Software\Policies\Microsoft\Office\16.0",
)
_KEYS = (
    *_POLICIES,
    rf"{_USER}\Excel\Security",
    rf"{_USER}\Common\Security",
)
_BLOCKS = {
    r"common\vbaoff": "VBA is switched off for Office",
    r"excel\security\disablealladdins": "'Disable all Application Add-ins' is ticked",
}
"""Each of these stops the add-in even in a trusted folder."""
_SIGNATURES = (r"excel\security\requireaddinsig", r"common\security\requirealwaysonmacrosig")
_ONLY_LISTED = r"excel\resiliency\restricttolist"
_LISTED = r"excel\resiliency\addinlist\breakqty.xlam"
_XLSTART = r"\microsoft\excel\xlstart"
_MACROS = r"excel\security\vbawarnings"
_ENABLE_ALL, _NOTIFY, _SIGNED_ONLY = 1, 2, 3
_LOCATIONS = r"excel\security\trusted locations"
_USER_LOCATIONS = r"common\security\trusted locations\allow user locations"
_TRUST_CENTER = "Change it under File > Options > Trust Center > Trust Center Settings."
_ASK_IT = "A policy sets this; ask your IT department to {}."
_TRUST_THE_FOLDER = "make the folder of breakqty.xlam a trusted location"


def check(profile: Profile) -> None:
    """Reads the registry, and raises an error with the cure if the add-in is blocked."""
    from .._addin.xlam import is_signed

    values: dict[str, object] = {}
    for key in _KEYS:
        values |= windows.registry(key)
    has_signature = profile.addin.is_file() and is_signed(profile.addin.read_bytes())
    if problem := blocked(values, windows.on_its_share(profile.roaming), is_signed=has_signature):
        raise InputError(f"{problem} {WITHOUT_MACROS}")


def blocked(values: Mapping[str, object], roaming: Path, *, is_signed: bool = False) -> str:
    """Names what blocks the add-in and its cure, from registry values by lower-case path.

    `roaming` is the user's folder of that name. The text is empty if nothing blocks it.
    """
    if problem := _barred(values, is_signed=is_signed):
        return f"Excel will not run the add-in: {problem}"
    macros, macros_cure = _setting(values, _MACROS)
    if macros == _ENABLE_ALL or (is_signed and macros in (None, _NOTIFY, _SIGNED_ONLY)):
        return ""

    untrusted = "Excel will not run macros from its XLSTART folder"
    disabled, cure = _setting(values, rf"{_LOCATIONS}\alllocationsdisabled", "allow them")
    if disabled:
        return f"{untrusted}: all trusted locations are disabled. {cure}"
    on_network, cure = _setting(values, rf"{_LOCATIONS}\allownetworklocations", "allow them")
    if roaming.drive.startswith("\\\\") and not on_network:
        return f"{untrusted}: it is on the network, and locations there are not trusted. {cure}"
    user_locations, _ = _setting(values, _USER_LOCATIONS)
    if user_locations == 0 and not _trusts_xlstart(values, _POLICIES, roaming):
        cure = _ASK_IT.format(_TRUST_THE_FOLDER)
        return f"{untrusted}: only locations named by a policy are trusted. {cure}"
    # Excel lists XLSTART itself when it first runs.
    never_ran = not _locations(values, [_USER]) and macros in (None, _NOTIFY)
    if never_ran or _trusts_xlstart(values, [*_POLICIES, _USER], roaming):
        return ""
    return f"{untrusted}: it is not among the trusted locations. {macros_cure}"


def _barred(values: Mapping[str, object], *, is_signed: bool) -> str:
    """Names a setting that stops the add-in even in a trusted folder, with its cure."""
    for name, cause in _BLOCKS.items():
        value, cure = _setting(values, name, "exempt you from it")
        if value:
            return f"{cause}. {cure}"
    for name in () if is_signed else _SIGNATURES:
        value, cure = _setting(values, name, "sign breakqty.xlam, or to exempt you")
        if value:
            return f"add-ins must be signed, and this one is not. {cure}"
    listed = str(_setting(values, _LISTED)[0])
    if listed == "0" or (_setting(values, _ONLY_LISTED)[0] and listed not in ("1", "2")):
        cure = _ASK_IT.format("put breakqty.xlam on the 'List of managed add-ins' with the value 1")
        return f"it is not among the add-ins that are allowed. {cure}"
    return ""


def _setting(
    values: Mapping[str, object], name: str, ask: str = _TRUST_THE_FOLDER
) -> tuple[object, str]:
    """Gives a policy's value, or else the user's, and says who can change it."""
    for root in _POLICIES:
        if (path := rf"{root}\{name}".lower()) in values:
            return values[path], _ASK_IT.format(ask)
    return values.get(rf"{_USER}\{name}".lower()), _TRUST_CENTER


def _locations(values: Mapping[str, object], roots: Sequence[str]) -> list[str]:
    """Lists the keys of the trusted locations."""
    below = tuple(f"{root}\\".lower() for root in roots)
    return [
        path.removesuffix("\\path")
        for path in values
        if path.startswith(below) and "\\trusted locations\\" in path and path.endswith("\\path")
    ]


def _trusts_xlstart(values: Mapping[str, object], roots: Sequence[str], roaming: Path) -> bool:
    """Tells whether a location is that folder, or lies above it and allows its subfolders."""
    appdata = ntpath.normcase(roaming)
    variables = {"%appdata%": appdata, "%userprofile%": ntpath.dirname(ntpath.dirname(appdata))}
    for key in _locations(values, roots):
        folder = ntpath.normcase(str(values[rf"{key}\path"])).rstrip("\\")
        folder = re.sub("%[a-z]+%", lambda name: variables.get(name[0], name[0]), folder)
        is_above = f"{appdata}{_XLSTART}".startswith(f"{folder}\\")
        if folder.endswith(_XLSTART) or (is_above and values.get(rf"{key}\allowsubfolders")):
            return True
    return False
