"""Q of a bright state from one saddle, in loops that vectorise.

With M = |αβ|, ρ = 2MΓ, ε = 2|α|Γd − φ and κ = 1/(1 − iρ), the saddle solves
u + κ·(ln(1+u) − u) = x, where x = iεκ, and

    Q = exp(−d² + 2M·Re[u − (1+u)·ln(1+u) + iεu + iρu²/2]) · |corrections|² / (π·|1 + w|),

with w = −iρ(1+u). The exponent is stationary in u. For |x| ≤ 1/16 every function of u is a short
polynomial, and for M ≥ 3·10⁴ two corrections leave less than 1e-14. This is the tuned form of
`branch.saddle_term`.
"""

import math

from fast.kernels import double_double as dd
from fast.kernels.branch import least_decay
from fast.kernels.compiled import Complexes, Floats, compiled, fma, inlined, remainder
from fast.kernels.elementary import (
    inverse,
    multiply_add,
    squared_modulus,
    times,
)
from fast.kernels.frame import SMALL_SINE, Frame, radius, small_angle
from fast.kernels.stirling import correction_polynomials

SMALLEST_PRODUCT = 3e4
BLOCK = 248  # points at a time: the passes stay in the first-level cache, in different sets of it

# Offsets of rows in the scratch array. The first four are followed by a row of low parts.
_D2, _M, _EPSILON, _RHO = (2 * BLOCK * row for row in range(4))
_U_REAL, _U_IMAG, EXPONENT, FACTOR, OUTCOME, SCRATCH_SIZE = (BLOCK * row for row in range(8, 14))
HOLDS, VANISHES, FAILS = 1.0, 0.0, -1.0

_LARGEST_X = 1 / 16
_P1, _P2 = (tuple(p[1:]) for p in correction_polynomials(2)[1:])  # each divided by r
_LOG = tuple((-1) ** (n + 1) / n for n in range(2, 12))  # (ln(1+u) − u)/u²
_DEVIANCE = tuple((-1) ** (n + 1) / (n * (n - 1)) for n in range(3, 14))  # from u³ on


@compiled
def ridge(frame: Frame, beta: Complexes, floor: float, work: Floats) -> None:
    """Fill the row OUTCOME and, where it HOLDS, Q = FACTOR·e^EXPONENT. Q VANISHES below e^floor."""
    if _are_all_far(frame.amplitude[0], math.sqrt(-floor), beta):
        for n in range(beta.size):
            work[OUTCOME + n] = VANISHES
    elif _locate(frame, beta, floor, work):
        _start(work, beta.size)
        _newton_step(work, beta.size)
        _exponent(work, beta.size)
        _factor(work, beta.size, frame.gamma[0])


@compiled
def _are_all_far(a: float, reach: float, beta: Complexes) -> bool:
    reach += 1e-15 * a
    inner, outer, far = max(a - reach, 0.0) ** 2, (a + reach) ** 2, 0
    for n in range(beta.size):
        norm = squared_modulus(beta[n])
        far += (norm < inner) | ((norm > outer) & (norm < math.inf))
    return far == beta.size


@compiled
def _locate(frame: Frame, beta: Complexes, floor: float, work: Floats) -> int:
    """Fill in d², M, ε, ρ and the outcome, and count the points where the form holds."""
    twice_gamma = dd.scale(frame.gamma, 2.0)
    shear = dd.multiply(twice_gamma, frame.amplitude)
    count = 0
    for n in range(beta.size):
        b = radius(beta[n])
        d = dd.subtract(b, frame.amplitude)
        phi, is_small = small_angle(frame.turn_back, beta[n], b)
        drift = dd.multiply(shear, d)
        epsilon = dd.subtract(drift, phi)
        product = dd.multiply(frame.amplitude, b)
        rho = dd.multiply(twice_gamma, product)
        _store(work, _D2 + n, dd.multiply(d, d))
        _store(work, _M + n, product)
        _store(work, _EPSILON + n, epsilon)
        _store(work, _RHO + n, rho)

        m, kappa2 = product[0], 1 / fma(rho[0], rho[0], 1.0)
        nearest = abs(epsilon[0]) if is_small else max(SMALL_SINE - abs(drift[0]), 0.0)
        nearest = max(min(nearest, 2 * math.pi - nearest), 0.0)
        x2, next_x2 = nearest * nearest * kappa2, (2 * math.pi - nearest) ** 2 * kappa2
        is_alone = (abs(epsilon[0]) < math.pi) & (m * (least_decay(next_x2) - 0.55 * x2) > 40)
        vanishes = -d[0] * d[0] - 2 * m * least_decay(x2) < floor
        holds = is_small & is_alone & (x2 <= _LARGEST_X**2) & (m >= SMALLEST_PRODUCT)
        work[OUTCOME + n] = VANISHES if vanishes else HOLDS if holds else FAILS
        count += holds & (not vanishes)
    return count


@compiled
def _start(work: Floats, size: int) -> None:
    """Revert the saddle's equation as a series, to x⁴."""
    for n in range(size):
        kappa, x = _kappa_and_x(work, n)
        third = kappa * complex(kappa.real / 2 - 1 / 3, kappa.imag / 2)
        fourth = kappa * multiply_add(kappa, times(kappa, 5 / 8) - 5 / 6, 1 / 4)
        u = x * multiply_add(x, times(kappa, 0.5) + x * (third + x * fourth), 1.0)
        work[_U_REAL + n], work[_U_IMAG + n] = u.real, u.imag


@compiled
def _newton_step(work: Floats, size: int) -> None:
    for n in range(size):
        kappa, x = _kappa_and_x(work, n)
        u = complex(work[_U_REAL + n], work[_U_IMAG + n])
        kappa_u = kappa * u
        residual = (u - x) + kappa_u * u * _series(u, _LOG)
        u -= residual * (1 + u) * inverse(1 + u - kappa_u)
        work[_U_REAL + n], work[_U_IMAG + n] = u.real, u.imag


@compiled
def _exponent(work: Floats, size: int) -> None:
    """Q's relative error is the exponent's absolute one, so its large terms are summed in pairs."""
    for n in range(size):
        u = complex(work[_U_REAL + n], work[_U_IMAG + n])
        tilt = dd.add(_load(work, _EPSILON + n), dd.scale(_load(work, _RHO + n), u.real))[0]
        cubic = (u * u * u * _series(u, _DEVIANCE)).real
        bracket = dd.add(dd.norm(u.real, u.imag), (2 * fma(u.imag, tilt - u.imag, -cubic), 0.0))
        high, low = dd.add(_load(work, _D2 + n), dd.multiply(_load(work, _M + n), bracket))
        # Far beyond underflow only the logarithm is wanted, and there the low part is noise.
        work[EXPONENT + n], work[FACTOR + n] = -high, (1 - low if high < 1e4 else 1.0)


@compiled
def _factor(work: Floats, size: int, gamma: float) -> None:
    for n in range(size):
        rho = work[_RHO + n]
        w = complex(rho * work[_U_IMAG + n], -fma(rho, work[_U_REAL + n], rho))
        spread = inverse(1 + w)
        r, step = w * spread, complex(-gamma * spread.imag, gamma * spread.real)
        corrections = multiply_add(step * r, _series(r, _P1) + step * _series(r, _P2), 1.0)
        width = math.sqrt(squared_modulus(spread)) * (1 / math.pi)
        work[FACTOR + n] *= squared_modulus(corrections) * width


@inlined
def _kappa_and_x(work: Floats, n: int) -> tuple[complex, complex]:
    kappa, epsilon = inverse(complex(1.0, -work[_RHO + n])), work[_EPSILON + n]
    return kappa, complex(-epsilon * kappa.imag, epsilon * kappa.real)


@inlined
def _series(z: complex, coefficients: tuple[float, ...]) -> complex:
    """`elementary.complex_polynomial` with no loop, so that the caller's loop vectorises."""
    high, low = remainder(2 * z.real, -squared_modulus(z), coefficients)
    return complex(fma(z.real, high, low), z.imag * high)


@inlined
def _store(work: Floats, place: int, value: dd.Pair) -> None:
    work[place], work[place + BLOCK] = value


@inlined
def _load(work: Floats, place: int) -> dd.Pair:
    return work[place], work[place + BLOCK]
