"""Opening table files, gzipped or not."""

import gzip
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

import numpy as np
import yaml

from hydroeos.errors import InputError

MAX_READ_BYTES = 8_000_000_000
"""A table is read into memory whole. This bounds its size, unpacked."""
_ALWAYS_UNPACKED, _MOST_PACKED = 5_000_000, 200
"""Beyond so many bytes, packed data may grow only so many times. Tables of numbers grow 3 to 10 times."""
FOREIGN = "not a format that we read"
HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"
"""The first bytes of every HDF5 file."""
_PARSING_ERRORS = ValueError, LookupError, TypeError, ArithmeticError, RuntimeError, yaml.YAMLError


def _open(path: Path) -> BufferedIOBase:
    if path.exists() and not path.is_file() and not path.is_dir():
        raise InputError("a table must be a plain file, not a pipe or a device")
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return gzip.open(path) if packed else path.open("rb")


def bare_name(path: Path) -> str:
    """The file's name without its suffix, and without .gz."""
    return Path(path.name.removesuffix(".gz")).stem


def flags_path(path: Path) -> Path:
    return path.with_name(f"{path.name}.flags")


def read_head(path: Path) -> bytes:
    with _open(path) as file:
        return file.read(4096).removeprefix(b"\xef\xbb\xbf")


def overgrown(size: float, packed: float) -> str | None:
    """The reason to refuse a file whose `packed` bytes unpack to `size`, if that is more than numbers could."""
    if size > max(_ALWAYS_UNPACKED, _MOST_PACKED * packed):
        return f"it unpacks to over {_MOST_PACKED} times its size; unpack it yourself"
    return None


def require_readable_size(size: float, packed: float = math.inf) -> None:
    """`packed` is what these bytes take up in a file that may be compressed."""
    if size > MAX_READ_BYTES:
        raise InputError(f"larger than the limit of {MAX_READ_BYTES / 1e9:g} GB for a table that is read whole")
    if reason := overgrown(size, packed):
        raise InputError(reason)


def _unpacked(path: Path) -> Iterator[bytes]:
    with path.open("rb") as packed, gzip.open(packed) as file:
        while piece := file.read(1 << 20):
            require_readable_size(file.tell(), packed.tell())
            yield piece


def read_bytes(path: Path) -> bytes:
    """The whole file, unpacked. Its size is settled before any of it is kept."""
    size = path.stat().st_size
    require_readable_size(size)
    with _open(path) as file:
        if not isinstance(file, gzip.GzipFile):
            return file.read()
    if size * _MOST_PACKED > MAX_READ_BYTES:
        # It may prove too large, so measure it before keeping any of it.
        for _ in _unpacked(path):
            pass
    return b"".join(_unpacked(path))


def read_lines(path: Path) -> list[bytes]:
    data = read_bytes(path).removeprefix(b"\xef\xbb\xbf")
    if not data.endswith(b"\n"):
        raise EOFError("the last line is cut short")
    return data.splitlines()


@contextmanager
def reading(path: Path, resembles: str | None = None) -> Iterator[None]:
    """Turn whatever a damaged file makes a parser raise into one error that names the file.

    `resembles` names the format of a file that we did not write, which may be whole but in another layout.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot read the table: {error.strerror}") from None
    except (OSError, EOFError, zlib.error, *_PARSING_ERRORS) as error:
        cause = "it ends too soon" if isinstance(error, IndexError) else " ".join(str(error).split())[:200]
        if resembles and not isinstance(error, EOFError | OSError | zlib.error):
            raise InputError(f"{path}: {FOREIGN}, or a damaged file: it starts like {resembles}, but {cause}") from None
        raise InputError(f"{path}: the table is truncated or corrupt ({cause})") from None


@contextmanager
def create(path: Path) -> Iterator[BufferedIOBase]:
    """A new file, gzipped if its name ends in .gz. No time or name is recorded, so equal data give equal bytes."""
    with path.open("wb") as file:
        if path.suffix.lower() != ".gz":
            yield file
            return
        with gzip.GzipFile(filename="", mode="wb", fileobj=file, mtime=0, compresslevel=3) as packed:
            yield packed
