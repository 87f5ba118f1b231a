"""Numbers held as a sum of two doubles, good to about 1e-32 of the operands' size."""

import math

import numpy as np

from fast.kernels.circle_constants import ROOT_COUNT, ROOTS, TURNS_PER_RADIAN, TWO_PI
from fast.kernels.compiled import compiled, fma, inlined

Pair = tuple[float, float]
Phasor = tuple[Pair, Pair]  # real and imaginary part

ROOT_STEP = (TWO_PI[0] / ROOT_COUNT, TWO_PI[1] / ROOT_COUNT)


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


@compiled
def phasor(angle: Pair) -> Phasor:
    """cos and sin, by Taylor's series about the nearest tabulated root of unity."""
    angle = principal(angle)
    index = np.rint(angle[0] / ROOT_STEP[0])
    rest = subtract(angle, scale(ROOT_STEP, index))
    square = multiply(rest, rest)
    cos = sinc = (1.0, 0.0)
    for n in range(14, 0, -2):
        cos = subtract((1.0, 0.0), divide(multiply(cos, square), (n * (n - 1.0), 0.0)))
        sinc = subtract((1.0, 0.0), divide(multiply(sinc, square), (n * (n + 1.0), 0.0)))
    return rotate((cos, multiply(sinc, rest)), root_of_unity(index))
