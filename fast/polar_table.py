"""W at many points of one state, from a table: an FFT for each circle, then interpolation.

W is band-limited in the sheared angle (to k_max) and in the radius (to the largest slope, plus the
width of a Gaussian's spectrum). The table is built in radial bands of bounded size, each only if
that is cheaper than summing its points one by one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fast.bessel_terms import bessel_terms, windows
from fast.harmonics import Harmonics
from fast.kernels.compiled import Floats
from fast.kernels.interpolation import (
    COLUMN_TAPS,
    PASS_BAND,
    ROW_TAPS,
    column_spectrum,
    interpolate,
)
from fast.kernels.ladder import CHIRP, SERIES, SLOPE, WIDTH, fill_coefficients
from fast.threads import in_slices

FEWEST_POINTS = 200
_LARGEST_TABLE = 1 << 23  # entries: at least 42 rows, for the longest ladder
_ENTRIES_A_SLICE = 1 << 15
_POINTS_A_SLICE = 1 << 14
_GAUSSIAN_BANDWIDTH = 10.0

# Costs in units of one term of a point's sum.
_BESSEL_TERM, _TABLE_TERM, _TABLE_ENTRY, _INTERPOLATION, _OVERHEAD = 300.0, 3.0, 4.0, 60.0, 3e5


@dataclass(frozen=True)
class _Layout:
    harmonics: Harmonics
    ladder: Floats
    step: float  # of d from row to row
    columns: int  # in one period of the angle, which is 1/stride turns


def interpolate_where_cheaper(
    harmonics: Harmonics, places: Floats, out: Floats
) -> NDArray[np.bool_]:
    """Fill `out` in the bands where a table pays, and say which places those were."""
    done = np.zeros(len(places), bool)
    d = places[:, 0]
    lowest, highest = float(d.min()), float(d.max())
    layout = _lay_out(harmonics, lowest, highest)
    height = (_LARGEST_TABLE // layout.columns - ROW_TAPS - 2) * layout.step
    if highest - lowest < height:
        done[:] = _try_band(layout, places, lowest, highest, out)
        return done
    bands = ((d - lowest) / height).astype(np.int32)
    occupied, counts = np.unique(bands, return_counts=True)  # a ring can have 3·10⁷ bands
    for band in occupied[counts >= FEWEST_POINTS]:
        members = np.flatnonzero(bands == band)
        inside, values = places[members], np.empty(members.size)
        if _try_band(layout, inside, inside[:, 0].min(), inside[:, 0].max(), values):
            out[members], done[members] = values, True
    return done


def radial_bandwidth(ladder: Floats) -> float:
    """The highest wave number in d that counts, at a fixed sheared angle."""
    sharpness = (ladder[WIDTH] + (2 * math.pi * ladder[CHIRP]) ** 2 / ladder[WIDTH]) / 2
    bands = 2 * math.pi * np.abs(ladder[SLOPE]) + _GAUSSIAN_BANDWIDTH * np.sqrt(sharpness)
    return float(bands.max(initial=_GAUSSIAN_BANDWIDTH))


def _lay_out(harmonics: Harmonics, lowest: float, highest: float) -> _Layout:
    margin = (ROW_TAPS / 2 + 1) * PASS_BAND / _GAUSSIAN_BANDWIDTH
    ladder = next(harmonics.ladders(lowest - margin, highest + margin), np.zeros((SERIES, 0)))
    mantissa, exponent = math.frexp(PASS_BAND / radial_bandwidth(ladder))
    step = math.ldexp(math.floor(32 * mantissa), exponent - 5)  # few bits, so rows are exact
    # The spectrum's Gaussian fall lets the columns be less than twice as dense as Nyquist's.
    least = max(2.6 * harmonics.count, 2 * COLUMN_TAPS)
    columns = min(factor << max(math.ceil(math.log2(least / factor)), 0) for factor in (4, 5, 6))
    return _Layout(harmonics, ladder, step, columns)


def _try_band(layout: _Layout, places: Floats, lowest: float, highest: float, out: Floats) -> bool:
    first = math.floor(lowest / layout.step) - ROW_TAPS // 2
    last = math.floor(highest / layout.step) + ROW_TAPS // 2 + 1
    rows = np.arange(first, last + 1, dtype=float) * layout.step
    sample = places[:: len(places) // 256 + 1, 0]
    by_points = len(places) * (_cost(layout, sample, 1.0) - _INTERPOLATION)
    by_table = rows.size * (_cost(layout, rows, _TABLE_TERM) + _TABLE_ENTRY * layout.columns)
    if by_points < by_table + _OVERHEAD:
        return False
    table, density = _tabulate(layout, rows), layout.columns * layout.harmonics.stride

    def work(part: slice) -> None:
        interpolate(table, float(first), layout.step, density, places[part], out[part])

    in_slices(work, len(places), _POINTS_A_SLICE)
    return True


def _cost(layout: _Layout, d: Floats, hankel_term: float) -> float:
    """The mean cost of the terms at these radii."""
    near_origin = layout.harmonics.amplitude + d < layout.harmonics.hankel_from
    counts = windows(layout.harmonics, layout.ladder, d)[1]
    return float(np.mean(counts * np.where(near_origin, _BESSEL_TERM, hankel_term)))


def _tabulate(layout: _Layout, rows: Floats) -> Floats:
    harmonics, columns = layout.harmonics, layout.columns
    radians = 2 * math.pi / columns * np.arange(harmonics.count, dtype=float)
    deconvolution = 1 / column_spectrum(radians)
    table, lead = np.empty((rows.size, columns + COLUMN_TAPS)), COLUMN_TAPS // 2 - 1

    def work(part: slice) -> None:
        spectra = _coefficients(harmonics, layout.ladder, rows[part])
        spectra *= deconvolution
        circles = table[part]
        np.fft.irfft(spectra, columns, norm="forward", out=circles[:, lead : lead + columns])
        circles[:, :lead] = circles[:, columns : columns + lead]
        circles[:, lead + columns :] = circles[:, lead:COLUMN_TAPS]

    in_slices(work, rows.size, min(_ENTRIES_A_SLICE // columns + 1, 64))
    return table


def _coefficients(harmonics: Harmonics, ladder: Floats, d: Floats) -> NDArray[np.complex128]:
    spectra = np.zeros((d.size, harmonics.count), complex)
    rows = np.flatnonzero(harmonics.amplitude + d < harmonics.hankel_from)
    if rows.size < d.size:
        a = harmonics.amplitude
        fill_coefficients(ladder, a, harmonics.stride, harmonics.reach, d, spectra)
    if rows.size:
        owner, order, terms = bessel_terms(harmonics, ladder, d[rows], np.zeros(rows.size))
        spectra[rows[owner], order.astype(int)] = terms
    return spectra
