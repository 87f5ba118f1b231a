"""W of a cat in closed form, for Γ = πp/q + δ with δ as small as rounding leaves it.

To first order in δ·|α|, and to all orders in κ = δ·|α|², each lobe is a squeezed coherent state
D(α_j)·exp(τ_j·â†²/2)|0⟩, turned by 2κ, with τ_j = (α_j/|α|)²·2iκ/(1 − 2iκ). With
ζ = 2β − α_j − α_l and σ = τ_l*, the lobes j and l add to W the Gaussian

    G_j·G_l*·exp(i·Im[ζ(α_l − α_j)* − α_l·α_j*] − |ζ|²/2 + (σζ² + τ_j·ζ*² − 2στ_j|ζ|²)/(2 − 2στ_j))

times (2/π)·√((1 − |τ|²)/(1 − στ_j)). What is left out is of the size δ²|α|³.
"""

import cmath
import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.circle_constants import PI
from fast.kernels.compiled import Complexes, Floats, compiled, inlined, kernel
from fast.kernels.elementary import (
    exp,
    inverse,
    inverse_square_root,
    phasor_of_turns,
    squared_modulus,
    times,
)
from fast.kernels.revivals import convergents, detuning, gauss_turns

_FEW_LOBES, _MOST_LOBES = 8, 64  # between them the pairs pay only if the lobes lie apart
_LARGEST_DRIFT = 4e-9  # of δ·|α|·(1 + 4κ), whose square is then below the rounding
_LARGEST_KAPPA = 0.2
_FURTHEST = 200.0  # of |ζ|², beyond which a pair adds less than 1e-18 even at that κ

# Columns of the table of pairs. The last three are the exponent's factors of |ζ|², ζ² and ζ*².
_SUM, _SUM_LOW, _CHORD, _WEIGHT, _RADIAL, _SQUARE, _CONJUGATE_SQUARE = range(7)


@kernel
def pairs_of_lobes(alpha: complex, gamma: dd.Pair) -> Complexes:
    """A row for each pair of lobes, or no row if the state is no such cat."""
    photons = dd.norm(alpha.real, alpha.imag)
    a, fractions = math.sqrt(photons[0]), convergents(gamma)
    for row in range(1, len(fractions)):
        p, q, p_inverse = fractions[row, 0], fractions[row, 1], fractions[row, 2]
        if q > max(min(a, _MOST_LOBES), _FEW_LOBES):
            break
        delta = detuning(gamma, p, q)
        kappa = dd.multiply(delta, photons)
        drift = abs(delta[0]) * (a + 1) * (1 + 4 * abs(kappa[0]))
        if drift < _LARGEST_DRIFT and abs(kappa[0]) < _LARGEST_KAPPA:
            return _pairs(alpha, kappa, p, q, p_inverse)
    return np.empty((0, 7), np.complex128)


@compiled
def is_nearly_gaussian(a: float, gamma: float) -> bool:
    """Whether the state may be a cat of one lobe."""
    return abs(gamma) * (a + 1) < _LARGEST_DRIFT and abs(gamma) * a * a < _LARGEST_KAPPA


@compiled
def _pairs(alpha: complex, kappa: dd.Pair, p: int, q: int, p_inverse: int) -> Complexes:
    lobes = np.empty((q, 4))
    for j in range(q):
        angle = dd.divide(dd.scale(PI, float(2 * j + (p * q & 1) - p)), (float(q), 0.0))
        turn = dd.phasor(dd.add(angle, dd.scale(kappa, 2.0)))
        real, imag = dd.rotate(((alpha.real, 0.0), (alpha.imag, 0.0)), turn)
        (lobes[j, 0], lobes[j, 1]), (lobes[j, 2], lobes[j, 3]) = real, imag
    squeezing = 2j * kappa[0] * inverse(1 - 2j * kappa[0])
    per_photon = times(squeezing, 1 / squared_modulus(alpha))
    size = 2 / math.pi / q * math.sqrt(1 - squared_modulus(squeezing))

    table, row = np.empty((q * (q + 1) // 2, 7), np.complex128), 0
    for j in range(q):
        for other in range(j + 1):
            (x, y), (u, v) = _lobe(lobes, j), _lobe(lobes, other)
            ket, bra = complex(x[0], y[0]), complex(u[0], v[0])
            tau, sigma = per_photon * ket * ket, (per_photon * bra * bra).conjugate()
            spread = inverse(1 - sigma * tau)
            turns = dd.to_turns(dd.subtract(dd.multiply(u, y), dd.multiply(v, x)))
            turns += gauss_turns(j, p, q, p_inverse) - gauss_turns(other, p, q, p_inverse)
            weight = phasor_of_turns(turns) * inverse_square_root(1 - sigma * tau)
            real, imag = dd.add(x, u), dd.add(y, v)
            table[row, _SUM] = complex(real[0], imag[0])
            table[row, _SUM_LOW] = complex(real[1], imag[1])
            table[row, _CHORD] = complex(dd.subtract(u, x)[0], dd.subtract(v, y)[0])
            table[row, _WEIGHT] = times(weight, size if other == j else 2 * size)
            table[row, _RADIAL] = 0.5 - spread
            table[row, _SQUARE] = times(sigma * spread, 0.5)
            table[row, _CONJUGATE_SQUARE] = times(tau * spread, 0.5)
            row += 1
    return table


@inlined
def _lobe(lobes: Floats, j: int) -> dd.Phasor:
    return (lobes[j, 0], lobes[j, 1]), (lobes[j, 2], lobes[j, 3])


@kernel
def add_up(pairs: Complexes, beta: Complexes, out: Floats) -> None:
    """W at each β, from the table of pairs."""
    for n in range(beta.size):
        total = 0.0 if cmath.isfinite(beta[n]) else math.nan
        for row in range(len(pairs)):
            zeta = (times(beta[n], 2.0) - pairs[row, _SUM]) - pairs[row, _SUM_LOW]
            norm = squared_modulus(zeta)
            if not norm < _FURTHEST:
                continue
            square = zeta * zeta
            exponent = times(pairs[row, _RADIAL], norm) + pairs[row, _SQUARE] * square
            exponent += pairs[row, _CONJUGATE_SQUARE] * square.conjugate()
            phase = exponent.imag + (zeta * pairs[row, _CHORD].conjugate()).imag
            wave = pairs[row, _WEIGHT] * phasor_of_turns(phase / (2 * math.pi))
            total += exp(exponent.real) * wave.real
        out[n] = total
