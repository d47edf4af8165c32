"""From the bytes of a text file to UTF-8 with plain line feeds."""

import codecs
import io
import itertools
import re

from .._errors import InputError
from . import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "cp850", "cp932", "gbk", "cp949"]
_CHUNK = 2**15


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
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:2000])) > 8:
        raise InputError("it is neither a text file, a workbook nor Parquet")
    if b"\0" in data:
        data = data.replace(b"\0", b"")  # some systems pad their fields so
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    remark = f"taken as {guessed} text; if names look wrong, name the encoding" if guessed else ""
    return data.removesuffix(b"\x1a"), remark


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _CHUNK):
            chunk = data[start : start + _CHUNK]
            decoder.decode(chunk[:1] if chunk.isascii() else chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _code_page(data: bytes) -> str:
    """Western European, unless another code page makes clearly more sense of the letters."""
    from charset_normalizer import from_bytes

    lines = list(itertools.islice((x for x in io.BytesIO(data) if not x.isascii()), 2000))
    foreign = [line for line in lines if not _is_utf8(line)]
    if 2 * len(foreign) < len(lines):
        example = f", as in {foreign[0][:80]!r}" if foreign else ""
        raise InputError(f"it mixes UTF-8 with another encoding{example}; save it again as UTF-8")
    sample = b"".join(foreign[:300])[: limits.LINE_BYTES]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {
        name: m.chaos + _signs_in_words(str(m)) for m in matches for name in m.could_be_from_charset
    }
    least = min(chaos.values(), default=0.0)
    return next((name for name in _CODE_PAGES if chaos.get(name, 9) <= least + 0.05), "latin-1")


def _signs_in_words(text: str) -> float:
    """The share of the special characters before a letter that are signs, as in "³¹cz¹ca"."""
    found = re.findall(r"(?<=\S)[^\x00-\x7f’´–°×·\xa0](?=[A-Za-z])", text)  # noqa: RUF001
    return sum(not character.isalpha() for character in found) / max(len(found), 1)
