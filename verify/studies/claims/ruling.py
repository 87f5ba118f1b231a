"""How the outcomes of a claim's tests become a ruling."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb

from reports.notation import number
from verify.enclosure import Verdict, decide

EXACT = 1e-25
"""An identity must hold to this; the values that it is compared with have 30 digits or more."""


@dataclass(frozen=True)
class Claim:
    """`tests` try the claim as printed. `corrections` try what the evidence offers in its place."""

    place: str
    statement: str
    evidence: str
    tests: Sequence[Verdict]
    corrections: Sequence[Verdict] = ()

    @property
    def ruling(self) -> str:
        outcomes = set(self.tests)
        if not outcomes or Verdict.UNDECIDED in outcomes or set(self.corrections) - {Verdict.PASS}:
            return "undecided"
        if len(outcomes) > 1:
            return "limited"
        return "confirmed" if Verdict.PASS in outcomes else "refuted"


def within(error: arb | float, limit: arb | float) -> Verdict:
    return decide(abs(arb(error)), arb(limit))


def holds(condition: bool) -> Verdict:
    """For a condition on whole numbers."""
    return Verdict.PASS if condition else Verdict.FAIL


def distance(value: arb | acb | float, exact: arb | acb) -> arb:
    return abs((value - exact) / exact)


def slope(first: tuple[float, arb | float], second: tuple[float, arb | float]) -> float:
    """The exponent of the power law through two points."""
    return math.log(float(second[1]) / float(first[1])) / math.log(second[0] / first[0])


def shown(value: arb | float, digits: int = 2) -> str:
    return number(float(value), digits)


def identity(place: str, statement: str, error: arb, where: str) -> Claim:
    evidence = f"The two sides differ by at most {shown(2 * error.abs_upper(), 1)} {where}."
    return Claim(place, statement, evidence, [within(error, EXACT)])
