"""Telling that a grid's values are right, but laid out with rows for columns."""

import math
from collections.abc import Mapping

import numpy as np

from verify.checking.cases import Case, Diagnosis
from verify.enclosure import Verdict
from verify.tables.table import Reals, Table

_IMPROVEMENT = 100


def find_transposition(
    table: Table, values: Reals, cases: Mapping[int, Case], *, declared: bool
) -> Diagnosis | None:
    """Compare the exact values of `cases`, by index, with those that the other order puts there."""
    known = {index: case for index, case in cases.items() if case.exact is not None}
    if not any(case.verdict is Verdict.FAIL for case in known.values()):
        return None
    indices, exact = np.array(list(known)), np.array([case.exact for case in known.values()])
    for rows, columns in _possible_shapes(table):
        other = values[indices % columns * rows + indices // columns]
        finite = np.isfinite(other) & np.isfinite(values[indices])
        before, after = (
            abs(one - exact)[finite].max(initial=0) for one in (values[indices], other)
        )
        if after < before / _IMPROVEMENT:
            return _diagnosis(table, (rows, columns), after, declared)
    return None


def _possible_shapes(table: Table) -> list[tuple[int, int]]:
    """A list of points may be a grid too, written row by row."""
    if len(table.shape) == 2:
        return [(table.shape[0], table.shape[1])]
    runs = [int((part != part[0]).argmax()) for part in (table.beta.real, table.beta.imag)]
    widths = {*runs, math.isqrt(len(table))}
    return [(len(table) // w, w) for w in sorted(widths) if w > 1 and len(table) % w == 0]


def _diagnosis(table: Table, shape: tuple[int, int], error: float, declared: bool) -> Diagnosis:
    found = (
        f"the {shape[0]}×{shape[1]} grid is transposed: with rows and columns exchanged, "
        f"the largest error is {error:.1e}."
    )
    if len(table.shape) != 2 or shape[0] != shape[1]:
        advice = "The values were flattened in one order, and the points in the other."
        return Diagnosis("transposed", f"{found} {advice}")
    if declared:
        return Diagnosis("transposed", f"{found} Leave out --transposed.")
    return Diagnosis("transposed", f"{found} values[j, i] should be at x[i], y[j].", "--transposed")
