"""The sum S of `direct` as a contour integral (docs/methods/stride.md, lemma 4). For Γ > 0,

    S = e^{iπ/4}/√(4πΓ) · ∫ exp(E(z)) dz,   E(z) = −iz²/(4Γ) + A·e^{iz} − λ,   A = λ·e^{i·phi},

along any path that comes from −∞ horizontally above the real axis and leaves to +∞ below it.
"""

from flint import acb, arb

from reference.precision import cis

_I = acb(0, 1)


class Fresnel:
    """The exponent E, for `mean` = λ, `amplitude` = A and Γ > 0."""

    symmetric = False

    def __init__(self, mean: arb, amplitude: acb, gamma: arb) -> None:
        self.mean, self.amplitude, self.gamma = mean, amplitude, gamma
        self.chirp = acb(0, -1 / (4 * gamma))
        self.factor = cis(arb.pi() / 4) / (4 * arb.pi() * gamma).sqrt()

    def __call__(self, z: acb) -> acb:
        return self.chirp * z * z + self._wave(z) - self.mean

    def jet(self, z: acb) -> tuple[acb, acb]:
        wave, linear = self._wave(z), self.chirp * z
        return linear * z + wave - self.mean, 2 * linear + _I * wave

    def curvature(self, z: acb) -> acb:
        return 2 * self.chirp - self._wave(z)

    def _wave(self, z: acb) -> acb:
        return self.amplitude * (_I * z).exp()

    def value(self, z: acb) -> acb:
        return self(z).exp()

    def beyond(self, z: acb) -> arb:
        """A bound on ∫|e^E| from z = x + iy to −∞ + iy if y > 0, or to +∞ + iy if y < 0."""
        rate = z.imag / (2 * self.gamma)
        return (z.real * rate + self.mean * (-z.imag).expm1()).exp() / abs(rate)
