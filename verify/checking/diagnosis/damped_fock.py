"""Q and W from a master equation in too few levels.

A cold bath and a lossy detector only lower the level. So their cut-off equation is the whole one,
started from a cut-off state, and one observable carried back to the start serves every cutoff.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import eval_genlaguerre, gammaln, xlogy

from verify.checking.conventions import Complexes, Floats
from verify.checking.diagnosis.fock import Curves, displaced_vacua, poisson_amplitudes
from verify.enclosure import Function
from verify.state import Noise

_BRIGHTEST = 6.0  # beyond this the search would take longer than the check


def is_cold(noise: Noise) -> bool:
    return not (noise.loss * noise.thermal or noise.added_noise)


def cut_above(
    function: Function, alpha: complex, beta: Complexes, gamma: float, noise: Noise
) -> Iterator[Curves]:
    """The initial state cut off, cut off and normalised again, and displaced in the cut space."""
    a = abs(alpha)
    if a > _BRIGHTEST or not noise.efficiency or not is_cold(noise):
        return
    size = math.ceil(a * a + 10 * a + 20)
    moduli = poisson_amplitudes(np.arange(size, dtype=float), a)
    cut = np.tril(np.tile(moduli, (size, 1)))
    kets = np.array([cut, cut / np.linalg.norm(cut, axis=1)[:, None], displaced_vacua(a, size)])
    values = np.zeros((len(kets), beta.size, size))
    for k in range(size):  # the diagonal ⟨n + k|ρ|n⟩
        n = np.arange(size - k, dtype=float)
        observable = _elements(function, n, k, np.abs(beta))
        detected = _carried_back(observable, k, 0.0, -math.log(noise.efficiency))
        turn = 1j * k * (np.angle(alpha) - np.angle(beta)) - noise.dephasing * k * k / 2
        weights = (np.exp(turn)[:, None] * _carried_back(detected, k, gamma, noise.loss)).real
        pairs = kets[..., k:] * kets[..., : size - k]
        values += (2 if k else 1) * np.einsum("pn,vcn->vpc", weights, pairs)
    yield from (Curves(1, one) for one in values)


def _carried_back(observable: NDArray[Any], k: int, gamma: float, loss: float) -> Complexes:
    """Along the diagonal, level n + j feeds level n by losing j photons."""
    n = np.arange(observable.shape[1])
    j = np.maximum(n - n[:, np.newaxis], 0)
    step = 2j * gamma * k - loss
    lost = loss * (np.expm1(step) / step if abs(step) > 1e-100 else 1)
    sizes = (gammaln(n + 1) + gammaln(n + k + 1)) / 2
    kept = 1j * gamma * k * (2 * n + k - 1) - loss * (n + k / 2) - sizes
    flow = np.triu(np.exp(kept[:, np.newaxis] + sizes - gammaln(j + 1)) * lost**j)
    return np.asarray(np.einsum("pn,nm->pm", observable, flow))


def _elements(function: Function, n: Floats, k: int, radii: Floats) -> Floats:
    """Q or W of |n + k⟩⟨n| on the positive real axis: a row for each radius."""
    b = radii[:, np.newaxis]
    if function == "husimi":
        return (
            np.array([poisson_amplitudes(n, r) * poisson_amplitudes(n + k, r) for r in radii])
            / np.pi
        )
    size = np.exp(xlogy(k, 2 * b) + (gammaln(n + 1) - gammaln(n + k + 1)) / 2 - 2 * b * b)
    laguerre: Floats = eval_genlaguerre(n.astype(int), k, 4 * b * b)
    return np.asarray(2 / np.pi * (-1) ** n * size * laguerre)
