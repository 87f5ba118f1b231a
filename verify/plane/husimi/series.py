"""The integral along a straight segment through a saddle, against the paper's series (lemma 6)."""

import math
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from flint import acb, acb_poly, arb, arb_poly

from verify.formulas.saddles import correction_polynomial
from verify.plane.husimi.box import INFINITE, Box, reciprocal

if TYPE_CHECKING:
    from verify.plane.husimi.saddle import Saddle

_LONGEST = 2.0
_MOST_TERMS = 64
_SHARE = 0.05  # of the error, which the unknown part of the remainder may take


class Series(NamedTuple):
    """Upper bounds, in units of the saddle's leading term. The integral is kept + omitted."""

    kept: arb
    omitted: arb
    along: arb
    """|Re(kept*·omitted)|, which can be far below the product of the moduli."""
    length: float
    """The segment reaches this far on each side of the saddle."""
    terms: int


def expand(box: Box, saddle: "Saddle", order: int, negligible: float) -> Series:
    """No effort is made to bring the remainder below `negligible`."""
    inverse = reciprocal(1 + saddle.w)
    # Term n is (scale·unit)ⁿ·P_n(r). Of the two ways to write that, one varies little in the box.
    if box.rho_low > 1:
        ratio = 1 - inverse
        scale = (1 / (2 * box.lam_low)).union(1 / (2 * box.lam_high))
        unit = -ratio * (acb(0, -1) * saddle.xi).exp()
    else:
        ratio = saddle.w * inverse if box.is_weak else 1 - inverse
        scale, unit = box.gamma.ball, acb(0, 1) * inverse
    largest, size = scale.abs_upper(), ratio.abs_upper()
    step = largest * unit.abs_upper()
    if not (step.is_finite() and size < 1e6):
        return Series(INFINITE, INFINITE, INFINITE, 1.0, 0)
    centre = acb_poly([-ratio.mid() / 2, -0.5])
    offset = ratio - ratio.mid()

    def shape(n: int) -> acb:
        return unit**n * acb_poly(correction_polynomial(n))(centre)(offset)

    kept = sum((scale**n * shape(n) for n in range(1, order + 1)), acb(1))
    term = shape(order + 1) * largest ** (order + 1)
    goal = _SHARE * max(negligible, float(abs((kept.conjugate() * term).real).upper()))
    segment = _Segment(step, size)

    count, known, along = order + 1, arb(0), arb(0)
    unknown = segment.remainder(count)
    while not unknown <= goal and count < _MOST_TERMS:
        finer = segment.remainder(count + 1)
        if count > order + 1:
            term = shape(count) * largest**count
        if not finer + abs((kept.conjugate() * term).real).upper() < unknown:
            break
        known += term.abs_upper()
        along += (kept.conjugate() * term).real.abs_upper()
        count, unknown = count + 1, finer
    modulus = kept.abs_upper()
    return Series(modulus, known + unknown, along + modulus * unknown, segment.length, count)


class _Segment:
    """Bounds for |t| ≤ length, given |iΓ/(1 + w)| ≤ step and |r| ≤ size."""

    def __init__(self, step: arb, size: arb) -> None:
        self._step, self._size = step, size
        # The bound on the integrand stops falling about here.
        self.length = min(_LONGEST, 1.25 / max(float(size), float(size) ** 0.7, 1e-3))
        tau = arb(self.length)
        self._excess = size * (tau.expm1() - tau - tau * tau / 2) / (tau * tau)
        self._mu = 1 - 2 * self._excess
        self._ratio = 2 * step / (self._mu * tau * tau)
        self._beyond = 2 * (-3 * tau * tau / (16 * step)).exp()
        self._moments = [arb(0)]

    def remainder(self, count: int) -> arb:
        """At least the distance of the integral from the first `count` terms of the series."""
        if not self._mu > 0:
            return INFINITE
        for n in range(len(self._moments) - 1, count):
            moment = (4 * self._step) ** n * majorant(n, 4 * self._size)
            self._moments.append(self._moments[-1] + moment)
        cauchy = self._excess * math.prod(range(1, 2 * count + 2, 2)) * self._ratio**count
        ends = self._beyond * self._moments[count]
        return (cauchy / (self._mu * self._mu.sqrt()) + ends).upper()


def majorant(n: int, size: arb) -> arb:
    """At least |P_n(r)| for |r| ≤ size."""
    return _real_polynomial(n)(size / 2)


@cache
def _real_polynomial(n: int) -> arb_poly:
    """Its coefficients are balls, and hold at any later precision."""
    return arb_poly(correction_polynomial(n))
