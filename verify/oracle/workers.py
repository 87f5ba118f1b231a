"""Sharing out work whose cost is not known in advance.

Items cost anything from microseconds to minutes, so a batch is bounded by time: it returns what
it finished in a short slice, and the rest goes back in the queue. Results thus reach the cache
promptly, and no worker sits on a pile of dear items while another idles.
"""

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, TypeVar

from verify.arguments import whole
from verify.errors import InputError
from verify.oracle.pools import DaskPool, LocalPool, Pool, available_cores

Item = TypeVar("Item")
Result = TypeVar("Result")

SLICE_SECONDS = 0.2
WORTH_A_POOL_SECONDS = 1.5  # a few times what it costs to start one
MAX_BATCH = 2048
MAX_RESTARTS = 2


def run_slice(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The results for as many of the first items as fit in a slice, and for one at least."""
    results = []
    deadline = time.monotonic() + SLICE_SECONDS
    for item in items:
        results.append(work(item))
        if time.monotonic() >= deadline:
            break
    return results


class Workers:
    """Runs work in this process until a pool would pay, and then in the pool."""

    def __init__(self, jobs: int | None, scheduler: str | None) -> None:
        if jobs is not None and whole("jobs", jobs) < 1:
            raise InputError(f"jobs must be at least 1, not {jobs}")
        self._jobs, self._scheduler = jobs, scheduler
        self._pool: Pool | None = None
        self._seconds_alone = 0.0

    def close(self) -> None:
        pool, self._pool = self._pool, None
        if pool is not None:
            pool.close()

    def run(
        self, work: Callable[[Item], Result], items: Sequence[Item]
    ) -> Iterator[dict[int, Result]]:
        """Yield the results, by index, in batches as they finish."""
        done, seconds_left = 0, 0.0
        while done < len(items) and not self._pool_pays(len(items) - done, seconds_left):
            started = time.monotonic()
            results = run_slice(work, items[done : done + MAX_BATCH])
            seconds = time.monotonic() - started
            yield dict(enumerate(results, done))
            done += len(results)
            self._seconds_alone += seconds
            seconds_left = seconds / len(results) * (len(items) - done)
        unfinished = set(range(done, len(items)))
        losses = 0
        while unfinished:
            pool = self._pool = self._pool or self._start_pool()
            try:
                for batch in _share_out(pool, work, items, deque(sorted(unfinished))):
                    unfinished -= batch.keys()
                    yield batch
            except pool.losses as error:
                self.close()
                losses += 1
                if losses > MAX_RESTARTS:
                    raise InputError(
                        f"workers were lost {losses} times ({type(error).__name__}), perhaps for "
                        "lack of memory; try fewer --jobs. Finished values stay in the cache"
                    ) from None
            except BaseException:
                self.close()  # or abandoned batches would hold up the next call
                raise

    def _pool_pays(self, items_left: int, seconds_left: float) -> bool:
        if self._scheduler is not None:
            return True
        if items_left < 2 or self._jobs == 1:
            return False
        if self._pool is not None:
            return True
        # Many short calls add up too, as in a sweep.
        worth_it = max(seconds_left, self._seconds_alone) >= WORTH_A_POOL_SECONDS
        return worth_it and (self._jobs or available_cores()) > 1

    def _start_pool(self) -> Pool:
        if self._scheduler is not None:
            return DaskPool(self._scheduler)
        return LocalPool(self._jobs or available_cores())


def _share_out(
    pool: Pool, work: Callable[[Item], Result], items: Sequence[Item], queue: deque[int]
) -> Iterator[dict[int, Result]]:
    running: dict[Future[Any], list[int]] = {}
    batch_size = 1
    while queue or running:
        slots = 2 * pool.size()  # one batch at work and one waiting
        while queue and len(running) < slots:
            count = min(batch_size, -(-len(queue) // slots))
            batch = [queue.popleft() for _ in range(count)]
            running[pool.submit(run_slice, work, [items[index] for index in batch])] = batch
        wait(running, timeout=1, return_when=FIRST_COMPLETED)
        # `wait` overlooks futures that Dask cancels.
        for future in [future for future in running if future.done()]:
            batch, results = running.pop(future), future.result()
            queue.extendleft(reversed(batch[len(results) :]))
            batch_size = min(4 * len(results), MAX_BATCH)
            yield dict(zip(batch, results, strict=False))
