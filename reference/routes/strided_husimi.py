"""Q in a number of terms that does not grow with |α| (docs/methods/stride.md, theorem Q).

Write Γ = πp/q + δ; for a banana, p/q = 0. The sum S of `direct` splits into q sums with the Kerr
phase δ, each is a Fresnel integral, and each integral is a strided sum across its saddles. The
accuracy is relative, however small Q is.
"""

from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb

from reference.bounds import tails
from reference.bounds.contour import Path
from reference.bounds.fresnel import Fresnel
from reference.heuristics import husimi_path
from reference.inputs.point import Point, Polar
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import cis, disc, norm, working_bits
from reference.routes import direct, revival

OVERHEAD = 1e-3  # nominal seconds to lay out and bound the path over one saddle
_MAX_DENOMINATOR = 2000
_MIN_MEAN = 16  # below this λ, the saddles say little and the direct sum is short


class Part(NamedTuple):
    """One of the q sums. It enters conjugated if δ < 0."""

    weight: acb
    exponent: Fresnel
    conjugated: bool


class StridedSum(NamedTuple):
    parts: list[tuple[Part, Path]]
    ceiling: arb
    error: arb  # of S

    @property
    def terms(self) -> int:
        return sum(path.terms for _, path in self.parts)

    def value(self) -> arb:
        total = disc(self.error)
        for (weight, exponent, conjugated), path in self.parts:
            part = exponent.factor * path.integral(exponent.value)
            total += weight * (part.conjugate() if conjugated else part)
        return self.ceiling * norm(total)


def plan(point: Point, goal: Goal, limit: float) -> Plan | None:
    """None if no contour is found, or if it would cost more than `limit`."""
    if not point.coarse.a * point.coarse.b > _MIN_MEAN:
        return None
    turns, saddles = _best_revival(point.coarse, goal.bits)
    # Twice the bits: a line that passes two merging saddles at once climbs above them.
    bits = point.guard_bits + 2 * goal.bits + 32
    seconds = saddles * OVERHEAD + cost(saddles * goal.bits / 2, bits, products=8, functions=2)
    if bits > MAX_BITS or seconds > limit:
        return None
    tolerance = direct.amplitude_tolerance(point, goal)
    strided = prepare(point, turns, tolerance, bits)
    if strided is None or not strided.error <= tolerance:
        return None
    seconds = saddles * OVERHEAD + cost(strided.terms, bits, products=8, functions=2)
    return Plan("strided", seconds, strided.terms, bits, strided.value)


def prepare(
    point: Point, turns: Fraction, tolerance: arb, bits: int, stretch: float = 1
) -> StridedSum | None:
    """The steps of theorem Q, aiming at an error of `tolerance` in S."""
    # Step 1: split S.
    with working_bits(bits):
        polar = point.polar()
        parts = _split(polar, turns)
        ceiling = tails.ceiling("husimi", polar.a, polar.b)
    if not parts:
        return None
    laid, error = [], arb(0)
    for part in parts:
        # Step 2 (lemma 4): any path from above the real axis to below it will do.
        scale = abs(part.weight * part.exponent.factor)
        level = (tolerance / scale / len(parts)).log().mid()
        path = husimi_path.lay(part.exponent, level, stretch)
        if path is None or path.exponent is not part.exponent:
            return None
        if not path.start.imag > 0 > path.position.imag:
            return None
        # Step 3 (lemmas 3 and 4): the errors of the path and of its two half-lines.
        ends = part.exponent.beyond(path.start) + part.exponent.beyond(path.position)
        error += scale * (path.error + ends)
        laid.append((part, path))
    return StridedSum(laid, ceiling, error)


def _split(polar: Polar, turns: Fraction) -> list[Part]:
    """S·G/|G| = Σ_j weight_j·S(λ, phi + πp/q + φ_j, δ). Empty if the sign of δ is unknown."""
    a, b, phi, gamma = polar
    delta = revival.detuning(gamma, turns)
    if not (delta > 0 or delta < 0):
        return []
    centre, root = a * b * cis(phi + gamma - delta), arb(turns.denominator).sqrt()
    parts = []
    for weight, rotation in revival.components(turns):
        amplitude = centre * rotation if delta > 0 else (centre * rotation).conjugate()
        parts.append(Part(weight / root, Fresnel(a * b, amplitude, abs(delta)), delta < 0))
    return parts


def _best_revival(polar: Polar, bits: int) -> tuple[Fraction, float]:
    """The p/q with the fewest saddles in all, and about how many that is."""
    window = (polar.a * polar.b * bits).sqrt()

    def saddles(turns: Fraction) -> float:
        each = 1 + 0.75 * abs(revival.detuning(polar.gamma, turns)) * window
        return min(float(each * turns.denominator), 1e30)

    best = min(revival.neighbours(abs(polar.gamma), _MAX_DENOMINATOR), key=saddles)
    return best, saddles(best)


def size(point: Point) -> arb:
    """A guess at Q, to set a relative goal."""
    a, b, phi, gamma = polar = point.coarse
    ceiling = tails.ceiling("husimi", a, b).mid()
    turns, saddles = _best_revival(polar, 64)
    if not a * b > _MIN_MEAN:
        return ceiling
    if saddles > _MAX_DENOMINATOR:  # the state is spread over the whole ring
        return (ceiling / (4 * a * b).sqrt()).mid()
    if parts := _split(polar, turns):
        highest = max(husimi_path.size(part.exponent) for part in parts)
    else:  # δ = 0, so each part is a coherent state's
        cosines = ((cis(phi + gamma) * turn).real.mid() for _, turn in revival.components(turns))
        highest = (a * b * (max(cosines) - 1)).mid().exp()
    return (ceiling * highest * highest / turns.denominator).mid()
