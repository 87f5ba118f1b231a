"""W of a dim pure state in the Fock basis, which is quicker than its series at a few points.

W = (2/π)·Σ (−1)ⁿ·ψ_{n+k}·ψ_n*·ℓ_n^k(4b²)·e^{−ik·arg β} over all k, with Laguerre's normalised
functions ℓ. Their recurrence in n is run on differences, which keeps it stable near the origin.
"""

import cmath
import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.circle_constants import TURNS_PER_RADIAN
from fast.kernels.compiled import Complexes, Floats, compiled
from fast.kernels.elementary import phasor_of_turns

BRIGHTEST = 4.0
_REACH = 4.5  # beyond |α| by this much, W is below 1e-17
_LEVELS = 80
_ROOTS = np.sqrt(np.arange(_LEVELS + 1.0))
_INVERSE_ROOTS = 1 / np.maximum(_ROOTS, 1)


@compiled
def dim_wigner(alpha: complex, gamma: dd.Pair, beta: Complexes, out: Floats) -> None:
    a = abs(alpha)
    size = min(int(a * a + 12.3 * a + 16), _LEVELS)
    real, imag = np.empty(size), np.empty(size)
    modulus, turns = math.exp(-a * a / 2), dd.multiply(gamma, TURNS_PER_RADIAN)
    for n in range(size):
        phase = phasor_of_turns(dd.fraction(dd.scale(turns, n * (n - 1.0)))[0])
        real[n], imag[n] = modulus * phase.real, modulus * phase.imag
        modulus *= a * _INVERSE_ROOTS[n + 1]
    for point in range(beta.size):
        b = abs(beta[point])
        if b < a + _REACH:
            ray = (alpha / a) * (beta[point].conjugate() / b) if b > 1e-150 else 1 + 0j
            out[point] = _value(real, imag, b, ray)
        else:
            out[point] = 0.0 if cmath.isfinite(beta[point]) else math.nan


@compiled
def _value(real: Floats, imag: Floats, b: float, ray: complex) -> float:
    size, x = real.size, 4 * b * b
    values, steps = np.empty(size), np.zeros(size)
    along, across = np.zeros(size), np.zeros(size)
    values[0] = math.exp(-x / 2)
    for k in range(1, size):
        values[k] = values[k - 1] * 2 * b * _INVERSE_ROOTS[k]
    for n in range(size):
        sign = 1.0 - 2 * (n & 1)
        x_n, y_n, root, inverse = sign * real[n], sign * imag[n], _ROOTS[n], _INVERSE_ROOTS[n + 1]
        x_k, y_k, roots, inverses = real[n:], imag[n:], _ROOTS[n + 1 :], _INVERSE_ROOTS[n + 1 :]
        for k in range(size - n):
            along[k] += values[k] * (x_k[k] * x_n + y_k[k] * y_n)
            across[k] += values[k] * (y_k[k] * x_n - x_k[k] * y_n)
            step = (root * steps[k] - x * values[k]) * inverses[k]
            values[k] = (roots[k] * values[k] + step) * inverse
            steps[k] = step
    total = 0j
    for k in range(size - 1, 0, -1):
        total = (total + complex(along[k], across[k])) * ray
    return 2 / math.pi * (along[0] + 2 * total.real)
