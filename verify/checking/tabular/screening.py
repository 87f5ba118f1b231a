"""Choosing which points of a large table to certify. `fast` only chooses; it never judges."""

import warnings
from dataclasses import dataclass

import numpy as np

from verify.checking.conventions import Convention, Translation
from verify.enclosure import Function, Tolerance
from verify.tables.table import Complexes, Indices, Reals, Table


@dataclass(frozen=True)
class Screening:
    worst: Indices
    sample: Indices
    suspects_left: int
    """Points in neither, at which the table and `fast` differ by more than the tolerance."""


def estimate(
    function: Function, convention: Convention, alpha: Complexes, beta: Complexes, gamma: Reals
) -> Reals:
    """What the table should hold, by `fast`."""
    import fast  # most tables are judged without it, and Numba is slow to load

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", fast.AccuracyWarning)
        # One state, given as scalars, lets `fast` share work between the points.
        state = [array[0] if (array == array[0]).all() else array for array in (alpha, gamma)]
        translation = Translation(convention)
        arguments = translation.to_standard(state[0], beta, state[1])
        return translation.factor * getattr(fast, function)(*arguments)


def allowance(tolerance: Tolerance, expected: Reals) -> Reals:
    return np.maximum(tolerance.atol + tolerance.rtol * abs(expected), np.finfo(float).tiny)


def screen(
    table: Table,
    function: Function,
    tolerance: Tolerance,
    convention: Convention,
    *,
    count: int,
    seed: int,
) -> Screening:
    """Pick `count` points: half where the table is furthest from `fast`, half at random."""
    values = table.values[function]
    expected = estimate(function, convention, table.alpha, table.beta, table.gamma)
    with np.errstate(all="ignore"):
        excess = abs(values - expected) / allowance(tolerance, expected)
    # A value that is not finite comes first, then a point that `fast` cannot vouch for.
    excess = np.fmin(excess, np.finfo(float).max)
    excess[~np.isfinite(values)] = np.inf
    worst = _largest(excess, count - count // 2)

    # Most of a grid can be empty space, so the state itself gets half of the sample.
    random = np.random.default_rng(seed)
    free = np.ones(len(table), bool)
    free[worst] = False
    size = np.nan_to_num(abs(expected))
    on_state = _draw(random, free, size > 1e-3 * size.max(), count // 4)
    anywhere = _draw(random, free, free, count // 2 - len(on_state))
    sample = np.sort(np.concatenate([on_state, anywhere]))
    return Screening(np.sort(worst), sample, int(np.count_nonzero(excess[free] > 1)))


def _largest(numbers: Reals, count: int) -> Indices:
    """Ties go to the first, on every machine."""
    threshold = np.partition(numbers, -count)[-count]
    above = np.flatnonzero(numbers > threshold)
    return np.concatenate([above, np.flatnonzero(numbers == threshold)[: count - len(above)]])


def _draw(random: np.random.Generator, free: np.ndarray, among: np.ndarray, count: int) -> Indices:
    """Up to `count` free points of `among`, which are then no longer free."""
    candidates = np.flatnonzero(free & among)
    drawn = random.choice(candidates, min(count, len(candidates)), replace=False)
    free[drawn] = False
    return drawn
