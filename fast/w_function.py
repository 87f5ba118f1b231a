"""The Wigner function."""

import cmath
import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fast.accuracy import check_tolerance, warn_if_missed
from fast.batches import Batch, broadcast
from fast.harmonics import Harmonics, depth_for, harmonics_of
from fast.kernels import cat
from fast.kernels.compiled import Complexes, Floats
from fast.kernels.double_double import Pair
from fast.kernels.elementary import EPSILON
from fast.kernels.frame import is_coherent, uncertainty
from fast.kernels.places import locate
from fast.point_sums import sum_at_places
from fast.polar_table import FEWEST_POINTS, interpolate_where_cheaper
from fast.threads import in_slices

_MOST_ORDERS = 600_000_000  # reached by a bright banana near χ = 70
_BRIGHTEST_RING = 3.3e7  # SciPy's I_k(z) is NaN from |z| = 2³⁰ on, and |z| reaches 32|α|
_POINTS_A_SLICE = 1 << 15


def wigner(
    alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *, tol: float | None = None
) -> Floats:
    """W(β) for ψ = exp(iΓ·n̂(n̂−1))|α⟩, with ∫W d²β = 1. The arguments broadcast.

    `tol` is the absolute error allowed; without it the work goes to full precision. An
    `AccuracyWarning` is given if the estimated error exceeds it. Many points of one state share
    their work, so pass them in one call. An argument that is not finite gives NaN in its place
    alone.
    """
    check_tolerance(tol)
    values, error = broadcast(partial(_fill, depth_for(tol)), alpha, beta, gamma)
    warn_if_missed("wigner", error, tol)
    return values


def _fill(depth: float, batch: Batch, out: Floats) -> float:
    worst = 0.0
    for state in range(batch.alphas.size):
        part = slice(batch.starts.item(state), batch.starts.item(state + 1))
        alpha, gamma = batch.alphas.item(state), tuple(batch.gammas[state].tolist())
        worst = max(worst, _one_state(alpha, gamma, batch.beta[part], depth, out[part]))
    return worst


def _one_state(alpha: complex, gamma: Pair, beta: Complexes, depth: float, out: Floats) -> float:
    if not (cmath.isfinite(alpha) and math.isfinite(gamma[0])):
        out[:] = math.nan
        return 0.0
    a = 2 * abs(alpha / 2)  # inf, and not an exception, if it overflows
    if is_coherent(a, gamma[0]):
        return _coherent(alpha, beta, out)
    blur = uncertainty(a, gamma[0])
    if blur >= 0.1:
        return _unresolved(a, beta, out)
    if (pairs := cat.pairs_of_lobes(alpha, gamma)).size:
        in_slices(lambda part: cat.add_up(pairs, beta[part], out[part]), out.size, _POINTS_A_SLICE)
        return EPSILON * (24 + 12 * a) + 4 * blur
    harmonics = harmonics_of(alpha, gamma, depth)
    if harmonics.count > _MOST_ORDERS or (harmonics.stride == 1 and a > _BRIGHTEST_RING):
        return _unresolved(a, beta, out)
    return (harmonics.error + 4 * blur) if _by_harmonics(harmonics, beta, out) else math.exp(-depth)


def _coherent(alpha: complex, beta: Complexes, out: Floats) -> float:
    with np.errstate(all="ignore"):
        gap = beta - alpha
        gaussian = 2 / math.pi * np.exp(-2 * (gap.real**2 + gap.imag**2))
    out[:] = np.where(np.isfinite(beta), gaussian, math.nan)
    return 4 * EPSILON


def _unresolved(a: float, beta: Complexes, out: Floats) -> float:
    """All that is known: W vanishes outside the circle |β| = |α|, and |W| ≤ 2/π."""
    out[:] = np.where(np.isfinite(beta), 0.0, math.nan)
    with np.errstate(all="ignore"):
        inside = np.abs(beta / 2) <= a / 2 * (1 + 8 * EPSILON) + 10
    return 2 / math.pi if inside.any() else 0.0


def _by_harmonics(harmonics: Harmonics, beta: Complexes, out: Floats) -> bool:
    """Fill `out`, and say whether any point was on the state."""

    def find(part: slice) -> tuple[Floats, Floats]:
        places, indices = np.empty((out[part].size, 3)), np.empty(out[part].size, np.int64)
        state = (
            harmonics.alpha,
            harmonics.gamma,
            harmonics.shear,
            harmonics.radial,
            harmonics.sector,
        )
        count = locate(*state, beta[part], places, indices, out[part])
        return places[:count], indices[:count] + part.start

    places, indices = map(
        np.concatenate, zip(*in_slices(find, out.size, _POINTS_A_SLICE), strict=True)
    )
    if indices.size >= FEWEST_POINTS and harmonics.fits_one_ladder:
        values = np.empty(indices.size)
        rest = ~interpolate_where_cheaper(harmonics, places, values)
        if rest.any():
            values[rest] = sum_at_places(harmonics, places[rest])
        out[indices] = values
    elif indices.size:
        out[indices] = sum_at_places(harmonics, places)
    return bool(indices.size)
