"""mpmath at a precision of our own. Its usual context is shared with the user and every thread."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import mpmath

_local = threading.local()


@contextmanager
def private_mpmath(bits: int) -> Iterator[Any]:
    """A context with mpmath's functions and numbers as its attributes."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.MPContext()
    with _local.context.workprec(bits):
        yield _local.context
