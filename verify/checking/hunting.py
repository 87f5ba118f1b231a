"""Search for the input at which a function is worst, and for the simplest at which it fails."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity

from verify import strategies
from verify.checking.api import diagnosed, scope
from verify.checking.candidate import Candidate
from verify.checking.conventions import Convention, Translation
from verify.checking.judging import judge_samples
from verify.checking.ranges import Range, amplitude, span
from verify.checking.result import Case, CheckResult, case_json, excess
from verify.checking.suites import Sample, standard_gamma
from verify.checking.summary import arguments, outcome, printable, summarise
from verify.enclosure import Function, Point, Tolerance, Verdict
from verify.errors import InputError
from verify.files import document
from verify.oracle import Oracle
from verify.oracle.progress import Bar

VERSION = 1
# Hypothesis spends the first half of a round at random and the second climbing.
_FIRST_ROUND, _LONGEST_ROUND = 60, 500
# Shares of the time, for shrinking a failure and for rounding its digits.
_SHRINKING, _ROUNDING = 0.2, 0.1


@dataclass(frozen=True)
class Hunt:
    tried: CheckResult
    simplest: Case | None
    test: str | None
    """A pytest module that fails at the simplest and the worst input."""
    seed: int

    def __str__(self) -> str:
        if self.simplest is None:
            return summarise(self.tried)
        simplest = f"Simplest failure: {outcome(self.simplest)}\n  {arguments(self.simplest.point)}"
        return f"{summarise(self.tried)}\n\n{printable(simplest)}\n\nAs a test:\n\n{self.test}"

    def to_json(self) -> dict[str, Any]:
        check = self.tried.to_json()
        kept = "verdict target scope tolerance convention counts worst holds diagnoses warnings"
        simplest = None if self.simplest is None else case_json(self.simplest)
        body = {key: check[key] for key in kept.split()}
        found = {"seed": self.seed, "simplest": simplest, "test": self.test}
        return document("hunt", VERSION, body | found)


class _Spent(BaseException):
    """The budget is used up. Hypothesis would take an ordinary exception for a failure."""


class _FailedError(Exception):
    """Tells Hypothesis to shrink this input."""


@dataclass
class Hunter:
    candidate: Candidate
    function: Function
    tolerance: Tolerance
    convention: Convention
    oracle: Oracle
    alpha: Range = None
    gamma: Range = None

    def run(self, seconds: float, examples: int | None, seed: int) -> Hunt:
        """Search until either budget ends. A failure found late adds up to 30 % to the time."""
        if not 0 < seconds < math.inf:
            raise InputError(f"the time must be a positive number of seconds; got {seconds}")
        gamma = standard_gamma(self.gamma, self.convention)
        self._inputs = strategies.points(self.function, alpha=self.alpha, gamma=gamma)
        self._cases: dict[Point, Case] = {}
        self._seconds, self._left = seconds, examples or math.inf
        self._simplifying_until: float | None = None
        self._simplest: Case | None = None
        self._started, self._shown = time.monotonic(), 0
        size, known = _FIRST_ROUND, -1
        with Bar("seconds", math.ceil(seconds)) as self._bar, suppress(_Spent):
            while len(self._cases) > known:
                known = len(self._cases)
                self._round(size, hash((seed, known)))
                size = min(2 * size, _LONGEST_ROUND)
        tried = CheckResult(
            target=self.candidate.name,
            tolerance=self.tolerance,
            scope=f"{scope(self.function, len(self._cases))}, searched with seed {seed}",
            cases=tuple(self._cases.values()),
            convention=self.convention,
            warnings=tuple(self.candidate.warnings),
        )
        test = None if self._simplest is None else self._test(self._simplest, tried.worst)
        return Hunt(diagnosed(tried), self._simplest, test, seed)

    def _round(self, size: int, seed: int) -> None:
        """One run of Hypothesis. The first failure of a hunt is shrunk; later ones are climbed."""
        shrinking = self._simplest is None

        @hypothesis.seed(seed)
        @hypothesis.settings(
            max_examples=size,
            phases=(Phase.generate, Phase.target, Phase.shrink),
            database=None,
            deadline=None,
            derandomize=False,
            report_multiple_bugs=False,
            suppress_health_check=list(HealthCheck),
            verbosity=Verbosity.quiet,
        )
        @hypothesis.given(self._inputs)
        def attempt(point: Point) -> None:
            case = self._judge(Translation(self.convention).from_standard(point))
            if shrinking and case.verdict is Verdict.FAIL:
                self._simplifying_until = self._simplifying_until or self._after(_SHRINKING)
                raise _FailedError
            ratio = excess(case, self.tolerance)
            hypothesis.target(math.log10(ratio) if 0 < ratio < math.inf else -400.0)

        try:
            attempt()
        except (_FailedError, _Spent):
            if self._simplifying_until is None:
                raise
            self._simplify()

    def _judge(self, point: Point) -> Case:
        if point in self._cases:
            return self._cases[point]
        now = time.monotonic()
        if self._simplifying_until is not None:
            if now > self._simplifying_until:
                raise _Spent
        elif self._cases and (now > self._started + self._seconds or self._left <= 0):
            raise _Spent
        else:
            self._left -= 1
        elapsed = int(min(now - self._started, self._seconds))
        self._bar.advance(elapsed - self._shown)
        self._shown = elapsed
        sample = Sample("hunt", f"hunt/{len(self._cases) + 1}", point)
        (self._cases[point],) = judge_samples(
            self.candidate, self.function, [sample], self.tolerance, self.convention, self.oracle
        )
        if len(self._cases) == 1:  # the first call may have compiled the candidate
            self._started = time.monotonic()
        return self._cases[point]

    def _after(self, share: float) -> float:
        return time.monotonic() + max(share * self._seconds, 1.0)

    def _simplify(self) -> None:
        """Hypothesis has shrunk its choices; now drop digits of the doubles they led to."""
        self._simplifying_until = self._after(_ROUNDING)
        failures = (case for case in self._cases.values() if case.verdict is Verdict.FAIL)
        self._simplest = min(failures, key=lambda case: _plainness(case.point))
        with suppress(_Spent):
            while shorter := self._shorter_failure(self._simplest.point):
                self._simplest = shorter
        self._simplifying_until = None

    def _shorter_failure(self, point: Point) -> Case | None:
        amplitudes, gammas = span(self.alpha, "alpha"), span(self.gamma, "gamma")
        for rounded in _roundings(point):
            if amplitudes and not amplitudes.covers(amplitude(rounded.alpha)):
                continue
            if gammas and not gammas.covers(rounded.gamma):
                continue
            shorter = len(arguments(rounded)) < len(arguments(point))
            if shorter and (case := self._judge(rounded)).verdict is Verdict.FAIL:
                return case
        return None

    def _test(self, simplest: Case, worst: Case | None) -> str:
        points = {simplest.point: "the simplest"}
        if worst is not None and worst.verdict is Verdict.FAIL:
            points.setdefault(worst.point, "the worst")
        options: dict[str, object] = {"atol": self.tolerance.atol}
        if self.tolerance.rtol:
            options["rtol"] = self.tolerance.rtol
        if self.convention.flags:
            changed = (
                f"{field.name}={getattr(self.convention, field.name)!r}"
                for field in fields(self.convention)
                if getattr(self.convention, field.name) != field.default
            )
            options["convention"] = f"verify.Convention({', '.join(changed)})"
        options |= self.candidate.options
        lines = [
            f"import verify\n\n\ndef test_{self.function}_where_it_failed():",
            "    verify.assert_accurate(",
            f"        {self.candidate.name!r},",
            f"        {self.function!r},",
            "        points=[",
            *(f"            {_literal(point)},  # {role}" for point, role in points.items()),
            "        ],",
            *(f"        {name}={value}," for name, value in options.items()),
            "    )",
        ]
        return "\n".join(lines) + "\n"


def _plainness(point: Point) -> tuple[int, float, int]:
    """Real α first, then dim states, then few digits."""
    return bool(point.alpha.imag), amplitude(point.alpha), len(arguments(point))


def _roundings(point: Point) -> Iterator[Point]:
    """The point with fewer digits in some of its numbers, the boldest first."""
    alpha, beta, gamma = point
    for digits in (0, 1, 2, 3, 5, 8, 12):
        short_alpha, short_beta = (
            complex(round(one.real, digits) + 0.0, round(one.imag, digits) + 0.0)
            for one in (alpha, beta)
        )
        short_gamma = float(f"{gamma:.{digits}g}") if digits else 0.0
        yield Point(short_alpha, short_beta, short_gamma)
        yield Point(alpha, short_beta, gamma)
        yield Point(short_alpha, beta, gamma)
        yield Point(alpha, beta, short_gamma)


def _literal(point: Point) -> str:
    """Python that gives these very doubles; `-2j` alone would turn the real part into −0.0."""
    alpha, beta = (f"complex({one.real!r}, {one.imag!r})" for one in point[:2])
    return f"({alpha}, {beta}, {point.gamma!r})"
