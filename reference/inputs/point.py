"""A state and one β, and the four real numbers on which its Q and W depend, beside the noise."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from flint import acb, arb

from reference.errors import InputError
from reference.inputs.exact import Exact
from reference.inputs.numbers import Number, enclose, is_exact, read
from reference.inputs.state import State
from reference.precision import magnitude_bits, nearest, working_bits


class Polar(NamedTuple):
    """a = |α|, b = |β|, phi = arg(αβ*) − Γ and Γ."""

    a: arb
    b: arb
    phi: arb
    gamma: arb

    def turned(self, turns: int) -> "Polar":
        """The same point, with whole turns taken out of phi."""
        return self._replace(phi=self.phi - 2 * arb.pi() * turns)


@dataclass(frozen=True)
class Point:
    state: State
    beta: Number

    @classmethod
    def read(cls, alpha: Any, beta: Any, gamma: Any, *noise: Any, **named: Any) -> "Point":
        """`noise` and `named` are the arguments of `Noise.read`."""
        return cls(State.read(alpha, gamma, *noise, **named), read("beta", beta))

    @property
    def is_exact(self) -> bool:
        return self.state.is_exact and is_exact(self.beta)

    def check_sharp(self) -> None:
        """Refuse input balls so wide that the phases of the sums are unknown."""
        if self.is_exact:
            return
        alpha, beta, gamma = self.balls()
        size = abs(alpha) + abs(beta) + 1
        width = alpha.rad() + beta.rad() + gamma.rad() * size**3
        if self.state.noise is not None:
            width += sum(x.rad() for x in self.state.noise.balls())
        if not width * size < 0.1:
            raise InputError("the input balls are too wide to give any digit; give exact inputs")

    @cached_property
    def guard_bits(self) -> int:
        """Bits that rounding takes from exponents and phases as large as (a + b)⁴·Γ."""
        with working_bits(64):
            alpha, beta, gamma = self.balls()
            size = abs(alpha) + abs(beta) + 16
            largest = size**2 * (1 + size**2 * abs(gamma))
            if self.state.noise is not None:
                loss, thermal, dephasing, _, added = self.state.noise.balls()
                largest *= (1 + loss) * (1 + thermal) ** 2 * (1 + dephasing) * (1 + added)
            return 24 + magnitude_bits(largest)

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
        return enclose(self.state.alpha), enclose(self.beta), enclose(self.state.gamma).real

    def polar(self) -> Polar:
        """Polar form at the current precision, with Γ brought to about [0, π/2].

        Conjugation turns (phi, Γ) into (−phi, −Γ). Without loss, Q and W also have period π in Γ,
        as n(n−1) is even; with loss, only the sign is taken out.
        """
        alpha, beta, _ = self.balls()
        gamma, sign = enclose(self._reduced_gamma[0]).real, self._reduced_gamma[2]
        gamma -= arb.pi() * self._reduced_gamma[1]
        phi = argument(alpha * beta.conjugate()) - gamma
        return Polar(abs(alpha), abs(beta), sign * phi, sign * gamma)

    @cached_property
    def _reduced_gamma(self) -> tuple[Number, int, int]:
        """(g, m, sign) with Γ ≡ g − mπ: fixed once, so that every precision reduces alike."""
        gamma = self.state.gamma
        if not self.state.is_periodic:
            return gamma, 0, -1 if enclose(gamma).real.mid() < 0 else 1
        if isinstance(gamma, Exact) and gamma.pi[0]:  # whole multiples of π go exactly
            gamma = Exact(gamma.plain, (gamma.pi[0] - round(gamma.pi[0]), gamma.pi[1]))
        with working_bits(self.coarse_bits + 64):
            ball = enclose(gamma).real
            turns = nearest(ball / arb.pi())
            return gamma, turns, -1 if (ball - arb.pi() * turns).mid() < 0 else 1


def argument(z: acb) -> arb:
    """An argument of z, modulo 2π, that stays sharp on the negative real axis."""
    return (-z).arg() + arb.pi() if z.real < 0 else z.arg()
