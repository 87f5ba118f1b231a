"""The Husimi function."""

from functools import partial

from numpy.typing import ArrayLike

from fast.accuracy import check_tolerance, warn_if_missed
from fast.batches import Batch, broadcast
from fast.kernels.compiled import Floats
from fast.kernels.husimi import husimi_kernel
from fast.threads import in_slices

_SHORTEST_SLICE = 1 << 13


def husimi(
    alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike, *, tol: float | None = None
) -> Floats:
    """Q(β) = |⟨β|ψ⟩|²/π for ψ = exp(iΓ·n̂(n̂−1))|α⟩. The arguments broadcast.

    Q is always computed to full relative accuracy, tails included. An `AccuracyWarning` is given
    if its estimated absolute error exceeds `tol`. An argument that is not finite gives NaN in its
    place alone.
    """
    check_tolerance(tol)
    values, error = broadcast(partial(_fill, False), alpha, beta, gamma)
    warn_if_missed("husimi", error, tol)
    return values


def log_husimi(alpha: ArrayLike, beta: ArrayLike, gamma: ArrayLike) -> Floats:
    """ln Q(β), which stays finite and accurate where Q underflows. The arguments broadcast."""
    values, error = broadcast(partial(_fill, True), alpha, beta, gamma)
    warn_if_missed("log_husimi", error, None)
    return values


def _fill(logarithm: bool, batch: Batch, out: Floats) -> float:
    def work(part: slice) -> float:
        states = batch.alphas, batch.gammas, batch.starts
        return husimi_kernel(*states, batch.beta, part.start, part.stop, logarithm, out)

    return max(in_slices(work, out.size, max(out.size // 16, _SHORTEST_SLICE)))
