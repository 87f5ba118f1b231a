"""The outcome of a check, for a function or a table alike, and its versioned JSON."""

import math
import os
from collections import Counter
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from verify.checking.conventions import STANDARD, Convention
from verify.checking.ranges import Holding, holding
from verify.enclosure import Enclosure, Function, Point, Tolerance, Verdict, overall
from verify.files import document, json_complex, json_number

if TYPE_CHECKING:
    from verify.oracle import Judgement

VERSION = 1


@dataclass(frozen=True)
class Case:
    """One value of the candidate, judged."""

    function: Function
    group: str
    """The suite, or a table's part; cases are counted by group."""
    label: str
    """Finds the case again: "banana/17", "row 17"."""
    point: Point
    """The candidate's own arguments."""
    value: float | None
    """None if the candidate gave no number."""
    exact: float | None
    """The middle of the exact ball, to be shown. Verdicts never use it."""
    error: Enclosure
    note: str | None = None
    """What the candidate did in place of answering, or why the case is undecided."""

    @property
    def verdict(self) -> Verdict:
        return self.error.verdict


@dataclass(frozen=True)
class Diagnosis:
    """A slip that fits the failures. It is a likely cause, and no part of the verdict."""

    slip: str
    """A stable name such as "gamma-sign"; several at once are joined by "+"."""
    message: str
    flags: str = ""
    """The flags that declare it as a convention, if it is one."""


@dataclass(frozen=True)
class Regression:
    """A case whose error has grown past the baseline's by more than the set factor."""

    case: Case
    before: float


@dataclass(frozen=True)
class Integral:
    """A quadrature of the candidate against its closed form. It is an estimate, not a bound."""

    name: str
    alpha: complex
    gamma: float
    deviation: float
    allowed: float
    verdict: Verdict
    note: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult:
    """True in a condition only if the check passed; `print` gives the summary."""

    target: str
    tolerance: Tolerance
    scope: str
    """What the verdict covers: "these 240 points"."""
    cases: tuple[Case, ...]
    convention: Convention = STANDARD
    diagnoses: tuple[Diagnosis, ...] = ()
    warnings: tuple[str, ...] = ()
    integrals: tuple[Integral, ...] = ()
    regressions: tuple[Regression, ...] = ()

    @property
    def verdict(self) -> Verdict:
        if self.regressions:
            return Verdict.FAIL
        return overall(
            [*(case.verdict for case in self.cases), *(one.verdict for one in self.integrals)]
        )

    @property
    def failures(self) -> tuple[Case, ...]:
        return tuple(case for case in self.cases if case.verdict is Verdict.FAIL)

    @property
    def worst(self) -> Case | None:
        """The case whose finite error is largest beside what the tolerance allows there."""
        measured = (case for case in self.cases if math.isfinite(case.error.upper))
        return max(measured, key=lambda case: excess(case, self.tolerance), default=None)

    @property
    def holds(self) -> tuple[Holding, ...]:
        """The ranges of |α|, Γ, χ and |β| in which every point tried passes."""
        return holding([(case.point, case.verdict) for case in self.cases])

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PASS

    def __repr__(self) -> str:
        from verify.checking.summary import summarise

        return summarise(self)

    def save_baseline(self, path: str | os.PathLike[str]) -> None:
        """Save each case's error, for a later `check(..., baseline=path)`."""
        from verify.checking.baseline import save_baseline

        save_baseline(self, Path(path))

    def to_json(self) -> dict[str, Any]:
        """Plain data for `json.dump`. Numbers that are not finite become "nan", "inf", "-inf"."""
        counts, worst = Counter(case.verdict for case in self.cases), self.worst
        body = {
            "verdict": self.verdict.value,
            "target": self.target,
            "scope": self.scope,
            "tolerance": asdict(self.tolerance),
            "convention": asdict(self.convention),
            "counts": {verdict.value: counts[verdict] for verdict in Verdict},
            "worst": None if worst is None else case_json(worst),
            "holds": [asdict(one) for one in self.holds],
            "diagnoses": [asdict(one) for one in self.diagnoses],
            "warnings": list(self.warnings),
            "regressions": [
                {**case_json(one.case), "before": json_number(one.before)}
                for one in self.regressions
            ],
            "integrals": [_integral_json(one) for one in self.integrals],
            "cases": [case_json(case) for case in self.cases],
        }
        return document("check", VERSION, body)


def judged_case(
    function: Function, group: str, label: str, point: Point, value: float, judgement: "Judgement"
) -> Case:
    exact = None if judgement.exact is None else float(judgement.exact)
    note = judgement.reason if math.isfinite(value) else f"not finite: {value}"
    return Case(function, group, label, point, float(value), exact, judgement.enclosure, note)


def excess(case: Case, tolerance: Tolerance) -> float:
    """Roughly how many tolerances the error is, for ranking."""
    allowed = tolerance.atol + tolerance.rtol * abs(case.exact or 0.0)
    return case.error.upper / max(allowed, math.ulp(0.0))


def case_json(case: Case) -> dict[str, Any]:
    alpha, beta, gamma = case.point
    return {
        "function": case.function,
        "group": case.group,
        "label": case.label,
        "alpha": json_complex(alpha),
        "beta": json_complex(beta),
        "gamma": gamma,
        "value": json_number(case.value),
        "exact": json_number(case.exact),
        "error": [json_number(case.error.lower), json_number(case.error.upper)],
        "verdict": case.verdict.value,
        "note": case.note,
    }


def _integral_json(integral: Integral) -> dict[str, Any]:
    return asdict(integral) | {
        "alpha": json_complex(integral.alpha),
        "deviation": json_number(integral.deviation),
        "allowed": json_number(integral.allowed),
        "verdict": integral.verdict.value,
    }
