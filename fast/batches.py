"""Broadcast arguments as a ufunc does, and hand them on in batches of bounded size, by state."""

import math
from collections.abc import Callable
from contextlib import suppress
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
_REALS = {int, float, np.float64}
_SCALARS = {*_REALS, complex, np.complex128}
_ONE_POINT = np.array([0, 1])


@dataclass(frozen=True)
class Batch:
    """State s is (alphas[s], gammas[s]), and owns the points from starts[s] to starts[s + 1]."""

    alphas: Complexes
    gammas: Floats  # a row of high and low part for each state; modulo π unless it has loss
    starts: Integers
    beta: Complexes
    noises: list[Noise]  # empty if the call has no noise

    def state(self, index: int) -> tuple[complex, Pair, Noise, slice]:
        gamma = self.gammas.item(index, 0), self.gammas.item(index, 1)
        part = slice(self.starts.item(index), self.starts.item(index + 1))
        return (
            self.alphas.item(index),
            gamma,
            self.noises[index] if self.noises else NOISELESS,
            part,
        )


# Writes a batch's values into its second argument, and returns their largest estimated error.
Fill = Callable[[Batch, Floats], float]
_States = list[NDArray[Any]]  # α, Γ and the noise if there is any: an entry for each state


def broadcast(
    fill: Fill, alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *noise: NDArray[Any]
) -> tuple[Floats, float]:
    """The values (a NumPy scalar if all arguments are scalars) and their largest error."""
    if not noise and type(alpha) in _SCALARS and type(beta) in _SCALARS and type(gamma) in _REALS:
        with suppress(OverflowError):  # which the general path explains
            return _scalar(fill, complex(alpha), complex(beta), float(gamma))  # type: ignore[arg-type]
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


def _scalar(fill: Fill, alpha: complex, beta: complex, gamma: float) -> tuple[Floats, float]:
    """An optimiser's loop would spend most of its time on broadcasting."""
    reduced = modulo_pi(gamma) if abs(gamma) > math.pi / 2 else (gamma, 0.0)
    point, out = np.array([beta]), np.empty(1)
    point.flags.writeable = False
    error = fill(Batch(np.array([alpha]), np.array([reduced]), _ONE_POINT, point, []), out)
    return out[0], error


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
