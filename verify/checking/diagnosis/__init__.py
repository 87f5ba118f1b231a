"""Name the slip that fits a candidate's failures.

Each slip is a model of what the candidate would return if it had made it. The models are evaluated
in doubles, with `fast`: a diagnosis is advice, and no verdict depends on it.
"""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from verify.checking.cases import Case, Diagnosis
from verify.checking.conventions import Convention
from verify.checking.diagnosis import (
    branches,
    families,
    noise_slips,
    observations,
    slips,
    symptoms,
    truncation,
)
from verify.checking.diagnosis.evidence import Evidence, Probe
from verify.checking.result import CheckResult
from verify.enclosure import FUNCTIONS, Tolerance, Verdict

_MOST_SUITES = 3  # that are examined alone, when nothing fits them all
_SLIGHT = 1e-5


def diagnose(result: CheckResult, probe: Probe | None = None) -> CheckResult:
    """The result with its diagnoses. `probe` evaluates the candidate, if it is a function."""
    functions = [name for name in FUNCTIONS if any(one.function == name for one in result.cases)]
    found, seen = list(result.diagnoses), list(result.observations)
    cautions = list(result.warnings)
    for function in functions:
        cases = [case for case in result.cases if case.function == function]
        if not _fail(cases):
            continue
        judged = cases, result.tolerance, result.convention
        prefix = f"{function}: " if len(functions) > 1 else ""
        # Wrong models overflow and leave the range of `fast`; that only rules them out.
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            try:
                causes = [] if result.diagnoses else _causes(*judged, probe)
            except (ArithmeticError, ValueError) as error:  # advice must not cost the verdict
                causes = []
                cautions.append(f"The search for a cause broke off: {error}")
            texts = [*observations.impossible(*judged), *observations.only_relative(*judged)]
            texts += [] if causes or result.diagnoses else observations.shape(*judged)
        found += [replace(cause, message=prefix + cause.message) for cause in causes]
        seen += [prefix + text for text in texts]
    return replace(
        result, diagnoses=tuple(found), observations=tuple(seen), warnings=tuple(cautions)
    )


def _fail(cases: Sequence[Case]) -> bool:
    return any(case.verdict is Verdict.FAIL for case in cases)


def _suites(cases: Sequence[Case]) -> Iterator[tuple[str, list[Case]]]:
    """Those that fail, if there are several."""
    names = dict.fromkeys(case.group for case in cases)
    for name in names if len(names) > 1 else ():
        if _fail(members := [case for case in cases if case.group == name]):
            yield name, members


def _causes(
    cases: Sequence[Case], tolerance: Tolerance, convention: Convention, probe: Probe | None
) -> list[Diagnosis]:
    def within(members: Sequence[Case]) -> Diagnosis | None:
        evidence = Evidence.gather(members, tolerance, convention)
        return _best_model(evidence, probe) if evidence.failed.any() else None

    suites = list(_suites(cases))
    cause = within(cases)
    for name, members in suites[:_MOST_SUITES]:
        if cause is None and (alone := within(members)):
            cause = replace(alone, message=f"In “{name}”: {alone.message}")
    cause = cause or observations.instability(cases, tolerance, convention)
    parts = [cases, *(members for _, members in suites)]
    for part in parts:
        evidence = Evidence.gather(part, tolerance, convention)
        if cause is None and evidence.failed.any():
            cause = _general_cause(evidence)
    overflows = map(symptoms.overflow, parts)
    return [one for one in (cause, next(filter(None, overflows), None)) if one]


def _best_model(evidence: Evidence, probe: Probe | None) -> Diagnosis | None:
    """The first that fits, from the most particular to the most general."""
    standard = evidence.standard()
    if cause := (
        symptoms.below_doubles(evidence)
        or symptoms.few_digits(evidence)
        or symptoms.modulus(evidence)
    ):
        return cause
    if evidence.noise:
        return (
            noise_slips.wrong_noise(evidence)
            or _other_convention(evidence)
            or symptoms.single_precision(evidence)
            or truncation.damped_cut(standard)
            or families.scale_by_state(evidence)
            or families.fitted_noise(evidence)
        )
    # A slip can leave only zeros of a bright state. A function can then be asked for more values.
    if evidence.vanished.sum() < evidence.failed.sum() / 2:
        probe = None
    return (
        symptoms.leading_order(standard, share=0.95)
        or _other_convention(evidence)
        or symptoms.single_precision(evidence)
        or branches.wrong_branch(standard)
        or symptoms.leading_order(standard, share=0.75)
        or truncation.cut_too_soon(standard)
        or families.scale_by_state(evidence)
        or (probe and slips.state_elsewhere(evidence, probe))
        or (probe and branches.wrong_branch_when_dimmer(evidence, probe))
    )


def _other_convention(evidence: Evidence) -> Diagnosis | None:
    usual, share = slips.other_convention(evidence)
    # A scan of noisy states is dear, and no convention is off by as little as a solver.
    slight = np.median(evidence.error[evidence.failed]) < _SLIGHT * abs(evidence.exact).max()
    if share >= 0.9 or (evidence.noise and slight and not usual):
        return usual
    return families.fitted_convention(evidence) or usual


def _general_cause(evidence: Evidence) -> Diagnosis | None:
    """Known by the errors' size and place alone; or, last of all, noise that was not declared."""
    if evidence.noise:
        return noise_slips.loose_solver(evidence)
    standard = evidence.standard()
    return (
        symptoms.vanishing(standard)
        or symptoms.cancellation(standard)
        or families.fitted_noise(evidence)
    )
