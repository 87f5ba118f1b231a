"""Debye's expansion of I_k(z), and a proven bound on its remainder.

With s = √(z² + k²), y = 2·sin(t/2) and g(y) = t − sin t, exactly

    I_k(z) = exp(s − k·asinh(k/z)) · J,
    J = (1/2π) ∫_{−2}^{2} e^{−sy²/2} · cos(k·g(y)) / √(1 − y²/4) dy.

Expanding the last two factors in y gives Debye's series for J. Their Taylor coefficients have one
sign for each power of k, which gives the bound. The proof is in docs/methods/circle-bound.md.
"""

from functools import cache
from math import comb, factorial, prod

from flint import acb, acb_poly, arb, fmpq, fmpq_poly


def bessel_i(k: int, z: acb, order: int) -> acb:
    """The paper's exp(V_k(z))/√(2π), with corrections up to `order`. It is meant for Re z > 0."""
    s = (z * z + k * k).sqrt()
    leading = (s - k * (k / z).asinh()).exp() / (2 * arb.pi() * s).sqrt()
    return leading * series(arb(k), s, order) if order else leading


def series(k: arb, s: acb, order: int) -> acb:
    """1 + (1/8 − 5k²/24s²)/s + …, up to s^{−order}."""
    return sum((_term(k, s, n) for n in range(1, order + 1)), acb(1))


def series_bound(k: arb, modulus: arb, order: int) -> arb:
    """An upper bound on |series| wherever |s| ≥ modulus."""
    # On the imaginary axis the terms of each polynomial have one sign.
    s = acb(0, modulus)
    return sum((abs(_term(k.abs_upper(), s, n)) for n in range(1, order + 1)), arb(1))


def remainder_bound(k: arb, s: acb, sigma: arb, order: int) -> arb:
    """An upper bound on |J − series/√(2πs)|, given 0 < sigma ≤ Re s.

    It is the first omitted term plus a bound on all the rest, so it is sharp when s is large.
    """
    n, k_squared = order + 2, k.abs_upper() ** 2
    inside, outside = arb(0), arb(0)
    for m in range(n + 1):
        weight = k_squared**m / factorial(2 * m)
        inside += weight * _taylor_tail(m, n - m) * _moment(2 * m + n, sigma)
    # The ends |y| > 1 of the integral and of the Gaussian moments.
    for m in range(n):
        weight = k_squared**m / factorial(2 * m)
        for rest in range(n - m):
            outside += weight * _taylor(m, rest) * _moment(3 * m + rest, sigma / 2)
    two_pi = 2 * arb.pi()
    first_omitted = abs(_term(k, s, order + 1)) / (two_pi * abs(s)).sqrt()
    ends = (-sigma / 2).exp() * 2 / 3 + (-sigma / 4).exp() * outside / (arb.pi() * sigma).sqrt()
    return first_omitted + inside / (two_pi * sigma).sqrt() + ends


def _term(k: arb, s: acb, n: int) -> acb:
    p = k / s
    return acb_poly(_polynomial(n))(p * p) / s**n


def _moment(p: int, sigma: arb) -> arb:
    """The mean of y^{2p} under the Gaussian e^{−σy²/2}."""
    return _double_factorial(p) / sigma**p


@cache
def _double_factorial(p: int) -> int:
    return prod(range(1, 2 * p, 2))


@cache
def _polynomial(n: int) -> fmpq_poly:
    """U_n(p)/pⁿ as a polynomial in p²."""
    return fmpq_poly(
        [
            (-1) ** m * _taylor(m, n - m) * _double_factorial(2 * m + n) / factorial(2 * m)
            for m in range(n + 1)
        ]
    )


@cache
def _taylor(m: int, rest: int) -> fmpq:
    """The coefficient of y^{6m + 2·rest} in g^{2m}/√(1 − y²/4). It is positive."""
    size = 6 * m + 2 * rest + 1
    jacobian = fmpq_poly([fmpq(0) if i % 2 else fmpq(comb(i, i // 2), 4**i) for i in range(size)])
    g = (jacobian * fmpq_poly([0, 0, fmpq(1, 2)])).integral()
    return (g.pow_trunc(2 * m, size) * jacobian)[size - 1]


@cache
def _taylor_tail(m: int, rest: int) -> fmpq:
    """An upper bound on the sum of those coefficients from `rest` on.

    At y = √2, g = π/2 − 1 < 4/7 and 1/√(1 − y²/4) = √2 < 10/7. That bounds each coefficient by
    (10/7)·(4/7)^{2m}·2^{−3m−l}, which sums the far ones.
    """
    far = rest + 8
    near = sum((_taylor(m, index) for index in range(rest, far)), fmpq(0))
    return near + fmpq(10, 7) * fmpq(4, 7) ** (2 * m) * 2 / 2 ** (3 * m + far)
