"""`verify.check`, `assert_accurate` and `hunt`, which the commands go through too."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeGuard

from numpy.typing import ArrayLike

from verify.arguments import real, whole
from verify.checking.baseline import Baseline
from verify.checking.candidate import Target, name_of
from verify.checking.conventions import STANDARD, Convention
from verify.checking.functions import Trial, check_function, diagnosed
from verify.checking.isolation import split_target
from verify.checking.result import CheckResult
from verify.checking.suites import DAMPED
from verify.checking.tabular import advising_names, check_table
from verify.enclosure import FUNCTIONS, Function, Tolerance, require_function
from verify.errors import InputError
from verify.oracle import Oracle
from verify.spans import NoiseRanges, Range
from verify.tables import is_table

if TYPE_CHECKING:
    from verify.checking.hunting import Hunt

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
    points: Iterable[Any] | None = None,
    noisy: bool = False,
    loss: Range = None,
    thermal: Range = None,
    dephasing: Range = None,
    efficiency: Range = None,
    added_noise: Range = None,
    convention: Convention = STANDARD,
    baseline: str | os.PathLike[str] | None = None,
    growth: float | None = None,
    noise: float | None = None,
    timeout: float | None = None,
    vectorised: bool | None = None,
    grid: bool = False,
    python: str | os.PathLike[str] | None = None,
    command: bool = False,
    memory: float | None = None,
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
    or a pair (low, high); or at the given `points`. Each of those is (alpha, beta, gamma), with a
    dict of its noise after them if it has any.

    With `noisy` the function takes the five keywords of the noise, and is tried on damped states.
    A number for one of them holds it there, and a pair bounds it. `noise` is something else: the
    least error that a `baseline` counts.

    With `grid` the function is f(alpha, xvec, yvec, gamma), and returns an array [y, x]. `python`
    names another interpreter to run it. With `command` the target is a program's command line.
    A call may take `timeout` seconds and `memory` GiB. docs/check-options.md has the details.

    For a table, `alpha` and `gamma` stand in for columns that it lacks. `x` and `y` are the axes of
    a bare matrix, each as (first, last) or in full. `names` says which column or array is which, as
    in {"x": "re", "y": "im", "wigner": "out"}. docs/tables.md has the formats.
    """
    tolerance = tolerance_from(atol, rtol)
    _require_convention(convention)
    suites = [suites] if isinstance(suites, str) else list(suites)
    ranges = NoiseRanges.read(
        noisy,
        loss=loss,
        thermal=thermal,
        dephasing=dephasing,
        efficiency=efficiency,
        added_noise=added_noise,
    )
    running: dict[str, Any] = {"timeout": timeout, "vectorised": vectorised, "memory": memory}
    running |= {"grid": grid, "python": python, "command": command}
    if baseline is None:
        _refuse("a check without a baseline", growth=growth, noise=noise)
    saved = None if baseline is None else Baseline.read(Path(baseline), growth, noise)
    for_tables: dict[str, Any] = {"x": x, "y": y, "names": names}
    for_tables |= {"max_certified": max_certified, "seed": seed}
    with Oracle(cache=cache, jobs=jobs, scheduler=scheduler) as oracle:
        if not command and _is_table(target):
            _refuse("a table", suites=suites or None, points=points)
            _refuse("a table", **{**running, "grid": grid or None, "command": None})
            if ranges.spans.keys() - ranges.held.keys():
                raise InputError("a table takes one value for a parameter of noise, not a range")
            for_tables |= {"noisy": ranges.varied, "noise": ranges.held}
            for_tables |= {"wanted": saved.errors} if saved else {}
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
            result = result if function else advising_names(result)
        else:
            _refuse("a function", **for_tables)
            if points is not None:
                _refuse("given points", suites=suites or None, alpha=alpha, gamma=gamma)
            target = os.fspath(target) if isinstance(target, os.PathLike) else target
            name = function_from(function, target, command)
            ranges = replace(ranges, varied=ranges.varied or DAMPED in suites)
            trial = Trial(target, name, tolerance, convention, running, alpha, gamma, ranges)
            result = check_function(trial, suites, points, oracle)
    if saved is None:
        return result
    regressions, warnings = saved.compare(result.cases, tolerance, result.convention)
    return replace(result, regressions=regressions, warnings=(*result.warnings, *warnings))


def hunt(
    target: Target | os.PathLike[str],
    function: str | None = None,
    *,
    atol: float | None = None,
    rtol: float = 0.0,
    alpha: Range = None,
    gamma: Range = None,
    noisy: bool = False,
    loss: Range = None,
    thermal: Range = None,
    dephasing: Range = None,
    efficiency: Range = None,
    added_noise: Range = None,
    seconds: float = 30.0,
    examples: int | None = None,
    seed: int = 0,
    convention: Convention = STANDARD,
    timeout: float | None = None,
    vectorised: bool | None = None,
    grid: bool = False,
    python: str | os.PathLike[str] | None = None,
    command: bool = False,
    memory: float | None = None,
) -> "Hunt":
    """Search for an input at which a function fails, simplify it, and write it as a pytest case.

    The search ends after `seconds`, or after so many `examples`; another `seed` tries other inputs.
    It covers |α| ≤ 3000, or with `noisy` |α| ≤ 3, unless `alpha` says otherwise. The other
    options are those of `check`. A pass speaks only of the inputs that were tried.
    """
    from verify.checking.hunting import search  # a check need not wait for Hypothesis to load

    tolerance = tolerance_from(atol, rtol)
    _require_convention(convention)
    ranges = NoiseRanges.read(
        noisy,
        loss=loss,
        thermal=thermal,
        dephasing=dephasing,
        efficiency=efficiency,
        added_noise=added_noise,
    )
    running: dict[str, Any] = {"timeout": timeout, "vectorised": vectorised, "memory": memory}
    running |= {"grid": grid, "python": python, "command": command}
    if not command and _is_table(target):
        raise InputError(f"{target} is a table, and a hunt needs a function; use `kerrcert check`")
    if not 0 < real("seconds", seconds) < math.inf:
        raise InputError(f"the time must be a positive number of seconds; got {seconds}")
    if examples is not None and whole("examples", examples) < 1:
        raise InputError(f"examples must be 1 or more; got {examples}")
    target = os.fspath(target) if isinstance(target, os.PathLike) else target
    name = function_from(function, target, command)
    trial = Trial(target, name, tolerance, convention, running, alpha, gamma, ranges)
    return search(trial, real("seconds", seconds), examples, whole("seed", seed))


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


def function_from(function: str | None, target: Target, command: bool = False) -> Function:
    """The distribution asked for, or else the one that the function is named after."""
    if function:
        return require_function(function)
    if command:
        name = " ".join(map(os.path.basename, name_of(target).split()))
    else:
        if isinstance(target, str):
            split_target(target)  # a malformed target is the better thing to report
        name = name_of(target).rpartition(":")[2].rpartition(".")[2]
    named = [one for one in FUNCTIONS if one in name.lower()]
    if len(named) == 1:
        return named[0]
    raise InputError(f"say which function {name_of(target)} computes: --function husimi or wigner")


def _is_table(target: object) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(target, os.PathLike) or (isinstance(target, str) and is_table(target))


def _require_convention(convention: object) -> None:
    if not isinstance(convention, Convention):
        raise InputError(f"the convention must be a verify.Convention; got {convention!r}")


def _refuse(kind: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"the option {name!r} does not apply to {kind}")
