"""Files take their names only when every one of them is complete."""

import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from hydroeos.errors import InputError

_PREFIX = ".hydroeos-partial-"


@contextmanager
def _locked(folder: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold a lock that ends with this process. Gives False where it is taken, or the file system has no locks."""
    with ExitStack() as stack:
        held = False
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                descriptor = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, descriptor)
                fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
                held = True
        yield held


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a polite kill."""
    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    received: list[int] = []
    previous = {number: signal.signal(number, lambda number, _: received.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
    if received:
        signal.raise_signal(received[0])


class Staging(ExitStack):
    """A hidden folder beside each target. Leaving the context without `commit` changes nothing."""

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        super().__init__()
        self._inputs = list(inputs)
        self._scratch: dict[Path, Path] = {}
        self._staged: dict[Path, Path] = {}
        self._needed: dict[int, int] = {}

    def reserve(self, paths: list[Path], size: int = 0) -> None:
        """Check that these files can be written and that `size` bytes fit, and create their folders."""
        for path in paths:
            try:
                self._reserve(path)
            except OSError as error:
                raise InputError(f"{path}: cannot write there: {error.strerror}") from None
        folder = Path(os.path.realpath(paths[0])).parent
        device = folder.stat().st_dev
        self._needed[device] = needed = self._needed.get(device, 0) + size
        if needed > (free := shutil.disk_usage(folder).free):
            raise InputError(
                f"{paths[0]}: needs up to {needed / 1e6:.0f} MB of disk space, and {free / 1e6:.0f} MB are free"
            )

    def _reserve(self, path: Path) -> None:
        target = Path(os.path.realpath(path))
        if target in self._staged:
            raise InputError(f"{path}: named as an output twice")
        if target.exists():
            if any(target.samefile(source) for source in self._inputs):
                raise InputError(f"{path}: this output would overwrite an input")
            if not target.is_file():
                raise InputError(f"{path}: this output is a {'folder' if target.is_dir() else 'special file'}")
            if not os.access(target, os.W_OK):
                raise InputError(f"{path}: the existing file is read-only")
        if target.parent not in self._scratch:
            self._scratch[target.parent] = self._make_scratch(target.parent)
        self._staged[target] = self._scratch[target.parent] / f"new{len(self._staged)}{path.suffix}"

    def _make_scratch(self, folder: Path) -> Path:
        for missing in reversed([parent for parent in (folder, *folder.parents) if not parent.exists()]):
            missing.mkdir(exist_ok=True)
            self.callback(_remove_if_empty, missing)
        with _locked(folder), _uninterrupted():
            for leftover in folder.glob(f"{_PREFIX}*"):
                with _locked(leftover, wait=False) as abandoned:
                    if abandoned:
                        shutil.rmtree(leftover, ignore_errors=True)
            scratch = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=folder))
            self.enter_context(_locked(scratch))
            self.callback(shutil.rmtree, scratch, ignore_errors=True)
        return scratch

    def stage(self, path: Path) -> Path:
        """Where to write a reserved file."""
        return self._staged[Path(os.path.realpath(path))]

    def commit(self) -> None:
        """Rename every file into place. Two runs take turns, so a set of files is all one run's or all the other's."""
        for target, staged in self._staged.items():
            with staged.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, staged)
        with ExitStack() as locks:
            for folder in sorted(self._scratch):
                locks.enter_context(_locked(folder))
            with _uninterrupted(), ExitStack() as undo:
                for target, staged in self._staged.items():
                    _replace(target, staged, undo)
                undo.pop_all()


def _replace(target: Path, staged: Path, undo: ExitStack) -> None:
    existed, backup = target.exists(), staged.with_name(f"old-{staged.name}")
    if existed:
        with suppress(OSError):
            os.link(target, backup)
    os.replace(staged, target)
    if not existed:
        undo.callback(target.unlink)
    elif backup.exists():
        undo.callback(os.replace, backup, target)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


@contextmanager
def atomic(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """The place to write one file, which takes the name `path` if all goes well."""
    with Staging(inputs) as staging:
        staging.reserve([path])
        yield staging.stage(path)
        staging.commit()
