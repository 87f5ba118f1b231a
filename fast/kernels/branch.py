"""One saddle's share of Q's amplitude, for Γ ≥ 0.

With M = |αβ|, ρ = 2MΓ and ε the angle from the ridge on this branch, the saddle solves
v − iρu = iε, where u = e^v − 1. Then w = −iρ(1+u) is a value of Lambert's W, and the share is

    exp(M·[u − (1+u)v + iεu + iρu²/2]) · corrections / √(1 + w).

The series of corrections stops at its smallest term, which is taken as its error.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.compiled import compiled, fma, inlined
from fast.kernels.elementary import (
    EPSILON,
    complex_polynomial,
    exp_remainder,
    inverse,
    inverse_square_root,
    squared_modulus,
    times,
)
from fast.kernels.stirling import correction_polynomials

_LAST_ORDER = 20
_POLYNOMIALS = np.array(
    [p + [0.0] * (2 * _LAST_ORDER + 1 - len(p)) for p in correction_polynomials(_LAST_ORDER)]
)


class Term(NamedTuple):
    """factor·exp(log_size + 2πi·turns), with the relative error `error`."""

    log_size: float
    turns: float
    factor: complex
    error: float


@inlined
def least_decay(x2: float) -> float:
    """The real part of a share's exponent is below −M times this, for x2 = ε²/(1 + ρ²)."""
    return 0.35 * min(x2, 1.0)


@compiled
def saddle(rho: float, epsilon: float, is_upper: bool, past_cut: float) -> complex:
    """The root v, where Im ln Z is `past_cut` beyond π (if `is_upper`) or beyond −π."""
    w0 = complex(0.0, -rho)
    v = _first_guess(rho, epsilon, is_upper, past_cut)
    for _ in range(40):  # Halley's method
        u = v + exp_remainder(v)
        w = w0 * (1 + u)
        residual = v + complex(rho * u.imag, -fma(rho, u.real, epsilon))
        step = residual * inverse(1 + w - times(residual * w * inverse(1 + w), 0.5))
        v -= step
        if not squared_modulus(step) > 1e-10 * min(squared_modulus(1 + w), 1.0):
            break  # the error is now the step's cube
    return v


@compiled
def _first_guess(rho: float, epsilon: float, is_upper: bool, past_cut: float) -> complex:
    w0 = complex(0.0, -rho)
    kappa = inverse(1 + w0)
    x = complex(0.0, epsilon) * kappa
    if squared_modulus(x) < 0.16:
        curvature = 1 - kappa
        return x * (1 - curvature * x * (0.5 - x * (times(curvature, 0.5) - 1 / 6)))
    # Otherwise guess w from w + ln w = ζ, region by region, as for Wright's ω function.
    zeta = complex(math.log(rho) if rho > 0 else -800.0, epsilon - rho - math.pi / 2)
    from_branch_point = complex(zeta.real + 1, past_cut)
    is_principal = is_upper or past_cut > 0
    if abs(from_branch_point) < 3.3:
        t = cmath.sqrt(complex(-2 * from_branch_point.real, 2 * abs(past_cut)))
        t = t if is_upper else t.conjugate() if is_principal else -t
        w = -1 + t * (1 - t * (1 / 3 - t / 36))
    elif is_principal and zeta.real < -1:
        w = cmath.exp(zeta)
    elif abs(zeta - 1) < 3:
        w = 1 + (zeta - 1) * (0.5 + (zeta - 1) / 16)
    else:
        w = zeta - cmath.log(zeta) * (1 - 1 / zeta)
    return complex(0.0, epsilon) + w0 - w


@inlined
def lambert_value(rho: float, v: complex) -> complex:
    return complex(0.0, -rho) * cmath.exp(v)


@compiled
def saddle_term(product: float, gamma: dd.Pair, epsilon: dd.Pair, v: complex, goal: float) -> Term:
    """The share of the saddle v, with corrections until they fall below `goal`."""
    rho = 2 * product * gamma[0]
    remainder = exp_remainder(v)
    u = v + remainder
    deviance = remainder - u * v
    tilt = fma(rho, u.real, epsilon[0]) + epsilon[1]
    log_size = product * (deviance.real - u.imag * tilt)
    if rho > 1:
        # Branches interfere through ε²/4Γ, which is too large for one double.
        phase = product * (deviance.imag + (tilt * tilt / rho - rho * u.imag * u.imag) / 2)
        large = dd.divide(dd.multiply(epsilon, epsilon), dd.scale(gamma, 4.0))
    else:
        phase = product * (deviance.imag + epsilon[0] * u.real + rho * (u * u).real / 2)
        large = (0.0, 0.0)
    w = complex(0.0, -rho) * (1 + u)
    corrections, error = _corrections(w, gamma[0], goal)
    return Term(
        log_size,
        dd.to_turns(dd.subtract((phase, 0.0), large)),
        corrections * inverse_square_root(1 + w),
        error + 2 * EPSILON * (4 + 4 * abs(log_size) + abs(phase)),
    )


@compiled
def _corrections(w: complex, gamma: float, goal: float) -> tuple[complex, float]:
    spread = inverse(1 + w)
    r, step = w * spread, complex(0.0, gamma) * spread
    total, power, previous, error = 1 + 0j, 1 + 0j, 1.0, 1.0
    for order in range(1, _LAST_ORDER + 1):
        power *= step
        term = power * complex_polynomial(r, _POLYNOMIALS[order], 2 * order + 1)
        # One term can be small by accident, so sizes are judged two at a time.
        size = squared_modulus(term)
        if not max(size, previous) <= error:
            break
        total += term
        previous, error = size, max(size, previous)
        if error < 1e4 * goal * goal:  # converging this fast, the next term is a hundredth
            return total, math.sqrt(size) + goal
    return total, math.sqrt(error)
