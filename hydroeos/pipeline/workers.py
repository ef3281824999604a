"""Evaluating blocks in order, on one process or several."""

import os
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from hydroeos.formats.base import Source
from hydroeos.thermo.blocks import Block, blocks, cut
from hydroeos.thermo.flags import tally
from hydroeos.thermo.state import Columns

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

T = TypeVar("T")
_WORTH_SHARING = 1e-6
"""Seconds per point. Cheaper points take longer to send between processes than to compute."""
_WORTH_STARTING = 0.5
"""Seconds of work left that repay starting the workers."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _work(source: Source, given: Columns, render: Callable[[Columns], T]) -> tuple[T, dict[str, int]]:
    columns = source.columns(given)
    return render(columns), tally(columns["flags"], columns["valid"])


def _start_worker() -> None:
    """The parent alone answers Ctrl-C, and a worker dies with it however it goes."""
    import multiprocessing

    def follow_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=follow_parent, daemon=True).start()


class Workers:
    """Blocks do not depend on the number of processes, so neither do the results."""

    def __init__(self, jobs: int, points: int, progress: Callable[[int], object]) -> None:
        self.jobs, self.remaining, self.progress = jobs, points, progress
        self.tally: Counter[str] = Counter()
        self._pool: ProcessPoolExecutor | None = None

    def close(self) -> None:
        if self._pool:
            import multiprocessing

            self._pool.shutdown(wait=sys.exc_info()[0] is None, cancel_futures=True)
            for child in multiprocessing.active_children():
                child.terminate()

    def _start(self) -> "ProcessPoolExecutor":
        import multiprocessing
        from concurrent.futures import ProcessPoolExecutor

        # Forked workers inherit the model's tables instead of building them again.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        return ProcessPoolExecutor(self.jobs, context, _start_worker)

    def _done(self, block: Block, result: tuple[T, dict[str, int]]) -> tuple[Block, T]:
        rendered, counts = result
        self.tally.update(counts)
        self.remaining -= counts["points"]
        self.progress(counts["points"])
        return block, rendered

    def sweep(
        self, source: Source, given: Columns, render: Callable[[Columns], T], size: int | None = None
    ) -> Iterator[tuple[Block, T]]:
        rows, columns = np.broadcast_shapes(*(value.shape for value in given.values()))
        running: deque[tuple[Block, Future[Any]]] = deque()
        if self.jobs > 1 and not self._pool:
            source.columns({name: value[:1, :1] for name, value in given.items()})
        for block in blocks(rows, columns, size or source.block_size):
            part = {name: cut(value, block) for name, value in given.items()}
            if self._pool:
                running.append((block, self._pool.submit(_work, source, part, render)))
                if len(running) > 2 * self.jobs:
                    block, future = running.popleft()
                    yield self._done(block, future.result())
                continue
            start = time.perf_counter()
            result = _work(source, part, render)
            cost = (time.perf_counter() - start) / result[1]["points"]
            yield self._done(block, result)
            if self.jobs > 1 and source.parallel and cost > _WORTH_SHARING and cost * self.remaining > _WORTH_STARTING:
                self._pool = self._start()
        for block, future in running:
            yield self._done(block, future.result())
