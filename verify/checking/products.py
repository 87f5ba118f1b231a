"""Exact factors and angles as a user types them: pi/2, -2pi, 30deg, 0.3+2*photons*gamma."""

import math
import re
from collections.abc import Collection
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import arb, fmpq

_NUMBER = r"(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:e[-+]?\d{1,2})?"
_NAME = "pi|deg|gamma|photons"
_FACTOR = f"(?:{_NUMBER}|{_NAME})"
_TERM = rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,4}}"
# 2pi is 2*pi, but 1/2pi could be read in two ways.
_IMPLIED = re.compile(rf"(/?)({_NUMBER})(?={_NAME})")


class Product(NamedTuple):
    """ratio·π^pi·Γ^gamma·(|α|²)^photons."""

    ratio: Fraction
    pi: int = 0
    gamma: int = 0
    photons: int = 0

    def rounded(self) -> float:
        """The constant part."""
        return float(self.ratio) * math.pi**self.pi

    def ball(self) -> arb:
        """The constant part, at the working precision."""
        return arb(fmpq(self.ratio.numerator, self.ratio.denominator)) * arb.pi() ** self.pi


def tidied(value: object) -> str:
    text = str(value).replace(" ", "").lower()
    return text.replace("π", "pi").replace("γ", "gamma").replace("°", "deg").replace("−", "-")


@lru_cache(maxsize=1024)
def terms(value: str | float, names: Collection[str] = ("pi",)) -> tuple[Product, ...]:
    """The products of a sum of numbers and these names. Raises ValueError."""
    if not isinstance(value, str):
        return (Product(Fraction(value)),)
    text = _IMPLIED.sub(lambda found: found[0] if found[1] else f"{found[0]}*", value)
    if not re.fullmatch(rf"[-+]?{_TERM}(?:[-+]{_TERM}){{0,3}}", text):
        raise ValueError(value)
    return tuple(_product(one, names) for one in re.findall(rf"[-+]?{_TERM}", text))


def _product(text: str, names: Collection[str]) -> Product:
    ratio, powers = Fraction(-1 if text.startswith("-") else 1), dict.fromkeys(_NAME.split("|"), 0)
    for operator, factor in re.findall(rf"([*/]?)({_FACTOR})", text):
        exponent = -1 if operator == "/" else 1
        if factor in names:
            powers[factor] += exponent
        elif factor in powers or (exponent < 0 and not Fraction(factor)):
            raise ValueError(text)
        else:
            ratio *= Fraction(factor) ** exponent
    if min(powers["gamma"], powers["photons"]) < 0 or not abs(ratio) < 1e200:
        raise ValueError(text)
    degrees = powers.pop("deg")
    powers["pi"] += degrees
    return Product(ratio / Fraction(180) ** degrees, **powers)
