"""Heavy work: shared between cores, with results in the order of their items."""

import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import joblib
from joblib.externals.loky import ProcessPoolExecutor

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each further worker adds to the peak of memory, and saves less time than the one before.
_MOST_WORKERS = 4


def workers() -> int:
    return min(int(joblib.cpu_count()), _MOST_WORKERS)


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """For work in numpy. Unlike `Executor.map`, it keeps only a few results waiting."""
    threads = workers()
    with ThreadPoolExecutor(threads) as pool:
        waiting: deque[Future[Result]] = deque()
        for item in items:
            waiting.append(pool.submit(work, item))
            if len(waiting) > 2 * threads:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)


def in_processes(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """For work in Python. A process takes about a second to start, and ends with its work.

    This process does the first item meanwhile, so that one should be the largest.
    """
    # The timeout ends idle workers whose run was killed.
    pool = ProcessPoolExecutor(max(len(items) - 1, 1), timeout=20)
    try:
        others = [pool.submit(work, item) for item in items[1:]]
        return [work(items[0]), *(each.result() for each in others)]
    finally:
        # A worker would take most of a second to tidy up memory that is freed anyway.
        pool.shutdown(kill_workers=True)


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """For work that makes millions of objects and few cycles, where scanning them is wasted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
