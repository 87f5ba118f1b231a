"""Keep a search to its time when the function hangs or crashes, and steer it elsewhere."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from verify.checking.candidate import DEFAULT_TIMEOUT, Candidate
from verify.checking.cases import Case
from verify.checking.functions import Trial
from verify.enclosure import UNKNOWN
from verify.geometry import chi_of
from verify.spans import amplitude, span
from verify.state import Point

# A wait cut short counts as a hang only beside this many answers, all this many times quicker.
_ANSWERS, _RATIO = 20, 30


def is_hang(case: Case) -> bool:
    return (case.note or "").startswith("hang")


class Stalls:
    """A search cannot afford the whole timeout at each input, nor a restart at every other one."""

    def __init__(self, trial: Trial, candidate: Candidate, seconds: float) -> None:
        self._candidate, self._seconds = candidate, seconds
        self._chosen: float | None = candidate.options.get("timeout")
        ranges = {"alpha": span(trial.alpha, "alpha"), "gamma": span(trial.gamma, "gamma")}
        self._fixed = {name for name, ends in ranges.items() if ends and ends.low == ends.high}
        self.waited: dict[Point, float] = {}
        """The inputs at which it hung or crashed, with the seconds that it was allowed."""
        self._answered: list[tuple[float, ...]] = []
        self._harmless: set[tuple[str, complex]] = set()
        self._lost = self._warming = 0.0
        self._cold, self._shunned = True, 0

    def watch(self, attempt: Callable[[], Case]) -> Case:
        patience = self._candidate.timeout = self._patience()
        start = time.monotonic()
        case = attempt()
        seconds, cold = time.monotonic() - start, self._cold
        self._cold = (case.note or "").startswith(("hang", "crash"))
        if self._cold:
            self.waited[case.point] = patience
            self._lost += seconds
            return case
        if cold and self._answered:  # the restart is the stall's doing
            self._lost += seconds
        elif cold:
            self._warming = seconds
        self._answered.append(_place(case.point))
        self._harmless |= self._traits(case.point)
        return case

    def shuns(self, point: Point, elapsed: float) -> bool:
        """Whether it has a number seen only in stalls or, once they are costly, lies by one."""
        suspects = self._traits(point) - self._harmless
        shunned = any(suspects & self._traits(one) for one in self.waited)
        if not shunned and len(self.waited) > 1 and self._answered and self._lost > elapsed / 3:
            here = _place(point)
            stalled = min(math.dist(here, _place(one)) for one in self.waited)
            shunned = stalled < min(math.dist(here, one) for one in self._answered[-500:])
        self._shunned += shunned
        return shunned

    def settled(self, cases: Iterable[Case]) -> list[Case]:
        """A function that may only be slow is not failed for a wait that the search cut short."""
        return [self._settled(case) if is_hang(case) else case for case in cases]

    def warnings(self) -> list[str]:
        left_out = f"{self._shunned} inputs like those where it hung or crashed were not tried."
        return [left_out] if self._shunned else []

    def _settled(self, case: Case) -> Case:
        waited = self.waited[case.point]
        if waited >= (self._chosen or DEFAULT_TIMEOUT):
            return case
        quick = len(self._answered) >= _ANSWERS and waited >= _RATIO * self._candidate.slowest
        if quick and self._chosen is None:
            return case
        note = (
            f"no answer within {waited:.3g} s, when the search moved on. It may hang or be slow; "
            "more --seconds or a shorter --timeout decides"
        )
        return replace(case, error=UNKNOWN, note=note)

    def _patience(self) -> float:
        if self._chosen is not None and self._chosen <= self._seconds / 3:
            return self._chosen
        wait = max(self._seconds / 8, 1.0)
        if not self._answered:
            wait *= 2 ** min(len(self.waited), 20)
        elif self.waited and len(self._answered) >= _ANSWERS:
            wait = min(wait, max(2 * _RATIO * self._candidate.slowest, 1.0))
        wait = max(wait, 3 * self._candidate.slowest, 2 * self._warming * self._cold)
        return min(float(f"{wait:.2g}"), self._chosen or DEFAULT_TIMEOUT)

    def _traits(self, point: Point) -> set[tuple[str, complex]]:
        traits = {"alpha": amplitude(point.alpha), "gamma": point.gamma, "beta": point.beta}
        return {(name, value) for name, value in traits.items() if name not in self._fixed}


def _place(point: Point) -> tuple[float, ...]:
    """Coordinates in which a function's troubles tend to lie together."""
    a = min(amplitude(point.alpha), 1e100)
    bend = math.copysign(math.log1p(chi_of(max(a, 1), point.gamma)), point.gamma)
    return 2 * math.log1p(a), bend, *map(math.log1p, point.noise.to_json().values())
