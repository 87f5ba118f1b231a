"""W from the paper's series over values of Q (docs/methods/exact-routes.md, S1):

    W = (2/π)·e^{4ab − 2b²}·Σ_m (−1)^m·P_m(a²)·|h_m|²,   h_m = Σ_p P_p(2ab)·e^{i·p·phi + iΓ(p+m)²},

where P_n(λ) = e^{−λ}λⁿ/n!. All the h_m come from one polynomial product. The sum cancels the factor
in front, up to 2a²/ln 2 bits, so it suits |α| up to a few tens.
"""

from flint import acb_poly, arb

from reference.bounds import tails
from reference.heuristics import cuts
from reference.inputs.point import Point, Polar
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import disc, magnitude_bits, norm, plus_minus
from reference.routes import direct


def plan(point: Point, goal: Goal) -> Plan | None:
    a, b, _, _ = point.coarse
    tolerance = (goal.tolerance / (4 * a * b - 2 * b * b).exp() / 32).lower().min(arb(1) / 32)
    if not tolerance > arb((1, -MAX_BITS)):
        return None
    outer, inner = (cuts.poisson_window(mean, tolerance) for mean in (a * a, 2 * a * b))
    count = outer.stop - outer.start + inner.stop - inner.start
    bits = point.guard_bits + direct.BLOCK - magnitude_bits(tolerance)
    seconds = cost(count, bits, products=12) + 3e-8 * min(count, 1e30) * bits
    return Plan("series", seconds, count, bits, lambda: wigner(point.polar(), outer, inner))


def wigner(polar: Polar, outer: range, inner: range) -> arb:
    """The series over m in `outer` and p in `inner`."""
    a, b, phi, gamma = polar
    weights = list(direct.poisson_terms(2 * a * b, phi, arb(0), inner))
    chirp = direct.chirp(gamma, range(outer.start + inner.start, outer.stop + inner.stop - 1))
    product = acb_poly(weights[::-1]) * acb_poly(list(chirp))
    missing = disc(tails.outside_window(2 * a * b, inner))
    total = plus_minus(tails.outside_window(a * a, outer))  # |h_m| ≤ 1
    for j, weight in enumerate(direct.poisson_terms(a * a, arb(0), arb(0), outer)):
        total += (-1) ** outer[j] * weight.real * norm(product[len(inner) - 1 + j] + missing)
    return 2 * (4 * a * b - 2 * b * b).exp() * total / arb.pi()
