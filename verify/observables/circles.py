"""Equally spaced samples of a distribution on circles about the origin.

On a circle, the k-th harmonic of W is below exp(−k²/(8a²)), so equal steps in the angle integrate
and interpolate it to rounding. Only the arc that the state covers is sampled: it vanishes at both
ends of the arc, which may therefore be treated as one period.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import next_fast_len

from verify.errors import InputError
from verify.geometry import Complexes, Floats, Geometry
from verify.geometry.damping import Damping
from verify.state import Noise

Candidate = Callable[..., ArrayLike]

_POINTS_A_CALL = 1 << 20
_MOST_SHARED_TERMS = 60_000


class Circles:
    """Arcs that hold a state to `level`, at `density` samples a period of the top harmonic."""

    def __init__(self, geometry: Geometry, function: str, level: float, density: float) -> None:
        self.geometry, self.function = geometry, function
        self.sector = geometry.sector(function, level)
        arc = self.sector.angle[1] - self.sector.angle[0]
        periods = top_harmonic(geometry, function, -math.log(level)) * arc / (2 * math.pi)
        count = math.ceil(density * periods) + 2
        self.count: int = next_fast_len(count, real=True) if count < 2**40 else count
        self.step = arc / self.count

    def require(self, circles: float, max_points: float, purpose: str) -> None:
        """Refuse, before any work, a job of this many circles that is past the budget."""
        geometry, points = self.geometry, circles * self.count
        terms = terms_a_point(geometry, self.function)
        if not points <= max_points:
            cost = f"{points:.1e} points, and the limit is {max_points:.0e}"
        elif terms > 1:
            cost = f"{terms} harmonics on each circle, and the limit is {_MOST_SHARED_TERMS}"
        else:
            return geometry.require_resolvable(self.function)
        raise InputError(
            f"{purpose} of this {geometry.shape} (|α| = {abs(geometry.alpha):g}, "
            f"Γ = {geometry.gamma:g}) would take {cost}; take a smaller |α| or Γ"
        )

    def angle(self, index: ArrayLike) -> Floats:
        return self.sector.angle[0] + self.step * np.asarray(index, dtype=float)

    def sample(
        self, candidate: Candidate, radial: Floats
    ) -> Iterator[tuple[slice, Complexes, Floats]]:
        """Yield (rows of `radial`, β, values) block by block, one circle a row."""
        angles = self.angle(np.arange(self.count))
        block = max(1, _POINTS_A_CALL // self.count)
        for start in range(0, len(radial), block):
            rows = slice(start, start + block)
            beta = self.sector.beta(radial[rows, np.newaxis], angles)
            # The candidate gets a copy, which it is free to overwrite.
            values = np.asarray(self.geometry.state.evaluate(candidate, beta.flatten()))
            if values.shape != (beta.size,) or values.dtype.kind not in "fiu":
                raise InputError(
                    f"the candidate must return {beta.size} real numbers, one for each β; "
                    f"it returned {values.dtype} of shape {values.shape}"
                )
            yield rows, beta, values.astype(float, copy=False).reshape(beta.shape)


def terms_a_point(geometry: Geometry, function: str) -> int:
    """The length of W's Fourier sum, if it is too long for points to share the work; else 1."""
    terms = Circles(geometry, function, 1e-16, density=1).count
    return terms if function == "wigner" and terms > _MOST_SHARED_TERMS else 1


def top_harmonic(geometry: Geometry, function: str, depth: float) -> float:
    """The k past which every harmonic is below exp(−depth)."""
    a = geometry.amplitude
    skew = depth / 3  # for few photons the Poisson tail is longer than the Gaussian one
    if geometry.noise.acts:
        return _top_with_noise(geometry, geometry.width(function), depth) + skew
    if function == "wigner":
        return a * math.sqrt(8 * depth) + skew
    top = a * math.sqrt(4 * depth) + skew
    if geometry.lobes == 1 and top * abs(geometry.residual) < math.pi / 2:
        # Q's harmonics have the further factor exp(−2a²(1 − cos kΓ)) ≤ exp(−0.8(akΓ)²).
        return (top - skew) / math.sqrt(1 + 0.2 * (a * geometry.shear) ** 2) + skew
    return top


def _top_with_noise(geometry: Geometry, width: float, depth: float) -> float:
    """The harmonic k has the weight exp(−k²·(w/(4a²) + σ²/2)), and random kicks take more."""
    a = geometry.amplitude
    top = a * math.sqrt(4 * depth / (width + 2 * a * a * geometry.damping.dephasing))
    if a * a < depth * width:  # round the origin, the angle is far from Gaussian
        return top
    theta = top * abs(geometry.residual)
    if geometry.lobes == 1 and theta < math.pi / 2 and not geometry.smeared(math.exp(-depth)):
        fading = 0.4 * geometry.damping.kicks(width) * math.sin(theta) ** 2
        return top / math.sqrt(1 + fading / depth)
    # The detector's kicks are whole multiples of 2Γ, so harmonics revive; the bath's are not.
    bath = Damping.of(abs(geometry.alpha), Noise(geometry.noise.loss, geometry.noise.thermal))
    fading = 0.16 * bath.kicks(0.5 + bath.excess)
    if fading * (math.pi / 2) ** 2 > depth and geometry.gamma:
        return min(top, math.sqrt(depth / fading) / abs(geometry.gamma))
    return top
