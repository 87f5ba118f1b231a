"""Q as a sum over saddle points, one for each branch of Lambert's function.

With A = αβ*e^{−iΓ}, Z = −2iAΓ and W = W_k(Z),

    Q = e^{−|α|²−|β|²}/π · |Σ_k exp(i(W² + 2W)/4Γ) · (1+W)^{−1/2} · corrections|².

One branch at order 0 is the paper's `Qgood`. The relative error is O(Γ^{order+1}) plus the first
branch left out, for small Γ and Z away from −1/e. See docs/methods/asymptotics.md.
"""

from __future__ import annotations

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray
from scipy.special import lambertw

from fast.arguments import knob
from fast.asymptotic.polar import exp_remainder, to_polar, wrap
from fast.kernels.stirling import correction_polynomials

MAX_BRANCHES = 100_000
MAX_ORDER = 100  # the coefficients grow like n!, and soon after this they overflow
_SADDLES_AT_ONCE = 1 << 16
# SciPy takes the branch as a C long, and doubles must tell W_k from its neighbours.
_LAST_BRANCH = float(min(np.iinfo(np.long).max, 2**44) - 4 * MAX_BRANCHES)


def husimi(
    alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *, branches: int = 1, order: int = 0
) -> NDArray[np.float64]:
    """Q from the `branches` heaviest saddles, each corrected up to Γ^`order`.

    Broadcasts like a ufunc.
    """
    branches = knob("branches", branches, 1, MAX_BRANCHES)
    order = knob("order", order, 0, MAX_ORDER)
    polar = to_polar(alpha, beta, gamma)
    values = np.full(polar.a.size, np.nan)
    finite, step = polar.finite, max(1, _SADDLES_AT_ONCE // branches)
    with np.errstate(all="ignore"):
        for start in range(0, finite.size, step):
            part = finite[start : start + step]
            values[part] = _sum_saddles(
                polar.a[part], polar.b[part], polar.phi[part], polar.gamma[part], branches, order
            )
    return values.reshape(polar.shape)[()]


def heaviest_branches(
    z: NDArray[np.complex128], count: int
) -> tuple[NDArray[np.int64], NDArray[np.complex128], NDArray[np.bool_]]:
    """For Γ > 0: the indices k, the values W_k(Z), and whether each saddle is on the contour.

    A new last axis holds the `count` heaviest of the 2·count + 1 branches round the paper's k̄.
    """
    z = np.asarray(z, complex)[..., None]
    k_bar = -np.rint((np.angle(z) + abs(z) + np.pi / 2) / (2 * np.pi))
    first = np.clip(np.nan_to_num(k_bar) + count, -_LAST_BRANCH, 0).astype(np.int64)
    k = first - np.arange(2 * count + 1)
    with np.errstate(all="ignore"):
        # A finer `tol` than SciPy's own gives NaN near −1/e, where the iteration cannot reach it.
        principal = np.where(abs(z) < 1e-20, z, lambertw(z))
        lambert = np.where(k == 0, principal, lambertw(z, k))
        # At small |Z| the first few branches lie beyond a Stokes line, off the contour.
        crossed = ((1 + lambert) ** 2).real < ((1 + principal) ** 2).real
        crossed &= abs(z) > 1e-100  # below this they weigh nothing, and W/Z overflows
        on_contour = (k == 0) | (lambert.real > -1) | crossed
        weight = np.where(on_contour, -lambert.imag * (1 + lambert.real), -np.inf)
    weight[np.isnan(weight)] = np.inf  # a principal value that is lost must show in the sum
    best = np.argsort(-weight, axis=-1, kind="stable")[..., :count]
    return (
        np.take_along_axis(k, best, -1),
        np.take_along_axis(lambert, best, -1),
        np.take_along_axis(on_contour, best, -1),
    )


def _sum_saddles(
    a: NDArray[np.longdouble],
    b: NDArray[np.longdouble],
    phi: NDArray[np.longdouble],
    gamma: NDArray[np.longdouble],
    branches: int,
    order: int,
) -> NDArray[np.float64]:
    """Write W = w₀e^v with w₀ = −2i|A|Γ, so that the large parts of the exponent cancel exactly."""
    size, rho = a * b, 2 * a * b * gamma
    z = -1j * rho.astype(float) * np.exp(1j * wrap(phi))
    _, lambert, on_contour = heaviest_branches(z, branches)
    w0, to_ridge = -1j * rho.astype(float)[:, None], wrap(phi + rho)[:, None]

    # v solves v + w₀(e^v − 1) = iε, where ε is the angle to the ridge plus whole turns.
    v = 1j * to_ridge - (lambert - w0)
    turns = -np.rint(v.imag / (2 * np.pi))
    v, epsilon = v + 2j * np.pi * turns, to_ridge + 2 * np.pi * turns
    for _ in range(2):
        u = v + exp_remainder(v)
        v = v - (v + w0 * u - 1j * epsilon) / (1 + w0 * (1 + u))
    remainder = exp_remainder(v)
    u = v + remainder
    lambert = w0 * (1 + u)

    exponent = size.astype(float)[:, None] * (remainder + w0 * u * u / 2)
    exponent += 2j * np.pi * turns * (size % 1).astype(float)[:, None]
    exponent -= ((b - a).astype(float) ** 2 / 2)[:, None]
    # The factor i moves the cut of the root to where no saddle of the contour lies.
    terms = np.exp(exponent) / np.sqrt(1j * (1 + lambert))
    terms *= _corrections(lambert, gamma.astype(float)[:, None], order)
    values = abs(np.where(on_contour, terms, 0).sum(axis=-1)) ** 2 / np.pi
    return np.where(rho < 2 * np.pi * _LAST_BRANCH, values, np.nan)


def _corrections(
    lambert: NDArray[np.complex128], gamma: NDArray[np.float64], order: int
) -> NDArray[np.complex128]:
    """The Stirling-number series, up to and including Γ^order."""
    step, ratio = 1j * gamma / (1 + lambert), lambert / (1 + lambert)
    total = np.zeros_like(lambert)
    for polynomial in reversed(correction_polynomials(order)[1:]):
        total = (total + polyval(ratio, polynomial)) * step
    return 1 + total
