"""Spread slices of work over threads.

The kernels release the GIL. Plain threads, unlike Numba's own pool, survive a fork, can be
entered from several threads at once and let Ctrl-C through between slices. The slices do not
depend on the number of threads, so the results do not either.
"""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from typing import TypeVar

from numba import config

_Result = TypeVar("_Result")


@cache
def _pool() -> ThreadPoolExecutor:
    """Kept between calls: a new thread needs milliseconds to find a core of its own."""
    return ThreadPoolExecutor(config.NUMBA_NUM_THREADS, "kerrcert")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)  # the child has none of its threads


def in_slices(work: Callable[[slice], _Result], size: int, step: int) -> list[_Result]:
    """work(slice) for each `step` of range(size), on NUMBA_NUM_THREADS threads with the caller."""
    starts = range(0, size, step)
    waiting, results = deque(starts), {}

    def drain() -> None:
        while True:
            try:
                start = waiting.popleft()
            except IndexError:
                return
            results[start] = work(slice(start, min(start + step, size)))

    others = []
    # No thread can be started at exit or past the process's limit. The caller then does it all.
    with suppress(RuntimeError):
        for _ in range(min(config.NUMBA_NUM_THREADS, len(starts)) - 1):
            others.append(_pool().submit(drain))
    try:
        drain()
    finally:
        waiting.clear()
    for other in others:
        if not other.cancel():
            other.result()
    return [results[start] for start in starts]
