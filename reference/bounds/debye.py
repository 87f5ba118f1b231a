"""Debye's expansion of I_k(z) with a proven remainder (docs/methods/debye.md).

With R = √(z² + k²) and Re R > 0,

    I_k(z) = e^R · (z/(R + k))^k · J,    J·√(2πR) ~ Σ_{m,l} t_{m,l} · (k²/R³)^m / R^l.

The double series can be cut in two ways. `DebyeSeries(N)` keeps the terms with 3m + l < N, which
is the cheapest way to many digits, and lemma B1 bounds the rest: `remainder`. `series(k, R, order)`
keeps m + l ≤ order, as Debye did, and `remainder_bound` follows from B1 (corollary B2).

Every argument may be a ball, and a bound then holds for all its points.
"""

import math
from functools import lru_cache

from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz

from reference.precision import working_bits


def remainder(length: int, k: arb, real_part: arb) -> arb:
    """B1: a bound on |J − S_N/√(2πR)| for N = length, all orders up to |k| and Re R ≥ real_part."""
    if not (real_part > 0 and k.is_finite()):
        return arb.pos_inf()
    k, real_part = k.abs_upper(), real_part.lower()
    r = (10 * length / (3 * (k + 1))).root(3).mid()
    r = r if r < 1 else arb(1)
    width = real_part * r * r
    on_circle = (k * r**3 / 5).cosh() * 7 / 6
    moment = _double_factorial(length) / width**length / (2 * arb.pi() * real_part).sqrt()
    return (-width / 2).exp() + (length + 1) * on_circle * moment


class DebyeSeries:
    """S_N(k, R) = Σ_m (k²/R³)^m · P_m(1/R), with coefficients at the current precision."""

    def __init__(self, length: int) -> None:
        self.length, self._rows = length, _rows(length, ctx.prec | 63)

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


def polynomial(n: int) -> fmpq_poly:
    """Debye's U_n(p)/pⁿ as a polynomial in p²."""
    rows = _exact_rows(3 * n + 1)
    return fmpq_poly([rows[m][n - m] for m in range(n + 1)])


def term(k: arb, root: acb, n: int) -> acb:
    """Debye's term of order n, U_n(k/R)/kⁿ."""
    p = k / root
    return _polynomial(n, ctx.prec | 63)(p * p) / root**n


def series(k: arb, root: acb, order: int) -> acb:
    """1 + (1/8 − 5k²/24R²)/R + …, up to the term of the given order."""
    return sum((term(k, root, n) for n in range(1, order + 1)), acb(1))


def series_bound(k: arb, modulus: arb, order: int) -> arb:
    """A bound on |series| for all orders up to |k| and |R| ≥ modulus."""
    if not modulus > 0:
        return arb.pos_inf()
    root = acb(0, modulus.lower())  # here the parts of each term have one sign
    return sum((abs(term(k.abs_upper(), root, n)) for n in range(1, order + 1)), arb(1))


def remainder_bound(k: arb, root: acb, real_part: arb, order: int) -> arb:
    """B2: a bound on |J − series/√(2πR)|, for every R in `root` that has Re R ≥ real_part.

    It is the first omitted term plus `beyond`, so it is sharp where R is large.
    """
    modulus = root.abs_lower().max(real_part.lower())
    first = abs(term(k, root, order + 1)) / (2 * arb.pi() * modulus).sqrt()
    if not first.is_finite():  # the ball of R reaches zero
        return beyond(k, modulus, real_part, order)
    return first + beyond(k, modulus, real_part, order + 1)


def beyond(k: arb, modulus: arb, real_part: arb, order: int) -> arb:
    """B2: a bound on |J − series/√(2πR)| for orders up to |k|, |R| ≥ modulus, Re R ≥ real_part."""
    if not (real_part > 0 and modulus.is_finite() and k.is_finite()):
        return arb.pos_inf()
    k, modulus = k.abs_upper(), modulus.lower().max(real_part.lower())
    inverse, scale = 1 / modulus, (2 * arb.pi() * modulus).sqrt()
    cubic, best = k * k * inverse**3, arb.pos_inf()
    for length in (3 * order + 9, 3 * order + 18, 3 * order + 4, order + 1):  # any N will do
        between = arb(0)
        for row in _unshared_rows(length, order, ctx.prec | 63)[::-1]:
            between = between * cubic + row(inverse)
        rest = remainder(length, k, real_part)
        best = best.min((between / scale + rest).upper())
        if 16 * rest < between / scale:
            break
    return best


@lru_cache(maxsize=256)
def _unshared_rows(length: int, order: int, bits: int) -> list[arb_poly]:
    """|t_{m,l}| for the terms that only one of S_N and `series` keeps, and zero for the others."""
    with working_bits(bits):
        return [
            arb_poly(
                [abs(t) * ((3 * m + j < length) != (m + j <= order)) for j, t in enumerate(row)]
            )
            for m, row in enumerate(_exact_rows(max(length, 3 * order + 1)))
        ]


@lru_cache(maxsize=64)
def _polynomial(n: int, bits: int) -> acb_poly:
    with working_bits(bits):
        return acb_poly(polynomial(n))


@lru_cache(maxsize=64)
def _rows(length: int, bits: int) -> list[acb_poly]:
    with working_bits(bits):
        return [acb_poly([acb(c) for c in row]) for row in _exact_rows(length)]


@lru_cache(maxsize=64)
def _exact_rows(length: int) -> list[list[fmpq]]:
    """t_{m,l} for 3m + l < N, from cos(k·φ(w))/√(1 − w²/4) as a series in w²."""
    root = [fmpq(math.comb(2 * j, j), 16**j) for j in range(length)]  # 1/√(1 − w²/4)
    phi = fmpq_poly([c / (4 * j + 6) for j, c in enumerate(root)])  # φ(w)/w³
    square, power, rows = phi * phi, fmpq_poly(root), []
    moments = [_double_factorial(j) for j in range(length)]
    for m in range((length + 2) // 3):
        count = length - 3 * m
        rows.append([power[j] * moments[j + 3 * m] for j in range(count)])
        power = (power * square.truncate(count)).truncate(count) / (-(2 * m + 1) * (2 * m + 2))
    return rows


@lru_cache(maxsize=512)
def _double_factorial(j: int) -> fmpz:
    """(2j − 1)!!"""
    return fmpz(math.prod(range(1, 2 * j, 2)))
