"""FLINT's global precision, and small conversions between balls and planning numbers."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flint import acb, arb, ctx

LN2 = math.log(2)
_LOCK = threading.RLock()


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    """Set FLINT's precision for a block. The setting is global, so threads take turns."""
    with _LOCK:
        found = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = found


def magnitude_bits(x: arb | acb) -> int:
    """An integer e with |x| < 2^e, for a finite ball."""
    mantissa, exponent = x.abs_upper().man_exp()
    return int(exponent) + mantissa.bit_length()


def ceiling(x: arb) -> int:
    """An integer at or above every point of a finite ball."""
    mantissa, exponent = x.upper().man_exp()
    if exponent >= 0:
        return int(mantissa) << int(exponent)
    return -(-int(mantissa) >> min(int(-exponent), mantissa.bit_length() + 1))


def floor(x: arb) -> int:
    """An integer at or below every point of a finite ball."""
    return -ceiling(-x)


def nearest(x: arb) -> int:
    """An integer next to the midpoint of a finite ball."""
    return floor(x.mid() + 0.5)


def plus_minus(bound: arb) -> arb:
    """The ball 0 ± bound."""
    return arb(0, bound.abs_upper()) if bound.is_finite() else arb(0, math.inf)


def disc(bound: arb) -> acb:
    """A complex ball that holds every number of modulus up to `bound`."""
    error = plus_minus(bound)
    return acb(error, error)


def cis(angle: arb) -> acb:
    """e^{i·angle}."""
    return acb(0, angle).exp()


def norm(z: acb) -> arb:
    """|z|²."""
    return z.real * z.real + z.imag * z.imag
