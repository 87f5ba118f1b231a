"""π and the roots of unity beyond double precision, from integer arithmetic."""

import math

import numpy as np

# Enough to reduce the largest double modulo π and keep 106 bits of the rest.
_BITS = 1280
ROOT_COUNT = 64


def _arctan_of_inverse(n: int) -> int:
    total, power, k = 0, (1 << _BITS) // n, 1
    while power:
        total += power // k if k % 4 == 1 else -(power // k)
        power, k = power // (n * n), k + 2
    return total


def _as_pair(fixed: int) -> tuple[float, float]:
    high = fixed / (1 << _BITS)
    return high, (fixed - _as_fixed(high)) / (1 << _BITS)


def _as_fixed(number: float) -> int:
    numerator, denominator = number.as_integer_ratio()
    return (numerator << _BITS) // denominator


def _roots_of_unity() -> list[tuple[float, float, float, float]]:
    one = 1 << _BITS
    cos, sin = 0, one
    for _ in range(ROOT_COUNT.bit_length() - 3):  # halve the right angle
        cos, sin = math.isqrt((one + cos) * one // 2), math.isqrt((one - cos) * one // 2)
    roots, x, y = [], one, 0
    for _ in range(ROOT_COUNT):
        roots.append((*_as_pair(x), *_as_pair(y)))
        x, y = (x * cos - y * sin) >> _BITS, (x * sin + y * cos) >> _BITS
    return roots


_PI = 16 * _arctan_of_inverse(5) - 4 * _arctan_of_inverse(239)  # Machin's formula

PI = _as_pair(_PI)
TWO_PI = _as_pair(2 * _PI)
TURNS_PER_RADIAN = _as_pair((1 << 2 * _BITS) // (2 * _PI))
# Row j holds cos and sin of 2πj/ROOT_COUNT, each as a high and a low part.
ROOTS = np.array(_roots_of_unity())


def modulo_pi(gamma: float) -> tuple[float, float]:
    """Γ − mπ in [−π/2, π/2], as a high and a low part. The state has the period π in Γ."""
    if not math.pi / 2 < abs(gamma) < math.inf:
        return gamma, 0.0
    return _as_pair((_as_fixed(gamma) + _PI // 2) % _PI - _PI // 2)
