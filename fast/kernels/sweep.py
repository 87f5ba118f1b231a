"""W of many pure states with a few points each, planned and summed without a return to Python.

Each kernel takes the states that it can, writes their estimated errors, and leaves the others NaN.
"""

import math

import numpy as np

from fast.kernels import cat
from fast.kernels.compiled import Complexes, Floats, Integers, kernel
from fast.kernels.dim_wigner import BRIGHTEST, dim_wigner
from fast.kernels.elementary import EPSILON
from fast.kernels.extent import extent_of, series_error
from fast.kernels.frame import amplitude, is_coherent, uncertainty
from fast.kernels.ladder import add_sums, build_ladder
from fast.kernels.places import locate

MOST_POINTS = 64
_MOST_TERMS = 1 << 13


@kernel
def dim_states(
    alphas: Complexes,
    gammas: Floats,
    starts: Integers,
    beta: Complexes,
    errors: Floats,
    out: Floats,
) -> None:
    for state in range(alphas.size):
        part, a = slice(starts[state], starts[state + 1]), abs(alphas[state])
        gamma = gammas[state, 0], gammas[state, 1]
        if part.stop - part.start <= MOST_POINTS and 1e-140 < a <= BRIGHTEST and abs(gamma[0]) > 0:
            dim_wigner(alphas[state], gamma, beta[part], out[part])
            errors[state] = EPSILON * (24 + 12 * a)


@kernel
def bananas(
    alphas: Complexes,
    gammas: Floats,
    starts: Integers,
    beta: Complexes,
    depth: float,
    errors: Floats,
    out: Floats,
) -> None:
    places, indices = np.empty((MOST_POINTS, 3)), np.empty(MOST_POINTS, np.int64)
    reach = math.sqrt(depth / 2)
    for state in range(alphas.size):
        part, alpha = slice(starts[state], starts[state + 1]), alphas[state]
        a, gamma = abs(alpha), (gammas[state, 0], gammas[state, 1])
        blur = uncertainty(a, gamma[0])
        if part.stop - part.start > MOST_POINTS or not blur < 0.1 or is_coherent(a, gamma[0]):
            continue
        shear, stride, terms, radial, sector = extent_of(a, gamma[0], depth)
        if not shear or terms > _MOST_TERMS or cat.is_nearly_gaussian(a, gamma[0]):
            continue
        view = amplitude(alpha), (1.0, 0.0), (0.0, 0.0)
        found = places, indices, out[part]
        count = locate(alpha, gamma, *view, shear, radial, sector, beta[part], *found)
        errors[state] = math.exp(-depth)
        if count:
            lowest = math.inf
            for n in range(count):
                lowest = min(lowest, places[n, 0])
            orders = np.empty(int(terms))
            for n in range(orders.size):
                orders[n] = n * stride
            ladder, sums = build_ladder(alpha, gamma, shear, orders, a + lowest), np.zeros(count)
            add_sums(ladder, a, stride, reach, places[:count], sums)
            for n in range(count):
                out[part.start + indices[n]] = sums[n]
            errors[state] = series_error(a, depth, stride, terms, sector) + 4 * blur
