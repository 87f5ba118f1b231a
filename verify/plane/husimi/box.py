"""The quantities that the bounds on Q share, over one box of |α|, |β|, Γ and the angle ε."""

import math
from functools import reduce

from flint import acb, arb

from verify.plane.region import Span

INFINITE = arb(math.inf)
WEAK_RHO = arb(1) / 5
"""Up to this ρ the principal saddle is the heaviest at every angle (lemma 3)."""


class Box:
    """λ = |αβ|, ρ = 2λΓ and ν = 1/2Γ. Each `low` and `high` is an exact number."""

    def __init__(self, alpha: Span, radius: Span, gamma: Span, angle: Span) -> None:
        self.gamma, self.radius, self.angle = gamma, radius, angle
        self.lam_low = (arb(alpha.low) * radius.low).lower()
        self.lam_high = (arb(alpha.high) * radius.high).upper()
        self.rho_low = (2 * self.lam_low * gamma.low).lower()
        self.rho_high = (2 * self.lam_high * gamma.high).upper()
        self.rho = self.rho_low.union(self.rho_high)
        self.nu_low = (1 / (2 * arb(gamma.high))).lower()
        self.is_weak = self.rho_high < WEAK_RHO

    def label(self, turns: int) -> arb:
        """ε + 2π·turns, which names one saddle."""
        return self.angle.ball + 2 * turns * arb.pi()


def peak(rate: arb, least: arb) -> arb:
    """At least √x·e^{−rate·x} for every x ≥ least."""
    rate = rate.lower()
    if not rate > 0:
        return INFINITE
    x = least.lower().max(1 / (2 * rate))
    return x.sqrt() * (-rate * x).exp()


def chernoff(s: arb) -> arb:
    """h(s) = (1 + s)·ln(1 + s) − s."""
    return (1 + s) * s.log1p() - s


def reciprocal(z: acb) -> acb:
    """1/z. On a wide rectangle FLINT's own is far too wide, or not finite."""
    least = z.abs_lower()
    if not least > 0 or 20 * z.rad() < least:
        return 1 / z
    return acb(_quotients(z.real, z.imag), -_quotients(z.imag, z.real))


def _quotients(p: arb, q: arb) -> arb:
    """The range of p/(p² + q²), which is monotone in |q|, and in p but for p = ±q."""
    low, high = p.lower(), p.upper()
    values = [
        x / (x * x + y * y)
        for y in (q.abs_lower(), q.abs_upper())
        for x in (low, high, *(turn for turn in (y, -y) if low < turn < high))
    ]
    return reduce(arb.union, values)
