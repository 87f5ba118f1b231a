"""Which terms of W's Fourier series a state needs, and where its W lies.

Every term is below exp(−2δ²), and below exp(2a²·sinh²u − ku) for any u > 0; these give the radial
reach and k_max. If the state fills only a sector of width L in the sheared angle, every s-th term,
times s, gives the same sum there for s ≤ 2π/L. Their number then depends on χ and not on |α|.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fast.kernels.compiled import Floats
from fast.kernels.double_double import Pair
from fast.kernels.elementary import EPSILON
from fast.kernels.ladder import SMALLEST_RADIUS, build_ladder, rough_sags

FULL_DEPTH = 37.0  # terms below e^−depth are left out
_LADDER_SIZE = 1 << 16
_WHOLE_TURN = (-0.5, 0.5)


@dataclass(frozen=True)
class Harmonics:
    alpha: complex
    gamma: Pair
    amplitude: float
    depth: float
    reach: float  # the largest |δ| that counts
    shear: float
    stride: float
    count: int  # the orders are j·stride for 0 ≤ j < count
    radial: tuple[float, float]  # W is negligible outside this range of d
    sector: tuple[float, float]  # and outside this range of c, in turns

    @property
    def fits_one_ladder(self) -> bool:
        return self.count <= _LADDER_SIZE

    def ladders(self, lowest: float, highest: float) -> Iterator[Floats]:
        """Ladders that together hold every order that counts for d from `lowest` to `highest`."""
        for first in range(0, self.count, _LADDER_SIZE):
            last = min(first + _LADDER_SIZE, self.count)
            sags = rough_sags(self.amplitude, self.gamma, self.stride, first, last)
            kept = np.flatnonzero((sags >= -highest - self.reach) & (sags <= self.reach - lowest))
            if kept.size:
                steps = first + kept[np.argsort(sags[kept], kind="stable")]
                orders = steps.astype(float) * self.stride
                least_radius = self.amplitude + lowest
                yield build_ladder(self.alpha, self.gamma, self.shear, orders, least_radius)

    @property
    def error(self) -> float:
        """An estimate from above: what is left out, and the rounding of the terms' phases."""
        phases = 0.3 * math.sqrt(self.count) if self.stride > 1 else 12 * self.amplitude
        return 4 * math.exp(-self.depth) + EPSILON * (24 + phases)


def depth_for(tol: float | None) -> float:
    return FULL_DEPTH if tol is None else min(max(math.log(8) - math.log(tol), 10.0), FULL_DEPTH)


def harmonics_of(alpha: complex, gamma: Pair, depth: float) -> Harmonics:
    a, reach = abs(alpha), math.sqrt(depth / 2)
    k_max = a * math.sqrt(8 * depth) + 2 * depth / 3  # Bernstein's form of the bound on the terms
    theta = min(k_max * abs(gamma[0]), math.pi / 2)
    sag = 2 * a * math.sin(theta / 2) ** 2
    shear, stride, sector = 0.0, 1.0, _WHOLE_TURN
    if a - sag - reach > SMALLEST_RADIUS:
        shear = 4 * a * gamma[0]
        behind, ahead = _sector_edges(a, abs(gamma[0]), depth, theta, sag)
        if behind + ahead < 0.5:
            stride = float(math.floor(1 / (behind + ahead)))
            sector = (-behind, ahead) if gamma[0] < 0 else (-ahead, behind)
    radial = (-sag - reach, reach)
    count = int(k_max / stride) + 1
    return Harmonics(alpha, gamma, a, depth, reach, shear, stride, count, radial, sector)


def _sector_edges(
    a: float, gamma: float, depth: float, theta: float, sag: float
) -> tuple[float, float]:
    """How far W reaches, in turns, on its smooth side and on the side of its fringes.

    The order k is stationary at |c| = 4Γ·sag·(a − δ). The blur adds the widths, in c, of the
    term's two Gaussian factors and the drift of Hankel's phase.
    """
    reach = math.sqrt(depth / 2)
    inner = a - sag - reach
    fringes = 4 * gamma * sag * a
    blur = (reach + 0.3) / inner + 3 * depth * gamma * a / inner
    # On the smooth side W falls like Airy's function of a·c/(1.26χ).
    airy = 1.26 * (1.5 * depth) ** (2 / 3) * gamma * a ** (2 / 3)
    narrowing = 4 * reach * a * gamma * math.sin(theta)
    behind = blur + airy + narrowing / 2
    return behind / (2 * math.pi), (blur + fringes + narrowing / 2) / (2 * math.pi)
