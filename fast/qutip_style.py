"""W and Q with the arguments, orientation and normalisation of `qutip.wigner` and `qutip.qfunc`.

QuTiP puts β = g·(x + iy)/2, indexes its result [y, x], and normalises it over dx·dy = 4·d²β/g².
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

import fast
from fast.arguments import positive


def qutip_wigner(
    alpha: complex, xvec: ArrayLike, yvec: ArrayLike, gamma: float, *, g: float = math.sqrt(2)
) -> NDArray[np.float64]:
    """What `qutip.wigner(psi, xvec, yvec, g=g)` gives for the Kerr state, with no Fock cutoff."""
    return _on_axes(fast.wigner, alpha, xvec, yvec, gamma, g)


def qutip_qfunc(
    alpha: complex, xvec: ArrayLike, yvec: ArrayLike, gamma: float, *, g: float = math.sqrt(2)
) -> NDArray[np.float64]:
    """What `qutip.qfunc(psi, xvec, yvec, g=g)` gives for the Kerr state, with no Fock cutoff."""
    return _on_axes(fast.husimi, alpha, xvec, yvec, gamma, g)


def _on_axes(
    distribution: Callable[..., NDArray[np.float64]],
    alpha: complex,
    xvec: ArrayLike,
    yvec: ArrayLike,
    gamma: float,
    g: float,
) -> NDArray[np.float64]:
    if np.ndim(alpha) or np.ndim(gamma):
        raise ValueError("alpha and gamma must be single numbers: call (alpha, xvec, yvec, gamma)")
    g = positive("g", g)
    x, y = _axis(xvec, "xvec"), _axis(yvec, "yvec")
    beta = np.empty((len(y), len(x)), dtype=complex)
    beta.real, beta.imag = g / 2 * x, g / 2 * y[:, np.newaxis]
    values = distribution(alpha, beta, gamma)
    values *= g * g / 4
    return values


def _axis(nodes: ArrayLike, name: str) -> NDArray[np.float64]:
    axis = np.atleast_1d(nodes)
    if axis.ndim != 1 or axis.dtype.kind not in "fiu":
        raise ValueError(f"{name} must be a list of real numbers; got {axis.dtype}{axis.shape}")
    return axis.astype(float)
