"""Checks on the arguments of the public functions. Each refusal names its argument."""

import math
import operator
from contextlib import suppress
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def numbers(name: str, value: ArrayLike, kind: type) -> NDArray[Any]:
    """An array that `kind`, float or complex, can hold. NumPy alone would read None as NaN."""
    array = np.asarray(value)
    if array.dtype == object and all(hasattr(item, "conjugate") for item in array.flat):
        try:
            array = array.astype(kind)  # Fractions, long integers and the like
        except OverflowError:
            raise ValueError(f"{name} holds a number too large for a double") from None
    if array.dtype.kind not in ("biufc" if kind is complex else "biuf"):
        wanted = "numbers" if kind is complex else "real numbers"
        raise TypeError(f"{name} must hold {wanted}, not {array.dtype.type.__name__.rstrip('_')}")
    return array


def positive(name: str, value: float) -> float:
    with suppress(OverflowError):
        if isinstance(value, Real) and 0 < float(value) < math.inf:
            return float(value)
    raise ValueError(f"{name} must be a positive number, and finite; got {value!r}")


def knob(name: str, value: int, least: int, most: int) -> int:
    """A whole-number option, checked against its range."""
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= whole <= most:
        raise ValueError(f"{name} must be from {least} to {most:,}, not {whole:,}")
    return whole
