"""The quadrature of a noisy state, as the integral of its W along a line.

W is band-limited, so the trapezoid rule is exact once its nodes resolve the highest wave number
along the line. The state is turned and scaled, and not the nodes, which keeps them exact.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from fast.damped import DampedState
from fast.damped_harmonics import exact, pair_of
from fast.harmonics import FULL_DEPTH, Harmonics
from fast.kernels import double_double as dd
from fast.kernels.circle_constants import modulo_pi
from fast.kernels.compiled import Floats, Integers, kernel
from fast.kernels.double_double import Pair
from fast.kernels.ladder import SMALLEST_RADIUS
from fast.polar_table import radial_bandwidth
from fast.series import sum_series

MAX_NODES = 2_000_000  # for one x

_NODES_A_BATCH = 1 << 21
_MARGIN = 1.25  # on the wave number, for the curvature of the rings


def project(state: DampedState, x: Floats, angle: float, g: float) -> Floats:
    """The density at each x, in units that make β = g·(x + iy)/2."""
    half_angle, zoom = modulo_pi(angle / 2), Fraction(state.damping.zoom) * Fraction(g) / 2
    if state.is_gaussian:
        return _gaussian(state, x, half_angle, pair_of(zoom))
    harmonics = state.harmonics(FULL_DEPTH)
    if harmonics is None or not harmonics.fits_one_ladder:
        raise _too_large(state)
    lag = pair_of(exact(harmonics.lag) + 2 * exact(half_angle))
    harmonics = replace(harmonics, lag=lag, zoom=pair_of(zoom))
    step, first, counts = _nodes(harmonics, x)
    if 2 * counts.max() > MAX_NODES:
        raise _too_large(state)
    sums = np.zeros(x.size)
    batches = np.flatnonzero(np.diff(np.cumsum(2 * counts) // _NODES_A_BATCH)) + 1
    for part in np.split(np.arange(x.size), batches):
        sums[part] = _line_sums(harmonics, x[part], step[part], first[part], counts[part])
    return np.where(np.isnan(x), math.nan, np.maximum(sums * step * float(zoom) ** 2, 0.0))


def _too_large(state: DampedState) -> ValueError:
    return ValueError(
        f"the quadrature at |α| = {abs(state.alpha):g} with this Γ and so little noise is an "
        f"integral over more than {MAX_NODES:.0e} values of W; take a smaller |α| or Γ"
    )


def _gaussian(state: DampedState, x: Floats, half_angle: Pair, zoom: Pair) -> Floats:
    factor = pair_of(state.damping.shrink * Fraction(state.damping.zoom))
    with np.errstate(over="ignore"):
        gaps = _gaps(state.alpha, half_angle, factor, zoom, x)
        density = zoom[0] * math.sqrt(2 / math.pi) * np.exp(-2 * gaps**2)
    return np.where(np.isnan(gaps) & ~np.isnan(x), 0.0, density)


@kernel
def _gaps(alpha: complex, half_angle: Pair, factor: Pair, zoom: Pair, x: Floats) -> Floats:
    turn = dd.phasor(dd.scale(half_angle, -2.0))
    middle = dd.multiply(dd.rotate(((alpha.real, 0.0), (alpha.imag, 0.0)), turn)[0], factor)
    gaps = np.empty(x.size)
    for n in range(x.size):
        gaps[n] = dd.subtract(dd.scale(zoom, x[n]), middle)[0]
    return gaps


def _nodes(harmonics: Harmonics, x: Floats) -> tuple[Floats, Floats, Integers]:
    """For each x: h, j and n such that y = ±(j + ½)h, …, ±(j + n − ½)h cross the annulus."""
    inner, outer = (max(harmonics.amplitude + edge, 0.0) for edge in harmonics.radial)
    zoom, k_max = harmonics.zoom[0], harmonics.count * harmonics.stride
    across = np.fmin(np.abs(x), 2 * outer / zoom) * zoom
    low, high = (np.sqrt(np.maximum((b - across) * (b + across), 0)) for b in (inner, outer))
    ladder = next(harmonics.ladders(*harmonics.radial))
    radial = radial_bandwidth(ladder) + k_max * abs(harmonics.shear) + 8
    band = np.full(x.size, radial)
    if inner > SMALLEST_RADIUS:
        band = radial * np.maximum(high, 1.0) / outer + k_max / inner
    mantissa, exponent = np.frexp(2 * math.pi / (_MARGIN * band * zoom))
    step = np.ldexp(np.floor(32 * mantissa), exponent - 5)  # few bits, so nodes are exact
    first = np.floor(low / (step * zoom))
    return step, first, (np.ceil(high / (step * zoom)) - first).astype(np.int64)


def _line_sums(
    harmonics: Harmonics, x: Floats, step: Floats, first: Floats, counts: Integers
) -> Floats:
    owner = np.repeat(np.arange(x.size), counts)
    if not owner.size:
        return np.zeros(x.size)
    index = np.arange(owner.size) + (first - np.cumsum(counts) + counts)[owner]
    upper = x[owner] + 1j * ((index + 0.5) * step[owner])
    beta, values = np.concatenate((upper, upper.conj())), np.empty(2 * owner.size)
    beta.flags.writeable = False
    sum_series(harmonics, beta, values)
    return np.bincount(owner, values[: owner.size] + values[owner.size :], x.size).astype(float)
