"""Q from its definition, Σ_n zⁿ·exp(iΓn(n−1))/n! with z = αβ*, for small |z| and many points.

The terms' moduli add up to e^|z|, so the relative error is the rounding unit times e^|z|/|sum|.
Where that is too much, Horner's rule runs again with its rounding errors carried along.
"""

import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import Complexes, Floats, compiled, fma, inlined
from fast.kernels.elementary import EPSILON, exp

LARGEST_PRODUCT = 64.0
_UNIT = 16.0  # of z, which keeps 1/n! from underflowing
_DEPTH, _CAREFUL_DEPTH = 38.0, 74.0


@inlined
def _term_count(product: float, depth: float) -> int:
    """Bernstein's inequality puts Poisson's tail below e^−depth from here on."""
    return int(product + math.sqrt(2 * product * depth) + depth / 3) + 2


@compiled
def coefficients(gamma: dd.Pair, largest_product: float) -> Floats:
    """Rows of the real and imaginary part of exp(iΓn(n−1))·_UNITⁿ/n!, each high and low."""
    table = np.empty((_term_count(largest_product, _CAREFUL_DEPTH), 4))
    twist = dd.phasor(dd.scale(gamma, 2.0))
    term = ratio = ((1.0, 0.0), (0.0, 0.0))
    for n in range(len(table)):
        (table[n, 0], table[n, 1]), (table[n, 2], table[n, 3]) = term
        real, imag = dd.rotate(term, ratio)
        share = dd.divide((_UNIT, 0.0), (n + 1.0, 0.0))
        term, ratio = (dd.multiply(real, share), dd.multiply(imag, share)), dd.rotate(ratio, twist)
    return table


@compiled
def horner(table: Floats, alpha: complex, beta: Complexes, careful: bool) -> Floats:
    """Rows of |sum|² and of its relative error, with a column for each β."""
    size = beta.size
    z, total, result = np.empty((4, size)), np.zeros((4, size)), np.empty((2, size))
    left = (alpha.real / _UNIT, 0.0), (alpha.imag / _UNIT, 0.0)
    largest = 0.0
    for j in range(size):
        real, imag = dd.rotate(left, ((beta[j].real, 0.0), (-beta[j].imag, 0.0)))
        (z[0, j], z[1, j]), (z[2, j], z[3, j]) = real, imag
        result[1, j] = _UNIT * math.sqrt(real[0] * real[0] + imag[0] * imag[0])
        largest = max(largest, result[1, j])
    count = min(_term_count(largest, _CAREFUL_DEPTH if careful else _DEPTH), len(table))
    if careful:
        _compensated_steps(table, count, z, total)
    else:
        _plain_steps(table, count, z[0], z[2], total[0], total[2])
    unit = 4 * EPSILON * EPSILON if careful else EPSILON
    for j in range(size):
        real, imag, product = total[0, j] + total[1, j], total[2, j] + total[3, j], result[1, j]
        result[0, j] = real * real + imag * imag
        result[1, j] = 2 * unit * (3 + product) * exp(product) / math.sqrt(result[0, j])
    return result


@compiled
def _plain_steps(
    table: Floats, count: int, x: Floats, y: Floats, real: Floats, imag: Floats
) -> None:
    for n in range(count - 1, -1, -1):
        c_real, c_imag = table[n, 0], table[n, 2]
        for j in range(x.size):
            real[j], imag[j] = (
                fma(real[j], x[j], fma(-imag[j], y[j], c_real)),
                fma(real[j], y[j], fma(imag[j], x[j], c_imag)),
            )


@compiled
def _compensated_steps(table: Floats, count: int, z: Floats, total: Floats) -> None:
    x, x_low, y, y_low = z[0], z[1], z[2], z[3]
    real, real_low, imag, imag_low = total[0], total[1], total[2], total[3]
    for n in range(count - 1, -1, -1):
        c_real, c_imag = (table[n, 0], table[n, 1]), (table[n, 2], table[n, 3])
        for j in range(x.size):
            u, v = (real[j], real_low[j]), (imag[j], imag_low[j])
            p, q = (x[j], x_low[j]), (y[j], y_low[j])
            real[j], real_low[j] = _sum(dd.multiply(u, p), dd.negate(dd.multiply(v, q)), c_real)
            imag[j], imag_low[j] = _sum(dd.multiply(u, q), dd.multiply(v, p), c_imag)


@inlined
def _sum(x: dd.Pair, y: dd.Pair, z: dd.Pair) -> dd.Pair:
    """x + y + z with the low part left as it falls, which is enough until the last step."""
    partial, first_error = dd.exact_sum(x[0], y[0])
    high, second_error = dd.exact_sum(partial, z[0])
    return high, (first_error + second_error) + (x[1] + y[1] + z[1])
