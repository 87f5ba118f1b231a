"""Polar coordinates about a state's peak: d = |β| − |α| and φ = arg(β/α) − (2|α|² − 1)Γ.

Both are small differences of large numbers, and Q and W magnify an error in φ by |α|. They are
the only quantities of a point that need more than double precision.
"""

import math
from typing import NamedTuple

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.circle_constants import ROOT_COUNT
from fast.kernels.compiled import compiled, fma, inlined, kernel, polynomial
from fast.kernels.double_double import Pair, Phasor

SMALL_SINE = 0.25
# arcsin s = s + s³·Σ_n _ARCSINE[n]·s^{2n}, to 1e-19 up to SMALL_SINE
_ARCSINE = tuple(math.comb(2 * n, n) / 4**n / (2 * n + 1) for n in range(1, 14))


class Frame(NamedTuple):
    amplitude: Pair  # a = |α|
    photons: Pair  # a²
    gamma: Pair  # Γ, within ±π/2
    turn_back: Phasor  # takes the peak to the positive real axis


@compiled
def frame_of(alpha: complex, gamma: Pair) -> Frame:
    photons = dd.norm(alpha.real, alpha.imag)
    a = dd.square_root(photons)
    kerr_turn = dd.multiply(gamma, dd.subtract((1.0, 0.0), dd.scale(photons, 2.0)))
    direction = dd.divide((alpha.real, 0.0), a), dd.divide((-alpha.imag, 0.0), a)
    return Frame(a, photons, gamma, dd.rotate(direction, dd.phasor(kerr_turn)))


@inlined
def radius(beta: complex) -> Pair:
    return dd.square_root(dd.norm(beta.real, beta.imag))


@inlined
def small_angle(turn_back: Phasor, beta: complex, b: Pair) -> tuple[Pair, bool]:
    """arg(β·turn_back), and whether it is small enough for that value to hold."""
    cos, sin = turn_back
    sine = dd.divide(dd.add(dd.scale(sin, beta.real), dd.scale(cos, beta.imag)), b)
    s = sine[0]
    rest = fma(s * (s * s), polynomial(s * s, _ARCSINE), fma(0.5 * s * s, sine[1], sine[1]))
    holds = (abs(s) <= SMALL_SINE) & (cos[0] * beta.real > sin[0] * beta.imag)
    return dd.exact_sum(s, rest), holds


@inlined
def angle(frame: Frame, beta: complex, b: Pair) -> Pair:
    """φ anywhere, within 1e-20: a small angle from the nearest tabulated root of unity."""
    cos, sin = frame.turn_back
    index = np.rint(_rough_phase(beta * complex(cos[0], sin[0])) / dd.ROOT_STEP[0])
    index = index if abs(index) < ROOT_COUNT else 0.0  # a NaN must not index the table
    rest, _ = small_angle(dd.rotate(frame.turn_back, dd.root_of_unity(-index)), beta, b)
    return dd.add(dd.scale(dd.ROOT_STEP, index), rest)


@inlined
def _rough_phase(z: complex) -> float:
    """arg z within 0.01, at a tenth of the cost of atan2."""
    x, y = abs(z.real), abs(z.imag)
    tilt = (y - x) / (y + x)
    quadrant = math.pi / 4 + tilt * (0.9724 - 0.1919 * tilt * tilt)
    return math.copysign(quadrant if z.real >= 0 else math.pi - quadrant, z.imag)


@kernel
def is_coherent(a: float, gamma: float) -> bool:
    """Whether the state is a Gaussian. This spares the frame the |α| that it cannot hold."""
    return gamma == 0 or a < 1e-140 or (a > 1e12 and abs(gamma) * a * a * a < 1e-18)


@kernel
def uncertainty(a: float, gamma: float) -> float:
    """How far rounding in the frame can move a point, in units of β."""
    return 2e-32 * a * (1 + a * (a * abs(gamma)))


@kernel
def amplitude(alpha: complex) -> Pair:
    return radius(alpha)
