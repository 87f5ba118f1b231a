"""A product of uniform B-splines, evaluated in doubles (bulk-doubles.md, D4)."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np
from flint import arb, fmpq

from reference.bulk.pairs import UNIT, Floats

_CHUNK = 1024  # points whose coefficients stay in the processor's cache


@lru_cache
def pieces(order: int) -> list[list[Fraction]]:
    """Row i holds the powers of s in the weight of a cell's coefficient i, for |s| ≤ ½."""
    degree = order - 1

    def coefficient(i: int, power: int) -> Fraction:
        terms = (
            (-1) ** j * math.comb(order, j) * (2 * (degree - i - j) + 1) ** (degree - power)
            for j in range(order - i)
        )
        scale = math.factorial(degree) * 2 ** (degree - power)
        return Fraction(math.comb(degree, power) * sum(terms), scale)

    return [[coefficient(i, power) for power in range(order)] for i in range(order)]


def _inwards(order: int) -> list[int]:
    """The small outer weights are summed first, so that the large ones are rounded least."""
    return [i for outer in range(order // 2) for i in (outer, order - 1 - outer)]


@lru_cache
def _roundings(order: int) -> Fraction:
    """Σ weight·(roundings that it meets), over all terms of all weights of one direction."""
    return sum(
        (
            abs(coefficient) / 2**power * (3 * (power // 2) + 5 + order - place)
            for place, i in enumerate(_inwards(order))
            for power, coefficient in enumerate(pieces(order)[i])
        ),
        Fraction(0),
    )


@lru_cache
def _halved_pieces(order: int) -> Floats:
    """[power of s², even or odd, i, 1] for the first half of the weights; the rest mirror them."""
    rows = np.array(pieces(order)[: order // 2], dtype=float)
    return rows.reshape(order // 2, order // 2, 2).transpose(1, 2, 0)[..., np.newaxis].copy()


def _weights(order: int, s: Floats) -> Floats:
    table, square = _halved_pieces(order), s * s
    parts = table[-1] * square
    for row in table[-2:0:-1]:
        parts += row
        parts *= square
    parts += table[0]
    even, odd = parts[0], parts[1] * s
    return np.concatenate([even + odd, (even - odd)[::-1]])


@dataclass(frozen=True)
class Spline:
    """Cell (i, j) is a polynomial, set by `table[i : i + orders[0], j : j + orders[1]]`."""

    table: Floats
    orders: tuple[int, int]  # even, and at least 4

    @property
    def cells(self) -> tuple[int, int]:
        rows, columns = self.table.shape
        return rows - self.orders[0] + 1, columns - self.orders[1] + 1

    @property
    def largest(self) -> float:
        """A bound on the spline, and half of one on its slope from cell to cell."""
        return float(np.maximum(self.table.max(), -self.table.min()))

    def rounding(self) -> arb:
        """A bound on the error of a call, and on that of rounding the table to doubles."""
        count = 1 + sum(map(_roundings, self.orders), Fraction(0))
        return arb(fmpq(count.numerator, count.denominator)) * 1.01 * UNIT * self.largest

    def __call__(self, row: np.ndarray, s: Floats, column: np.ndarray, t: Floats) -> Floats:
        """The values at the offsets s and t from the centres of the cells (row, column)."""
        down, across = self.orders
        width, flat = self.table.shape[1], self.table.reshape(-1)
        corner = row * width + column
        steps = np.arange(across)[:, np.newaxis]
        values = np.zeros(len(s))
        for start in range(0, len(s), _CHUNK):
            part = slice(start, start + _CHUNK)
            places, weights = corner[part] + steps, _weights(down, s[part])
            sums, terms = np.zeros(places.shape), np.empty(places.shape)
            for i in _inwards(down):
                flat[i * width :].take(places, out=terms, mode="clip")
                terms *= weights[i]
                sums += terms
            sums *= _weights(across, t[part])
            total = values[part]
            for j in _inwards(across):
                total += sums[j]
        return values
