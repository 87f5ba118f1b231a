"""Term k of a pure state's W as an analytic function (docs/methods/stride.md, lemmas 5 and 6).

By Debye's expansion it is g(ν) = B·e^E, with z = 4ab·e^{iΓν}, R = z·√(1 + ν²/z²) and

    E(ν) = −2b² − a²(1 + e^{2iΓν}) + iν·phi + R − ν·asinh(ν/z),   B(ν) = (2/π)·S_N(ν, R)/√(2πR).
"""

from flint import acb, arb

from reference.bounds.debye import DebyeSeries
from reference.inputs.point import Polar


class PureTerm:
    """g(ν), on a disc that `amplitude_bound` accepts."""

    symmetric = True  # lemma 5

    def __init__(self, polar: Polar) -> None:
        a, b, phi, self.gamma = polar
        self.modulus, self.pull, self.offset = 4 * a * b, a * a, a * a + 2 * b * b
        self.i_phi, self.i_gamma = acb(0, phi), acb(0, self.gamma)
        self.factor = 2 / arb.pi() / (2 * arb.pi()).sqrt()

    def _parts(self, nu: acb) -> tuple[acb, acb, acb]:
        """a²·e^{2iθ}, R and e^u = (R + ν)/z."""
        turn = (self.i_gamma * nu).exp()
        z = self.modulus * turn
        p = nu / z
        root = (1 + p * p).sqrt()
        return self.pull * (turn * turn), z * root, p + root

    def __call__(self, nu: acb) -> acb:
        pull, root, lift = self._parts(nu)
        return root - self.offset - pull + nu * (self.i_phi - lift.log())

    def jet(self, nu: acb) -> tuple[acb, acb]:
        pull, root, lift = self._parts(nu)
        rate = self.i_phi - lift.log()
        return root - self.offset - pull + nu * rate, rate + self.i_gamma * (root - 2 * pull)

    def curvature(self, nu: acb) -> acb:
        pull, root, _ = self._parts(nu)
        lean = 1 - self.i_gamma * nu
        return self.gamma * self.gamma * (4 * pull - root) - lean * lean / root

    def value(self, series: DebyeSeries, nu: acb) -> acb:
        pull, root, lift = self._parts(nu)
        exponent = root - self.offset - pull + nu * (self.i_phi - lift.log())
        return self.factor * series(nu, 1 / root) * root.rsqrt() * exponent.exp()

    def amplitude_bound(self, series: DebyeSeries, reach: arb) -> arb | None:
        """Lemma 5: a bound on |B| for |ν| ≤ reach, or None if g may not be analytic there."""
        angle = abs(self.gamma) * reach
        least = (self.modulus * (-angle).exp()).lower()
        if not (angle <= 2 and 2 * reach <= least):
            return None
        modulus = least * arb(3).sqrt() / 2
        return self.factor * series.bound(reach, modulus) / modulus.sqrt()

    def at_integers(self, last: int) -> tuple[arb, arb] | None:
        """Lemma 6: (ρ, height) such that Re R ≥ ρ, and g(k) errs by at most height·|δ|."""
        angle, ratio = last * self.gamma, last / self.modulus
        real_part = (self.modulus * (angle.cos() - ratio * ratio)).lower()
        if not (abs(angle) < 1.5 and 2 * ratio <= 1 and real_part > 0):
            return None
        return real_part, 2 / arb.pi()
