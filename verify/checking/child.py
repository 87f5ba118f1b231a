"""The process that a Python candidate runs in. Requests and replies are lines of JSON.

This file runs as a script, under any Python from 3.7 on, and imports nothing of kerrcert. NumPy
is loaded only after the user's module, which may first set its threads, and may be absent.
"""

from __future__ import annotations

import base64
import faulthandler
import importlib
import importlib.machinery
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
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

    Message = dict[str, Any]

HEARTBEAT = 0.1
PACKAGES = ("fast", "reference", "reports", "verify")
ROWS_FOLLOW_X = "its rows follow x"


class _UnusableError(Exception):
    """The target cannot be called as it was declared, or its answer is no value."""


def call(function: Callable[..., Any], request: Message) -> Message:
    """Call with scalars, an array of β, three arrays or two axes, as the request's form says."""
    try:
        answer = function(*_arguments(request), **request["noise"])
        if request["form"] == "grid":
            values = _cells(answer, request)
        else:
            values = _numbers(answer, len(request["beta"]))
    except _UnusableError as error:
        return {"problem": str(error)}
    except (Exception, SystemExit) as error:
        return {"problem": f"exception: {_describe(error)}"}
    return {"values": [[value.real, value.imag] for value in values]}


def _numpy() -> Any:
    try:
        return importlib.import_module("numpy")
    except ImportError:
        return None


def _arguments(request: Message) -> tuple[Any, ...]:
    alpha, gamma, form = complex(*request["alpha"]), request["gamma"], request["form"]
    betas = [complex(*pair) for pair in request["beta"]]
    if form == "scalar":
        return alpha, betas[0], gamma
    array = getattr(_numpy(), "array", list)
    if form == "grid":
        return (alpha, *map(array, request["axes"]), gamma)
    if form == "vector":
        return alpha, array(betas), gamma
    return array([alpha] * len(betas)), array(betas), array([gamma] * len(betas))


def _numbers(answer: Any, count: int) -> list[complex]:
    shape, values = _flattened(answer)
    if shape != (count,) and not (count == len(values) == 1):
        raise _UnusableError(f"wrong shape: {shape} for {count} value(s) of beta")
    return values


def _cells(answer: Any, request: Message) -> list[complex]:
    (shape, values), (rows, columns) = _flattened(answer), request["shape"]
    if shape != (rows, columns):
        x, y = map(len, request["axes"])
        order = f"; {ROWS_FOLLOW_X if shape == (x, y) else 'its rows follow y'}"
        hint = order if shape == (columns, rows) else ""
        raise _UnusableError(f"wrong shape: {shape} for {x} values of x and {y} of y{hint}")
    return [values[cell] for cell in request["cells"]]


def _flattened(answer: Any) -> tuple[tuple[int, ...], list[complex]]:
    wrong_type = _UnusableError(f"wrong type: {type(answer).__name__}, not a number")
    ragged = _UnusableError(f"wrong shape: a ragged {type(answer).__name__}")
    if answer is None or isinstance(answer, (str, bytes, bool)):
        raise wrong_type
    np = _numpy()
    if np is None and isinstance(answer, (list, tuple)):
        parts = [_flattened(part) for part in answer]
        shapes = {shape for shape, _ in parts} or {()}
        if len(shapes) > 1:
            raise ragged
        return (len(parts), *shapes.pop()), [value for _, part in parts for value in part]
    try:
        array = None if np is None else np.asanyarray(answer)
    except ValueError:
        raise ragged from None
    try:
        if array is None:
            return (), [complex(answer)]
        if array.dtype.kind in "iufcO":
            filled = np.ma.filled(array.astype(complex), np.nan)
            return array.shape, np.asarray(filled).ravel().tolist()
    except (TypeError, ValueError):
        pass
    raise wrong_type


def _describe(error: BaseException) -> str:
    """The exception, and the innermost line outside libraries that it came through."""
    frames = [
        frame
        for frame in traceback.extract_tb(error.__traceback__)
        if frame.filename != __file__ and not frame.filename.startswith("<frozen")
    ]
    libraries = ("site-packages", os.path.dirname(os.__file__))
    own = [one for one in frames if not any(part in one.filename for part in libraries)] or frames
    place = ""
    if own:  # a function that came as a copy has lost its file's name
        file, line, name, _ = own[-1]
        place = f" ({name if file.startswith('<') else Path(file).name}, line {line})"
    kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
    return f"{kind}: {' '.join(str(error).split())[:300]}{place}"


def examine(function: Any, usage: Message) -> Message:
    """Which keywords of the noise the function "takes", or the "problem" with calling it.

    `usage` says whether it is a "grid" function, and lists the "needed" and "offered" keywords.
    """
    if not callable(function):
        return {"problem": f"it is a {type(function).__name__}, not a function"}
    needed, count = usage["needed"], 4 if usage["grid"] else 3
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return {"takes": needed}  # compiled functions often have none

    def binds(bind: Callable[..., Any], count: int, names: list[str]) -> bool:
        try:
            bind(*[0.0] * count, **dict.fromkeys(names, 0.0))
        except TypeError:
            return False
        return True

    takes = [
        one for one in needed + usage["offered"] if binds(signature.bind_partial, count, [one])
    ]
    missing = [name for name in needed if name not in takes]
    if binds(signature.bind, count, takes) and not missing:
        return {"takes": takes}
    wanted = "(alpha, xvec, yvec, gamma)" if usage["grid"] else "(alpha, beta, gamma)"
    advice = f"must take {wanted}; wrap it in one that does"
    if binds(signature.bind, count, takes):
        held = (f"--{name.replace('_', '-')} {int(name == 'efficiency')}" for name in missing)
        advice = f"--noisy passes {', '.join(missing)} too; to leave that out, add {' '.join(held)}"
    elif "loss" in signature.parameters and "loss" not in takes:
        advice += ", or add --noisy to pass it the noise"
    elif binds(signature.bind, 7 - count, takes):
        advice += ", or leave out --grid" if usage["grid"] else ", or add --grid if it takes axes"
    return {"problem": f"it takes {signature}, and {advice}"}


def holds_kerrcert(folder: str | Path) -> bool:
    return os.path.isfile(os.path.join(folder, "verify", "checking", "child.py"))


class _KerrcertLast:
    """Finds a user's `reference` or `fast` anywhere on the path, ahead of kerrcert's own."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> Any:
        if name not in PACKAGES:
            return None
        others = [entry for entry in sys.path if not holds_kerrcert(entry)]
        spec = importlib.machinery.PathFinder.find_spec(name, others)
        if spec is None:
            return None
        if not spec.has_location:  # a folder without __init__.py may hold only data, or tests
            files = [one for folder in others for one in Path(folder, name).glob("*.py")]
            return spec if any("test" not in one.name for one in files) else None
        ours = [entry for entry in sys.path if entry not in others]
        sys.path[:] = others + ours  # for the workers that it spawns, which inherit only the path
        return spec


def _borrowed() -> list[str]:
    """Those of kerrcert's own sources of values that the candidate has imported."""
    files = {name: getattr(sys.modules.get(name), "__file__", None) for name in PACKAGES[:2]}
    return [name for name, file in files.items() if file and holds_kerrcert(Path(file).parents[1])]


def _load(request: Message) -> Any:
    sys.path[:] = dict.fromkeys([*request["path"], *sys.path, *request.get("last", ())])
    if "pickle" in request:
        return _load_copy(request)
    sys.meta_path.insert(0, _KerrcertLast)
    place, name = request.get("file") or request["module"], request["name"]
    sys.argv[:] = [place]
    if "file" in request:
        module = _run_file(request["module"], place)
    else:
        module = importlib.import_module(place)
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        known = [key for key, one in vars(module).items() if inspect.isfunction(one)]
        hint = f"; its functions are {', '.join(known[:12])}" if known else ""
        raise _UnusableError(f"{place} has no {name!r}{hint}") from None


def _run_file(name: str, file: str) -> Any:
    """Import the file under its own name. Cached bytecode could miss an edit within a second."""
    package, _, stem = name.rpartition(".")
    parent = importlib.import_module(package) if package else None
    if name in sys.modules:
        if parent is not None:
            return sys.modules[name]
        name = f"_candidate_{name}"  # such as json.py, which no one could import either
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    exec(compile(Path(file).read_bytes(), file, "exec", dont_inherit=True), vars(module))
    if parent is not None:
        setattr(parent, stem, module)
    return module


def _load_copy(request: Message) -> Any:
    """The pickles are made by the parent from a live function, and never read from a file."""
    module = None
    with suppress(Exception, SystemExit):  # for the settings that its top level makes
        if request["home"]:
            name, file = request["home"]
            if getattr(importlib.util.find_spec(name), "origin", None) == file:
                module = importlib.import_module(name)
    function = pickle.loads(base64.b64decode(request["pickle"]))
    if module is not None:  # a pool of workers looks the copied helpers up by name
        copied = getattr(getattr(function, "func", function), "__globals__", {})
        vars(module).update({key: one for key, one in copied.items() if key[:2] != "__"})
    pickle.loads(base64.b64decode(request["settings"]))()
    return function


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
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [entry for entry in sys.path if os.path.realpath(entry) != here]
    lock = threading.Lock()

    def send(message: Message) -> None:
        with lock:
            print(json.dumps(message), file=replies, flush=True)

    threading.Thread(target=_watch, args=(send, os.getppid()), daemon=True).start()
    loading = json.loads(requests.readline())
    try:
        function = _load(loading)
        send(examine(function, loading["usage"]))
    except (Exception, SystemExit) as error:
        send({"problem": str(error) if isinstance(error, _UnusableError) else _describe(error)})
    for line in requests:
        request = json.loads(line)
        # Ends even a loop that holds the interpreter's lock, should the parent be gone.
        faulthandler.dump_traceback_later(request["last_resort"], exit=True)
        reply = call(function, request)
        faulthandler.cancel_dump_traceback_later()
        send({**reply, "borrowed": _borrowed()})


if __name__ == "__main__":
    _serve()
