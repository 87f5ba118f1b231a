"""An exact number: r + s·π with complex rational r and s."""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, fmpq

from reference.errors import InputError
from reference.precision import working_bits

_Pair = tuple[Fraction, Fraction]
_ZERO = (Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Exact:
    """The number plain + pi·π, each a (real, imaginary) pair of fractions.

    `float(x)` and `complex(x)` round to the nearest double. Instances pickle and hash.
    """

    plain: _Pair = _ZERO
    pi: _Pair = _ZERO

    @property
    def is_real(self) -> bool:
        return not (self.plain[1] or self.pi[1])

    @property
    def pi_multiple(self) -> Fraction | None:
        """The fraction s if this number is s·π (zero is), else None."""
        return self.pi[0] if self.is_real and not self.plain[0] else None

    def ball(self) -> acb:
        """An enclosure at FLINT's current precision."""
        return acb(*(_real_ball(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __complex__(self) -> complex:
        return complex(*(_nearest_double(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __float__(self) -> float:
        if not self.is_real:
            raise InputError("expected a real number, got one with an imaginary part")
        return complex(self).real


def _real_ball(plain: Fraction, pi: Fraction) -> arb:
    ball = arb(fmpq(plain.numerator, plain.denominator))
    return ball + arb.pi() * fmpq(pi.numerator, pi.denominator) if pi else ball


def _nearest_double(plain: Fraction, pi: Fraction) -> float:
    ends, bits = {plain}, 128
    try:
        while True:
            if pi:  # irrational, so never a tie: both ends round alike in the end
                with working_bits(bits):
                    ball = _real_ball(plain, pi)
                    ends = {_ratio(end) for end in (ball.lower(), ball.upper())}
            if len(doubles := {float(end) for end in ends}) == 1:
                return doubles.pop()
            bits *= 2
    except OverflowError:
        raise InputError("the number is too large for a double") from None


def _ratio(exact: arb) -> Fraction:
    mantissa, exponent = exact.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
