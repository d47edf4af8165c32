"""The Trust Center, its policies and Defender's rules, from registry values."""

from pathlib import PureWindowsPath

import pytest
from breakqty.excel._setup import defender, trust

USER = r"hkcu\software\microsoft\office\16.0"
POLICY = r"hkcu\software\policies\microsoft\office\16.0"
LOCATIONS = r"excel\security\trusted locations"
XLSTART = {rf"{USER}\{LOCATIONS}\location1\path": r"%APPDATA%\Microsoft\Excel\XLSTART"}
MACROS = r"excel\security\vbawarnings"
ROAMING = PureWindowsPath(r"C:\Users\Me\AppData\Roaming")


def blocked(values, **more):
    return trust.blocked(values, ROAMING, **more)


@pytest.mark.parametrize(
    "values",
    [
        {},
        XLSTART | {rf"{POLICY}\{MACROS}": 4},
        {rf"{USER}\{LOCATIONS}\alllocationsdisabled": 1, rf"{USER}\{MACROS}": 1},
        {
            rf"{USER}\excel\security\requireaddinsig": 1,
            rf"{POLICY}\excel\security\requireaddinsig": 0,
        },
    ],
)
def test_settings_that_let_the_add_in_run(values):
    assert blocked(values) == ""


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (r"common\vbaoff", 1, "VBA is switched off"),
        (r"excel\security\disablealladdins", 1, "Disable all Application Add-ins"),
        (r"excel\security\requireaddinsig", 1, "must be signed"),
        (r"common\security\requirealwaysonmacrosig", 1, "must be signed"),
        (rf"{LOCATIONS}\alllocationsdisabled", 1, "all trusted locations are disabled"),
    ],
)
@pytest.mark.parametrize(("root", "cure"), [(USER, "Trust Center"), (POLICY, "IT department")])
def test_settings_that_block_it_are_named_with_who_can_change_them(path, value, cause, root, cure):
    said = blocked(XLSTART | {rf"{root}\{path}": value})
    assert cause in said and cure in said


def test_xlstart_must_be_among_the_locations_that_count():
    others_only = {rf"{USER}\{LOCATIONS}\location0\path": r"C:\Program Files\Office\XLSTART"}
    assert "not among the trusted locations" in blocked(others_only)
    assert "IT department" in blocked({rf"{POLICY}\{MACROS}": 4})
    policy_only = {rf"{POLICY}\common\security\trusted locations\allow user locations": 0}
    assert "only locations named by a policy" in blocked(XLSTART | policy_only)


def test_where_add_ins_must_be_signed_a_signature_is_the_cure():
    baseline = XLSTART | {rf"{POLICY}\excel\security\requireaddinsig": 1, rf"{POLICY}\{MACROS}": 3}
    assert "to sign breakqty.xlam, or to exempt you" in blocked(baseline)
    assert "XLSTART" not in blocked(baseline) and blocked(baseline, is_signed=True) == ""


@pytest.mark.parametrize(
    ("only_listed", "listed", "runs"),
    [(1, None, False), (1, "1", True), (1, "2", True), (0, "0", False), (0, None, True)],
)
def test_the_list_of_managed_add_ins(only_listed, listed, runs):
    values = XLSTART | {rf"{POLICY}\excel\resiliency\restricttolist": only_listed}
    values |= {rf"{POLICY}\excel\resiliency\addinlist\breakqty.xlam": listed} if listed else {}
    assert ("List of managed add-ins" not in blocked(values)) == runs


@pytest.mark.parametrize(
    ("folder", "subfolders", "runs"),
    [
        ("%APPDATA%\\Microsoft\\", 1, True),
        (r"%UserProfile%\AppData", 1, True),
        (r"c:\users\me", 1, True),
        (r"%APPDATA%\Microsoft", 0, False),
        (r"%APPDATA%\Micro", 1, False),
        (r"C:\Program Files", 1, False),
    ],
)
def test_a_trusted_folder_above_counts_with_its_subfolders(folder, subfolders, runs):
    key = rf"{POLICY}\{LOCATIONS}\location1"
    values = {
        rf"{key}\path": folder,
        rf"{key}\allowsubfolders": subfolders,
        rf"{POLICY}\{MACROS}": 4,
    }
    assert (blocked(values) == "") == runs


DEFENDER = r"hklm\software\policies\microsoft\windows defender"
BY_POLICY, BY_INTUNE = (
    rf"{DEFENDER}\windows defender exploit guard\asr",
    rf"{DEFENDER}\policy manager",
)
CHILDREN, CALLS = defender.CHILD_PROCESSES, defender.WIN32_CALLS
OTHER_RULE = "be9ba2d9-53ea-4cdc-84e5-9b1eeee46550"
PYTHON = PureWindowsPath(r"C:\Users\Me\Programs\breakqty\pythonw.exe")
NEEDED = {CHILDREN: PYTHON, CALLS: ROAMING / "breakqty.xlam"}
BASELINE = {rf"{BY_POLICY}\rules\{rule}": "1" for rule in (CHILDREN, CALLS, OTHER_RULE)}


@pytest.mark.parametrize(
    ("values", "in_the_way"),
    [
        ({}, []),
        (BASELINE, [CHILDREN, CALLS]),
        ({rf"{BY_POLICY}\rules\{CHILDREN}": "2", rf"{BY_POLICY}\rules\{OTHER_RULE}": "1"}, []),
        ({rf"{BY_INTUNE}\asrrules": f"{CHILDREN.upper()}=6|{CALLS}=0"}, [CHILDREN]),
        (BASELINE | {rf"{BY_POLICY}\asronlyexclusions\c:\users\*\programs\breakqty": "0"}, [CALLS]),
        (BASELINE | {rf"{BY_INTUNE}\asronlyexclusions": rf"D:\x|{ROAMING}"}, [CHILDREN]),
        (BASELINE | {rf"{BY_INTUNE}\asronlyexclusions": ""}, [CHILDREN, CALLS]),
        (BASELINE | {rf"{BY_POLICY}\asronlyperruleexclusions\{CHILDREN}": f"D:>{PYTHON}"}, [CALLS]),
        (
            BASELINE | {rf"{BY_POLICY}\asronlyperruleexclusions\{OTHER_RULE}": str(PYTHON)},
            [CHILDREN, CALLS],
        ),
    ],
)
def test_defenders_rules_are_named_with_the_exclusion_and_the_way_without_macros(
    values, in_the_way
):
    said = defender.blocked(values, NEEDED)
    assert [
        rule for rule, file in NEEDED.items() if rule in said and str(file) in said
    ] == in_the_way
    assert ("Plan with breakqty" in said) == bool(in_the_way)


@pytest.mark.parametrize(
    ("exclusion", "counts"),
    [
        (r"C:\Users\*\AppData\Local\Programs\breakqty", True),
        (r"%SystemDrive%\Users\?e\AppData\Local\Programs\breakqty\*.exe", True),
        (r"%LOCALAPPDATA%\Programs\breakqty", False),
        (r"%UserProfile%", False),
        (r"C:\Users\%USERNAME%", False),
        (r"C:\Users\*\breakqty", False),
        (r"C:\*.exe", False),
        (r"C:\Users\Me\AppData\Local\Programs\break", False),
    ],
)
def test_exclusions_are_matched_as_defender_does(exclusion, counts, monkeypatch):
    local = r"C:\Users\Me\AppData\Local"
    own = {"LOCALAPPDATA": local, "USERPROFILE": r"C:\Users\Me", "USERNAME": "Me"}
    for name, value in {"SYSTEMDRIVE": "C:", **own}.items():
        monkeypatch.setenv(name, value)
    values = BASELINE | {rf"{BY_INTUNE}\asronlyexclusions": exclusion}
    said = defender.blocked(values, {CHILDREN: PureWindowsPath(local, "Programs/breakqty/p.exe")})
    assert (said == "") == counts
    assert counts or ("may stop" in said and "another antivirus" in said)


@pytest.mark.parametrize(("allowed", "runs"), [(None, False), (0, False), (1, True)])
def test_an_xlstart_folder_on_the_network_needs_such_locations_allowed(allowed, runs):
    setting = {} if allowed is None else {rf"{POLICY}\{LOCATIONS}\allownetworklocations": allowed}
    said = trust.blocked(XLSTART | setting, PureWindowsPath(r"\\files\home\me\AppData\Roaming"))
    assert (said == "") == runs and (runs or "on the network" in said)
    assert blocked(XLSTART | setting) == ""
