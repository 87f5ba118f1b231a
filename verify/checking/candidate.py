"""Evaluate a user's function at many points, whatever it does at some of them."""

import cmath
import math
import os
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Self, TypeVar

from verify.arguments import real, switch
from verify.checking import child, grids
from verify.checking.isolation import load_named
from verify.checking.live import InProcess, load_copy, same_reply
from verify.checking.processes import Host, Message, default_memory
from verify.checking.program import Program
from verify.errors import InputError
from verify.files import json_complex
from verify.oracle.progress import Bar
from verify.spans import PURE, NoiseRanges, amplitude
from verify.state import NOISE_NAMES, Point, State

Target = str | Callable[..., Any]
Outcome = TypeVar("Outcome")

DEFAULT_TIMEOUT = 20.0
_LONGEST_TIMEOUT = 1e6
_BATCH = 4096
# After this many points in a row end in a crash or a hang, a state's other points are left out.
_PATIENCE = 2
# A function this slow is no longer tried on a scalar once its arrays have agreed so often.
_SLOW, _AGREEMENTS = 0.05, 3


class Answer(NamedTuple):
    value: complex | None
    """None if the candidate gave no number."""
    problem: str | None = None
    """Starts with its kind: exception, wrong shape, wrong type, crash, hang or not run."""

    @property
    def real(self) -> float:
        return math.nan if self.value is None else self.value.real


NOT_RUN = Answer(None, "not run: the points before it crashed or hung")


class _CopyDiffersError(Exception):
    """The copy of a live function does not answer as the function itself does."""


class Candidate:
    """A function, live or named as `pkg.mod:f` or `file.py:f`, or with `command` a program.

    Use it in a `with` block, which ends its process. The options are those of `verify.check`.
    It must take the parameters of the noise that move, and gets those held if it does.
    """

    def __init__(
        self,
        target: Target,
        *,
        timeout: float | None = None,
        vectorised: bool | None = None,
        grid: bool = False,
        python: str | os.PathLike[str] | None = None,
        command: bool = False,
        memory: float | None = None,
        transposed: bool = False,
        noise: NoiseRanges = PURE,
    ) -> None:
        self.name = name_of(target)
        self.warnings: list[str] = []
        self.options = _read_options(target, timeout, vectorised, grid, python, command, memory)
        """Those that were given, with which another check runs it in the same way."""
        self.timeout: float = self.options.get("timeout", DEFAULT_TIMEOUT)
        self.deadline = math.inf
        """A call that is still open at this `time.monotonic()` raises OutOfTimeError."""
        self.slowest = 0.0
        """The seconds of the slowest call that returned, but for a process's first."""
        self.borrowed: Sequence[str] = ()
        """Those of kerrcert's `fast` and `reference` that a named function has imported."""
        self._memory: float = self.options.get("memory") or default_memory()
        self._transposed = transposed
        self._vectorised = self.options.get("vectorised", True if grid or command else None)
        self._array_forms: tuple[str, ...] = ("vector", "arrays")
        if grid or command:
            self._array_forms = ("grid" if grid else "vector",)
        if self._vectorised is False:
            self._array_forms = ()
        self._successes: Counter[str] = Counter()
        self._losses, self._agreements, self._warm = 0, 0, False
        self._original: InProcess | None = None
        self._audit_seconds = -math.inf
        self._noise = noise
        self._host = self._load(target)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._host.stop()

    def evaluate(self, points: Sequence[Point]) -> list[Answer]:
        """An answer for each point. States run from dim to bright, in few calls each."""
        states: dict[State, list[int]] = defaultdict(list)
        for index, point in enumerate(points):
            states[point.state].append(index)
        answers = [NOT_RUN] * len(points)
        size = grids.MOST_POINTS if "grid" in self.options else _BATCH
        with Bar("candidate", len(points)) as bar:
            for state in sorted(states, key=lambda state: amplitude(state.alpha)):
                for start in range(0, len(states[state]), size):
                    indices = states[state][start : start + size]
                    batch = self._evaluate_state([points[index] for index in indices])
                    for index, answer in zip(indices, batch, strict=False):
                        answers[index] = answer
                    bar.advance(len(indices))
        return answers

    def faithfully(self, work: Callable[[], Outcome]) -> Outcome:
        """Do work that evaluates the candidate, while a live function audits its copy.

        No copy can carry every setting of a process. If one call is answered otherwise by the
        function itself, the work starts again with that.
        """
        self._audit_seconds = 1.0
        try:
            return work()
        except _CopyDiffersError:
            assert self._original is not None
            self._host.stop()
            self._host, self._original = self._original, None
            self._ran_here("gives other values in a process of its own")
            return work()

    def _load(self, target: Target) -> Host:
        noise = self._noise
        usage = {"grid": "grid" in self.options, "needed": noise.moving, "offered": [*noise.held]}
        if isinstance(target, str) and "command" in self.options:
            return Program(target, NOISE_NAMES if noise.varied else (), self._memory)
        if isinstance(target, str):
            python = self.options.get("python")
            return load_named(
                target, usage, timeout=self.timeout, memory=self._memory, python=python
            )
        signature = child.examine(target, usage)
        if "problem" in signature:
            raise InputError(f"cannot check {self.name}: {signature['problem']}")
        original = InProcess(target, signature["takes"])
        copy = load_copy(target, usage, timeout=self.timeout, memory=self._memory)
        if isinstance(copy, str):
            self._ran_here(f"cannot be copied to a process of its own ({copy})")
            return original
        self._original = original
        return copy

    def _ran_here(self, reason: str) -> None:
        self.warnings.append(
            f"{self.name} {reason}. It ran in this one, where a crash or a hang is not caught; "
            "name it as 'file.py:f' to isolate it."
        )

    def _evaluate_state(self, points: list[Point]) -> list[Answer]:
        """Answers in order; fewer than the points if the state was given up.

        Unless it is declared vectorised, a function need only be right for scalars or for arrays.
        That is found out for each state: a special case may take arrays where the rest does not.
        """
        proven = self._array_forms and self._agreements >= _AGREEMENTS and self.slowest > _SLOW
        first = None if self._vectorised or proven else self._alone("scalar", points[0])
        answered = first is not None and first.problem is None
        problem = None
        if not self._losses and not (answered and len(points) == 1):
            together = self._together(points)
            problem = together.get("problem")
            if "values" in together:
                answers = _answers(together)
                if first is None or not answered or _agree(first, answers[0]):
                    self._agreements += answered
                    return answers
                problem = "it gives other values"
                self._leave_arrays(problem)
            elif together.get("fatal") and len(points) == 1:
                return _answers(together)

        # One by one, in the form that has worked best, to find which inputs are at fault.
        form = "scalar"
        if self._array_forms and not answered and not proven:
            array_form = self._array_forms[0]
            if self._vectorised or self._successes[array_form] > self._successes["scalar"]:
                form = array_form
        answers = [first] if first and form == "scalar" else []
        while len(answers) < len(points) and not (answers and self._losses >= _PATIENCE):
            answers.append(self._alone(form, points[len(answers)]))
        if problem and not self._successes.total() and not self._vectorised:
            return [_with_array_problem(answer, problem) for answer in answers]
        if problem is None or any(answer.problem for answer in answers):
            return answers
        if form == "scalar":
            if self._array_forms:
                self._leave_arrays(problem if len(self._array_forms) == 1 else None)
        elif not problem.startswith("hang"):  # points that are each in time can be late together
            return [Answer(None, f"{problem}, with this state's points in one call")] * len(points)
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
        state, betas = points[0].state, [complex(point.beta) for point in points]
        request = {
            "form": form,
            "alpha": json_complex(complex(state.alpha)),
            "beta": list(map(json_complex, betas)),
            "gamma": float(state.gamma),
            "noise": {name: getattr(state.noise, name) for name in self._host.takes},
            **(grids.grid_request(betas, self._transposed) if form == "grid" else {}),
        }
        start = time.monotonic()
        reply = self._host.call(request, self.timeout, self.deadline)
        seconds = time.monotonic() - start
        problem = reply.get("problem", "")
        if "MemoryError" in problem or "bad_alloc" in problem:
            reply["problem"] += f"; --memory caps it at {self._memory:g} GiB"
        elif not reply.get("fatal"):
            self._audit(request, reply, seconds)
        self._successes[form] += "values" in reply
        self.borrowed = reply.get("borrowed", self.borrowed) if self._original is None else ()
        if self._warm and not reply.get("fatal"):
            self.slowest = max(self.slowest, seconds)
        self._warm = "values" in reply or (self._warm and not reply.get("fatal"))
        if problem.startswith("hang") and len(points) == 1 and "timeout" not in self.options:
            # The verdict is settled by now, so later hangs need not each cost the full wait.
            self.timeout = min(self.timeout, max(self.timeout / 4, 2 * self.slowest, 1.0))
        return reply

    def _audit(self, request: Message, reply: Message, seconds: float) -> None:
        """Repeat here a call that the copy has survived, in up to a third of the whole time."""
        self._audit_seconds += seconds / 2
        if self._original is not None and self._audit_seconds > 0:
            start = time.monotonic()
            if not same_reply(reply, self._original.call(request, self.timeout)):
                raise _CopyDiffersError
            self._audit_seconds -= time.monotonic() - start


def _read_options(
    target: Target,
    timeout: Any,
    vectorised: Any,
    grid: Any,
    python: Any,
    command: Any,
    memory: Any,
) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if timeout is not None:
        options["timeout"] = real("timeout", timeout)
        if not 0 < options["timeout"] <= _LONGEST_TIMEOUT:
            raise InputError(f"the timeout must be above 0 and at most 1e6 seconds; got {timeout}")
    if vectorised is not None:
        options["vectorised"] = switch("vectorised", vectorised)
    if memory is not None:
        options["memory"] = real("memory", memory)
        if not 0 < options["memory"] <= 1e6:
            raise InputError(f"the memory must be above 0 and at most 1e6 GiB; got {memory}")
    if python is not None:
        if not isinstance(python, str | os.PathLike):
            raise InputError(f"python must be the path of an interpreter; got {python!r}")
        options["python"] = os.fspath(python)
    options |= {
        name: True for name, on in (("grid", grid), ("command", command)) if switch(name, on)
    }
    for pair in (("command", "grid"), ("command", "python"), ("grid", "vectorised")):
        if options.keys() >= set(pair):
            raise InputError("the options {!r} and {!r} do not go together".format(*pair))
    if not isinstance(target, str) and options.keys() & {"command", "python"}:
        raise InputError("with `python` or `command`, name the target as text, such as 'mine.py:f'")
    return options


def _answers(reply: Message) -> list[Answer]:
    if "values" in reply:
        return [Answer(complex(*pair)) for pair in reply["values"]]
    return [Answer(None, reply["problem"])]


def _with_array_problem(answer: Answer, problem: str) -> Answer:
    """Nothing has worked yet, so either form may be the one that is meant."""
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
