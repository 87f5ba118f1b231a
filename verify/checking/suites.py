"""Named sets of points at which implementations tend to break.

Points are rounded, or worked out in mpmath, so that every machine gets the same doubles: baselines
and the cache know a point by its bits.
"""

import cmath
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import product
from numbers import Complex
from typing import Any, NamedTuple

import numpy as np

from verify.checking.conventions import STANDARD, Convention, Translation
from verify.digits import private_mpmath
from verify.enclosure import Function
from verify.errors import InputError
from verify.geometry import LARGEST_AMPLITUDE, Geometry, gamma_of
from verify.spans import PURE, NoiseRanges, Range, Span, amplitude, span
from verify.special_points import BITS, at_branch_switch, at_lambert_argument
from verify.state import NOISE_NAMES, NOISELESS, Noise, Point, State

Pair = tuple[complex, float]

# Right triangles give turned amplitudes with round moduli; real α would hide a lost conjugate.
_STATES: dict[str, tuple[Pair, ...]] = {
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
_SPECIAL_STATES: tuple[Pair, ...] = (
    (0, 0.4),
    (1.2 + 1.6j, 0.0),
    (-40 + 30j, 0.0),
    (3, 5e-324),
    (600 + 800j, 1e-12),
    (3, math.pi),
    (2.4 + 3.2j, -7.3),
)
# Dim enough for a master equation. Each parameter acts alone somewhere, which tells slips apart.
_DAMPED_STATES = (
    State(1.2 + 1.6j, 0.3, Noise(loss=0.2)),
    State(0.8 - 0.6j, -0.5, Noise(loss=1.1)),
    State(-1.8 + 2.4j, 0.05, Noise(loss=0.05)),
    State(1.5, math.pi / 2, Noise(loss=0.04)),
    State(1.5j, 0.0, Noise(loss=0.5)),
    State(1.2 - 0.9j, 0.2, Noise(loss=0.4, thermal=0.5)),
    State(0.6 + 0.8j, -0.4, Noise(loss=0.15, thermal=1.2)),
    State(0, 0.4, Noise(loss=0.7, thermal=0.3)),
    State(-1.6 - 1.2j, 0.15, Noise(dephasing=0.08)),
    State(2, -0.18, Noise(efficiency=0.8)),
    State(0.9 + 1.2j, 0.6, Noise(added_noise=0.25)),
    State(1.6 + 1.2j, 0.1, Noise(loss=0.3, efficiency=0.6)),
    State(1.2 + 0.5j, 0.25, Noise(0.25, 0.2, 0.03, 0.7, 0.15)),
    State(-0.8 + 0.6j, 0.35),
)
_NOISY_EDGES = (
    State(1.2 + 1.6j, 0.3, Noise(loss=1e-12)),
    State(1.2 + 1.6j, 0.3, Noise(loss=40, thermal=0.2)),
    State(1.2 + 1.6j, 0.3, Noise(thermal=0.5)),
    State(1.2 + 1.6j, 0.3, Noise(dephasing=30)),
    State(1.2 + 1.6j, 0.3, Noise(efficiency=0.5)),
    State(1.2 + 1.6j, 0.3, Noise(efficiency=0)),
)
_DIM = (0.5, 3.0)
DAMPED = "damped"
DEFAULT_SUITES = (*_STATES, "edges")
SUITES = (*DEFAULT_SUITES, DAMPED, "range")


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
    noise: NoiseRanges = PURE,
) -> list[Sample]:
    """The points of these suites that lie within the ranges of |α| and Γ.

    With no suite named, the pure ones are taken or, if the noise varies, the damped one. "range"
    spreads new states over the ranges themselves. Both `gamma` and the points are in the
    candidate's own `convention`.
    """
    gamma = standard_gamma(gamma, convention)
    amplitudes, gammas = span(alpha, "alpha"), span(gamma, "gamma")
    usual = [DAMPED] if noise.varied else [*DEFAULT_SUITES]
    names = list(dict.fromkeys(suites)) or usual + ["range"] * bool(amplitudes or gammas)
    for name in names:
        if name not in SUITES:
            raise InputError(f"there is no suite {name!r}; choose from {', '.join(SUITES)}")
    if DAMPED in names and not noise.varied:
        raise InputError(f"the suite {DAMPED!r} needs --noisy, which passes the noise on")
    if "range" in names and not (amplitudes or gammas):
        raise InputError("the suite 'range' needs a range of alpha or gamma")

    def wanted(state_alpha: complex, state_gamma: float) -> bool:
        return (amplitudes is None or amplitudes.holds(amplitude(state_alpha))) and (
            gammas is None or gammas.holds(state_gamma)
        )

    samples = []
    for name in names:
        if name == "range":
            brightness = _DIM if noise.varied and alpha is None else alpha
            points = _sweep(function, with_noise(states_within(brightness, gamma), noise))
        else:
            points = _named(function, name, noise)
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


def given(points: Iterable[Any], noise: NoiseRanges = PURE) -> list[Sample]:
    """A user's own points as a suite: (alpha, beta, gamma), with a mapping of noise after them."""
    samples = []
    for number, parts in enumerate(points, 1):
        try:
            alpha, beta, gamma, *rest = parts
            (own,) = rest or [getattr(parts, "noise", NOISELESS).keywords()]
            point = Point(complex(alpha), complex(beta), complex(gamma).real)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"point {number} is not (alpha, beta, gamma): {parts!r}") from None
        if not isinstance(own, Mapping) or own.keys() - set(NOISE_NAMES):
            raise InputError(f"point {number} may end only in a dict of {', '.join(NOISE_NAMES)}")
        if complex(gamma).imag:
            raise InputError(f"point {number} has a complex gamma: {parts!r}")
        if not all(map(cmath.isfinite, point)):
            raise InputError(f"point {number} is not finite: {parts!r}")
        point = point._replace(noise=Noise(**{**noise.held, **own}))
        if noise.nearest(point.noise) != point.noise:
            raise InputError(f"point {number} has other noise than the options give: {own!r}")
        if point.noise != noise.nearest() and not noise.varied:
            raise InputError(f"point {number} has noise of its own, which needs --noisy")
        samples.append(Sample("given", f"given/{number}", point))
    if not samples:
        raise InputError("there are no points to check")
    return samples


def with_noise(pairs: Iterable[Pair], noise: NoiseRanges) -> list[State]:
    """If the noise varies, each state takes the next of five kinds, weaker as it is brighter."""
    states = []
    for index, (alpha, gamma) in enumerate(pairs):
        weak = float(f"{0.4 / (1 + abs(alpha) ** (2 / 3)):.1g}")  # wipes out some negativity
        blur = float(f"{0.3 / (1 + abs(alpha)) ** 2:.1g}")
        kinds = (
            Noise(weak, 0.3, blur, 1 - weak, weak),
            Noise(loss=weak),
            Noise(efficiency=1 - weak, added_noise=weak / 2),
            Noise(loss=2 * weak, thermal=0.5),
            Noise(dephasing=blur),
        )
        chosen = kinds[index % len(kinds)] if noise.varied else NOISELESS
        states.append(State(alpha, gamma, noise.placed(chosen, index)))
    return states


def standard_gamma(gamma: Range, convention: Convention) -> Span | None:
    """Our range of Γ for a range of the candidate's third argument."""
    ends = span(gamma, "gamma")
    return ends and Span(*sorted(end * Translation(convention).gamma_factor + 0.0 for end in ends))


def states_within(alpha: Range, gamma: Range) -> list[Pair]:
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
    return sorted({low, high, *filter(ends.holds, rounded)})


def _named(function: Function, name: str, noise: NoiseRanges) -> Iterator[Point]:
    if name == "edges":
        yield from _edges(function, noise)
        return
    count = {"paper": 8, "tails": 4}.get(name, 2)
    for state in (
        _placed(_DAMPED_STATES, noise) if name == DAMPED else with_noise(_STATES[name], noise)
    ):
        yield from _on_state(
            function, state, count, lambda region: (region == "tails") == (name == "tails")
        )
        if name == "tails":  # straight outwards, down to Q ≈ 1e-100
            geometry = Geometry(*state)
            outwards = ((geometry.amplitude + step) * geometry.ray for step in (8, 15))
            yield from (_at(state, beta) for beta in outwards)


def _placed(states: Iterable[State], noise: NoiseRanges) -> list[State]:
    return [one._replace(noise=noise.placed(one.noise, index)) for index, one in enumerate(states)]


def _sweep(function: Function, states: list[State]) -> Iterator[Point]:
    for state in states:
        yield from _on_state(function, state, max(2, 12 // len(states)), lambda region: True, 1)


def _on_state(
    function: Function, state: State, count: int, wanted: Callable[[str], bool], seed: int = 0
) -> Iterator[Point]:
    """`count` points in each wanted region, and twice that where the state is largest."""
    geometry = Geometry(*state)
    seed += 2 * round(10 * abs(state.alpha))
    for region in filter(wanted, geometry.regions(function)):
        size = 2 * count if region in ("ridge", "ring") else count
        for beta in geometry.sample(function, region, size, seed=seed):
            yield _at(state, beta)


def _at(state: State, beta: complex) -> Point:
    rounded = complex(round(float(beta.real), 3) + 0.0, round(float(beta.imag), 3) + 0.0)
    return state._replace(alpha=complex(state.alpha)).at(rounded)


def _edges(function: Function, noise: NoiseRanges) -> Iterator[Point]:
    for state in with_noise(_SPECIAL_STATES, noise) + _placed(_NOISY_EDGES * noise.varied, noise):
        yield from _on_state(function, state, 1, lambda region: region in ("ridge", "ring"))
    yield from (point._replace(noise=noise.nearest()) for point in _special_points())


def _special_points() -> Iterator[Point]:
    for alpha, gamma in ((0, 0.0), (1, 0.5), (3.6 + 4.8j, math.pi / 2), (16, 0.03)):
        yield Point(complex(alpha), 0j, gamma)
    yield Point(1 + 0j, 1e-200 + 0j, 0.5)
    yield Point(1 + 0j, 16 + 0j, 0.5)
    # Two saddles merge at Z = −1/e, and the cut of Lambert's function runs on from there.
    with private_mpmath(BITS) as mp:
        merging = -1 / mp.e
        special = [
            at_lambert_argument(alpha, gamma, merging * stretch)
            for alpha, gamma in ((1, 0.2), (2, -0.05), (3, 0.02))
            for stretch in (1, 1 + 1e-6j, 1.5)
        ]
        special += [at_branch_switch(*state) for state in ((4, 0.2), (10, -0.06), (30, 0.02))]
        # On a ridge with 2|α|²Γ = 3π/2, Z is on the cut, where the branch's number changes.
        special += [at_lambert_argument(30, 0.0026, -4.68 + side) for side in (-1e-3j, 0, 1e-3j)]
    yield from special
