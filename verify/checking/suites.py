"""Named sets of points at which implementations tend to break.

Points are rounded, or worked out in mpmath, so that every machine gets the same doubles: baselines
and the cache know a point by its bits.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from numbers import Complex
from typing import NamedTuple

import mpmath
import numpy as np

from verify.checking.conventions import STANDARD, Convention, Translation
from verify.checking.ranges import Range, Span, amplitude, span
from verify.enclosure import Function, Point
from verify.errors import InputError
from verify.geometry import LARGEST_AMPLITUDE, Geometry, gamma_of

State = tuple[complex, float]

# Right triangles give turned amplitudes with round moduli; real α would hide a lost conjugate.
_STATES: dict[str, tuple[State, ...]] = {
    "small": (
        (0.18 + 0.24j, 1.1),
        (0.8 - 0.6j, 0.3),
        (2, -0.18),
        (-2.4 + 1.8j, 0.05),
        (1.4 + 4.8j, 0.7),
        (8, -0.01),
        (-5 - 12j, 0.02),
        (12 - 16j, 0.005),
    ),
    "cats": (
        (2, math.pi / 2),
        (1.2 - 0.9j, math.pi / 3),  # Q sees the phases of lobes only where they overlap
        (2.4 + 3.2j, math.pi / 3),
        (-3.6 + 4.8j, -math.pi / 4),
        (8 + 6j, 2 * math.pi / 5),
        (25, math.pi / 2),
    ),
    "banana": (
        (18 + 24j, 2e-3),
        (48 - 36j, 1e-4),
        (-28 + 96j, -2e-4),
        (300, 1.5e-4),
        (600 - 800j, -3e-6),
    ),
    "paper": ((2700, 1e-6),),
    "tails": ((2.4 - 1.8j, 0.02), (10, -0.005), (60 + 80j, 2e-4), (2700, 1e-6)),
}
_SPECIAL_STATES: tuple[State, ...] = (
    (0, 0.4),
    (1.2 + 1.6j, 0.0),
    (-40 + 30j, 0.0),
    (3, 5e-324),
    (600 + 800j, 1e-12),
    (3, math.pi),
    (2.4 + 3.2j, -7.3),
)
SUITES = (*_STATES, "edges", "range")
DEFAULT_SUITES = SUITES[:-1]


class Sample(NamedTuple):
    suite: str
    label: str
    point: Point


def select(
    function: Function,
    suites: Iterable[str] = (),
    *,
    alpha: Range = None,
    gamma: Range = None,
    convention: Convention = STANDARD,
) -> list[Sample]:
    """The points of these suites that lie within the ranges of |α| and Γ.

    With no suite named, all are taken. "range" spreads new states over the ranges themselves.
    Both `gamma` and the points are in the candidate's own `convention`.
    """
    gamma = standard_gamma(gamma, convention)
    amplitudes, gammas = span(alpha, "alpha"), span(gamma, "gamma")
    names = list(dict.fromkeys(suites)) or list(SUITES if amplitudes or gammas else DEFAULT_SUITES)
    for name in names:
        if name not in SUITES:
            raise InputError(f"there is no suite {name!r}; choose from {', '.join(SUITES)}")
    if "range" in names and not (amplitudes or gammas):
        raise InputError("the suite 'range' needs a range of alpha or gamma")

    def wanted(state_alpha: complex, state_gamma: float) -> bool:
        return (amplitudes is None or amplitudes.covers(amplitude(state_alpha))) and (
            gammas is None or gammas.covers(state_gamma)
        )

    samples = []
    for name in names:
        if name == "range":
            points = _sweep(function, states_within(alpha, gamma))
        else:
            points = _named(function, name)
        samples += [
            Sample(name, f"{name}/{number}", Translation(convention).from_standard(point))
            for number, point in enumerate(points, 1)
            if name == "range" or wanted(point.alpha, point.gamma)
        ]
    if not samples:
        raise InputError(
            f"no point of {', '.join(names)} lies in the range given; "
            "widen it, or add the suite 'range', which fills it"
        )
    return samples


def given(points: Iterable[tuple[complex, complex, float]]) -> list[Sample]:
    """A user's own (alpha, beta, gamma) triples as a suite."""
    samples = []
    for number, triple in enumerate(points, 1):
        try:
            alpha, beta, gamma = triple
            point = Point(complex(alpha), complex(beta), complex(gamma).real)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"point {number} is not (alpha, beta, gamma): {triple!r}") from None
        if complex(gamma).imag:
            raise InputError(f"point {number} has a complex gamma: {triple!r}")
        if not all(map(cmath.isfinite, point)):
            raise InputError(f"point {number} is not finite: {triple!r}")
        samples.append(Sample("given", f"given/{number}", point))
    if not samples:
        raise InputError("there are no points to check")
    return samples


def standard_gamma(gamma: Range, convention: Convention) -> Span | None:
    """Our range of Γ for a range of the candidate's third argument."""
    ends = span(gamma, "gamma")
    return ends and Span(*sorted(end * convention.gamma_factor + 0.0 for end in ends))


def states_within(alpha: Range, gamma: Range) -> list[State]:
    """States spread over the ranges, their ends included. A missing range is chosen to suit."""
    amplitudes, gammas = span(alpha, "alpha"), span(gamma, "gamma")
    if amplitudes is None:
        widest = max(map(abs, gammas or (0.0,)))
        brightest = min(max((3 / widest) ** 0.6, 20), 3000) if widest > 1e-9 else 3000
        amplitudes = Span(0.5, float(f"{brightest:.1g}"))
    if amplitudes.high > LARGEST_AMPLITUDE:
        raise InputError(f"doubles cannot resolve a state beyond |α| = {LARGEST_AMPLITUDE:g}")
    alphas = list(map(complex, [alpha] if isinstance(alpha, Complex) else _spread(amplitudes, 6)))
    if gammas is not None:
        return list(product(alphas, _spread(gammas, 4)))
    return [
        (one, float(f"{gamma_of(max(abs(one), 1), chi):.2g}"))
        for one, chi in product(alphas, (0.5, -2.0))
    ]


def _spread(ends: Span, count: int) -> list[float]:
    """Evenly in the logarithm if the range spans a decade on one side of 0, else evenly."""
    low, high = ends
    small, large = sorted((abs(low), abs(high)))
    if low < 0 < high:
        inner = np.array([low / 30, 0.0, high / 30])
    elif small < large / 10 and (start := small or large / 20):
        inner = math.copysign(1, low + high) * np.geomspace(start, large, count - (small == 0))
    else:
        inner = np.linspace(low, high, count)
    rounded = (float(f"{number:.3g}") for number in inner if number not in ends)
    return sorted({low, high, *filter(ends.covers, rounded)})


def _named(function: Function, name: str) -> Iterator[Point]:
    if name == "edges":
        yield from _edges(function)
        return
    count = {"paper": 8, "tails": 4}.get(name, 2)
    for state in _STATES[name]:
        yield from _on_state(
            function, state, count, lambda region: (region == "tails") == (name == "tails")
        )
        if name == "tails":  # straight outwards, down to Q ≈ 1e-100
            alpha, gamma = state
            outwards = ((abs(alpha) + step) * Geometry(*state).ray for step in (8, 15))
            yield from (Point(complex(alpha), _rounded(beta), gamma) for beta in outwards)


def _sweep(function: Function, states: list[State]) -> Iterator[Point]:
    for state in states:
        yield from _on_state(function, state, max(2, 12 // len(states)), lambda region: True, 1)


def _on_state(
    function: Function, state: State, count: int, wanted: Callable[[str], bool], seed: int = 0
) -> Iterator[Point]:
    """`count` points in each wanted region, and twice that where the state is largest."""
    alpha, gamma = state
    geometry = Geometry(alpha, gamma)
    seed += 2 * round(10 * abs(alpha))
    for region in filter(wanted, geometry.regions(function)):
        size = 2 * count if region in ("ridge", "ring") else count
        for beta in geometry.sample(function, region, size, seed=seed):
            yield Point(complex(alpha), _rounded(beta), gamma)


def _rounded(beta: complex) -> complex:
    return complex(round(float(beta.real), 3) + 0.0, round(float(beta.imag), 3) + 0.0)


def _edges(function: Function) -> Iterator[Point]:
    for state in _SPECIAL_STATES:
        yield from _on_state(function, state, 1, lambda region: region in ("ridge", "ring"))
    for alpha, gamma in ((0, 0.0), (1, 0.5), (3.6 + 4.8j, math.pi / 2), (16, 0.03)):
        yield Point(complex(alpha), 0j, gamma)
    yield Point(1 + 0j, 1e-200 + 0j, 0.5)
    yield Point(1 + 0j, 16 + 0j, 0.5)
    # Two saddles merge at Z = −1/e, and the cut of Lambert's function runs on from there.
    with mpmath.workprec(120):
        merging = -1 / mpmath.e
        special = [
            at_lambert_argument(alpha, gamma, merging * stretch)
            for alpha, gamma in ((1, 0.2), (2, -0.05), (3, 0.02))
            for stretch in (1, 1 + 1e-6j, 1.5)
        ]
        special += [_at_branch_switch(*state) for state in ((4, 0.2), (10, -0.06), (30, 0.02))]
        # On a ridge with 2|α|²Γ = 3π/2, Z is on the cut, where the branch's number changes.
        special += [at_lambert_argument(30, 0.0026, -4.68 + side) for side in (-1e-3j, 0, 1e-3j)]
    yield from special


def at_lambert_argument(alpha: complex, gamma: float, z: complex) -> Point:
    """The point with −2iΓαβ*·exp(−iΓ) = Z."""
    conjugate = 1j * mpmath.mpc(z) * mpmath.expj(gamma) / (2 * mpmath.mpf(gamma) * alpha)
    return Point(complex(alpha), complex(conjugate).conjugate(), gamma)


def _at_branch_switch(alpha: float, gamma: float) -> Point:
    """The point of |β| = |α| opposite the peak, where two branches weigh the same."""
    angle = (2 * alpha**2 - 1) * mpmath.mpf(gamma)
    return Point(complex(alpha), complex(-alpha * mpmath.expj(angle)), gamma)
