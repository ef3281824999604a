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
_BEST_PACKING = 1032
"""No gzip file unpacks to more than this many times its size."""
FOREIGN = "not a format that we read"
HDF5_MAGIC = b"\x89HDF\r\n\x1a\n"
"""The first bytes of every HDF5 file."""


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


def require_readable_size(size: float) -> None:
    if size > MAX_READ_BYTES:
        raise InputError(f"larger than the limit of {MAX_READ_BYTES / 1e9:g} GB for a table that is read whole")


def read_bytes(path: Path) -> bytes:
    """The whole file, unpacked. Its size is settled before any of it is kept."""
    size = path.stat().st_size
    require_readable_size(size)
    with _open(path) as file:
        if isinstance(file, gzip.GzipFile) and size * _BEST_PACKING > MAX_READ_BYTES:
            while file.read(1 << 24):
                require_readable_size(file.tell())
            file.rewind()
        return file.read()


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
