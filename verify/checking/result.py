"""The outcome of a check, for a function or a table alike, and its versioned JSON."""

import math
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from verify.checking.baseline import save_baseline
from verify.checking.cases import (
    Case,
    Diagnosis,
    Integral,
    Regression,
    Tally,
    case_json,
    count,
    excess,
    integral_json,
)
from verify.checking.conventions import STANDARD, Convention, convention_json, in_version_1
from verify.checking.ranges import Holding, holding
from verify.checking.summary import summarise
from verify.display import Displayed
from verify.enclosure import Tolerance, Verdict, overall
from verify.files import document, json_number

VERSION = 2


@dataclass(frozen=True, kw_only=True, repr=False)
class CheckResult(Displayed):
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
    observations: tuple[str, ...] = ()
    """What the wrong values look like, whether or not a cause was found."""
    tallies: tuple[Tally, ...] = ()
    """Counts of a large table's points that were judged, but are not among the cases."""

    @property
    def verdict(self) -> Verdict:
        if self.regressions:
            return Verdict.FAIL
        return overall([*count(self.cases, self.tallies), *(one.verdict for one in self.integrals)])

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
        if any(tally.failed or tally.undecided for tally in self.tallies):
            return ()  # where those points lie is not kept
        return holding([(case.point, case.verdict) for case in self.cases])

    def __bool__(self) -> bool:
        return self.verdict is Verdict.PASS

    def __str__(self) -> str:
        return summarise(self)

    def save_baseline(self, path: str | os.PathLike[str]) -> None:
        """Save each case's error, for a later `check(..., baseline=path)`."""
        save_baseline(Path(path), self.target, self.convention, self.cases, self.tallies)

    def to_json(self) -> dict[str, Any]:
        """Plain data for `json.dump`. Numbers that are not finite become "nan", "inf", "-inf"."""
        counts, worst = count(self.cases, self.tallies), self.worst
        body = {
            "verdict": self.verdict.value,
            "target": self.target,
            "scope": self.scope,
            "tolerance": asdict(self.tolerance),
            "convention": convention_json(self.convention),
            "counts": {verdict.value: counts[verdict] for verdict in Verdict},
            "worst": None if worst is None else case_json(worst),
            "holds": [asdict(one) for one in self.holds],
            "diagnoses": [asdict(one) for one in self.diagnoses],
            "observations": list(self.observations),
            "warnings": list(self.warnings),
            "regressions": [
                {**case_json(one.case), "before": json_number(one.before)}
                for one in self.regressions
            ],
            "integrals": [integral_json(one) for one in self.integrals],
            "cases": [case_json(case) for case in self.cases],
        }
        if self.tallies:
            body["tallies"] = [
                asdict(one) | {"worst": json_number(one.worst)} for one in self.tallies
            ]
        # A reader of version 1 would take a noisy state for a pure one.
        noises = [*(case.point.noise for case in self.cases), *(i.noise for i in self.integrals)]
        plain = not (self.tallies or any(noises))
        return document("check", 1 if plain and in_version_1(self.convention) else VERSION, body)
