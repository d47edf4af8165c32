"""From the bytes of a text file to UTF-8 with plain line feeds."""

import codecs

from .._errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "cp850", "cp932", "gbk", "cp949"]
_CHUNK = 2**22


def to_utf8(data: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text, and a remark if its code page had to be guessed."""
    guessed = ""
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data[len(codecs.BOM_UTF8) :], "utf-8"
    head = data[:2000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if encoding is None and not _is_utf8(data):
        encoding = guessed = _code_page(data)
    try:
        data = data if encoding is None else data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown; try 'cp1252' or 'utf-8'") from None
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} text ({error}); name its encoding") from None
    if b"\0" in data[:2000]:
        raise InputError("it is neither a text file, a workbook nor Parquet")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    remark = f"taken as {guessed} text; if names look wrong, name the encoding" if guessed else ""
    return data.removesuffix(b"\x1a"), remark


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            decoder.decode(data[start : start + _CHUNK], final=start + _CHUNK >= len(data))
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    """Western European, unless another code page makes clearly more sense of the letters."""
    from charset_normalizer import from_bytes

    lines = dict.fromkeys(line for line in data[: 8 * _CHUNK].splitlines() if not line.isascii())
    sample = b"\n".join(list(lines)[:500])
    if any(_is_utf8(line) for line in lines) and 2 * sum(map(_is_utf8, lines)) > len(lines):
        first = next(line for line in lines if not _is_utf8(line))
        raise InputError(f"it mixes UTF-8 with another encoding, as in {first[:80]!r}")
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {name: m.chaos for m in matches for name in m.could_be_from_charset}
    least = min(chaos.values(), default=0.0)
    return next((name for name in _CODE_PAGES if chaos.get(name, 9) <= least + 0.05), "latin-1")
