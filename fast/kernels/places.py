"""The coordinates that W is summed in: d = |β| − |α|, and the sheared angle c = shear·d − φ."""

import cmath
import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import Complexes, Floats, Integers, kernel
from fast.kernels.frame import Frame, angle, frame_of, radius

_BLOCK = 248


@kernel
def locate(
    alpha: complex,
    gamma: dd.Pair,
    amplitude: dd.Pair,
    zoom: dd.Pair,
    lag: dd.Pair,
    shear: float,
    radial: tuple[float, float],
    sector: tuple[float, float, float],
    beta: Complexes,
    places: Floats,
    indices: Integers,
    out: Floats,
) -> int:
    """List the points whose d and c (in turns) are in the given ranges, and count them.

    `places` gets a row (d, its low part, c) for each, and `indices` its place in `beta`. `out`
    becomes 0, or NaN where β is not finite. Noise makes d = zoom·|β| − amplitude, and leaves
    the peak behind the pure state's by the angle `lag`.
    """
    frame = frame_of(alpha, gamma)
    if lag[0]:
        frame = Frame(amplitude, frame.photons, gamma, dd.rotate(frame.turn_back, dd.phasor(lag)))
    middle, half_width = (sector[0] + sector[1]) / 2, (sector[1] - sector[0]) / 2
    high, low, turns = np.empty(_BLOCK), np.empty(_BLOCK), np.empty(_BLOCK)
    count = 0
    for start in range(0, beta.size, _BLOCK):
        block, results = beta[start : start + _BLOCK], out[start : start + _BLOCK]
        near = 0
        for n in range(block.size):
            high[n], low[n] = dd.subtract(dd.multiply(radius(block[n]), zoom), amplitude)
            near += (radial[0] <= high[n]) & (high[n] <= radial[1])
            results[n] = 0.0 if cmath.isfinite(block[n]) else math.nan
        if not near:
            continue
        for n in range(block.size):
            b = radius(block[n])
            phi = angle(frame, block[n], b)
            c = dd.to_turns(dd.subtract(dd.scale((high[n], low[n]), shear), phi))
            turns[n] = c if b[0] > 1e-100 else 0.0  # the origin has no angle
        for n in range(block.size):
            aside = turns[n] - middle - sector[2] * high[n]
            in_sector = abs(aside - np.rint(aside)) <= half_width
            if in_sector and radial[0] <= high[n] <= radial[1]:
                places[count, 0], places[count, 1], places[count, 2] = high[n], low[n], turns[n]
                indices[count] = start + n
                count += 1
    return count
