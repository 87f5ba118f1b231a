"""The ranges of |α|, Γ and the like over which a candidate holds."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import attrgetter

from verify.enclosure import Verdict
from verify.geometry import chi_of
from verify.spans import amplitude
from verify.state import NOISE_NAMES, Point

_QUANTITIES: dict[str, Callable[[Point], float]] = {
    "alpha": lambda point: amplitude(point.alpha),
    "gamma": lambda point: point.gamma,
    "chi": lambda point: chi_of(min(amplitude(point.alpha), 1e100), point.gamma),
    "beta": lambda point: amplitude(point.beta),
    **{name: attrgetter(f"noise.{name}") for name in NOISE_NAMES},
}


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


def holding(verdicts: Sequence[tuple[Point, Verdict]]) -> tuple[Holding, ...]:
    """For each quantity, the unbroken run of its values with the most points, all passing."""
    noisy = any(point.noise for point, _ in verdicts)
    runs = (_longest_run(one, verdicts) for one in _QUANTITIES if noisy or one not in NOISE_NAMES)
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
