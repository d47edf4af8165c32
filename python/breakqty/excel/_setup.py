"""Installs and removes the add-in, within the user's own Windows profile."""

import contextlib
import ctypes
import locale
import os
import site
import sys
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from .._errors import InputError
from .._report.output import replacing

ELSEWHERE = (
    "the worksheet functions need Excel on Windows. Here, 'breakqty plan ORDERS ... -o plan.xlsx' "
    "writes a workbook that needs no add-in, and 'breakqty demo' shows one; Python works in full"
)
_CONDA = (
    "import os,sys;b=os.path.join(sys.prefix,'Library','bin');"
    "os.environ['PATH']=b+os.pathsep+os.environ.get('PATH','');"
)
"""What activating a conda environment does for its libraries."""


@dataclass(frozen=True)
class Setup:
    """A Windows profile, and the Python that Excel is to start."""

    roaming: Path
    python: Path
    prefix: Path
    code_page: str

    @staticmethod
    def current() -> "Setup":
        if sys.platform != "win32":
            raise InputError(ELSEWHERE)
        roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return Setup(Path(roaming), Path(sys.executable), Path(sys.prefix), locale.getencoding())

    @property
    def addin(self) -> Path:
        """Excel opens all that is in this folder when it starts, and trusts it by default."""
        return self.roaming / "Microsoft" / "Excel" / "XLSTART" / "breakqty.xlam"

    @property
    def settings_file(self) -> Path:
        return self.roaming / "breakqty" / "excel.conf"

    def dll_folder(self) -> Path:
        name = f"xlwings64-{version('xlwings')}.dll"
        for folder in (self.prefix, self.python.parent, Path(site.getuserbase())):
            if (folder / name).is_file():
                return folder
        raise InputError(
            f"{name} is not in {self.prefix}; run pip install --force-reinstall xlwings"
        )

    def command(self, code: str = "import xlwings;xlwings.serve('$(CLSID)')") -> str:
        """How the DLL starts Python: with no shell, and no workbook's folder on the module path."""
        windowless = self.python.with_name("pythonw.exe")
        python = self._passable(windowless if windowless.is_file() else self.python)
        return f'"{python}" -E -P -c "{_CONDA * (self.prefix / "conda-meta").is_dir()}{code}"'

    def _passable(self, python: Path) -> str:
        """The path in a form that survives the DLL, which knows only the system's code page."""
        if "windowsapps" in f"{python}{sys.base_prefix}".lower():
            raise InputError(
                "Python from the Microsoft Store hides its files from Excel; install Python from "
                "python.org, or use conda"
            )
        for path in (str(python), _short_path(python)):
            with contextlib.suppress(UnicodeEncodeError):
                if path.encode(self.code_page) and "$(" not in path:
                    return path
        raise InputError(
            f"Excel cannot start {python}, as its path has '$(' or letters outside this system's "
            "code page; make a virtual environment in a plainer folder, such as C:\\breakqty"
        )

    def settings(self) -> dict[str, str]:
        return {"command": self.command(), "dll_folder": str(self.dll_folder())}


def _short_path(path: Path) -> str:
    """The 8.3 form of a path, where the disk keeps one."""
    buffer = ctypes.create_unicode_buffer(str(path), 32768)
    if sys.platform == "win32":
        ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, len(buffer))
    return buffer.value


def install(setup: Setup) -> str:
    from ._addin import build

    settings = "".join(f"{name}={value}\r\n" for name, value in setup.settings().items())
    for path, content in [(setup.addin, build()), (setup.settings_file, settings.encode("utf-16"))]:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_file() and path.read_bytes() == content:
                continue  # so that a running Excel's lock is no obstacle
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None
        with replacing(path, "Excel is using it; close Excel and run this again") as scratch:
            scratch.write_bytes(content)
    return f"Installed {setup.addin}\nStart Excel anew, and type =BQ_OPTIMAL( in any workbook."


def uninstall(setup: Setup) -> str:
    found = [path for path in (setup.addin, setup.settings_file) if path.exists()]
    for path in found:
        try:
            path.unlink()
        except OSError:
            raise InputError(f"cannot remove {path}: close Excel and run this again") from None
    with contextlib.suppress(OSError):
        setup.settings_file.parent.rmdir()
    return "Removed the add-in." if found else "The add-in is not installed."
