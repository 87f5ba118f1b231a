"""W point by point: each sums the terms that count at its radius."""

import math

import numpy as np

from fast.bessel_terms import bessel_sums, windows
from fast.harmonics import Harmonics
from fast.kernels.compiled import Floats
from fast.kernels.ladder import SAG, add_sums
from fast.threads import in_slices

_HANKEL_TERMS_A_SLICE = 1 << 20
_BESSEL_TERMS_A_SLICE = 1 << 13
_ORDERS_A_BAND = 2000  # cost as much to set up as a band's Python


def sum_at_places(harmonics: Harmonics, places: Floats) -> Floats:
    """A long series is set up only near the radii of the points, if those are few."""
    if harmonics.fits_one_ladder:
        return _sum_in_band(harmonics, places)
    order = np.argsort(places[:, 0])
    # The orders in a gap must cost more than finding those of one more band.
    density = harmonics.count / (harmonics.radial[1] - harmonics.radial[0])
    gap = 2 * harmonics.reach + (math.sqrt(harmonics.count) + _ORDERS_A_BAND) / density
    out = np.empty(len(places))
    for band in np.split(order, np.flatnonzero(np.diff(places[order, 0]) > gap) + 1):
        out[band] = _sum_in_band(harmonics, places[band])
    return out


def _sum_in_band(harmonics: Harmonics, places: Floats) -> Floats:
    out = np.zeros(len(places))
    d = places[:, 0]
    near_origin = np.flatnonzero(harmonics.amplitude + d < harmonics.hankel_from)
    for ladder in harmonics.ladders(d.min(), d.max()):
        if near_origin.size < out.size:
            _add_hankel_sums(harmonics, ladder, places, out)
        if near_origin.size:
            out[near_origin] += _bessel_sums(harmonics, ladder, places[near_origin])
    return out


def _add_hankel_sums(harmonics: Harmonics, ladder: Floats, places: Floats, out: Floats) -> None:
    def work(part: slice) -> None:
        add_sums(
            ladder, harmonics.amplitude, harmonics.stride, harmonics.reach, places[part], out[part]
        )

    most = ladder.shape[1]
    if out.size * most > _HANKEL_TERMS_A_SLICE:  # a point of a ring takes few of the orders
        ends = np.searchsorted(ladder[SAG], ladder[SAG] + 2 * harmonics.reach, side="right")
        most = int((ends - np.arange(most)).max())
    in_slices(work, out.size, _HANKEL_TERMS_A_SLICE // most)


def _bessel_sums(harmonics: Harmonics, ladder: Floats, places: Floats) -> Floats:
    most = windows(harmonics, ladder, places[:, 0])[1].max()
    step = max(_BESSEL_TERMS_A_SLICE // (most + 1), 1)
    return np.concatenate(
        in_slices(lambda part: bessel_sums(harmonics, ladder, places[part]), len(places), step)
    )
