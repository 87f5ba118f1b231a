"""W or Q of one noisy state. Q is W with half a photon of noise more."""

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from fast.damped_harmonics import DampedHarmonics, Damping, damped_harmonics_of, pair_of
from fast.kernels.compiled import Complexes, Floats
from fast.kernels.double_double import Pair
from fast.kernels.elementary import EPSILON
from fast.kernels.frame import is_coherent
from fast.noise import Noise
from fast.series import sum_series, unresolved

WIGNER, HUSIMI = 0.5, 1.0  # the vacuum's share of the width
_DIMMEST = 1e-20  # an amplitude below this many widths leaves a thermal state, to any tolerance


@dataclass(frozen=True)
class DampedState:
    alpha: complex
    gamma: Pair
    damping: Damping

    @property
    def amplitude(self) -> float:
        return 2 * (abs(self.alpha / 2) * float(self.damping.shrink))

    @property
    def is_gaussian(self) -> bool:
        if not self.amplitude * self.damping.zoom > _DIMMEST:
            return True
        dephasing = self.damping.channel[2]
        return not dephasing and is_coherent(2 * abs(self.alpha / 2), self.gamma[0])

    @property
    def blur(self) -> float:
        """How far rounding in double-double can move a phase."""
        a = 2 * abs(self.alpha / 2)
        return 4e-31 * (1 + self.amplitude * self.damping.zoom) * (1 + a * a * abs(self.gamma[0]))

    def harmonics(self, depth: float) -> DampedHarmonics | None:
        """None if the series is beyond doubles, or too long."""
        loss, thermal, *_ = self.damping.channel
        if not (
            self.blur < 0.1 and max(abs(self.alpha), abs(self.gamma[0]), loss * thermal) < 1e100
        ):
            return None
        harmonics = damped_harmonics_of(self.alpha, self.gamma, self.damping, depth)
        return harmonics if harmonics.is_within_reach else None

    def log_gaussian(self, beta: Complexes) -> Floats:
        (x, x_low), (y, y_low) = (
            pair_of(Fraction(part) * self.damping.shrink)
            for part in (self.alpha.real, self.alpha.imag)
        )
        with np.errstate(all="ignore"):
            gap = ((beta - complex(x, y)) - complex(x_low, y_low)) * self.damping.zoom
            exponent = -2 * (gap.real**2 + gap.imag**2)
        peak = -math.log(math.pi) - math.log(self.damping.width)
        return np.where(np.isfinite(beta), exponent + peak, math.nan)

    def fill(self, beta: Complexes, depth: float, out: Floats) -> float:
        """Write the values, and return their estimated error."""
        zoom = self.damping.zoom
        if self.is_gaussian:
            np.exp(self.log_gaussian(beta), out=out)
            return 8 * EPSILON * zoom * zoom
        if (harmonics := self.harmonics(depth)) is None:
            return unresolved(self.amplitude, beta, out, 1 / zoom)
        reached = sum_series(harmonics, beta, out)
        out *= zoom * zoom
        return zoom * zoom * (harmonics.error + 4 * self.blur if reached else math.exp(-depth))


def damped_state(alpha: complex, gamma: Pair, noise: Noise, vacuum: float) -> DampedState | None:
    """None if a parameter is not finite."""
    if not all(map(cmath.isfinite, (alpha, gamma[0], *noise))):
        return None
    return DampedState(alpha, gamma, Damping.of(noise, vacuum))
