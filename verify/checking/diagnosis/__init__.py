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


def diagnose(result: CheckResult, probe: Probe | None = None) -> CheckResult:
    """The result with its diagnoses. `probe` evaluates the candidate, if it is a function."""
    functions = [name for name in FUNCTIONS if any(one.function == name for one in result.cases)]
    found, seen = list(result.diagnoses), list(result.observations)
    for function in functions:
        cases = [case for case in result.cases if case.function == function]
        if not _fail(cases):
            continue
        judged = cases, result.tolerance, result.convention
        prefix = f"{function}: " if len(functions) > 1 else ""
        # Wrong models overflow and leave the range of `fast`; that only rules them out.
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            causes = [] if result.diagnoses else _causes(*judged, probe)
            texts = list(observations.impossible(*judged))
            texts += [] if causes or result.diagnoses else observations.shape(*judged)
        found += [replace(cause, message=prefix + cause.message) for cause in causes]
        seen += [prefix + text for text in texts]
    return replace(result, diagnoses=tuple(found), observations=tuple(seen))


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
            cause = _general_cause(evidence.standard())
    overflows = map(symptoms.overflow, parts)
    return [one for one in (cause, next(filter(None, overflows), None)) if one]


def _best_model(evidence: Evidence, probe: Probe | None) -> Diagnosis | None:
    """The first that fits, from the most particular to the most general."""
    if evidence.noise:
        return (
            symptoms.below_doubles(evidence)
            or symptoms.modulus(evidence)
            or noise_slips.wrong_noise(evidence)
            or slips.other_convention(evidence)[0]
            or symptoms.single_precision(evidence)
            or families.scale_by_state(evidence)
        )
    standard = evidence.standard()
    # A slip can leave only zeros of a bright state. A function can then be asked for more values.
    if evidence.vanished.sum() < evidence.failed.sum() / 2:
        probe = None
    if cause := (
        symptoms.below_doubles(evidence)
        or symptoms.modulus(evidence)
        or symptoms.leading_order(standard, share=0.95)
    ):
        return cause
    usual, share = slips.other_convention(evidence)
    return (
        (families.fitted_convention(evidence) if share < 0.9 else None)
        or usual
        or symptoms.single_precision(evidence)
        or branches.wrong_branch(standard)
        or symptoms.leading_order(standard, share=0.75)
        or truncation.cut_too_soon(standard)
        or families.scale_by_state(evidence)
        or (probe and slips.state_elsewhere(evidence, probe))
        or (probe and branches.wrong_branch_when_dimmer(evidence, probe))
    )


def _general_cause(standard: Evidence) -> Diagnosis | None:
    """Known by the errors' size and place alone."""
    if standard.noise:
        return noise_slips.loose_solver(standard)
    return symptoms.vanishing(standard) or symptoms.cancellation(standard)
