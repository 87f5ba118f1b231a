"""Fractional revivals: for Γ = πp/q + δ the state is q turned copies of the state with δ.

With e = pq mod 2, exp(iπpn²/q) = Σ_{j<q} G_j·exp(iπn(2j + e)/q). Shifting n by one gives Gauss's
weights G_j up to a common phase.
"""

import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.circle_constants import PI
from fast.kernels.compiled import Integers, compiled, inlined

_LARGEST_DENOMINATOR = 2**30  # so that squares modulo 2q fit in 64 bits


@compiled
def convergents(gamma: dd.Pair) -> Integers:
    """Rows (p, q, p⁻¹ mod q) of the convergents of Γ/π, starting with 0/1."""
    table = np.empty((48, 3), np.int64)
    sign = 1 if gamma[0] >= 0 else -1
    p, q, p_before, q_before, rest_before = 0, 1, sign, 0, math.pi
    count = 0
    while True:
        table[count, 0], table[count, 1] = p, q
        table[count, 2] = (p * q_before - p_before * q) * q_before % q
        count += 1
        rest = abs(detuning(gamma, p, q)[0]) * q
        quotient = max(np.floor(rest_before / rest), 1.0)
        if not quotient * q + q_before <= _LARGEST_DENOMINATOR:
            return table[:count]
        p, p_before = int(quotient) * p + p_before, p
        q, q_before, rest_before = int(quotient) * q + q_before, q, rest


@inlined
def detuning(gamma: dd.Pair, p: int, q: int) -> dd.Pair:
    """δ = Γ − πp/q."""
    return dd.subtract(gamma, dd.divide(dd.scale(PI, float(p)), (float(q), 0.0)))


@inlined
def gauss_turns(j: int, p: int, q: int, p_inverse: int) -> float:
    """The phase of copy j's weight; the modulus is 1/√q."""
    if q == 1:
        return 0.0
    m = j % q * p_inverse % q
    return -((m * (p * q & 1) + p * (m * m % (2 * q))) % (2 * q)) / (2 * q)
