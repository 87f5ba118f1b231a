"""Search for the input at which a function is worst, and for the simplest at which it fails."""

import math
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, configuration

from verify import leftovers, strategies
from verify.checking.candidate import Candidate
from verify.checking.cases import Case, case_json, excess
from verify.checking.conventions import Translation
from verify.checking.functions import Trial, diagnosed
from verify.checking.processes import OutOfTimeError
from verify.checking.reproducer import Reproducer
from verify.checking.result import CheckResult
from verify.checking.stalls import Stalls, is_hang
from verify.checking.suites import Sample, standard_gamma
from verify.checking.summary import arguments, outcome, printable
from verify.display import Displayed
from verify.enclosure import Verdict
from verify.files import document, write_atomically
from verify.oracle import Oracle
from verify.oracle.progress import Bar
from verify.spans import amplitude, span
from verify.state import NOISELESS, Point

# Hypothesis spends the first half of a round at random and the second climbing.
_FIRST_ROUND, _LONGEST_ROUND = 60, 500
# Shares of the time, for shrinking a failure and for rounding its digits.
_SHRINKING, _ROUNDING = 0.2, 0.1
# Seconds for the call that is under way when the time ends.
_GRACE = 0.5


@dataclass(frozen=True)
class Hunt(Displayed):
    """What a search found. True in a condition only if every input tried passed."""

    tried: CheckResult
    """Every input that was tried, as a check's result."""
    simplest: Case | None
    """The simplest failure, if there is one."""
    seed: int
    _reproducer: Reproducer | None = field(compare=False)

    @property
    def verdict(self) -> Verdict:
        return self.tried.verdict

    @property
    def test(self) -> str | None:
        """A pytest module that fails at the simplest and the worst input, if any failed."""
        return None if self._reproducer is None else self._reproducer.text()

    def save_test(self, path: str | os.PathLike[str]) -> None:
        """Save the test, if there is one, so that it runs from any folder."""
        if self._reproducer is not None:
            write_atomically(Path(path), self._reproducer.text(Path(path)))

    def __bool__(self) -> bool:
        return bool(self.tried)

    def __str__(self) -> str:
        if self.simplest is None:
            return str(self.tried)
        simplest = f"Simplest failure: {outcome(self.simplest)}\n  {arguments(self.simplest.point)}"
        return f"{self.tried}\n\n{printable(simplest)}\n\nAs a test:\n\n{self.test}".rstrip()

    def to_json(self) -> dict[str, Any]:
        """Plain data for `json.dump`."""
        check = self.tried.to_json()
        left_out = ("format", "version", "regressions", "integrals", "cases")
        body = {key: value for key, value in check.items() if key not in left_out}
        simplest = None if self.simplest is None else case_json(self.simplest)
        found = {"seed": self.seed, "simplest": simplest, "test": self.test}
        return document("hunt", check["version"], body | found)


def search(trial: Trial, seconds: float, examples: int | None, seed: int) -> Hunt:
    """Search until either budget ends. A failure found late adds up to 30 % to the time."""
    with (
        trial.start() as candidate,
        Oracle(cache=False, jobs=1) as oracle,  # one point at a time, and none seen twice
        _leaving_no_files(),
    ):
        return candidate.faithfully(
            lambda: _Hunter(trial, candidate, oracle, seconds, examples).run(seed)
        )


@contextmanager
def _leaving_no_files() -> Iterator[None]:
    """Or Hypothesis would make .hypothesis/ in the user's folder."""
    home = getattr(configuration, "__hypothesis_home_directory", None)
    with tempfile.TemporaryDirectory() as scratch:
        leftovers.declare(scratch)
        configuration.set_hypothesis_home_dir(scratch)
        try:
            yield
        finally:
            configuration.set_hypothesis_home_dir(home)


class _Stop(BaseException):
    """Ends a run of Hypothesis, which would take an ordinary exception for a failure."""

    def __init__(self, error: Exception | None = None) -> None:
        self.error = error


class _FailedError(Exception):
    """Tells Hypothesis to shrink this input."""


class _Hunter:
    def __init__(
        self,
        trial: Trial,
        candidate: Candidate,
        oracle: Oracle,
        seconds: float,
        examples: int | None,
    ) -> None:
        self._trial, self._candidate, self._judge = trial, candidate, trial.judge(candidate, oracle)
        self._inputs = strategies.points(
            trial.function,
            alpha=trial.alpha,
            gamma=standard_gamma(trial.gamma, trial.convention),
            noisy=trial.noise.varied,
            **trial.noise.spans,
        )
        self._cases: dict[Point, Case] = {}
        self._seconds, self._left = seconds, examples or math.inf
        self._stalls = Stalls(trial, candidate, seconds)
        self._simplifying_until: float | None = None
        self._simplest: Case | None = None
        self._started, self._shown, self._warm = time.monotonic(), 0, False

    def run(self, seed: int) -> Hunt:
        size, known = _FIRST_ROUND, -1
        with Bar("seconds", math.ceil(self._seconds)) as self._bar, _until_spent():
            while len(self._cases) > known:
                known = len(self._cases)
                self._round(size, hash((seed, known)))
                size = min(2 * size, _LONGEST_ROUND)
        cases = self._stalls.settled(self._cases.values())
        tried = self._trial.result(self._candidate, cases, f", searched with seed {seed}")
        tried = replace(tried, warnings=(*tried.warnings, *self._stalls.warnings()))
        if not tried.failures:
            if len(cases) < _FIRST_ROUND and self._left > 0 and self._is_late():
                few = (
                    f"There was time for only {len(cases)} input(s), and the first are the "
                    "simplest. That says little: give more --seconds."
                )
                tried = replace(tried, warnings=(*tried.warnings, few))
            return Hunt(tried, None, seed, None)
        hangs = sorted(filter(is_hang, tried.failures), key=_plainness)
        simplest = self._simplest or min(tried.failures, key=_plainness)
        roles = {simplest.point: "the simplest"}
        if tried.worst is not None and tried.worst.verdict is Verdict.FAIL:
            roles.setdefault(tried.worst.point, "the worst")
        options = dict(self._candidate.options)
        if hangs:
            roles.setdefault(hangs[0].point, "a hang")
            options.setdefault("timeout", self._stalls.waited[hangs[0].point])
        return Hunt(diagnosed(tried), simplest, seed, Reproducer(self._trial, options, roles))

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
            case = self._try(Translation(self._trial.convention).from_standard(point))
            if shrinking and _is_wrong(case):
                self._simplifying_until = self._simplifying_until or self._after(_SHRINKING)
                raise _FailedError
            ratio = 0.0 if case is None else excess(case, self._trial.tolerance)
            hypothesis.target(math.log10(ratio) if 0 < ratio < math.inf else -400.0)

        try:
            attempt()
        except (_FailedError, _Stop) as stop:
            if self._simplifying_until is None or getattr(stop, "error", None):
                raise
            self._simplify()

    def _try(self, point: Point) -> Case | None:
        """None for a point that would most likely stall the function again."""
        if point in self._cases:
            return self._cases[point]
        now, end = time.monotonic(), self._simplifying_until or self._started + self._seconds
        if self._cases and (now > end or (self._left <= 0 and not self._simplifying_until)):
            raise _Stop
        if self._stalls.shuns(point, now - self._started):
            return None
        self._left -= self._simplifying_until is None
        elapsed = int(min(now - self._started, self._seconds))
        self._bar.advance(elapsed - self._shown)
        self._shown = elapsed
        sample = Sample("hunt", f"hunt/{len(self._cases) + 1}", point)
        self._candidate.deadline = end + _GRACE if self._cases else math.inf
        try:
            case = self._cases[point] = self._stalls.watch(lambda: self._judge.cases([sample])[0])
        except Exception as error:
            raise _Stop(None if isinstance(error, OutOfTimeError) else error) from None
        if not self._warm and not is_hang(case):  # its first answer may have compiled it
            self._warm = True
            self._started += time.monotonic() - now
        return case

    def _is_late(self) -> bool:
        return time.monotonic() > self._started + self._seconds

    def _after(self, share: float) -> float:
        return time.monotonic() + max(share * self._seconds, 1.0)

    def _simplify(self) -> None:
        """Hypothesis has shrunk its choices; now drop digits of the doubles they led to."""
        self._simplifying_until = self._after(_ROUNDING)
        self._simplest = min(filter(_is_wrong, self._cases.values()), key=_plainness)
        with _until_spent():
            while shorter := self._shorter_failure(self._simplest.point):
                self._simplest = shorter
        self._simplifying_until = None

    def _shorter_failure(self, point: Point) -> Case | None:
        trial = self._trial
        amplitudes, gammas = span(trial.alpha, "alpha"), span(trial.gamma, "gamma")
        for rounded in _roundings(point):
            if amplitudes and not amplitudes.holds(amplitude(rounded.alpha)):
                continue
            if gammas and not gammas.holds(rounded.gamma):
                continue
            if trial.noise.nearest(rounded.noise) != rounded.noise:
                continue
            shorter = len(arguments(rounded)) < len(arguments(point))
            if shorter and _is_wrong(case := self._try(rounded)):
                return case
        return None


@contextmanager
def _until_spent() -> Iterator[None]:
    try:
        yield
    except _Stop as stop:
        if stop.error is not None:
            raise stop.error from None


def _is_wrong(case: Case | None) -> bool:
    """A failure that can be shrunk, as a hang cannot be in the time."""
    return case is not None and case.verdict is Verdict.FAIL and not is_hang(case)


def _plainness(case: Case) -> tuple[int, int, float, int]:
    """Little noise and real α first, then dim states, then few digits."""
    point = case.point
    alpha, noises = point.alpha, len(point.noise.keywords())
    return noises, bool(alpha.imag), amplitude(alpha), len(arguments(point))


def _roundings(point: Point) -> Iterator[Point]:
    """The point with fewer digits in some of its numbers, the boldest first."""
    for digits in (0, 1, 2, 3, 5, 8, 12):
        short: dict[str, Any] = {
            name: complex(round(one.real, digits) + 0.0, round(one.imag, digits) + 0.0)
            for name, one in (("beta", point.beta), ("alpha", point.alpha))
        }
        short["gamma"] = float(f"{point.gamma:.{digits}g}") if digits else 0.0
        yield point._replace(**short)
        yield from (point._replace(**{name: value}) for name, value in short.items())
        for name, value in point.noise.keywords().items():
            fewer = float(f"{value:.{digits}g}") if digits else getattr(NOISELESS, name)
            yield point._replace(noise=replace(point.noise, **{name: fewer}))
