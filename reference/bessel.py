"""I_k(z) for integer k: Debye's expansion with a proven remainder, else FLINT's function.

With R = √(z² + k²) and Re R > 0 (docs/methods/exact-routes.md, B1),

    I_k(z) = e^R · (z/(R + k))^k · (S_N(k, R)/√(2πR) + δ),   |δ| ≤ remainder(N, k, Re R),

where S_N is a polynomial in k² and 1/R. A term takes a few microseconds, whatever k and z.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz

from reference.plan import cost
from reference.precision import LN2, working_bits


def debye_order(k: arb, real_part: arb, bits: int, most: int = 64) -> int | None:
    """An order N whose remainder should be 2^−bits of the leading term, if there is one."""
    if not real_part > 1:
        return None
    log_k, log_rho = float((k + 1).log()), float(real_part.log())
    for order in (*range(1, 16), *range(16, most + 1, 8)):  # few orders, so the cache serves
        log_width = log_rho + min(0, 2 / 3 * (math.log(10 * order / 3) - log_k))
        log_error = math.log(2 * order + 2) + order * (math.log(2 * order) - 1 / 3 - log_width)
        if log_error < -bits * LN2 and log_width > math.log(2 * bits * LN2 + log_rho + 2):
            return order
    return None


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


class Summation(NamedTuple):
    """How FLINT should sum I_k(z): which series, about how long, and the bits that it cancels.

    FLINT bounds the truncation of either series itself, so these are only guesses.
    """

    by_powers: bool
    length: int
    lost_bits: int

    @classmethod
    def choose(cls, k: int, z: acb, bits: int) -> "Summation":
        """Hankel's series for k well below |z|, else the power series.

        Left to choose, FLINT takes Hankel's also where it diverges.
        """
        x = min(max(float(abs(z)), 1e-30), 1e30)
        if x > bits and k < 0.4 * x:
            return cls(False, bits // 4 + int(2 * k * k / x), int(1.5 * k * k / x))
        point = cmath.rect(x, float(acb(abs(z.real), z.imag).mid().arg()))
        lost = int((_height(k, x) - _height(k, point)) / LN2) + 8

        def log_term(m: int) -> float:
            return 2 * m * math.log(x / 2) - math.lgamma(m + 1) - math.lgamma(m + k + 1)

        length = int((math.hypot(k, x) - k) / 2)  # the largest term
        small = log_term(length) - (bits + lost) * LN2
        while log_term(length) > small:
            length += 2 + length // 16
        return cls(True, length, lost)

    def seconds(self, bits: int) -> float:
        """The nominal cost. Most steps multiply a long number by a short one."""
        each = (5e-7 + 3e-10 * (bits + self.lost_bits)) * (1 if self.by_powers else 4)
        return 1e-4 + cost(1, bits, functions=4) + self.length * each

    def __call__(self, k: int, z: acb) -> acb:
        if not self.by_powers:
            return z.bessel_i(k)
        half = z / 2
        return half**k / arb.fac_ui(k) * (half * half).hypgeom([], [k + 1], n=self.length)


def _height(k: int, z: complex) -> float:
    """About ln|I_k(z)|, for Re z ≥ 0."""
    root = cmath.sqrt(z * z + k * k)
    return root.real - (k * math.log(abs((k + root) / z)) if k else 0)
