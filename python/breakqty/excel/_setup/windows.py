"""What only Windows can tell: the user's folders, short paths and the registry."""

import ctypes
import sys
from pathlib import Path

ROAMING, LOCAL, PROFILE = 0x1A, 0x1C, 0x28
"""The numbers (CSIDL) of the user's folders."""
_LONGEST_PATH = 32768


def folder(number: int) -> Path:
    """Asks Windows for one of the user's folders, since xlwings' DLL garbles the environment."""
    buffer = ctypes.create_unicode_buffer(_LONGEST_PATH)
    if sys.platform == "win32":
        ctypes.oledll.shell32.SHGetFolderPathW(None, number, None, 0, buffer)
    return Path(buffer.value)


def short_path(path: Path) -> str:
    """Gives the 8.3 form of a path, where the disk keeps one."""
    buffer = ctypes.create_unicode_buffer(str(path), _LONGEST_PATH)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
    return buffer.value


def on_its_share(path: Path) -> Path:
    r"""Gives a path on a mapped drive as \\server\share\..., and any other as it is."""
    if sys.platform == "win32" and path.drive.endswith(":"):
        share = ctypes.create_unicode_buffer(_LONGEST_PATH)
        size = ctypes.c_ulong(len(share))
        if not ctypes.windll.mpr.WNetGetConnectionW(path.drive, share, ctypes.byref(size)):
            return Path(share.value, *path.parts[1:])
    return path


def registry(key: str) -> dict[str, object]:
    r"""Reads the values at and below a key such as "HKCU\Software", by lower-case path."""
    values: dict[str, object] = {}
    if sys.platform == "win32":
        import winreg

        hive, _, path = key.partition("\\")
        root = winreg.HKEY_CURRENT_USER if hive == "HKCU" else winreg.HKEY_LOCAL_MACHINE
        try:
            with winreg.OpenKey(root, path) as opened:
                subkeys, count, _ = winreg.QueryInfoKey(opened)
                for name, value, _ in (winreg.EnumValue(opened, i) for i in range(count)):
                    values[f"{key}\\{name}".lower()] = value
                for name in [winreg.EnumKey(opened, i) for i in range(subkeys)]:
                    values |= registry(f"{key}\\{name}")
        except OSError:
            pass  # an absent key has no values
    return values
