"""One exact input (α, β, Γ), and the four real numbers on which Q and W depend."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from flint import acb, arb

from reference.errors import InputError
from reference.inputs.exact import Exact
from reference.inputs.numbers import enclose, read, read_real
from reference.precision import magnitude_bits, nearest, working_bits


class Polar(NamedTuple):
    """a = |α|, b = |β|, phi = arg(αβ*) − Γ and Γ."""

    a: arb
    b: arb
    phi: arb
    gamma: arb


@dataclass(frozen=True)
class Point:
    alpha: Exact | acb
    beta: Exact | acb
    gamma: Exact | acb

    @classmethod
    def read(cls, alpha: Any, beta: Any, gamma: Any) -> "Point":
        return cls(read("alpha", alpha), read("beta", beta), read_real("gamma", gamma))

    @property
    def is_exact(self) -> bool:
        inputs = (self.alpha, self.beta, self.gamma)
        return all(isinstance(x, Exact) or x.is_exact() for x in inputs)

    @property
    def pi_multiple(self) -> Fraction | None:
        """Γ/π, if Γ was given as a rational multiple of π."""
        return self.gamma.pi_multiple if isinstance(self.gamma, Exact) else None

    def check_sharp(self) -> None:
        """Refuse input balls so wide that the phases of the sums are unknown."""
        alpha, beta, gamma = self.balls()
        size = abs(alpha) + abs(beta) + 1
        if not (self.is_exact or (alpha.rad() + beta.rad() + gamma.rad() * size**3) * size < 0.1):
            raise InputError("the input balls are too wide to give any digit; give exact inputs")

    @cached_property
    def guard_bits(self) -> int:
        """Bits that rounding takes from exponents and phases as large as (a + b)⁴·Γ."""
        with working_bits(64):
            alpha, beta, gamma = self.balls()
            size = abs(alpha) + abs(beta) + 16
            return 24 + magnitude_bits(size**2 * (1 + size**2 * abs(gamma)))

    @cached_property
    def coarse(self) -> Polar:
        """`polar` with enough bits for plans and bounds, which run at `coarse_bits`."""
        with working_bits(self.coarse_bits):
            return self.polar()

    @property
    def coarse_bits(self) -> int:
        return self.guard_bits + 32

    def balls(self) -> tuple[acb, acb, arb]:
        """α, β and Γ as given, at the current precision."""
        return enclose(self.alpha), enclose(self.beta), enclose(self.gamma).real

    def polar(self) -> Polar:
        """Polar form at the current precision, with Γ brought to about [0, π/2].

        Q and W have period π in Γ, as n(n−1) is even, and conjugation turns (phi, Γ) into
        (−phi, −Γ).
        """
        alpha, beta, _ = self.balls()
        gamma, sign = enclose(self._reduced_gamma[0]).real, self._reduced_gamma[2]
        gamma -= arb.pi() * self._reduced_gamma[1]
        phi = argument(alpha * beta.conjugate()) - gamma
        return Polar(abs(alpha), abs(beta), sign * phi, sign * gamma)

    @cached_property
    def _reduced_gamma(self) -> tuple[Exact | acb, int, int]:
        """(g, m, sign) with Γ ≡ g − mπ: fixed once, so that every precision reduces alike."""
        gamma = self.gamma
        if isinstance(gamma, Exact) and gamma.pi[0]:  # whole multiples of π go exactly
            gamma = Exact(gamma.plain, (gamma.pi[0] - round(gamma.pi[0]), gamma.pi[1]))
        with working_bits(self.coarse_bits + 64):
            ball = enclose(gamma).real
            turns = nearest(ball / arb.pi())
            return gamma, turns, -1 if (ball - arb.pi() * turns).mid() < 0 else 1


def argument(z: acb) -> arb:
    """An argument of z, modulo 2π, that stays sharp on the negative real axis."""
    return (-z).arg() + arb.pi() if z.real < 0 else z.arg()
