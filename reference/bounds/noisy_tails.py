"""Proven bounds on the coefficients of a noisy state (docs/methods/noise.md, N2 to N5)."""

from flint import acb, arb

from reference.bounds import tails
from reference.bounds.damping import Damping
from reference.inputs.point import Polar
from reference.precision import nearest


def ceiling(function: str, damping: Damping) -> arb:
    """N5: a bound on Q or |W| over the whole circle, for every Γ."""
    gap = damping.polar.b - damping.centre
    if function == "husimi":
        gap = gap.abs_lower()
        return (-gap * gap / damping.width).exp() / (arb.pi() * damping.width)
    gap = gap.lower().max(arb(0))
    return 2 * (-gap * gap / damping.width).exp() / arb.pi()


class Envelope:
    """N3: |c_k| ≤ height·exp(spread·sinh²u − ku − σ²k²/2 − decoherence(k)) for all k, u ≥ 0."""

    def __init__(self, damping: Damping) -> None:
        self.damping = damping
        loss, thermal, _, efficiency, _ = damping.noise
        self.excess = (damping.blur - efficiency / 2).nonnegative_part()
        self.height = 1 / (arb.pi() * (efficiency / (4 * damping.warmth + 2) + self.excess))
        self.spread = (damping.centre * damping.centre / damping.width).abs_upper()
        # N2 holds for any time up to 1. The best is a few times that of the first decoherence.
        rate = loss * (2 * thermal + 1)
        time = (3 / (rate + 4 * damping.heat)).mid() if rate + 4 * damping.heat > 3 else arb(1)
        time = time.min(arb(1))
        hot = 1 - 2 * thermal * (-loss * time).expm1()  # 2v₀ at that time
        a = damping.polar.a
        self.depth = (a * a * rate * time * (-rate * hot * time).exp() / (2 * hot**3)).abs_lower()
        self.pace = (damping.polar.gamma * time / hot).abs_lower()

    def decoherence(self, k: int) -> arb:
        """N2: a lower bound on −a²H, from this k on."""
        angle = (self.pace * k).min(arb(1))
        return self.depth * angle * angle

    def tail(self, k_max: int) -> arb:
        """N3: a bound on Σ|c_k| over |k| > k_max."""
        if self.damping.product.is_zero():
            return arb(0)
        k = k_max + 1
        u = self._shift(k).max((1 / (1 + self.spread)).sqrt()).mid()
        return 2 * self.height * (self._exponent(k, u) - self.decoherence(k)).exp() / -(-u).expm1()

    def block(self, first: int, last: int) -> arb:
        """N4: a bound on every |c_k| with 0 ≤ first ≤ k ≤ last."""
        damping, u = self.damping, self._shift(first)
        a, b, _, gamma = damping.polar
        theta = gamma * arb(first).union(arb(last))
        t = acb(0, theta)
        c, s = damping.hyperbolic(t)
        shrink = 1 / damping.q(t, c, s)
        ratio = s * shrink
        photons = damping.heat * ratio
        v, w = photons.real + 0.5, damping.noise.efficiency * photons + damping.blur
        drop = self.decoherence(first)
        if shrink.is_finite() and v > 0 and w.real > 0:
            y = shrink.imag
            drop = drop.max((a * a * (2 * theta * ratio.imag - y * y / v)).lower())
            drop += _least(a * y, self.excess / (v * w.real))
            lean = damping.transmitted * shrink * w.conjugate() / w.real
            crest = abs(acb(lean.real * u.cosh(), lean.imag * u.sinh()))
            drop += _least(b - crest, (1 / w).real)
        return self.height * (self._exponent(first, u) - drop).exp()

    def bands(self, k_max: int, threshold: arb) -> list[tails.Band]:
        """N4: bands that hold every k up to k_max with |c_k| > threshold."""
        damping = self.damping
        if not damping.heat.is_zero():
            raise ValueError("the bands are proven only for a bath without heat")
        _, b, phi, gamma = damping.polar
        unit = (2 * damping.width).sqrt()
        reduced = abs(gamma - arb.pi() * nearest(gamma / arb.pi()))
        pure = Polar(damping.centre / unit, b / unit, phi, reduced)
        return tails.significant_bands("wigner", pure, k_max, threshold * 2 * damping.width)

    def _shift(self, k: int) -> arb:
        return ((k / self.spread).asinh() / 2).mid() if self.spread > 0 else arb(1)

    def _exponent(self, k: int, u: arb) -> arb:
        lift = u.sinh()
        return self.spread * lift * lift - k * u - self.damping.noise.dephasing * (k * k) / 2


def _least(x: arb, weight: arb) -> arb:
    """A lower bound on weight·x², where the true weight is known not to be negative."""
    return weight.lower() * x.abs_lower() ** 2 if weight > 0 and x.is_finite() else arb(0)
