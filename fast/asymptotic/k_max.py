"""Where to cut W's Fourier series: a proven closed form, and the paper's search."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from fast.arguments import numbers, positive
from fast.asymptotic.debye import Harmonics
from fast.asymptotic.polar import to_polar

MAX_TERMS = 100_000_000


def closed_form_k_max(alpha: complex, *, tol: float = 1e-16) -> int:
    """The least K whose proven tail is within `tol`, for every β and Γ.

    For every u > 0, Σ_{|k|>K} |c_k| ≤ (4/π)·exp(2|α|²sinh²u − (K+1)u) / (1 − e^{−u}).
    K is a little above |α|·√(8 ln(1/tol)).
    """
    _check(tol, alpha=alpha)
    a = min(max(abs(alpha), 1e-100), 1e150)  # the bound grows with |α|; 1e150 is past any use

    def is_enough(k: int) -> bool:
        u = math.asinh((k + 1) / (2 * a * a)) / 2
        exponent = 2 * (a * math.sinh(u)) ** 2 - (k + 1) * u
        return exponent + math.log(4 / math.pi / -math.expm1(-u)) <= math.log(tol)

    upper = math.ceil(a)
    while not is_enough(upper):
        upper *= 2
    return _bisect(is_enough, upper)


def bisected_k_max(alpha: complex, beta: complex, gamma: float, *, tol: float = 1e-16) -> int:
    """The paper's binary search over 0 ≤ k ≤ π/2|Γ|, here for the first term smaller than `tol`.

    The paper gives no stopping rule, and this one bounds nothing. About |α| terms of nearly that
    size follow, and where the terms do not fall monotonically it can stop before the largest.
    """
    _check(tol, alpha=alpha, beta=beta, gamma=gamma)
    polar = to_polar(alpha, beta, gamma)

    def is_small(k: int) -> bool:
        with np.errstate(all="ignore"):
            harmonics = Harmonics(polar.a[0], polar.gamma[0], np.array([k]))
            return not abs(harmonics.terms(polar.b[0], polar.phi[0], 0)[0]) >= tol

    end_of_region = math.pi / 2 / abs(gamma) if gamma else math.inf
    return _bisect(is_small, int(min(end_of_region, 2.0**53)))


def _bisect(holds: Callable[[int], bool], upper: int) -> int:
    # `bisect` needs a sequence, whose length must fit a machine word.
    lower = 0
    while lower < upper:
        middle = (lower + upper) // 2
        lower, upper = (lower, middle) if holds(middle) else (middle + 1, upper)
    return lower


def _check(tol: float, **inputs: complex) -> None:
    positive("tol", tol)
    for name, value in inputs.items():
        array = numbers(name, value, complex)
        if array.ndim or not np.isfinite(array):
            raise ValueError(f"k_max needs one finite {name}, not {value}")
