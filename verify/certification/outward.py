"""Bounds as decimal text, rounded outward, so that they hold for whoever reads the digits."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from flint import arb

from verify.enclosure import Enclosure

BOUND_DIGITS = 3


def upper_text(bound: float) -> str:
    return _text(bound, ROUND_CEILING)


def error_text(enclosure: Enclosure) -> list[str]:
    """[lower, upper]."""
    return [_text(enclosure.lower, ROUND_FLOOR), upper_text(enclosure.upper)]


def ball_text(ball: arb, digits: int) -> dict[str, str]:
    """A decimal midpoint of about `digits` digits, and a radius that covers its rounding too."""
    middle, radius, exponent = (int(part) for part in ball.mid_rad_10exp(digits))
    # FLINT keeps many more digits than asked for, or than the radius leaves meaningful.
    drop = max(0, _length(middle) - digits, _length(radius) - BOUND_DIGITS + 1)
    unit = 10**drop
    short = (2 * middle + unit) // (2 * unit)
    radius += abs(middle - short * unit)
    spare = max(0, _length(radius) - BOUND_DIGITS)
    return {
        "midpoint": _scientific(short, exponent + drop),
        "radius": _scientific(-(-radius // 10**spare), exponent + spare),
    }


def _length(number: int) -> int:
    return Decimal(number).adjusted() + 1  # `str` refuses an int of some thousand digits


def _scientific(mantissa: int, exponent: int) -> str:
    """mantissa·10^exponent. The exponent can be past what `Decimal` holds."""
    if mantissa == 0:
        return "0"
    digits = str(Decimal(abs(mantissa)))
    point = f"{digits[0]}.{digits[1:]}".rstrip(".")
    return f"{'-' * (mantissa < 0)}{point}e{exponent + len(digits) - 1:+03d}"


def _text(bound: float, rounding: str) -> str:
    rounded = Context(prec=BOUND_DIGITS, rounding=rounding).create_decimal(bound)
    if not rounded.is_finite():
        return "inf"
    exponent = rounded.adjusted() - BOUND_DIGITS + 1
    return _scientific(int(rounded.scaleb(-exponent)), exponent)
