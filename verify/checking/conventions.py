"""How a candidate's arguments and values differ from kerrcert's.

A candidate's f(α, z, γ) stands for scale/(2ħ) · f(α, β, Γ) with β = z/√(2ħ) and Γ = gamma_factor·γ.
With the phase n² in place of n(n − 1), β is also turned by e^{−iΓ}. Those β are no doubles, so
the reference receives them as balls, and the candidate is judged at the very doubles it was given.
"""

import math
import re
from dataclasses import dataclass, fields
from fractions import Fraction

import numpy as np
from flint import acb, arb, ctx, fmpq
from numpy.typing import ArrayLike, NDArray

import reference
from verify.arguments import real, switch
from verify.enclosure import Function, Point
from verify.errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

_FACTOR = r"(?:pi|π|(?:\d{1,40}\.?\d{0,40}|\.\d{1,40})(?:e[-+]?\d{1,2})?)"
_PRODUCT = re.compile(rf"-?{_FACTOR}(?:[*/]{_FACTOR}){{0,3}}")
# Enough for the |α|² radians that an input is amplified by, at any |α| that doubles resolve.
_GUARD_BITS = 512


@dataclass(frozen=True, kw_only=True)
class Convention:
    """The defaults are kerrcert's own: ψₙ ∝ αⁿ·exp(iΓn(n − 1))/√n!, and ∫f d²β = 1."""

    scale: str | float = "1"
    """The candidate's values are this many times ours: a number, or text such as "pi/2"."""
    hbar: float = 0.5
    """The second argument is x + ip with [x, p] = iħ, and values are densities over dx·dp."""
    gamma_factor: float = 1.0
    """The third argument times this is Γ: −1 for the other sign, 0.5 for a Hamiltonian's χ/2."""
    n_squared: bool = False
    """The phase is Γn², not Γn(n − 1)."""
    transposed: bool = False
    """The real and imaginary parts of the second argument are swapped."""

    def __post_init__(self) -> None:
        object.__setattr__(
            self, "scale", str(self.scale).replace(" ", "").lower().removesuffix(".0")
        )
        for name in ("hbar", "gamma_factor"):
            object.__setattr__(self, name, real(name, getattr(self, name)))
        for name in ("n_squared", "transposed"):
            object.__setattr__(self, name, switch(name, getattr(self, name)))
        if not (math.isfinite(self.hbar) and self.hbar > 0):
            raise InputError(f"hbar must be a positive number; got {self.hbar}")
        if not 1e-99 < abs(self.gamma_factor) < 1e99:
            raise InputError(f"the gamma factor must be finite and not 0; got {self.gamma_factor}")
        _scale_parts(self)

    @property
    def flags(self) -> str:
        """The command-line flags that declare this convention; empty for kerrcert's own."""
        words = []
        for field in fields(self):
            value, flag = getattr(self, field.name), "--" + field.name.replace("_", "-")
            if value != field.default:
                text = str(value).removesuffix(".0")
                quoted = f"'{text}'" if "*" in text else text
                words.append(flag if value is True else f"{flag}={quoted}")
        return " ".join(words)


@dataclass(frozen=True)
class Translation:
    """Arguments and values, carried between a declared convention and kerrcert's own."""

    declared: Convention

    @property
    def key(self) -> str:
        """What sets this convention's exact values apart in the cache."""
        return self.declared.flags

    @property
    def factor(self) -> float:
        """The candidate's value over ours, at the same physical point."""
        ratio, power = _scale_parts(self.declared)
        return float(ratio) * math.pi**power / (2 * self.declared.hbar)

    def to_standard(
        self, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike
    ) -> tuple[Complexes, Complexes, Floats]:
        """Our arguments for the candidate's, rounded: for screening, never for a verdict."""
        ours = self.declared.gamma_factor * np.asarray(gamma, dtype=float)
        place = self._swapped(np.asarray(beta, dtype=complex)) / math.sqrt(2 * self.declared.hbar)
        if self.declared.n_squared:
            place = place * np.exp(-1j * ours)
        return np.asarray(alpha, dtype=complex), place, ours

    def from_standard(self, point: Point) -> Point:
        """The candidate's arguments nearest to one of our points."""
        place = point.beta * math.sqrt(2 * self.declared.hbar)
        if self.declared.n_squared:
            place *= np.exp(1j * point.gamma)
        beta = complex(self._swapped(np.asarray(place)))
        return Point(point.alpha, beta, point.gamma / self.declared.gamma_factor + 0.0)

    def exact(self, function: Function, point: Point, *, digits: int, relative: bool) -> arb:
        """The value that a right candidate has at its own arguments `point`."""
        evaluate = getattr(reference, function)
        if not self.key:
            return evaluate(*point, digits=digits, relative=relative)
        gamma = Fraction(self.declared.gamma_factor) * Fraction(point.gamma)
        spare = 0 if relative else max(0, math.ceil(math.log10(abs(self.factor))))
        ratio, power = _scale_parts(self.declared)
        with ctx.workprec(4 * (digits + spare) + _GUARD_BITS):
            beta = acb(complex(self._swapped(np.asarray(point.beta))))
            beta /= (2 * arb(self.declared.hbar)).sqrt()
            if self.declared.n_squared:
                beta *= acb(0, -_ball(gamma)).exp()
            value = evaluate(point.alpha, beta, gamma, digits=digits + spare + 1, relative=relative)
            return value * _ball(ratio) * arb.pi() ** power / (2 * arb(self.declared.hbar))

    def _swapped(self, beta: Complexes) -> Complexes:
        return np.asarray(1j * beta.conj()) if self.declared.transposed else beta


def _scale_parts(convention: Convention) -> tuple[Fraction, int]:
    """The scale as ratio·π^power."""
    text = str(convention.scale)
    if not _PRODUCT.fullmatch(text):
        raise InputError(f"the scale must be a number, or such as pi/2 or 2*pi; got {text!r}")
    ratio, power = Fraction(-1 if text.startswith("-") else 1), 0
    for operator, factor in re.findall(rf"([*/]?)({_FACTOR})", text):
        exponent = -1 if operator == "/" else 1
        if factor in ("pi", "π"):
            power += exponent
        elif Fraction(factor) == 0:
            raise InputError(f"the scale must be finite and not 0; got {text!r}")
        else:
            ratio *= Fraction(factor) ** exponent
    if not 1e-99 < abs(ratio) / (2 * Fraction(convention.hbar)) < 1e99:
        raise InputError(f"the scale over 2ħ must lie between 1e-99 and 1e99; got {text!r}")
    return ratio, power


STANDARD = Convention()


def _ball(number: Fraction) -> arb:
    return arb(fmpq(number.numerator, number.denominator))
