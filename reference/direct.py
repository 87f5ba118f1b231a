"""Q from its definition, summed over the window of O(√(ab)) photon numbers that matter:

    Q = exp(−(a − b)²)·|S|²/π,   S = Σ_n e^{−λ}·λⁿ/n!·exp(i·n·phi + iΓn²),   λ = ab.

The moduli are Poisson probabilities, so what the window leaves out is a Poisson tail.
"""

from flint import acb, arb

from reference import tails
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.point import Point, Polar
from reference.precision import cis, disc, magnitude_bits, norm

# Each product by a unit complex ball can cost half a bit, so recurrences restart this often.
_BLOCK = 64


def plan(point: Point, goal: Goal) -> Plan | None:
    a, b, _, _ = point.coarse
    size = (goal.size / tails.ceiling_of("husimi", a, b)).sqrt().min(arb(1))
    tolerance = (size * arb((1, -goal.bits - 5))).mid()
    if not tolerance > arb((1, -MAX_BITS)):
        return None
    window = tails.poisson_window(a * b, tolerance)
    count = window.stop - window.start
    bits = point.guard_bits + _BLOCK - magnitude_bits(tolerance)
    seconds = cost(count, bits, products=4, functions=6 / _BLOCK)
    return Plan("direct", seconds, count, bits, lambda: husimi(point.polar(), window))


def husimi(polar: Polar, window: range) -> arb:
    a, b, phi, gamma = polar
    mean, twist = a * b, cis(2 * gamma)
    total = disc(tails.outside_window(mean, window))
    for start in window[::_BLOCK]:
        weight = (-mean).exp() * mean**start * arb(start + 1).rgamma()
        term = weight * cis(start * (phi + gamma * start))
        ratio = mean * cis(phi + gamma * (2 * start + 1))
        block = acb(0)
        for n in range(start + 1, min(start + _BLOCK, window.stop) + 1):
            block += term
            term = term * ratio / n
            ratio *= twist
        total += block
    return tails.ceiling_of("husimi", a, b) * norm(total)
