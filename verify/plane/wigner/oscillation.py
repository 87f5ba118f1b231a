"""A bound at every angle on a run of terms whose phases curve: a banana's terms partly cancel.

It is van der Corput's second-derivative test, applied to a model of the terms. See
docs/methods/plane-wigner.md, W5.
"""

import math
from typing import NamedTuple

from flint import arb

from verify.plane.wigner.integral import leading_coefficient
from verify.plane.wigner.slab import Slab

_LAST_ANGLE = 0.5  # a run may reach θ = 1, but its curvature is taken at the worse end


class Run(NamedTuple):
    first: int
    last: int


def interval_sum_bound(curvature: arb, sweep: arb) -> arb:
    """|Σ e^{iφ_k}| over any interval, if φ's steps rise by `curvature` or more, `sweep` in all."""
    pieces = (sweep / arb.pi()).upper().floor() + 2
    return pieces * (2 / curvature.sqrt() + 2)


def run_bound(slab: Slab, run: Run, kept: int) -> arb:
    """A bound on |Σ term_k·e^{ikΦ}| over the run for every Φ; infinite if a hypothesis fails."""
    a, ratio, gamma, first = slab.a, slab.ratio, slab.gamma, arb(run.first)
    end = slab.highest_k(run.last) + 1
    start_angle, end_angle = first * gamma.low, end * gamma.high
    if not (slab.is_bounded and end_angle <= 1):
        return arb.pos_inf()
    curvature = (
        4 * (a.low * gamma.low) ** 2 * start_angle.sin() * (2 * end_angle.cos() - ratio.high)
    )
    if not curvature > 0:
        return arb.pos_inf()
    rate = 4 * (a.high * gamma.high) ** 2 * (2 - ratio.low) + 3 / slab.x.low
    sweep = rate * gamma.high * (end * end - first * first) / 2

    gap = a.low * slab.gap(slab.squared_cosines(*run))
    cosine = (slab.highest_k(run.first) * gamma.high).cos()
    exponent = 2 * gap * gap + first * first * cosine / (8 * slab.width**2 * ratio.high)
    size = leading_coefficient(kept) / (slab.x.low**kept * (2 * arb.pi() * slab.x.low).sqrt())
    model = 2 / arb.pi() * size * (-exponent).exp() * interval_sum_bound(curvature, sweep)
    bound = model + slab.model_distance(slab.block(*run, kept), run.last, kept)
    return bound.upper() if bound.is_finite() else arb.pos_inf()


def choose_run(slab: Slab, first: int, last: int | None) -> Run | None:
    """The run for which the test should beat the sum of moduli by most, if there is one."""
    (a_low, a), (r_low, r), (g_low, g) = (
        map(float, ends) for ends in (slab.a, slab.ratio, slab.gamma)
    )
    if not (r < 1.5 and a_low > 10 and a < 1e50 and g_low > 1e-90):
        return None
    slope = 4 * a_low**2 * g_low**3 * (2 - r)  # of the curvature, against k
    start = max(first, (4 / slope) ** (1 / 3))
    within_two_pieces = start**2 + 1.45 / (a * a * g**3 * (2 - r_low))
    end = min(math.sqrt(within_two_pieces), _LAST_ANGLE / g) / float(slab.stretch) - 2
    end = min(end, math.hypot(start, 7 * a), math.inf if last is None else last)
    if 4 / math.sqrt(slope * start) + 8 > min(end - start, 4 * a * a / start):
        return None
    return Run(math.ceil(start), math.floor(end))
