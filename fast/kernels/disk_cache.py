"""Numba's cache of kernels, made harmless: trouble with it costs a compilation and a warning."""

import pickle
import sys
import warnings
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core import caching, serialize


def cache_of(function: Callable[..., Any]) -> Any:
    try:
        return _Cache(function)
    except (RuntimeError, OSError):  # no folder can be written to
        return _NoCache()


class _Checksummed(caching.CompileResultCacheImpl):
    """Damaged machine code would crash the process, or give wrong numbers."""

    def reduce(self, result: Any) -> tuple[int, bytes]:
        data = serialize.dumps(super().reduce(result))
        return zlib.crc32(data), data

    def rebuild(self, context: Any, payload: tuple[int, bytes]) -> Any:
        checksum, data = payload
        if zlib.crc32(data) != checksum:
            raise ValueError("wrong checksum")
        return super().rebuild(context, pickle.loads(data))


class _Cache(caching.FunctionCache):
    _impl_class = _Checksummed

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            result = super().load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            result = None
            _warn(f"found a damaged file in its cache, {self.cache_path}, and compiles afresh")
            with suppress(OSError):
                self.flush()
        if result is None:
            _announce()
        return result

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except Exception as error:  # it reads the index again, which may still be damaged
            cause = getattr(error, "strerror", None) or type(error).__name__
            _warn(f"cannot write to its cache, {self.cache_path} ({cause}){_CURE}")


class _NoCache(caching.NullCache):
    def load_overload(self, _signature: Any, _context: Any) -> None:
        _warn(f"found no folder that it can write its cache to{_CURE}")
        _announce()


_CURE = ", so every process compiles anew. Set NUMBA_CACHE_DIR to a folder with free space"


@cache
def _warn(trouble: str) -> None:
    message = f"kerrcert's `fast` {trouble}."
    try:
        warnings.warn(message, RuntimeWarning, stacklevel=1)
    except RuntimeWarning:  # warnings are errors here, but the values will be right
        _tell(message)


@cache
def _announce() -> None:
    with suppress(AttributeError, ValueError):  # stderr can be missing or closed
        if sys.stderr.isatty():
            _tell("kerrcert: compiling for this processor. It takes up to a minute, and is kept.")


def _tell(message: str) -> None:
    with suppress(AttributeError, OSError, ValueError):
        sys.stderr.write(message + "\n")
        sys.stderr.flush()
