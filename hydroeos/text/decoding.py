"""Bytes to clean text, whatever program saved them."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from hydroeos.errors import InputError

_CHUNK = 1 << 18
_LONGEST_LINE = 2_000_000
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


def without_typography(text: str) -> str:
    """Typographic minus signs and spaces as their ASCII kin."""
    return text.translate(_PLAIN)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error("hydroeos.cp1252", _as_windows_1252)


def _encoding(head: bytes) -> str | None:
    """What a byte-order mark says; or UTF-16, if unmarked bytes look it."""
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    head = head[:2000]
    if marked is None and 4 * head.count(0) > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return marked


def byte_chunks(path: Path, limit: int, kind: str) -> Iterator[bytes]:
    """A file's size is checked before it is read, and a pipe's as it comes."""
    too_large = InputError(f"{path}: larger than the limit of {limit / 1e6:g} MB for a {kind}")
    try:
        with path.open("rb") as file:
            if path.stat().st_size > limit:
                raise too_large
            while data := file.read(_CHUNK):
                if (limit := limit - len(data)) < 0:
                    raise too_large
                yield data
    except OSError as error:
        raise InputError(f"{path}: cannot read the {kind}: {error.strerror}") from None


def _decoded(chunks: Iterator[bytes], source: str) -> Iterator[str]:
    """Unmarked bytes are UTF-8, and Windows-1252 where they cannot be that."""
    head = next(chunks, b"")
    encoding = _encoding(head)
    try:
        yield from codecs.iterdecode(
            chain([head], chunks), encoding or "utf-8", "strict" if encoding else "hydroeos.cp1252"
        )
    except UnicodeError:
        raise InputError(f"{source}: not text, or damaged {str(encoding).upper()} text") from None


def _clean(text: str, source: str) -> str:
    if "\0" in text:
        raise InputError(f"{source}: not a text file")
    if "\r" in text:
        text = re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n")
    if "```" in text:
        # Text pasted from a web page may still be inside its code fence.
        text = re.sub(r"(?m)^```\w*$", "", text)
    return without_typography(text)


def text_chunks(path: Path, limit: int, kind: str) -> Iterator[str]:
    """The text of a file of at most `limit` bytes, in pieces of whole lines that end in LF."""
    return as_text(byte_chunks(path, limit, kind), path)


def as_text(chunks: Iterator[bytes], path: Path) -> Iterator[str]:
    """The same from bytes that are being read already."""
    rest = ""
    for text in _decoded(chunks, str(path)):
        rest += text
        # Carriage returns at the very end may belong to a line feed that has yet to come.
        whole = rest.rstrip("\r")
        end = 1 + max(whole.rfind("\n"), whole.rfind("\r"))
        if end:
            yield _clean(rest[:end], str(path))
        rest = rest[end:]
        if len(rest) > _LONGEST_LINE:
            _clean(rest, str(path))
            raise InputError(f"{path}: a line is longer than the limit of {_LONGEST_LINE:,} characters")
    if rest:
        yield _clean(rest + "\n", str(path))


def read_text(path: Path, limit: int, kind: str) -> str:
    return "".join(text_chunks(path, limit, kind))
