"""An exact number: r + s·π with complex rational r and s."""

from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, ctx, fmpq

from reference.errors import InputError
from reference.precision import working_bits

Pair = tuple[Fraction, Fraction]
ZERO = (Fraction(0), Fraction(0))


@dataclass(frozen=True)
class Exact:
    """The number plain + pi·π, each a (real, imaginary) pair of fractions.

    `float(x)` and `complex(x)` round to the nearest double. Instances pickle and hash.
    """

    plain: Pair = ZERO
    pi: Pair = ZERO

    @classmethod
    def real(cls, plain: Fraction | int = 0, *, pi: Fraction | int = 0) -> "Exact":
        return cls((Fraction(plain), ZERO[1]), (Fraction(pi), ZERO[1]) if pi else ZERO)

    @property
    def is_real(self) -> bool:
        return not (self.plain[1] or self.pi[1])

    @property
    def pi_multiple(self) -> Fraction | None:
        """The fraction s if this number is s·π (zero is), else None."""
        return self.pi[0] if self.is_real and not self.plain[0] else None

    def plus(self, other: "Exact", sign: int = 1) -> "Exact":
        """self + sign·other."""

        def add(u: Pair, v: Pair) -> Pair:
            return u[0] + sign * v[0], u[1] + sign * v[1]

        return Exact(add(self.plain, other.plain), add(self.pi, other.pi))

    def ball(self) -> acb:
        """An enclosure at FLINT's current precision, which tells the sign of either part."""
        return acb(*(_real_ball(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __complex__(self) -> complex:
        return complex(*(_nearest_double(r, s) for r, s in zip(self.plain, self.pi, strict=True)))

    def __float__(self) -> float:
        if not self.is_real:
            raise InputError("expected a real number, got one with an imaginary part")
        return complex(self).real


def _real_ball(plain: Fraction, pi: Fraction) -> arb:
    rational = fmpq(plain.numerator, plain.denominator)
    if not pi:
        return arb(rational)
    bits = wanted = ctx.prec
    while True:  # the two parts may cancel, but never wholly
        with working_bits(bits + 16):
            ball = arb.pi() * fmpq(pi.numerator, pi.denominator) + rational
        if ball.rel_accuracy_bits() >= wanted:
            return +ball
        bits *= 2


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
