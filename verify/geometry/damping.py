"""What noise does to a Kerr state's place and shape, to second order in its fluctuations.

The radius follows a·e^{−Lτ/2} + x(τ), where x relaxes towards the bath, and the angle gathers 2Γ
times the square of that. So x and the angle are jointly Gaussian, with closed forms for the three
second moments. What x does not tell of the angle is a random turn, which washes the fringes out.
docs/methods/noise-geometry.md derives the forms. They say where to look, and prove nothing.
"""

import math
from dataclasses import dataclass
from typing import Self

from verify.digits import private_mpmath
from verify.state import Noise

_UNIFORM_TURN = 10.0  # radians; a wider spread of the angle changes nothing


@dataclass(frozen=True)
class Damping:
    """A `width` is w of the Gaussian exp(−|β|²/w): ½ + `excess` for W, and 1 + `excess` for Q."""

    amplitude: float
    """The radius of the state as it is detected."""
    excess: float
    """The incoherent photons, from the bath and the detector."""
    jumps: float
    """About how many photons the bath gives or takes."""
    heat: float
    """The photons that the bath leaves in the mode."""
    dephasing: float
    covariance: float
    """Of x and the angle, over Γ."""
    variance: float
    """Of the Kerr angle, over Γ²."""

    @classmethod
    def of(cls, amplitude: float, noise: Noise) -> Self:
        # The differences below cancel to the third order in a small loss.
        with private_mpmath(128 + 3 * max(0, -math.frexp(noise.loss)[1])) as mp:
            a, loss, bath = map(mp.mpf, (amplitude, noise.loss, noise.thermal))
            lost = -mp.expm1(-loss)
            mean = lost / loss if noise.loss else 1  # ∫e^{−Lτ}dτ
            late = (mean - mp.exp(-loss)) / loss if noise.loss else 0.5  # ∫τe^{−Lτ}dτ
            radius = a * mp.sqrt(noise.efficiency * mp.exp(-loss))
            return cls(
                amplitude=float(radius),
                excess=float(noise.efficiency * bath * lost + noise.added_noise),
                jumps=float(loss * (a * a * mean * (1 + 2 * bath) + bath * (1 + bath * lost))),
                heat=float(bath * lost),
                dephasing=min(noise.dephasing, _UNIFORM_TURN**2),
                covariance=float(radius * (1 + 2 * bath * (1 - mean))),
                variance=float(8 * a * a * (late + bath * (2 * late - mean * mean))),
            )

    def spread(self, gamma: float) -> float:
        """The standard deviation of the angle that the Kerr effect and dephasing cause."""
        return self._turn(gamma, self.variance)

    def slope(self, gamma: float, width: float) -> float:
        """How fast the ridge's angle grows with the radius."""
        return 2 * gamma * self.covariance / width

    def jitter(self, gamma: float, width: float) -> float:
        """The standard deviation of the angle at a given radius. It is 0 for W of a pure state."""
        return self._turn(gamma, self.kicks(width))

    def kicks(self, width: float) -> float:
        """The variance of the Kerr angle at a given radius, over Γ²."""
        return max(self.variance - 2 * self.covariance**2 / width, 0.0)

    def _turn(self, gamma: float, variance: float) -> float:
        kerr = abs(gamma) * math.sqrt(variance)
        return min(math.hypot(kerr, math.sqrt(self.dephasing)), _UNIFORM_TURN)
