"""Upper bounds on Σ|c_k| and Σ|c_k − c̃_k| over a block of k, on one circle |β| = b.

With x = 4ab, θ = kΓ, y = √(cos²θ + sinh²u) and any u ≥ 0, both c_k and Debye's c̃_k are a common
factor of modulus at most

    (2/π)·exp(−2(b − a·y)² + 2a²·sinh²u − k·u)

times the integral J of `reference.bounds.debye`, or times its series. A block takes one u and a
ball for k, so its cost does not depend on its length. See docs/methods/circle-bound.md.
"""

import cmath
import math
from typing import NamedTuple

from flint import acb, arb, ctx

from reference.bounds import debye
from reference.precision import working_bits
from verify.enclosure import Point, round_up
from verify.formulas.fourier import coefficient

_SHARP_SIGMA = 200  # below this, the ends of the integral spoil the bound on Debye's remainder
_PRECISION_STEPS = 4


class Block(NamedTuple):
    """A bound on a sum over first ≤ k ≤ last. It is `sharp` if halving would gain little."""

    bound: float
    first: int
    last: int
    sharp: bool


class _Envelope(NamedTuple):
    factor: arb
    """At least the sum, over the block, of the common factor's modulus."""
    k: arb
    s: acb
    sigma: arb
    """An exact number from 0 to Re s."""
    narrow: bool


class Circle:
    """The circle through a point. Make and use it under one working precision."""

    def __init__(self, point: Point, fineness: int = 1) -> None:
        self._point, self._fineness = point, fineness
        self._a, self._b, self._gamma = _radii_and_phase(point)
        self._x = 4 * self._a * self._b

    def size(self, first: int, last: int) -> Block:
        """Bound Σ|c_k|."""
        envelope = self._envelope(first, last)
        bound = envelope.factor * _integral_bound(envelope.sigma)
        return Block(round_up(bound), first, last, envelope.narrow)

    def error(self, first: int, last: int, order: int) -> Block:
        """Bound Σ|c_k − c̃_k|."""
        factor, k, s, sigma, narrow = self._envelope(first, last)
        bound = math.inf
        if sigma > 0:
            bound = round_up(factor * debye.remainder_bound(k, s, sigma, order))
        if sigma > _SHARP_SIGMA:
            return Block(bound, first, last, narrow)
        # Near the imaginary axis the expansion is no approximation: add the two moduli.
        modulus = max(sigma, abs(self._x * self._x - k * k).abs_lower().sqrt().lower())
        series = debye.series_bound(k, modulus, order) / (2 * arb.pi() * modulus).sqrt()
        bound = min(bound, round_up(factor * (_integral_bound(sigma) + series)))
        return Block(bound, first, last, False)

    def exact_error(self, k: int, order: int) -> float:
        """Bound |c_k − c̃_k| through the Bessel function itself, which is slower."""
        for step in range(_PRECISION_STEPS):
            with working_bits(ctx.prec << step + 1):
                a, b, gamma = _radii_and_phase(self._point)
                turn = acb(0, k * gamma).exp()
                weight = 2 * (-2 * b * b - a * a * (1 + turn * turn)).exp() / arb.pi()
                exact = weight * (4 * a * b * turn).bessel_i(k)
                error = abs(exact - coefficient(a, b, gamma, k, order))
            if error.rel_accuracy_bits() > 10:
                break
        return round_up(error)

    def _envelope(self, first: int, last: int) -> _Envelope:
        a, b = self._a, self._b
        k = arb(first + last, last - first) / 2
        sine, cosine = (k * self._gamma).sin_cos()
        u = arb(self._saddle_height((first + last) / 2))
        sinh_squared = u.sinh() ** 2
        # 1 − sin²θ is far narrower than cos²θ on a ball of small angles.
        least_cos = (1 - sine.abs_upper() ** 2).lower().max(arb(0))
        most_cos = 1 - sine.abs_lower() ** 2
        inner = a * (least_cos + sinh_squared).nonnegative_part().sqrt()
        outer = a * (most_cos + sinh_squared).sqrt()
        gap = (inner - b).max(b - outer).max(arb(0)).abs_lower()
        exponent = 2 * (a * a * sinh_squared - gap * gap) - first * u
        factor = (last - first + 1) * 2 * exponent.upper().exp() / arb.pi()

        z = self._x * acb(cosine, sine)
        s = (z * z + k * k).sqrt()
        sigma = s.real.lower().max((self._x * least_cos.sqrt()).lower()).max(arb(0)).abs_lower()
        count = (last - first) * self._fineness
        narrow = count == 0 or (
            4 * count < a
            and count * abs(self._gamma) < 0.05
            and (outer - inner) * self._fineness < 0.1
        )
        return _Envelope(factor, k, s, sigma, narrow)

    def _saddle_height(self, k: float) -> float:
        """Re asinh(k/z), the best u for one k. Any u ≥ 0 gives a true bound."""
        x = max(float(self._x), 1e-200)
        return abs(cmath.asinh(k / x * cmath.exp(-1j * k * float(self._gamma))).real)


def _integral_bound(sigma: arb) -> arb:
    """|J| ≤ e^{−σ}·I₀(σ), which falls from 1 as σ grows."""
    return sigma.bessel_i(0, scaled=True)


def _radii_and_phase(point: Point) -> tuple[arb, arb, arb]:
    """a, b and Γ less a multiple of π, which changes c_k and c̃_k by one and the same sign."""
    with working_bits(ctx.prec + max(0, math.frexp(point.gamma)[1])):
        gamma = arb(point.gamma)
        gamma -= arb.pi() * (gamma / arb.pi() + 0.5).mid().floor()
    return abs(acb(point.alpha)), abs(acb(point.beta)), gamma
