"""Exact inputs: numbers of the form r + s·π with complex rational r and s, and their text."""

import ast
import math
import numbers
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import acb, arb, fmpq, fmpz

from reference.errors import InputError
from reference.precision import magnitude_bits, working_bits

MAX_TEXT = 4000
MAX_EXPONENT = 5000
MAX_MAGNITUDE_BITS = 1100  # a little beyond the largest double

_Pair = tuple[Fraction, Fraction]
_ZERO = (Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Exact:
    """The number plain + pi·π, each a (real, imaginary) pair of fractions.

    `float(x)` and `complex(x)` round to the nearest double. Instances pickle and hash.
    """

    plain: _Pair = _ZERO
    pi: _Pair = _ZERO

    @property
    def is_real(self) -> bool:
        return not (self.plain[1] or self.pi[1])

    @property
    def pi_multiple(self) -> Fraction | None:
        """The fraction s if this number is s·π (zero is), else None."""
        return self.pi[0] if self.is_real and not self.plain[0] else None

    def ball(self) -> acb:
        """An enclosure at FLINT's current precision."""
        return acb(*(_real_ball(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __complex__(self) -> complex:
        return complex(*(_nearest_double(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __float__(self) -> float:
        if not self.is_real:
            raise InputError("expected a real number, got one with an imaginary part")
        return complex(self).real


def parse(text: str) -> Exact:
    """Read text such as "1e-6", "1/3", "2*pi*3/7" or "-1.5+2j" exactly. Nothing is executed."""
    if not isinstance(text, str):
        raise InputError(f"expected text, got {type(text).__name__}")
    shown = repr(text if len(text) <= 60 else text[:57] + "...")
    source = " ".join(text.lower().replace("π", "pi").replace("−", "-").split())
    source = re.sub(r"(?<=[\d.])i\b", "j", source)
    source = re.sub(r" ?/ ?", "/", source)
    source = re.sub(r"(?<![/\w.])([\d.]+) ?pi\b", r"\1*pi", source)  # 1/2pi is ambiguous
    source = re.sub(r"(?<![\w.])0+(?=\d)", "", source)  # Python's grammar forbids 007
    try:
        if len(source) > MAX_TEXT:
            raise InputError(f"it is longer than {MAX_TEXT} characters")
        if re.search(r"\b(nan|inf|infinity)j?\b", source):
            raise InputError("it is not finite")
        if not re.fullmatch(r"(?:[0-9.ej+\-*/() ]|pi)+", source) or re.search(r"j\w|pi\w", source):
            raise SyntaxError
        return _value(ast.parse(source, mode="eval").body, source)
    except InputError as error:
        raise InputError(f"cannot read {shown} as a number: {error}") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(
            f"cannot read {shown} as a number: write it like 1e-6, 1/3, 2*pi*3/7 or -1.5+2j"
        ) from None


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


def _real_ball(plain: Fraction, pi: Fraction) -> arb:
    ball = arb(fmpq(plain.numerator, plain.denominator))
    return ball + arb.pi() * fmpq(pi.numerator, pi.denominator) if pi else ball


def _nearest_double(plain: Fraction, pi: Fraction) -> float:
    ends, bits = {plain}, 128
    try:
        while True:
            if pi:  # irrational, so never a tie: both ends round alike in the end
                with working_bits(bits):
                    ball = _real_ball(plain, pi)
                    ends = {_ratio(end) for end in (ball.lower(), ball.upper())}
            if len(doubles := {float(end) for end in ends}) == 1:
                return doubles.pop()
            bits *= 2
    except OverflowError:
        raise InputError("the number is too large for a double") from None


def _ratio(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _value(node: ast.expr, source: str) -> Exact:
    match node:
        case ast.Name(id="pi"):
            return Exact(pi=(Fraction(1), Fraction(0)))
        case ast.Name(id="j"):
            return Exact((Fraction(0), Fraction(1)))
        case ast.Constant():
            return _literal(source[node.col_offset : node.end_col_offset])
        case ast.UnaryOp(op=ast.UAdd()):
            return _value(node.operand, source)
        case ast.UnaryOp(op=ast.USub()):
            return _sum(Exact(), _value(node.operand, source), -1)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            sign = 1 if isinstance(node.op, ast.Add) else -1
            return _sum(_value(node.left, source), _value(node.right, source), sign)
        case ast.BinOp(op=ast.Mult()):
            return _product(_value(node.left, source), _value(node.right, source))
        case ast.BinOp(op=ast.Div()):
            return _product(_value(node.left, source), _inverse(_value(node.right, source)))
    raise SyntaxError


def _literal(text: str) -> Exact:
    digits = text.removesuffix("j")
    if abs(int(digits.partition("e")[2] or 0)) > MAX_EXPONENT:
        raise InputError(f"its exponent is beyond ±{MAX_EXPONENT}")
    value = Fraction(digits)
    return Exact((value, Fraction(0)) if digits == text else (Fraction(0), value))


def _sum(x: Exact, y: Exact, sign: int) -> Exact:
    def add(u: _Pair, v: _Pair) -> _Pair:
        return u[0] + sign * v[0], u[1] + sign * v[1]

    return Exact(add(x.plain, y.plain), add(x.pi, y.pi))


def _product(x: Exact, y: Exact) -> Exact:
    if y.pi != _ZERO:
        x, y = y, x
    if y.pi != _ZERO:
        raise InputError("pi may not be multiplied by pi")
    p, q = y.plain
    product = Exact(*((r * p - s * q, r * q + s * p) for r, s in (x.plain, x.pi)))
    size = max(max(abs(f.numerator), f.denominator) for f in (*product.plain, *product.pi))
    if math.log10(size) > 4 * MAX_EXPONENT:
        raise InputError("it has too many digits")
    return product


def _inverse(x: Exact) -> Exact:
    if x.pi != _ZERO:
        raise InputError("pi may not stand in a denominator")
    p, q = x.plain
    if not (p or q):
        raise InputError("it divides by zero")
    return Exact((p / (p * p + q * q), -q / (p * p + q * q)))
