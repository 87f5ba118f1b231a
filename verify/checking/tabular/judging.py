"""`kerrcert check` on a table: read it, and certify as many of its points as can be."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from verify.arguments import whole
from verify.checking.cases import Case, judged_case
from verify.checking.conventions import STANDARD, Convention, Translation
from verify.checking.result import CheckResult
from verify.checking.tabular.rounding import rounding_warning
from verify.checking.tabular.selection import Selection, Selector
from verify.checking.tabular.transposition import find_transposition
from verify.enclosure import Function, Tolerance, Verdict
from verify.errors import InputError
from verify.oracle import Oracle
from verify.state import Point
from verify.tables.reading import SUFFIXES, read_table
from verify.tables.table import Indices, Reals, Table


def check_table(
    path: str | os.PathLike[str],
    *,
    tolerance: Tolerance,
    oracle: Oracle,
    convention: Convention = STANDARD,
    max_certified: int | None = None,
    seed: int | None = None,
    wanted: Collection[tuple[str, Point]] = (),
    **reading: Any,
) -> CheckResult:
    """Judge every point of a table or, if it has more than `max_certified`, that many of them.

    The `wanted` points, a baseline's, are kept as cases. `reading` holds the options of
    `read_table`, as the user gave them.
    """
    certify = None if max_certified is None else whole("max_certified", max_certified)
    if certify is not None and certify < 1:
        raise InputError(f"at least one point must be certified, not {certify}")
    if (seed := 0 if seed is None else whole("seed", seed)) < 0:
        raise InputError(f"the seed must be 0 or more, not {seed}")
    declared = convention.transposed
    try:
        table = read_table(path, transposed=declared, **reading)
    except InputError as error:
        if not _is_program(path):
            raise
        raise InputError(f"{error}. If it is a program, add --command") from None
    if table.turned:  # the reader has turned the grid
        convention = replace(convention, transposed=False)

    cases: list[Case] = []
    diagnoses, warnings = [], list(table.warnings)
    selector, selections = Selector(table, tolerance, convention, seed), {}
    for name, values in table.values.items():
        if certify is None:
            selection = selector.everything(name, {point for of, point in wanted if of == name})
        else:
            selection = selector.at_most(name, certify)
        selections[name] = selection
        judged = _certify(table, name, selection.groups, tolerance, convention, oracle)
        cases += judged.values()
        if _misses_the_state(judged.values(), values, tolerance):
            warnings.append(
                f"{name} is below the tolerance at all of these points, so a table of zeros would "
                "pass too. They miss the state: see to α, Γ, --hbar and --rotation."
            )
        if selection.suspects:
            warnings.append(_suspects_warning(name, selection.suspects, judged))
        if warning := rounding_warning([*judged.values()], table.from_file, tolerance, convention):
            warnings.append(warning)
        if diagnosis := find_transposition(table, values, judged, declared=declared):
            diagnoses.append(diagnosis)
    return CheckResult(
        target=os.fspath(path),
        tolerance=tolerance,
        scope=_scope(table, selections),
        cases=tuple(cases),
        convention=convention,
        diagnoses=tuple(diagnoses[:1]),
        warnings=tuple(warnings),
        tallies=tuple(one.tally for one in selections.values() if one.tally),
    )


def advising_names(result: CheckResult) -> CheckResult:
    """Where the file's own names say which function it holds, --function cannot overrule them."""
    diagnoses = []
    for one in result.diagnoses:
        if other := re.match(r"--function=(\w+) ?", one.flags):
            advice = f"Rename the values in the file, or give --names {other[1]}=NAME."
            flags = one.flags[other.end() :]
            diagnoses.append(replace(one, message=f"{one.message} {advice}", flags=flags))
        else:
            diagnoses.append(one)
    return replace(result, diagnoses=tuple(diagnoses))


def _is_program(path: str | os.PathLike[str]) -> bool:
    """Some disks mark every file as executable, so a table's suffix counts against it."""
    suffix = os.path.splitext(path)[1]
    return os.path.isfile(path) and os.access(path, os.X_OK) and suffix.lower() not in SUFFIXES


def _misses_the_state(cases: Collection[Case], values: Reals, tolerance: Tolerance) -> bool:
    faint = all(case.exact is not None and abs(case.exact) <= tolerance.atol for case in cases)
    passing = all(case.verdict is Verdict.PASS for case in cases)
    return (
        faint and passing and bool(abs(values).max() <= 2 * tolerance.atol) and tolerance.atol > 0
    )


def _certify(
    table: Table,
    function: Function,
    groups: Mapping[str, Indices],
    tolerance: Tolerance,
    convention: Convention,
    oracle: Oracle,
) -> dict[int, Case]:
    group_of = {index: group for group, indices in groups.items() for index in indices.tolist()}
    points = list(map(table.point, group_of))
    values = table.values[function][list(group_of)].tolist()
    judgements = oracle.judge(
        function, points, values, tolerance, convention=Translation(convention)
    )
    return {
        index: judged_case(function, group, table.place(index), point, value, judgement)
        for (index, group), point, value, judgement in zip(
            group_of.items(), points, values, judgements, strict=True
        )
    }


def _suspects_warning(function: Function, count: int, judged: Mapping[int, Case]) -> str:
    found = f"{function} is beyond the tolerance from fast at {count:,} more points, not certified"
    if all(case.verdict is Verdict.PASS for case in judged.values()):
        return (
            f"{found}. Points further from fast passed, so fast is too coarse to screen at this "
            "tolerance; raise --max-certified."
        )
    return f"{found}."


def _scope(table: Table, selections: Mapping[Function, Selection]) -> str:
    what = f"{'×'.join(map(str, table.shape))} grid" if len(table.shape) > 1 else "table"
    if len(table) == 1:
        return "this 1 point"
    if not any(one.screened for one in selections.values()):
        return f"these {len(table):,} points, the whole {what}"
    rest = "The rest were screened with fast, and are not certified"
    counts = {name: len(table) - one.screened for name, one in selections.items()}
    if any("largest errors" in one.groups for one in selections.values()):
        shares = " and ".join(f"{count:,} for {name}" for name, count in counts.items())
        return f"some of the {what}'s {len(table):,} points: {shares}. {rest}"
    certify, each = max(counts.values()), " for each function" if len(counts) > 1 else ""
    return (
        f"these {certify:,} of the {what}'s {len(table):,} points{each}: the "
        f"{certify - certify // 2:,} furthest from fast and a random sample of {certify // 2:,}. "
        + rest
    )
