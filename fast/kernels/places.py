"""The coordinates that W is summed in: d = |β| − |α|, and the sheared angle c = shear·d − φ."""

import cmath
import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import Complexes, Floats, Integers, kernel
from fast.kernels.frame import angle, frame_of, radius, small_angle

_BLOCK = 248


@kernel
def locate(
    alpha: complex,
    gamma: dd.Pair,
    shear: float,
    radial: tuple[float, float],
    sector: tuple[float, float],
    beta: Complexes,
    places: Floats,
    indices: Integers,
    out: Floats,
) -> int:
    """List the points whose d and c (in turns) are in the given ranges, and count them.

    `places` gets a row (d, its low part, c) for each, and `indices` its place in `beta`. `out`
    becomes 0, or NaN where β is not finite.
    """
    frame = frame_of(alpha, gamma)
    middle, half_width = (sector[0] + sector[1]) / 2, (sector[1] - sector[0]) / 2
    high, low, turns = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    count = 0
    for start in range(0, beta.size, _BLOCK):
        block = beta[start : start + _BLOCK]
        for n in range(block.size):
            b = radius(block[n])
            d = dd.subtract(b, frame.amplitude)
            phi, is_small = small_angle(frame.turn_back, block[n], b)
            high[n], low[n] = d
            turns[n] = dd.to_turns(dd.subtract(dd.scale(d, shear), phi)) if is_small else math.nan
        for n in range(block.size):
            out[start + n] = 0.0 if cmath.isfinite(block[n]) else math.nan
            if not radial[0] <= high[n] <= radial[1]:
                continue
            c = turns[n]
            if math.isnan(c):
                b = radius(block[n])
                phi = angle(frame, block[n], b) if b[0] > 1e-100 else (0.0, 0.0)
                c = dd.to_turns(dd.subtract(dd.scale((high[n], low[n]), shear), phi))
            if abs(c - middle - np.rint(c - middle)) <= half_width:
                places[count, 0], places[count, 1], places[count, 2] = high[n], low[n], c
                indices[count] = start + n
                count += 1
    return count
