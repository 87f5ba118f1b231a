"""Symbols and numbers as a reader expects them: 1.3×10⁻⁶, with bounds rounded up."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

SYMBOLS = {"husimi": "Q", "wigner": "W"}
QUANTITY_SYMBOLS = {"alpha": "|α|", "beta": "|β|", "gamma": "Γ", "chi": "χ"}
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_RAISED)


def number(value: float | str, digits: int = 3) -> str:
    """Rounded to nearest. Whole numbers of type `int` are kept whole, and text passes through."""
    if isinstance(value, int):
        return f"{value:,}".replace(",", "\u202f" if abs(value) > 9999 else "").replace("-", "−")
    return _format(value, digits, ROUND_HALF_EVEN)


def bound(value: float | str, digits: int = 2) -> str:
    """Rounded up, so that an upper bound stays one."""
    return _format(value, digits, ROUND_CEILING)


def bound_below(value: float | str, digits: int = 2) -> str:
    """Rounded down, so that a lower bound stays one."""
    return _format(value, digits, ROUND_FLOOR)


def _format(value: float | str, digits: int, rounding: str) -> str:
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "not finite"
    if value == 0:
        return "0"
    rounded = Context(digits, rounding).plus(Decimal(float(value))).normalize()
    sign, size, exponent = "−" * (rounded < 0), abs(rounded), rounded.adjusted()
    if -3 < exponent < 4:
        return f"{sign}{size:f}"
    mantissa = f"{size.scaleb(-exponent):f}"
    return sign + ("" if mantissa == "1" else f"{mantissa}×") + power_of_ten(exponent)
