"""The few numbers through which α, β and Γ enter the formulas.

|β| − |α| and the angle to the ridge are small differences of large numbers, so they are formed
in `longdouble`. Where that type is a plain double, the formulas lose about three more digits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.arguments import numbers

PI = np.arccos(np.longdouble(-1))


class Polar(NamedTuple):
    """Flat arrays of a = |α|, b = |β|, Φ₀ = arg(αβ*) − Γ and Γ ≥ 0, and the shape they had."""

    a: NDArray[np.longdouble]
    b: NDArray[np.longdouble]
    phi: NDArray[np.longdouble]
    gamma: NDArray[np.longdouble]
    shape: tuple[int, ...]

    @property
    def finite(self) -> NDArray[np.intp]:
        """Where all the inputs are finite."""
        return np.flatnonzero(np.isfinite(self.a + self.b + self.gamma))


def to_polar(alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike) -> Polar:
    """Broadcast the inputs, and mirror those with Γ < 0, which changes neither Q nor W."""
    alphas, betas, gammas = np.broadcast_arrays(
        numbers("alpha", alpha, complex).astype(complex).astype(np.clongdouble),
        numbers("beta", beta, complex).astype(complex).astype(np.clongdouble),
        numbers("gamma", gamma, float).astype(float).astype(np.longdouble),
    )
    with np.errstate(invalid="ignore"):
        phi = np.where(gammas < 0, -1, 1) * (np.angle(alphas * betas.conj()) - gammas)
    return Polar(
        abs(alphas).ravel(), abs(betas).ravel(), phi.ravel(), abs(gammas).ravel(), gammas.shape
    )


def wrap(angle: NDArray[np.longdouble]) -> NDArray[np.float64]:
    """The same angle in [−π, π], rounded to a double only after the reduction."""
    return (angle - 2 * PI * np.rint(angle / (2 * PI))).astype(float)


def exp_remainder(v: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """e^v − 1 − v, with a small relative error near 0 too."""
    series = np.ones_like(v)
    for n in range(14, 2, -1):
        series = 1 + series * v / n
    return np.where(abs(v) < 0.25, series * v * v / 2, np.exp(v) - 1 - v)
