"""Keep a Python function in a process of its own, so that a crash or a hang costs one call."""

import json
import math
import os
import queue
import re
import shutil
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO

from verify.checking import child
from verify.checking.processes import Message, OutOfTimeError, Process, hang
from verify.errors import InputError
from verify.oracle.cache import default_folder

# Importing, and compiling with Numba, are not counted against a call, up to this many seconds.
PREPARATION = 300.0
_LOADING, _AFTER_PREPARING = 60.0, 2.0
# What it prints is thrown away, so no console's encoding may make that an error.
_ENVIRONMENT = {"PYTHONIOENCODING": "utf-8:backslashreplace", "PYTHONDONTWRITEBYTECODE": "1"}


class Isolated:
    """A restartable process that holds the function named in a loading request."""

    def __init__(
        self,
        loading: Message,
        memory: float,
        python: str = sys.executable,
        environment: Mapping[str, str] | None = None,
    ) -> None:
        self.takes: Sequence[str] = ()
        self._loading, self._memory, self._python = loading, memory, python
        self._environment = {**_ENVIRONMENT, **(environment or {})}
        self._process: Process | None = None
        self._has_answered = False

    def start(self, timeout: float, deadline: float = math.inf) -> str | None:
        """Load the function, and say what went wrong if that fails."""
        try:
            words = [self._python, child.__file__]
            self._process = Process(words, self._memory, environment=self._environment)
        except OSError as error:
            raise InputError(f"cannot run {self._python}: {error.strerror or error}") from None
        self._replies: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        pipe = (self._process.stdout, self._replies)
        threading.Thread(target=_forward, args=pipe, daemon=True).start()
        reply = self._exchange(self._loading, max(timeout, _LOADING), deadline)
        self.takes = reply.get("takes", self.takes)
        if "problem" in reply:
            self.stop()
        return reply.get("problem")

    def call(self, request: Message, timeout: float, deadline: float = math.inf) -> Message:
        if self._process is None and (problem := self.start(timeout, deadline)):
            return {"problem": f"crash: it did not load again ({problem})", "fatal": True}
        request = {**request, "last_resort": timeout + 2 * PREPARATION}
        reply = self._exchange(request, timeout, deadline)
        self._has_answered |= "values" in reply
        return reply

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.stop()

    def _exchange(self, request: Message, timeout: float, deadline: float) -> Message:
        process = self._process
        assert process is not None and process.stdin is not None
        try:
            with suppress(OSError):  # a process that has died shows below
                process.stdin.write(json.dumps(request).encode() + b"\n")
                process.stdin.flush()
            reply = self._await(process, timeout, deadline)
        except BaseException:
            self.stop()
            raise
        if reply.get("fatal"):
            self.stop()
        return reply

    def _await(self, process: Process, timeout: float, deadline: float) -> Message:
        due = time.monotonic() + timeout
        latest = due + PREPARATION
        while (now := time.monotonic()) < due:
            if now > deadline:
                raise OutOfTimeError
            try:
                reply = self._replies.get(timeout=min(due - now, child.HEARTBEAT))
            except queue.Empty:
                if process.status() is None:  # its forks may hold the pipe open after it dies
                    continue
                reply = None
            if reply is None:
                return process.crash()
            if "preparing" not in reply:
                return reply
            due = min(time.monotonic() + timeout, latest)
            if not self._has_answered:  # or a search could end before the function is compiled
                deadline = max(deadline, time.monotonic() + _AFTER_PREPARING)
        return hang(timeout)


def _forward(pipe: IO[bytes], replies: "queue.SimpleQueue[Message | None]") -> None:
    with pipe:
        for line in pipe:
            with suppress(ValueError):  # an environment may greet before the script has begun
                if isinstance(reply := json.loads(line), dict):
                    replies.put(reply)
    replies.put(None)


def split_target(target: str) -> tuple[str, str]:
    """The module or file, and the function's name, of `pkg.mod:f` or `file.py:f`."""
    place, _, name = target.rpartition(":")
    if not place or not all(part.isidentifier() for part in name.split(".")):
        example = f"{target}:NAME" if target.endswith(".py") else "pkg.mod:f or file.py:f"
        program = ", or add --command to run a program" * (not target.endswith(".py"))
        raise InputError(f"{target!r} names no function; write {example}{program}")
    return place, name


def load_named(
    target: str, usage: Message, *, timeout: float, memory: float, python: str | None
) -> Isolated:
    """Imports are looked for beside the file, in the current folder, then where Python looks."""
    place, name = split_target(target)
    loading: Message = {"module": place, "name": name, "usage": usage, "path": [os.getcwd()]}
    environment = {}
    if place.endswith(".py"):
        file = Path(os.path.abspath(os.path.expanduser(place)))
        if not os.path.isfile(file):
            raise InputError(f"cannot load {target}: there is no file {place}")
        loading |= _placed(file)
        environment = _numba_cache(file, loading["module"])
    if python is None:
        loading["path"] += map(str, sys.path)
    process = Isolated(loading, memory, _interpreter(python), environment)
    if problem := process.start(timeout):
        raise InputError(f"cannot load {target}{f' with {python}' if python else ''}: {problem}")
    return process


def _placed(file: Path) -> Message:
    """The name that `import` gives the file, and the folders that its own imports need."""
    root, parts = file.parent, [] if file.stem == "__init__" else [file.stem]
    while os.path.isfile(root / "__init__.py") and root.name.isidentifier():
        root, parts = root.parent, [root.name, *parts]
    return {
        "file": str(file),
        "module": ".".join(part.replace(".", "_") for part in parts) or file.stem,
        "path": [str(root), os.getcwd()],
        "last": [str(file.parent)],
    }


def _numba_cache(file: Path, module: str) -> dict[str, str]:
    """Keep out of the user's Numba cache if they may import the file under another name.

    Numba stores the module's name with the compiled code, and fails to load it under any other.
    """
    with suppress(OSError):
        certain = module == file.stem and file.parent.samefile(".")
        if not certain and re.search(rb"cache\s*=", file.read_bytes()):
            return {"NUMBA_CACHE_DIR": str(default_folder() / "numba" / module)}
    return {}


def _interpreter(python: str | None) -> str:
    """A Python's path or name, or the folder of its environment. Links are not followed."""
    if python is None:
        return sys.executable
    path = os.path.expanduser(python)
    inside = (os.path.join(path, one) for one in ("bin/python", "Scripts/python.exe", "python.exe"))
    for one in inside if os.path.isdir(path) else [path]:
        if found := shutil.which(one):
            return os.path.abspath(found)
    raise InputError(f"--python {python}: there is no such interpreter or environment")
