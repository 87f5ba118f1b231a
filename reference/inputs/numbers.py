"""Any kind of number that a caller may give, as an exact number or a ball."""

import numbers
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from flint import acb, arb, fmpq, fmpz

from reference.errors import InputError
from reference.inputs.exact import Exact
from reference.inputs.parser import parse
from reference.precision import magnitude_bits, working_bits

MAX_MAGNITUDE_BITS = 1100  # a little beyond the largest double

Number: TypeAlias = Exact | acb

# mpmath's constants by name. They are enclosed to more digits than a request may ask for.
_CONSTANT_BITS = 40_000
_CONSTANTS = {
    "e = exp(1)": arb.const_e,
    "ln(2)": arb.const_log2,
    "ln(10)": arb.const_log10,
    "Golden ratio phi": lambda: (1 + arb(5).sqrt()) / 2,
    "Euler's constant": arb.const_euler,
    "Catalan's constant": arb.const_catalan,
    "Apery's constant": lambda: arb(3).zeta(),
}


def read(name: str, number: Any) -> Number:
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


def read_real(name: str, number: Any) -> Number:
    """As `read`, for an argument that must be real."""
    value = read(name, number)
    if not (value.is_real if isinstance(value, Exact) else value.imag.is_zero()):
        raise InputError(f"{name}: must be real, got {number}")
    return value


def read_nonnegative(name: str, number: Any, *, at_most: int | None = None) -> Number:
    """As `read_real`, for a number that is proven to lie from 0 to `at_most`."""
    if type(number) in (int, float) and 0 <= number <= (at_most or 1e300):
        return Exact.real(Fraction(number))
    value = read_real(name, number)
    with working_bits(64):
        if isinstance(value, Exact):
            below = at_most is None or Exact.real(at_most).plus(value, -1).ball().real >= 0
            inside = below and value.ball().real >= 0
        else:
            inside = value.real >= 0 and (at_most is None or value.real <= at_most)
    if not inside:
        rule = "not be negative" if at_most is None else f"lie from 0 to {at_most}"
        raise InputError(f"{name}: must {rule}, got {number}")
    return value


def enclose(value: Number) -> acb:
    """A ball around an input at the current precision."""
    if isinstance(value, Exact):
        return value.ball()
    return value if value.is_exact() else +value


def is_exact(value: Number) -> bool:
    return isinstance(value, Exact) or value.is_exact()


def is_zero(value: Number) -> bool:
    return isinstance(value, Exact) and not any((*value.plain, *value.pi))


def _convert(number: Any) -> Number:
    if isinstance(number, Exact):
        return number
    if isinstance(number, str | Decimal):
        return parse(str(number))
    if isinstance(number, arb | acb):
        return Exact() if number.is_zero() else acb(number)
    if isinstance(number, fmpz | fmpq):
        return Exact((Fraction(int(fmpq(number).p), int(fmpq(number).q)), Fraction(0)))
    if hasattr(number, "_mpf_") and hasattr(number, "func") and hasattr(number, "name"):
        return _lazy_constant(number)
    if isinstance(number, numbers.Rational) and not isinstance(number, bool):
        return Exact.real(_fraction(number))
    if hasattr(number, "_mpf_") or hasattr(number, "_mpc_"):
        parts = number._mpc_ if hasattr(number, "_mpc_") else (number._mpf_,)
        return _convert(acb(*map(_mpmath_ball, parts)))
    if getattr(number, "shape", None) == ():  # a NumPy scalar or 0-d array
        number = number[()]
    if isinstance(number, numbers.Complex) and not isinstance(number, bool):
        return Exact((_fraction(number.real), _fraction(number.imag)))
    raise InputError(f"expected one number or its text, got {type(number).__name__}")


def _lazy_constant(number: Any) -> Number:
    """mpmath's pi, e or fraction(p, q), whose `_mpf_` is rounded at mpmath's current precision."""
    if number.name == "pi":
        return Exact.real(pi=1)
    if number.name == "1 deg = pi / 180":
        return Exact.real(pi=Fraction(1, 180))
    if re.fullmatch(r"-?\d+/-?\d+", number.name):
        return parse(number.name)
    if number.name in _CONSTANTS:
        with working_bits(_CONSTANT_BITS):
            return acb(_CONSTANTS[number.name]())
    raise InputError(
        f"mpmath's constant {number.name!r} has no fixed value; round it first with mpmath.mpf()"
    )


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
