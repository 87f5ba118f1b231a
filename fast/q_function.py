"""The Husimi function."""

import math
import threading
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fast.accuracy import check_tolerance, warn_if_missed
from fast.batches import Batch, broadcast
from fast.damped import HUSIMI, DampedState, damped_state
from fast.harmonics import FULL_DEPTH
from fast.kernels.compiled import Complexes, Floats
from fast.kernels.husimi import UNFINISHED, Switch, husimi_kernel
from fast.noise import checked
from fast.threads import in_slices

_SHORTEST_SLICE, _SHORTEST_DIM_SLICE = 1 << 13, 1 << 11  # a dim state's points cost more

# One method compiles in a quarter of the time of all three, and gives the same values where it
# suffices. So it is tried alone, until some call has needed the rest.
_RIDGE: tuple[Switch, ...] = (True, None, None)
_SERIES: tuple[Switch, ...] = (None, True, None)
_BRIGHT = 100.0
_needed_all = threading.Event()


def husimi(
    alpha: ArrayLike,
    beta: ArrayLike,
    gamma: ArrayLike,
    *,
    tol: float | None = None,
    loss: ArrayLike = 0,
    thermal: ArrayLike = 0,
    dephasing: ArrayLike = 0,
    efficiency: ArrayLike = 1,
    added_noise: ArrayLike = 0,
) -> Floats:
    """Q(β) = |⟨β|ψ⟩|²/π for ψ = exp(iΓ·n̂(n̂−1))|α⟩. The arguments broadcast.

    Q of a pure or Gaussian state has full relative accuracy, tails included. With the noise of
    docs/noise.md the accuracy is otherwise absolute. An `AccuracyWarning` is given if the estimated
    absolute error exceeds `tol`. An argument that is not finite gives NaN in its place alone.
    """
    check_tolerance(tol)
    noise = checked(loss, thermal, dephasing, efficiency, added_noise)
    values, error = broadcast(partial(_fill, False), alpha, beta, gamma, *noise)
    warn_if_missed("husimi", error, tol)
    return values


def log_husimi(
    alpha: ArrayLike,
    beta: ArrayLike,
    gamma: ArrayLike,
    *,
    loss: ArrayLike = 0,
    thermal: ArrayLike = 0,
    dephasing: ArrayLike = 0,
    efficiency: ArrayLike = 1,
    added_noise: ArrayLike = 0,
) -> Floats:
    """ln Q(β), which stays finite and accurate where Q underflows. The arguments broadcast.

    With noise, Q has absolute accuracy only. An `AccuracyWarning` is given where that leaves ln Q
    less than six decimals, and where Q is below its own error the result is that error's logarithm.
    """
    noise = checked(loss, thermal, dephasing, efficiency, added_noise)
    values, error = broadcast(partial(_fill, True), alpha, beta, gamma, *noise)
    warn_if_missed("log_husimi", error, None)
    return values


def _fill(logarithm: bool, batch: Batch, out: Floats) -> float:
    if not batch.noises:
        return _pure(logarithm, batch, slice(0, out.size), out)
    worst = 0.0
    for alpha, gamma, noise, part in map(batch.state, range(batch.alphas.size)):
        if noise.is_none:
            worst = max(worst, _pure(logarithm, batch, part, out))
        elif state := damped_state(alpha, gamma, noise, HUSIMI):
            worst = max(worst, _damped(logarithm, state, batch.beta[part], out[part]))
        else:
            out[part] = math.nan
    return worst


def _pure(logarithm: bool, batch: Batch, points: slice, out: Floats) -> float:
    first = batch.alphas.item(0)
    bright = abs(first.real) + abs(first.imag) > _BRIGHT

    def work(part: slice) -> float:
        states = batch.alphas, batch.gammas, batch.starts
        ends = points.start + part.start, points.start + part.stop
        kernel = partial(husimi_kernel, *states, batch.beta, *ends, logarithm, out)
        if not _needed_all.is_set():
            if (error := kernel(*(_RIDGE if bright else _SERIES))) != UNFINISHED:
                return error
            _needed_all.set()
        return kernel(True, True, True)

    size = points.stop - points.start
    shortest = _SHORTEST_SLICE if bright else _SHORTEST_DIM_SLICE
    return max(in_slices(work, size, max(size // 16, shortest)))


def _damped(logarithm: bool, state: DampedState, beta: Complexes, out: Floats) -> float:
    if logarithm and state.is_gaussian:
        out[:] = state.log_gaussian(beta)
        return 0.0
    error = state.fill(beta, FULL_DEPTH, out)
    if not logarithm:
        np.maximum(out, 0.0, out=out)
        return error
    error = max(error, math.exp(-FULL_DEPTH) * state.damping.zoom**2)
    least = float(np.fmin.reduce(out, initial=math.inf))
    np.log(np.maximum(out, error), out=out)
    return -math.log1p(-error / least) if least > error else math.inf
