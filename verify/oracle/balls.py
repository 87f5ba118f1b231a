"""Balls as text, without rounding: `arb` does not pickle, and its decimal form is not exact."""

from flint import arb


def pack(ball: arb) -> str:
    """The mantissas and exponents of a finite ball's midpoint and radius, in hexadecimal."""
    return " ".join(f"{int(n):x}" for n in (*ball.mid().man_exp(), *ball.rad().man_exp()))


def unpack(text: str) -> arb:
    """The ball that was packed, whatever the working precision."""
    mid_mantissa, mid_exponent, rad_mantissa, rad_exponent = (int(n, 16) for n in text.split())
    return arb((mid_mantissa, mid_exponent), (rad_mantissa, rad_exponent))
