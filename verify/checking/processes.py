"""Start a user's process under a cap on its memory, and end it with all that it started."""

import math
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Protocol

Message = dict[str, Any]

GIB = 1 << 30
_GRACE = 0.3


class OutOfTimeError(Exception):
    """The caller's deadline came first, which says nothing of the candidate."""


class Host(Protocol):
    """Where a candidate runs."""

    takes: Sequence[str]
    """The parameters of the noise that it is given."""

    def call(self, request: Message, timeout: float, deadline: float = math.inf) -> Message:
        """The reply has "values" or a "problem", and "fatal" after a crash or a hang."""

    def stop(self) -> None: ...


def default_memory() -> float:
    """In GiB: half of what the machine or its container has, but from 2 to 8."""
    import psutil

    total = psutil.virtual_memory().total
    with suppress(OSError, ValueError):
        total = min(total, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(max(total // GIB // 2, 2), 8)


def hang(timeout: float) -> Message:
    return {"problem": f"hang: no answer within {timeout:.3g} s", "fatal": True}


class Process:
    """Its standard output is a pipe. Of its standard error, the last line explains a crash."""

    def __init__(
        self,
        words: Sequence[str],
        memory: float,
        *,
        stdin: IO[bytes] | int = subprocess.PIPE,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (`stop` closes it)
        try:
            self._popen = subprocess.Popen(
                words,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=self._errors,
                env={**os.environ, **(environment or {})},
                start_new_session=True,  # so that the programs it starts can be ended with it
            )
        except OSError:
            self._errors.close()
            raise
        assert self._popen.stdout is not None
        self.stdin, self.stdout = self._popen.stdin, self._popen.stdout
        _cap(self._popen.pid, memory)

    def status(self, wait: float = 0.0) -> int | None:
        """None if it is still running after `wait` seconds."""
        with suppress(subprocess.TimeoutExpired):
            return self._popen.wait(wait)
        return None

    def crash(self) -> Message:
        status = self.status(wait=5)
        cause = "the process closed its pipes" if status is None else f"exit status {status}"
        if status is not None and status < 0:
            cause = signal.strsignal(-status) or f"signal {-status}"
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - 300))
        if last_words := self._errors.read().decode(errors="replace").strip().splitlines():
            cause += f", after printing {last_words[-1]!r}"
        return {"problem": f"crash: {cause}", "fatal": True}

    def stop(self) -> None:
        if os.name == "posix":
            # SIGTERM first: a pool's tracker ignores it, frees its semaphores, and leaves.
            patience = time.monotonic() + _GRACE
            alive = self._signal(signal.SIGTERM)
            while alive and time.monotonic() < patience:
                time.sleep(0.005)
                self._popen.poll()
                alive = self._signal(0)
            if alive:
                self._signal(signal.SIGKILL)
        self._popen.kill()
        self._popen.wait()
        if self.stdin is not None:
            with suppress(OSError):
                self.stdin.close()
        self._errors.close()

    def _signal(self, number: int) -> bool:
        try:
            os.killpg(self._popen.pid, number)
        except (ProcessLookupError, PermissionError):
            return False
        return True


def _cap(pid: int, memory: float) -> None:
    """Limit writable memory, and not addresses, of which Julia and JAX reserve terabytes."""
    if sys.platform != "linux":
        return
    import resource

    with suppress(OSError):  # if the machine runs out first, Linux should end this process
        Path(f"/proc/{pid}/oom_score_adj").write_text("1000")
    with suppress(OSError, OverflowError):
        soft, hard = resource.prlimit(pid, resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or memory * GIB < soft:
            resource.prlimit(pid, resource.RLIMIT_DATA, (int(memory * GIB), hard))
