"""Evaluate a user's function at many points, whatever it does at some of them."""

import cmath
import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

from verify.arguments import real, switch
from verify.checking.child import Message, signature_problem
from verify.checking.isolation import InProcess, Isolated, load_live, load_named
from verify.checking.ranges import amplitude
from verify.enclosure import Point
from verify.errors import InputError
from verify.files import json_complex
from verify.oracle.progress import Bar

Target = str | Callable[..., Any]

DEFAULT_TIMEOUT = 20.0
_LONGEST_TIMEOUT = 1e6
_BATCH = 4096
# After this many points in a row end in a crash or a hang, a state's other points are left out.
_PATIENCE = 2


class Answer(NamedTuple):
    value: complex | None
    """None if the candidate gave no number."""
    problem: str | None = None
    """Starts with its kind: exception, wrong shape, wrong type, crash, hang or not run."""

    @property
    def real(self) -> float:
        return math.nan if self.value is None else self.value.real


NOT_RUN = Answer(None, "not run: the points before it crashed or hung")


class Candidate:
    """A function f(alpha, beta, gamma), live or named as `pkg.mod:f` or `file.py:f`.

    Use it in a `with` block, which ends its process. `timeout` is the seconds that one call may
    take. `vectorised` says whether β comes as an array; by default trial calls find out.
    """

    def __init__(
        self, target: Target, *, timeout: float | None = None, vectorised: bool | None = None
    ) -> None:
        if timeout is not None and not 0 < real("timeout", timeout) <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most 1e6 seconds; got {timeout}")
        if vectorised is not None:
            vectorised = switch("vectorised", vectorised)
        self.name = name_of(target)
        self.warnings: list[str] = []
        chosen = {"timeout": timeout, "vectorised": vectorised}
        self.options = {name: value for name, value in chosen.items() if value is not None}
        self._timeout, self._adaptive = timeout or DEFAULT_TIMEOUT, timeout is None
        self._vectorised = vectorised
        self._array_forms: tuple[str, ...] = () if vectorised is False else ("vector", "arrays")
        self._successes: Counter[str] = Counter()
        self._slowest, self._losses = 0.0, 0
        self._host = self._load(target)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._host.stop()

    def evaluate(self, points: Sequence[Point]) -> list[Answer]:
        """An answer for each point. States run from dim to bright, in few calls each."""
        states: dict[tuple[complex, float], list[int]] = defaultdict(list)
        for index, point in enumerate(points):
            states[point.alpha, point.gamma].append(index)
        answers = [NOT_RUN] * len(points)
        with Bar("candidate", len(points)) as bar:
            for state in sorted(states, key=lambda state: amplitude(state[0])):
                for start in range(0, len(states[state]), _BATCH):
                    indices = states[state][start : start + _BATCH]
                    batch = self._evaluate_state([points[index] for index in indices])
                    for index, answer in zip(indices, batch, strict=False):
                        answers[index] = answer
                    bar.advance(len(indices))
        return answers

    def _load(self, target: Target) -> Isolated | InProcess:
        if isinstance(target, str):
            return load_named(target, self._timeout)
        if problem := signature_problem(target):
            raise InputError(f"cannot check {self.name}: {problem}")
        process = load_live(target, self._timeout)
        if isinstance(process, Isolated):
            return process
        self.warnings.append(
            f"{self.name} cannot be copied to a process of its own ({process}). It ran in this "
            "one, where a crash or a hang is not caught; name it as 'file.py:f' to isolate it."
        )
        return InProcess(target)

    def _evaluate_state(self, points: list[Point]) -> list[Answer]:
        """Answers in order; fewer than the points if the state was given up.

        Unless it is declared vectorised, a function need only be right for scalars or for arrays.
        That is found out for each state: a special case may take arrays where the rest does not.
        """
        first = None if self._vectorised else self._alone("scalar", points[0])
        answered = first is not None and first.problem is None
        problem = None
        if not self._losses and not (answered and len(points) == 1):
            together = self._together(points)
            problem = together.get("problem")
            if "values" in together:
                answers = _answers(together)
                if first is None or not answered or _agree(first, answers[0]):
                    return answers
                problem = "it gives other values"
                self._leave_arrays(problem)

        # One by one, in the form that has worked best, to find which inputs are at fault.
        form = "scalar"
        if self._array_forms and not answered:
            array_form = self._array_forms[0]
            if self._vectorised or self._successes[array_form] > self._successes["scalar"]:
                form = array_form
        answers = [first] if first and form == "scalar" else []
        while len(answers) < len(points) and not (answers and self._losses >= _PATIENCE):
            answers.append(self._alone(form, points[len(answers)]))
        if problem and not self._successes.total():  # either form may be the one that is meant
            return [_with_array_problem(answer, problem) for answer in answers]
        if problem is None or any(answer.problem for answer in answers):
            return answers
        if form == "scalar":
            if self._array_forms:
                self._leave_arrays(problem if len(self._array_forms) == 1 else None)
        elif not problem.startswith("hang"):  # points that are each in time can be late together
            return [Answer(None, f"{problem}, with this state's points in one array")] * len(points)
        elif (late := f"{self.name} took too long for some arrays of beta.") not in self.warnings:
            self.warnings.append(late)
        return answers

    def _together(self, points: list[Point]) -> Message:
        """The reply to an array of β or, failing that, to three arrays."""
        first: Message = {}
        for form in self._array_forms:
            reply = self._call(form, points)
            if "values" in reply:
                self._array_forms = (form,)
                return reply
            first = first or reply
            if reply.get("fatal"):
                break
        return first

    def _alone(self, form: str, point: Point) -> Answer:
        reply = self._call(form, [point])
        self._losses = self._losses + 1 if reply.get("fatal") else 0
        return _answers(reply)[0]

    def _leave_arrays(self, problem: str | None) -> None:
        self._array_forms = ()
        if problem:
            self.warnings.append(
                f"{self.name} takes an array of beta, but not always rightly ({problem}). It was "
                "judged point by point from there on; declare it vectorised to judge the arrays."
            )

    def _call(self, form: str, points: list[Point]) -> Message:
        alpha, _, gamma = points[0]
        request = {
            "form": form,
            "alpha": json_complex(alpha),
            "beta": [json_complex(point.beta) for point in points],
            "gamma": float(gamma),
        }
        start = time.monotonic()
        reply = self._host.call(request, self._timeout)
        self._successes[form] += "values" in reply
        if not reply.get("fatal"):
            self._slowest = max(self._slowest, time.monotonic() - start)
        elif self._adaptive and len(points) == 1 and reply["problem"].startswith("hang"):
            # The verdict is settled by now, so later hangs need not each cost the full wait.
            self._timeout = min(self._timeout, max(self._timeout / 4, 2 * self._slowest, 1.0))
        return reply


def _answers(reply: Message) -> list[Answer]:
    if "values" in reply:
        return [Answer(complex(*pair)) for pair in reply["values"]]
    return [Answer(None, reply["problem"])]


def _with_array_problem(answer: Answer, problem: str) -> Answer:
    if answer.problem == problem:
        return answer
    return Answer(None, f"{answer.problem}; for an array of beta, {problem}")


def _agree(alone: Answer, together: Answer) -> bool:
    """Up to rounding. If not, a sum meant for one point has run over the whole array."""
    first, second = alone.value or 0j, together.value or 0j
    return not cmath.isfinite(first) or cmath.isclose(first, second, rel_tol=1e-3, abs_tol=1e-9)


def name_of(target: Target) -> str:
    if isinstance(target, str):
        return target
    inner = getattr(target, "func", target)
    name = getattr(inner, "__qualname__", None) or getattr(inner, "__name__", type(inner).__name__)
    module = getattr(inner, "__module__", None)
    return name if module in (None, "__main__") else f"{module}:{name}"
