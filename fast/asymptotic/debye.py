"""The terms of W's Fourier series, with Debye's expansion in place of the Bessel function.

With θ = kΓ, z = 4|αβ|e^{iθ} and s = √(z² + k²), term k is

    (2/π) · exp(ikΦ₀ − 2|β|² − |α|²(1 + e^{2iθ})) · I_k(z),
    I_k(z) ≈ exp(s − k·asinh(k/z)) / √(2πs) · Σ_{n≤order} U_n(k/s)/kⁿ    for Re z > 0,

and I_k(−z) = (−1)^k I_k(z). The relative error is O(|s|^{−order−1} + e^{−2 Re s}), so it is not
small near the imaginary axis. docs/methods/circle-bound.md proves a bound.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from fast.asymptotic.polar import PI, wrap

MAX_ORDER = 20

# Taylor series in p² of (√(1+p²) − 1 − p·asinh p)/p² and ¼·log(1+p²).
_SERIES_RADIUS = 0.02
_GAIN_SERIES = (-1 / 2, 1 / 24, -1 / 80, 5 / 896, -7 / 2304)
_LOG_SERIES = (0, 1 / 4, -1 / 8, 1 / 12, -1 / 16)
_SINE_SERIES = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(1, 8))


@cache
def debye_polynomial(n: int) -> tuple[Fraction, ...]:
    """U_n(p)/pⁿ as a polynomial in p², by the recurrence of DLMF 10.41.9."""
    if n == 0:
        return (Fraction(1),)
    result = [Fraction(0)] * (n + 1)
    for m, coefficient in enumerate(debye_polynomial(n - 1)):
        power = n - 1 + 2 * m
        result[m] += coefficient * (Fraction(power, 2) + Fraction(1, 8 * (power + 1)))
        result[m + 1] -= coefficient * (Fraction(power, 2) + Fraction(5, 8 * (power + 3)))
    return tuple(result)


class Harmonics:
    """The terms of one state, for k ≥ 0. What does not depend on β is computed once."""

    def __init__(self, a: np.longdouble, gamma: np.longdouble, k: NDArray[np.int64]) -> None:
        self.a, self.gamma, self.k = a, gamma, k.astype(float)
        # The paper's region K: θ = Kπ + a rest in [−π/2, π/2].
        turned = k * gamma
        self.region = np.zeros(k.shape)
        if abs(turned).max() > PI / 2:
            region = np.rint(turned / PI)
            turned, self.region = turned - region * PI, region.astype(float)
        theta = turned.astype(float)
        self.turn = np.exp(1j * theta)
        self.k_turned = self.k * self.turn.conj()
        self.sag = 2 * float(a) * np.sin(theta / 2) ** 2
        self.sine_rest = _sine_remainder(theta)
        self.own_phase = np.pi * (self.region.astype(int) & k & 1) - theta / 2
        self.own_phase -= float(a * a) * _sine_remainder(2 * theta)

    def terms(self, b: np.longdouble, phi: np.longdouble, order: int) -> NDArray[np.complex128]:
        """c̃_k·e^{ikΦ₀} at the radius b and the angle Φ₀."""
        a, k = self.a, self.k
        x, shear = float(4 * a * b), 4 * a * b - 2 * a * a
        phase = k * wrap(np.asarray(phi + self.gamma * shear)) + x * self.sine_rest
        phase += self.own_phase - np.pi * float(shear % 2) * self.region
        ratio = self.k_turned * (1 / np.float64(x))  # k/z
        exponent = _exponent(k, ratio)
        exponent += 1j * phase - 2 * (float(b - a) + self.sag) ** 2
        leading = np.exp(exponent) * (1 / np.sqrt(x * np.pi**3 / 2))
        if not order:
            return leading
        return leading * _debye_series(k, x * self.turn * np.sqrt(1 + ratio * ratio), order)


def _exponent(k: NDArray[np.float64], ratio: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """s − z − k·asinh(k/z) − ½·log(s/z)."""
    square, largest = ratio * ratio, abs(ratio[k.argmax()])
    if largest < _SERIES_RADIUS:  # the same function, several times faster
        terms = 3 if largest < 1e-3 else 5
        gain, log = (_horner(square, series[:terms]) for series in (_GAIN_SERIES, _LOG_SERIES))
        return k * ratio * gain - log
    root = np.sqrt(1 + square)
    return k * (ratio / (1 + root) - np.arcsinh(ratio)) - np.log(root) / 2


def _sine_remainder(x: NDArray[np.float64]) -> NDArray[np.float64]:
    """sin x − x, with a small relative error near 0 too."""
    square, is_small = x * x, abs(x) < 0.25
    series = x * square * _horner(square, _SINE_SERIES)
    return series if is_small.all() else np.where(is_small, series, np.sin(x) - x)


def _horner(x: NDArray[Any], coefficients: tuple[float, ...]) -> NDArray[Any]:
    """`polyval` without its temporary arrays."""
    total = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    return total + coefficients[0]


def _debye_series(
    k: NDArray[np.float64], s: NDArray[np.complex128], order: int
) -> NDArray[np.complex128]:
    inverse = 1 / s
    p_squared = (k * inverse) ** 2
    total = np.zeros_like(s)
    for n in range(order, 0, -1):
        total = (total + polyval(p_squared, [float(c) for c in debye_polynomial(n)])) * inverse
    return 1 + total
