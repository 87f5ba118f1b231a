"""Which terms of W's Fourier series a pure state needs, and where its W lies.

Every term is below exp(−2δ²), and below exp(2a²·sinh²u − ku) for any u > 0; these give the radial
reach and k_max. If each circle meets the state only in an angle L, every s-th term, times s, gives
the same sum there for s ≤ 2π/L. Their number then depends on χ, and hardly on |α|.
"""

import math

from fast.kernels.compiled import compiled, kernel
from fast.kernels.elementary import EPSILON
from fast.kernels.ladder import SMALLEST_RADIUS

Range = tuple[float, float]
# The range of c − drift·d, in turns, outside which W is negligible; then the drift.
Sector = tuple[float, float, float]
WHOLE_TURN = (-0.5, 0.5, 0.0)


@kernel
def highest_order(a: float, depth: float) -> float:
    """Bernstein's form of the bound on the terms."""
    return a * math.sqrt(8 * depth) + 2 * depth / 3


@kernel
def extent_of(a: float, gamma: float, depth: float) -> tuple[float, float, float, Range, Sector]:
    """The shear, the stride, the number of terms, the range of d, and the sector."""
    reach, k_max = math.sqrt(depth / 2), highest_order(a, depth)
    theta = min(k_max * abs(gamma), math.pi / 2)
    sag = 2 * a * math.sin(theta / 2) ** 2
    shear, stride, sector = 0.0, 1.0, WHOLE_TURN
    if a - sag - reach > SMALLEST_RADIUS:
        shear = 4 * a * gamma
        stride, sector = sector_of(a, gamma, depth, theta, sag, 0.0)
    return shear, stride, k_max // stride + 1, (-sag - reach, reach), sector


@kernel
def sector_of(
    a: float, gamma: float, depth: float, theta: float, sag: float, kicks: float
) -> tuple[float, Sector]:
    """The stride and the sector of a state that is also turned at random, by up to `kicks`.

    The order k is stationary at φ = 4aΓ·δ·cos θ, which is at |c| = 4Γ·sag·(a − δ). A straight
    banana is narrower in c, and a curved one in φ. The blur adds the width, in angle, of the
    term's Gaussian in k and the drift of Hankel's phase.
    """
    reach, rate = math.sqrt(depth / 2), abs(gamma)
    inner = a - sag - reach
    blur = (reach + 0.3) / inner + 3 * depth * rate * a / inner + kicks
    # On the smooth side W falls like Airy's function of a·c/(1.26χ).
    airy = 1.26 * (1.5 * depth) ** (2 / 3) * rate * a ** (2 / 3)
    narrowing = 2 * reach * a * rate * math.sin(theta)
    behind = (blur + airy + narrowing) / (2 * math.pi)
    ahead = (blur + 4 * rate * sag * a + narrowing) / (2 * math.pi)
    drift, upright = 0.0, (blur + 4 * a * rate * reach) / (2 * math.pi)
    if 2 * upright < behind + ahead:
        behind, ahead, drift = upright, upright, 4 * a * gamma / (2 * math.pi)
    if not behind + ahead < 0.5:
        return 1.0, WHOLE_TURN
    return 1 // (behind + ahead), (-behind, ahead, drift) if gamma < 0 else (-ahead, behind, drift)


@kernel
def series_error(a: float, depth: float, stride: float, count: float, sector: Sector) -> float:
    """An estimate from above: what is left out, and the rounding of the terms' phases."""
    phases = 0.3 * math.sqrt(count) if stride > 1 else min(12 * a, count)
    if sector[2]:  # the phases are as large as if the sector did not drift
        phases = _curved_phases(a, depth, abs(sector[2]))
    return 4 * math.exp(-depth) + EPSILON * (24 + phases)


@compiled
def _curved_phases(a: float, depth: float, drift: float) -> float:
    gamma = 2 * math.pi * drift / (4 * a)
    theta = min(highest_order(a, depth) * gamma, math.pi / 2)
    return 0.3 * math.sqrt(2 * highest_order(a, depth) * drift * (8 + a * theta * theta / 2))
