"""A function of this very process: copied to a process of its own, or else called here."""

import base64
import decimal
import io
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from typing import Any

import cloudpickle
import numpy as np

from verify.checking import child
from verify.checking.isolation import Isolated
from verify.checking.processes import Message

# Precisions that a library keeps for a whole process: module, object, attribute and default.
_PRECISIONS = (
    ("flint", "ctx", "prec", 53),
    ("flint", "ctx", "cap", 10),
    ("mpmath", "mp", "prec", 53),
    ("mpmath", "iv", "prec", 53),
)


class InProcess:
    """Calls the function itself. As elsewhere, it reads nothing and what it prints is dropped."""

    def __init__(self, function: Callable[..., Any], takes: Sequence[str] = ()) -> None:
        self._function, self.takes = function, takes

    def call(self, request: Message, timeout: float, deadline: float = math.inf) -> Message:
        stdin, sys.stdin = sys.stdin, io.StringIO()
        try:
            with redirect_stdout(io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace")):
                return child.call(self._function, request)
        finally:
            sys.stdin = stdin

    def stop(self) -> None:
        pass


def load_copy(
    function: Callable[..., Any], usage: Message, *, timeout: float, memory: float
) -> Isolated | str:
    """Start a copy of a live function, or say why it cannot be copied."""
    inner = getattr(function, "func", function)  # see through functools.partial
    module = sys.modules.get(getattr(inner, "__module__", None) or "")
    loading = {
        "path": list(map(str, sys.path)),
        "home": _home(module),
        "settings": _text(cloudpickle.dumps(_settings())),
        "usage": usage,
    }
    problem = ""
    for pickled in _pickles(function, module):
        if isinstance(pickled, Exception):
            problem = f"{type(pickled).__name__}: {pickled}"
            continue
        process = Isolated({**loading, "pickle": _text(pickled)}, memory)
        problem = process.start(timeout) or ""
        if not problem:
            return process
    return problem


def same_reply(copied: Message, original: Message) -> bool:
    """Up to the last digits, which the order of a threaded sum may change."""
    if "values" not in copied or "values" not in original:
        return ("values" in copied) == ("values" in original)
    return np.allclose(copied["values"], original["values"], 1e-13, 1e-16, equal_nan=True)


def _text(pickled: bytes) -> str:
    return base64.b64encode(pickled).decode()


def _home(module: Any) -> tuple[str, str] | None:
    """The module's name and file, unless importing it would run this very check again."""
    spec = getattr(module, "__spec__", None)
    if spec is None or module.__name__ == "__main__" or getattr(spec, "_initializing", False):
        return None
    return spec.name, spec.origin


def _settings() -> Callable[[], None]:
    """What gives another process the arithmetic settings of this one."""
    changed = [
        (module, holder, name, value)
        for module, holder, name, default in _PRECISIONS
        if module in sys.modules
        and (value := getattr(getattr(sys.modules[module], holder), name)) != default
    ]

    def apply(context: decimal.Context, errors: dict[str, Any], depth: int) -> None:
        for module, holder, name, value in changed:
            setattr(getattr(__import__(module), holder), name, value)
        decimal.setcontext(context)
        np.seterr(**errors)
        sys.setrecursionlimit(depth)

    errors = {kind: "raise" if mode == "raise" else "ignore" for kind, mode in np.geterr().items()}
    return partial(apply, decimal.getcontext(), errors, sys.getrecursionlimit())


def _pickles(function: Callable[..., Any], module: Any) -> Iterator[bytes | Exception]:
    """The function with its module copied, and with its module named, the likelier first.

    A single-file module goes as a copy, which keeps globals set since it was imported.
    """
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
