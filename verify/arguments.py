"""Checks on what a Python caller passes. Each refusal names its argument."""

import operator
import os
from pathlib import Path
from typing import Any

import numpy as np

from verify.errors import InputError


def number(name: str, value: Any) -> complex:
    try:
        if not isinstance(value, str):  # which `complex` would parse
            return complex(value)
    except OverflowError:
        raise InputError(f"{name} is too large for a double") from None
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number; got {value!r}")


def real(name: str, value: Any) -> float:
    """Unlike `float`, this does not drop the imaginary part of a NumPy scalar."""
    double = number(name, value)
    if double.imag:
        raise InputError(f"{name} must be real; got {value!r}")
    return double.real


def whole(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise InputError(f"{name} must be a whole number; got {value!r}") from None


def path(name: str, value: Any) -> Path:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a path; got {value!r}")
    return Path(value)


def switch(name: str, value: Any) -> bool:
    """True or False. The text "false" would otherwise count as true."""
    if not (isinstance(value, int | np.bool_) and value in (0, 1)):
        raise InputError(f"{name} must be True or False; got {value!r}")
    return bool(value)
