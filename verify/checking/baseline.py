"""Saved errors, case by case, and the test that none has grown.

A case has regressed if its error is certainly above growth·max(saved error, noise). The noise is
what another processor or library may change; it is relative to the exact value when atol is 0.
"""

import json
import math
from dataclasses import asdict, dataclass, replace
from decimal import ROUND_CEILING, Context
from pathlib import Path
from typing import Any, Self

from verify.arguments import real
from verify.checking.result import Case, CheckResult, Regression
from verify.enclosure import FUNCTIONS, Point
from verify.errors import InputError
from verify.files import document, read_document, write_atomically

VERSION = 1
GROWTH = 4.0
NOISE = 1e-15
_COLUMNS = ["case", "function", "alpha_re", "alpha_im", "beta_re", "beta_im", "gamma", "error"]
_UPWARDS = Context(prec=2, rounding=ROUND_CEILING)


def save_baseline(result: CheckResult, path: Path) -> None:
    """One case a line, its error rounded up to two digits, so that a diff shows what moved."""
    if not result.cases:
        raise InputError("there are no cases to save as a baseline; integrals are not kept in one")
    head = {"target": result.target, "convention": asdict(result.convention), "columns": _COLUMNS}
    lines = [
        f" {json.dumps(key)}: {json.dumps(value)},"
        for key, value in document("baseline", VERSION, head).items()
    ]
    rows = ",\n".join(f"  {json.dumps(_row(case))}" for case in result.cases)
    write_atomically(path, "\n".join(["{", *lines, ' "cases": [', rows, " ]", "}", ""]))


def _row(case: Case) -> list[Any]:
    alpha, beta, gamma = case.point
    error = float(_UPWARDS.create_decimal_from_float(case.error.upper))
    inputs = (alpha.real, alpha.imag, beta.real, beta.imag, gamma)
    return [case.label, case.function, *inputs, error if math.isfinite(error) else None]


@dataclass(frozen=True)
class Baseline:
    path: Path
    convention: Any
    errors: dict[tuple[str, Point], float]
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
        rows = data.get("cases")
        if data.get("columns") != _COLUMNS or not isinstance(rows, list):
            raise InputError(f'{path} is damaged: its "columns" or "cases" are not a baseline\'s')
        errors: dict[tuple[str, Point], float] = {}
        for number, row in enumerate(rows, 1):
            try:
                key, error = _parse(row)
            except (TypeError, ValueError, OverflowError):
                raise InputError(f"{path} is damaged: case {number} is {row!r:.200}") from None
            errors[key] = max(error, errors.get(key, 0.0))
        return cls(path, data.get("convention"), errors, growth, noise)

    def compare(self, result: CheckResult) -> CheckResult:
        """The result with its regressions, and a warning for cases that only one side has."""
        if self.convention != asdict(result.convention):
            raise InputError(f"{self.path} was saved under another convention: {self.convention}")
        keys = {(case.function, case.point) for case in result.cases}
        if not keys & self.errors.keys():
            raise InputError(
                f"{self.path} has none of these cases; it was saved for another function or suite"
            )
        regressions = []
        for case in result.cases:
            before = self.errors.get((case.function, case.point), math.inf)
            noise = self.noise * (1.0 if result.tolerance.atol else abs(case.exact or 0.0))
            if case.error.lower > self.growth * max(before, noise):
                regressions.append(Regression(case, before))
        warnings = list(result.warnings)
        if new := len(keys - self.errors.keys()):
            warnings.append(f"{new} of these cases are not in {self.path}, so were not compared.")
        if unused := len(self.errors.keys() - keys):
            warnings.append(f"{unused} cases of {self.path} were not run.")
        return replace(result, regressions=tuple(regressions), warnings=tuple(warnings))


def _parse(row: Any) -> tuple[tuple[str, Point], float]:
    _, function, alpha_re, alpha_im, beta_re, beta_im, gamma, error = row
    numbers = (alpha_re, alpha_im, beta_re, beta_im, gamma, 0.0 if error is None else error)
    if function not in FUNCTIONS or not all(map(math.isfinite, numbers)) or numbers[-1] < 0:
        raise ValueError
    point = Point(complex(alpha_re, alpha_im), complex(beta_re, beta_im), float(gamma))
    return (function, point), math.inf if error is None else float(error)
