"""The verdicts of `verify.enclosure` for whole arrays, in doubles.

IEEE 754 rounds each +, − and × to a neighbour of the true result, overflow and underflow included.
So the next double outward is a bound, and every operation here is followed by that step.
"""

from dataclasses import dataclass

import numpy as np
from flint import arb
from numpy.typing import ArrayLike, NDArray

from verify.enclosure import Enclosure, Tolerance, Verdict, round_up

Reals = NDArray[np.float64]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Enclosures:
    """lower ≤ |value − exact| ≤ upper at each place."""

    lower: Reals
    upper: Reals
    passed: Mask
    failed: Mask

    @property
    def undecided(self) -> Mask:
        return ~(self.passed | self.failed)

    def __getitem__(self, at: int | tuple[int, ...]) -> Enclosure:
        otherwise = Verdict.FAIL if self.failed[at] else Verdict.UNDECIDED
        verdict = Verdict.PASS if self.passed[at] else otherwise
        return Enclosure(float(self.lower[at]), float(self.upper[at]), verdict)


def enclose_all(
    values: ArrayLike, midpoints: ArrayLike, radii: ArrayLike, tolerance: Tolerance
) -> Enclosures:
    """Judge doubles against exact values that lie within `radii` of `midpoints`.

    A value that is not finite fails. Elsewhere, a ball that is not finite leaves it undecided.
    """
    value, middle, radius = np.broadcast_arrays(
        *(np.asarray(one, np.float64) for one in (values, midpoints, radii))
    )
    finite = np.isfinite(value)
    known = finite & np.isfinite(middle) & np.isfinite(radius) & (radius >= 0)
    with np.errstate(all="ignore"):
        distance = abs(value - middle)
        lower = np.where(known, np.maximum(_down(_down(distance) - radius), 0.0), 0.0)
        upper = np.where(known, _up(_up(distance) + radius), np.inf)
        least: Reals | float = tolerance.atol
        most: Reals | float = tolerance.atol
        if tolerance.rtol:
            smallest, largest = _down(abs(middle) - radius), _up(abs(middle) + radius)
            least = np.maximum(_down(least + _down(tolerance.rtol * smallest)), least)
            most = _up(most + _up(tolerance.rtol * largest))
        passed, failed = known & (upper <= least), ~finite | (known & (lower > most))
    return Enclosures(np.where(finite, lower, np.inf), upper, passed, failed)


def scale_balls(midpoints: Reals, radii: Reals, factor: arb) -> tuple[Reals, Reals]:
    """Balls that hold each ball's numbers times each number of `factor`."""
    if factor == 1:
        return midpoints, radii
    near = float(factor)
    size, slack = round_up(abs(factor)), round_up(abs(factor - arb(near)))
    with np.errstate(all="ignore"):
        product = midpoints * near
        # |x·f − m·near| ≤ |x − m|·|f| + |m|·|f − near|, and m·near is rounded once.
        spread = _up(_up(radii * size) + _up(abs(midpoints) * slack))
        return product, _up(spread + np.spacing(abs(product)))


def _up(numbers: Reals) -> Reals:
    return np.nextafter(numbers, np.inf)


def _down(numbers: Reals) -> Reals:
    return np.nextafter(numbers, -np.inf)
