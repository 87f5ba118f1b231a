"""A table of points and values, whatever file it came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from verify.enclosure import Function
from verify.errors import InputError

Reals = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]

MAX_POINTS = 10_000_000
MAX_BYTES = 2 << 30
EMPTY = "it has no rows of numbers, and an empty table is no pass"


@dataclass(frozen=True)
class Given:
    """What the user says of a file, beside what it holds."""

    function: Function | None = None
    alpha: complex | None = None
    gamma: float | None = None
    transposed: bool = False


@dataclass(frozen=True)
class Table:
    """Flat arrays of one length, as the file has them: no convention is applied."""

    alpha: Complexes
    beta: Complexes
    gamma: Reals
    values: Mapping[Function, Reals]
    place: Callable[[int], str]
    """Where a point stands in the file, such as "row 17"."""
    shape: tuple[int, ...]
    """Two-dimensional for a grid."""
    from_file: tuple[str, ...]
    """Those of "alpha", "beta" and "gamma" that no flag gave."""
    warnings: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.beta)


def require_within_limit(count: int, what: str) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"it has {what}; the limit is {MAX_POINTS:,} points. Split the table, or thin it"
        )
