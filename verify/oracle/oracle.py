"""The one door from `verify` to the reference, for more than a few points."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol, Self

from flint import arb

import reference
from reference.driver import METHOD_VERSION
from verify.enclosure import (
    NOT_FINITE,
    UNKNOWN,
    Enclosure,
    Function,
    Tolerance,
    Verdict,
    enclose,
    require_function,
)
from verify.errors import InputError
from verify.oracle.balls import pack, unpack
from verify.oracle.cache import Cache, default_folder
from verify.oracle.progress import Bar
from verify.oracle.workers import Item, Result, Workers
from verify.state import Point

FIRST_DIGITS = 20
MAX_DIGITS = 400  # well below the smallest double
_SPARE_DIGITS = 4


@dataclass(frozen=True)
class Refusal:
    """The reference gave no value here. That can leave a point undecided, never pass it."""

    reason: str


@dataclass(frozen=True)
class Judgement:
    exact: arb | None
    """The finest ball reached; None if the reference refused the point."""
    enclosure: Enclosure
    reason: str | None = None
    """Why the point is undecided, or has no exact value."""

    @property
    def verdict(self) -> Verdict:
        return self.enclosure.verdict


class Meaning(Protocol):
    """Another meaning for a point's arguments and its value. It must pickle."""

    @property
    def key(self) -> str:
        """What sets its values apart in the cache; empty for kerrcert's own convention."""

    def exact(self, function: Function, point: Point, *, digits: int, relative: bool) -> arb: ...


class _Request(NamedTuple):
    function: Function
    point: Point
    digits: int
    relative: bool

    def key(self) -> str:
        alpha, beta, gamma = self.point
        doubles = (alpha.real, alpha.imag, beta.real, beta.imag, gamma)
        precision = f"{self.digits}{'r' if self.relative else 'a'}"
        fields = (str(METHOD_VERSION), self.function, precision)
        noise = (f"{name}={value.hex()}" for name, value in self.point.noise.keywords().items())
        return " ".join((*fields, *(number.hex() for number in doubles), *noise))


class Oracle:
    """Use it in a `with` block, which ends its workers.

    `jobs` counts local processes (one a core by default); `scheduler` is the address of a Dask
    scheduler to use in their place. Results depend on neither, nor on the cache.
    """

    def __init__(
        self, *, cache: bool = True, jobs: int | None = None, scheduler: str | None = None
    ) -> None:
        self._cache = Cache(default_folder()) if cache else None
        self._workers = Workers(jobs, scheduler)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._workers.close()

    def values(
        self,
        function: Function,
        points: Iterable[Point],
        *,
        digits: int = FIRST_DIGITS,
        relative: bool = False,
        convention: Meaning | None = None,
    ) -> list[arb | Refusal]:
        """A ball for each point, of radius at most 10^-digits (times |value| if `relative`)."""
        requests = [_request(function, point, digits, relative) for point in points]
        return self._answer(requests, convention)

    def judge(
        self,
        function: Function,
        points: Iterable[Point],
        values: Iterable[float | arb],
        tolerance: Tolerance,
        *,
        convention: Meaning | None = None,
    ) -> list[Judgement]:
        """Judge each value, doubling the digits of those that are undecided up to the limit."""
        claims = [value if isinstance(value, arb) else float(value) for value in values]
        pending = {
            index: _request(function, point, *first_precision(claim, tolerance))
            for index, (point, claim) in enumerate(zip(points, claims, strict=True))
        }
        judgements = [Judgement(None, _without_reference(claim)) for claim in claims]
        while pending:
            asked, pending = pending, {}
            answers = self._answer(list(asked.values()), convention)
            for (index, request), exact in zip(asked.items(), answers, strict=True):
                if isinstance(exact, Refusal):
                    coarse = judgements[index]
                    judgements[index] = Judgement(coarse.exact, coarse.enclosure, exact.reason)
                    continue
                enclosure, reason = enclose(claims[index], exact, tolerance), None
                if enclosure.verdict is Verdict.UNDECIDED:
                    reason = _why_stop(claims[index], exact, request.digits)
                    if reason is None:
                        finer = min(2 * request.digits, MAX_DIGITS)
                        pending[index] = request._replace(digits=finer)
                judgements[index] = Judgement(exact, enclosure, reason)
        return judgements

    def map(
        self,
        work: Callable[[Item], Result],
        items: Iterable[Item],
        *,
        label: str | None = "working",
    ) -> list[Result]:
        """`work(item)` for each item, in order and uncached. Items and results must pickle.

        Without a `label` it shows no progress.
        """
        results: dict[int, Result] = {}
        for batch in self._run(work, list(items), label):
            results.update(batch)
        return [results[index] for index in range(len(results))]

    def _answer(
        self, requests: Sequence[_Request], convention: Meaning | None
    ) -> list[arb | Refusal]:
        suffix = f" {convention.key}".rstrip() if convention else ""
        keys = [request.key() + suffix for request in requests]
        distinct = dict(zip(keys, requests, strict=True))
        answers: dict[str, str | Refusal] = dict(self._cache.load(distinct) if self._cache else {})
        missing = [key for key in distinct if key not in answers]
        work = partial(_compute, METHOD_VERSION, convention if suffix else None)
        for batch in self._run(work, [distinct[key] for key in missing], "exact values"):
            fresh = {missing[index]: answer for index, answer in batch.items()}
            answers.update(fresh)
            if self._cache:  # refusals are quick, and a later budget may lift them
                self._cache.store({k: ball for k, ball in fresh.items() if isinstance(ball, str)})
        ordered = (answers[key] for key in keys)
        return [unpack(answer) if isinstance(answer, str) else answer for answer in ordered]

    def _run(
        self, work: Callable[[Item], Result], items: Sequence[Item], label: str | None
    ) -> Iterator[dict[int, Result]]:
        with Bar(label or "", len(items) if label else 0) as bar:
            for batch in self._workers.run(work, items):
                yield batch
                bar.advance(len(batch))


def _request(function: Function, point: Point, digits: int, relative: bool) -> _Request:
    require_function(function)
    alpha, beta, gamma = point
    doubles = Point(complex(alpha), complex(beta), float(gamma), point.noise)
    return _Request(function, doubles, digits, relative)


def _compute(
    method_version: object, convention: Meaning | None, request: _Request
) -> str | Refusal:
    if method_version != METHOD_VERSION:
        raise InputError("a worker runs another version of kerrcert; install the same on all")
    function, point, digits, relative = request
    try:
        if convention is None:
            ball = point.evaluate(getattr(reference, function), digits=digits, relative=relative)
        else:
            ball = convention.exact(function, point, digits=digits, relative=relative)
    except reference.BudgetError as error:
        # The advice after the semicolon is about digits and methods, which are chosen here.
        return Refusal(str(error).partition(";")[0].replace(" by method 'auto'", ""))
    except reference.InputError as error:
        return Refusal(str(error))
    return pack(ball)


def first_precision(claim: float | arb, tolerance: Tolerance) -> tuple[int, bool]:
    """Digits that nearly always decide, in steps of ten so that runs share cached values."""
    size = abs(float(claim))
    if not math.isfinite(size):
        return FIRST_DIGITS, False
    allowed = min(tolerance.atol + tolerance.rtol * size, 1.0)
    relative = allowed == 0  # only a ball clear of zero can convict a zero
    needed = _SPARE_DIGITS - math.log10(tolerance.rtol if relative else allowed)
    return max(FIRST_DIGITS, 10 * math.ceil(needed / 10)), relative


def _without_reference(claim: float | arb) -> Enclosure:
    return UNKNOWN if isinstance(claim, arb) or math.isfinite(claim) else NOT_FINITE


def _why_stop(claim: float | arb, exact: arb, digits: int) -> str | None:
    if isinstance(claim, arb) and (not claim.is_finite() or claim.rad() > 1000 * exact.rad()):
        return "the value's own ball is too wide to decide"
    if digits >= MAX_DIGITS:
        return f"the error cannot be told from the tolerance at {digits} digits"
    return None
