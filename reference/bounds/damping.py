"""The exact solution with loss, heat, dephasing and the detector (docs/methods/noise.md, N1).

With t = ikΓ, λ = L − 2t, D = λ²/4 − 2tLN, C = cosh √D and S = sinh √D/√D,

    c_k = exp(λ/2 − σ²k²/2 − G/V) · I_k(2√η·ab/V) / (πV),
    V = ωC + (ηLN + ωλ/2)·S,    G = (ηa² + b²)·C + ((b² − ηa²)·λ/2 − 2tωa²)·S,

where ω is the added noise plus ½ for W, or plus 1 for Q. V and G are entire in t.
"""

from flint import acb, arb, ctx

from reference.inputs.point import Polar
from reference.inputs.state import NoiseBalls

# FLINT multiplies two complex balls faster than a complex ball and any other number.
_HALVES = [acb(j + 0.5) for j in range(4)]
_TWO, _THREE, _QUARTER, _FIFTEEN = acb(2), acb(3), acb(0.25), acb(15)


class Form:
    """cosh·C + (sinh + slope·t)·S."""

    def __init__(self, cosh: arb, sinh: arb, slope: arb) -> None:
        self._cosh, self._sinh, self._slope = acb(cosh), acb(sinh), acb(slope)

    def __call__(self, t: acb, c: acb, s: acb) -> acb:
        return self._cosh * c + (self._sinh + self._slope * t) * s

    def derivatives(self, t: acb, c: list[acb], s: list[acb]) -> list[acb]:
        """The value and one or two derivatives in t, from as many of C and S."""
        cosh, slope = self._cosh, self._slope
        linear = self._sinh + slope * t
        found = [cosh * c[0] + linear * s[0], cosh * c[1] + linear * s[1] + slope * s[0]]
        if len(c) > 2:
            found.append(cosh * c[2] + linear * s[2] + _TWO * slope * s[1])
        return found


class Damping:
    """The Fourier series of a noisy "husimi" or "wigner" on one circle, at the current precision.

    At Γ = 0 and σ = 0 the distribution is exp(−|β − centre|²/width)/(π·width).
    """

    def __init__(self, function: str, polar: Polar, noise: NoiseBalls) -> None:
        a, b, _, _ = self.polar = polar
        loss, thermal, _, efficiency, added = self.noise = noise
        self.blur = added + (1 if function == "husimi" else 0.5)
        self.heat = loss * thermal
        self.warmth = -thermal * (-loss).expm1()  # thermal photons that the state has gained
        self.transmitted = a * efficiency.nonnegative_part().sqrt()
        self.centre = self.transmitted * (-loss / 2).exp()
        self.width = efficiency * self.warmth + self.blur
        self.product = 2 * self.transmitted * b
        inner, outer = efficiency * a * a, b * b
        self.v = Form(self.blur, efficiency * self.heat + self.blur * loss / 2, -self.blur)
        self.g = Form(
            inner + outer, (outer - inner) * loss / 2, inner - outer - 2 * self.blur * a * a
        )
        self.q = Form(arb(1), loss / 2, arb(-1))
        self._half_loss, self._heat, self._pi = acb(loss / 2), acb(self.heat), acb.pi()

    def factors(self, k: int) -> tuple[acb, acb, acb]:
        """(z, exponent, factor) such that c_k·e^{ik·phi} = factor·e^exponent·I_k(z)."""
        t = acb(0, k * self.polar.gamma)
        c, s = self.hyperbolic(t)
        inverse = 1 / self.v(t, c, s)
        rest = self._half_loss - t + acb(-self.noise.dephasing * (k * k) / 2, k * self.polar.phi)
        return inverse * self.product, rest - self.g(t, c, s) * inverse, inverse / self._pi

    def hyperbolic(self, t: acb) -> tuple[acb, acb]:
        """C and S. Both are even in √D, so either root will do."""
        root = self._half_loss - t
        square = root * root - _TWO * self._heat * t
        sharp = square.rel_accuracy_bits() > ctx.prec - 24 and not square.is_zero()
        if not (sharp or abs(square) > 4):  # dividing by the root would widen the ball
            return (square / 4).hypgeom_0f1(_HALVES[0]), (square / 4).hypgeom_0f1(_HALVES[1])
        if not self._heat.is_zero():
            root = square.sqrt() if square.real.mid() > 0 else acb(0, 1) * (-square).sqrt()
        sinh, cosh = root.sinh_cosh()
        return cosh, sinh / root

    def hyperbolic_derivatives(self, t: acb, *, second: bool) -> tuple[list[acb], list[acb]]:
        """C and S with derivatives in t, from F_j = ₀F₁(j + ½; D/4): C = F_0 and S = F_1."""
        half = self._half_loss - t
        square, rate = half * half - _TWO * self._heat * t, -half - self._heat  # D and D′/2
        quarter = _QUARTER * square
        f3, f2 = quarter.hypgeom_0f1(_HALVES[3]) / _FIFTEEN, quarter.hypgeom_0f1(_HALVES[2])
        s = f2 + square * f3
        f2 /= _THREE
        cs, ss = [s + square * f2, s * rate], [s, f2 * rate]
        if second:
            cs.append(ss[1] * rate + s)
            ss.append(f3 * (rate * rate) + f2)
        return cs, ss
