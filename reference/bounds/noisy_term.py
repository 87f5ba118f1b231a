"""Term k of a noisy Q or W as an analytic function (docs/methods/noise.md, N6 and N7).

By Debye's expansion it is g(x) = B·e^E, with t = iΓx, z = 2√η·ab/V, R = z·√(1 + x²/z²) and

    E(x) = −G/V − σ²x²/2 + ix·phi + R − x·asinh(x/z),    B(x) = e^{λ/2}·S_N(x, R)/(πV·√(2πR)).
"""

from flint import acb, arb

from reference.bounds.damping import Damping
from reference.bounds.debye import DebyeSeries
from reference.bounds.noisy_tails import Envelope
from reference.precision import ceil_int

_BOXES_PER_RADIAN = 5
_MAX_BOXES = 12  # along one side


class NoisyTerm:
    """g(x), on a disc that `amplitude_bound` accepts."""

    symmetric = True  # N6

    def __init__(self, damping: Damping) -> None:
        self.damping = damping
        _, _, phi, self.gamma = damping.polar
        self.i_phi, self.i_gamma = acb(0, phi), acb(0, self.gamma)
        self.dephasing = damping.noise.dephasing
        self.factor = (damping.noise.loss / 2).exp() / arb.pi() / (2 * arb.pi()).sqrt()

    def _debye(self, x: acb, inverse: acb) -> tuple[acb, acb]:
        """R and e^u = (R + x)/z, from 1/V."""
        z = self.damping.product * inverse
        p = x / z
        root = (1 + p * p).sqrt()
        return z * root, p + root

    def _parts(self, x: acb) -> tuple[acb, acb, acb]:
        """E, R and 1/V."""
        damping, t = self.damping, self.i_gamma * x
        c, s = damping.hyperbolic(t)
        inverse = 1 / damping.v(t, c, s)
        root, lift = self._debye(x, inverse)
        rate = self.i_phi - lift.log() - self.dephasing * x / 2
        return root - damping.g(t, c, s) * inverse + x * rate, root, inverse

    def _jets(self, x: acb) -> tuple[acb, acb, acb, acb, acb, acb, acb]:
        """R, e^u, V′/V, V″/V, and G/V with its two derivatives. Primes are in t."""
        damping, t = self.damping, self.i_gamma * x
        c, s = damping.hyperbolic_jets(t)
        v, g = damping.v.jet(t, c, s), damping.g.jet(t, c, s)
        inverse = 1 / v[0]
        v1, v2, g0 = v[1] * inverse, v[2] * inverse, g[0] * inverse
        g1 = g[1] * inverse - g0 * v1
        return *self._debye(x, inverse), v1, v2, g0, g1, g[2] * inverse - 2 * g1 * v1 - g0 * v2

    def __call__(self, x: acb) -> acb:
        return self._parts(x)[0]

    def jet(self, x: acb) -> tuple[acb, acb]:
        root, lift, v1, _, g0, g1, _ = self._jets(x)
        rate, damped = self.i_phi - lift.log(), self.dephasing * x
        return root - g0 + x * (rate - damped / 2), rate - damped - self.i_gamma * (g1 + root * v1)

    def curvature(self, x: acb) -> acb:
        root, _, v1, v2, _, _, g2 = self._jets(x)
        lean = 1 + self.i_gamma * x * v1
        bend = self.gamma * self.gamma * (g2 - root * (2 * v1 * v1 - v2))
        return bend - self.dephasing - lean * lean / root

    def value(self, series: DebyeSeries, x: acb) -> acb:
        exponent, root, inverse = self._parts(x)
        amplitude = self.factor * inverse * series(x, 1 / root) * root.rsqrt()
        return amplitude * (exponent - self.i_gamma * x).exp()

    def amplitude_bound(self, series: DebyeSeries, reach: arb) -> arb | None:
        """N6: a bound on |B| for |x| ≤ reach, or None if g may not be analytic there."""
        pieces = self._pieces(reach)
        # By symmetry, Re x ≥ 0 will do.
        boxes = [acb(x, side * y) for x in pieces for y in pieces for side in (1, -1)]
        weight, least = arb(0), arb.pos_inf()
        for box in (box for box in boxes if not abs(box) > reach):
            z, inverse = self._argument(box)
            if not (z.real > 0 and 2 * reach <= abs(z)):
                return None
            weight = weight.max((abs(inverse) * (self.gamma * box.imag).exp()).upper())
            least = min(least, z.abs_lower())
        modulus = least * arb(3).sqrt() / 2
        return self.factor * weight * series.bound(reach, modulus) / modulus.sqrt()

    def at_integers(self, last: int) -> tuple[arb, arb] | None:
        """N7: (ρ, height) such that Re R ≥ ρ, and g(k) errs by at most height·|δ|."""
        real_part = arb.pos_inf()
        for piece in self._pieces(arb(last)):
            z, _ = self._argument(acb(piece))
            least = (z.real - last * last / z.abs_lower()).lower()
            if not (least > 0 and 2 * last <= abs(z)):
                return None
            real_part = min(real_part, least)
        return real_part, Envelope(self.damping).height

    def _argument(self, x: acb) -> tuple[acb, acb]:
        """z and 1/V."""
        t = self.i_gamma * x
        inverse = 1 / self.damping.v(t, *self.damping.hyperbolic(t))
        return self.damping.product * inverse, inverse

    def _pieces(self, end: arb) -> list[arb]:
        """Balls that cover [0, end], small enough for V to change little over each."""
        radians = abs(self.gamma) * end * (1 + self.damping.heat)
        count = 1 + ceil_int((radians * _BOXES_PER_RADIAN).min(arb(_MAX_BOXES)) - 1)
        count = max(count, 1)
        return [(end * j / count).union(end * (j + 1) / count) for j in range(count)]
