"""From samples to a spline that follows their trigonometric interpolant (bulk-doubles.md, D5)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import arb

from reference.bulk.pairs import BITS, Floats, Pair, multiply, sum_above
from reference.bulk.spline import Spline
from reference.bulk.transform import synthesise
from reference.precision import working_bits

MAX_ENTRIES = 1 << 23
_ORDERS = (16, 20, 24, 32)  # a higher limit is tried only where the table would be too large
_BATCH = 1 << 14  # numbers transformed at once


class Axis(NamedTuple):
    """`size` cells to the period, a spline's order, and a bound on the aliasing."""

    size: int
    order: int
    aliasing: arb


class Tabulation(NamedTuple):
    spline: Spline
    fineness: int  # rows to a step of the samples
    aliasing: arb
    rounding: arb  # in the transforms


def power_of_two(least: int) -> int:
    return max(8, 1 << (least - 1).bit_length())


def tabulate(samples: np.ndarray, stride: int, first: int, tolerance: float) -> Tabulation | None:
    """A spline from sample `first` to the last one, and once round the sector; None if too large.

    It stands for stride·Σ_l p_l(x)·e^{il·angle} over l of either sign, where p_l interpolates
    column l, p_{−l} = p_l*, and the angle runs from −π to π.
    """
    nodes, terms = samples.shape
    count = power_of_two(nodes)
    weights = np.where(np.arange(terms) > 0, 2.0, 1.0) * stride
    modes = _analyse(samples, count)
    sizes = np.abs(modes.high).sum(axis=0) * weights
    waves = (np.arange(count) + count // 2) % count - count // 2
    for most in _ORDERS:
        radial = _axis(2 * sizes.sum(axis=1), np.abs(waves), count, most, tolerance)
        angular = _axis(sizes.sum(axis=0), np.arange(terms), 3 * terms, most, tolerance)
        fineness = radial.size // count
        if (nodes - first) * fineness * angular.size <= MAX_ENTRIES:
            break
    else:
        return None

    # The highest mode has no sign, so it is left out.
    aliasing = radial.aliasing + angular.aliasing + sum_above(sizes[count // 2])
    with working_bits(BITS):
        down = [_gain(wave, radial) * (2 * wave != -count) for wave in waves.tolist()]
        across = [_gain(n, angular) * (-1) ** n * weight for n, weight in enumerate(weights)]
        gain = _gain(count // 2, radial) * _gain(terms, angular)
    total = sum_above((np.abs(samples.real) + np.abs(samples.imag)) * weights)
    rows = _support(first * fineness, (nodes - 1) * fineness, radial)
    rings = _refine(modes, Pair.array(down), waves, radial.size, rows)
    del modes, sizes
    table = _spread(rings, Pair.array(across), angular)
    spline = Spline(table, (radial.order, angular.order))
    return Tabulation(spline, fineness, aliasing, 2.0**-86 * gain * total)


def _axis(sizes: Floats, waves: np.ndarray, least: int, most: int, tolerance: float) -> Axis:
    """The fewest cells, and then the lowest order, at which modes of these sizes alias little."""
    size = power_of_two(least)
    while True:
        ratio = waves / (size - waves)
        square = ratio * ratio
        terms = 3 * sizes * square
        for order in range(4, most + 1, 2):
            terms = terms * square
            if not terms.sum() > tolerance:
                return Axis(size, order, sum_above(terms))
        size *= 2


def _gain(wave: int, axis: Axis) -> arb:
    """The factor that undoes the spline's smoothing of a mode."""
    return (arb(wave) / axis.size).sinc_pi() ** -axis.order


def _support(start: int, stop: int, axis: Axis) -> np.ndarray:
    """The coefficients of the cells from start to stop."""
    return np.arange(start + 1 - axis.order // 2, stop + axis.order // 2) % axis.size


def _batches(length: int, count: int) -> Iterator[slice]:
    width = max(1, _BATCH // length)
    return (slice(start, min(start + width, count)) for start in range(0, count, width))


def _zeros(*shape: int) -> Pair:
    return Pair(np.zeros((2, *shape)), np.zeros((2, *shape)))


def _put(target: Pair, index: tuple, source: Pair) -> None:
    target.high[index], target.low[index] = source


def _analyse(samples: np.ndarray, count: int) -> Pair:
    """Each column's Fourier coefficients, after padding it with zeros to `count`."""
    nodes, terms = samples.shape
    modes, backwards = _zeros(count, terms), -np.arange(nodes) % count
    for batch in _batches(count, terms):
        data, part = _zeros(count, batch.stop - batch.start), samples[:, batch]
        data.high[:, backwards] = part.real / count, part.imag / count
        _put(modes, np.s_[:, :, batch], synthesise(data))
    return modes


def _refine(modes: Pair, gains: Pair, waves: np.ndarray, size: int, rows: np.ndarray) -> Pair:
    """The radial spline's coefficients: [real or imaginary, term, row]."""
    terms = modes.high.shape[2]
    rings = _zeros(terms, len(rows))
    for batch in _batches(size, terms):
        data = _zeros(size, batch.stop - batch.start)
        scaled = multiply(modes.at(np.s_[:, :, batch]), gains.at(np.s_[:, np.newaxis]))
        _put(data, np.s_[:, waves % size], scaled)
        fine = synthesise(data).at(np.s_[:, rows])
        _put(rings, np.s_[:, batch], Pair(*(part.transpose(0, 2, 1) for part in fine)))
    return rings


def _spread(rings: Pair, gains: Pair, axis: Axis) -> Floats:
    _, terms, rows = rings.high.shape
    columns = _support(0, axis.size, axis)
    table = np.empty((rows, len(columns)))
    for batch in _batches(axis.size, rows):
        data = _zeros(axis.size, batch.stop - batch.start)
        scaled = multiply(rings.at(np.s_[:, :, batch]), gains.at(np.s_[:, np.newaxis]))
        _put(data, np.s_[:, :terms], scaled)
        table[batch] = synthesise(data).high[0, columns].T
    return table
