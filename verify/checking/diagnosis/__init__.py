"""Name the slip that fits a candidate's failures.

Each slip is a model of what the candidate would return if it had made it. The models are evaluated
in doubles, with `fast`: a diagnosis is advice, and no verdict depends on it.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from verify.checking.cases import Case, Diagnosis
from verify.checking.conventions import Convention
from verify.checking.diagnosis import branches, slips, symptoms, truncation
from verify.checking.diagnosis.evidence import Evidence, Probe
from verify.checking.result import CheckResult
from verify.enclosure import FUNCTIONS, Tolerance, Verdict


def diagnose(result: CheckResult, probe: Probe | None = None) -> CheckResult:
    """The result with its diagnoses. `probe` evaluates the candidate, if it is a function."""
    if result.diagnoses or any(case.point.noise for case in result.cases):
        return result
    functions = [name for name in FUNCTIONS if any(one.function == name for one in result.cases)]
    found: list[Diagnosis] = []
    for function in functions:
        cases = [case for case in result.cases if case.function == function]
        if any(case.verdict is Verdict.FAIL for case in cases):
            # Wrong models overflow and leave the range of `fast`; that only rules them out.
            with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
                causes = _causes(cases, result.tolerance, result.convention, probe)
            prefix = f"{function}: " if len(functions) > 1 else ""
            found += [replace(cause, message=prefix + cause.message) for cause in causes]
    return replace(result, diagnoses=tuple(found))


def _causes(
    cases: Sequence[Case], tolerance: Tolerance, convention: Convention, probe: Probe | None
) -> list[Diagnosis]:
    evidence = Evidence.gather(cases, tolerance, convention)
    cause = _best_model(evidence, probe) if evidence.failed.any() else None
    return [one for one in (cause, symptoms.overflow(cases)) if one]


def _best_model(evidence: Evidence, probe: Probe | None) -> Diagnosis | None:
    """The first that fits, from the most particular to the most general."""
    standard = evidence.standard()
    # A slip can leave only zeros of a bright state. A function can then be asked for more values.
    if evidence.vanished.sum() < evidence.failed.sum() / 2:
        probe = None
    return (
        symptoms.below_doubles(evidence)
        or symptoms.modulus(evidence)
        or symptoms.leading_order(standard, share=0.95)
        or slips.other_convention(evidence)
        or symptoms.single_precision(evidence)
        or branches.wrong_branch(standard)
        or symptoms.leading_order(standard, share=0.75)
        or truncation.cut_too_soon(standard)
        or (probe and slips.state_elsewhere(evidence, probe))
        or (probe and branches.wrong_branch_when_dimmer(evidence, probe))
        or symptoms.vanishing(standard)
        or symptoms.cancellation(standard)
    )
