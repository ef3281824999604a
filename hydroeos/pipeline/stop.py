"""Signals that ask a run to stop.

Python raises a signal's exception wherever the program happens to be. Inside a callback of the HDF5 library, or a
finalizer, that exception is dropped; inside a clean-up, it leaves the clean-up half done. So the signal is first of all
remembered. It is raised at once only where that is harmless, and otherwise at the next `checkpoint`.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU", "SIGUSR1", "SIGUSR2")
"""Batch schedulers send the last three before they kill a job."""
SIGNALS = tuple(getattr(signal, name) for name in _NAMES if hasattr(signal, name))


@dataclass
class _Watch:
    requested: bool = False
    at_once: bool = True


_watch = _Watch()


def _receive(*_: object) -> None:
    repeated, _watch.requested = _watch.requested, True
    # A second signal must not break into the clean-up after the first.
    if _watch.at_once and not repeated:
        raise KeyboardInterrupt


def checkpoint() -> None:
    """Stop here if a signal has come."""
    if _watch.requested:
        raise KeyboardInterrupt


@contextmanager
def _raising(at_once: bool) -> Iterator[None]:
    before = _watch.at_once
    try:
        _watch.at_once = at_once
        checkpoint()
        yield
    finally:
        _watch.at_once = before


def deferred() -> AbstractContextManager[None]:
    """For work on files: a signal waits for a checkpoint."""
    return _raising(False)


def at_once() -> AbstractContextManager[None]:
    """For computing or waiting, inside `deferred`."""
    return _raising(True)


@contextmanager
def watching() -> Iterator[None]:
    """Catch the stop signals, except those that the caller ignores, as `nohup` does."""
    report = sys.unraisablehook
    with ExitStack() as restore:
        restore.callback(setattr, _watch, "requested", False)
        restore.callback(setattr, sys, "unraisablehook", report)
        sys.unraisablehook = lambda lost: None if lost.exc_type is KeyboardInterrupt else report(lost)
        for number in SIGNALS if threading.current_thread() is threading.main_thread() else ():
            if signal.getsignal(number) in (signal.SIG_DFL, signal.default_int_handler):
                restore.callback(signal.signal, number, signal.signal(number, _receive))
        yield
