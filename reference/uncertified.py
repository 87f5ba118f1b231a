"""The definitions of Q and W, transcribed in mpmath: a second opinion on FLINT. NOT CERTIFIED.

The cutoff and the precision are rules of thumb, and no error is bounded. For small |α| and |β|.
"""

from numbers import Complex, Real
from typing import Any

import mpmath
from mpmath import conj, exp, expj, factorial, fdot, fsum, pi, sqrt

from reference.errors import BudgetError, InputError
from reference.inputs.request import check_digits

__all__ = ["husimi", "wigner"]

MAX_AMPLITUDE = 8
MAX_DIGITS = 100


def husimi(alpha: Any, beta: Any, gamma: Any, *, digits: int = 30) -> mpmath.mpf:
    """Q = |⟨β|ψ⟩|²/π, to about 10^−digits. Arguments are Python or mpmath numbers."""
    cutoff = _cutoff(alpha, beta, gamma, digits)
    with mpmath.workdps(digits + cutoff):
        bra = [conj(c) for c in _kerr_state(beta, 0, cutoff)]
        return abs(fdot(bra, _kerr_state(alpha, gamma, cutoff))) ** 2 / pi


def wigner(alpha: Any, beta: Any, gamma: Any, *, digits: int = 30) -> mpmath.mpf:
    """W = (2/π) × the parity of D(−β)|ψ⟩, to about 10^−digits."""
    cutoff = _cutoff(alpha, beta, gamma, digits)
    with mpmath.workdps(digits + cutoff):
        beta, photons = mpmath.mpc(beta), range(cutoff)
        # D(−β) = exp(−|β|²/2)·exp(−β·â†)·exp(β*·â)
        state = _kerr_state(alpha, gamma, cutoff)
        scaled = [state[n] * sqrt(factorial(n)) for n in photons]
        down = [conj(beta) ** r / factorial(r) for r in photons]
        up = [(-beta) ** r / factorial(r) for r in photons]
        lowered = [fdot(zip(down, scaled[n:], strict=False)) / factorial(n) for n in photons]
        raised = [fdot(zip(up, lowered[n::-1], strict=False)) for n in photons]
        parity = fsum((-1) ** n * factorial(n) * abs(raised[n]) ** 2 for n in photons)
        return 2 / pi * exp(-(abs(beta) ** 2)) * parity


def _kerr_state(alpha: Any, gamma: Any, cutoff: int) -> list[mpmath.mpc]:
    alpha, gamma = mpmath.mpc(alpha), mpmath.mpf(gamma)
    return [
        exp(-(abs(alpha) ** 2) / 2) * alpha**n / sqrt(factorial(n)) * expj(gamma * n * (n - 1))
        for n in range(cutoff)
    ]


def _cutoff(alpha: Any, beta: Any, gamma: Any, digits: int) -> int:
    for name, value in (("alpha", alpha), ("beta", beta), ("gamma", gamma)):
        kind, wanted = (Real, "real") if name == "gamma" else (Complex, "real or complex")
        if not (isinstance(value, kind) and mpmath.isfinite(value)):
            raise InputError(f"{name}: expected a finite {wanted} number, got {value!r}")
    check_digits(digits)
    if max(abs(alpha), abs(beta)) > MAX_AMPLITUDE or digits > MAX_DIGITS:
        raise BudgetError(
            f"the plain definitions stop at |alpha|, |beta| = {MAX_AMPLITUDE} and {MAX_DIGITS} "
            "digits; reference.husimi and reference.wigner go further"
        )
    return int((abs(alpha) + abs(beta) + 1.5 * digits**0.5) ** 2) + 10
