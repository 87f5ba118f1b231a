"""How a candidate's arguments and values differ from kerrcert's.

A candidate's f(α, z, γ) stands for scale/(2ħ) · f(α, β, Γ) with Γ = gamma_factor·γ and
β = e^{−iθ}·z/√(2ħ). θ is the rotation, plus Γ if the phase is n² in place of n(n − 1). Those β are
no doubles, so the reference receives them as balls, and the candidate is judged at the very doubles
it was given.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from fractions import Fraction
from typing import Any

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import ArrayLike, NDArray

import reference
from reference.precision import working_bits
from verify.arguments import real, switch
from verify.checking.products import Product, terms, tidied
from verify.enclosure import Function
from verify.errors import InputError
from verify.state import Point

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

# Enough for the |α|² radians that an input is amplified by, at any |α| that doubles resolve.
_GUARD_BITS = 512


@dataclass(frozen=True, kw_only=True)
class Convention:
    """The defaults are kerrcert's own: ψₙ ∝ αⁿ·exp(iΓn(n − 1))/√n!, and ∫f d²β = 1."""

    scale: str | float = "1"
    """The candidate's values are this many times ours: a number, or text such as "pi/2"."""
    hbar: float = 0.5
    """The second argument is x + ip with [x, p] = iħ, and values are densities over dx·dp."""
    gamma_factor: str | float = 1.0
    """The third argument times this is Γ: −1 for the other sign, 0.5 for χ/2, or text as "-pi"."""
    n_squared: bool = False
    """The phase is Γn², not Γn(n − 1)."""
    transposed: bool = False
    """The real and imaginary parts of the second argument are swapped."""
    rotation: str | float = 0.0
    """Its state is ours turned anticlockwise by this angle, as if α were α·exp(i·rotation). A
    number of radians, or text such as "pi/2", "30deg" or "0.3-2*photons*gamma", with our Γ."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "scale", tidied(self.scale).removesuffix(".0"))
        object.__setattr__(self, "hbar", real("hbar", self.hbar))
        for name in ("gamma_factor", "rotation"):
            object.__setattr__(self, name, _number_or_text(name, getattr(self, name)))
        for name in ("n_squared", "transposed"):
            object.__setattr__(self, name, switch(name, getattr(self, name)))
        if not (math.isfinite(self.hbar) and self.hbar > 0):
            raise InputError(f"hbar must be a positive number; got {self.hbar}")
        if not 1e-99 < abs(_factor("gamma_factor", self.gamma_factor).ratio) < 1e99:
            raise InputError(f"the gamma factor must be finite and not 0; got {self.gamma_factor}")
        if not 1e-99 < abs(_factor("scale", self.scale).ratio) / (2 * Fraction(self.hbar)) < 1e99:
            raise InputError(f"the scale over 2ħ must lie in 1e-99 to 1e99; got {self.scale!r}")
        _turns(self)

    @property
    def flags(self) -> str:
        """The command-line flags that declare this convention; empty for kerrcert's own."""
        words = []
        for name, value in changes(self).items():
            flag, text = "--" + name.replace("_", "-"), str(value).removesuffix(".0")
            quoted = f"'{text}'" if "*" in text else text
            words.append(flag if value is True else f"{flag}={quoted}")
        return " ".join(words)


@dataclass(frozen=True)
class Translation:
    """Arguments and values, carried between a declared convention and kerrcert's own.

    What is rounded serves screening and diagnosis. Verdicts take the balls, which are worked out
    at the current precision.
    """

    declared: Convention

    @property
    def key(self) -> str:
        """What sets this convention's exact values apart in the cache."""
        return self.declared.flags

    @property
    def factor(self) -> float:
        """The candidate's value over ours, at the same physical point."""
        return _factor("scale", self.declared.scale).rounded() / (2 * self.declared.hbar)

    @property
    def gamma_factor(self) -> float:
        return _factor("gamma_factor", self.declared.gamma_factor).rounded()

    def to_standard(
        self, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike
    ) -> tuple[Complexes, Complexes, Floats]:
        """Our arguments for the candidate's, rounded."""
        alpha = np.asarray(alpha, dtype=complex)
        ours = self.gamma_factor * np.asarray(gamma, dtype=float)
        place = self.swapped(np.asarray(beta, dtype=complex)) / math.sqrt(2 * self.declared.hbar)
        if _turns(self.declared):
            place = place * np.exp(-1j * self._angle(alpha, ours))
        return alpha, place, ours

    def from_standard(self, point: Point) -> Point:
        """The candidate's arguments nearest to one of our points."""
        place = point.beta * math.sqrt(2 * self.declared.hbar)
        if _turns(self.declared):
            place *= np.exp(1j * self._angle(point.alpha, point.gamma))
        beta = complex(self.swapped(np.asarray(place)))
        return point._replace(beta=beta, gamma=point.gamma / self.gamma_factor + 0.0)

    def swapped(self, beta: Complexes) -> Complexes:
        return np.asarray(1j * beta.conj()) if self.declared.transposed else beta

    def gamma(self, gamma: float) -> Fraction | arb:
        """Our Γ for the candidate's third argument; a ball only if π enters it."""
        factor = _factor("gamma_factor", self.declared.gamma_factor)
        return factor.ball() * arb(gamma) if factor.pi else factor.ratio * Fraction(gamma)

    def unit(self, alpha: complex, gamma: float) -> acb:
        """Our β over the candidate's second argument, once that is `swapped`."""
        ours, photons = self.gamma(gamma), arb(alpha.real) ** 2 + arb(alpha.imag) ** 2
        if isinstance(ours, Fraction):
            ours = arb(fmpq(ours.numerator, ours.denominator))
        turns = _turns(self.declared)
        angle = sum(
            math.prod([ours] * one.gamma + [photons] * one.photons) * one.ball() for one in turns
        )
        return acb(0, -angle).exp() / (2 * arb(self.declared.hbar)).sqrt()

    def factor_ball(self) -> arb:
        return _factor("scale", self.declared.scale).ball() / (2 * arb(self.declared.hbar))

    def exact(self, function: Function, point: Point, *, digits: int, relative: bool) -> arb:
        """The value that a right candidate has at its own arguments `point`."""
        evaluate = getattr(reference, function)
        if not self.key:
            return point.evaluate(evaluate, digits=digits, relative=relative)
        spare = 0 if relative else max(0, math.ceil(math.log10(abs(self.factor))))
        with working_bits(4 * (digits + spare) + _GUARD_BITS):
            place = acb(complex(self.swapped(np.asarray(point.beta))))
            return self.factor_ball() * evaluate(
                point.alpha,
                place * self.unit(point.alpha, point.gamma),
                self.gamma(point.gamma),
                digits=digits + spare + 1,
                relative=relative,
                **point.noise.keywords(),
            )

    def _angle(self, alpha: Any, gamma: Any) -> Any:
        turns = _turns(self.declared)
        return sum(
            one.rounded() * gamma**one.gamma * abs(alpha) ** (2 * one.photons) for one in turns
        )


def changes(convention: Convention) -> dict[str, Any]:
    """The fields that are not at their defaults."""
    values = ((field, getattr(convention, field.name)) for field in fields(convention))
    return {field.name: value for field, value in values if value != field.default}


def in_version_1(convention: Convention) -> bool:
    """Whether the first version of the stored formats can state it."""
    return not convention.rotation and not isinstance(convention.gamma_factor, str)


def convention_json(convention: Convention) -> dict[str, Any]:
    return {key: one for key, one in asdict(convention).items() if one or key != "rotation"}


def stored_convention(data: Any) -> Convention | None:
    with suppress(TypeError, ValueError):
        return Convention(**data) if isinstance(data, Mapping) else None
    return None


def _number_or_text(name: str, value: Any) -> str | float:
    if not isinstance(value, str):
        return real(name, value) + 0.0
    with suppress(ValueError):
        return float(tidied(value)) + 0.0
    return tidied(value)


def _factor(name: str, value: str | float) -> Product:
    try:
        (product,) = terms(value)
    except (ValueError, OverflowError):
        raise InputError(
            f"the {name} must be a finite number, or such as pi/2 or 2*pi; got {value!r}"
        ) from None
    return product


def _turns(convention: Convention) -> list[Product]:
    """The terms of θ."""
    try:
        turns = terms(convention.rotation, ("pi", "deg", "gamma", "photons"))
    except (ValueError, OverflowError):
        raise InputError(
            "the rotation must be an angle in radians, or such as pi/2, 30deg or "
            f"0.3-2*photons*gamma; got {convention.rotation!r}"
        ) from None
    return [one for one in (*turns, Product(Fraction(convention.n_squared), gamma=1)) if one.ratio]


STANDARD = Convention()
