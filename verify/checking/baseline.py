"""Saved errors, case by case, and the test that none has grown.

A case has regressed if its error is certainly above growth·max(saved error, noise). The noise is
what another processor or library may change; it is relative to the exact value when atol is 0.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context
from pathlib import Path
from typing import Any, Self

from verify.arguments import real
from verify.checking.cases import Case, Regression, Tally
from verify.checking.conventions import Convention, convention_json, in_version_1, stored_convention
from verify.enclosure import FUNCTIONS, Tolerance
from verify.errors import InputError
from verify.files import document, read_document, write_atomically
from verify.state import NOISE_NAMES, Noise, Point

VERSION = 2
GROWTH = 4.0
NOISE = 1e-15
_COLUMNS = ["case", "function", "alpha_re", "alpha_im", "beta_re", "beta_im", "gamma", "error"]
_NOISY_COLUMNS = [*_COLUMNS[:-1], *NOISE_NAMES, "error"]
_UPWARDS = Context(prec=2, rounding=ROUND_CEILING)


def save_baseline(
    path: Path, target: str, convention: Convention, cases: Sequence[Case], tallies: Sequence[Tally]
) -> None:
    """One case a line, its error rounded up to two digits, so that a diff shows what moved."""
    if not cases:
        raise InputError("there are no cases to save as a baseline; integrals are not kept in one")
    noisy = any(case.point.noise for case in cases)
    head: dict[str, Any] = {"target": target, "convention": convention_json(convention)}
    if tallies:
        ordered = sorted(tallies, key=lambda tally: tally.worst)
        head["others"] = {tally.function: _rounded_up(tally.worst) for tally in ordered}
    head["columns"] = _NOISY_COLUMNS if noisy else _COLUMNS
    version = 1 if in_version_1(convention) and not (noisy or tallies) else VERSION
    lines = [
        f" {json.dumps(key)}: {json.dumps(value)},"
        for key, value in document("baseline", version, head).items()
    ]
    rows = ",\n".join(f"  {json.dumps(_row(case, noisy))}" for case in cases)
    write_atomically(path, "\n".join(["{", *lines, ' "cases": [', rows, " ]", "}", ""]))


def _row(case: Case, noisy: bool) -> list[Any]:
    alpha, beta, gamma = case.point
    noise = case.point.noise.to_json().values() if noisy else ()
    inputs = (alpha.real, alpha.imag, beta.real, beta.imag, gamma, *noise)
    return [case.label, case.function, *inputs, _rounded_up(case.error.upper)]


def _rounded_up(error: float) -> float | None:
    rounded = float(_UPWARDS.create_decimal_from_float(error))
    return rounded if math.isfinite(rounded) else None


@dataclass(frozen=True)
class Baseline:
    path: Path
    convention: Any
    errors: dict[tuple[str, Point], float]
    others: dict[str, float]
    """For each function, one bound on the errors of a large table's points that are not listed."""
    growth: float
    noise: float

    @classmethod
    def read(cls, path: Path, growth: float | None = None, noise: float | None = None) -> Self:
        growth = GROWTH if growth is None else real("growth", growth)
        noise = NOISE if noise is None else real("noise", noise)
        if not 1 <= growth < math.inf:
            raise InputError(f"the growth factor must be finite, and 1 or more; got {growth}")
        if not 0 <= noise < math.inf:
            raise InputError(f"the noise must be finite, and 0 or more; got {noise}")
        data = read_document(path, {"baseline": VERSION})
        rows, columns = data.get("cases"), data.get("columns")
        if columns not in (_COLUMNS, _NOISY_COLUMNS) or not isinstance(rows, list):
            raise InputError(f'{path} is damaged: its "columns" or "cases" are not a baseline\'s')
        errors: dict[tuple[str, Point], float] = {}
        for number, row in enumerate(rows, 1):
            try:
                key, error = _parse(dict(zip(columns, row, strict=True)))
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"{path} is damaged: case {number} is {row!r:.200}") from None
            errors[key] = max(error, errors.get(key, 0.0))
        try:
            others = {name: _error(bound) for name, bound in data.get("others", {}).items()}
        except (AttributeError, TypeError, ValueError, OverflowError):
            raise InputError(f'{path} is damaged: its "others" are not bounds') from None
        return cls(path, data.get("convention"), errors, others, growth, noise)

    def compare(
        self, cases: Sequence[Case], tolerance: Tolerance, convention: Convention
    ) -> tuple[tuple[Regression, ...], list[str]]:
        """The regressions, and warnings of cases that only one side has."""
        if stored_convention(self.convention) != convention:
            raise InputError(f"{self.path} was saved under another convention: {self.convention}")
        keys = {(case.function, case.point) for case in cases}
        if not keys & self.errors.keys():
            raise InputError(
                f"{self.path} has none of these cases; it was saved for another function or suite"
            )
        regressions = []
        for case in cases:
            unlisted = self.others.get(case.function, math.inf)
            before = self.errors.get((case.function, case.point), unlisted)
            noise = self.noise * (1.0 if tolerance.atol else abs(case.exact or 0.0))
            if case.error.lower > self.growth * max(before, noise):
                regressions.append(Regression(case, before))
        warnings = []
        if new := sum(function not in self.others for function, _ in keys - self.errors.keys()):
            warnings.append(f"{new} of these cases are not in {self.path}, so were not compared.")
        if unused := len(self.errors.keys() - keys):
            warnings.append(f"{unused} cases of {self.path} were not run.")
        return tuple(regressions), warnings


def _parse(row: dict[str, Any]) -> tuple[tuple[str, Point], float]:
    numbers = [row[name] for name in _COLUMNS[2:-1]]
    if row["function"] not in FUNCTIONS or not all(map(math.isfinite, numbers)):
        raise ValueError
    alpha, beta = complex(*numbers[:2]), complex(*numbers[2:4])
    point = Point(alpha, beta, float(row["gamma"]), Noise.from_json(row))
    return (row["function"], point), _error(row["error"])


def _error(stored: Any) -> float:
    if stored is None:
        return math.inf
    if not 0 <= stored < math.inf:
        raise ValueError
    return float(stored)
