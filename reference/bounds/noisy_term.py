"""Term k of a noisy Q or W as an analytic function (docs/methods/noise.md, N6 and N7).

By Debye's expansion it is g(x) = B·e^E, with t = iΓx, z = 2√η·ab/V, R = z·√(1 + x²/z²) and

    E(x) = −G/V − σ²x²/2 + ix·phi + R − x·asinh(x/z),    B(x) = e^{λ/2}·S_N(x, R)/(πV·√(2πR)).
"""

from flint import acb, arb

from reference.bounds.damping import Damping
from reference.bounds.debye import DebyeSeries
from reference.bounds.noisy_tails import Envelope
from reference.precision import ceil_int

_ONE, _TWO = acb(1), acb(2)
_BOXES_PER_RADIAN = 5
_MAX_BOXES = 12  # along one side


class NoisyTerm:
    """g(x), on a disc that `amplitude_bound` accepts."""

    symmetric = True  # N6

    def __init__(self, damping: Damping) -> None:
        self.damping = damping
        _, _, phi, self.gamma = damping.polar
        self.i_phi, self.i_gamma = acb(0, phi), acb(0, self.gamma)
        self.half_dephasing, self.product = acb(damping.noise.dephasing / 2), acb(damping.product)
        self.factor = (damping.noise.loss / 2).exp() / arb.pi() / (2 * arb.pi()).sqrt()

    def _debye(self, x: acb, inverse: acb) -> tuple[acb, acb]:
        """R and e^u = (R + x)/z, from 1/V."""
        z = self.product * inverse
        p = x / z
        root = (_ONE + p * p).sqrt()
        return z * root, p + root

    def _parts(self, x: acb) -> tuple[acb, acb, acb]:
        """E, R and 1/V."""
        damping, t = self.damping, self.i_gamma * x
        c, s = damping.hyperbolic(t)
        inverse = _ONE / damping.v(t, c, s)
        root, lift = self._debye(x, inverse)
        rate = self.i_phi - lift.log() - self.half_dephasing * x
        return root - damping.g(t, c, s) * inverse + x * rate, root, inverse

    def __call__(self, x: acb) -> acb:
        return self._parts(x)[0]

    def _ratios(self, x: acb, *, second: bool) -> tuple[acb, list[acb], list[acb]]:
        """1/V, and V and G with their derivatives in t, all over V."""
        damping, t = self.damping, self.i_gamma * x
        c, s = damping.hyperbolic_derivatives(t, second=second)
        v = damping.v.derivatives(t, c, s)
        inverse = _ONE / v[0]
        g = damping.g.derivatives(t, c, s)
        return inverse, [each * inverse for each in v[1:]], [each * inverse for each in g]

    def jet(self, x: acb) -> tuple[acb, acb]:
        inverse, (v1,), (g0, g1) = self._ratios(x, second=False)
        root, lift = self._debye(x, inverse)
        damped = self.half_dephasing * x
        rate = self.i_phi - lift.log() - damped
        return root - g0 + x * rate, rate - damped - self.i_gamma * (g1 + (root - g0) * v1)

    def curvature(self, x: acb) -> acb:
        inverse, (v1, v2), (g0, g1, g2) = self._ratios(x, second=True)
        root, i_gamma = self._debye(x, inverse)[0], self.i_gamma
        lean = _ONE + i_gamma * x * v1
        bend = (root - g0) * (_TWO * v1 * v1 - v2) + _TWO * g1 * v1 - g2
        return i_gamma * i_gamma * bend - _TWO * self.half_dephasing - lean * lean / root

    def value(self, series: DebyeSeries, x: acb) -> acb:
        exponent, root, inverse = self._parts(x)
        amplitude = inverse * self.factor * series(x, 1 / root) * root.rsqrt()
        return amplitude * (exponent - self.i_gamma * x).exp()

    def amplitude_bound(self, series: DebyeSeries, reach: arb) -> arb | None:
        """N6: a bound on |B| for |x| ≤ reach, or None if g may not be analytic there."""
        pieces = self._pieces(reach)
        # By symmetry, Re x ≥ 0 will do.
        boxes = [acb(x, side * y) for x in pieces for y in pieces for side in (1, -1)]
        weight, least = arb(0), arb.pos_inf()
        for box in (box for box in boxes if not box.abs_lower() > reach):
            z, inverse = self._argument(box)
            if not (z.real > 0 and 2 * reach <= z.abs_lower()):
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
            if not (least > 0 and 2 * last <= z.abs_lower()):
                return None
            real_part = min(real_part, least)
        return real_part, Envelope(self.damping).height

    def _argument(self, x: acb) -> tuple[acb, acb]:
        """z and 1/V."""
        t = self.i_gamma * x
        inverse = 1 / self.damping.v(t, *self.damping.hyperbolic(t))
        return self.product * inverse, inverse

    def _pieces(self, end: arb) -> list[arb]:
        """Balls that cover [0, end], small enough for V to change little over each."""
        radians = abs(self.gamma) * end * (1 + self.damping.heat)
        count = max(1, ceil_int((radians * _BOXES_PER_RADIAN).min(arb(_MAX_BOXES))))
        return [(end * j / count).union(end * (j + 1) / count) for j in range(count)]
