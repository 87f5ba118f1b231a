"""Lets FLINT's balls be pickled, so that a worker process can return them. Nothing is rounded."""

import copyreg
import math
from typing import Any

from flint import acb, arb

_Dyadic = tuple[int, int] | float  # mantissa and exponent, or a value that is not finite


def _dyadic(x: arb) -> _Dyadic:
    if not x.is_finite():
        return math.nan if x.is_nan() else float(x)
    mantissa, exponent = x.man_exp()
    return int(mantissa), int(exponent)


def ball(midpoint: _Dyadic, radius: _Dyadic) -> arb:
    """Pickles name this function, so it keeps its name and its module."""
    return arb(midpoint, radius)


def _reduce_real(x: arb) -> tuple[Any, ...]:
    return ball, (_dyadic(x.mid()), _dyadic(x.rad()))


def _reduce_complex(z: acb) -> tuple[Any, ...]:
    return acb, (z.real, z.imag)


def register() -> None:
    copyreg.pickle(arb, _reduce_real)
    copyreg.pickle(acb, _reduce_complex)
