"""Ranges of |α| and Γ: those a user asks for, and those over which a candidate holds."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from numbers import Complex, Real
from typing import Any, NamedTuple

from verify.enclosure import Point, Verdict
from verify.errors import InputError
from verify.geometry import chi_of

Range = complex | tuple[float, float] | None

_QUANTITIES: dict[str, Callable[[Point], float]] = {
    "alpha": lambda point: amplitude(point.alpha),
    "gamma": lambda point: point.gamma,
    "chi": lambda point: chi_of(min(amplitude(point.alpha), 1e100), point.gamma),
    "beta": lambda point: amplitude(point.beta),
}


class Span(NamedTuple):
    low: float
    high: float

    def covers(self, number: float) -> bool:
        return self.low <= number <= self.high


@dataclass(frozen=True)
class Holding:
    """Every point tried with low ≤ quantity ≤ high passes. Nothing is said of points between."""

    quantity: str
    low: float
    high: float
    points: int
    below: float | None
    """The nearest smaller value at which some point does not pass."""
    above: float | None


def amplitude(alpha: complex) -> float:
    """|α| without the last bits, which differ between turned copies of one state."""
    return float(f"{min(math.hypot(alpha.real, alpha.imag), 1e308):.12g}")


def span(wanted: Any, name: str) -> Span | None:
    """The range that a number or a pair (low, high) stands for."""
    if wanted is None:
        return None
    try:
        if isinstance(wanted, Real if name == "gamma" else Complex):
            low = high = float(wanted.real) if name == "gamma" else amplitude(complex(wanted))
        else:
            low, high = (math.fsum([end]) for end in wanted)  # unlike float, fsum takes no text
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be a number or a pair (low, high); got {wanted!r}") from None
    if not (math.isfinite(low) and math.isfinite(high) and low <= high):
        raise InputError(f"the range of {name} must be finite and ascending; got {low} to {high}")
    if name == "alpha" and low < 0:
        raise InputError(f"the range of alpha is one of |α|, so it cannot start at {low}")
    return Span(low, high)


def holding(verdicts: Sequence[tuple[Point, Verdict]]) -> tuple[Holding, ...]:
    """For each quantity, the unbroken run of its values with the most points, all passing."""
    runs = (_longest_run(name, verdicts) for name in _QUANTITIES)
    return tuple(run for run in runs if run is not None)


def _longest_run(quantity: str, verdicts: Sequence[tuple[Point, Verdict]]) -> Holding | None:
    passed: dict[float, list[bool]] = defaultdict(list)
    for point, verdict in verdicts:
        passed[min(_QUANTITIES[quantity](point), 1e308)].append(verdict is Verdict.PASS)
    levels = sorted(passed)
    runs = []
    for clean, group in groupby(range(len(levels)), key=lambda index: all(passed[levels[index]])):
        if clean:
            indices = list(group)
            first, last = indices[0], indices[-1]
            below = levels[first - 1] if first else None
            above = levels[last + 1] if last + 1 < len(levels) else None
            points = sum(len(passed[levels[index]]) for index in indices)
            runs.append(Holding(quantity, levels[first], levels[last], points, below, above))
    return max(runs, key=lambda run: run.points, default=None)
