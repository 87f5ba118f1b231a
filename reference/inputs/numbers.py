"""Any kind of number that a caller may give, as an exact number or a ball."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpz

from reference.errors import InputError
from reference.inputs.exact import Exact
from reference.inputs.parser import parse
from reference.precision import magnitude_bits, working_bits

MAX_MAGNITUDE_BITS = 1100  # a little beyond the largest double


def read(name: str, number: Any) -> Exact | acb:
    """Any supported number, with nothing rounded. Errors name the argument."""
    try:
        value = _convert(number)
        with working_bits(64):
            ball = enclose(value)
            if not ball.is_finite():
                raise InputError(f"{number} is not finite")
            if magnitude_bits(ball) > MAX_MAGNITUDE_BITS:
                raise InputError(f"its size is beyond the limit of 2^{MAX_MAGNITUDE_BITS}")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return value


def read_real(name: str, number: Any) -> Exact | acb:
    """As `read`, for an argument that must be real."""
    value = read(name, number)
    if not (value.is_real if isinstance(value, Exact) else value.imag.is_zero()):
        raise InputError(f"{name}: must be real, got {number}")
    return value


def enclose(value: Exact | acb) -> acb:
    """A ball around an input at the current precision."""
    return value.ball() if isinstance(value, Exact) else value


def _convert(number: Any) -> Exact | acb:
    if isinstance(number, Exact):
        return number
    if isinstance(number, str | Decimal):
        return parse(str(number))
    if isinstance(number, arb | acb):
        return Exact() if number.is_zero() else acb(number)
    if isinstance(number, fmpz | fmpq):
        return Exact((Fraction(int(fmpq(number).p), int(fmpq(number).q)), Fraction(0)))
    if hasattr(number, "_mpf_") or hasattr(number, "_mpc_"):
        parts = number._mpc_ if hasattr(number, "_mpc_") else (number._mpf_,)
        return _convert(acb(*map(_mpmath_ball, parts)))
    if getattr(number, "shape", None) == ():  # a NumPy scalar or 0-d array
        number = number[()]
    if isinstance(number, numbers.Complex) and not isinstance(number, bool):
        return Exact((_fraction(number.real), _fraction(number.imag)))
    raise InputError(f"expected one number or its text, got {type(number).__name__}")


def _mpmath_ball(raw: tuple[int, int, int, int]) -> arb:
    sign, mantissa, exponent, _ = raw
    if not mantissa and exponent:  # mpmath's code for inf and nan
        return arb.nan()
    with working_bits(int(mantissa).bit_length() + 2):
        return arb(((-1) ** sign * int(mantissa), int(exponent)))


def _fraction(number: Any) -> Fraction:
    if isinstance(number, numbers.Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    try:
        return Fraction(*number.as_integer_ratio())
    except (OverflowError, ValueError):
        raise InputError(f"{number} is not finite") from None
    except AttributeError:
        raise InputError(f"cannot take the exact value of a {type(number).__name__}") from None
