"""Q and W of states in the Fock basis, cut off or miswritten in the ways that such code is."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.special import gammaln, xlogy

from verify.checking.conventions import Complexes, Floats
from verify.enclosure import Function

# Beyond these the search would take longer than the check.
_MOST_LEVELS = {"husimi": 400_000, "wigner": 1300}
_MOST_DISPLACED_LEVELS = 160


class Curves(NamedTuple):
    """values[i, j] is the value at point i with the cutoff first + j."""

    first: int
    values: Floats


def _levels(function: Function, a: float) -> Floats:
    """Those that matter; none if they are too many."""
    first = max(0, math.floor(a * a - 40 * a)) if function == "husimi" else 0
    last = math.ceil(a * a + 10 * a + 20)
    return np.arange(first, last if last - first <= _MOST_LEVELS[function] else first, dtype=float)


def _phases(n: Floats, alpha: complex, point: complex, gamma: float) -> Complexes:
    """Turning the state so that β is real leaves real functions to sum over."""
    return np.exp(1j * (n * (np.angle(alpha) - np.angle(point)) + gamma * n * (n - 1)))


def _basis(function: Function, n: Floats, point: complex) -> "_Basis":
    return (_coherent_basis if function == "husimi" else _position_basis)(n, point)


def cut_above(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[Curves]:
    """The state cut off, cut off and normalised again, and displaced within the cut space."""
    a = abs(alpha)
    if not (n := _levels(function, a)).size:
        return
    first, moduli = int(n[0]), poisson_amplitudes(n, a)
    displaced = displaced_vacua(a, min(n.size, _MOST_DISPLACED_LEVELS)) if a < 15 else None
    cut, within = [], []
    for point in beta:
        phases, (basis, evaluate) = _phases(n, alpha, point, gamma), _basis(function, n, point)
        cut.append(evaluate(np.cumsum((moduli * phases)[:, np.newaxis] * basis, axis=0)))
        if displaced is not None:
            size = len(displaced)
            within.append(evaluate((displaced * phases[:size]) @ basis[:size]))
    yield Curves(first + 1, np.array(cut))
    yield Curves(first + 1, np.array(cut) / np.cumsum(moduli**2))
    if within:
        yield Curves(1, np.array(within))


def cut_below(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[Curves]:
    """The state without its lowest levels."""
    if (n := _levels(function, abs(alpha))).size:
        moduli, cut = poisson_amplitudes(n, abs(alpha)), []
        for point in beta:
            basis, evaluate = _basis(function, n, point)
            terms = (moduli * _phases(n, alpha, point, gamma))[:, np.newaxis] * basis
            cut.append(evaluate(np.cumsum(terms[::-1], axis=0)[::-1]))
        yield Curves(int(n[0]), np.array(cut))


def shifted(function: Function, alpha: complex, beta: Complexes, gamma: float) -> Iterator[Curves]:
    """The amplitudes on the levels one below, and one above, their own."""
    if (n := _levels(function, abs(alpha))).size:
        moduli, values = poisson_amplitudes(n, abs(alpha)), []
        for point in beta:
            ket, (basis, evaluate) = (
                moduli * _phases(n, alpha, point, gamma),
                _basis(function, n, point),
            )
            values.append(evaluate(np.array([ket[1:] @ basis[:-1], ket[:-1] @ basis[1:]])))
        yield Curves(-1, np.array(values)[:, :1])
        yield Curves(1, np.array(values)[:, 1:])


def displaced_within(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[Curves]:
    """W as the parity, or Q as the vacuum's share, of the state displaced by N-level matrices."""
    if abs(alpha) >= 12:
        return
    n = np.arange(_MOST_DISPLACED_LEVELS, dtype=float)
    moduli = poisson_amplitudes(n, abs(alpha))
    kets = np.array([moduli * _phases(n, alpha, point, gamma) for point in beta])
    kets *= (-1j) ** (np.arange(n.size) % 4)  # this turns the momentum into the position
    weights = 2 * (-1) ** n if function == "wigner" else n == 0
    values = np.empty((beta.size, n.size - 1))
    for size in range(2, n.size + 1):
        nodes, vectors = _quadrature_eigenstates(size)
        # einsum, because BLAS wakes its threads for each of these small products.
        spectral = np.einsum("pn,nk->pk", kets[:, :size], vectors)
        moved = np.einsum("pk,nk->pn", spectral * np.exp(1j * np.outer(abs(beta), nodes)), vectors)
        values[:, size - 2] = abs(moved) ** 2 @ weights[:size] / np.pi
    yield Curves(2, values)


def poisson_amplitudes(n: Floats, modulus: float) -> Floats:
    return np.exp(xlogy(n, modulus) - gammaln(n + 1) / 2 - modulus**2 / 2)


def displaced_vacua(a: float, most: int) -> Floats:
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
    return poisson_amplitudes(n, abs(beta))[:, np.newaxis], lambda psi: abs(psi[:, 0]) ** 2 / np.pi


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
