"""The methods whose errors the report compares, each in the same colour on every figure."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import fast
from fast import asymptotic
from verify.checking.api import function_from
from verify.checking.candidate import Candidate, Target
from verify.checking.summary import printable
from verify.enclosure import Function, Point
from verify.state import Noise
from verify.studies.harmonics import strided_sums
from verify.studies.study import Context, Method


def paper_husimi() -> Method:
    """The paper's Q in doubles: one branch, at order 0."""
    return Method("paper, order 0", "husimi", partial(_call, asymptotic.husimi), colour=0)


def paper_wigner(stride: int = 1) -> Method:
    """The paper's W in doubles, at order 0 and the closed-form k_max."""
    whole = partial(_call, asymptotic.wigner)
    evaluate = whole if stride == 1 else partial(strided_sums, stride=stride)
    return Method("paper, order 0", "wigner", evaluate, colour=0, portable=True)


def _call(function: Callable[..., Any], points: Sequence[Point]) -> list[float]:
    return points[0].state.evaluate(function, [point.beta for point in points]).tolist()


def tuned(function: Function) -> Method:
    """`fast`, as a user calls it."""

    def evaluate(points: Sequence[Point]) -> list[float]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", fast.AccuracyWarning)  # the error itself is shown
            return _call(getattr(fast, function), points)

    return Method("fast", function, evaluate, colour=2)


@contextmanager
def users(
    target: Target, function: str | None, noise: Noise, warn: Callable[[str], None]
) -> Iterator[Method]:
    """The user's function, in a process of its own. It gives NaN where it fails to answer.

    After a crash or a hang, states as bright or brighter are skipped: each would cost a wait.
    """
    which, brightest = function_from(function, target), math.inf
    reported: set[str] = set()

    def evaluate(points: Sequence[Point]) -> list[float]:
        nonlocal brightest
        amplitude = abs(points[0].alpha)
        if amplitude >= brightest:
            return []
        answers = candidate.evaluate(points)
        for problem in (answer.problem for answer in answers if answer.problem):
            kind = problem.partition(":")[0]
            if kind in ("crash", "hang"):
                brightest = amplitude
            if kind not in reported:
                reported.add(kind)
                warn(printable(f"{candidate.name} at |α| = {amplitude:g}: {problem}"))
        return [answer.real for answer in answers]

    with Candidate(target) as candidate:
        yield Method(candidate.name, which, evaluate)


def rivals(context: Context, function: Function) -> list[Method]:
    """What the paper's formula is compared with: `fast`, and the user's function if any."""
    candidate = context.candidate
    return [
        tuned(function),
        *([candidate] if candidate and candidate.function == function else []),
    ]
