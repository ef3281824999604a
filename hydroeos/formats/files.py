"""Opening table files, gzipped or not."""

import gzip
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


def _open(path: Path) -> BufferedIOBase:
    with path.open("rb") as file:
        packed = file.read(2) == b"\x1f\x8b"
    return gzip.open(path) if packed else path.open("rb")


def read_head(path: Path) -> bytes:
    with _open(path) as file:
        return file.read(4096).removeprefix(b"\xef\xbb\xbf")


def require_readable_size(size: float) -> None:
    if size > MAX_READ_BYTES:
        raise InputError(f"larger than the limit of {MAX_READ_BYTES / 1e9:g} GB for a table that is read whole")


def read_bytes(path: Path) -> bytes:
    data = bytearray()
    with _open(path) as file:
        while chunk := file.read(1 << 24):
            data += chunk
            require_readable_size(len(data))
    return bytes(data)


def read_lines(path: Path) -> list[bytes]:
    data = read_bytes(path).removeprefix(b"\xef\xbb\xbf")
    if not data.endswith(b"\n"):
        raise EOFError("the last line is cut short")
    return data.splitlines()


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever a damaged file makes a parser raise into one error that names the file."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{path}: cannot read the table: {error.strerror}") from None
    except (
        OSError,
        EOFError,
        ValueError,
        LookupError,
        TypeError,
        ArithmeticError,
        RuntimeError,
        zlib.error,
        yaml.YAMLError,
    ) as error:
        cause = "it ends too soon" if isinstance(error, IndexError) else " ".join(str(error).split())[:200]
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
