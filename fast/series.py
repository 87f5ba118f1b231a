"""A state's Fourier series at given points, by the cheaper of a table and separate sums."""

import math

import numpy as np

from fast.harmonics import Harmonics
from fast.kernels.compiled import Complexes, Floats, Integers
from fast.kernels.elementary import EPSILON
from fast.kernels.places import locate
from fast.point_sums import sum_at_places
from fast.polar_table import FEWEST_POINTS, interpolate_where_cheaper
from fast.threads import in_slices

POINTS_A_SLICE = 1 << 15


def places_of(harmonics: Harmonics, beta: Complexes, out: Floats) -> tuple[Floats, Integers]:
    """The places of the points on the state, and their indices. `out` becomes 0, or NaN."""
    view = harmonics.exact_amplitude, harmonics.zoom, harmonics.lag
    extent = harmonics.shear, harmonics.radial, harmonics.sector

    def find(part: slice) -> tuple[Floats, Floats]:
        places, indices = np.empty((out[part].size, 3)), np.empty(out[part].size, np.int64)
        found = places, indices, out[part]
        count = locate(harmonics.alpha, harmonics.gamma, *view, *extent, beta[part], *found)
        return places[:count], indices[:count] + part.start

    places, indices = map(
        np.concatenate, zip(*in_slices(find, out.size, POINTS_A_SLICE), strict=True)
    )
    return places, indices


def sum_series(harmonics: Harmonics, beta: Complexes, out: Floats) -> bool:
    """Fill `out`, and say whether any point was on the state."""
    places, indices = places_of(harmonics, beta, out)
    if indices.size >= FEWEST_POINTS and harmonics.fits_one_ladder:
        values = np.empty(indices.size)
        rest = ~interpolate_where_cheaper(harmonics, places, values)
        if rest.any():
            values[rest] = sum_at_places(harmonics, places[rest])
        out[indices] = values
    elif indices.size:
        out[indices] = sum_at_places(harmonics, places)
    return bool(indices.size)


def unresolved(a: float, beta: Complexes, out: Floats, unit: float = 1.0) -> float:
    """All that is known: W vanishes 20 units outside the circle |β| = a, and |W| ≤ 2/π."""
    out[:] = np.where(np.isfinite(beta), 0.0, math.nan)
    with np.errstate(all="ignore"):
        inside = np.abs(beta / 2) <= a / 2 * (1 + 8 * EPSILON) + 10 * unit
    return 2 / math.pi if inside.any() else 0.0
