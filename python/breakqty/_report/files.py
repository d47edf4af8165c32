"""Writing a file all or not at all: a failed write leaves any existing file as it was."""

import contextlib
import os
import stat
from collections.abc import Collection, Iterator
from pathlib import Path

from .._errors import InputError
from .._reading.paths import refuse_web_address

TABLE_FORMATS = (".xlsx", ".csv", ".parquet")
SENSITIVITY_FORMATS = (*TABLE_FORMATS, ".png")
_ANY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_OPEN = "it seems to be open in Excel; close it, or choose another name"


def check(
    path: str | os.PathLike[str], formats: Collection[str], inputs: Collection[Path] = ()
) -> Path:
    """Refuses an output path that cannot work, before any work is spent on it."""
    refuse_web_address(path)
    file = Path(path).expanduser()
    if file.suffix.lower() not in formats:
        raise InputError(f"cannot write {file}: the name must end in {' or '.join(formats)}")
    if not file.parent.is_dir():
        raise InputError(f"cannot write {file}: there is no folder {file.parent}")
    if file.exists() and any(source.exists() and file.samefile(source) for source in inputs):
        raise InputError(f"cannot write {file}: it is one of the input files")
    if file.exists() and (lock := file.with_name(f"~${file.name}")).exists():
        raise InputError(f"cannot write {file}: {_OPEN} (if it is not, delete {lock.name})")
    if file.exists() and not (file.stat().st_mode & _ANY_WRITE and os.access(file, os.W_OK)):
        raise InputError(
            f"cannot write {file}: it is read-only; allow writing, or choose another name"
        )
    return file


@contextlib.contextmanager
def replacing(path: Path, if_locked: str = _OPEN) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
    scratch = path.resolve().with_name(f".breakqty-{os.urandom(6).hex()}{path.suffix}")
    try:
        scratch.touch()
        yield scratch
        if path.is_file():
            scratch.chmod(path.stat().st_mode | stat.S_IWUSR)
        scratch.replace(path.resolve())
    except OSError as error:
        locked = isinstance(error, PermissionError) and scratch.exists()
        cause = if_locked if locked else error.strerror
        raise InputError(f"cannot write {path}: {cause or error}") from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()
