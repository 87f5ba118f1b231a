"""The two kinds of `concurrent.futures` executor: local processes, and a Dask cluster."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from typing import Any, Protocol

from verify import launcher
from verify.errors import InputError

CONNECT_SECONDS = 5
_PARENT_POLL_SECONDS = 0.2
# A worker gets the user's path, so it must be told where kerrcert is before it unpickles any of it.
_START_WORKER = """
import runpy
runpy.run_path({launcher!r})["prefer_own_packages"]()
from verify.oracle.pools import follow_parent
follow_parent({parent})
"""
# mpmath's precision is global, and a Dask worker may have several threads.
_ONE_BATCH_AT_A_TIME = threading.Lock()


class Pool(Protocol):
    losses: tuple[type[BaseException], ...]
    """What a future raises when the pool failed, not the work."""

    def size(self) -> int: ...
    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]: ...
    def close(self) -> None: ...


def available_cores() -> int:
    """The cores this process may use, within its affinity mask and its container's quota."""
    from loky import cpu_count

    return int(cpu_count())


class LocalPool:
    """Fresh interpreters that do not run `__main__` again.

    The standard pool either forks, which Numba's threads do not survive, or imports the user's
    script, which needs a `__main__` guard. loky does neither.
    """

    losses: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def __init__(self, jobs: int) -> None:
        from loky import ProcessPoolExecutor

        self._jobs = jobs
        settings = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
        # Loading Numba and Matplotlib passes loky's 300 MB, which it would report as a leak.
        settings["LOKY_MAX_MEMORY_LEAK_SIZE"] = "2000000000"
        settings["PYTHONSAFEPATH"] = "1"  # or a user's random.py would stop it from starting
        start = _START_WORKER.format(launcher=launcher.__file__, parent=os.getpid())
        self._executor = ProcessPoolExecutor(
            jobs, initializer=exec, initargs=(start, {}), env=settings
        )

    def size(self) -> int:
        return self._jobs

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        with _interrupt_held():
            return self._executor.submit(work, *arguments)

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)


class DaskPool:
    """A connection to a running scheduler, which itself repeats the work of a lost worker."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise InputError(
                "--scheduler needs Dask: install kerrcert with its extra, `.[cluster]`"
            ) from None
        self.losses: tuple[type[BaseException], ...] = (KilledWorker, CancelledError)
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address!r}: {error}") from None
        self._executor = self._client.get_executor(pure=False)
        self._size, self._counted = 0, 0.0
        if not self._client.nthreads():
            warnings.warn(f"the cluster at {address} has no workers yet; waiting", stacklevel=2)

    def size(self) -> int:
        """The workers there are now, for a cluster can grow. One runs one batch at a time."""
        if not self._size or time.monotonic() - self._counted > 1:
            with self._connected():
                self._size, self._counted = max(len(self._client.nthreads()), 1), time.monotonic()
        return self._size

    def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
        # Dask would search plain arguments for its own keys and tasks.
        with self._connected():
            return self._executor.submit(lambda: _in_turn(work, arguments))

    def close(self) -> None:
        self._client.close()

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise CancelledError("the scheduler was lost") from error
            raise


def _in_turn(work: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    with _ONE_BATCH_AT_A_TIME:
        return work(*arguments)


@contextmanager
def _interrupt_held() -> Iterator[None]:
    """Workers started here inherit a blocked SIGINT, so that Ctrl-C reaches the parent alone."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def follow_parent(parent: int) -> None:
    """Make a worker leave Ctrl-C to its parent, and end when the parent does, even if killed."""
    import psutil

    def watch() -> None:
        # POSIX gives an orphan a new parent; Windows keeps the dead one's number.
        while os.getppid() == parent if os.name == "posix" else psutil.pid_exists(parent):
            time.sleep(_PARENT_POLL_SECONDS)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
