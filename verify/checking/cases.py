"""The parts of a check's result: judged values, their counts, and what is said of them."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from verify.enclosure import Enclosure, Function, Tolerance, Verdict
from verify.files import json_complex, json_number
from verify.state import NOISELESS, Noise, Point

if TYPE_CHECKING:
    from verify.oracle import Judgement

NOT_TRIED = "not tried"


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
    noise: Noise = NOISELESS


@dataclass(frozen=True)
class Tally:
    """Points that were judged like any other, but are too many to keep as cases."""

    function: Function
    group: str
    passed: int
    failed: int
    undecided: int
    worst: float
    """An upper bound on the errors of those whose value is finite; 0 if there is none."""

    @property
    def counts(self) -> Counter[Verdict]:
        return +Counter(dict(zip(Verdict, (self.passed, self.failed, self.undecided), strict=True)))


def count(cases: Iterable[Case], tallies: Iterable[Tally] = ()) -> Counter[Verdict]:
    return sum((tally.counts for tally in tallies), Counter(case.verdict for case in cases))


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
        **(case.point.noise.to_json() if case.point.noise else {}),
        "value": json_number(case.value),
        "exact": json_number(case.exact),
        "error": [json_number(case.error.lower), json_number(case.error.upper)],
        "verdict": case.verdict.value,
        "note": case.note,
    }


def integral_json(integral: Integral) -> dict[str, Any]:
    entries = {key: value for key, value in vars(integral).items() if key != "noise"}
    return entries | {
        **(integral.noise.to_json() if integral.noise else {}),
        "alpha": json_complex(integral.alpha),
        "deviation": json_number(integral.deviation),
        "allowed": json_number(integral.allowed),
        "verdict": integral.verdict.value,
    }
