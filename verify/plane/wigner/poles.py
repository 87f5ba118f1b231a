"""Where a range of Γ makes the paper's W unbounded: kΓ = π/2 (mod π) and |β| = k/4|α|."""

import math
from fractions import Fraction
from typing import NamedTuple

from verify.plane.region import DISC, Knobs, Region

_MOST_TRIES = 2000


class Pole(NamedTuple):
    """At |α| = amplitude, |Γ| = odd·π/2k and |β| = k/4|α|, term k of the formula is infinite."""

    k: int
    odd: int
    amplitude: float

    @property
    def gamma(self) -> float:
        return self.odd / self.k * (math.pi / 2)

    @property
    def radius(self) -> float:
        return self.k / (4 * self.amplitude)


def find_pole(region: Region, knobs: Knobs) -> Pole | None:
    """The pole of least k, proven to be in the region. None does not prove that there is none."""
    sizes, radius = region.gamma_size, region.radius
    if sizes.low == sizes.high or region.alpha.low <= 0:
        return None
    # math.pi is below π, and the next double is above it.
    low = 2 * Fraction(sizes.low) / Fraction(math.pi)
    high = 2 * Fraction(sizes.high) / Fraction(math.nextafter(math.pi, 4))
    inner = Fraction(max(radius.low, DISC))
    fixed = region.only_alpha
    last = knobs.k_max_at(region.alpha.high if fixed is None else fixed)
    k = max(1, math.ceil(4 * inner * Fraction(region.alpha.low)))
    for _ in range(_MOST_TRIES):
        odd = math.ceil(k * low) | 1
        if k > last:
            break
        if odd > k * high:
            k = max(k + 1, math.ceil(odd / high))
            continue
        a = min(region.alpha.high, math.nextafter(k / (4 * inner), 0))
        a_low, a_high = (a, a) if fixed is None else region.alpha
        if radius.high < math.inf and k > 4 * Fraction(a_low) * Fraction(radius.high):
            break
        inside = region.alpha.holds(a) and k >= 4 * Fraction(a_high) * inner
        if inside and k <= knobs.k_max_at(a if fixed is None else fixed):
            return Pole(k, odd, a)
        k += 1
    return None
