"""e^{−z}·I_k(z) for Re z ≥ 0, by Miller's recurrence, many at a time.

With I_n = u_n·(z/2)ⁿ/n!, the recurrence is u_{n−1} = u_n + u_{n+1}·(z/2)²/(n(n + 1)), which has
no division by z. Horner's rule gathers e^z = I_0 + 2ΣI_n beside it, and that sets the scale.
"""

import math

import numpy as np

from fast.kernels.compiled import Complexes, Floats, compiled, fma, kernel

LARGEST_ARGUMENT = 600.0  # u_0 is about e^|z|

_BLOCK = 64
# Rows at fixed offsets in one array, so that the loop vectorises.
_K, _X, _Y, _U, _UI, _V, _VI, _SUM, _SUMI, _OWN, _OWNI, _SIZE = (_BLOCK * n for n in range(12))


@kernel
def scaled_bessel(orders: Floats, z: Complexes) -> Complexes:
    """Neighbours should have about the same |z|, for each block goes as far as its largest."""
    out, w = np.empty(z.size, np.complex128), np.empty(_SIZE)
    for start in range(0, z.size, _BLOCK):
        count, top = min(_BLOCK, z.size - start), 0.0
        for i in range(_SIZE):
            w[i] = 1.0 if _U <= i < _UI else 0.0
        for i in range(count):
            k, one = orders[start + i], z[start + i]
            w[_K + i], w[_X + i], w[_Y + i] = k, one.real / 2, one.imag / 2
            top = max(top, _first_order(k, one))
        for n in range(int(top), 0, -1):
            _step(w, float(n))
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
def _step(w: Floats, n: float) -> None:
    """From u_n and u_{n+1} to u_{n−1} and u_n. An order k > 0 joins `own` when n = k."""
    first, second = 1 / n, 1 / (n + 1)
    for i in range(_BLOCK):
        x, y, u, ui = w[_X + i] * first, w[_Y + i] * first, w[_U + i], w[_UI + i]
        real, imag = w[_SUM + i] + u, w[_SUMI + i] + ui
        w[_SUM + i], w[_SUMI + i] = fma(x, real, -y * imag), fma(x, imag, y * real)
        joins = w[_K + i] == n
        real, imag = (u if joins else w[_OWN + i]), (ui if joins else w[_OWNI + i])
        w[_OWN + i], w[_OWNI + i] = fma(x, real, -y * imag), fma(x, imag, y * real)
        v, vi = w[_V + i] * second, w[_VI + i] * second
        real, imag = fma(w[_X + i], v, -w[_Y + i] * vi), fma(w[_X + i], vi, w[_Y + i] * v)
        w[_U + i], w[_UI + i] = fma(x, real, fma(-y, imag, u)), fma(x, imag, fma(y, real, ui))
        w[_V + i], w[_VI + i] = u, ui
