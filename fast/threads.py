"""Spread slices of work over threads.

The kernels release the GIL. Plain threads, unlike Numba's own pool, survive a fork, can be
entered from several threads at once and let Ctrl-C through between slices. The slices do not
depend on the number of threads, so the results do not either.
"""

import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from numba import config

_Result = TypeVar("_Result")


def in_slices(work: Callable[[slice], _Result], size: int, step: int) -> list[_Result]:
    """work(slice) for each `step` of range(size), on NUMBA_NUM_THREADS threads."""
    parts = [slice(start, min(start + step, size)) for start in range(0, size, step)]
    threads = min(config.NUMBA_NUM_THREADS, len(parts))
    if threads <= 1:
        return [work(part) for part in parts]
    pool = ThreadPoolExecutor(threads)
    try:
        return list(pool.map(work, parts))
    finally:
        # After Ctrl-C a thread may be compiling, which is not worth waiting for.
        pool.shutdown(wait=not isinstance(sys.exception(), KeyboardInterrupt), cancel_futures=True)
