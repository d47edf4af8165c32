"""Opens whatever the user points at. A file's kind is told by its first bytes, not its name."""

import contextlib
import io
import os
import re
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from .._errors import InputError
from . import limits, paths
from .formats import frames, packed, text
from .formats.decoding import to_utf8
from .formats.packed import Member
from .serials import Range
from .table import Request, Table

_OLE, _PARQUET = b"\xd0\xcf\x11\xe0", b"PAR1"
_MARKUP = re.compile(
    rb"(?i)\s*<(\?xml|\?mso|!doctype|!--|html|head|meta|style|body|div|table|\w*:?workbook)"
)


def expand(source: object) -> list[object]:
    """The single files, frames or ranges in `source`, each once."""
    if isinstance(source, str | os.PathLike):
        return [part for file in paths.files_at(source) for part in _parts(file)]
    if not isinstance(source, list | tuple):
        return [source]
    if not source:
        raise InputError("no files were given")
    if isinstance(source[0], list | tuple):
        return [Range(source)]
    singles = [single for part in source for single in expand(part)]
    return list({_identity(single): single for single in singles}.values())


def _parts(file: Path) -> Sequence[Path | Member]:
    members = packed.members(file)
    return [file] if members is None else members


def files_among(singles: list[object]) -> list[Path]:
    files = [single.archive if isinstance(single, Member) else single for single in singles]
    return [file.resolve() for file in files if isinstance(file, Path)]


def _identity(single: object) -> object:
    if isinstance(single, Path):
        return single.resolve()
    if isinstance(single, Member):
        return single.archive.resolve(), single.name
    return id(single.rows if isinstance(single, Range) else single)


@contextlib.contextmanager
def opened(source: object, request: Request) -> Iterator[Table]:
    """The table in one source. Any complaint within the block gets the source's name."""
    name = str(source) if isinstance(source, Path) else "the data frame"
    try:
        if isinstance(source, Path):
            limits.require(source.stat().st_size, limits.FILE_BYTES, "the file's size in bytes")
            yield _file(source.name, source.read_bytes(), request)
        elif isinstance(source, Member):
            name = f"{source.archive}/{source.name}"
            yield _file(f"{source.archive.name}/{source.name}", source.read(), request)
        elif isinstance(source, Range):
            name = "the range"
            yield frames.from_range(name, source, request)
        elif isinstance(source, pl.DataFrame | pl.LazyFrame):
            yield frames.from_polars(name, source, request)
        elif hasattr(source, "iloc") and hasattr(source, "columns"):
            yield frames.from_pandas(name, source, request)
        else:
            name = type(source).__name__
            raise InputError("expected a file, a folder, or a pandas or polars frame")
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise
    except (OSError, EOFError, zlib.error, pl.exceptions.PolarsError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        if isinstance(error, PermissionError):
            cause += "; if the file is open in Excel, close it"
        raise InputError(f"{name}: {cause}") from None


def _file(name: str, data: bytes, request: Request) -> Table:
    if data.startswith(packed.GZIP):
        data = packed.gunzipped(data)
    if data.startswith((packed.ZIP, _OLE)):
        from .formats import sheets

        return sheets.read(name, data, request)
    if data.startswith(_PARQUET):
        frame = pl.scan_parquet(io.BytesIO(data))
        limits.require(frame.select(pl.len()).collect().item(), limits.ROWS, "the number of rows")
        return frames.from_polars(name, frame, request)
    if packed.is_mhtml(data):
        data = packed.page_in(data)
    data, code_page = to_utf8(data, request.encoding, request.named.values())
    if _MARKUP.match(data):
        from .formats import markup

        return replace(markup.read(name, data, request), guessed_code_page=code_page)
    return replace(text.read(name, data, request), guessed_code_page=code_page)
