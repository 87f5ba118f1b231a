"""Keep a candidate in a process of its own, so that a crash or a hang costs one call."""

import base64
import json
import os
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import cloudpickle

from verify.checking import child
from verify.checking.child import Message
from verify.errors import InputError

# Importing, and compiling with Numba, are not counted against a call, up to this many seconds.
PREPARATION = 300.0
_LOADING = 60.0


class Isolated:
    """A restartable process that holds the function named in a loading request."""

    def __init__(self, loading: Message) -> None:
        self._loading = loading
        self._process: subprocess.Popen[str] | None = None

    def start(self, timeout: float) -> str | None:
        """Load the function, and say what went wrong if that fails."""
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115 (`stop` closes it)
        self._process = subprocess.Popen(
            [sys.executable, "-P", child.__file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
            text=True,
            start_new_session=True,  # so that the programs it starts can be ended with it
        )
        self._replies: queue.SimpleQueue[str | None] = queue.SimpleQueue()
        pipe = (self._process.stdout, self._replies)
        threading.Thread(target=_forward, args=pipe, daemon=True).start()
        problem = self._exchange(self._loading, max(timeout, _LOADING)).get("problem")
        if problem:
            self.stop()
        return problem

    def call(self, request: Message, timeout: float) -> Message:
        """The reply has "values" or a "problem", and "fatal" if the process was lost."""
        if self._process is None and (problem := self.start(timeout)):
            return {"problem": f"crash: it did not load again ({problem})", "fatal": True}
        return self._exchange({**request, "last_resort": timeout + 2 * PREPARATION}, timeout)

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is None:
            return
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()
        process.wait()
        with suppress(OSError):
            process.stdin.close()  # type: ignore[union-attr]
        self._errors.close()

    def _exchange(self, request: Message, timeout: float) -> Message:
        assert self._process is not None
        with suppress(OSError):  # a process that has died shows below, as the end of its replies
            print(json.dumps(request), file=self._process.stdin, flush=True)
        limit = time.monotonic() + timeout + PREPARATION
        while True:
            wait = min(timeout, max(limit - time.monotonic(), 0))
            try:
                line = self._replies.get(timeout=wait)
            except queue.Empty:
                problem = f"hang: no answer within {timeout:.3g} s"
                break
            if line is None:
                problem = f"crash: {self._cause_of_death(self._process)}"
                break
            if "preparing" not in (reply := json.loads(line)):
                return reply
        self.stop()
        return {"problem": problem, "fatal": True}

    def _cause_of_death(self, process: "subprocess.Popen[str]") -> str:
        try:
            status = process.wait(timeout=5)
        except subprocess.TimeoutExpired:
            return "the process closed its pipes"
        cause = f"exit status {status}"
        if status < 0:
            cause = signal.strsignal(-status) or f"signal {-status}"
        self._errors.seek(max(0, self._errors.seek(0, os.SEEK_END) - 300))
        last_words = self._errors.read().decode(errors="replace").strip().splitlines()
        return f"{cause}, after printing {last_words[-1]!r}" if last_words else cause


class InProcess:
    """The fallback for a function that cannot be sent to another process."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def call(self, request: Message, timeout: float) -> Message:
        return child.call(self._function, request)

    def stop(self) -> None:
        pass


def _forward(pipe: IO[str], replies: "queue.SimpleQueue[str | None]") -> None:
    with pipe:
        for line in pipe:
            replies.put(line)
    replies.put(None)


def split_target(target: str) -> tuple[str, str]:
    """The module or file, and the function's name, of `pkg.mod:f` or `file.py:f`."""
    place, _, name = target.rpartition(":")
    if not place or not all(part.isidentifier() for part in name.split(".")):
        example = f"{target}:NAME" if target.endswith(".py") else "pkg.mod:f or file.py:f"
        raise InputError(f"{target!r} names no function; write {example}")
    return place, name


def load_named(target: str, timeout: float) -> Isolated:
    place, name = split_target(target)
    path = sys.path
    if place.endswith(".py"):
        file = Path(place).expanduser()
        if not os.path.isfile(file):
            raise InputError(f"cannot load {target}: there is no file {place}")
        place = str(file.absolute())
        path = [*path, os.getcwd()]
    else:
        path = [os.getcwd(), *path]
    process = Isolated({"path": list(map(str, path)), "place": place, "name": name})
    if problem := _started(process, timeout):
        raise InputError(f"cannot load {target}: {problem}")
    return process


def load_live(function: Callable[..., Any], timeout: float) -> Isolated | str:
    """Start a copy of a live function, or say why it cannot be copied."""
    problem = ""
    for pickled in _pickles(function):
        if isinstance(pickled, Exception):
            problem = f"{type(pickled).__name__}: {pickled}"
            continue
        text = base64.b64encode(pickled).decode()
        process = Isolated({"path": list(map(str, sys.path)), "pickle": text})
        problem = _started(process, timeout) or ""
        if not problem:
            return process
    return problem


def _started(process: Isolated, timeout: float) -> str | None:
    try:
        return process.start(timeout)
    except BaseException:
        process.stop()
        raise


def _pickles(function: Callable[..., Any]) -> Iterator[bytes | Exception]:
    """The function with its module copied, and with its module named, the likelier first.

    A single-file module goes as a copy, which keeps globals set since it was imported.
    """
    inner = getattr(function, "func", function)  # see through functools.partial
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    if module is None or module.__name__ in cloudpickle.list_registry_pickle_by_value():
        orders = [False]
    else:
        orders = [False, True] if getattr(module, "__package__", None) else [True, False]
    for copied in orders:
        pickled: bytes | Exception
        if copied:
            cloudpickle.register_pickle_by_value(module)
        try:
            pickled = cloudpickle.dumps(function)
        except Exception as error:
            pickled = error
        finally:
            if copied:
                cloudpickle.unregister_pickle_by_value(module)
        yield pickled
