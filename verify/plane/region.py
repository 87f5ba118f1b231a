"""What a plane proof is about, and what the proofs for Q and W give the search."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, Protocol

from verify.spans import Span as Span

DISC = 1e-6
"""The radius of the discs left out: round β = 0 for W, and round the β of Z = −1/e for Q."""


EVERY_RADIUS = Span(0.0, math.inf)


@dataclass(frozen=True)
class Region:
    """All states with |α| in `alpha` and Γ in `gamma`, at every β with |β| in `radius`.

    Turning α turns Q, W and both formulas alike, and −Γ mirrors them. So a proof needs |α| and |Γ|
    only. `only_alpha` is the one α that witnesses must use; without it they take α > 0.
    """

    alpha: Span
    gamma: Span
    radius: Span = EVERY_RADIUS
    only_alpha: complex | None = None

    @classmethod
    def of_state(cls, alpha: complex, gamma: float, radius: Span = EVERY_RADIUS) -> "Region":
        return cls(modulus_span(alpha), Span(gamma, gamma), radius, alpha)

    @property
    def gamma_size(self) -> Span:
        return self.gamma.size

    @property
    def is_one_state(self) -> bool:
        one_alpha = self.only_alpha is not None or self.alpha.low == self.alpha.high
        return one_alpha and self.gamma.low == self.gamma.high

    def state(self, amplitude: float, gamma_size: float) -> tuple[complex, float]:
        """The state of the region that is nearest to this |α| and |Γ|."""
        a = min(max(amplitude, self.alpha.low), self.alpha.high)
        size = min(max(gamma_size, self.gamma_size.low), self.gamma_size.high)
        alpha = complex(a) if self.only_alpha is None else self.only_alpha
        return alpha, size if self.gamma.holds(size) else -size


@dataclass(frozen=True)
class Knobs:
    """W is cut at `k_max`, or else at ⌈k_per_alpha·|α|⌉."""

    order: int = 0
    branches: int = 1
    k_max: int | None = None
    k_per_alpha: Fraction | None = None

    def k_max_at(self, alpha: complex) -> int:
        if self.k_max is not None:
            return self.k_max
        assert self.k_per_alpha is not None
        square = math.ceil(self.k_per_alpha**2 * _squared_modulus(alpha))
        return math.isqrt(square - 1) + 1 if square else 0


class Witness(NamedTuple):
    """A point of the region, as doubles, where the formula in exact arithmetic is `error` off."""

    error: float
    """A proven lower bound."""
    alpha: complex
    beta: complex
    gamma: float


class Bound(NamedTuple):
    upper: float
    """Proven for the whole cell. It may be infinite, and is never NaN."""
    work: float
    """Nominal seconds, counted and not timed, so that every machine stops at the same place."""


class Cell(Protocol):
    """A part of a region. It can be pickled, and holds no ball."""

    @property
    def region(self) -> Region:
        """The states and radii that the cell touches, rounded outward."""

    def bound(self, enough: float) -> Bound:
        """Bound the error. No effort is owed to a bound below `enough`."""

    def split(self) -> Sequence["Cell"]:
        """Cells that cover this one; none if splitting cannot lower its bound."""


def modulus_span(number: complex) -> Span:
    """Doubles round |number|."""
    square = _squared_modulus(number)
    low = high = abs(number)
    while Fraction(low) ** 2 > square:
        low = math.nextafter(low, 0)
    while Fraction(high) ** 2 < square:
        high = math.nextafter(high, math.inf)
    return Span(low, high)


def inside(direction: complex, modulus: float, radius: Span) -> complex:
    """A double by modulus·direction that is within `radius` exactly. An axis always has one."""
    modulus = float(radius.nearest(modulus))
    for nudge in (0, 5e-16, -5e-16):
        beta = modulus * (1 + nudge) * direction
        if all(map(radius.holds, modulus_span(beta))):
            return complex(beta)
    return modulus * 1j ** round(2 * cmath.phase(direction) / math.pi)


def _squared_modulus(number: complex) -> Fraction:
    return Fraction(number.real) ** 2 + Fraction(number.imag) ** 2
