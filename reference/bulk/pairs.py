"""Arrays of double-double numbers, from IEEE 754's +, −, ×, ÷ and √ alone (bulk-doubles.md, D1).

A pair stands for high + low, with |low| ≤ u·|high| and u = 2⁻⁵³. A sum errs by at most
EPSILON·(|x| + |y|), and a product, quotient or root by EPSILON times its size.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from flint import acb, arb
from numpy.typing import NDArray

from reference.precision import working_bits

Floats = NDArray[np.float64]

UNIT = 2.0**-53
EPSILON = 2.0**-100
BITS = 160  # of the balls that become pairs
_SPLITTER = 2.0**27 + 1


class Pair(NamedTuple):
    high: Any
    low: Any

    @classmethod
    def near(cls, ball: arb) -> "Pair":
        """A pair within EPSILON/8 of the ball's midpoint, relatively."""
        with working_bits(BITS):
            high = float(ball)
            return cls(*_two_sum(high, float(ball.mid() - high)))

    @classmethod
    def array(cls, balls: Iterable[arb]) -> "Pair":
        with working_bits(BITS):
            parts = [(high := float(ball), float(ball.mid() - high)) for ball in balls]
        return cls(*_two_sum(*np.array(parts).T))

    def at(self, index: Any) -> "Pair":
        return Pair(self.high[index], self.low[index])

    def negated(self) -> "Pair":
        return Pair(-self.high, -self.low)


def add(x: Pair, y: Pair) -> Pair:
    total, error = _two_sum(x.high, y.high)
    return Pair(*_two_sum(total, error + (x.low + y.low)))


def multiply(x: Pair, y: Pair) -> Pair:
    product, error = _two_product(x.high, y.high)
    error += x.high * y.low + x.low * y.high
    high = product + error
    return Pair(high, error - (high - product))


def divide(x: Pair, y: Pair) -> Pair:
    first = x.high / y.high
    product, error = _two_product(first, y.high)
    rest = ((x.high - product) - error) + (x.low - first * y.low)
    return Pair(*_two_sum(first, rest / y.high))


def root(x: Pair) -> Pair:
    """√x, for x > 0."""
    first = np.sqrt(x.high)
    square, error = _two_product(first, first)
    return Pair(*_two_sum(first, (((x.high - square) - error) + x.low) / (2 * first)))


def split_whole(x: Pair) -> tuple[Floats, Floats]:
    """A whole number and a rest within ±½, whose sum errs by less than u. Needs |x| < 2⁵¹."""
    whole = np.rint(x.high)
    rest = (x.high - whole) + x.low
    carry = np.rint(rest)
    return whole + carry, rest - carry


def _two_sum(x: Any, y: Any) -> tuple[Any, Any]:
    """The rounded sum and its error, exactly (Knuth)."""
    total = x + y
    part = total - x
    return total, (x - (total - part)) + (y - part)


def _two_product(x: Any, y: Any) -> tuple[Any, Any]:
    """The rounded product and its error, exactly (Dekker)."""
    (a, b), (c, d), product = _halves(x), _halves(y), x * y
    return product, (((a * c - product) + a * d) + b * c) + b * d


def _halves(x: Any) -> tuple[Any, Any]:
    scaled = _SPLITTER * x
    high = scaled - (scaled - x)
    return high, x - high


def upward(ball: arb) -> float:
    """A double above every point of the ball; infinite if the ball is not finite."""
    if not ball.is_finite():
        return math.inf
    return math.nextafter(float(ball.upper()), math.inf)


def downward(ball: arb) -> float:
    return -upward(-ball)


def rounded(ball: acb) -> tuple[complex, arb]:
    """The doubles next to a ball, and a bound on their distance from all of it."""
    middle = complex(ball)
    return middle, (ball - middle).abs_upper()


def sum_above(values: Floats) -> arb:
    """A bound on the exact sum of non-negative numbers, each rounded under 2³⁰ times in all."""
    return arb(float(values.sum())) * (1 + 2.0**-22) + 2.0**-900
