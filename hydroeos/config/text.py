"""Bytes to clean text, whatever program saved them."""

import codecs
import re
from pathlib import Path

from hydroeos.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_PLAIN = (
    dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"), "-")
    | dict.fromkeys([0xA0, 0x202F, 0x205F, 0x3000, *range(0x2000, 0x200B)], " ")
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad\x1a"), "")
)


def plain(text: str) -> str:
    """Typographic minus signs and spaces as their ASCII kin."""
    return text.translate(_PLAIN)


def decode(data: bytes, source: str) -> str:
    """Text with LF line ends. Unmarked bytes are UTF-16 if they look it, else UTF-8, else Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if encoding is None and 4 * head.count(0) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{source}: not text, or damaged {encoding.upper()} text") from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(f"{source}: not a text file")
    # Text pasted from a web page may still be inside its code fence.
    return plain(re.sub(r"(?m)^```\w*$", "", re.sub("\r+\n|\r", "\n", text)))


def read_text(path: Path, limit: int, kind: str) -> str:
    """The text of a file of at most `limit` bytes."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the {kind}: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path}: larger than the limit of {limit / 1e6:g} MB for a {kind}")
    return decode(data, str(path))
