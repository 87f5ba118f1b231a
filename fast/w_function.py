"""The Wigner function."""

import cmath
import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fast.accuracy import check_tolerance, warn_if_missed
from fast.batches import Batch, broadcast
from fast.damped import WIGNER, damped_state
from fast.harmonics import depth_for, harmonics_of
from fast.kernels import cat, sweep
from fast.kernels.compiled import Complexes, Floats
from fast.kernels.dim_wigner import BRIGHTEST
from fast.kernels.double_double import Pair
from fast.kernels.elementary import EPSILON
from fast.kernels.frame import is_coherent, uncertainty
from fast.noise import NOISELESS, checked
from fast.series import POINTS_A_SLICE, sum_series, unresolved
from fast.threads import in_slices

_STATES_A_SLICE = 128


def wigner(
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
    """W(β) for ψ = exp(iΓ·n̂(n̂−1))|α⟩, with ∫W d²β = 1. The arguments broadcast.

    `tol` is the absolute error allowed; without it the work goes to full precision. An
    `AccuracyWarning` is given if the estimated error exceeds it. Many points of one state share
    their work, so pass them in one call. An argument that is not finite gives NaN in its place
    alone. The five parameters of noise, which broadcast too, are defined in docs/noise.md.
    """
    check_tolerance(tol)
    noise = checked(loss, thermal, dephasing, efficiency, added_noise)
    values, error = broadcast(partial(_fill, depth_for(tol)), alpha, beta, gamma, *noise)
    warn_if_missed("wigner", error, tol)
    return values


def _fill(depth: float, batch: Batch, out: Floats) -> float:
    errors = _sweep(depth, batch, out)
    for index in np.isnan(errors).nonzero()[0].tolist():
        alpha, gamma, noise, part = batch.state(index)
        if noise is NOISELESS or noise.is_none:
            errors[index] = _one_state(alpha, gamma, batch.beta[part], depth, out[part])
        elif state := damped_state(alpha, gamma, noise, WIGNER):
            errors[index] = state.fill(batch.beta[part], depth, out[part])
        else:
            errors[index], out[part] = 0.0, math.nan
    return errors.item() if errors.size == 1 else float(errors.max())


def _sweep(depth: float, batch: Batch, out: Floats) -> Floats:
    """Fill in the states that a kernel takes whole. The others' errors are NaN."""
    errors = np.empty(batch.alphas.size)
    errors.fill(math.nan)

    def work(part: slice) -> None:
        states = batch.alphas[part], batch.gammas[part], batch.starts[part.start : part.stop + 1]
        # Roughly |α|, so that only a kernel that may be needed is compiled.
        sizes = [abs(alpha.real) + abs(alpha.imag) for alpha in states[0].tolist()]
        if not min(sizes) > 2 * BRIGHTEST:
            sweep.dim_states(*states, batch.beta, errors[part], out)
        if not max(sizes) <= 2 * BRIGHTEST:
            sweep.bananas(*states, batch.beta, depth, errors[part], out)

    if batch.noises and not any(noise.is_none for noise in batch.noises):
        return errors
    if errors.size == 1 and out.size <= sweep.MOST_POINTS:
        work(slice(0, 1))
    elif errors.size > 1:
        in_slices(work, errors.size, _STATES_A_SLICE)
    for index, noise in enumerate(batch.noises):
        errors[index] = errors[index] if noise.is_none else math.nan
    return errors


def _one_state(alpha: complex, gamma: Pair, beta: Complexes, depth: float, out: Floats) -> float:
    if not (cmath.isfinite(alpha) and math.isfinite(gamma[0])):
        out[:] = math.nan
        return 0.0
    a = 2 * abs(alpha / 2)  # inf, and not an exception, if it overflows
    if is_coherent(a, gamma[0]):
        return _coherent(alpha, beta, out)
    blur = uncertainty(a, gamma[0])
    if blur >= 0.1:
        return unresolved(a, beta, out)
    if (pairs := cat.pairs_of_lobes(alpha, gamma)).size:
        in_slices(lambda part: cat.add_up(pairs, beta[part], out[part]), out.size, POINTS_A_SLICE)
        return EPSILON * (24 + 12 * a) + 4 * blur
    harmonics = harmonics_of(alpha, gamma, depth)
    if not harmonics.is_within_reach:
        return unresolved(a, beta, out)
    return (harmonics.error + 4 * blur) if sum_series(harmonics, beta, out) else math.exp(-depth)


def _coherent(alpha: complex, beta: Complexes, out: Floats) -> float:
    with np.errstate(all="ignore"):
        gap = beta - alpha
        gaussian = 2 / math.pi * np.exp(-2 * (gap.real**2 + gap.imag**2))
    out[:] = np.where(np.isfinite(beta), gaussian, math.nan)
    return 4 * EPSILON
