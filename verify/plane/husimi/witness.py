"""A point where the paper's Q is far off. Floats propose it, and balls prove its error."""

import cmath
import math
import warnings
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import acb, arb

import fast
import reference
from fast import asymptotic
from reference.precision import working_bits
from verify import formulas
from verify.enclosure import round_down, round_up
from verify.plane.husimi.cells import Cell
from verify.plane.region import DISC, Knobs, Region, Span, Witness, modulus_span

_VISIBLE = 1e-11  # doubles can find an error of this size
_SAMPLES = 1500
_MOST_SAMPLED_SADDLES = 200_000
_PHASES = 6
_MOST_DIGITS = 330


class _Place(NamedTuple):
    alpha: complex
    gamma: float
    radius: float
    angle: float
    """From the ridge."""

    @property
    def beta(self) -> complex:
        rho = 2 * abs(self.alpha) * self.radius * abs(self.gamma)
        turn = math.copysign(1, self.gamma) * (rho - self.angle - abs(self.gamma))
        return cmath.rect(self.radius, cmath.phase(self.alpha) + math.remainder(turn, math.tau))

    @property
    def width(self) -> float:
        """Of Q, in the angle."""
        size = max(abs(self.alpha) * self.radius, 1e-100)
        return min(math.hypot(1, 2 * size * self.gamma) / math.sqrt(size), math.pi)


def error_at(alpha: complex, beta: complex, gamma: float, knobs: Knobs) -> tuple[float, float]:
    """Bounds on the error of the formula in exact arithmetic."""
    bounds, digits = (0.0, math.inf), 20
    while digits < 2 * _MOST_DIGITS:
        try:
            exact = reference.husimi(alpha, beta, gamma, digits=digits)
        except reference.BudgetError:
            break
        options = {"branches": knobs.branches, "order": knobs.order, "digits": digits}
        value = formulas.husimi(alpha, beta, gamma, **options)
        with working_bits(64):
            error = abs(value - exact)
            bounds = max(round_down(error), 0.0), round_up(error)
        if bounds[1] <= 1.001 * bounds[0] or not (alpha and beta and gamma):
            break
        digits *= 2
    return bounds


def is_in_disc(alpha: complex, beta: complex, gamma: float) -> bool:
    """Whether β may lie within the disc round Z = −1/e."""
    if not (alpha and gamma):
        return False
    with working_bits(256 + max(0, math.frexp(gamma)[1])):
        slope = acb(0, -2) * acb(alpha) * acb(0, -gamma).exp() * gamma
        return not abs(acb(beta).conjugate() + arb(-1).exp() / slope) >= DISC


def find_witness(region: Region, knobs: Knobs) -> Witness | None:
    starts = [place for place in _ridges(region) if place.alpha and place.gamma and place.radius]
    if not starts:
        return None
    seen, place = max((_sampled(region, start, knobs) for start in starts), key=lambda x: x[0])
    places = [place]
    if not (seen > _VISIBLE and all(start.width > 1 for start in starts)):
        places += _modelled(region, starts, knobs, seen)
    witnesses = [
        Witness(error_at(each.alpha, beta, each.gamma, knobs)[0], each.alpha, beta, each.gamma)
        for each in places
        if _is_inside(region, each.alpha, beta := each.beta, each.gamma)
    ]
    return max(witnesses, key=lambda witness: witness.error, default=None)


def _ridges(region: Region) -> Iterator[_Place]:
    """On the corners of the region, and where ρ is near 1, as the error has a maximum there."""
    (least, most), sizes = region.alpha, region.gamma_size
    states: dict[tuple[complex, float], None] = {}
    for a in (least or min(1.0, most / 2), most):
        for size in (sizes.low, sizes.high, 0.75 / max(a * a, 1e-300)):
            states[region.state(a, size)] = None
    for alpha, gamma in states:
        yield _Place(alpha, gamma, _clipped(region, abs(alpha)), 0.0)


def _sampled(region: Region, start: _Place, knobs: Knobs) -> tuple[float, _Place]:
    """The worst of many places in doubles, which is all that dim and wrapped states need."""
    a = abs(start.alpha)
    rho = 2 * a * start.radius * abs(start.gamma)
    count = min(
        _SAMPLES // (1 if region.is_one_state else 5), _MOST_SAMPLED_SADDLES // knobs.branches
    )
    if (a > 20 and start.width < 0.3) or not rho < 1e12:
        return 0.0, start
    radial, angular = np.random.default_rng(0).random((2, count))
    places = [
        start._replace(radius=_clipped(region, start.radius + 3 * u - 1.5), angle=math.tau * v)
        for u, v in zip(radial.tolist(), angular.tolist(), strict=True)
    ]
    # Just outside the disc, where the formula is largest.
    singular = 1 / (2 * math.e * a * abs(start.gamma)) if a * start.gamma else math.inf
    edges = [singular + side * 1.01 * DISC for side in (-1, 1)] if singular < a + 30 else []
    places += [
        start._replace(radius=edge, angle=2 * a * edge * abs(start.gamma) - math.pi / 2)
        for edge in edges
        if edge > 0 and region.radius.holds(edge)
    ]
    betas = np.array([place.beta for place in places])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        options = {"branches": knobs.branches, "order": knobs.order}
        values = asymptotic.husimi(start.alpha, betas, start.gamma, **options)
        errors = np.nan_to_num(abs(values - fast.husimi(start.alpha, betas, start.gamma)))
    worst = int(errors.argmax())
    return float(errors[worst]), places[worst]


def _modelled(region: Region, starts: list[_Place], knobs: Knobs, seen: float) -> list[_Place]:
    """Climb the bound itself, on boxes of one point, which is sharp where doubles see nothing."""

    def height(place: _Place) -> float:
        a, size = modulus_span(place.alpha), abs(place.gamma)
        offset, angle = place.radius - a.low, math.remainder(place.angle, math.tau)
        spans = (Span(value, value) for value in (size, offset, angle))
        upper = Cell(region, knobs, a, *spans).bound(max(seen / 10, floor)).upper
        return upper if upper < 0.01 else 0.0  # such a bound is crude, and no guide

    floor = 0.0
    heights: dict[_Place, float] = {}
    for start, widths in product(starts, (0.0, 0.7, -0.7)):
        place = start._replace(angle=widths * start.width)
        heights[place] = height(place)
        floor = max(floor, heights[place] / 100)
    for start in starts:  # where two saddles tie
        for place in (start._replace(angle=side * (math.pi - 1e-3)) for side in (-1, 1)):
            heights[place] = height(place)
    best = _climb(region, max(heights, key=heights.__getitem__), height)
    if best.width < 0.05:
        return [best]
    # Neighbouring saddles beat against each other with the period 2Γ in the angle.
    period = -math.copysign(min(2 * abs(best.gamma), 0.5), best.angle)
    return [best._replace(angle=best.angle + period * n / _PHASES) for n in range(_PHASES)]


def _climb(region: Region, place: _Place, height: Callable[[_Place], float]) -> _Place:
    top = height(place)
    for size, way, sign in product((0.6, 0.3, 0.15), range(3), (1, -1)):
        for _ in range(4):
            trial = _moved(region, place, way, sign * size)
            if trial == place or abs(trial.angle) >= math.pi or (new := height(trial)) <= top:
                break
            place, top = trial, new
    return place


def _moved(region: Region, place: _Place, way: int, step: float) -> _Place:
    if way == 0:
        return place._replace(radius=_clipped(region, place.radius + step))
    if way == 1:
        return place._replace(angle=place.angle + step * place.width)
    _, gamma = region.state(abs(place.alpha), abs(place.gamma) * math.exp(step))
    return place._replace(gamma=gamma)


def _clipped(region: Region, radius: float) -> float:
    """A little inside the region, so that rounding β does not take it out."""
    low, high = region.radius
    return min(max(radius, low * (1 + 1e-15), 1e-9), high * (1 - 1e-15))


def _is_inside(region: Region, alpha: complex, beta: complex, gamma: float) -> bool:
    return all(map(region.radius.holds, modulus_span(beta))) and not is_in_disc(alpha, beta, gamma)
