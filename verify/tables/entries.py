"""The arrays in a file, each known by its name and shape before its data is touched."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from verify.errors import InputError
from verify.tables.names import listing, loose_role_of, plain, role_of
from verify.tables.shapes import by_size
from verify.tables.table import require_size, require_within_limit

MAX_ENTRIES = 10_000
_COMPLEX_FIELDS = (("real", "imag"), ("re", "im"), ("r", "i"))


@dataclass(frozen=True, eq=False)
class Entry:
    path: tuple[str, ...]
    """Its groups, and its own name."""
    shape: tuple[int, ...]
    fetch: Callable[[], NDArray[Any]]
    holds: str | None = None
    """What it has in place of numbers."""
    column_major: bool = False

    @classmethod
    def of(cls, path: tuple[str, ...], array: NDArray[Any], *, column_major: bool = False) -> Self:
        return cls(path, array.shape, lambda: array, _holds(array.dtype), column_major)

    @property
    def name(self) -> str:
        return "/".join(self.path)

    @property
    def label(self) -> str:
        """The part of the path that says what it is: alpha/re, and the x of x/values."""
        *groups, last = self.path
        if groups and role_of(groups[-1] + last) in ("alpha_re", "alpha_im", "beta_re", "beta_im"):
            return groups[-1] + last
        if groups and plain(last) in ("value", "values", "data"):
            return groups[-1] if role_of(groups[-1]) or loose_role_of(groups[-1]) else last
        return last

    @property
    def sides(self) -> tuple[int, ...]:
        """The shape without its axes of length 1."""
        return tuple(side for side in self.shape if side != 1)

    def load(self, columns: int = 0) -> NDArray[Any]:
        """With `columns`, it may be that many columns of points, or a grid inside its axes."""
        if self.holds:
            raise InputError(f"the array {self.name!r} holds {self.holds}")
        points = math.prod(self.shape)
        if columns and len(self.shape) == 2 and points:
            rows, width = self.shape
            points = max(self.shape) if min(self.shape) <= columns else (rows - 1) * (width - 1)
        require_within_limit(points, f"an array of shape {self.shape}")
        with reporting_damage():
            return self.fetch()


def typed_entries(
    path: tuple[str, ...],
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
    fetch: Callable[[], NDArray[Any]],
    *,
    column_major: bool = False,
) -> Iterator[Entry]:
    """One entry, or one for each field of a record."""

    @cache
    def whole() -> NDArray[Any]:
        require_size(math.prod(shape) * dtype.itemsize)
        return np.asarray(fetch())

    def field(name: str) -> Callable[[], NDArray[Any]]:
        return lambda: whole()[name]

    def complex_numbers() -> NDArray[Any]:
        parts = [field(name)() for name in dtype.names or ()]
        return np.stack(parts, axis=-1, dtype=float).view(complex)[..., 0]

    if dtype.names is None or dtype.hasobject:
        yield Entry(path, shape, whole, _holds(dtype), column_major)
    elif dtype.names in _COMPLEX_FIELDS:
        yield Entry(path, shape, complex_numbers, None, column_major)
    else:
        for name in dtype.names:
            yield Entry(
                (*path, name), shape + dtype[name].shape, field(name), _holds(dtype[name].base)
            )


def _holds(dtype: np.dtype[Any]) -> str | None:
    if dtype.hasobject:
        return "pickled objects, which are never loaded; save numbers"
    return None if dtype.kind in "iufc" else f"{dtype}, not numbers"


def contents(entries: Sequence[Entry]) -> str:
    details = ["(no numbers)" if one.holds else f"({by_size(one.shape) or 1})" for one in entries]
    return listing([one.name for one in entries], details)


def require_few(count: int) -> None:
    if count > MAX_ENTRIES:
        raise InputError(f"it has over {MAX_ENTRIES:,} arrays, which is the limit. Split it")


@contextmanager
def reporting_damage() -> Iterator[None]:
    """Around another library's reading, which has no one way to refuse a file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"it is damaged or cut short ({str(error)[:200]})") from error
