"""Choose, point by point, the cheapest way to Q that reaches full relative accuracy."""

import cmath
import math
import sys
from typing import NamedTuple

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels import power_series, ridge
from fast.kernels.compiled import (
    Complexes,
    Floats,
    Integers,
    compiled,
    count_below,
    inlined,
    kernel,
    pruned,
)
from fast.kernels.elementary import EPSILON, exp, squared_modulus
from fast.kernels.frame import Frame, angle, frame_of, is_coherent, radius, uncertainty
from fast.kernels.gauss_sum import branch_sum
from fast.kernels.revivals import convergents

_UNDERFLOW = -765.0  # below ln 5e-324 by more than any sum of branches can add
_GOOD_ENOUGH = 2e-13  # a relative error, by estimates that run several times too high
SMALLEST_SADDLE = 16.0  # the least |αβ| at which the saddle series is worth trying
_RIDGE_ERROR = 2e-14  # relative, and without the rounding of the exponent
_ONLY_A_CEILING = 1e3  # a value with this relative error says how large Q can be, and no more
_LARGEST_DOUBLE = sys.float_info.max

# True, or None, for which Numba leaves the method out and need not compile it.
Switch = bool | None
UNFINISHED = -1.0


class _Value(NamedTuple):
    """Q = factor·e^exponent, with the relative error `error`."""

    exponent: float
    factor: float
    error: float


@kernel
def husimi_kernel(
    alphas: Complexes,
    gammas: Floats,
    starts: Integers,
    beta: Complexes,
    first: int,
    last: int,
    logarithm: bool,
    out: Floats,
    with_ridge: Switch,
    with_series: Switch,
    with_saddles: Switch,
) -> float:
    """Fill out[first:last], and return the largest estimated error.

    State s is (alphas[s], gammas[s]) and owns the points from starts[s] to starts[s + 1]. The error
    of a logarithm is relative to max(1, |ln Q|). The result is UNFINISHED if a point needs a
    method that is switched off.
    """
    work = np.empty(ridge.SCRATCH_SIZE)
    worst, state = 0.0, count_below(starts, first + 1) - 1
    while first < last:
        stop = min(starts[state + 1], last)
        gamma = gammas[state, 0], gammas[state, 1]
        points, values = beta[first:stop], out[first:stop]
        error = _one_state(
            alphas[state],
            gamma,
            points,
            logarithm,
            work,
            values,
            with_ridge,
            with_series,
            with_saddles,
        )
        if error == UNFINISHED:
            return UNFINISHED
        worst, first, state = max(worst, error), stop, state + 1
    return worst


@pruned
def _one_state(
    alpha: complex,
    gamma: dd.Pair,
    beta: Complexes,
    logarithm: bool,
    work: Floats,
    out: Floats,
    with_ridge: Switch,
    with_series: Switch,
    with_saddles: Switch,
) -> float:
    if not (cmath.isfinite(alpha) and math.isfinite(gamma[0])):
        out[:] = math.nan
        return 0.0
    worst, a = 0.0, min(abs(alpha), _LARGEST_DOUBLE)
    if is_coherent(a, gamma[0]):
        for n in range(beta.size):
            out[n] = _finish(_coherent(alpha, beta[n]), logarithm)[0]
        return 4 * EPSILON

    frame, blur = frame_of(alpha, gamma), uncertainty(a, gamma[0])
    floor = -math.inf if logarithm else _UNDERFLOW
    fractions, table = convergents(gamma), np.empty((0, 4))
    small = np.empty(ridge.BLOCK, np.int64)
    few = beta.size < power_series.FEW
    reach = power_series.LARGEST_FOR_FEW if few else power_series.LARGEST_PRODUCT
    for start in range(0, beta.size, ridge.BLOCK):
        block, results = beta[start : start + ridge.BLOCK], out[start : start + ridge.BLOCK]
        has_ridge = a * a > ridge.SMALLEST_PRODUCT / 2 and blur < 1e-15
        if has_ridge:
            if with_ridge is None:
                return UNFINISHED
            ridge.ridge(frame, block, floor, work)
            failures, error = _collect_ridge(work, logarithm, results)
            worst = max(worst, error)
            if failures == 0:
                continue
        count = 0
        for n in range(block.size):
            if has_ridge and work[ridge.OUTCOME + n] != ridge.FAILS:
                continue
            if squared_modulus(alpha * block[n]) < reach * reach:
                small[count] = n
                count += 1
            elif with_saddles is None:
                return UNFINISHED
            else:
                value = _by_saddles(frame, fractions, a, blur, block[n], floor)
                results[n], error = _finish(value, logarithm)
                worst = max(worst, error)
        if count:
            if with_series is None:
                return UNFINISHED
            if not table.size:
                largest = reach if beta.size > 1 else abs(alpha * beta[0])
                table = power_series.coefficients(gamma, largest)
            chosen = small[:count]
            error = _by_series(
                alpha, frame, fractions, table, block, chosen, logarithm, results, with_saddles
            )
            if error == UNFINISHED:
                return UNFINISHED
            worst = max(worst, error)
    return worst


@compiled
def _collect_ridge(work: Floats, logarithm: bool, out: Floats) -> tuple[int, float]:
    failures = on_state = 0
    for n in range(out.size):
        outcome, exponent = work[ridge.OUTCOME + n], work[ridge.EXPONENT + n]
        out[n] = exp(exponent) * work[ridge.FACTOR + n] if outcome == ridge.HOLDS else 0.0
        failures += outcome == ridge.FAILS
        on_state += outcome == ridge.HOLDS
    if logarithm:
        for n in range(out.size):
            out[n] = work[ridge.EXPONENT + n] + math.log(work[ridge.FACTOR + n])
        return failures, _RIDGE_ERROR * min(on_state, 1)
    largest = _largest(out)
    return failures, largest * (_RIDGE_ERROR - 8 * EPSILON * math.log(max(largest, 5e-324)))


@compiled
def _coherent(alpha: complex, beta: complex) -> _Value:
    if not cmath.isfinite(beta):
        return _Value(math.nan, math.nan, 0.0)
    x, y = dd.exact_sum(alpha.real, -beta.real), dd.exact_sum(alpha.imag, -beta.imag)
    return _gaussian(dd.add(dd.multiply(x, x), dd.multiply(y, y)), 1.0, 0.0)


@inlined
def _gaussian(depth: dd.Pair, factor: float, error: float) -> _Value:
    """factor·e^−depth/π. A depth that overflowed is NaN here, and means that Q is 0."""
    if not depth[0] < math.inf:
        return _Value(-math.inf, 1.0, 0.0)
    low = depth[1] if abs(depth[0]) < 1e4 else 0.0
    return _Value(-depth[0], factor * (1 - low) / math.pi, error + 8 * EPSILON)


@compiled
def _by_saddles(
    frame: Frame, fractions: Integers, a: float, blur: float, beta: complex, floor: float
) -> _Value:
    if not cmath.isfinite(beta):
        return _Value(math.nan, math.nan, 0.0)
    b = radius(beta)
    if blur < 0.1 and b[0] < 1e17 * a:
        d = dd.subtract(b, frame.amplitude)
        if -d[0] * d[0] < floor:
            return _Value(-math.inf, 1.0, 0.0)
        exponent, factor, error = branch_sum(frame, fractions, b, angle(frame, beta, b), 1e-15)
        if math.isfinite(exponent) and math.isfinite(factor) and error < math.inf:
            error += blur * (1 + 2 * math.sqrt(abs(exponent) + d[0] * d[0]))
            return _gaussian(dd.subtract(dd.multiply(d, d), (exponent, 0.0)), factor, error)
    # All that is known is Q ≤ exp(−d²)/π, and that ln Q is seldom 4|αβ| below that.
    b_rounded = min(abs(beta), _LARGEST_DOUBLE)
    gap = max(abs(b_rounded - a) - 8 * EPSILON * a, 0.0)
    error = max(4 * a * b_rounded, _ONLY_A_CEILING) if gap * gap < math.inf else 0.0
    return _Value(-gap * gap, 1 / math.pi, error)


@pruned
def _by_series(
    alpha: complex,
    frame: Frame,
    fractions: Integers,
    table: Floats,
    beta: Complexes,
    chosen: Integers,
    logarithm: bool,
    out: Floats,
    with_saddles: Switch,
) -> float:
    """Fill out[chosen]: by the series, or by the saddles where it cancels too deeply."""
    worst, points = 0.0, np.empty(chosen.size, np.complex128)
    for j in range(chosen.size):
        points[j] = beta[chosen[j]]
    sums = power_series.horner(table, alpha, points)
    values = np.empty(chosen.size)
    for j in range(chosen.size):  # the usual case, in a loop that vectorises
        values[j] = _product(_series_value(frame, points[j], sums[0, j], 0.0))
    for j in range(chosen.size):
        if sums[1, j] <= _GOOD_ENOUGH and not logarithm:
            out[chosen[j]] = values[j]
            worst = max(worst, values[j] * (sums[1, j] + 8 * EPSILON))
            continue
        value = _series_value(frame, points[j], sums[0, j], sums[1, j])
        if value.error > _GOOD_ENOUGH and abs(alpha * points[j]) > SMALLEST_SADDLE:
            if with_saddles is None:
                return UNFINISHED
            other = _by_saddles(frame, fractions, abs(alpha), 0.0, points[j], -math.inf)
            value = other if other.error < min(value.error, 1e-3) else value
        out[chosen[j]], error = _finish(value, logarithm)
        worst = max(worst, error)
    return worst


@inlined
def _series_value(frame: Frame, beta: complex, norm: float, error: float) -> _Value:
    return _gaussian(dd.add(frame.photons, dd.norm(beta.real, beta.imag)), norm, error)


@inlined
def _product(value: _Value) -> float:
    # The factor can be large, so half of the exponential goes on before it and half after.
    half = exp(value.exponent / 2)
    return half * value.factor * half


@compiled
def _finish(value: _Value, logarithm: bool) -> tuple[float, float]:
    """The result and its estimated error."""
    if math.isnan(value.exponent):
        return math.nan, 0.0
    if logarithm:
        result = value.exponent + math.log(value.factor)
        return result, value.error / max(1.0, abs(result)) if value.error < math.inf else math.inf
    result = _product(value)
    if value.error >= _ONLY_A_CEILING:
        return 0.0, result
    return result, result * value.error


@compiled
def _largest(values: Floats) -> float:
    """The maximum of numbers ≥ 0, whose bits are ordered like them and compare in vectors."""
    bits, largest = values.view(np.int64), 0
    for n in range(bits.size):
        largest = max(largest, bits[n])
    return np.int64(largest).view(np.float64)
