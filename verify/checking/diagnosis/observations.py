"""What can be said of wrong values without knowing their cause."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from verify.checking.cases import Case, Diagnosis
from verify.checking.conventions import Convention, Translation
from verify.enclosure import Tolerance, Verdict

_RANGES = {"husimi": (0.0, 1 / math.pi), "wigner": (-2 / math.pi, 2 / math.pi)}
_FLOOR = 1e-14  # what a long sum of terms of size 1 leaves in doubles
_RULES = {"husimi": "0 ≤ Q ≤ 1/π", "wigner": "|W| ≤ 2/π"}


def _outside(cases: Sequence[Case], tolerance: Tolerance, convention: Convention) -> list[Case]:
    factor = Translation(convention).factor
    low, high = sorted(factor * end for end in _RANGES[cases[0].function])
    margin = tolerance.atol + (tolerance.rtol + 1e-12) * abs(factor)
    return [
        case
        for case in cases
        if case.verdict is Verdict.FAIL
        and math.isfinite(case.value or 0.0)
        and not low - margin <= (case.value or 0.0) <= high + margin
    ]


def impossible(
    cases: Sequence[Case], tolerance: Tolerance, convention: Convention
) -> Iterator[str]:
    if outside := _outside(cases, tolerance, convention):
        worst = max(outside, key=lambda case: case.error.lower)
        yield (
            f"{len(outside)} of the values examined, such as {worst.value:.7g} at |α| = "
            f"{abs(worst.point.alpha):.4g}, are impossible: every state has "
            f"{_RULES[worst.function]}, in kerrcert's own units."
        )


def only_relative(
    cases: Sequence[Case], tolerance: Tolerance, convention: Convention
) -> Iterator[str]:
    floor = _FLOOR * abs(Translation(convention).factor)
    worst = max(case.error.upper for case in cases if case.verdict is Verdict.FAIL)
    if tolerance.rtol and 1e-300 < worst < floor:
        yield (
            f"No wrong value is off by more than {worst:.1e}: they fail only for being small. If "
            f"such values need no digits of their own, add --atol {floor:.0e}."
        )


def instability(
    cases: Sequence[Case], tolerance: Tolerance, convention: Convention
) -> Diagnosis | None:
    """Right for dim states, then far beyond what any state can give. No cutoff does that."""
    size = 10 * abs(Translation(convention).factor)
    wild = [one for one in _outside(cases, tolerance, convention) if one.error.lower > size]
    onset = min((abs(case.point.alpha) for case in wild), default=0.0)
    dim = [case.verdict for case in cases if abs(case.point.alpha) < onset / 2]
    if len(wild) < 2 or not dim or dim.count(Verdict.PASS) < 0.8 * len(dim):
        return None
    return Diagnosis(
        "unstable",
        f"It is right for dim states, and from |α| = {onset:.4g} on gives values far beyond any "
        "state's: rounding grows in an unstable recurrence or an alternating sum. More levels will "
        "not help. Take a stable method, such as Clenshaw's in QuTiP, or more digits.",
    )


def shape(cases: Sequence[Case], tolerance: Tolerance, convention: Convention) -> Iterator[str]:
    measured = [one for one in cases if one.exact is not None and math.isfinite(one.error.upper)]
    failed = np.array([case.verdict is Verdict.FAIL for case in measured], bool)
    if failed.sum() < 3:
        return
    value, exact = np.array([(case.value, case.exact) for case in measured], float).T
    amplitudes = np.array([abs(case.point.alpha) for case in measured])
    error, peak = (value - exact)[failed], abs(exact).max()
    share = np.mean(error > 0)
    sign = "too high" if share > 0.95 else "too low" if share < 0.05 else "of either sign"
    on_state = np.mean(abs(exact[failed]) > 1e-3 * peak)
    where = "on the state" if on_state > 0.9 else "in the tails" if on_state < 0.1 else "throughout"
    onset = amplitudes[failed].min()
    which = f", from |α| = {onset:.4g} on" if (amplitudes < 0.9 * onset).any() else ""
    yield (
        f"The wrong values are {sign}, lie {where}{which}, and are off by "
        f"{np.median(abs(error)):.0e} at the median and {abs(error).max():.0e} at most."
    )
    if 0.05 <= share <= 0.95 and 1e-12 * peak < abs(error).max() < 1e-3 * peak:
        yield "If it solves an ODE or takes a quadrature, tighten that tolerance."
    comparable = abs(error).max() > 0.1 * peak and 0.1 < abs(value).max() / peak < 10
    if comparable and failed.mean() > 0.3 and not _outside(cases, tolerance, convention):
        yield (
            "The values are possible and of the right size, but the errors are as large: they look "
            "like those of another state. Compare the Hamiltonian, the initial state and the noise."
        )
