"""Recorded tapes in the user's cache folder, so that a later process need not record them again.

An entry begins with a checksum of its contents, of what it was recorded for, and of the code that recorded it. One that
does not match is recorded again. Entries appear by renaming, so processes need no lock.
"""

import hashlib
import io
import os
import platform
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import platformdirs
import scipy

from hydroeos.thermo import IMPORTED
from hydroeos.thermo.tape.layout import Layout

MOST_BYTES = 200_000_000
"""Beyond it, the entries that were used longest ago are removed."""
_SUFFIX = ".hydroeos-tape"
_PACKAGE = Path(__file__).parents[2]
_DIGEST = hashlib.sha256().digest_size


def folder() -> Path | None:
    """None if the cache is off; or if, as on Windows, `_read` could not tell whose a file is."""
    if not hasattr(os, "getuid"):
        return None
    chosen = os.environ.get("HYDROEOS_CACHE") or platformdirs.user_cache_dir("hydroeos")
    return None if chosen.lower() in ("off", "0", "false", "no") else Path(chosen)


@cache
def _sources() -> list[Path]:
    paths = (path for part in ("thermo", "physics", "models") for path in (_PACKAGE / part).rglob("*.*"))
    return sorted(path for path in paths if path.suffix in (".py", ".txt", ".npz"))


def _runs_what_is_on_disk() -> bool:
    """Not if a file has changed since this process began to import them."""
    return bool(_sources()) and all(path.stat().st_mtime < IMPORTED for path in _sources())


@cache
def _maker() -> bytes:
    """Of all that a tape depends on. Another processor or NumPy would round its tables differently."""
    processor = platform.machine(), np.show_config("dicts").get("SIMD Extensions")
    digest = hashlib.sha256(repr((platform.python_version(), np.__version__, scipy.__version__, processor)).encode())
    for path in _sources():
        digest.update(path.read_bytes())
    return digest.digest()


def _checksum(name: str, contents: bytes) -> bytes:
    return hashlib.sha256(name.encode() + contents).digest()


def _read(path: Path) -> Layout | None:
    """A tape steers compiled code, so one that another user could have written is never run."""
    about = path.stat()
    if not path.is_file() or about.st_uid != os.getuid() or about.st_mode & 0o022 or about.st_size > MOST_BYTES:
        return None
    whole = path.read_bytes()
    if whole[:_DIGEST] != _checksum(path.name, whole[_DIGEST:]):
        return None
    with suppress(OSError):
        os.utime(path)
    with np.load(io.BytesIO(whole[_DIGEST:])) as file:
        steps, terms, names, *tables = file.values()
    return Layout(steps, terms, tables, names.tolist())


def _write(path: Path, layout: Layout) -> None:
    contents = io.BytesIO()
    np.savez(contents, layout.steps, layout.terms, layout.names, *layout.tables)
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    handle, partial = tempfile.mkstemp(_SUFFIX, dir=path.parent)
    try:
        with open(handle, "wb") as file:
            file.write(_checksum(path.name, contents.getvalue()) + contents.getvalue())
        os.replace(partial, path)
    finally:
        Path(partial).unlink(missing_ok=True)


def _trim(place: Path) -> None:
    entries = []
    for path in place.glob(f"*{_SUFFIX}"):
        with suppress(OSError):
            about = path.stat()
            entries.append((about.st_mtime, about.st_size, path))
    room = MOST_BYTES
    for _, size, path in sorted(entries, reverse=True):
        if (room := room - size) < 0:
            path.unlink(missing_ok=True)


def kept(key: str, record: Callable[[], Layout]) -> Layout:
    """The tape that has this key, from the cache if it is there. Whatever goes wrong with the cache only costs time."""
    path = None
    with suppress(OSError):
        if (place := folder()) and _runs_what_is_on_disk():
            path = place / (hashlib.sha256(_maker() + key.encode()).hexdigest() + _SUFFIX)
            if found := _read(path):
                return found
    layout = record()
    with suppress(OSError):
        if path and _runs_what_is_on_disk():
            _write(path, layout)
            _trim(path.parent)
    return layout
