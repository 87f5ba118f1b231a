"""The terms of W's Fourier series, with Debye's expansion in place of the Bessel function.

With θ = kΓ, z = 4|αβ|e^{iθ} and s = √(z² + k²), term k is

    (2/π) · exp(ikΦ₀ − 2|β|² − |α|²(1 + e^{2iθ})) · I_k(z),
    I_k(z) ≈ exp(s − k·asinh(k/z)) / √(2πs) · Σ_{n≤order} U_n(k/s)/kⁿ    for Re z > 0,

and I_k(−z) = (−1)^k I_k(z). The relative error is O(|s|^{−order−1} + e^{−2 Re s}), so it is not
small near the imaginary axis. docs/methods/circle-bound.md proves a bound.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import NDArray

from fast.asymptotic.polar import PI, exp_remainder, wrap

MAX_ORDER = 20

# Taylor series in p² of √(1+p²), (√(1+p²) − 1 − p·asinh p)/p² and ¼·log(1+p²).
_SERIES_RADIUS = 0.02
_ROOT_SERIES = (1, 1 / 2, -1 / 8, 1 / 16, -5 / 128)
_GAIN_SERIES = (-1 / 2, 1 / 24, -1 / 80, 5 / 896, -7 / 2304)
_LOG_SERIES = (0, 1 / 4, -1 / 8, 1 / 12, -1 / 16)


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
        region = np.rint(k * gamma / PI)
        theta = (k * gamma - region * PI).astype(float)
        self.region = region.astype(float)
        self.turn = np.exp(1j * theta)
        self.k_turned = self.k * self.turn.conj()
        self.sag = 2 * float(a) * np.sin(theta / 2) ** 2
        self.sine_rest = exp_remainder(1j * theta).imag
        self.own_phase = np.pi * (self.region * self.k % 2) - theta / 2
        self.own_phase -= float(a * a) * exp_remainder(2j * theta).imag

    def terms(self, b: np.longdouble, phi: np.longdouble, order: int) -> NDArray[np.complex128]:
        """c̃_k·e^{ikΦ₀} at the radius b and the angle Φ₀."""
        a, k = self.a, self.k
        x, shear = float(4 * a * b), 4 * a * b - 2 * a * a
        phase = k * wrap(np.asarray(phi + self.gamma * shear)) + x * self.sine_rest
        phase += self.own_phase - np.pi * float(shear % 2) * self.region
        ratio = self.k_turned / x  # k/z
        root, exponent = _root_and_exponent(k, ratio)
        exponent += 1j * phase - 2 * (float(b - a) + self.sag) ** 2
        leading = np.exp(exponent) / np.sqrt(x * np.pi**3 / 2)
        return leading * _debye_series(k, x * self.turn * root, order) if order else leading


def _root_and_exponent(
    k: NDArray[np.float64], ratio: NDArray[np.complex128]
) -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    """s/z, and s − z − k·asinh(k/z) − ½·log(s/z)."""
    square = ratio * ratio
    if abs(ratio).max() < _SERIES_RADIUS:  # the same functions, several times faster
        exponent = k * ratio * polyval(square, _GAIN_SERIES) - polyval(square, _LOG_SERIES)
        return np.asarray(polyval(square, _ROOT_SERIES), complex), exponent
    root = np.sqrt(1 + square)
    return root, k * (ratio / (1 + root) - np.arcsinh(ratio)) - np.log(root) / 2


def _debye_series(
    k: NDArray[np.float64], s: NDArray[np.complex128], order: int
) -> NDArray[np.complex128]:
    inverse = 1 / s
    p_squared = (k * inverse) ** 2
    total = np.zeros_like(s)
    for n in range(order, 0, -1):
        total = (total + polyval(p_squared, [float(c) for c in debye_polynomial(n)])) * inverse
    return 1 + total
