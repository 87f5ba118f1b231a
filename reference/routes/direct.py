"""Q from its definition, summed over the window of O(√(ab)) photon numbers that matter:

    Q = exp(−(a − b)²)·|S|²/π,   S = Σ_n e^{−λ}·λⁿ/n!·exp(i·n·phi + iΓn²),   λ = ab.

The moduli are Poisson probabilities, so what the window leaves out is a Poisson tail.
"""

from collections.abc import Iterator

from flint import acb, arb

from reference.bounds import tails
from reference.heuristics import cuts
from reference.inputs.point import Point, Polar
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import cis, disc, magnitude_bits, norm

# Each product by a unit complex ball can cost half a bit, so recurrences restart this often.
BLOCK = 64


def plan(point: Point, goal: Goal) -> Plan | None:
    a, b, _, _ = point.coarse
    tolerance = amplitude_tolerance(point, goal)
    if not tolerance > arb((1, -MAX_BITS)):
        return None
    window = cuts.poisson_window(a * b, tolerance)
    count = window.stop - window.start
    bits = point.guard_bits + BLOCK - magnitude_bits(tolerance)
    seconds = cost(count, bits, products=4, functions=6 / BLOCK)
    return Plan("direct", seconds, count, bits, lambda: husimi(point.polar(), window))


def amplitude_tolerance(point: Point, goal: Goal) -> arb:
    """The error of S, whose modulus is at most 1, that meets a goal for Q."""
    ratio = (goal.size / tails.ceiling("husimi", point.coarse.a, point.coarse.b)).lower()
    tolerance = (ratio.sqrt() if ratio < 1 else ratio) * arb((1, -goal.bits - 3))
    return tolerance.mid() if tolerance < 0.125 else arb(0.125)


def husimi(polar: Polar, window: range) -> arb:
    a, b, phi, gamma = polar
    total = sum(poisson_terms(a * b, phi, gamma, window), acb(0))
    return tails.ceiling("husimi", a, b) * norm(total + disc(tails.outside_window(a * b, window)))


def poisson_terms(mean: arb, phi: arb, gamma: arb, window: range) -> Iterator[acb]:
    """e^{−mean}·meanⁿ/n!·exp(i·n·phi + iΓn²) for n in the window."""
    twist, empty = cis(2 * gamma), (-mean).exp()
    for start in window[::BLOCK]:
        weight = empty * mean**start * arb(start + 1).rgamma()
        term = weight * cis(start * (phi + gamma * start))
        ratio = mean * cis(phi + gamma * (2 * start + 1))
        for n in range(start + 1, min(start + BLOCK, window.stop) + 1):
            yield term
            term = term * ratio / n
            ratio *= twist


def chirp(gamma: arb, window: range) -> Iterator[acb]:
    """e^{iΓn²} for n in the window."""
    twist = cis(2 * gamma)
    for start in window[::BLOCK]:
        term, ratio = cis(gamma * start * start), cis(gamma * (2 * start + 1))
        for _ in range(min(BLOCK, window.stop - start)):
            yield term
            term, ratio = term * ratio, ratio * twist
