"""The joint share of the two saddles that merge at Z = −1/e, by quadrature.

With w = t − 1 and Z = −e^{η−1}, the integrand of F is exp(i·[t²/2 − η − E(η − t) − 1/2]/2Γ), where
E(x) = e^x − 1 − x. Near t = 0 that is Airy's integrand, and the path runs from the valley at
arg t = π/6 to the one at −π/2. Cauchy's theorem leaves the path free, so it is drawn through the
lowest point of each line across it, which keeps the sum from cancelling.
"""

import cmath
import math

import numpy as np

from fast.kernels.branch import Term
from fast.kernels.compiled import compiled, inlined
from fast.kernels.elementary import EPSILON, exp_remainder, squared_modulus

_LARGEST_GAMMA = 0.008  # beyond it the valleys bend too much, and the power series serves
_SEPARATED = 45.0  # from this gap between the saddles' exponents on, their own series converge
_REACH, _LONGEST_PIECE = 4.6, 0.3  # in units of Airy's scale (12Γ)^{1/3}
_SEGMENTS, _DEPTHS = 36, 48
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_ACROSS = cmath.exp(-1j * math.pi / 6)


@inlined
def are_merging(gamma: float, eta: complex) -> bool:
    return (
        0 < gamma <= _LARGEST_GAMMA
        and 8 * squared_modulus(eta) ** 1.5 < (3 * _SEPARATED * gamma) ** 2
    )


@compiled
def merged_term(product: float, gamma: float, epsilon: float, eta: complex) -> Term:
    """Both shares together, scaled like `branch.saddle_term` of the one at this ε."""
    unit = (12 * gamma) ** (1 / 3)
    corners = np.empty(_SEGMENTS + 1, np.complex128)
    top = -math.inf
    for n in range(_SEGMENTS + 1):
        lowest = math.inf
        for j in range(_DEPTHS):
            t = unit * _REACH * _ACROSS * complex(j / _DEPTHS, 1 - 2 * n / _SEGMENTS)
            height = _exponent(t, eta, gamma).real
            if height < lowest:
                lowest, corners[n] = height, t
        top = max(top, lowest)

    integral = 0j
    for n in range(_SEGMENTS):
        pieces = math.ceil(abs(corners[n + 1] - corners[n]) / (_LONGEST_PIECE * unit))
        half = (corners[n + 1] - corners[n]) / (2 * pieces)
        for piece in range(pieces):
            for j in range(_NODES.size):
                exponent = _exponent(corners[n] + half * (2 * piece + 1 + _NODES[j]), eta, gamma)
                integral += half * _WEIGHTS[j] * cmath.exp(exponent - top)

    ends = max(_exponent(corners[0], eta, gamma).real, _exponent(corners[-1], eta, gamma).real)
    phase = 3 * math.pi / 4 - 1 / (4 * gamma) + product * (product * gamma - epsilon)
    return Term(
        top - product,
        phase / (2 * math.pi),
        integral / (2 * math.sqrt(math.pi * gamma)),
        math.exp(ends - top) + 8 * EPSILON * product,
    )


@compiled
def _exponent(t: complex, eta: complex, gamma: float) -> complex:
    return (t * t / 2 - eta - exp_remainder(eta - t)) * complex(0.0, 0.5 / gamma)
