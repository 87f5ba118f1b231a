"""Look for the point of a region where the paper's W is worst, and prove its error there."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from flint import acb

from reference.precision import cis
from verify.formulas.precision import working_precision
from verify.plane.region import DISC, Knobs, Region, Span, Witness, inside
from verify.plane.wigner.landscape import Landscape, Peak
from verify.plane.wigner.point import error_at
from verify.plane.wigner.poles import find_pole
from verify.plane.wigner.slab import reduced

_CLIMBS, _STEPS = 2, 8
_DIMMEST = 1e-12  # stands for |α| = 0, where the formula has no value
_BRIGHTEST = 1e15  # beyond, doubles cannot place a point on the state


class _Lead(NamedTuple):
    peak: Peak
    step: float
    landscape: Landscape
    alpha: complex
    gamma: float


def find_witness(region: Region, knobs: Knobs) -> Witness | None:
    radius = Span(max(region.radius.low, DISC), region.radius.high)
    if radius.low > radius.high:
        return None
    leads = [lead for state in _corners(region) for lead in _leads(*state, knobs, radius)]
    leads = sorted(leads, key=_height, reverse=True)[:_CLIMBS]
    found = list(_by_the_pole(region, knobs, radius))
    for lead in sorted((_climb(lead, radius) for lead in leads), key=_height, reverse=True):
        peak = lead.peak
        # Doubles can lose the phase of a bright state's terms; a few turns find it again.
        for turn in (0, 1 / 2, 1 / 4, 3 / 4):
            if max((witness.error for witness in found), default=0) >= 0.8 * peak.error:
                break
            angle = peak.angle + turn * math.pi / peak.frequency
            found += _proven(lead.alpha, lead.gamma, peak.radius, angle, knobs, radius)
    return max(found, key=lambda witness: witness.error, default=None)


def _height(lead: _Lead) -> float:
    return lead.peak.error


def _corners(region: Region) -> list[tuple[complex, float]]:
    amplitudes = (region.alpha.low or _DIMMEST, region.alpha.high)
    states = [region.state(a, size) for a in amplitudes for size in region.gamma_size]
    if not region.is_one_state:
        states.append(region.state(region.alpha.middle, region.gamma_size.middle))
    return [state for state in dict.fromkeys(states) if 1e-100 < abs(state[0]) < _BRIGHTEST]


def _leads(alpha: complex, gamma: float, knobs: Knobs, radius: Span) -> Iterator[_Lead]:
    with working_precision(20, 1):
        size = abs(float(reduced(gamma, gamma)))
    landscape = Landscape(abs(alpha), size, knobs.k_max_at(alpha), knobs.order)
    seeds = {_clipped(b, radius): step for b, step in landscape.seeds(radius.low)}
    if abs(alpha) < 30 or radius.low > DISC:
        seeds.setdefault(radius.low, min(radius.low, 0.2))
    if radius.high < math.inf:
        seeds.setdefault(radius.middle, min((radius.high - radius.low) / 4, 0.2))
    for b, step in seeds.items():
        if b < _BRIGHTEST:
            yield _Lead(landscape.peak(b), step, landscape, alpha, gamma)


def _climb(lead: _Lead, radius: Span) -> _Lead:
    best, step = lead.peak, min(lead.step, (radius.high - radius.low) / 3)
    for _ in range(_STEPS):
        b = _clipped(best.radius + step, radius)
        trial = lead.landscape.peak(b) if b != best.radius else best
        if trial.error > best.error:
            best = trial
        else:
            step *= -0.7
    return lead._replace(peak=best)


def _by_the_pole(region: Region, knobs: Knobs, radius: Span) -> Iterator[Witness]:
    """One term is huge there, and one of two angles a quarter of its period apart shows it."""
    pole = find_pole(region, knobs)
    if pole is not None:
        alpha, gamma = region.state(pole.amplitude, pole.gamma)
        for angle in (0, math.pi / (2 * pole.k)):
            yield from _proven(alpha, gamma, pole.radius, angle, knobs, radius)


def _proven(
    alpha: complex, gamma: float, b: float, angle: float, knobs: Knobs, radius: Span
) -> Iterator[Witness]:
    """The witness by |β| = b and Φ₀ = angle, which is meant for the reduced |Γ|."""
    with working_precision(20, 1):
        kerr = reduced(gamma, gamma)
        direction = cis(acb(alpha).arg() - kerr - (-angle if kerr < 0 else angle))
    beta = inside(complex(direction), b, radius)
    lower, _ = error_at(alpha, beta, gamma, knobs)
    if lower > 0:
        yield Witness(lower, alpha, beta, gamma)


def _clipped(b: float, radius: Span) -> float:
    return float(min(max(b, radius.low), radius.high))
