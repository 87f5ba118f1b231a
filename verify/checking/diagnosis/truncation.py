"""Sums that stop too soon: at a Fock cutoff N, or at a harmonic k_max of the angle of β.

Either may depend on the state, so it is fitted state by state: the values for every cutoff are
computed at once, and one cutoff must reproduce the errors at all of the state's points. Failing
that, each point may have a cutoff of its own, which must then fit far better than any other.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import fast
from fast.asymptotic.debye import Harmonics
from fast.asymptotic.polar import to_polar
from verify.checking.cases import Diagnosis
from verify.checking.conventions import Complexes
from verify.checking.diagnosis import damped_fock, fock
from verify.checking.diagnosis.evidence import Evidence, spread, wraps
from verify.checking.diagnosis.fock import Curves
from verify.enclosure import Function

_STATES, _POINTS, _OWN_CUTOFFS = 4, 4, 8
_BRIGHTEST_CIRCLE, _BRIGHTEST_WRAPPED_CIRCLE = 3e4, 100
_OVERFLOWS = {35: "n! in 32 bits", 171: "n!", 301: "√n!"}  # by the first n that is lost
_ENOUGH_LEVELS = "About |α|² + 10|α| + 20 levels give nine digits."
_ENOUGH_TERMS = "An error ε takes k_max ≈ |α|·√(8·ln(1/ε)), and more at small |α|."

_Family = Callable[..., Iterator[Curves]]  # of the function, α, β, Γ and any noise


def cut_too_soon(evidence: Evidence) -> Diagnosis | None:
    if found := _search(evidence, fock.cut_above):
        cut = f"the errors are those of a state cut at N = {found[0]}, {found[1]}"
        if found[0] in _OVERFLOWS:
            return Diagnosis(
                "factorial-overflow",
                f"It loses the levels at which {_OVERFLOWS[found[0]]} overflows: {cut}. More "
                "levels will change nothing. Use ln n! (gammaln), or a ratio from level to level.",
            )
        return Diagnosis("fock-cutoff", f"Its Fock cutoff is too small: {cut}. {_ENOUGH_LEVELS}")
    for slip, family, text in _OTHER_CUTS:
        if found := _search(evidence, family):
            return Diagnosis(slip, text.format(*found))
    return _cut_point_by_point(evidence)


def damped_cut(evidence: Evidence) -> Diagnosis | None:
    if not (found := _search(evidence, damped_fock.cut_above)):
        return None
    return Diagnosis(
        "fock-cutoff",
        f"Its Fock cutoff is too small: the errors are those of a master equation in N = "
        f"{found[0]} levels, {found[1]}. {_ENOUGH_LEVELS} A hot state needs more.",
    )


def _search(evidence: Evidence, family: _Family) -> tuple[int, str] | None:
    """The cutoff that fits, and the state at which it does."""
    states = evidence.by_state(evidence.failed & (abs(evidence.value) > 1e-13))
    cold = (state for state in states if damped_fock.is_cold(state.noise))
    ordered = sorted(cold, key=lambda state: (len(states[state]) < 3, abs(state.alpha)))
    for state in dict.fromkeys(ordered[:2] + spread(ordered, _STATES)):
        alpha, gamma, indices = state.alpha, state.gamma, spread(states[state], _POINTS)
        cuts = partial(family, noise=state.noise) if evidence.noise else family
        value = evidence.value[indices, np.newaxis]
        scale = np.minimum(evidence.error[indices, np.newaxis], abs(value))
        for first, values in cuts(evidence.function, alpha, evidence.beta[indices], gamma):
            left = np.nan_to_num(abs(values - value) / scale, nan=np.inf).max(axis=0)
            # With so many cutoffs to choose from, few points must match more closely.
            if left.min() < 1e-6 ** (1 / len(indices)):
                return first + int(left.argmin()), f"for |α| = {abs(alpha):.4g} and Γ = {gamma:.4g}"
    return None


def _cut_point_by_point(evidence: Evidence) -> Diagnosis | None:
    indices = spread(
        np.flatnonzero(evidence.failed & (abs(evidence.value) > 1e-13)).tolist(), _OWN_CUTOFFS
    )
    for slip, family, text in (
        ("k-max", _harmonics, f"Its Fourier sum stops too soon, at k_max = {{}}. {_ENOUGH_TERMS}"),
        (
            "fock-cutoff",
            fock.cut_above,
            f"Its Fock cutoff is too small: N = {{}}. {_ENOUGH_LEVELS}",
        ),
    ):
        cuts = [cut for index in indices if (cut := _own_cutoff(evidence, family, index))]
        if len(cuts) >= max(3, len(indices) / 2) and min(cuts) < max(cuts):
            found = f"{min(cuts)} to {max(cuts)}, which differs from point to point"
            return Diagnosis(slip, text.format(found))
    return None


def _own_cutoff(evidence: Evidence, family: _Family, index: int) -> int | None:
    """By chance, the best cutoff would be about as far off as the next best."""
    alpha, beta, gamma = evidence.alpha[index], evidence.beta[[index]], evidence.gamma[index]
    for first, (values,) in family(evidence.function, complex(alpha), beta, float(gamma)):
        left = np.nan_to_num(abs(values - evidence.value[index]), nan=np.inf)
        best, second = np.sort(left)[:2]
        if best < 1e-3 * min(second, evidence.error[index]):
            return first + int(left.argmin())
    return None


def _harmonics(
    function: Function, alpha: complex, beta: Complexes, gamma: float
) -> Iterator[Curves]:
    """The partial Fourier sums: of a transform of each point's circle, and of the paper's terms."""
    if abs(alpha) > (_BRIGHTEST_WRAPPED_CIRCLE if wraps(alpha, gamma) else _BRIGHTEST_CIRCLE):
        return
    count = 2 * math.ceil(16 * abs(alpha) + 30)
    circles = beta[:, np.newaxis] * np.exp(2j * np.pi * np.arange(count) / count)
    terms = np.fft.rfft(getattr(fast, function)(alpha, circles, gamma)).real / count
    yield Curves(0, 2 * np.cumsum(terms, axis=1) - terms[:, :1])
    if function == "wigner" and alpha:
        polar = to_polar(alpha, beta, gamma)
        series = Harmonics(polar.a[0], polar.gamma[0], np.arange(count // 2))
        places = zip(polar[1], polar[2], strict=True)
        terms = np.array([series.terms(b, phi, 0).real for b, phi in places])
        yield Curves(0, 2 * np.cumsum(terms, axis=1) - terms[:, :1])


_OTHER_CUTS: tuple[tuple[str, _Family, str], ...] = (
    (
        "index-off-by-one",
        fock.shifted,
        "Its Fock index is off by one: the amplitude of level n stands at level n{:+d}, {}.",
    ),
    (
        "displaced-cutoff",
        fock.displaced_within,
        "Its cutoff is too small for the displaced state: the errors are those of a displacement "
        "in N = {} levels, {}. That takes about r² + 10r + 20 levels, with r = |α| + |β|.",
    ),
    (
        "fock-start",
        fock.cut_below,
        "Its Fock sum starts too late: the errors are those of a sum from n = {} on, {}. "
        "Start at |α|² − 10|α| − 20, or at 0.",
    ),
    (
        "k-max",
        _harmonics,
        "Its Fourier sum stops too soon: the errors are those of k_max = {}, {}. " + _ENOUGH_TERMS,
    ),
)
