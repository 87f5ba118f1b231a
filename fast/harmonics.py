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
from fast.kernels.frame import amplitude
from fast.kernels.ladder import SMALLEST_RADIUS, build_ladder, rough_sags

FULL_DEPTH = 37.0  # terms below e^−depth are left out
LADDER_SIZE = 1 << 16
WHOLE_TURN = (-0.5, 0.5)
_MOST_ORDERS = 600_000_000  # reached by a bright banana near χ = 70
_BRIGHTEST_RING = 3.3e7  # SciPy's I_k(z) is NaN from |z| = 2³⁰ on, and |z| reaches 32|α|


@dataclass(frozen=True)
class Harmonics:
    alpha: complex
    gamma: Pair
    amplitude: float
    exact_amplitude: Pair
    depth: float
    reach: float  # the largest |δ| that counts
    shear: float
    stride: float
    count: int  # the orders are j·stride for 0 ≤ j < count
    radial: tuple[float, float]  # W is negligible outside this range of d
    sector: tuple[float, float]  # and outside this range of c, in turns
    zoom: Pair = (1.0, 0.0)  # from |β| to the lengths above
    lag: Pair = (0.0, 0.0)  # the angle by which the peak trails the pure state's
    hankel_from: float = SMALLEST_RADIUS  # nearer the origin the terms come from SciPy

    @property
    def is_within_reach(self) -> bool:
        needs_scipy = self.amplitude + self.radial[0] < self.hankel_from
        return self.count <= _MOST_ORDERS and not (needs_scipy and self.amplitude > _BRIGHTEST_RING)

    @property
    def fits_one_ladder(self) -> bool:
        return self.count <= LADDER_SIZE

    def ladders(self, lowest: float, highest: float) -> Iterator[Floats]:
        """Ladders that together hold every order that counts for d from `lowest` to `highest`."""
        for first in range(0, self.count, LADDER_SIZE):
            last = min(first + LADDER_SIZE, self.count)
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
        whole = min(12 * self.amplitude, self.count)
        phases = 0.3 * math.sqrt(self.count) if self.stride > 1 else whole
        return 4 * math.exp(-self.depth) + EPSILON * (24 + phases)


def depth_for(tol: float | None) -> float:
    return FULL_DEPTH if tol is None else min(max(math.log(8) - math.log(tol), 10.0), FULL_DEPTH)


def highest_order(a: float, depth: float) -> float:
    """Bernstein's form of the bound on the terms."""
    return a * math.sqrt(8 * depth) + 2 * depth / 3


def harmonics_of(alpha: complex, gamma: Pair, depth: float) -> Harmonics:
    a, reach = abs(alpha), math.sqrt(depth / 2)
    k_max = highest_order(a, depth)
    theta = min(k_max * abs(gamma[0]), math.pi / 2)
    sag = 2 * a * math.sin(theta / 2) ** 2
    shear, stride, sector = 0.0, 1.0, WHOLE_TURN
    if a - sag - reach > SMALLEST_RADIUS:
        shear = 4 * a * gamma[0]
        stride, sector = sector_of(a, gamma[0], depth, theta, sag)
    extent = shear, stride, int(k_max / stride) + 1, (-sag - reach, reach), sector
    return Harmonics(alpha, gamma, a, amplitude(alpha), depth, reach, *extent)


def sector_of(
    a: float, gamma: float, depth: float, theta: float, sag: float, kicks: float = 0.0
) -> tuple[float, tuple[float, float]]:
    """The stride, and the range of c that holds a state turned at random by up to `kicks`."""
    edges = _sector_edges(a, abs(gamma), depth, theta, sag)
    behind, ahead = (edge + kicks / (2 * math.pi) for edge in edges)
    if not behind + ahead < 0.5:
        return 1.0, WHOLE_TURN
    sector = (-behind, ahead) if gamma < 0 else (-ahead, behind)
    return float(math.floor(1 / (behind + ahead))), sector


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
