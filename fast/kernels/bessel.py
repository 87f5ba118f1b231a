"""e^{−z}·I_k(z) for Re z ≥ 0, by Miller's recurrence, many at a time.

With I_n = u_n·(z/2)ⁿ/n!, the recurrence is u_{n−1} = u_n + u_{n+1}·(z/2)²/(n(n + 1)), which has
no division by z. Horner's rule gathers e^z = I_0 + 2ΣI_n beside it, and that sets the scale.
"""

import math
from typing import Any

import numpy as np

from fast.kernels.compiled import Complexes, Floats, compiled, inlined, kernel
from fast.kernels.lanes import (
    WIDTH,
    load,
    minus,
    multiply_add,
    plus,
    repeat,
    store,
    times,
    where_equal,
)

LARGEST_ARGUMENT = 600.0  # u_0 is about e^|z|

_K, _TOP, _X, _Y, _U, _UI, _SUM, _SUMI, _OWN, _OWNI, _SIZE = (WIDTH * n for n in range(11))  # rows
_Complex = tuple[Any, Any]  # lanes of real parts, and lanes of imaginary parts


@kernel
def scaled_bessel(orders: Floats, z: Complexes) -> Complexes:
    """Neighbours should have about the same |z|, for each block goes as far as its largest."""
    out, w = np.empty(z.size, np.complex128), np.empty(_SIZE)
    for start in range(0, z.size, WIDTH):
        count, top = min(WIDTH, z.size - start), 0.0
        for i in range(_U):
            w[i] = 0.0
        for i in range(count):
            k, one = orders[start + i], z[start + i]
            w[_K + i], w[_X + i], w[_Y + i] = k, one.real / 2, one.imag / 2
            w[_TOP + i] = np.floor(_first_order(k, one))
            top = max(top, w[_TOP + i])
        _descend(w, int(top))
        for i in range(count):
            u = complex(w[_U + i], w[_UI + i])
            own = complex(w[_OWN + i], w[_OWNI + i]) if w[_K + i] else u
            scale = 2.0 ** -int(z[start + i].real)  # or the division would overflow
            out[start + i] = own * scale / ((u + 2 * complex(w[_SUM + i], w[_SUMI + i])) * scale)
    return out


@compiled
def _first_order(k: float, z: complex) -> float:
    """One at which I_n is negligible: past the turning point, or far down the Gaussian in n."""
    size = math.sqrt(z.real * z.real + z.imag * z.imag)
    past = size + 12 * size ** (1 / 3)
    if z.real > 40:
        past = min(past, 9.5 * size / math.sqrt(z.real))
    return max(past, k) + 14


@compiled
def _descend(w: Floats, top: int) -> None:
    """Down to u_0. An order k > 0 joins `own` when n = k.

    Each lane starts with u = 1 at its own top, so that no value depends on its neighbours.
    """
    orders, half, zero = load(w, _K), (load(w, _X), load(w, _Y)), repeat(0.0)
    tops, one = load(w, _TOP), repeat(1.0)
    u = above = total = own = ratio_above = zero, zero
    for n in range(top, 0, -1):
        share, order = repeat(1 / n), repeat(float(n))
        u = where_equal(tops, order, one, u[0]), u[1]
        ratio = times(half[0], share), times(half[1], share)
        total = _product(ratio, (plus(total[0], u[0]), plus(total[1], u[1])))
        own = where_equal(orders, order, u[0], own[0]), where_equal(orders, order, u[1], own[1])
        own = _product(ratio, own)
        step = _product(ratio, _product(ratio_above, above))
        u, above, ratio_above = (plus(u[0], step[0]), plus(u[1], step[1])), u, ratio
    for row, value in ((_U, u), (_SUM, total), (_OWN, own)):
        store(w, row, value[0])
        store(w, row + WIDTH, value[1])


@inlined
def _product(x: _Complex, y: _Complex) -> _Complex:
    real = multiply_add(x[0], y[0], times(minus(repeat(-0.0), x[1]), y[1]))
    return real, multiply_add(x[0], y[1], times(x[1], y[0]))
