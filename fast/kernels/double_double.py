"""Numbers held as a sum of two doubles, good to about 1e-32 of the operands' size."""

import math
from fractions import Fraction

import numpy as np

from fast.kernels.circle_constants import ROOT_COUNT, ROOTS, TURNS_PER_RADIAN, TWO_PI
from fast.kernels.compiled import compiled, fma, inlined, polynomial

Pair = tuple[float, float]
Phasor = tuple[Pair, Pair]  # real and imaginary part

ROOT_STEP = (TWO_PI[0] / ROOT_COUNT, TWO_PI[1] / ROOT_COUNT)


def _taylor(shift: int) -> tuple[tuple[Pair, ...], tuple[float, ...]]:
    """(−1)ⁿ/(2n + shift)! from n = 1 on: four as pairs, and four more as doubles."""
    terms = [Fraction((-1) ** n, math.factorial(2 * n + shift)) for n in range(1, 9)]
    pairs = tuple((float(term), float(term - Fraction(float(term)))) for term in terms[:4])
    return pairs, tuple(map(float, terms[4:]))


(_COSINE, _COSINE_TAIL), (_SINC, _SINC_TAIL) = _taylor(0), _taylor(1)


@inlined
def exact_sum(x: float, y: float) -> Pair:
    total = x + y
    y_part = total - x
    return total, (x - (total - y_part)) + (y - y_part)


@inlined
def exact_product(x: float, y: float) -> Pair:
    product = x * y
    return product, fma(x, y, -product)


@inlined
def add(x: Pair, y: Pair) -> Pair:
    high, low = exact_sum(x[0], y[0])
    return exact_sum(high, low + (x[1] + y[1]))


@inlined
def negate(x: Pair) -> Pair:
    return -x[0], -x[1]


@inlined
def subtract(x: Pair, y: Pair) -> Pair:
    return add(x, negate(y))


@inlined
def scale(x: Pair, factor: float) -> Pair:
    high, low = exact_product(x[0], factor)
    return high, fma(x[1], factor, low)


@inlined
def multiply(x: Pair, y: Pair) -> Pair:
    high, low = exact_product(x[0], y[0])
    return high, fma(x[0], y[1], fma(x[1], y[0], low))


@inlined
def divide(x: Pair, y: Pair) -> Pair:
    inverse = 1 / y[0]
    high = x[0] * inverse
    return high, (fma(-high, y[0], x[0]) + fma(-high, y[1], x[1])) * inverse


@inlined
def square_root(x: Pair) -> Pair:
    high = math.sqrt(x[0])
    return high, (fma(-high, high, x[0]) + x[1]) * (0.5 / max(high, 1e-300))


@inlined
def norm(x: float, y: float) -> Pair:
    """x² + y²."""
    return add(exact_product(x, x), exact_product(y, y))


@inlined
def rotate(z: Phasor, w: Phasor) -> Phasor:
    """The complex product z·w."""
    return (
        subtract(multiply(z[0], w[0]), multiply(z[1], w[1])),
        add(multiply(z[0], w[1]), multiply(z[1], w[0])),
    )


@inlined
def fraction(turns: Pair) -> Pair:
    """The distance from the nearest whole number, with its sign."""
    high, low = exact_sum(turns[0] - np.rint(turns[0]), turns[1])
    return exact_sum(high - np.rint(high), low)


@inlined
def to_turns(angle: Pair) -> float:
    """The angle as a fraction of a turn, from −1/2 to 1/2."""
    return fraction(multiply(angle, TURNS_PER_RADIAN))[0]


@inlined
def principal(angle: Pair) -> Pair:
    """The same angle, from −π to π."""
    return multiply(fraction(multiply(angle, TURNS_PER_RADIAN)), TWO_PI)


@inlined
def root_of_unity(index: float) -> Phasor:
    j = int(index) & (ROOT_COUNT - 1)
    return (ROOTS[j, 0], ROOTS[j, 1]), (ROOTS[j, 2], ROOTS[j, 3])


@inlined
def _series(square: Pair, leading: tuple[Pair, ...], tail: float) -> Pair:
    """A polynomial whose terms from the sixth on are small enough for doubles."""
    total = add(leading[3], scale(square, tail))
    total = add(leading[2], multiply(square, total))
    total = add(leading[1], multiply(square, total))
    return add((1.0, 0.0), multiply(square, add(leading[0], multiply(square, total))))


@inlined
def phasor_of_fraction(turns: Pair) -> Phasor:
    """cos and sin of up to half a turn, by Taylor's series about the nearest tabulated root."""
    index = np.rint(turns[0] * ROOT_COUNT)
    rest = multiply(exact_sum(turns[0] - index / ROOT_COUNT, turns[1]), TWO_PI)
    square = multiply(rest, rest)
    cos = _series(square, _COSINE, polynomial(square[0], _COSINE_TAIL))
    sinc = _series(square, _SINC, polynomial(square[0], _SINC_TAIL))
    return rotate((cos, multiply(sinc, rest)), root_of_unity(index))


@compiled
def phasor(angle: Pair) -> Phasor:
    return phasor_of_fraction(fraction(multiply(angle, TURNS_PER_RADIAN)))
