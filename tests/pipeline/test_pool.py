import multiprocessing
import time
from contextlib import closing
from functools import partial

import pytest

from hydroeos.pipeline.pool import Pool


def late(seconds):
    time.sleep(seconds)
    return 1 / seconds


def test_results_keep_their_order_and_errors_arrive_in_their_turn():
    delays = [0.1, *[0.001, 0.002] * 10]
    with closing(Pool(3)) as pool:
        assert list(pool.run(partial(late, delay) for delay in delays)) == [1 / delay for delay in delays]
        results = pool.run(partial(late, delay) for delay in (0.1, 0))
        assert next(results) == 10
        with pytest.raises(ZeroDivisionError):
            next(results)


def test_a_worker_killed_in_the_middle_of_its_answer_is_noticed():
    with closing(Pool(2)) as pool:
        results = pool.run(partial(bytes, 10**7) for _ in range(50))
        next(results)
        time.sleep(0.2)
        for child in multiprocessing.active_children():
            child.kill()
        with pytest.raises(ChildProcessError):
            list(results)
