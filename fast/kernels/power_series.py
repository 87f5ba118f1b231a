"""Q from its definition, Σ_n zⁿ·exp(iΓn(n−1))/n! with z = αβ*, for small |z|.

The terms' moduli add up to e^|z|, so the relative error is the rounding unit times e^|z|/|sum|.
"""

import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import Complexes, Floats, compiled, fma, inlined
from fast.kernels.elementary import EPSILON, phasor_of_turns, squared_modulus, times

LARGEST_PRODUCT = 64.0


@inlined
def _term_count(product: float, depth: float) -> int:
    """Bernstein's inequality puts Poisson's tail below e^−depth from here on."""
    return int(product + math.sqrt(2 * product * depth) + 2 * depth / 3) + 1


@compiled
def coefficients(gamma: dd.Pair) -> Complexes:
    table = np.empty(_term_count(LARGEST_PRODUCT, 40.0), np.complex128)
    weight = (1.0, 0.0)
    for n in range(table.size):
        turns = dd.to_turns(dd.scale(gamma, n * (n - 1.0)))
        table[n] = times(phasor_of_turns(turns), weight[0] + weight[1])
        weight = dd.divide(weight, (n + 1.0, 0.0))
    return table


@compiled
def horner(table: Complexes, z_real: Floats, z_imag: Floats, norm: Floats) -> None:
    """|sum|² at many points at once."""
    largest = 0.0
    for j in range(norm.size):
        largest = max(largest, math.hypot(z_real[j], z_imag[j]))
    real, imag = np.zeros(norm.size), np.zeros(norm.size)
    for n in range(min(_term_count(largest, 40.0), table.size) - 1, -1, -1):
        c = table[n]
        for j in range(norm.size):
            real[j], imag[j] = (
                fma(real[j], z_real[j], fma(-imag[j], z_imag[j], c.real)),
                fma(real[j], z_imag[j], fma(imag[j], z_real[j], c.imag)),
            )
    for j in range(norm.size):
        norm[j] = squared_modulus(complex(real[j], imag[j]))


@inlined
def horner_error(product: float, norm: float) -> float:
    """The relative error of `horner`: rounding in each term, and in z itself."""
    return 2 * EPSILON * (3 + product) * math.exp(product) / math.sqrt(norm)


@compiled
def careful_sum(alpha: complex, beta: complex, gamma: dd.Pair) -> tuple[float, float]:
    """|sum|² in double-double arithmetic, and its relative error."""
    ratio = dd.rotate(((alpha.real, 0.0), (alpha.imag, 0.0)), ((beta.real, 0.0), (-beta.imag, 0.0)))
    product = math.hypot(ratio[0][0], ratio[1][0])
    twist = dd.phasor(dd.scale(gamma, 2.0))
    total = term = ((1.0, 0.0), (0.0, 0.0))
    for n in range(1, _term_count(product, 75.0)):
        real, imag = dd.rotate(term, ratio)
        term = dd.divide(real, (float(n), 0.0)), dd.divide(imag, (float(n), 0.0))
        total = dd.add(total[0], term[0]), dd.add(total[1], term[1])
        ratio = dd.rotate(ratio, twist)
    norm = squared_modulus(complex(total[0][0], total[1][0]))
    return norm, EPSILON * (8 + (3 + product) * horner_error(product, norm))
