"""Writing results to files. A failed write leaves any existing file as it was."""

import contextlib
import os
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._errors import InputError

if TYPE_CHECKING:
    import polars as pl

    from .._planning.plan import Plan
    from .._planning.replay import Replay
    from .._results import Sensitivity

TABLE_FORMATS = (".xlsx", ".csv", ".parquet")
_OPEN = "it seems to be open in Excel; close it, or choose another name"


def check(
    path: str | os.PathLike[str], formats: Collection[str], inputs: Collection[Path] = ()
) -> Path:
    """Refuses an output path that cannot work, before any work is spent on it."""
    file = Path(path).expanduser()
    if file.suffix.lower() not in formats:
        raise InputError(f"cannot write {file}: the name must end in {' or '.join(formats)}")
    if not file.parent.is_dir():
        raise InputError(f"cannot write {file}: there is no folder {file.parent}")
    if file.exists() and any(source.exists() and file.samefile(source) for source in inputs):
        raise InputError(f"cannot write {file}: it is one of the input files")
    if file.exists() and (lock := file.with_name(f"~${file.name}")).exists():
        raise InputError(f"cannot write {file}: {_OPEN} (if it is not, delete {lock.name})")
    return file


@contextlib.contextmanager
def replacing(path: Path, if_locked: str = _OPEN) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it is complete."""
    scratch = path.resolve().with_name(f".breakqty-{os.urandom(6).hex()}{path.suffix}")
    try:
        scratch.touch()
        yield scratch
        if path.is_file():
            scratch.chmod(path.stat().st_mode | 0o200)
        scratch.replace(path.resolve())
    except OSError as error:
        locked = isinstance(error, PermissionError) and scratch.exists()
        raise InputError(
            f"cannot write {path}: {if_locked if locked else error.strerror or error}"
        ) from None
    finally:
        with contextlib.suppress(OSError):
            scratch.unlink()


def write(
    result: "Plan | Replay | Sensitivity | pl.DataFrame", path: str | os.PathLike[str]
) -> None:
    job = getattr(result, "_job", None)
    file = check(path, TABLE_FORMATS, job.files if job else ())
    table: Any = getattr(result, "table", result)
    with replacing(file) as scratch:
        if file.suffix.lower() == ".xlsx":
            from . import workbook

            workbook.write(result, scratch)
        elif file.suffix.lower() == ".parquet":
            table.write_parquet(scratch)
        else:
            scratch.write_bytes(_csv(table))


def _csv(table: "pl.DataFrame") -> bytes:
    import polars as pl

    text = pl.col(pl.String)
    formula = text.str.contains(r"^[=+\-@\t\r]") & ~text.str.contains(r"^[+-][0-9]*\.?[0-9]*$")
    content = table.with_columns(
        pl.when(formula).then("'" + text).otherwise(text).name.keep()
    ).write_csv()
    # Excel needs the byte-order mark to show accents; scripts are spared it when there are none.
    return content.encode("ascii" if content.isascii() else "utf-8-sig")
