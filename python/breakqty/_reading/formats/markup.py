"""Web pages and SpreadsheetML, which many systems export under the name .xls."""

import re
from collections.abc import Mapping

import polars as pl
from lxml import etree

from ..._errors import InputError
from .. import limits
from ..table import Marks, Merge, Request, Table
from . import grids
from .grids import Grid

_SPREADSHEET = "{urn:schemas-microsoft-com:office:spreadsheet}"
_CHUNK_BYTES = 2**20
_HEAD_BYTES = 2**12
_BATCH_CELLS = 100_000
_CELL = {"row": pl.UInt32, "column": pl.UInt32, "text": pl.String, "is_number": pl.Boolean}


class _Sheet:
    """Collects the filled cells alone, so that spans and skips take no memory."""

    def __init__(self, name: str) -> None:
        self.name, self.rows, self.columns = name, 0, 0
        self.merges: list[Merge] = []
        self.hidden: list[int] = []
        self._column = 0
        self._covered: dict[int, tuple[int, int]] = {}
        """By first column, the width and last row of a cell that reaches down."""
        self._batch: list[tuple[int, int, str, bool]] = []
        self._frames: list[pl.DataFrame] = []

    def start_row(self, line: int | None = None) -> None:
        self.rows, self._column = max(line or 0, self.rows + 1), 0
        limits.require(self.rows, limits.ROWS, "the number of rows")

    def add(self, text: str, *, at: int | None, wide: int, high: int, is_number: bool) -> None:
        self.rows = max(self.rows, 1)
        column = self._column if at is None else at - 1
        while at is None and self._covered.get(column, (0, 0))[1] >= self.rows:
            column += self._covered[column][0]
        self._column = column + wide
        if high > 1:
            self._covered[column] = wide, self.rows + high - 1
            self.merges.append(Merge(column, self.rows, self.rows + high - 1))
        if text:
            self.columns = max(self.columns, column + 1)
            limits.require(self.columns, limits.COLUMNS, "the number of columns")
            limits.require(self.rows * self.columns, limits.SHEET_CELLS, "a table's rows × columns")
            self._batch.append((self.rows - 1, column, text, is_number))
        if len(self._batch) >= _BATCH_CELLS:
            self._flush()

    def _flush(self) -> None:
        self._frames.append(pl.DataFrame(self._batch, _CELL, orient="row"))
        self._batch = []

    def grid(self) -> Grid:
        self._flush()
        filled = pl.concat(self._frames)
        height = int(filled["row"].to_numpy().max(initial=0)) + 1
        by_column = filled.partition_by("column", as_dict=True)

        def column(place: int, *, numbers_only: bool = False) -> pl.Series:
            cells = by_column.get((place,), filled.clear())
            cells = cells.filter("is_number") if numbers_only else cells
            texts = pl.Series(str(place), dtype=pl.String).extend_constant(None, height)
            return texts.scatter(cells["row"], cells["text"]) if cells.height else texts

        def true_numbers(place: int) -> pl.Series:
            return column(place, numbers_only=True).cast(pl.Float64, strict=False)

        return Grid(self.name, pl.DataFrame(map(column, range(self.columns))), true_numbers)


class _Page:
    """Hears the tags of a web page from the parser. Each table is a sheet, also one in a cell."""

    def __init__(self) -> None:
        self.sheets: list[_Sheet] = []
        self._open: list[_Sheet] = []
        self._cell: Mapping[str, str] | None = None
        self._text: list[str] = []

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag == "table":
            self._cell = None
            limits.require(len(self.sheets) + 1, limits.TABLES, "the number of tables")
            self.sheets.append(_Sheet(f"table {len(self.sheets) + 1}"))
            self._open.append(self.sheets[-1])
        elif tag == "tr" and self._open:
            self._open[-1].start_row()
        elif tag in ("td", "th"):
            self._cell, self._text = dict(attributes), []
        elif tag in ("br", "p", "div"):
            self.data(" ")

    def data(self, text: str) -> None:
        if self._cell is not None:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if tag == "table" and self._open:
            self._open.pop()
        elif tag in ("td", "th") and self._open and self._cell is not None:
            wide, high = (max(_whole(self._cell, x) or 1, 1) for x in ("colspan", "rowspan"))
            text = " ".join("".join(self._text).split())
            self._open[-1].add(text, at=None, wide=wide, high=high, is_number=False)
            self._cell = None

    def close(self) -> list[_Sheet]:
        return self.sheets


class _Workbook:
    """Hears the tags of SpreadsheetML from the parser."""

    def __init__(self) -> None:
        self.sheets: list[_Sheet] = []
        self._cell: Mapping[str, str] = {}
        self._text: list[str] = []
        self._in_data = self._in_comment = self._is_number = False

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        tag = tag.removeprefix(_SPREADSHEET)
        own = {name.removeprefix(_SPREADSHEET): value for name, value in attributes.items()}
        if tag == "Worksheet":
            limits.require(len(self.sheets) + 1, limits.TABLES, "the number of sheets")
            self.sheets.append(_Sheet(own.get("Name", "")))
        elif tag == "Row" and self.sheets:
            self.sheets[-1].start_row(_whole(own, "Index"))
            if own.get("Hidden") == "1":
                self.sheets[-1].hidden.append(self.sheets[-1].rows)
        elif tag == "Cell":
            self._cell, self._text = own, []
        elif tag == "Comment":
            self._in_comment = True
        elif tag == "Data" and not self._in_comment:
            self._in_data, self._is_number = True, own.get("Type") == "Number"

    def data(self, text: str) -> None:
        if self._in_data:
            self._text.append(text)

    def end(self, tag: str) -> None:
        tag = tag.removeprefix(_SPREADSHEET)
        if tag == "Data":
            self._in_data = False
        elif tag == "Comment":
            self._in_comment = False
        elif tag == "Cell" and self.sheets:
            self.sheets[-1].add(
                "".join(self._text),
                at=_whole(self._cell, "Index") or None,
                wide=(_whole(self._cell, "MergeAcross") or 0) + 1,
                high=(_whole(self._cell, "MergeDown") or 0) + 1,
                is_number=self._is_number,
            )

    def close(self) -> list[_Sheet]:
        return self.sheets


def read(name: str, data: bytes, request: Request) -> Table:
    """`data` is UTF-8, whatever it declares."""
    _refuse_large(data)
    if _SPREADSHEET.strip("{}").encode() in data[:_HEAD_BYTES] and _has_tag(data, b"Workbook"):
        parser = etree.XMLParser(
            target=_Workbook(), encoding="utf-8", resolve_entities=False, no_network=True
        )
    else:
        parser = etree.HTMLParser(target=_Page(), encoding="utf-8", no_network=True)
    try:
        for start in range(0, len(data), _CHUNK_BYTES):
            chunk = data[start : start + _CHUNK_BYTES]
            parser.feed(chunk if start else chunk.lstrip())
        sheets = {sheet.name: sheet for sheet in parser.close() if sheet.columns}
    except etree.XMLSyntaxError as error:
        raise InputError(f"it is damaged XML ({error})") from None
    if not sheets:
        raise InputError(
            "it is a web page or XML with no table in it; export the orders as .xlsx or .csv"
        )
    wanted = [sheets[each] for each in grids.wanted(list(sheets), request)]
    area = sum(sheet.rows * sheet.columns for sheet in wanted)
    limits.require(area, limits.SHEET_CELLS, "the tables' rows × columns")
    choice = grids.choose([sheet.grid() for sheet in wanted], request)
    chosen = sheets[choice.grid.sheet]
    return grids.table(name, choice, Marks(chosen.merges, chosen.hidden))


def _has_tag(data: bytes, tag: bytes) -> bool:
    return re.search(rb"<(\w+:)?" + tag + rb"\b", data[:_HEAD_BYTES]) is not None


def _refuse_large(data: bytes) -> None:
    """Counting tags takes a moment, and parsing that many would take minutes."""
    rows = sum(map(data.count, (b"<tr", b"<TR", b"<Row", b"<ss:Row")))
    limits.require(rows, limits.ROWS, "the number of rows")
    cells = sum(map(data.count, (b"<td", b"<TD", b"<th", b"<TH", b"<Cell", b"<ss:Cell")))
    limits.require(cells, limits.SHEET_CELLS, "the number of cells")


def _whole(attributes: Mapping[str, str], name: str) -> int | None:
    digits = re.match(r"\s*([0-9]{1,9})", attributes.get(name, ""))
    return int(digits[1]) if digits else None
