"""Evaluate a user's function at many points, whatever it does at some of them."""

import cmath
import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self

from verify.checking.child import Message, signature_problem
from verify.checking.isolation import InProcess, Isolated, load_live, load_named
from verify.enclosure import Point
from verify.errors import InputError
from verify.exact.progress import Bar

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
    take. `vectorised` says whether β comes as an array; by default a trial call finds out.
    """

    def __init__(
        self, target: Target, *, timeout: float | None = None, vectorised: bool | None = None
    ) -> None:
        if timeout is not None and not 0 < timeout <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most 1e6 seconds; got {timeout}")
        self.name = name_of(target)
        self.warnings: list[str] = []
        chosen = {"timeout": timeout, "vectorised": vectorised}
        self.options = {name: value for name, value in chosen.items() if value is not None}
        self._timeout, self._adaptive = timeout or DEFAULT_TIMEOUT, timeout is None
        self._vectorised = vectorised
        self._form = "scalar" if vectorised is False else None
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
            for state in sorted(states, key=lambda state: abs(state[0])):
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
        """Answers in order; fewer than the points if the state was given up."""
        form = self._form or self._find_form(points)
        together = None
        if form != "scalar" and len(points) > 1 and self._losses < _PATIENCE:
            together = self._call(form, points)
            if "values" in together:
                return _answers(together)
        answers: list[Answer] = []
        for point in points:
            reply = self._call(form, [point])
            answers += _answers(reply)
            self._losses = self._losses + 1 if reply.get("fatal") else 0
            if self._losses >= _PATIENCE:
                break
        # Points that are each in time can be late together; any other problem is the array's.
        late = together is not None and together["problem"].startswith("hang")
        if together and not late and not any(answer.problem for answer in answers):
            problem = f"{together['problem']}, when this state's points come in one array"
            return [Answer(None, problem)] * len(points)
        return answers

    def _find_form(self, points: list[Point]) -> str:
        """Try scalars and arrays on one state. If nothing works there, the next state is tried."""
        alpha, beta, gamma = points[0]
        trial = [Point(alpha, beta + step, gamma) for step in (0, 0.125, 0.25j)]
        if self._losses >= _PATIENCE:
            return "vector" if self._vectorised else "scalar"
        alone = {} if self._vectorised else self._call("scalar", trial[:1])
        if alone.get("fatal"):
            return "scalar"
        for form in ("vector", "arrays"):
            together = self._call(form, trial)
            if "values" not in together:
                continue
            if "values" in alone and _differ(_answers(alone)[0], _answers(together)[0]):
                self.warnings.append(
                    f"{self.name} gives other values for an array of beta than point by point. "
                    "It was judged point by point; declare it vectorised to judge the arrays."
                )
                break
            self._form = form
            return form
        if "values" in alone:
            self._form = "scalar"
        return "vector" if self._vectorised else "scalar"

    def _call(self, form: str, points: list[Point]) -> Message:
        alpha, _, gamma = points[0]
        request = {
            "form": form,
            "alpha": [alpha.real, alpha.imag],
            "beta": [[point.beta.real, point.beta.imag] for point in points],
            "gamma": float(gamma),
        }
        start = time.monotonic()
        reply = self._host.call(request, self._timeout)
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


def _differ(alone: Answer, together: Answer) -> bool:
    """By more than rounding: a sum meant for one point has run over the whole array."""
    first, second = alone.value or 0j, together.value or 0j
    return cmath.isfinite(first) and not cmath.isclose(first, second, rel_tol=1e-3, abs_tol=1e-9)


def name_of(target: Target) -> str:
    if isinstance(target, str):
        return target
    inner = getattr(target, "func", target)
    name = getattr(inner, "__qualname__", None) or getattr(inner, "__name__", type(inner).__name__)
    module = getattr(inner, "__module__", None)
    return name if module in (None, "__main__") else f"{module}:{name}"
