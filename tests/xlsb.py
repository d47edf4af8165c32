"""A minimal .xlsb writer ([MS-XLSB]), since no library or office suite here makes that format."""

import struct
import zipfile

_RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Target="{}" Type="http://schemas.openxmlformats.org/officeDocument'
    '/2006/relationships/{}"/></Relationships>'
)


def _varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)


def _record(kind, data=b""):
    return _varint(kind) + _varint(len(data)) + data


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def write(path, rows):
    sheet = _record(129) + _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1))
    sheet += _record(145)
    for r, row in enumerate(rows):
        sheet += _record(0, struct.pack("<I13x", r))
        for c, cell in enumerate(row):
            kind, value = (
                (6, _text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            )
            sheet += _record(kind, struct.pack("<I4x", c) + value)
    entry = _record(156, struct.pack("<2I", 0, 1) + _text("rId1") + _text("Orders"))
    book = _record(131) + _record(143) + entry + _record(144) + _record(132)
    with zipfile.ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", _RELATIONSHIPS.format("xl/workbook.bin", "officeDocument"))
        package.writestr("xl/workbook.bin", book)
        package.writestr(
            "xl/_rels/workbook.bin.rels",
            _RELATIONSHIPS.format("worksheets/sheet1.bin", "worksheet"),
        )
        package.writestr("xl/worksheets/sheet1.bin", sheet + _record(146) + _record(130))
