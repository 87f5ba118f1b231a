"""Broadcast arguments as a ufunc does, and hand them on in batches of bounded size, by state."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fast.arguments import numbers
from fast.kernels.circle_constants import modulo_pi
from fast.kernels.compiled import Complexes, Floats, Integers
from fast.kernels.double_double import Pair
from fast.noise import NOISELESS, Noise

_BATCH = 1 << 19
_LONG_RUN = 1024  # states that come in runs this long are not worth sorting


@dataclass(frozen=True)
class Batch:
    """State s is (alphas[s], gammas[s]), and owns the points from starts[s] to starts[s + 1]."""

    alphas: Complexes
    gammas: Floats  # a row of high and low part for each state; modulo π unless it has loss
    starts: Integers
    beta: Complexes
    noises: list[Noise]  # empty if the call has no noise

    def states(self) -> Iterator[tuple[complex, Pair, Noise, slice]]:
        for state, (high, low) in enumerate(self.gammas.tolist()):
            part = slice(self.starts.item(state), self.starts.item(state + 1))
            noise = self.noises[state] if self.noises else NOISELESS
            yield self.alphas.item(state), (high, low), noise, part


# Writes a batch's values into its second argument, and returns their largest estimated error.
Fill = Callable[[Batch, Floats], float]
_States = list[NDArray[Any]]  # α, Γ and the noise if there is any: an entry for each state


def broadcast(
    fill: Fill, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *noise: NDArray[Any]
) -> tuple[Floats, float]:
    """The values (a NumPy scalar if all arguments are scalars) and their largest error."""
    alphas, betas = numbers("alpha", alpha, complex), numbers("beta", beta, complex)
    reals = numbers("gamma", gamma, float), *noise
    try:
        out = np.empty(np.broadcast(alphas, betas, *reals).shape)
    except ValueError:
        raise ValueError(_mismatch(alphas, betas, *reals)) from None
    flat, worst = out.reshape(-1), 0.0
    one_state = alphas.size == 1 and all(real.size == 1 for real in reals)
    for start in range(0, flat.size, _BATCH):
        part = slice(start, start + _BATCH)
        points = _piece(betas, out.shape, part, complex)
        if one_state:
            states = [alphas.astype(complex).ravel(), *(x.astype(float).ravel() for x in reals)]
            error = fill(_batch(states, np.array([0, points.size]), points), flat[part])
        else:
            states = [_piece(alphas, out.shape, part, complex)]
            states += [_piece(real, out.shape, part, float) for real in reals]
            error = _fill_by_state(fill, states, points, flat[part])
        worst = max(worst, error)
    return out[()], worst


def _mismatch(*arrays: NDArray[Any]) -> str:
    named = zip(("alpha", "beta", "gamma", *Noise._fields), arrays, strict=False)
    shown = [(name, array) for name, array in named if array.ndim or name not in Noise._fields]
    names, shapes = [name for name, _ in shown], [str(array.shape) for _, array in shown]
    listed = (", ".join(items[:-1]) + " and " + items[-1] for items in (names, shapes))
    return " do not broadcast together: ".join(listed)


def _piece(array: NDArray[Any], shape: tuple[int, ...], part: slice, dtype: type) -> NDArray[Any]:
    """A stretch of the broadcast array, which is never built whole."""
    whole = array if array.shape == shape else np.broadcast_to(array, shape)
    piece = whole.reshape(-1)[part] if whole.flags.c_contiguous else whole.flat[part]
    return np.require(piece, dtype, ["C", "A"])


def _fill_by_state(fill: Fill, states: _States, beta: Complexes, out: Floats) -> float:
    starts = _run_starts(states)
    if (starts.size - 2) * _LONG_RUN < beta.size:
        return fill(_batch([column[starts[:-1]] for column in states], starts, beta), out)
    order = np.lexsort((states[0].imag, states[0].real, *states[1:]))
    starts = _run_starts([column[order] for column in states])
    leaders, values = order[starts[:-1]], np.empty(out.size)
    error = fill(_batch([column[leaders] for column in states], starts, beta[order]), values)
    out[order] = values
    return error


def _run_starts(states: _States) -> Integers:
    changes = reduce(np.logical_or, (column[1:] != column[:-1] for column in states))
    return np.concatenate(([0], np.flatnonzero(changes) + 1, [states[0].size]))


def _batch(states: _States, starts: Integers, beta: Complexes) -> Batch:
    alphas, gammas, *columns = states
    noises = list(map(Noise, *(column.tolist() for column in columns))) if columns else []
    reduced = np.zeros((gammas.size, 2))
    reduced[:, 0] = gammas
    for state in np.flatnonzero(np.abs(gammas) > math.pi / 2):
        if not (noises and noises[state].loss):  # loss breaks the period
            reduced[state] = modulo_pi(float(gammas[state]))
    beta = beta.view()
    beta.flags.writeable = False  # or Numba would compile once more for read-only input
    return Batch(alphas, reduced, starts, beta, noises)
