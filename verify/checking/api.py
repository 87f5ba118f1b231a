"""`verify.check` and `verify.assert_accurate`, which the `check` command also goes through."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from verify.arguments import real
from verify.checking import integrals
from verify.checking.baseline import Baseline
from verify.checking.candidate import Candidate, Target, name_of
from verify.checking.conventions import STANDARD, Convention
from verify.checking.isolation import split_target
from verify.checking.judging import judge_samples
from verify.checking.ranges import Range
from verify.checking.result import CheckResult
from verify.checking.suites import Sample, given, select
from verify.checking.tabular import check_table
from verify.enclosure import FUNCTIONS, Function, Tolerance, require_function
from verify.errors import InputError
from verify.oracle import Oracle
from verify.tables import is_table

DEFAULT_ATOL = 1e-9


def check(
    target: Target | os.PathLike[str],
    function: str | None = None,
    *,
    atol: float | None = None,
    rtol: float = 0.0,
    suites: str | Iterable[str] = (),
    alpha: Range = None,
    gamma: Range = None,
    points: Iterable[tuple[complex, complex, float]] | None = None,
    convention: Convention = STANDARD,
    baseline: str | os.PathLike[str] | None = None,
    growth: float | None = None,
    noise: float | None = None,
    timeout: float | None = None,
    vectorised: bool | None = None,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    names: Mapping[str, str | int] | None = None,
    max_certified: int | None = None,
    seed: int | None = None,
    cache: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> CheckResult:
    """Judge an implementation of Q or W against exact values, and say why it fails if it does.

    `target` is a function f(alpha, beta, gamma), its name ("pkg.mod:f", "file.py:f"), or the path
    of a table. `function` is "husimi" or "wigner", unless the target's name says which. A value
    passes if it is within atol + rtol·|exact|; `atol` is 1e-9 if neither is given.

    A function is tried on the named `suites`, narrowed to `alpha` (|α|) and `gamma`, each a number
    or a pair (low, high); or at the given `points`. docs/check.md describes the other options.

    For a table, `alpha` and `gamma` stand in for columns that it lacks. `x` and `y` are the axes of
    a bare matrix, each as (first, last) or in full. `names` says which column or array is which, as
    in {"x": "re", "y": "im", "wigner": "out"}. docs/tables.md has the formats.
    """
    tolerance = tolerance_from(atol, rtol)
    if not isinstance(convention, Convention):
        raise InputError(f"the convention must be a verify.Convention; got {convention!r}")
    suites = [suites] if isinstance(suites, str) else list(suites)
    if baseline is None:
        _refuse("a check without a baseline", growth=growth, noise=noise)
    saved = None if baseline is None else Baseline.read(Path(baseline), growth, noise)
    for_tables: dict[str, Any] = {"x": x, "y": y, "names": names}
    for_tables |= {"max_certified": max_certified, "seed": seed}
    with Oracle(cache=cache, jobs=jobs, scheduler=scheduler) as oracle:
        if isinstance(target, os.PathLike) or (isinstance(target, str) and is_table(target)):
            _refuse("a table", suites=suites or None, points=points)
            _refuse("a table", timeout=timeout, vectorised=vectorised)
            result = diagnosed(
                check_table(
                    target,
                    tolerance=tolerance,
                    oracle=oracle,
                    convention=convention,
                    function=function,
                    alpha=alpha,
                    gamma=gamma,
                    **for_tables,
                )
            )
        else:
            _refuse("a function", **for_tables)
            name = function_from(function, target)
            samples = _samples(name, suites, alpha, gamma, points, convention)
            with Candidate(target, timeout=timeout, vectorised=vectorised) as candidate:
                cases = judge_samples(candidate, name, samples, tolerance, convention, oracle)
                sums = integrals.integrate(candidate, name, convention, tolerance, alpha, gamma)
                result = CheckResult(
                    target=candidate.name,
                    tolerance=tolerance,
                    scope=scope(name, len(cases), integrals.SUITE in suites),
                    cases=cases,
                    convention=convention,
                    integrals=tuple(sums) if integrals.SUITE in suites else (),
                    warnings=tuple(candidate.warnings),
                )
                result = diagnosed(result, candidate)
    return result if saved is None else saved.compare(result)


def assert_accurate(
    target: Target | os.PathLike[str], function: str | None = None, **options: Any
) -> None:
    """Raise AssertionError with the summary unless `check(target, function, **options)` passes."""
    __tracebackhide__ = True  # pytest then shows the user's line, not this one
    result = check(target, function, **options)
    if not result:
        raise AssertionError(result)


def tolerance_from(atol: float | None, rtol: float) -> Tolerance:
    if atol is None:
        atol = 0.0 if rtol else DEFAULT_ATOL
    return Tolerance(real("atol", atol), real("rtol", rtol))


def function_from(function: str | None, target: Target) -> Function:
    """The distribution asked for, or else the one that the function is named after."""
    if function:
        return require_function(function)
    if isinstance(target, str):
        split_target(target)  # a malformed target is the better thing to report
    name = name_of(target).rpartition(":")[2].rpartition(".")[2].lower()
    named = [one for one in FUNCTIONS if one in name]
    if len(named) == 1:
        return named[0]
    raise InputError(f"say which function {name_of(target)} computes: --function husimi or wigner")


def diagnosed(result: CheckResult, candidate: Candidate | None = None) -> CheckResult:
    if result.diagnoses or not result.failures:
        return result
    from verify.checking.diagnosis import diagnose  # a pass need not wait for Numba to load

    if candidate is None:
        return diagnose(result)
    return diagnose(result, lambda points: [one.real for one in candidate.evaluate(points)])


def _samples(
    function: Function,
    suites: list[str],
    alpha: Range,
    gamma: Range,
    points: Iterable[tuple[complex, complex, float]] | None,
    convention: Convention,
) -> list[Sample]:
    if points is not None:
        _refuse("given points", suites=suites or None, alpha=alpha, gamma=gamma)
        return given(points)
    pointwise = [suite for suite in suites if suite != integrals.SUITE]
    if suites and not pointwise:
        return []
    return select(function, pointwise, alpha=alpha, gamma=gamma, convention=convention)


def scope(function: Function, count: int, integrated: bool = False) -> str:
    parts = [f"{function} at these {count} points"] if count else []
    parts += [f"integrals of {function}, which are estimates"] if integrated else []
    return ", and ".join(parts).replace("these 1 points", "this point")


def _refuse(kind: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"the option {name!r} does not apply to {kind}")
