"""The Fourier series in a number of terms that does not grow with |α| (stride.md, theorem W).

Debye's expansion turns term k into an analytic function g(k). The sum over all k equals ∫ g up to a
proven aliasing error, and so does a sum with a long stride along a line where g hardly oscillates.
It holds while the state does not wrap around the origin, for a pure W and for a noisy Q or W.
"""

from functools import partial
from typing import NamedTuple

from flint import acb, arb

from reference.bounds import debye
from reference.bounds.contour import Path, Strip
from reference.bounds.damping import Damping
from reference.bounds.noisy_term import NoisyTerm
from reference.bounds.pure_term import PureTerm
from reference.heuristics import bessel, series_path
from reference.inputs.point import Point
from reference.plan import Goal, Plan, cost
from reference.precision import LN2, magnitude_bits, plus_minus, working_bits
from reference.routes import selection

OVERHEAD = 3e-3  # nominal seconds to lay out and bound a contour
_MAX_LENGTH = 256  # there is no other way to so many digits, so a long series is worth its cost


class StridedSum(NamedTuple):
    term: PureTerm | NoisyTerm
    series: debye.DebyeSeries
    path: Path
    error: arb
    bits: int

    def value(self) -> arb:
        half = self.path.integral(partial(self.term.value, self.series))
        return 2 * half.real + plus_minus(self.error)


def plan(function: str, point: Point, goal: Goal) -> Plan | None:
    strided = prepare(function, point, goal.tolerance)
    if strided is None or not strided.error <= goal.tolerance:
        return None
    terms, bits = strided.path.terms, strided.bits
    seconds = cost(terms, bits, products=25 + strided.series.length**2 / 12, functions=5)
    return Plan("strided", seconds + OVERHEAD, terms, bits, strided.value)


def prepare(function: str, point: Point, tolerance: arb, stretch: float = 1) -> StridedSum | None:
    """Steps 1 to 4 of theorem W. None where its hypotheses cannot be shown."""
    if point.state.noise is None and function != "wigner":
        return None

    # Step 1: cut the series at K, well below the tolerance so that the contour can end there.
    kept = selection.select(function, point, tolerance * 2.0**-20, limit=selection.GLANCE)
    if kept is None or not kept.runs:
        return None
    last = kept.runs[-1].stop - 1

    # Step 2 (lemma 6): replace each term by g(k).
    accuracy = max(8, -magnitude_bits(tolerance)) + 12
    bits = point.guard_bits + accuracy + int(series_path.MAX_RISE / LN2)
    term, guide = _term(function, point, last, bits)
    if guide is None or (found := term.at_integers(last)) is None:
        return None
    real_part, height = found
    length = bessel.debye_length(arb(last), real_part, accuracy, _MAX_LENGTH)
    if length is None:
        return None
    interpolation = (2 * last + 1) * height * debye.remainder(length, arb(last), real_part)
    with working_bits(bits):
        series = debye.DebyeSeries(length)

    # Step 3 (lemma 2 with stride 1): replace the sum over |k| ≤ K by the integral to ±(K + ½).
    level = (tolerance / guide.amplitude / 256).log().mid()
    edge, width = acb(arb(2 * last + 1) / 2), guide.unit_width(level)
    strip = Strip(term, acb(0), edge, (width, width), level + width)
    unit_aliasing = strip.aliasing(arb(1), level)
    if not unit_aliasing < 16 * level.exp():  # some terms turn by 2π a step: the state wraps
        return None

    # Step 4 (lemma 3): any path from the imaginary axis to K + ½ gives half that integral.
    path = series_path.lay(term, guide, edge, level, stretch)
    if path is None or not path.joins(term, end=edge) or not path.start.real.is_zero():
        return None
    amplitude = term.amplitude_bound(series, max(path.reach, strip.reach()))
    if amplitude is None:
        return None
    error = kept.left_out + interpolation + 2 * amplitude * (unit_aliasing + path.error)
    return StridedSum(term, series, path, error, bits)


def _term(
    function: str, point: Point, last: int, bits: int
) -> tuple[PureTerm | NoisyTerm, series_path.Guide | None]:
    """g, with any whole number of turns taken out of phi: that changes no term at an integer."""
    noise = point.state.noise
    with working_bits(bits):
        polar = point.polar()
        if noise is None:
            polar = polar.turned(series_path.pure_turns(polar, last))
            return PureTerm(polar), series_path.pure_guide(polar, last)
        balls = noise.balls()
        turns, guide = series_path.noisy_guide(NoisyTerm(Damping(function, polar, balls)), last)
        return NoisyTerm(Damping(function, polar.turned(turns), balls)), guide
