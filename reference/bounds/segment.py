"""A proven upper bound on Re E along a straight segment (docs/methods/stride.md, lemma 1)."""

import heapq
import math
from typing import NamedTuple, Protocol

from flint import acb, arb

SPLITS = 200  # halvings, enough for a segment that passes a few crests
_SLACK = 3.0  # a bound this close to a value that is attained is as good as any


class Exponent(Protocol):
    """An analytic function E. Each method encloses its result over the whole ball it is given."""

    symmetric: bool
    """Whether the integrand is proven to obey g(−z*) = g(z)*."""

    def __call__(self, z: acb, /) -> acb: ...

    def jet(self, z: acb, /) -> tuple[acb, acb]:
        """E and E′."""

    def curvature(self, z: acb, /) -> acb:
        """E″."""


class Peak(NamedTuple):
    """`bound` is proven. `worst` is the highest point seen, `excess` its height over `enough`."""

    bound: arb
    worst: acb
    excess: float


def peak(
    exponent: Exponent,
    start: acb,
    end: acb,
    enough: arb,
    decay: arb | int = 0,
    splits: int = SPLITS,
) -> Peak:
    """Bound φ(s) = Re E(start + s·(end − start)) − decay·s over 0 ≤ s ≤ 1.

    The highest piece is halved until the bound is below `enough` or cannot get much lower.
    """
    chord = end - start
    pieces: list[tuple[float, float, float, arb]] = []
    worst, excess = start, -math.inf

    def add(centre: float, radius: float) -> None:
        nonlocal worst, excess
        z = start + chord * centre
        value, slope = exponent.jet(z)
        height = value.real - decay * centre
        bend = exponent.curvature(start + chord * arb(centre, radius)) * (chord * chord)
        bound = height + _rise((slope * chord).real - decay, bend.real, radius)
        if not bound.is_finite():
            bound = arb.pos_inf()
        heapq.heappush(pieces, (-float(bound.upper() - enough), centre, radius, bound.upper()))
        if (above := float(height - enough)) > excess:
            worst, excess = z, above

    add(0.5, 0.5)
    for _ in range(splits):
        key, centre, radius, _ = pieces[0]
        # Halving is exact in doubles down to this radius, so the pieces always cover [0, 1].
        if -key <= max(0, excess + _SLACK) or radius < 2.0**-50:
            break
        heapq.heappop(pieces)
        add(centre - radius / 2, radius / 2)
        add(centre + radius / 2, radius / 2)
    return Peak(max(piece[3] for piece in pieces), worst, excess)  # exact numbers, so ordered


def _rise(slope: arb, bend: arb, radius: float) -> arb:
    """A bound on slope·t + bend·t²/2 for |t| ≤ radius."""
    p, m = slope.abs_upper(), bend.upper()
    if m < 0 and not p + m * radius >= 0:
        return p * p / (-2 * m)
    return (p + m * radius / 2) * radius
