"""The orders whose rings lie in a range of radii, found without visiting the others.

Write Γ/π = p/q + ε/q with q near the root of the number of orders. From k to k + q the angle kΓ
moves by only επ, so the orders of each remainder modulo q enter the range in a few runs.
"""

import math
from fractions import Fraction

import numpy as np

from fast.kernels.circle_constants import PI
from fast.kernels.compiled import Floats
from fast.kernels.double_double import Pair

_PI = Fraction(PI[0]) + Fraction(PI[1])
_MARGIN = 1e-9  # in half turns, for rounding


def steps_within(
    gamma: Pair, stride: float, count: int, sags: tuple[float, float], most: int
) -> Floats | None:
    """At least every j < count with 1 − |cos(j·stride·Γ)| within `sags`; None if over `most`."""
    near, far = (2 / math.pi * math.asin(math.sqrt(min(max(s, 0), 1) / 2)) for s in sags)
    ratio = (Fraction(gamma[0]) + Fraction(gamma[1])) * Fraction(stride) / _PI % 1
    p, q = ratio.limit_denominator(math.isqrt(count)).as_integer_ratio()
    slip = float(ratio * q - p) or 1e-30
    remainders = np.arange(q)
    # Mirrored if need be, so that the angle grows along each run.
    angles = math.copysign(1, slip) * (remainders * p % q + remainders * slip) / q % 1
    windings = np.arange(-1, math.ceil(abs(slip) * (count / q + 1)) + 2)[:, np.newaxis]
    low, high = (
        (np.concatenate([windings + edge for edge in edges]) + margin - angles) / abs(slip)
        for edges, margin in (((near, -far), -_MARGIN), ((far, -near), _MARGIN))
    )
    ends = (count - 1 - remainders) // q + 1
    first = np.clip(np.ceil(low), 0, ends).astype(np.int64).ravel()
    lengths = np.maximum(np.clip(np.floor(high) + 1, 0, ends).astype(np.int64).ravel() - first, 0)
    if lengths.sum() > most:
        return None
    starts = (first - np.cumsum(lengths) + lengths) * q + np.resize(remainders, first.size)
    steps = np.sort(np.repeat(starts, lengths) + q * np.arange(lengths.sum()))
    return steps[np.diff(steps, prepend=-1) > 0].astype(float)
