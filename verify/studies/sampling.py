"""Exact values on a state, and the errors of a method against them.

Every sampled error in the report passes through `error`: it is the upper end of an enclosure.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

import reference
from reference.driver import estimate
from reports.content import Value
from verify.enclosure import Function, Point, Tolerance, enclose, round_down
from verify.geometry import Geometry
from verify.state import State
from verify.studies.study import Context, Method, Range

FLOOR = 1e-17
"""Errors below this fraction of the values are not resolved, and scales end here."""

_DIGITS = {"husimi": 28, "wigner": 22}  # the peak of Q can be as low as 1/|α|
_RESOLVED = 1e-21  # a few radii of the coarser balls
ANY = Tolerance(atol=1.0)  # only the enclosure is wanted, not its verdict


@dataclass(frozen=True)
class Sample:
    """Points of one state, with an exact value for each that was not skipped."""

    points: Sequence[Point]
    exact: Sequence[arb | None]

    @property
    def is_complete(self) -> bool:
        return all(exact is not None for exact in self.exact)

    @property
    def peak(self) -> float:
        """A lower bound on the largest |value| at these points."""
        return max((round_down(abs(x)) for x in self.exact if x is not None), default=0.0)

    def through(self, formula: Callable[..., Any], **knobs: int) -> list[float]:
        """The values at these points of a function that takes an array of β."""
        betas = [point.beta for point in self.points]
        return self.points[0].state.evaluate(formula, betas, **knobs).tolist()

    def worst(self, values: Sequence[float | arb]) -> Value:
        """The largest absolute error, at as many of the first points as there are values."""
        floor = max(FLOOR * self.peak, _RESOLVED)
        return largest([error(*pair, floor) for pair in zip(values, self.exact, strict=False)])

    def scaled_worst(self, values: Sequence[float | arb]) -> Value:
        """The largest absolute error, divided by the largest |value| at the same points."""
        answered = Sample(self.points[: len(values)], self.exact[: len(values)])
        return divided(answered.worst(values), answered.peak)


def error(value: float | arb, exact: arb | None, floor: float = 0.0) -> Value:
    """An upper bound on |value − exact| that is within a factor 2 of it, or below `floor`."""
    if exact is None:
        return "skipped"
    enclosure = enclose(value, exact, ANY)
    if enclosure.lower == math.inf:
        return "not finite"
    return enclosure.upper if enclosure.upper <= max(2 * enclosure.lower, floor) else "undecided"


def largest(errors: Sequence[Value]) -> Value:
    """One gap makes the largest error unknown."""
    for gap in ("not finite", "skipped", "undecided"):
        if gap in errors:
            return errors[errors.index(gap)]
    return max(errors, default="skipped")


def divided(size: Value, scale: float) -> Value:
    if isinstance(size, str):
        return size
    return math.nextafter(size / scale, math.inf) if scale > 0 else "undecided"


def is_within(size: Value, tolerance: float) -> bool:
    return not isinstance(size, str) and size <= tolerance


def log_grid(span: Range, count: int) -> list[float]:
    """Even steps in the logarithm, as short decimals, so that powers of ten are met exactly."""
    return [float(f"{x:.12g}") for x in np.geomspace(*span, count)]


def rounded(values: NDArray[np.float64]) -> Any:
    """Nested lists at four digits: enough for a picture, at a quarter of the size on disk."""
    return np.char.mod("%.4g", values).astype(float).tolist()


def sample_states(
    context: Context, function: Function, states: Sequence[State], count: int, seconds: float = 0.3
) -> list[Sample]:
    """The peak of each state, then `count` seeded points in each region but the tails.

    A state is skipped if a point would take over `seconds`, or ten times that under --full.
    """
    groups, probes = [], []
    for state in states:
        geometry = Geometry(*state)
        regions = geometry.points(function, count)
        del regions["tails"]
        betas = [complex(beta) for turn in zip(*regions.values(), strict=True) for beta in turn]
        groups.append([state.at(beta) for beta in (geometry.peak, *betas)])
        probes.append(groups[-1][1 : 1 + len(regions)])
    return sample_groups(context, function, groups, probes, seconds)


def sample_groups(
    context: Context,
    function: Function,
    groups: Sequence[Sequence[Point]],
    probes: Sequence[Sequence[Point]],
    seconds: float,
) -> list[Sample]:
    """A sample for each group of points, skipped if one of its `probes` is too dear."""
    is_cheap = partial(_is_cheap, function, seconds * context.pick(1, 10))
    cheap = context.oracle.map(is_cheap, probes, label="costs")
    wanted = [point for group, take in zip(groups, cheap, strict=True) if take for point in group]
    exact = iter(exact_values(context, function, wanted))
    return [
        Sample(group, [next(exact) if take else None for _ in group])
        for group, take in zip(groups, cheap, strict=True)
    ]


def exact_values(
    context: Context, function: Function, points: Sequence[Point], *, relative: bool = False
) -> list[arb | None]:
    """None where the reference refuses."""
    answers = context.oracle.values(function, points, digits=_DIGITS[function], relative=relative)
    return [answer if isinstance(answer, arb) else None for answer in answers]


def evaluate(context: Context, method: Method, samples: Sequence[Sample]) -> list[Sequence[float]]:
    """The method's values for each sample; none for one that was skipped."""
    groups = [sample.points if sample.is_complete else () for sample in samples]

    def answer(points: Sequence[Point]) -> Sequence[float]:
        return method.evaluate(points) if points else []

    if method.portable:
        return context.oracle.map(answer, groups, label=method.name)
    return list(map(answer, groups))


def sweep(
    context: Context, method: Method, samples: Sequence[Sample], *, scaled: bool = False
) -> list[Value]:
    """The method's worst error on each sample: absolute, or `scaled` by the peak."""
    worst = Sample.scaled_worst if scaled else Sample.worst
    return list(map(worst, samples, evaluate(context, method, samples)))


def _is_cheap(function: Function, seconds: float, points: Sequence[Point]) -> bool:
    """By the reference's fixed cost model, so that every machine skips the same points."""
    state = Geometry(points[0].alpha, points[0].gamma)
    # Planning a stride over very many turns or lobes takes longer than the time allowed.
    is_tangled = state.amplitude * abs(state.residual) > 5 or state.lobes > 1000
    method = "direct" if function == "husimi" and is_tangled else "auto"
    first_try = partial(estimate, function, digits=_DIGITS[function], method=method)
    try:
        return all(point.evaluate(first_try).seconds <= seconds for point in points)
    except reference.BudgetError:
        return False
