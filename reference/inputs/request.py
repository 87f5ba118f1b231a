"""Checks on the options that every public function takes."""

import numbers

from flint import arb

from reference.errors import BudgetError, InputError

MAX_DIGITS = 10_000
METHODS = {
    "husimi": ("auto", "direct", "rational", "fourier", "strided"),
    "wigner": ("auto", "direct", "rational", "fourier", "strided", "series"),
}


def check_request(function: str, digits: int, method: str = "auto") -> None:
    if not isinstance(function, str) or function not in METHODS:
        raise InputError(f"function: expected 'husimi' or 'wigner', got {function!r}")
    if not isinstance(method, str) or method not in METHODS[function]:
        choices = ", ".join(METHODS[function])
        raise InputError(f"method: {function} has no method {method!r}; choose from {choices}")
    check_digits(digits)
    if digits > MAX_DIGITS:
        raise BudgetError(
            f"digits: the limit is {MAX_DIGITS}; method 'auto' reaches that for a small |alpha|"
        )


def check_digits(digits: int) -> None:
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral) or digits < 1:
        raise InputError(f"digits: expected a whole number of at least 1, got {digits!r}")


def decimal_tolerance(digits: int) -> arb:
    """An exact number just below 10^−digits."""
    return (arb(10) ** -int(digits)).lower()
