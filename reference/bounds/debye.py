"""I_k(z) for integer k: Debye's expansion with a proven remainder, else FLINT's function.

With R = √(z² + k²) and Re R > 0 (docs/methods/exact-routes.md, B1),

    I_k(z) = e^R · (z/(R + k))^k · (S_N(k, R)/√(2πR) + δ),   |δ| ≤ remainder(N, k, Re R),

where S_N is a polynomial in k² and 1/R. A term takes a few microseconds, whatever k and z.
"""

import math
from functools import lru_cache

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz

from reference.precision import working_bits


def remainder(order: int, k: arb, real_part: arb) -> arb:
    """A bound on |δ| for every order up to k and every R with Re R ≥ real_part > 0."""
    r = (10 * order / (3 * (k + 1))).root(3).mid()
    r = r if r < 1 else arb(1)
    width = real_part * r * r
    on_circle = (k * r**3 / 5).cosh() * 7 / 6
    moment = _double_factorial(order) / width**order / (2 * arb.pi() * real_part).sqrt()
    return (-width / 2).exp() + (order + 1) * on_circle * moment


class DebyeSeries:
    """S_N(k, R) = Σ_m (k²/R³)^m · P_m(1/R), with coefficients at the current precision."""

    def __init__(self, order: int) -> None:
        self._rows = _rows(order, ctx.prec | 63)

    def __call__(self, k: acb | int, inverse: acb) -> acb:
        """S_N at 1/R = `inverse`."""
        total = self._rows[-1](inverse)
        if len(self._rows) > 1:
            scaled = k * inverse
            cubic = scaled * scaled * inverse
            for row in self._rows[-2::-1]:
                total = total * cubic + row(inverse)
        return total

    def bound(self, k: arb, modulus: arb) -> arb:
        """A bound on |S_N| for all complex orders up to k in size and |R| ≥ modulus."""
        # Within a row all coefficients have one sign.
        inverse = acb(1 / modulus)
        cubic = k * k / modulus**3
        return sum((abs(row(inverse)) * cubic**m for m, row in enumerate(self._rows)), arb(0))


@lru_cache(maxsize=64)
def _rows(order: int, bits: int) -> list[acb_poly]:
    with working_bits(bits):
        return [acb_poly([acb(c) for c in row]) for row in _exact_rows(order)]


@lru_cache(maxsize=64)
def _exact_rows(order: int) -> list[list[fmpq]]:
    """P_m, from the terms below w^{2N} of cos(k·φ(w))/√(1 − w²/4), as polynomials in w²."""
    root = [fmpq(math.comb(2 * j, j), 16**j) for j in range(order)]  # 1/√(1 − w²/4)
    phi = fmpq_poly([c / (4 * j + 6) for j, c in enumerate(root)])  # φ(w)/w³
    square, power, rows = phi * phi, fmpq_poly(root), []
    moments = [_double_factorial(j) for j in range(order)]
    for m in range((order + 2) // 3):
        length = order - 3 * m
        rows.append([power[j] * moments[j + 3 * m] for j in range(length)])
        power = (power * square.truncate(length)).truncate(length) / (-(2 * m + 1) * (2 * m + 2))
    return rows


def _double_factorial(j: int) -> fmpz:
    """(2j − 1)!!"""
    return fmpz(math.prod(range(1, 2 * j, 2)))
