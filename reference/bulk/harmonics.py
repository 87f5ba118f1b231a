"""The Fourier coefficients of a state, as functions of a complex order (bulk.md, "The series").

    c(ν, b) = exp(X − b²/w)·I_ν(ζb)/(πwq)

The formulas take a ball or a power series for ν alike.
"""

from typing import Any, NamedTuple

from flint import acb, acb_series, arb, arb_series

from reference.bounds.damping import Damping
from reference.bounds.noisy_tails import Envelope
from reference.inputs.numbers import enclose
from reference.inputs.point import Polar, argument
from reference.inputs.state import NoiseBalls, State
from reference.precision import magnitude_bits, nearest, working_bits

_PURE = NoiseBalls(*map(arb, (0, 0, 0, 1, 0)))


class Term(NamedTuple):
    """The parts of c(ν, b) that do not depend on b."""

    exponent: Any  # X
    rate: Any  # ζ
    narrowness: Any  # 1/w
    divisor: Any  # πwq

    @property
    def log_size(self) -> Any:
        """ln|e^X/(πwq)|."""
        x, y = parts(self.divisor)
        return parts(self.exponent)[0] - (x * x + y * y).log() / 2


class Harmonics:
    """One function of one state. Use it with FLINT's precision at `bits`, or a little less."""

    def __init__(self, function: str, state: State) -> None:
        self.function = function
        with working_bits(64):
            loss, thermal, *_ = state.noise.balls() if state.noise else _PURE
            size = (abs(enclose(state.alpha)) + 16) ** 2
            phases = size * (1 + size * abs(enclose(state.gamma)) + loss) * (1 + thermal)
            self.bits = 144 + magnitude_bits(phases)
        with working_bits(self.bits):
            alpha, gamma = enclose(state.alpha), enclose(state.gamma).real
            if state.is_periodic:
                gamma -= arb.pi() * nearest(gamma / arb.pi())
            self.gamma, self.direction = gamma, argument(alpha) - gamma
            self.photons = abs(alpha) * abs(alpha)
            self.noise = state.noise.balls() if state.noise else _PURE
            # Its tail holds for every radius, so the radius 1 only stands in.
            self.damping = Damping(function, Polar(abs(alpha), arb(1), arb(0), gamma), self.noise)
            self.envelope = Envelope(self.damping)

    def at(self, nu: Any) -> Term:
        noise, damping, turn = self.noise, self.damping, nu * acb(0, 2 * self.gamma)
        decay = noise.loss - turn
        cosh, sinch = _hyperbolic(decay * decay / 4 - turn * damping.heat)
        q = cosh + decay * sinch / 2
        inverse = 1 / q
        mean, ratio = inverse * damping.transmitted, sinch * inverse
        width = ratio * (noise.efficiency * damping.heat) + damping.blur
        narrowness = 1 / width
        exponent = (decay - nu * nu * noise.dephasing) / 2 + turn * ratio * self.photons
        pull = mean * narrowness
        return Term(exponent - mean * pull, 2 * pull, narrowness, width * q * arb.pi())


def parts(z: Any) -> tuple[Any, Any]:
    """The real and imaginary parts of a ball, or of a power series in a real variable."""
    if isinstance(z, acb):
        return z.real, z.imag
    coefficients = z.coeffs()
    real = arb_series([c.real for c in coefficients], prec=z.prec)
    return real, arb_series([c.imag for c in coefficients], prec=z.prec)


def _hyperbolic(square: Any) -> tuple[Any, Any]:
    """cosh x and sinh(x)/x, from x²."""
    if isinstance(square, acb_series):
        quarter = square / 4
        return acb_series.hypgeom([], [0.5], quarter), acb_series.hypgeom([], [1.5], quarter)
    if square.rad() > 2.0**-20 and abs(square.mid()) < 4:  # a root would widen the ball near 0
        return (square / 4).hypgeom_0f1(0.5), (square / 4).hypgeom_0f1(1.5)
    # Either root will do, so take one that is away from the cut.
    turned = (-square).sqrt() if square.real.mid() <= 0 else square.sqrt() * acb(0, 1)
    return turned.cos(), turned.sinc()
