"""The integral J in I_k(z) = e^s·(z/(s + k))^k·J, s = √(z² + k²), less `kept` of Debye's terms.

The formula keeps order + 1 terms up to k_max, and none beyond. So one remainder, J − J_kept,
stands for both its errors. See docs/methods/plane-wigner.md, W3.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

from flint import acb, arb, arb_poly, ctx, fmpq

from reference.bounds import debye
from reference.heuristics import bessel
from reference.precision import disc, magnitude_bits, working_bits
from reference.routes import bessel_contour
from reference.routes.fourier import bessel_by_series

_LONGEST_SERIES = 2e-3  # nominal seconds; a contour is cheaper beyond


class Expansion(NamedTuple):
    """|J − J_kept| ≤ lead + rest."""

    lead: arb
    """At least the modulus of u·s^{−kept}/√(2πs), where u is `leading_coefficient`."""
    rest: arb
    """At least the distance from that."""


@cache
def leading_coefficient(kept: int) -> fmpq:
    """The part of Debye's first omitted term that is free of k. It is positive."""
    return debye.polynomial(kept)[0]


def expansion(k: arb, modulus: arb, sigma: arb, kept: int) -> Expansion:
    """For all orders up to k, |s| ≥ modulus and Re s ≥ sigma > 0."""
    scale = 1 / (modulus**kept * (2 * arb.pi() * modulus).sqrt())
    with_k = _parts_with_k(kept, ctx.prec | 63)((k / modulus) ** 2)
    rest = with_k * scale + debye.beyond(k, modulus, sigma, kept)
    return Expansion(leading_coefficient(kept) * scale, rest)


def sum_of_moduli(k: arb, modulus: arb, sigma: arb, kept: int) -> arb:
    """|J| + |J_kept|, for the same arguments and sigma ≥ 0."""
    size, _ = _moments(_coarse(sigma))
    if kept == 0:
        return size
    return size + debye.series_bound(k, modulus, kept - 1) / (2 * arb.pi() * modulus).sqrt()


def drift(k: int, z: acb) -> arb:
    """A bound on how far J moves from its value at the centre of the ball z."""
    centre = z.mid()
    s, anchor = (z * z + k * k).sqrt(), (centre * centre + k * k).sqrt()
    _, slope = _moments(_coarse(s.real.min(anchor.real)))
    return abs(s - anchor).upper() * slope


def bits_for(k: int, x: arb, kept: int) -> int:
    """The accuracy of J that leaves a few digits of J − J_kept."""
    return 20 + kept * magnitude_bits(2 + k + x)


def remainder(k: int, z: acb, kept: int, bits: int) -> acb:
    """A ball round J − J_kept for all of z, from J itself at the centre, to about `bits`."""
    value = _integral(k, z.mid(), bits) + disc(drift(k, z))
    if kept == 0:
        return value
    s = (z * z + k * k).sqrt()
    return value - debye.series(arb(k), s, kept - 1) * (2 * arb.pi() * s).rsqrt()


def _integral(k: int, z: acb, bits: int) -> acb:
    """J for an exact z ≠ 0."""
    s = (z * z + k * k).sqrt()
    sigma = s.real.lower()
    if (length := bessel.debye_length(arb(k), sigma, bits)) is not None:
        series = debye.DebyeSeries(length)(k, 1 / s) * (2 * arb.pi() * s).rsqrt()
        return series + disc(debye.remainder(length, arb(k), sigma))
    summation = bessel.Summation.choose(k, z, bits)
    by_series = summation.seconds(bits) < _LONGEST_SERIES
    with working_bits(ctx.prec + bits + (summation.lost_bits if by_series else 0)):
        s = (z * z + k * k).sqrt()
        factor = (s - k * ((s + k) / z).log()).exp()
        if by_series:
            return bessel_by_series(k, z, summation) / factor
        value = bessel_contour.bessel_i(k, z, (abs(factor) / 2**bits).upper())
        return disc(arb(1)) if value is None else value / factor


def _coarse(sigma: arb) -> float:
    """A number of few bits, at most Re s, so that the cache serves."""
    if not sigma > 2**-10:
        return 0.0
    mantissa, exponent = math.frexp(float(sigma.lower().min(arb(1e300))))
    return math.ldexp(math.floor(mantissa * 512) - 1, exponent - 9)


@lru_cache(maxsize=4096)
def _moments(sigma: float) -> tuple[arb, arb]:
    """Bounds on |J| and |dJ/ds| for Re s ≥ sigma."""
    with working_bits(64 + max(math.frexp(sigma)[1], 0)):
        size = arb(sigma).bessel_i(0, scaled=True)
        return size.upper(), (size - arb(sigma).bessel_i(1, scaled=True)).upper()


@lru_cache(maxsize=64)
def _parts_with_k(kept: int, bits: int) -> arb_poly:
    with working_bits(bits):
        return arb_poly([0, *(abs(c) for c in debye.polynomial(kept).coeffs()[1:])])
