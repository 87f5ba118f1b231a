"""Elementary functions without library calls, so that loops over them vectorise."""

import cmath
import math

import numpy as np

from fast.kernels.compiled import Floats, compiled, fma, inlined, polynomial, power_of_two

EPSILON = 2.0**-53

_LN2 = (0.6931471805599453, 2.3190468138462996e-17)
_EXP = tuple(1 / math.factorial(n) for n in range(14))
_REMAINDER = np.array([1 / math.factorial(n) for n in range(2, 20)])
_SINC = tuple((-1) ** n / math.factorial(2 * n + 3) for n in range(10))


@inlined
def exp(x: float) -> float:
    """e^x for x ≤ 700, within one unit in the last place, and with gradual underflow."""
    x = max(x, -760.0)
    halvings = np.rint(x * (1 / _LN2[0]))
    rest = fma(halvings, -_LN2[1], fma(halvings, -_LN2[0], x))
    first = max(halvings, -1000.0)
    return polynomial(rest, _EXP) * power_of_two(first) * power_of_two(halvings - first)


@inlined
def cos_of_turns(turns: float) -> float:
    """cos(2π·turns), within 3e-16."""
    x = 2 * math.pi * (0.25 - abs(turns - np.rint(turns)))
    return fma(-x * (x * x), polynomial(x * x, _SINC), x)


@inlined
def phasor_of_turns(turns: float) -> complex:
    turns -= np.rint(turns)
    return complex(cos_of_turns(turns), cos_of_turns(turns - 0.25))


@inlined
def squared_modulus(z: complex) -> float:
    return fma(z.real, z.real, z.imag * z.imag)


@inlined
def inverse(z: complex) -> complex:
    scale = 1 / squared_modulus(z)
    return complex(z.real * scale, -z.imag * scale)


@inlined
def multiply_add(z: complex, w: complex, real: float) -> complex:
    """z·w + real."""
    return complex(
        fma(z.real, w.real, fma(-z.imag, w.imag, real)), fma(z.real, w.imag, z.imag * w.real)
    )


@inlined
def times(z: complex, real: float) -> complex:
    """z·real; Numba's own product would first make the real number complex."""
    return complex(z.real * real, z.imag * real)


@inlined
def complex_polynomial(z: complex, coefficients: Floats, count: int) -> complex:
    """The first `count` ≥ 2 terms of a real power series, by Goertzel's two products a term."""
    twice_real, norm = 2 * z.real, squared_modulus(z)
    high, low = coefficients[count - 1], coefficients[count - 2]
    for n in range(count - 3, -1, -1):
        high, low = fma(twice_real, high, low), fma(-norm, high, coefficients[n])
    return complex(fma(z.real, high, low), z.imag * high)


@inlined
def inverse_square_root(z: complex) -> complex:
    """On the principal branch, for z that is far from overflow and underflow."""
    size = math.sqrt(squared_modulus(z))
    larger = math.sqrt((size + abs(z.real)) / 2)
    smaller = abs(z.imag) / (2 * larger)
    real, imag = (larger, smaller) if z.real >= 0 else (smaller, larger)
    return complex(real / size, -math.copysign(imag, z.imag) / size)


@compiled
def exp_remainder(v: complex) -> complex:
    """e^v − 1 − v, without cancellation."""
    size = squared_modulus(v)
    if size > 1:
        return cmath.exp(v) - 1 - v
    terms = 9 if size < 1e-3 else 13 if size < 0.1 else 18
    return complex_polynomial(v, _REMAINDER, terms) * (v * v)
