"""Whether a state is a banana, a cat or a ring, and where its first peak points."""

import math
from fractions import Fraction
from typing import NamedTuple

from verify.digits import private_mpmath
from verify.geometry.damping import Damping
from verify.state import State


class Lobes(NamedTuple):
    shape: str
    number: int
    residual: float
    ray: complex


def find_lobes(state: State, damping: Damping) -> Lobes:
    """From the simplest πp/q near Γ whose lobes are separate."""
    alpha, gamma, noise = state
    sizes = (abs(gamma), noise.thermal)
    with private_mpmath(256 + sum(max(0, math.frexp(size)[1]) for size in sizes)) as mp:
        turns = gamma / mp.pi
        # A photon that goes at a random time turns the state by a random part of 2Γ: no revival.
        revives = damping.jumps <= 1
        if revives:
            turns -= mp.nint(turns)
        shape, nearest = "ring", Fraction(0)
        rational = Fraction(int(mp.ldexp(turns, 200)), 2**200)
        if damping.spread(float(mp.pi * turns)) < math.pi / 4:
            shape = "banana"
        elif revives and (fraction := _cat(rational, damping)) is not None:
            shape, nearest = "cat", fraction
        p, q = nearest.numerator, nearest.denominator
        residual = mp.pi * (turns - mp.mpf(p) / q)
        photons = mp.mpf(alpha.real) ** 2 + mp.mpf(alpha.imag) ** 2
        if noise.loss:
            kept = -mp.expm1(-noise.loss) / noise.loss
            photons = photons * kept + noise.thermal * (1 - kept)
        angle = mp.arg(alpha) + mp.pi * p * (q - 1) / q + (2 * photons - 1) * residual
        clipped = float(min(max(residual, -mp.pi / 2), mp.pi / 2))
        return Lobes(shape, q, clipped, complex(mp.expj(angle)))


def _cat(turns: Fraction, damping: Damping) -> Fraction | None:
    a = damping.amplitude
    blur = math.sqrt(1 + 2 * damping.excess) / a if a else math.inf
    for bits in range(1, int(a).bit_length() + 2):
        fraction = turns.limit_denominator(2**bits)
        half_angle = 2 * math.hypot(2 * damping.spread(math.pi * (turns - fraction)), blur)
        if half_angle * fraction.denominator < math.pi:
            return fraction
    return None
