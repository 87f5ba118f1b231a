"""The error of the paper's W at one point, in exact arithmetic, without summing every term.

A short block of terms is a geometric series, up to a proven distance. So a banana takes as many
blocks at any |α|. See docs/methods/plane-wigner.md, W6.
"""

import math
from typing import NamedTuple

import numpy as np
from flint import acb, arb, ctx

from reference.precision import cis, floor_int, plus_minus, working_bits
from verify.enclosure import round_down, round_up
from verify.formulas.precision import working_precision
from verify.plane.region import Knobs
from verify.plane.wigner import integral
from verify.plane.wigner.slab import ONE, ZERO, Block, Ends, Slab, reduced
from verify.plane.wigner.sums import halves

MAX_PIECES = 6000
_ACCURACY = 0.01
_TURN = 2**64
_MOST_SIFTED, _SIFTED_AT_ONCE = 2**25, 2**18
_FAINT = 6  # a term this far from its own radius, a·|cos θ|, weighs exp(−2·6²)


class _Piece(NamedTuple):
    value: arb
    """Holds the terms' part of W − W̃."""
    first: int = 0
    last: int | None = 0
    kept: int = 0
    gain: float = 0.0
    """The radius, if refining can lower it."""


def error_at(
    alpha: complex, beta: complex, gamma: float, knobs: Knobs, *, accuracy: float = _ACCURACY
) -> tuple[float, float]:
    """A lower and an upper bound on |W − W̃|, within `accuracy` of it if the budget allows."""
    if alpha == 0 or beta == 0:  # the formula has no value, so nothing is proven
        return 0.0, math.inf
    cut = knobs.k_max_at(alpha)
    with working_precision(15, max(abs(alpha), abs(beta))):
        error = abs(Terms(alpha, beta, gamma).total(cut, knobs.order + 1, accuracy))
        return max(round_down(error), 0.0), round_up(error)


class Terms:
    """The terms of W − W̃ at a point. Make and use it under one working precision."""

    def __init__(self, alpha: complex, beta: complex, gamma: float) -> None:
        self._inputs = alpha, beta, gamma
        a, b, self._gamma, self._phi = self._polar()
        self._a, self._b, self._x = a, b, 4 * a * b
        size = abs(self._gamma)
        self._slab = Slab(Ends.of(a, a), Ends.of(b / a, b / a), Ends.of(size, size))

    def total(self, cut: int, kept: int, accuracy: float, budget: int = MAX_PIECES) -> arb:
        pieces = [self.piece(0, 0, kept), self.piece(cut + 1, None, 0)]
        pieces += [self.piece(1, cut, kept)] if cut else []
        while budget > 0:
            gains = [piece.gain for piece in pieces]
            value = abs(sum(float(p.value.mid()) for p in pieces if p.value.is_finite()))
            if sum(gains) <= accuracy * value:
                break
            before, pieces, worthwhile = pieces, [], max(gains) / 4
            for piece in before:
                is_due = budget > 0 and piece.gain >= worthwhile
                parts = self._refined(piece, budget) if is_due else [piece]
                budget -= is_due * max(len(parts), 2)
                pieces += parts
        return sum((piece.value for piece in pieces), arb(0))

    def piece(self, first: int, last: int | None, kept: int) -> _Piece:
        block = self._slab.block(first, last, kept)
        value = plus_minus(block.bound)
        if last is not None and block.parts is not None:
            series = self._geometric(first, last, kept, block)
            if series.is_finite() and series.rad() < block.bound:
                value = series
        value *= 2 if first else 1
        gain = float(value.rad()) if value.is_finite() else math.inf
        return _Piece(value, first, last, kept, gain)

    def _refined(self, piece: _Piece, budget: int) -> list[_Piece]:
        _, first, last, kept, _ = piece
        if first == last:
            value = self._one_term(first, kept) * (2 if first else 1)
            return [_Piece(value if value.rad() < piece.gain else piece.value)]
        if last is not None and (sifted := self._sifted(first, last, kept, budget // 2)):
            return sifted
        return [self.piece(*half, kept) for half in halves(first, last, float(self._a))]

    def _geometric(self, first: int, last: int, kept: int, block: Block) -> arb:
        """The model's terms e^{f(k)}, with f linear about the middle of the block."""
        distance = self._slab.model_distance(block, last, kept)
        a, b, x, gamma = self._a, self._b, self._x, self._gamma
        k, half, count = arb(first + last) / 2, arb(last - first) / 2, last - first + 1
        turn, turns, phi = cis(k * gamma), cis(arb(first).union(arb(last)) * gamma), self._phi
        if turns.real < 0:  # I_k(−z) = (−1)^k·I_k(z)
            turn, turns, phi = -turn, -turns, phi + arb.pi()
        if not (turns.real > 0 and distance.is_finite()):
            return arb.nan()
        z, pull, power = x * turn, (a * turn) ** 2, kept + 0.5
        spread = k * k / (2 * z)
        f = z - pull - spread - power * z.log() + acb(-2 * b * b - a * a, k * phi)
        slope = acb(0, gamma) * (z - 2 * pull + spread - power) - k / z + acb(0, phi)
        angle = last * abs(gamma)
        bend = 4 * a * gamma * gamma * abs(a * turns - b) + (2 + angle * (4 + angle)) / (2 * x)
        middle = 2 / arb.pi() * integral.leading_coefficient(kept) * f.exp() / (2 * arb.pi()).sqrt()
        series = middle * (count * slope / 2).sinh() / (slope / 2).sinh() if half > 0 else middle
        moduli = abs(middle) * count * (half * slope.real).cosh()
        return series.real + plus_minus(distance + moduli * (bend.upper() * half**2 / 2).expm1())

    def _one_term(self, k: int, kept: int) -> arb:
        bits = integral.bits_for(k, self._x, kept)
        with working_bits(ctx.prec + bits):
            a, b, gamma, phi = self._polar()
            turn = cis(k * gamma)
            z = 4 * a * b * turn
            s = (z * z + k * k).sqrt()
            exponent = s - (a * turn) ** 2 - k * ((s + k) / (4 * a * b)).log()
            exponent += acb(-2 * b * b - a * a, k * (phi + k * gamma))
            return (2 / arb.pi() * exponent.exp() * integral.remainder(k, z, kept, bits)).real

    def _sifted(self, first: int, last: int, kept: int, most: int) -> list[_Piece]:
        """For a state that wraps many times: the few terms with a·|cos θ| near b, and the rest."""
        a, b, count = float(self._a), float(self._b), last - first + 1
        if not (count * abs(self._gamma) > 20 and last < _MOST_SIFTED and a > 2 * _FAINT):
            return []
        faint = _FAINT + min(last / (4 * a), 10)
        low, high = (
            int(math.asin(min(max((b + side) / a, 0), 1)) / math.pi * _TURN)
            for side in (-faint, _FAINT)
        )
        units = self._gamma / arb.pi() * _TURN
        if not units.rad() < 0.25:
            return []
        step = floor_int(units) % _TURN
        # So `step` is within 2 of its true value, and k·step within 2·last.
        near, far = max(low - 2 * last, 0), high + 2 * last
        chosen: list[int] = []
        for start in range(first, last + 1, _SIFTED_AT_ONCE):
            k = np.arange(start, min(start + _SIFTED_AT_ONCE, last + 1), dtype=np.uint64)
            offset = k * np.uint64(step) + np.uint64(_TURN // 2)
            from_axis = np.minimum(offset, -offset)
            chosen += k[(from_axis >= np.uint64(near)) & (from_axis <= np.uint64(far))].tolist()
            if len(chosen) * count > min(most, count // 4) * (start + len(k) - first):
                return []
        below, above = ((arb(end) / _TURN).sin_pi() ** 2 for end in (low, high))
        others = [Ends.of(ZERO, below.min(ONE))] * (low > 0)
        others += [Ends.of(above, ONE)] * (high < _TURN // 2)
        rest = sum((self._slab.block(first, last, kept, ends).bound for ends in others), arb(0))
        if not rest < 1e-25:
            return []
        return [_Piece(plus_minus(2 * rest)), *(self.piece(k, k, kept) for k in chosen)]

    def _polar(self) -> tuple[arb, arb, arb, arb]:
        """a, b, the reduced Γ and Φ₀, at the current precision."""
        alpha, beta, gamma = self._inputs
        kerr = reduced(gamma, gamma)
        return abs(acb(alpha)), abs(acb(beta)), kerr, acb(alpha).arg() - acb(beta).arg() - kerr
