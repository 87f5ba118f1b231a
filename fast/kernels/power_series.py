"""Q from its definition, Σ_n zⁿ·exp(iΓn(n−1))/n! with z = αβ*, for small |z| and many points.

The terms' moduli add up to e^|z|, which can be far above the sum. So Horner's rule carries its
rounding errors along, and the relative error is the square of the rounding unit times e^|z|/|sum|.
"""

import math
from typing import Any

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import Complexes, Floats, compiled, inlined
from fast.kernels.elementary import EPSILON, exp
from fast.kernels.lanes import WIDTH, load, minus, multiply_add, plus, repeat, store, times

LARGEST_PRODUCT = 256.0
LARGEST_FOR_FEW, FEW = 64.0, 32  # a longer table costs more than the saddles of a few points
_UNIT = 64.0  # of z, which keeps 1/n! from underflowing
_DEPTH = 74.0
_PLAIN_DEPTH = 38.0  # terms below this need no compensation

_Pairs = tuple[Any, Any]  # lanes of high parts, and lanes of low parts


@inlined
def _term_count(product: float, depth: float) -> int:
    """Bernstein's inequality puts Poisson's tail below e^−depth from here on."""
    return int(product + math.sqrt(2 * product * depth) + depth / 3) + 2


@compiled
def coefficients(gamma: dd.Pair, largest_product: float) -> Floats:
    """Rows of the real and imaginary part of exp(iΓn(n−1))·_UNITⁿ/n!, each high and low."""
    table = np.empty((_term_count(largest_product, _DEPTH), 4))
    twist = dd.phasor(dd.scale(gamma, 2.0))
    term = ratio = ((1.0, 0.0), (0.0, 0.0))
    for n in range(len(table)):
        (table[n, 0], table[n, 1]), (table[n, 2], table[n, 3]) = term
        real, imag = dd.rotate(term, ratio)
        share = dd.divide((_UNIT, 0.0), (n + 1.0, 0.0))
        term, ratio = (dd.multiply(real, share), dd.multiply(imag, share)), dd.rotate(ratio, twist)
    return table


@compiled
def horner(table: Floats, alpha: complex, beta: Complexes) -> Floats:
    """Rows of |sum|² and of its relative error: a column for each β, and then some padding."""
    size = beta.size
    padded = (size + WIDTH - 1) // WIDTH * WIDTH
    z, result = np.zeros((5, padded)), np.empty((2, padded))
    left = (alpha.real / _UNIT, 0.0), (alpha.imag / _UNIT, 0.0)
    for j in range(size):
        real, imag = dd.rotate(left, ((beta[j].real, 0.0), (-beta[j].imag, 0.0)))
        (z[0, j], z[1, j]), (z[2, j], z[3, j]) = real, imag
        z[4, j] = math.sqrt(real[0] * real[0] + imag[0] * imag[0])
    for start in range(0, size, WIDTH):
        _sum_lanes(table, z, start, result)
    for j in range(size):
        product = _UNIT * z[4, j]
        result[1, j] = 256 * EPSILON**2 * (3 + product) * exp(product) / math.sqrt(result[0, j])
    return result


@compiled
def _sum_lanes(table: Floats, z: Floats, start: int, norms: Floats) -> None:
    """|sum|² for WIDTH columns of z, whose rows are x and y, each high and low, and |z|."""
    largest, row, zero = 0.0, z.shape[1], repeat(0.0)
    for j in range(start, start + WIDTH):
        largest = max(largest, _UNIT * z[4, j])
    x = load(z, start), load(z, start + row)
    y = load(z, start + 2 * row), load(z, start + 3 * row)
    minus_y, modulus = (minus(zero, y[0]), minus(zero, y[1])), load(z, start + 4 * row)

    count = min(_term_count(largest, _DEPTH), len(table))
    large = min(_term_count(largest, _PLAIN_DEPTH), count)
    u = v = offset = zero
    for n in range(count - 1, large - 1, -1):
        offset = multiply_add(offset, modulus, repeat(_room(table, n)))
        u, v = (
            multiply_add(u, x[0], multiply_add(v, minus_y[0], repeat(table[n, 0]))),
            multiply_add(u, y[0], multiply_add(v, x[0], repeat(table[n, 2]))),
        )
    real, imag = (u, zero), (v, zero)
    for n in range(large - 1, -1, -1):
        offset = multiply_add(offset, modulus, repeat(_room(table, n)))
        real, imag = (
            _two_products(real, x, imag, minus_y, (table[n, 0], table[n, 1]), offset),
            _two_products(real, y, imag, x, (table[n, 2], table[n, 3]), offset),
        )
    u, v = plus(real[0], real[1]), plus(imag[0], imag[1])
    store(norms, start, multiply_add(u, u, times(v, v)))


@inlined
def _room(table: Floats, n: int) -> float:
    return float(4 * (abs(table[n, 0]) + abs(table[n, 2])))


@inlined
def _two_products(u: _Pairs, p: _Pairs, v: _Pairs, q: _Pairs, c: dd.Pair, offset: Any) -> _Pairs:
    """u·p + v·q + c, for an offset of at least four times the sum of their sizes.

    On top of the offset all partial sums lie within a factor of two. Their differences are then
    exact, and one fused step gives each rounding error.
    """
    first = plus(offset, repeat(c[0]))
    second = multiply_add(u[0], p[0], first)
    third = multiply_add(v[0], q[0], second)
    lost = plus(
        multiply_add(u[0], p[0], minus(first, second)),
        multiply_add(v[0], q[0], minus(second, third)),
    )
    lost = plus(lost, minus(repeat(c[0]), minus(first, offset)))
    low = plus(lost, multiply_add(u[0], p[1], multiply_add(v[0], q[1], repeat(c[1]))))
    return minus(third, offset), multiply_add(u[1], p[0], multiply_add(v[1], q[0], low))
