"""Terms of W's Fourier series near the origin, where Hankel's series fails."""

import math

import numpy as np

from fast.harmonics import Harmonics
from fast.kernels.bessel import LARGEST_ARGUMENT, scaled_bessel
from fast.kernels.compiled import Complexes, Floats, Integers
from fast.kernels.ladder import SAG, SERIES


def windows(harmonics: Harmonics, ladder: Floats, d: Floats) -> tuple[Integers, Integers]:
    """For each d, the first of the ladder's orders with |δ| within reach, and their number."""
    d = np.maximum(d, -2 * harmonics.amplitude - d)  # a negative radius needs what |b| needs
    first, last = (np.searchsorted(ladder[SAG], -d + edge * harmonics.reach) for edge in (-1, 1))
    return first, last - first


def bessel_terms(
    harmonics: Harmonics, ladder: Floats, d: Floats, d_low: Floats
) -> tuple[Integers, Floats, Complexes]:
    """For each term that counts: the index of its d, its order, and its value at c = 0."""
    first, counts = windows(harmonics, ladder, d)
    owner = np.repeat(np.arange(d.size), counts)
    column = np.arange(owner.size) + np.repeat(first - np.cumsum(counts) + counts, counts)
    order, sag, sag_low, slope, offset, theta, ratio, level, width, chirp = ladder[:SERIES, column]
    a, a_low = harmonics.exact_amplitude
    b = (a + d) + (a_low + d_low)  # negative in the rows by which a table passes the origin
    z = 4 * a * b[owner] * ratio * np.exp(2j * math.pi * theta)
    delta = (d[owner] + sag) + (d_low[owner] + sag_low)
    turns = (slope + chirp * delta) * delta + offset + theta / 2
    # I_k(z) = (−1)^k·I_k(−z), and the ladder holds the phase of e^z already.
    size = level + np.log(ratio) / 2 - width * delta**2
    mirrored = np.flatnonzero(b[owner] < 0)
    size[mirrored] -= 2 * z.real[mirrored]
    turns[mirrored] += order[mirrored] % 2 / 2 - z.imag[mirrored] / math.pi
    z[mirrored] *= -1
    terms = np.zeros(owner.size, complex)
    kept = np.flatnonzero(size > -harmonics.depth)
    weight = np.exp(size[kept] + 2j * math.pi * (turns - np.rint(turns))[kept])
    terms[kept] = 2 / math.pi * weight * _scaled_bessel(order[kept], z[kept])
    return owner, order, terms


def _scaled_bessel(order: Floats, z: Complexes) -> Complexes:
    """e^{−z}·I_k(z), for Re z ≥ 0."""
    large = np.abs(z) > LARGEST_ARGUMENT
    if not large.any():
        return scaled_bessel(order, z)
    from scipy.special import ive  # importing it takes longer than most calls that do without

    values = np.empty(z.size, complex)
    values[~large] = scaled_bessel(order[~large], z[~large])
    values[large] = ive(order[large], z[large]) * np.exp(-1j * z.imag[large])
    return values


def bessel_sums(harmonics: Harmonics, ladder: Floats, places: Floats) -> Floats:
    """The ladder's share of W at each place."""
    owner, order, terms = bessel_terms(harmonics, ladder, places[:, 0], places[:, 1])
    turns = order * places[owner, 2]
    waves = (terms * np.exp(2j * math.pi * (turns - np.rint(turns)))).real
    return np.bincount(owner, np.where(order == 0, waves, 2 * waves), len(places)).astype(float)
