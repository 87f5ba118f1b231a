"""How to get I_k(z): the length of Debye's series, or the kind and length of FLINT's sum."""

import cmath
import math
from typing import NamedTuple

from flint import acb, arb

from reference.plan import cost
from reference.precision import LN2


def debye_length(k: arb, real_part: arb, bits: int, most: int = 64) -> int | None:
    """A length N whose remainder should be 2^−bits of the leading term, if there is one."""
    if not real_part > 1:
        return None
    log_k, log_rho = float((k + 1).log()), float(real_part.log())
    for n in (*range(1, 16), *range(16, most + 1, 8)):  # few lengths, so the cache serves
        log_width = log_rho + min(0, 2 / 3 * (math.log(10 * n / 3) - log_k))
        log_error = math.log(2 * n + 2) + n * (math.log(2 * n) - 1 / 3 - log_width)
        if log_error < -bits * LN2 and log_width > math.log(2 * bits * LN2 + log_rho + 2):
            return n
    return None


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


def _height(k: int, z: complex) -> float:
    """About ln|I_k(z)|, for Re z ≥ 0."""
    root = cmath.sqrt(z * z + k * k)
    return root.real - (k * math.log(abs((k + root) / z)) if k else 0)
