"""Broadcast arguments as a ufunc does, and hand them on in batches of bounded size, by state."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.arguments import numbers
from fast.kernels.circle_constants import modulo_pi
from fast.kernels.compiled import Complexes, Floats, Integers

_BATCH = 1 << 19
_LONG_RUN = 1024  # states that come in runs this long are not worth sorting


@dataclass(frozen=True)
class Batch:
    """State s is (alphas[s], gammas[s]), and owns the points from starts[s] to starts[s + 1]."""

    alphas: Complexes
    gammas: Floats  # Γ modulo π: a row of high and low part for each state
    starts: Integers
    beta: Complexes


# Writes a batch's values into its second argument, and returns their largest estimated error.
Fill = Callable[[Batch, Floats], float]


def broadcast(
    fill: Fill, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike
) -> tuple[Floats, float]:
    """The values (a NumPy scalar if all three arguments are scalars) and their largest error."""
    alphas, betas = numbers("alpha", alpha, complex), numbers("beta", beta, complex)
    gammas = numbers("gamma", gamma, float)
    try:
        out = np.empty(np.broadcast(alphas, betas, gammas).shape)
    except ValueError:
        shapes = f"{alphas.shape}, {betas.shape} and {gammas.shape}"
        raise ValueError(f"alpha, beta and gamma do not broadcast together: {shapes}") from None
    flat, worst = out.reshape(-1), 0.0
    for start in range(0, flat.size, _BATCH):
        part = slice(start, start + _BATCH)
        points = _piece(betas, out.shape, part, complex)
        if alphas.size == gammas.size == 1:
            state = alphas.astype(complex).ravel(), gammas.astype(float).ravel()
            error = fill(_batch(*state, np.array([0, points.size]), points), flat[part])
        else:
            states = (
                _piece(alphas, out.shape, part, complex),
                _piece(gammas, out.shape, part, float),
            )
            error = _fill_by_state(fill, *states, points, flat[part])
        worst = max(worst, error)
    return out[()], worst


def _piece(array: NDArray[Any], shape: tuple[int, ...], part: slice, dtype: type) -> NDArray[Any]:
    """A stretch of the broadcast array, which is never built whole."""
    whole = array if array.shape == shape else np.broadcast_to(array, shape)
    piece = whole.reshape(-1)[part] if whole.flags.c_contiguous else whole.flat[part]
    return np.require(piece, dtype, ["C", "A"])


def _fill_by_state(
    fill: Fill, alphas: Complexes, gammas: Floats, beta: Complexes, out: Floats
) -> float:
    starts = _run_starts(alphas, gammas)
    if (starts.size - 2) * _LONG_RUN < beta.size:
        return fill(_batch(alphas[starts[:-1]], gammas[starts[:-1]], starts, beta), out)
    order = np.lexsort((alphas.imag, alphas.real, gammas))
    starts = _run_starts(alphas[order], gammas[order])
    leaders, values = order[starts[:-1]], np.empty(out.size)
    error = fill(_batch(alphas[leaders], gammas[leaders], starts, beta[order]), values)
    out[order] = values
    return error


def _run_starts(alphas: Complexes, gammas: Floats) -> Integers:
    changes = (alphas[1:] != alphas[:-1]) | (gammas[1:] != gammas[:-1])
    return np.concatenate(([0], np.flatnonzero(changes) + 1, [alphas.size]))


def _batch(alphas: Complexes, gammas: Floats, starts: Integers, beta: Complexes) -> Batch:
    reduced = np.zeros((gammas.size, 2))
    reduced[:, 0] = gammas
    for state in np.flatnonzero(np.abs(gammas) > math.pi / 2):
        reduced[state] = modulo_pi(float(gammas[state]))
    beta = beta.view()
    beta.flags.writeable = False  # or Numba would compile once more for read-only input
    return Batch(alphas, reduced, starts, beta)
