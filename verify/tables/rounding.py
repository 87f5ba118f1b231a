"""Were a table's inputs printed with too few digits?

A value is judged at the inputs as they stand in the file. If a program computed it at longer
ones, it is off by up to half a unit in the last printed place, times the function's slope.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from verify.checking.conventions import Convention
from verify.enclosure import Function, Tolerance
from verify.tables.screening import allowance, estimate
from verify.tables.table import Reals, Table, is_short_binary

_SAMPLE = 200
_FULL_DIGITS = 16  # many doubles need no more
_LOOKS_ROUNDED = 5  # shorter numbers, such as 0.25 or 1e-6, were most likely chosen
_LEAST_ROUNDED = 3


@dataclass(frozen=True)
class _Rounding:
    name: str
    digits: int
    step: np.ndarray
    """Half a unit in the last place of each number, along the real or the imaginary axis."""


def rounding_warning(
    table: Table, function: Function, tolerance: Tolerance, convention: Convention
) -> str | None:
    values = table.values[function]
    rows = _telling_rows(values)
    inputs = {name: getattr(table, name)[rows] for name in ("alpha", "beta", "gamma")}
    roundings = [one for name in table.from_file for one in _roundings(name, inputs[name])]
    if not roundings:
        return None
    expected = estimate(function, convention, **inputs)
    allowed = allowance(tolerance, expected)
    shifts = []
    for one in roundings:
        moved = inputs | {one.name: inputs[one.name] + one.step}
        shifts.append(np.nan_to_num(abs(estimate(function, convention, **moved) - expected)))
    error = abs(values[rows] - expected)
    explains = (error > allowed).any() and np.mean(error <= allowed + 2 * sum(shifts)) > 0.95
    culprits = [
        (one, shift)
        for one, shift in zip(roundings, shifts, strict=True)
        if (shift > allowed / len(shifts)).any() and (explains or one.digits >= _LOOKS_ROUNDED)
    ]
    total = np.sum([shift for _, shift in culprits], axis=0)
    if not (total > allowed).any():
        return None
    names = " and ".join(dict.fromkeys(one.name for one, _ in culprits))
    digits = max(one.digits for one, _ in culprits)
    return (
        f"the inputs may have too few digits for this tolerance: at most {digits} in {names}. "
        f"If they were rounded for printing, that alone moves {function} by about "
        f"{total.max():.0e}{', which fits its errors' if explains else ''}. "
        "Print inputs with 17 digits (%.17g)."
    )


def _telling_rows(values: Reals) -> np.ndarray:
    """Rows spread over those where the function, and so its slope, is not negligible."""
    size = np.where(np.isfinite(values), abs(values), 0)
    rows = (
        np.flatnonzero(size >= 1e-3 * size.max()) if len(size) > _SAMPLE else np.arange(len(size))
    )
    return np.random.default_rng(0).choice(rows, min(_SAMPLE, len(rows)), replace=False)


def _roundings(name: str, numbers: np.ndarray) -> Iterator[_Rounding]:
    for axis, part in ((1, numbers.real), (1j, numbers.imag)):
        if is_short_binary(part):
            continue
        printed = [Decimal(repr(number)).normalize().as_tuple() for number in part.tolist()]
        digits = max(len(number.digits) for number in printed)
        if not _LEAST_ROUNDED <= digits < _FULL_DIGITS:
            continue
        # %g keeps a count of digits and %f of decimals; the wrong guess gives the finer place.
        finest = min(int(number.exponent) for number in printed)
        places = [
            max(int(number.exponent) + len(number.digits) - digits, finest)
            if any(number.digits)
            else finest
            for number in printed
        ]
        yield _Rounding(name, digits, axis * np.array([math.pow(10, at) / 2 for at in places]))
