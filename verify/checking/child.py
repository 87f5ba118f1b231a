"""The process that a candidate runs in. It reads requests and writes replies, as lines of JSON.

This file runs as a script and imports nothing of kerrcert, so a user's own `fast.py` or
`reference.py` can be the candidate or one of its imports.
"""

import base64
import faulthandler
import importlib
import importlib.util
import inspect
import json
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

Message = dict[str, Any]
HEARTBEAT = 0.1


class _UnusableError(Exception):
    """The target cannot be called as f(alpha, beta, gamma), or its answer is no value."""


def call(function: Callable[..., Any], request: Message) -> Message:
    """Call with scalars, with an array of β, or with three arrays, as the request's form says."""
    alpha, gamma = complex(*request["alpha"]), request["gamma"]
    beta = np.array([complex(*pair) for pair in request["beta"]])
    arguments = {
        "scalar": (alpha, complex(beta[0]), gamma),
        "vector": (alpha, beta, gamma),
        "arrays": (np.full(beta.size, alpha), beta, np.full(beta.size, gamma)),
    }[request["form"]]
    count = beta.size
    try:
        values = _numbers(function(*arguments), count)
    except _UnusableError as error:
        return {"problem": str(error)}
    except (Exception, SystemExit) as error:
        return {"problem": f"exception: {_describe(error)}"}
    return {"values": [[value.real, value.imag] for value in values]}


def _numbers(answer: Any, count: int) -> list[complex]:
    try:
        array = np.asanyarray(answer)
    except ValueError:
        raise _UnusableError(f"wrong shape: a ragged {type(answer).__name__}") from None
    wrong_type = _UnusableError(f"wrong type: {type(answer).__name__}, not a number")
    if answer is None or array.dtype.kind not in "iufcO":
        raise wrong_type
    if array.shape != (count,) and not (count == array.size == 1):
        raise _UnusableError(f"wrong shape: {array.shape} for {count} value(s) of beta")
    try:
        return [complex(one) for one in np.ma.filled(array.astype(complex), np.nan).flat]
    except (TypeError, ValueError):
        raise wrong_type from None


def _describe(error: BaseException) -> str:
    """The exception, and the innermost line outside libraries that it came through."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and not frame.filename.startswith("<frozen")
    ]
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    place = ""
    if own:  # a function that came as a copy has lost its file's name
        file, line, name, _ = own[-1]
        place = f" ({name if file.startswith('<') else Path(file).name}, line {line})"
    return f"{type(error).__name__}: {' '.join(str(error).split())[:300]}{place}"


def signature_problem(function: Any) -> str | None:
    if not callable(function):
        return f"it is a {type(function).__name__}, not a function"
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None  # compiled functions often have none
    try:
        signature.bind(0j, 0j, 0.0)
    except TypeError:
        return f"it takes {signature}, and must take (alpha, beta, gamma); wrap it in one that does"
    return None


def _load(request: Message) -> Any:
    sys.path[:] = request["path"]
    if "pickle" in request:  # made by the parent from a live function, never read from a file
        return pickle.loads(base64.b64decode(request["pickle"]))
    place, name = request["place"], request["name"]
    sys.argv[:] = [place]
    module = _run_file(Path(place)) if place.endswith(".py") else importlib.import_module(place)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        known = [key for key, one in vars(module).items() if inspect.isfunction(one)]
        hint = f"; its functions are {', '.join(known[:12])}" if known else ""
        raise _UnusableError(f"{place} has no {name!r}{hint}") from None


def _run_file(path: Path) -> Any:
    """Compiled afresh: cached bytecode misses an edit within the second that keeps the length."""
    name = path.stem
    if name in sys.modules or importlib.util.find_spec(name.replace(".", "_")):
        name = f"_candidate_{name}"  # a file fast.py may import the package fast
    sys.path.insert(0, str(path.parent))
    module = sys.modules[name] = type(sys)(name)
    module.__file__ = str(path)
    exec(compile(path.read_bytes(), path, "exec"), vars(module))
    return module


def _watch(send: Callable[[Message], None], parent: int) -> None:
    """Tell the parent when time goes to importing or compiling, and do not outlive it."""
    while os.getppid() == parent:
        time.sleep(HEARTBEAT)
        frame = sys._current_frames().get(threading.main_thread().ident or 0)
        while frame is not None and not _is_preparing(frame.f_code.co_filename):
            frame = frame.f_back
        if frame is not None:
            with suppress(OSError):
                send({"preparing": True})
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)


def _is_preparing(filename: str) -> bool:
    return filename.startswith("<frozen importlib") or filename.endswith("compiler_lock.py")


def _serve() -> None:
    # The candidate may print and read: it gets neither of the two pipes.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    with suppress(OSError):  # if memory runs out, Linux should end this process first
        Path("/proc/self/oom_score_adj").write_text("1000")
    lock = threading.Lock()

    def send(message: Message) -> None:
        with lock:
            print(json.dumps(message), file=replies, flush=True)

    threading.Thread(target=_watch, args=(send, os.getppid()), daemon=True).start()
    try:
        function = _load(json.loads(requests.readline()))
        problem = signature_problem(function)
    except (Exception, SystemExit) as error:
        problem = str(error) if isinstance(error, _UnusableError) else _describe(error)
    send({"problem": problem} if problem else {})
    for line in requests:
        request = json.loads(line)
        # Ends even a loop that holds the interpreter's lock, should the parent be gone.
        faulthandler.dump_traceback_later(request["last_resort"], exit=True)
        reply = call(function, request)
        faulthandler.cancel_dump_traceback_later()
        send(reply)


if __name__ == "__main__":
    _serve()
