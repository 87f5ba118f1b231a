"""Call a formula in doubles, and keep what it warns of for the result's notes."""

import warnings
from collections.abc import Callable
from typing import Any

import fast


def with_notes(formula: Callable[..., Any], *point: Any, **knobs: int) -> tuple[Any, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", fast.AccuracyWarning)
        values = formula(*point, **knobs)
    missed = (each.message for each in caught if each.category is fast.AccuracyWarning)
    return values, [f"fast warned: {message}" for message in missed]
