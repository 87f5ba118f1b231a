"""Arrays of points: reading them without rounding, and walking through them in batches."""

import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from reference.errors import InputError

_BATCH = 8192


def read_points(betas: Any) -> np.ndarray:
    """The points as an array. What would change on becoming doubles is refused."""
    try:
        points = np.asarray(betas)
    except ValueError:
        raise InputError("betas: expected an array of numbers, with rows of one length") from None
    kind = points.dtype.kind
    if kind not in "iufc":
        raise InputError(
            f"betas: expected floats or complex numbers, got an array of {points.dtype}; "
            "husimi and wigner take text, fractions and balls, one point at a time"
        )
    if _holds_a_long_integer(betas, points):
        raise InputError("betas: integers beyond 2^53 may not be doubles; round them")
    if np.ma.is_masked(betas):
        points = np.where(np.ma.getmaskarray(betas), np.nan, points)
    if points.dtype.kind in "fc":
        exact = np.can_cast(points.dtype, complex) or all(
            np.array_equal(z, points.flat[part], equal_nan=True) for part, z in batches(points)
        )
        if not exact:
            raise InputError(f"betas: some {points.dtype} numbers are not doubles; round them")
    return points


def _holds_a_long_integer(betas: Any, points: np.ndarray) -> bool:
    if points.dtype.kind in "iu":
        given = betas.compressed() if np.ma.is_masked(betas) else points
        return bool(given.size) and max(int(given.max()), -int(given.min())) > 2**53
    if isinstance(betas, np.ndarray) or not any(
        (np.abs(z.real) >= 2**53).any() for _, z in batches(points)
    ):
        return False
    # In a list with floats, NumPy has rounded the integers already.
    items = np.asarray(betas, dtype=object).flat
    return any(isinstance(item, numbers.Integral) and abs(int(item)) > 2**53 for item in items)


def batches(points: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Slices of the flattened array, with their points as complex doubles."""
    flat = points.reshape(-1) if points.flags.c_contiguous else points.flat
    for start in range(0, points.size, _BATCH):
        part = slice(start, start + _BATCH)
        with np.errstate(over="ignore"):
            z = flat[part].astype(complex, copy=False)
        yield part, z
