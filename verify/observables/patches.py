"""The cells of a spline as Bernstein polynomials, whose coefficients bound them.

Only +, × and halving are used on the coefficients, each time for a mean with positive weights.
`rounding` bounds all that this loses (docs/methods/extremes.md).
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

import numpy as np
from scipy import ndimage

from reference.bulk.spline import Spline, pieces
from verify.geometry import Floats

DEEPEST = 60  # halvings of one cell
_BATCH = 512


@dataclass(frozen=True)
class Patches:
    """Patch p covers sizes[0, p] rows from the row x[p], and sizes[1, p] columns."""

    coefficients: Floats  # [along the rows, along the columns, p]
    x: Floats
    sizes: Floats

    def __len__(self) -> int:
        return self.x.size

    def take(self, chosen: np.ndarray) -> "Patches":
        return Patches(self.coefficients[..., chosen], self.x[chosen], self.sizes[:, chosen])

    @property
    def can_be_halved(self) -> np.ndarray:
        return np.asarray(self.sizes.prod(axis=0) > 2.0**-DEEPEST) & (self.sizes[0] > 2.0**-24)

    def halved(self) -> Iterator["Patches"]:
        """Each is cut across the direction in which it varies most."""
        c = self.coefficients
        down, across = (np.ptp(c, axis=axis).max(axis=0) for axis in (0, 1))
        for axis, chosen in enumerate((down > across, down <= across)):
            places = np.flatnonzero(chosen)
            for start in range(0, places.size, _BATCH):
                yield self.take(places[start : start + _BATCH])._halves(axis)

    def _halves(self, axis: int) -> "Patches":
        """De Casteljau's rule."""
        level, count = np.moveaxis(self.coefficients, axis, 0), len(self)
        both = np.empty((*level.shape[:2], 2 * count))
        for n in range(len(both)):
            both[n, :, :count], both[-1 - n, :, count:] = level[0], level[-1]
            level = (level[:-1] + level[1:]) * 0.5
        sizes = self.sizes.copy()
        sizes[axis] /= 2
        x = np.concatenate([self.x, self.x + (sizes[0] if axis == 0 else 0)])
        return Patches(np.moveaxis(both, 0, axis), x, np.tile(sizes, 2))


def floors(spline: Spline) -> Floats:
    """For each cell, the least of the table's entries that it is a mean of."""
    rows, columns = spline.cells
    origin = [-(order // 2) for order in spline.orders]
    return np.asarray(ndimage.minimum_filter(spline.table, spline.orders, origin=origin))[
        :rows, :columns
    ]


def patches_of(spline: Spline, chosen: np.ndarray) -> Iterator[Patches]:
    """The cells at which `chosen` is true, in batches."""
    windows = np.lib.stride_tricks.sliding_window_view(spline.table, spline.orders)
    rows, columns = np.nonzero(chosen)
    for start in range(0, rows.size, _BATCH):
        row, column = rows[start : start + _BATCH], columns[start : start + _BATCH]
        c = np.ascontiguousarray(np.moveaxis(windows[row, column], 0, -1))
        for order in spline.orders:
            c = np.einsum("mi,ijp->jmp", _to_bernstein(order), c)
        yield Patches(c, row.astype(float), np.ones((2, row.size)))


def rounding(spline: Spline) -> float:
    """A bound on the error of a coefficient, or of a weighted mean of a patch's coefficients."""
    down, across = spline.orders
    operations = (DEEPEST + 2) * (max(down, across) + 2) + down * across + 16
    return 1.01 * operations * 2.0**-53 * spline.largest + 1e-300


@cache
def _to_bernstein(order: int) -> Floats:
    """[m, i]: the share of the table's entry i in Bernstein's coefficient m."""

    def share(m: int, powers: list[Fraction]) -> Fraction:
        # The coefficient of τ^j in the weight, where s = τ − ½.
        def shifted(j: int) -> Fraction:
            terms = (powers[p] * math.comb(p, j) / (-2) ** (p - j) for p in range(j, order))
            return sum(terms, Fraction(0))

        terms = (shifted(j) * math.comb(m, j) / math.comb(order - 1, j) for j in range(m + 1))
        return sum(terms, Fraction(0))

    return np.array([[share(m, row) for row in pieces(order)] for m in range(order)], float)
