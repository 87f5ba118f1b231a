"""Bounds on a sum of moduli over a block of k, for a whole box of a = |α|, r = |β|/|α| and Γ.

Term k of the error is E_k·(J − J_kept). With θ = kΓ, y = √(cos²θ + sinh²u) and any u ≥ 0,

    |E_k| ≤ (2/π)·exp(2a²·(sinh²u − (r − y)²) − k·u).

A block takes one u, so its cost does not depend on its length. See docs/methods/plane-wigner.md.
"""

import math
from typing import NamedTuple

from flint import acb, arb, ctx

from reference.precision import cis, nearest, working_bits
from verify.plane.region import Span
from verify.plane.wigner import integral, ray

ZERO, ONE, HALF = arb(0), arb(1), arb(0.5)


class Ends(NamedTuple):
    """Exact numbers round a quantity."""

    low: arb
    high: arb

    @classmethod
    def of(cls, low: arb, high: arb) -> "Ends":
        return cls(low.lower().max(ZERO).abs_lower(), high.upper())


class Block(NamedTuple):
    bound: arb
    """At least Σ|E_k·(J − J_kept)|. It may be infinite."""
    factor: arb
    """At least Σ|E_k|."""
    modulus: arb
    """At most |s|."""
    parts: integral.Expansion | None
    """Debye's expansion on the block, where it says something."""


class Slab:
    """A box of states and circles. Make and use it under one working precision.

    If it is `stretched`, a block's indices are j = k·a_low/a, from `first` to below `last` + 1.
    Then a cut that grows in proportion to a stands still.
    """

    def __init__(self, a: Ends, ratio: Ends, gamma: Ends, stretched: bool = False) -> None:
        self.a, self.ratio, self.gamma, self.stretched = a, ratio, gamma, stretched
        self.is_bounded = ratio.high.is_finite()
        self.x = Ends.of(4 * a.low**2 * ratio.low, 4 * a.high**2 * ratio.high)
        self.stretch = (a.high / a.low).upper() if stretched else ONE
        self.width = a.low if stretched else a.high
        """The a whose Gaussian in the index, exp(−k²/8a²), is the widest."""

    def highest_k(self, last: int) -> arb:
        return ((last + 1) * self.stretch).upper() if self.stretched else arb(last)

    def block(self, first: int, last: int | None, kept: int, cosines: Ends | None = None) -> Block:
        """The terms from `first` to `last`, or to infinity if none of Debye's terms is kept.

        `cosines` limits the sum to the terms that have cos²θ in it.
        """
        if last is None:
            assert kept == 0
            cosines = Ends(ZERO, ONE)
        elif cosines is None:
            cosines = self.squared_cosines(first, last)
        factor = self._factor(first, last, cosines)
        sigma = self._least_sigma(arb(first), cosines.low)
        if last is None:
            return Block(
                _upper(factor * integral.sum_of_moduli(ZERO, ZERO, sigma, 0)), factor, sigma, None
            )
        k = self.highest_k(last)
        modulus = self._least_modulus(arb(first), k, cosines.low).max(sigma).lower()
        is_far = sigma**3 > 8 + k * k / 2  # nearer the axis, the remainder is no smaller than J
        parts = integral.expansion(k, modulus, sigma, kept) if is_far else None
        if parts is None or not parts.rest < parts.lead:
            size = _upper(integral.sum_of_moduli(k, modulus, sigma, kept))
            if parts is None or not parts.lead + parts.rest < size:
                return Block(_upper(factor * size), factor, modulus, None)
        return Block(_upper(factor * (parts.lead + parts.rest)), factor, modulus, parts)

    def anchored(self, k: int, kept: int, block: Block) -> arb | None:
        """Another bound for the block of the one term k, from the Bessel function, if worth it."""
        if self.stretched or not (self.is_bounded and self.x.low > 0):
            return None
        bits = integral.bits_for(k, self.x.high, kept)
        with working_bits(ctx.prec + bits):
            turn = cis(k * self.gamma.low.union(self.gamma.high))
            start, z = self.x.low * turn, self.x.low.union(self.x.high) * turn
            spread = integral.drift(k, z)
            if (
                ray.variation(k, *self.x, block.modulus, 1) < 1
                and 8 * integral.drift(k, start) < spread
            ):
                size = ray.carried(k, start, self.x.high, block.modulus, kept, bits)
                if not 3 * spread < size:
                    return _upper(block.factor * size)
            if not block.factor * spread < block.bound:
                return None
            return _upper(block.factor * abs(integral.remainder(k, z, kept, bits)))

    def model_distance(self, block: Block, last: int, kept: int) -> arb:
        """A bound on Σ|term − model term| over the block (W4)."""
        k = self.highest_k(last)
        square = (k / self.x.low) ** 2
        if block.parts is None or not square < HALF:
            return arb.pos_inf()
        exponent = square * (k * k / (24 * self.x.low) + arb(2 * kept + 1) / 4) / (1 - square)
        return _upper(block.factor * (block.parts.rest + block.parts.lead * exponent.expm1()))

    def squared_cosines(self, first: int, last: int) -> Ends:
        start, end = first * self.gamma.low, self.highest_k(last) * self.gamma.high
        quarter = arb.pi() / 2
        low, high = (start / quarter).lower().floor(), (end / quarter).upper().floor()
        if not high - low <= 1:
            return Ends(ZERO, ONE)
        one, other = start.cos() ** 2, end.cos() ** 2
        if high == low:
            return Ends.of(one.min(other), one.max(other).min(ONE))
        if (high / 2).is_integer():
            return Ends.of(one.min(other), ONE)
        return Ends.of(ZERO, one.max(other).min(ONE))

    def gap(self, cosines: Ends, least_lift: arb = ZERO, most_lift: arb = ZERO) -> arb:
        """The least |r − y|, where y² is cos²θ plus a lift."""
        gap = self.ratio.low - (cosines.high + most_lift).sqrt()
        if self.is_bounded:
            gap = gap.max((cosines.low + least_lift).sqrt() - self.ratio.high)
        return gap.lower().max(ZERO).abs_lower()

    def _factor(self, first: int, last: int | None, cosines: Ends) -> arb:
        u = self._height(first, last, cosines)
        lift, step = u.sinh() ** 2, u / self.stretch
        gap = self.gap(cosines, step.sinh() ** 2 if self.stretched else lift, lift)
        gain = (lift - gap * gap).upper()
        a = self.width if gain > 0 else self.a.low
        if last is None:
            series = -1 / (-step).expm1()
        else:
            count = (last - first + 1) * self.stretch + (1 if self.stretched else 0)
            series = (-count * step).expm1() / (-step).expm1() if u > 0 else count
        return _upper(2 * (2 * a * a * gain - first * u).upper().exp() * series / arb.pi())

    def _height(self, first: int, last: int | None, cosines: Ends) -> arb:
        """A good u for the worst corner of the block. Any u ≥ 0 gives a true bound."""
        scale = 2 * self.width**2
        reach = 2 / ((first / scale).asinh() + 1 / self.width)
        k = first + (reach if last is None else reach.min(arb(last - first) / 2))
        u = (k / scale).asinh() / 2
        if not self.stretched:
            lift = u.sinh() ** 2
            if self.is_bounded and self.ratio.high**2 < cosines.low + lift:
                u = _saddle_height(k / self.x.high, cosines.low)
            elif self.ratio.low**2 > cosines.high + lift:
                u = _saddle_height(k / self.x.low, cosines.high)
        u = u.mid()
        return u if u > 0 and u.is_finite() else ZERO

    def _least_sigma(self, k: arb, cosine: arb) -> arb:
        """Re s from below, for all orders from k on and cos²θ ≥ cosine."""
        square = self.x.low**2 * cosine
        if self.is_bounded:
            tilted = self.x.low**2 * _saddle_y_squared(k / self.x.high, cosine)
            square = square.max(tilted).max(k * k - self.x.high**2)
        return square.lower().max(ZERO).abs_lower().sqrt().abs_lower()

    def _least_modulus(self, first: arb, last: arb, cosine: arb) -> arb:
        """|s| from below, through |s|⁴ = (x² − k²)² + 4x²k²·cos²θ."""
        apart = (self.x.low**2 - last * last).lower().max(ZERO)
        at_least_x = apart * apart + 4 * (self.x.low * first) ** 2 * cosine
        cosine = cosine.min(HALF)
        at_any_x = 4 * first**4 * cosine * (1 - cosine)
        return at_least_x.max(at_any_x).abs_lower().root(4).abs_lower()


def reduced(gamma: float, like: float) -> arb:
    """Γ less the multiple of π that is nearest to `like`. Neither W nor the formula changes."""
    with working_bits(ctx.prec + max(0, math.frexp(like)[1])):
        return arb(gamma) - arb.pi() * nearest(arb(like) / arb.pi())


def reduced_sizes(gamma: Span) -> Ends:
    """The ends of |Γ − mπ| over the span, for one whole m."""
    low, high = reduced(gamma.low, gamma.low), reduced(gamma.high, gamma.low)
    return Ends.of(low.max(-high), high.max(-low))


def _saddle_y_squared(p: arb, cosine: arb) -> arb:
    """(Re s/x)² for k = p·x and cos²θ = cosine. It rises with both."""
    real = p * p + 2 * cosine - 1
    return (real + abs(acb(real, 2 * (cosine * (1 - cosine)).nonnegative_part().sqrt()))) / 2


def _saddle_height(p: arb, cosine: arb) -> arb:
    return (_saddle_y_squared(p, cosine) - cosine).mid().abs_lower().sqrt().asinh()


def _upper(ball: arb) -> arb:
    return ball.upper() if ball.is_finite() else arb.pos_inf()
