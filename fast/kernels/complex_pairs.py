"""Complex numbers in double-double, good to about 1e-31 of their modulus."""

import cmath
import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import compiled
from fast.kernels.double_double import Pair, Phasor

ZERO = (0.0, 0.0)
ONE = ((1.0, 0.0), ZERO)
_LN_2 = (math.log(2), 2.3190468138462996e-17)


@compiled
def add(x: Phasor, y: Phasor) -> Phasor:
    return dd.add(x[0], y[0]), dd.add(x[1], y[1])


@compiled
def multiply(x: Phasor, y: Phasor) -> Phasor:
    return dd.rotate(x, y)


@compiled
def scale(x: Phasor, factor: Pair) -> Phasor:
    return dd.multiply(x[0], factor), dd.multiply(x[1], factor)


@compiled
def subtract(x: Phasor, y: Phasor) -> Phasor:
    return add(x, scale(y, (-1.0, 0.0)))


@compiled
def rounded(x: Phasor) -> complex:
    return complex(x[0][0] + x[0][1], x[1][0] + x[1][1])


@compiled
def _lifted(x: complex) -> Phasor:
    return (x.real, 0.0), (x.imag, 0.0)


@compiled
def inverse(x: Phasor) -> Phasor:
    """By a step of Newton's method from the double."""
    if rounded(x) == 0:
        return _lifted(complex(math.nan, math.nan))
    guess = _lifted(1 / rounded(x))
    return add(guess, multiply(guess, subtract(ONE, multiply(x, guess))))


@compiled
def square_root(x: Phasor) -> Phasor:
    root = cmath.sqrt(rounded(x))
    guess = _lifted(root)
    if root == 0:
        return guess
    return add(guess, _lifted(rounded(subtract(x, multiply(guess, guess))) / (2 * root)))


@compiled
def mean_decay(x: Phasor) -> Phasor:
    """(1 − e^{−x})/x by Taylor's series, for |x| ≤ 1/2."""
    size, last, term = min(abs(rounded(x)), 0.5), 1.0, 1.0
    while term > 1e-34:
        last += 1
        term *= size / last
    total = ONE
    while last > 1:
        total = add(ONE, scale(multiply(total, x), dd.divide((-1.0, 0.0), (last, 0.0))))
        last -= 1
    return total


@compiled
def decay(x: Phasor) -> Phasor:
    """e^{−x}, for Re x ≥ 0."""
    if not x[0][0] < 700:
        return ZERO, ZERO
    halvings = np.rint(x[0][0] / _LN_2[0])
    rest = dd.subtract(x[0], dd.scale(_LN_2, halvings)), ZERO
    size = subtract(ONE, multiply(rest, mean_decay(rest)))[0]
    return scale(dd.phasor(dd.negate(x[1])), dd.scale(size, 2.0**-halvings))
