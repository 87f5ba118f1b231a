"""W and Q with the arguments, orientation and normalisation of `qutip.wigner` and `qutip.qfunc`.

QuTiP puts β = g·(x + iy)/2, indexes its result [y, x], and normalises it over dx·dy = 4·d²β/g².
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

import fast
from fast.arguments import positive
from fast.noise import Noise


def qutip_wigner(
    alpha: complex,
    xvec: ArrayLike,
    yvec: ArrayLike,
    gamma: float,
    *,
    g: float = math.sqrt(2),
    loss: ArrayLike = 0,
    thermal: ArrayLike = 0,
    dephasing: ArrayLike = 0,
    efficiency: ArrayLike = 1,
    added_noise: ArrayLike = 0,
) -> NDArray[np.float64]:
    """What `qutip.wigner(psi, xvec, yvec, g=g)` gives for the Kerr state, with no Fock cutoff."""
    noise = loss, thermal, dephasing, efficiency, added_noise
    return _on_axes(fast.wigner, alpha, xvec, yvec, gamma, g, noise)


def qutip_qfunc(
    alpha: complex,
    xvec: ArrayLike,
    yvec: ArrayLike,
    gamma: float,
    *,
    g: float = math.sqrt(2),
    loss: ArrayLike = 0,
    thermal: ArrayLike = 0,
    dephasing: ArrayLike = 0,
    efficiency: ArrayLike = 1,
    added_noise: ArrayLike = 0,
) -> NDArray[np.float64]:
    """What `qutip.qfunc(psi, xvec, yvec, g=g)` gives for the Kerr state, with no Fock cutoff."""
    noise = loss, thermal, dephasing, efficiency, added_noise
    return _on_axes(fast.husimi, alpha, xvec, yvec, gamma, g, noise)


def _on_axes(
    distribution: Callable[..., NDArray[np.float64]],
    alpha: complex,
    xvec: ArrayLike,
    yvec: ArrayLike,
    gamma: float,
    g: float,
    noise: tuple[ArrayLike, ...],
) -> NDArray[np.float64]:
    if np.ndim(alpha) or np.ndim(gamma):
        raise ValueError("alpha and gamma must be single numbers: call (alpha, xvec, yvec, gamma)")
    g = positive("g", g)
    x, y = _axis(xvec, "xvec"), _axis(yvec, "yvec")
    beta = np.empty((len(y), len(x)), dtype=complex)
    beta.real, beta.imag = g / 2 * x, g / 2 * y[:, np.newaxis]
    # An array of noise gives a stack of grids.
    stacked = (np.expand_dims(value, (-2, -1)) if np.ndim(value) else value for value in noise)
    values = distribution(alpha, beta, gamma, **dict(zip(Noise._fields, stacked, strict=True)))
    values *= g * g / 4
    return values


def _axis(nodes: ArrayLike, name: str) -> NDArray[np.float64]:
    axis = np.atleast_1d(nodes)
    if axis.ndim != 1 or axis.dtype.kind not in "fiu":
        raise ValueError(f"{name} must be a list of real numbers; got {axis.dtype}{axis.shape}")
    return axis.astype(float)
