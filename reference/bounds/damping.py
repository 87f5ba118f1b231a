"""The exact solution with loss, heat, dephasing and the detector (docs/methods/noise.md, N1).

With t = ikΓ, λ = L − 2t, D = λ²/4 − 2tLN, C = cosh √D and S = sinh √D/√D,

    c_k = exp(λ/2 − σ²k²/2 − G/V) · I_k(2√η·ab/V) / (πV),
    V = ωC + (ηLN + ωλ/2)·S,    G = (ηa² + b²)·C + ((b² − ηa²)·λ/2 − 2tωa²)·S,

where ω is the added noise plus ½ for W, or plus 1 for Q. V and G are entire in t.
"""

from typing import NamedTuple

from flint import acb, arb

from reference.inputs.point import Polar
from reference.inputs.state import NoiseBalls

Jet = tuple[acb, acb, acb]  # a value, and its first two derivatives in t


class Form(NamedTuple):
    """cosh·C + (sinh + slope·t)·S."""

    cosh: arb
    sinh: arb
    slope: arb

    def __call__(self, t: acb, c: acb, s: acb) -> acb:
        return self.cosh * c + (self.sinh + self.slope * t) * s

    def jet(self, t: acb, c: Jet, s: Jet) -> Jet:
        cosh, sinh, slope = self
        linear = sinh + slope * t
        return (
            cosh * c[0] + linear * s[0],
            cosh * c[1] + linear * s[1] + slope * s[0],
            cosh * c[2] + linear * s[2] + 2 * slope * s[1],
        )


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
        self._half_loss, self._pi = loss / 2, arb.pi()

    def factors(self, k: int) -> tuple[acb, acb, acb]:
        """(z, exponent, factor) such that c_k·e^{ik·phi} = factor·e^exponent·I_k(z)."""
        t = acb(0, k * self.polar.gamma)
        c, s = self.hyperbolic(t)
        inverse = 1 / self.v(t, c, s)
        rest = acb(self._half_loss - self.noise.dephasing * (k * k) / 2, k * self.polar.phi) - t
        return self.product * inverse, rest - self.g(t, c, s) * inverse, inverse / self._pi

    def hyperbolic(self, t: acb) -> tuple[acb, acb]:
        """C and S. Both are even in √D, so either root will do."""
        half = self._half_loss - t
        if self.heat.is_zero():
            root = half
        elif abs(square := half * half - 2 * self.heat * t) > 2.0**-10:
            root = square.sqrt() if square.real.mid() > 0 else acb(0, 1) * (-square).sqrt()
        else:
            return (square / 4).hypgeom_0f1(0.5), (square / 4).hypgeom_0f1(1.5)
        sinh, cosh = root.sinh_cosh()
        return cosh, sinh / root if abs(root) > 2.0**-5 else (acb(0, 1) * root).sinc()

    def hyperbolic_jets(self, t: acb) -> tuple[Jet, Jet]:
        """C and S with their derivatives, from F_j = ₀F₁(j + ½; D/4): C = F_0 and S = F_1."""
        half = self._half_loss - t
        quarter = (half * half - 2 * self.heat * t) / 4
        f3, f2 = quarter.hypgeom_0f1(3.5), quarter.hypgeom_0f1(2.5)
        s = f2 + quarter * f3 * 4 / 15
        c = s + quarter * f2 * 4 / 3
        rate = -(half + self.heat)  # half of dD/dt
        s1 = f2 * rate / 3
        return (c, s * rate, s1 * rate + s), (s, s1, f3 * (rate * rate) / 15 + f2 / 3)
