"""Delimited text: CSV, TSV and the like."""

import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from ..._errors import InputError
from ..._running import progress
from .. import limits
from ..cells import categories
from ..header import Header
from ..table import HEADER_SEARCH_ROWS, Request, Table
from . import fixed_width

_SEPARATORS = ",;\t|"
_CHUNK_BYTES = 2**18
_BLOCK_BYTES = 2**24
_BATCH_ROWS = 100_000


class _Record(NamedTuple):
    first_line: int
    last_line: int
    cells: list[str]


class _Layout(NamedTuple):
    header: Header
    separator: str
    header_end: int
    """The header's last line."""


def read(name: str, data: bytes, request: Request) -> Table:
    """`data` is UTF-8 with plain line feeds."""
    if re.fullmatch(rb"\s*", data):
        raise InputError("the file is empty")
    lines = _count_lines(data)
    limits.require(lines, limits.ROWS, "the number of lines")
    layout, form = _layout(data, request), ""
    if not layout.header.fit.known and (delimited := fixed_width.as_tabs(data, request)):
        data, layout = delimited, _layout(delimited, request)
        form = "columns taken by their fixed positions"
    header, separator, header_end = layout
    names, width = list(header.names), len(header.names)
    while names and not names[-1]:
        names.pop()

    def load(places: list[int]) -> pl.DataFrame:
        try:
            with progress.stage("loading", lines - header_end, "lines") as stage:
                frame = _quickly(data, separator, header_end, width, places, stage)
            if frame.height == lines - header_end:
                return frame
        except pl.exceptions.PolarsError:
            pass
        return _carefully(data, separator, header_end, width, places)

    is_cut = lines > header_end and _is_cut_short(data, separator, len(names))
    return Table(
        name, names, load, form=form, above=header.above, below=header.below, is_cut_short=is_cut
    )


def _is_cut_short(data: bytes, separator: str, width: int) -> bool:
    """Tells whether the last line has neither its end nor all its cells, as the one before has."""
    *_, before, last = ("\n" + data[-limits.LINE_BYTES :].decode(errors="replace")).rsplit("\n", 2)
    is_short = len(_split(last, separator)) < width
    return bool(last.strip()) and is_short and len(_split(before, separator)) >= width


def _layout(data: bytes, request: Request) -> _Layout:
    """The separator that gives the best header."""
    head = data[: limits.LINE_BYTES]
    if b"\n" not in head:
        limits.require(len(data), limits.LINE_BYTES, "the first line's length in bytes")
    declared = re.match(rb'"?sep=([\t -~])', data, re.IGNORECASE)
    layouts = []
    for separator in declared[1].decode() if declared else _SEPARATORS:
        records = list(itertools.islice(_records(head, separator), HEADER_SEARCH_ROWS))
        header = request.find_header_or_numbers(record.cells for record in records)
        header_end = records[header.row].last_line if header.row >= 0 else 0
        layouts.append(_Layout(header, separator, header_end))
        if header.fit.complete:
            break
    return max(layouts, key=lambda layout: (layout.header.fit, -layout.header_end))


def _count_lines(data: bytes) -> int:
    codes, lines = np.frombuffer(data, np.uint8), 0
    for start in range(0, len(data), _CHUNK_BYTES):
        lines += int(np.count_nonzero(codes[start : start + _CHUNK_BYTES] == ord("\n")))
    return lines if data.endswith(b"\n") else lines + 1


def _quickly(
    data: bytes, separator: str, skip: int, width: int, places: list[int], stage: progress.Stage
) -> pl.DataFrame:
    """For files with a row to a line and their quotes in order."""
    # A header of our own makes room for two cells too many, whatever the first row holds.
    top = separator.join(f'"{place}"' for place in range(width + 2)).encode() + b"\n"
    spare = pl.col(str(width), str(width + 1)).str.strip_chars() != ""
    overfull = pl.any_horizontal(spare).fill_null(False)
    cells = [pl.col(str(place)).cast(categories()) for place in places]
    frames = []
    for block in _blocks(data, skip):
        rows = pl.scan_csv(
            top + block, separator=separator, infer_schema=False, truncate_ragged_lines=True
        )
        frames.append(rows.select(*cells, overfull=overfull).collect())
        stage.reach(stage.done + frames[-1].height)
    return pl.concat(frames).with_row_index("line", skip + 1)


def _blocks(data: bytes, skip: int) -> Iterator[memoryview]:
    """The lines after the first `skip`, in at least one block."""
    stream = io.BytesIO(data)
    for _ in range(skip):
        stream.readline()
    while True:
        start = stream.tell()
        stream.seek(start + _BLOCK_BYTES)
        stream.readline()
        while stream.readline().count(b'"') % 2:
            pass  # a cell may go on in the next line
        yield memoryview(data)[start : stream.tell()]
        if stream.tell() >= len(data):
            return


def _carefully(
    data: bytes, separator: str, skip: int, width: int, places: list[int]
) -> pl.DataFrame:
    """For files with line breaks in cells, or stray quotes such as inch marks."""
    schema = {str(i): pl.String() for i in places}
    rows = (
        (*(cells[i] if i < len(cells) else None for i in places), line, any(cells[width:]))
        for line, _, cells in _records(data, separator)
        if line > skip
    )
    types = {**schema, "line": pl.UInt32(), "overfull": pl.Boolean()}
    batches = iter(lambda: list(itertools.islice(rows, _BATCH_ROWS)), [])
    frames = [pl.DataFrame(batch, types, orient="row") for batch in batches]
    return pl.concat([pl.DataFrame(schema=types), *frames])


def _records(data: bytes, separator: str) -> Iterator[_Record]:
    """Each row. A stray quote spoils only its own line."""
    stream, done = io.BytesIO(data), 0
    while stream.tell() < len(data):
        lines = (line.decode(errors="replace") for line in iter(stream.readline, b""))
        padded = separator != " "
        reader = csv.reader(lines, delimiter=separator, strict=True, skipinitialspace=padded)
        start, before = stream.tell(), done
        try:
            for cells in reader:
                if before + reader.line_num > done + 1:
                    _refuse_swallowed(data[start : stream.tell()], separator, len(cells))
                yield _Record(done + 1, before + reader.line_num, cells)
                start, done = stream.tell(), before + reader.line_num
        except csv.Error:
            stream.seek(start)
            done += 1
            line = stream.readline().decode(errors="replace").rstrip("\n")
            yield _Record(done, done, _split(line, separator))


def _refuse_swallowed(record: bytes, separator: str, width: int) -> None:
    """Two stray quotes make one cell of the rows between them, whose first and last are whole."""
    lines = record.splitlines()
    separators = min(line.count(separator.encode()) for line in (lines[0], lines[-1]))
    if width >= 3 and separators >= width - 1:
        raise csv.Error


def _split(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator))
