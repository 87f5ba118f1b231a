"""Run a function at given points and judge what it returns."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from typing import NamedTuple

from verify.checking.candidate import NOT_RUN, Answer, Candidate
from verify.checking.cases import NOT_TRIED, Case, judged_case
from verify.checking.conventions import Convention, Translation
from verify.checking.suites import Sample
from verify.enclosure import NOT_FINITE, UNKNOWN, Function, Tolerance, Verdict
from verify.oracle import Oracle
from verify.spans import amplitude

_COSTLY_SECONDS = 1.0
# Below this |α|, a costly failure is a special case's, and no sign that the method has run out.
_DIM = 5


class _Rung(NamedTuple):
    """How a function did at one |α|. Each entry speaks of at least half of the points."""

    passes: bool
    lost: bool
    """It gave no finite value."""
    wrong: bool
    """It gave no value, or not even two digits."""
    stalled: bool
    """It crashed or hung."""


@dataclass(frozen=True)
class Judge:
    candidate: Candidate
    function: Function
    tolerance: Tolerance
    convention: Convention
    oracle: Oracle

    def cases(self, samples: Sequence[Sample]) -> list[Case]:
        return self._judged(samples, self.candidate.evaluate([one.point for one in samples]))

    def climb(self, samples: Sequence[Sample]) -> list[Case]:
        """The same cases, from dim to bright. Once it has clearly broken, the rest is not tried."""
        cases: dict[Sample, Case] = {}
        rungs: list[_Rung] = []
        height = 0.0
        for height, group in groupby(sorted(samples, key=_height), _height):
            rung, start = list(group), time.monotonic()
            answers = self.candidate.evaluate([one.point for one in rung])
            costly = time.monotonic() - start > _COSTLY_SECONDS
            costly |= any("MemoryError" in (answer.problem or "") for answer in answers)
            judged = self._judged(rung, answers)
            cases.update(zip(rung, judged, strict=True))
            rungs.append(_rung(judged))
            if _has_broken(rungs, height, costly):
                break
        note = f"{NOT_TRIED}: it had broken at |α| = {height:.4g}"
        return [
            cases.get(one) or Case(self.function, *one, None, None, UNKNOWN, note)
            for one in samples
        ]

    def _judged(self, samples: Sequence[Sample], answers: Sequence[Answer]) -> list[Case]:
        answered = [index for index, answer in enumerate(answers) if answer.value is not None]
        judgements = self.oracle.judge(
            self.function,
            [samples[index].point for index in answered],
            [answers[index].real for index in answered],
            self.tolerance,
            convention=Translation(self.convention),
        )
        judged = dict(zip(answered, judgements, strict=True))
        cases = []
        for index, (sample, answer) in enumerate(zip(samples, answers, strict=True)):
            if index in judged:
                case = judged_case(self.function, *sample, answer.real, judged[index])
                cases.append(_if_real(case, answer, self.tolerance))
            else:
                error = UNKNOWN if answer is NOT_RUN else NOT_FINITE
                cases.append(Case(self.function, *sample, None, None, error, answer.problem))
        return cases


def _height(sample: Sample) -> float:
    return amplitude(sample.point.alpha)


def _rung(cases: Sequence[Case]) -> _Rung:
    failed = [case for case in cases if case.verdict is Verdict.FAIL]
    tried = sum(case.verdict is not Verdict.UNDECIDED for case in cases)
    counts = (
        tried - len(failed),
        sum(case.error.lower == math.inf for case in failed),
        sum(case.error.lower > 0.01 * abs(case.exact or 0.0) for case in failed),
        sum((case.note or "").startswith(("crash", "hang")) for case in failed),
    )
    return _Rung(*(2 * count >= max(tried, 1) for count in counts))


def _has_broken(rungs: Sequence[_Rung], height: float, costly: bool) -> bool:
    """A cheap function that gives numbers is never stopped: it may be meant for bright states."""
    held, last = any(rung.passes for rung in rungs[:-1]), rungs[-1]
    lost = len(list(takewhile(lambda rung: rung.lost, reversed(rungs))))
    if lost >= 3 and (held or costly):
        return True
    if not costly or height < _DIM or len(rungs) < 2:
        return False
    return (last.lost and not last.stalled) or (
        last.wrong and rungs[-2].wrong and (held or last.lost)
    )


def _if_real(case: Case, answer: Answer, tolerance: Tolerance) -> Case:
    """A complex sum may leave a trace of an imaginary part; more than the tolerance is a fault."""
    assert answer.value is not None
    if case.note or abs(answer.value.imag) <= tolerance.atol + tolerance.rtol * abs(answer.real):
        return case
    return replace(case, value=None, error=NOT_FINITE, note=f"not real: {answer.value}")
