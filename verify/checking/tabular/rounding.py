"""Could a table's failures come from numbers printed with too few digits?

A value is judged at the inputs as they stand in the file. If a program computed it at longer
ones, it is off by up to half a unit in the last printed place, times the function's slope.
Short inputs may also be exact; then the errors are far smaller than that, and nothing is said.
"""

from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

import numpy as np

from verify.checking.cases import Case
from verify.checking.conventions import Convention
from verify.checking.tabular.screening import allowance, estimate
from verify.enclosure import Point, Tolerance, Verdict
from verify.state import NOISE_NAMES
from verify.tables.table import Reals

_EXACT = Context(prec=17)
_FULL_DIGITS = 16  # many doubles need no more
_SINGLE_DIGITS = 7
_LOOKS_ROUNDED = 5  # shorter numbers, such as 0.25 or 1e-6, were more likely chosen
_LEAST_ROUNDED = 3
_FITS = (0.02, 2.0)  # the typical error over the largest that rounding could cause


class _Rounding(NamedTuple):
    name: str
    digits: int
    shift: Reals
    """How far it can move the value, at each failing point."""


def rounding_warning(
    cases: Sequence[Case], from_file: Sequence[str], tolerance: Tolerance, convention: Convention
) -> str | None:
    """`cases` are of one function; `from_file` names the inputs that were read with them."""
    cases = [case for case in cases if np.isfinite(case.error.upper)]
    failing = np.array([case.verdict is Verdict.FAIL for case in cases])
    if not failing.any():
        return None
    error = np.array([case.error.upper for case in cases])[failing]
    allowed = allowance(tolerance, np.array([case.exact for case in cases])[failing])

    def error_over(shift: Reals) -> float:
        with np.errstate(all="ignore"):
            return float(np.median(error / shift))

    possible = [
        one
        for one in _roundings(cases, failing, from_file, convention)
        if error_over(one.shift) > _FITS[0] and (one.shift > allowed / 4).any()
    ]
    fits = bool(possible) and error_over(np.sum([one.shift for one in possible], 0)) < _FITS[1]
    culprits = [one for one in possible if fits or one.digits >= _LOOKS_ROUNDED]
    shift = np.sum([one.shift for one in culprits], 0)
    if not (shift > allowed).any():
        return None
    names = ", ".join(dict.fromkeys(one.name for one in culprits))
    return (
        f"too few digits for this tolerance: at most {max(one.digits for one in culprits)} in "
        f"{names}. If they were rounded, that alone moves {cases[0].function} by up to "
        f"{shift.max():.0e}{', which fits its errors' if fits else ''}. "
        "Save doubles, with 17 digits (%.17g)."
    )


def _roundings(
    cases: Sequence[Case], failing: np.ndarray, from_file: Sequence[str], convention: Convention
) -> Iterator[_Rounding]:
    function = cases[0].function
    columns = {
        name: np.array([getattr(case.point, name) for case in cases]) for name in Point._fields
    }
    for name in NOISE_NAMES:
        columns[name] = np.array([getattr(case.point.noise, name) for case in cases])
    inputs = {name: column[failing] for name, column in columns.items()}
    for name in from_file:
        for axis, part in ((1, columns[name].real), (1j, columns[name].imag)):
            if last := _last_place(part):
                moved = inputs | {name: inputs[name] + axis * last[1][failing] / 2}
                if name in NOISE_NAMES:
                    moved[name] = abs(inputs[name] - last[1][failing] / 2)  # stays in its range
                before, after = (estimate(function, convention, **at) for at in (inputs, moved))
                yield _Rounding(name, last[0], np.nan_to_num(abs(after - before)))
    if last := _last_place(np.array([case.value for case in cases])):
        yield _Rounding("the values", last[0], last[1][failing] / 2)


def _last_place(numbers: Reals) -> tuple[int, Reals] | None:
    """The digits that a column was cut to and each number's last place, if it seems to be cut."""
    if not np.fmod(numbers, 2.0**-8).any():  # such as 2700 and 0.375
        return None
    with np.errstate(over="ignore"):
        singles = numbers.astype(np.float32)
    if (singles == numbers).all():
        return _SINGLE_DIGITS, abs(np.spacing(singles)).astype(float)
    printed = [Decimal(repr(number)).normalize(_EXACT) for number in numbers.tolist()]
    digits = max(len(number.as_tuple().digits) for number in printed)
    if not _LEAST_ROUNDED <= digits < _FULL_DIGITS:
        return None
    # %g keeps a count of digits and %f of decimals; the wrong guess gives the finer place.
    finest = min(int(number.as_tuple().exponent) for number in printed)
    places = [max(one.adjusted() + 1 - digits, finest) if one else finest for one in printed]
    return digits, 10.0 ** np.array(places)
