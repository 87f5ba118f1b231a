"""`kerrcert check` on a function or a program: choose the points, judge it, and ask why."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from verify.checking import child, integrals
from verify.checking.candidate import Candidate, Target
from verify.checking.cases import NOT_TRIED, Case, Diagnosis
from verify.checking.conventions import Convention
from verify.checking.judging import Judge
from verify.checking.result import CheckResult
from verify.checking.suites import Sample, given, select
from verify.enclosure import Function, Tolerance
from verify.errors import InputError
from verify.oracle import Oracle
from verify.packages import require_own
from verify.spans import NoiseRanges, Range, amplitude
from verify.state import Noise


@dataclass(frozen=True)
class Trial:
    """What is judged, how it is run, and on which states."""

    target: Target
    function: Function
    tolerance: Tolerance
    convention: Convention
    running: dict[str, Any]
    """The options of `Candidate` that the user chooses."""
    alpha: Range
    gamma: Range
    noise: NoiseRanges

    def start(self) -> Candidate:
        transposed = self.convention.transposed
        return Candidate(self.target, transposed=transposed, noise=self.noise, **self.running)

    def judge(self, candidate: Candidate, oracle: Oracle) -> Judge:
        return Judge(candidate, self.function, self.tolerance, self.convention, oracle)

    def result(self, candidate: Candidate, cases: Sequence[Case], more: str = "") -> CheckResult:
        """`more` ends the first clause of the scope."""
        tried = [case for case in cases if not (case.note or "").startswith(NOT_TRIED)]
        points = "this point" if len(tried) == 1 else f"these {len(tried)} points"
        parts = [f"{self.function} at {points}{more}" if cases else more.removeprefix(", and ")]
        if held := Noise(**self.noise.held):
            parts[0] += f", with {held}"
        if len(tried) < len(cases):
            broken = max(amplitude(case.point.alpha) for case in tried)
            left = sorted({amplitude(case.point.alpha) for case in cases})
            left = [one for one in left if one > broken]
            parts.append(
                f"it had broken by |α| = {broken:.4g}, so {len(cases) - len(tried)} brighter "
                f"points were not tried (--alpha {left[0]:.12g}:{left[-1]:.12g} tries them)"
            )
        own = candidate.name.partition(":")[0].partition(".")[0] in child.PACKAGES
        if candidate.borrowed and not own:
            parts.append(f"it imports kerrcert's own {' and '.join(candidate.borrowed)}")
        return CheckResult(
            target=candidate.name,
            tolerance=self.tolerance,
            scope="; ".join(parts),
            cases=tuple(cases),
            convention=self.convention,
            warnings=tuple(candidate.warnings),
        )


def check_function(
    trial: Trial, suites: Sequence[str], points: Iterable[Any] | None, oracle: Oracle
) -> CheckResult:
    samples = _samples(trial, suites) if points is None else given(points, trial.noise)

    def work() -> CheckResult:
        judge = trial.judge(candidate, oracle)
        cases = judge.climb(samples) if points is None else judge.cases(samples)
        if integrals.SUITE not in suites:
            return diagnosed(trial.result(candidate, cases), candidate)
        sums = tuple(integrals.integrate(judge, trial.alpha, trial.gamma, trial.noise))
        more = f", and integrals of {trial.function}, which are estimates"
        return diagnosed(replace(trial.result(candidate, cases, more), integrals=sums), candidate)

    with trial.start() as candidate:
        result = candidate.faithfully(work)
    notes = [case.note or "" for case in result.failures]
    if points is None and notes and all(child.ROWS_FOLLOW_X in note for note in notes):
        return replace(result, diagnoses=_when_transposed(trial, suites, oracle))
    return result


def diagnosed(result: CheckResult, candidate: Candidate | None = None) -> CheckResult:
    if not result.failures:
        return result
    try:
        require_own("fast")
    except InputError as error:
        return replace(result, warnings=(*result.warnings, f"No cause was looked for: {error}"))
    from verify.checking.diagnosis import diagnose  # a pass need not wait for Numba to load

    if candidate is None:
        return diagnose(result)
    return diagnose(result, lambda points: [one.real for one in candidate.evaluate(points)])


def _samples(trial: Trial, suites: Sequence[str]) -> list[Sample]:
    pointwise = [suite for suite in suites if suite != integrals.SUITE]
    if suites and not pointwise:
        return []
    return select(
        trial.function,
        pointwise,
        alpha=trial.alpha,
        gamma=trial.gamma,
        convention=trial.convention,
        noise=trial.noise,
    )


def _when_transposed(trial: Trial, suites: Sequence[str], oracle: Oracle) -> tuple[Diagnosis, ...]:
    """A grid of the other shape gave no values. Read rightly, it may show a further slip."""
    turned = replace(trial, convention=replace(trial.convention, transposed=True))
    further = check_function(
        turned, [one for one in suites if one != integrals.SUITE], None, oracle
    )
    flags = next((one.flags for one in further.diagnoses if one.flags), turned.convention.flags)
    message = "It returns its grid as [x, y], where QuTiP and Matplotlib have [y, x]."
    others = (replace(one, flags="") for one in further.diagnoses)
    return (*others, Diagnosis("transposed", message, flags))
