"""From β to a cell of the model's grid, in double-double arithmetic (bulk-doubles.md, D3)."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from reference.bulk.pairs import (
    EPSILON,
    UNIT,
    Floats,
    Pair,
    add,
    divide,
    multiply,
    root,
    split_whole,
    upward,
)
from reference.bulk.transform import roots_of_unity
from reference.errors import InputError
from reference.inputs.point import argument
from reference.precision import cis, working_bits

_TINY = -300  # the exponent to which smaller points are stretched, lest their squares underflow
_SECTOR = 0.5 - 2.0**-12  # of the columns, to either side of the middle


@dataclass(frozen=True)
class Chart:
    """Row x lies at |β| = (inner + x)·step. Column y lies at the sheared angle

        twist + shear·|β| − arg β = 2π·(y/columns − ½)/stride.

    The whole circle has columns·stride columns, of which the grid holds the first `columns`.
    """

    step: float
    inner: int
    rows: int
    twist: arb
    shear: float
    columns: int
    stride: int
    bits: int

    def beta(self, x: float, y: float) -> complex:
        """The doubles nearest to the point in row x and column y."""
        with working_bits(self.bits):
            radius = (self.inner + arb(x)) * self.step
            angle = 2 * arb.pi() * (arb(y) / self.columns - 0.5) / self.stride
            return complex(radius * cis(self.twist + self.shear * radius - angle))


class Cells(NamedTuple):
    """Where the points `chosen` lie: in which cell, and how far from its centre."""

    chosen: np.ndarray
    row: np.ndarray
    s: Floats
    column: np.ndarray
    t: Floats


class Locator:
    """Finds the points unit·z. `slip` bounds the error in x plus that in y."""

    def __init__(self, chart: Chart, unit: acb) -> None:
        self.chart, self.around = chart, chart.columns * chart.stride
        # So many anchors that the cube of the angle from the nearest is a fraction of a column.
        self.anchors = 1 << max(10, (self.around.bit_length() + 10) // 3)
        self.near = 3.25 / self.anchors
        with working_bits(chart.bits):
            size, turn = abs(unit), 2 * arb.pi()
            if not 2.0**-100 < size < 2.0**100:
                raise InputError(f"unit: expected a size between 2^-100 and 2^100, got {unit}")
            outer = (chart.inner + chart.rows) * arb(chart.step) / size
            scale, shear = size / chart.step, chart.shear * size / turn
            twist = (chart.twist - argument(unit)) / turn
            twist -= twist.mid().floor()
            self.outer = upward(outer)
            self.scale, self.shear, self.twist = map(Pair.near, (scale, shear, twist))
            self.per_radian = Pair.near(-1 / turn)
            self.origin = Pair.near(-arb(chart.inner) - 0.5)
            in_rows = 32 * EPSILON * (1 + 2 * outer * scale) + 2 * outer * scale.rad()
            in_turns = 64 * EPSILON * (1 + outer * abs(shear)) + 2 * outer * shear.rad()
            in_turns += twist.rad() + 4 * UNIT * arb(self.near) ** 3 / turn
            self.slip = in_rows + in_turns * self.around + 2 * UNIT
            whole = chart.stride + outer * (abs(shear) + scale)  # these must be exact as doubles
            if not (self.slip < 2.0**-20 and whole < 2.0**48 and 2.0**-140 < outer < 2.0**140):
                self.slip = arb(math.inf)

    def __call__(self, z: np.ndarray) -> tuple[Cells, np.ndarray]:
        """The finite points that lie on the grid, and the indices of any that went unplaced."""
        chart = self.chart
        size = np.maximum(np.abs(z.real), np.abs(z.imag))
        index = np.flatnonzero(size <= self.outer)
        x, y = _stretched(z.real[index], z.imag[index], size[index])
        radius = root(add(multiply(x, x), multiply(y, y)))
        row, s = split_whole(add(multiply(radius, self.scale), self.origin))
        # Half a row stays free at each edge, so that the true point is on the grid too.
        ring = np.flatnonzero((row + s >= (0 if chart.inner else -1)) & (row + s <= chart.rows - 1))
        if len(ring) < len(index):
            index, row, s = index[ring], row[ring], s[ring]
            x, y, radius = x.at(ring), y.at(ring), radius.at(ring)

        turns, placed = self._clockwise_turns(x, y)
        turns = add(turns, add(multiply(radius, self.shear), self.twist))
        turns = add(turns, Pair(-split_whole(turns)[0], 0.0))
        place = multiply(turns, Pair(float(self.around), 0.0))
        column, t = split_whole(add(place, Pair(chart.columns / 2 - 0.5, 0.0)))
        kept = placed
        if chart.stride > 1:
            kept = placed & (np.abs(place.high) <= _SECTOR * chart.columns)
        column = column[kept].astype(np.intp) % chart.columns
        cells = Cells(index[kept], row[kept].astype(np.intp), s[kept], column, t[kept])
        return cells, index[~placed]

    def _clockwise_turns(self, x: Pair, y: Pair) -> tuple[Pair, np.ndarray]:
        """−arg(x + iy)/2π, and where it holds. The library's arctangent only names an anchor."""
        guess = np.rint(np.arctan2(y.high, x.high) * (self.anchors / (2 * math.pi)))
        anchor = guess.astype(np.intp) % self.anchors
        roots = roots_of_unity(self.anchors)
        cosine, sine = roots.at(0).at(anchor), roots.at(1).at(anchor)
        along = add(multiply(x, cosine), multiply(y, sine))
        tangent = divide(add(multiply(y, cosine), multiply(x, sine).negated()), along)
        r = tangent.high
        square = r * r
        bend = (r * square) * (-1 / 3 + square * (1 / 5 + square * (-1 / 7 + square * (1 / 9))))
        turns = multiply(add(tangent, Pair(bend, 0.0)), self.per_radian)
        placed = (along.high > 0) & (np.abs(r) <= self.near)
        return add(turns, Pair(anchor / -self.anchors, 0.0)), placed


def _stretched(x: Floats, y: Floats, size: Floats) -> tuple[Pair, Pair]:
    """The same angles, at sizes of at least 2⁻³⁰¹. The origin may take any angle."""
    tiny = np.flatnonzero(size < 2.0**_TINY)
    if len(tiny):
        x[size == 0] = size[size == 0] = 1
        shift = _TINY - np.frexp(size[tiny])[1]
        x[tiny], y[tiny] = np.ldexp(x[tiny], shift), np.ldexp(y[tiny], shift)
    zeros = np.zeros(len(x))
    return Pair(x, zeros), Pair(y, zeros)
