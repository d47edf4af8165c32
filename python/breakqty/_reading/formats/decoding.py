"""From the bytes of a text file to UTF-8 with plain line feeds."""

import codecs
import io
import itertools
import math
import re
from collections.abc import Collection

from ..._errors import InputError
from .. import limits

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1257", "cp850", "cp932", "gbk", "cp949"]
_RARER_CODE_PAGES = ["cp1254", "cp852", "cp866", "cp1255", "cp1256", "cp874", "big5", "mac_roman"]
"""These are taken only where they spell the names that the user gave."""
_HEADER_BYTES = 2**16
_CHUNK = 2**15
_HEAD_BYTES = 2000
_MOST_CONTROL_CHARACTERS = 8
"""In the head of a file that is text."""
_LINES_CHECKED = 2000
_LINES_SAMPLED = 300
_CLEARLY_LESS_CHAOS = 0.05


def to_utf8(data: bytes, encoding: str | None, names: Collection[str] = ()) -> tuple[bytes, str]:
    """Gives the text, and its code page if that was guessed. Its header has the `names`."""
    guessed = ""
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), "utf-8"
    else:
        encoding = _marked(data) or encoding or _unmarked_utf16(data)
    if encoding is None and not _is_utf8(data):
        encoding = guessed = _spelling(data, names) or _code_page(data)
    try:
        data = data if encoding is None else data.decode(encoding).encode()
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown; try 'cp1252' or 'utf-8'") from None
    except UnicodeError as error:
        raise InputError(f"it is not {encoding} text ({error}); name its encoding") from None
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:_HEAD_BYTES])) > _MOST_CONTROL_CHARACTERS:
        raise InputError("it is neither a text file, a workbook nor Parquet")
    if b"\0" in data:
        data = data.replace(b"\0", b"")  # some systems pad their fields so
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a"), guessed


def _marked(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16, every other byte of a Latin letter is zero."""
    head = data[:_HEAD_BYTES]
    if head.count(0) <= len(head) / 4:
        return None
    return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"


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


def _spelling(data: bytes, names: Collection[str]) -> str | None:
    """Finds a code page in which the file has these names, if not every code page would do."""
    foreign = [name.casefold() for name in names if not name.isascii()]
    fitting = []
    for page in [*_CODE_PAGES, *_RARER_CODE_PAGES] if foreign else []:
        top = data[:_HEADER_BYTES].decode(page, "replace").casefold()
        if all(name in top for name in foreign):
            fitting.append(page)
    if len(fitting) > 1 and (guess := _code_page(data)) in fitting:
        return guess
    return next(iter(fitting), None)


def _code_page(data: bytes) -> str:
    """Western European, unless another code page makes clearly more sense of the letters."""
    from charset_normalizer import from_bytes

    lines = list(itertools.islice((x for x in io.BytesIO(data) if not x.isascii()), _LINES_CHECKED))
    foreign = [line for line in lines if not _is_utf8(line)]
    if 2 * len(foreign) < len(lines):
        example = f", as in {foreign[0][:80]!r}" if foreign else ""
        raise InputError(f"it mixes UTF-8 with another encoding{example}; save it again as UTF-8")
    sample = b"".join(foreign[:_LINES_SAMPLED])[: limits.LINE_BYTES]
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1.0)
    chaos = {}
    for match in matches:
        for name in match.could_be_from_charset:
            chaos[name] = match.chaos + _signs_in_words(str(match))
    enough = min(chaos.values(), default=0.0) + _CLEARLY_LESS_CHAOS
    return next((name for name in _CODE_PAGES if chaos.get(name, math.inf) <= enough), "latin-1")


def _signs_in_words(text: str) -> float:
    """The share of the special characters before a letter that are signs, as in "³¹cz¹ca"."""
    found = re.findall(r"(?<=\S)[^\x00-\x7f’´–°×·\xa0](?=[A-Za-z])", text)  # noqa: RUF001
    return sum(not character.isalpha() for character in found) / max(len(found), 1)
