"""Sums that stop too soon: at a Fock cutoff N, or at a harmonic k_max of the angle of β.

Either may depend on the state, so it is fitted state by state: the values for every cutoff are
computed at once, and one cutoff must reproduce the errors at all of the state's points.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import gammaln, xlogy

import fast
from verify.checking.cases import Diagnosis
from verify.checking.conventions import Complexes, Floats
from verify.checking.diagnosis.evidence import Evidence, spread, wraps
from verify.enclosure import Function

_STATES, _POINTS = 4, 4
# Beyond these the search would take longer than the check.
_MOST_LEVELS = {"husimi": 400_000, "wigner": 1300}
_MOST_DISPLACED_LEVELS = 160
_BRIGHTEST_CIRCLE, _BRIGHTEST_WRAPPED_CIRCLE = 3e4, 100


class _Curves(NamedTuple):
    """values[i, j] is the value at point i with the cutoff first + j."""

    first: int
    values: Floats


_Family = Callable[[Function, complex, Complexes, float], Iterator[_Curves]]


def cut_too_soon(evidence: Evidence) -> Diagnosis | None:
    if found := _search(evidence, _fock_cutoffs):
        return Diagnosis(
            "fock-cutoff",
            f"Its Fock cutoff is too small: the errors are those of a state cut at N = {found}. "
            "About |α|² + 10|α| + 20 levels give nine digits.",
        )
    if found := _search(evidence, _harmonics):
        return Diagnosis(
            "k-max",
            f"Its Fourier sum stops too soon: the errors are those of k_max = {found}. "
            "An error ε takes k_max ≈ |α|·√(8·ln(1/ε)), and more at small |α|.",
        )
    return None


def _search(evidence: Evidence, family: _Family) -> str | None:
    """The cutoff that fits, and the state at which it does."""
    states: dict[tuple[complex, float], list[int]] = defaultdict(list)
    for index in np.flatnonzero(evidence.failed & (abs(evidence.value) > 1e-13)):
        states[complex(evidence.alpha[index]), float(evidence.gamma[index])].append(int(index))
    ordered = sorted(states, key=lambda state: (len(states[state]) < 3, abs(state[0])))
    for alpha, gamma in dict.fromkeys(ordered[:2] + spread(ordered, _STATES)):
        indices = spread(states[alpha, gamma], _POINTS)
        value = evidence.value[indices, np.newaxis]
        scale = np.minimum(evidence.error[indices, np.newaxis], abs(value))
        for first, values in family(evidence.function, alpha, evidence.beta[indices], gamma):
            left = np.nan_to_num(abs(values - value) / scale, nan=np.inf).max(axis=0)
            # With so many cutoffs to choose from, few points must match more closely.
            if left.min() < 1e-6 ** (1 / len(indices)):
                return f"{first + left.argmin()}, for |α| = {abs(alpha):.4g} and Γ = {gamma:.4g}"
    return None


def _harmonics(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[_Curves]:
    """The partial Fourier sums, from a transform of each point's circle."""
    if abs(alpha) > (_BRIGHTEST_WRAPPED_CIRCLE if wraps(alpha, gamma) else _BRIGHTEST_CIRCLE):
        return
    count = 2 * math.ceil(16 * abs(alpha) + 30)
    circles = beta[:, np.newaxis] * np.exp(2j * np.pi * np.arange(count) / count)
    terms = np.fft.rfft(getattr(fast, function)(alpha, circles, gamma)).real / count
    yield _Curves(0, 2 * np.cumsum(terms, axis=1) - terms[:, :1])


def _fock_cutoffs(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[_Curves]:
    """The state cut off, cut off and normalised again, and displaced within the cut space."""
    a = abs(alpha)
    first = max(0, math.floor(a * a - 40 * a)) if function == "husimi" else 0
    last = math.ceil(a * a + 10 * a + 20)
    if last - first > _MOST_LEVELS[function]:
        return
    n = np.arange(first, last, dtype=float)
    moduli = _poisson_amplitudes(n, a)
    displaced = _displaced_vacua(a, min(last, _MOST_DISPLACED_LEVELS)) if a < 15 else None
    cut, within = [], []
    for point in beta:
        # Turning the state so that β is real leaves real functions to sum over.
        phases = np.exp(1j * (n * (np.angle(alpha) - np.angle(point)) + gamma * n * (n - 1)))
        basis, evaluate = (_coherent_basis if function == "husimi" else _position_basis)(n, point)
        cut.append(evaluate(np.cumsum((moduli * phases)[:, np.newaxis] * basis, axis=0)))
        if displaced is not None:
            size = len(displaced)
            within.append(evaluate((displaced * phases[:size]) @ basis[:size]))
    yield _Curves(first + 1, np.array(cut))
    yield _Curves(first + 1, np.array(cut) / np.cumsum(moduli**2))
    if within:
        yield _Curves(1, np.array(within))


def _poisson_amplitudes(n: Floats, modulus: float) -> Floats:
    return np.exp(xlogy(n, modulus) - gammaln(n + 1) / 2 - modulus**2 / 2)


def _displaced_vacua(a: float, most: int) -> Floats:
    """Row N − 1 is exp(a(â† − â))|0⟩ with N-level matrices, as QuTiP's `coherent` makes it."""
    rows = np.eye(most)
    for size in range(2, most + 1):
        nodes, vectors = _quadrature_eigenstates(size)
        state = vectors @ (np.exp(-1j * a * nodes) * vectors[0])
        rows[size - 1, :size] = (state * 1j ** (np.arange(size) % 4)).real
    return rows


@cache
def _quadrature_eigenstates(size: int) -> tuple[Floats, Floats]:
    return eigh_tridiagonal(np.zeros(size), np.sqrt(np.arange(1, size)))


_Basis = tuple[Floats, Callable[[Complexes], Floats]]


def _coherent_basis(n: Floats, beta: complex) -> _Basis:
    """⟨b|n⟩, and Q = |⟨b|ψ⟩|²/π."""
    return _poisson_amplitudes(n, abs(beta))[:, np.newaxis], lambda psi: abs(psi[:, 0]) ** 2 / np.pi


def _position_basis(n: Floats, beta: complex) -> _Basis:
    """⟨x + y|n⟩ on a grid of y with x = √2·b, and W = (2/π)∫ψ*(x + y)ψ(x − y)dy."""
    edge, centre = math.sqrt(2 * len(n)) + 6, math.sqrt(2) * abs(beta)
    step = math.pi / edge
    half = math.ceil(max(edge - centre, 0) / step)
    x = (centre + step * np.arange(-half, half + 1)).astype(np.longdouble)  # for its range
    basis = np.empty((len(n), x.size))
    below, current = np.zeros_like(x), np.exp(-x * x / 2) / np.pi**0.25
    for level in range(len(n)):
        basis[level] = current
        above = (math.sqrt(2) * x * current - math.sqrt(level) * below) / math.sqrt(level + 1)
        below, current = current, above
    return basis, lambda psi: 2 / np.pi * step * (psi.conj() * psi[:, ::-1]).real.sum(axis=1)
