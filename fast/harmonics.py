"""A state's Fourier series: where it counts, and the ladders that hold its orders."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fast.kernels.compiled import Floats
from fast.kernels.double_double import Pair
from fast.kernels.extent import Sector, extent_of, series_error
from fast.kernels.frame import amplitude
from fast.kernels.ladder import SMALLEST_RADIUS, build_ladder, rough_sags
from fast.ring_orders import steps_within

FULL_DEPTH = 37.0  # terms below e^−depth are left out
LADDER_SIZE = 1 << 16
_MOST_LISTED = 1 << 21
_MOST_ORDERS = 600_000_000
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
    sector: Sector
    zoom: Pair = (1.0, 0.0)  # from |β| to the lengths above
    lag: Pair = (0.0, 0.0)  # the angle by which the peak trails the pure state's
    hankel_from: float = SMALLEST_RADIUS  # nearer the origin each term takes a Bessel function

    @property
    def is_within_reach(self) -> bool:
        near_origin = self.amplitude + self.radial[0] < self.hankel_from
        return self.count <= _MOST_ORDERS and not (near_origin and self.amplitude > _BRIGHTEST_RING)

    @property
    def fits_one_ladder(self) -> bool:
        return self.count <= LADDER_SIZE

    def ladders(self, lowest: float, highest: float) -> Iterator[Floats]:
        """Ladders that together hold every order that counts for d from `lowest` to `highest`."""
        for steps, sags in self.steps_within(-highest - self.reach, self.reach - lowest):
            orders = steps[np.argsort(sags, kind="stable")] * self.stride
            yield build_ladder(self.alpha, self.gamma, self.shear, orders, self.amplitude + lowest)

    def steps_within(self, least: float, most: float) -> Iterator[tuple[Floats, Floats]]:
        """The j whose orders have a pure state's sag in this range, and those sags, by ladders."""
        listed = None
        if not self.fits_one_ladder:
            shares = least / self.amplitude, most / self.amplitude
            listed = steps_within(self.gamma, self.stride, self.count, shares, _MOST_LISTED)
        count = self.count if listed is None else listed.size
        for first in range(0, count, LADDER_SIZE):
            last = min(first + LADDER_SIZE, count)
            steps = np.arange(first, last, dtype=float) if listed is None else listed[first:last]
            sags = rough_sags(self.amplitude, self.gamma, self.stride, steps)
            if (kept := (sags >= least) & (sags <= most)).any():
                yield steps[kept], sags[kept]

    @property
    def error(self) -> float:
        return series_error(self.amplitude, self.depth, self.stride, float(self.count), self.sector)


def depth_for(tol: float | None) -> float:
    return FULL_DEPTH if tol is None else min(max(math.log(8) - math.log(tol), 10.0), FULL_DEPTH)


def harmonics_of(alpha: complex, gamma: Pair, depth: float) -> Harmonics:
    a, reach = abs(alpha), math.sqrt(depth / 2)
    shear, stride, count, radial, sector = extent_of(a, gamma[0], depth)
    extent = shear, stride, int(count), radial, sector
    return Harmonics(alpha, gamma, a, amplitude(alpha), depth, reach, *extent)
