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
    function: Function,
    convention: Convention,
    alpha: Complexes,
    beta: Complexes,
    gamma: Reals,
    **noise: Reals,
) -> Reals:
    """What the table should hold, by `fast`."""
    import fast  # most tables are judged without it, and Numba is slow to load

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", fast.AccuracyWarning)
        # One state, given as scalars, lets `fast` share work between the points.
        state = [
            one[0] if (one == one[0]).all() else one for one in (alpha, gamma, *noise.values())
        ]
        translation = Translation(convention)
        arguments = translation.to_standard(state[0], beta, state[1])
        keywords = dict(zip(noise, state[2:], strict=True))
        return translation.factor * getattr(fast, function)(*arguments, **keywords)


def allowance(tolerance: Tolerance, expected: Reals) -> Reals:
    return np.maximum(tolerance.atol + tolerance.rtol * abs(expected), np.finfo(float).tiny)


def screen(
    table: Table,
    function: Function,
    tolerance: Tolerance,
    convention: Convention,
    among: Indices,
    *,
    count: int,
    seed: int,
) -> Screening:
    """Pick `count` points: half where the table is furthest from `fast`, half at random."""
    values = table.values[function][among]
    alpha, beta, gamma = table.alpha[among], table.beta[among], table.gamma[among]
    expected = estimate(
        function, convention, alpha, beta, gamma, **{k: v[among] for k, v in table.noise.items()}
    )
    with np.errstate(all="ignore"):
        excess = abs(values - expected) / allowance(tolerance, expected)
    # A value that is not finite comes first, then a point that `fast` cannot vouch for.
    excess = np.fmin(excess, np.finfo(float).max)
    excess[~np.isfinite(values)] = np.inf
    worst = largest(excess, count - count // 2)

    free = np.ones(among.size, bool)
    free[worst] = False
    sample = random_sample(np.random.default_rng(seed), free, abs(expected), count // 2)
    suspects = int(np.count_nonzero(excess[free] > 1))
    return Screening(among[np.sort(worst)], among[sample], suspects)


def random_sample(
    random: np.random.Generator, free: np.ndarray, size: Reals, count: int
) -> Indices:
    """Most of a grid can be empty space, so the state itself gets half of the sample."""
    size = np.nan_to_num(size)
    on_state = _draw(random, free, size > 1e-3 * size.max(), count // 2)
    anywhere = _draw(random, free, free, count - len(on_state))
    return np.sort(np.concatenate([on_state, anywhere]))


def largest(numbers: Reals, count: int) -> Indices:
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
