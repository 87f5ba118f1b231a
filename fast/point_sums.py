"""W point by point: each sums the terms that count at its radius."""

import numpy as np

from fast.bessel_terms import bessel_sums, windows
from fast.harmonics import Harmonics
from fast.kernels.compiled import Floats
from fast.kernels.ladder import SAG, add_sums
from fast.threads import in_slices

_HANKEL_TERMS_A_SLICE = 1 << 20
_BESSEL_TERMS_A_SLICE = 1 << 13


def sum_at_places(harmonics: Harmonics, places: Floats) -> Floats:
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
