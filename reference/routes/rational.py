"""Q and W at or next to Γ = πp/q, at any |α| (docs/methods/exact-routes.md, R2 and R3).

At Γ = πp/q + δ the state is (1/G)·Σ_j c_j·f(α_j·â† − a²)|α_j⟩: q coherent states, each dressed by
one polynomial f, the Taylor series of the Kerr phase δ. Q takes q terms and W takes q(q + 1)/2.
For δ = 0, f = 1 and the closed form is exact. Otherwise the first Taylor term left out bounds the
error of the state, and so of Q and W.
"""

import math
from fractions import Fraction
from typing import NamedTuple

from flint import acb, acb_poly, arb

from reference.inputs.point import Point
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import LN2, cis, disc, magnitude_bits, norm, plus_minus
from reference.routes import revival

_MAX_ORDER = 40
_MAX_DENOMINATOR = 10_000


class Superposition(NamedTuple):
    """Weights c_j, centres α_j and the polynomial f; `error` bounds the distance to the state."""

    weights: list[acb]
    centres: list[acb]
    dressing: acb_poly
    photons: arb
    error: arb


def plan(function: str, point: Point, goal: Goal) -> Plan | None:
    """The closed form, if Γ is given as a rational multiple of π."""
    turns = point.state.pi_multiple
    return None if turns is None else _plan(function, point, goal, turns, 0)


def plan_nearby(function: str, point: Point, goal: Goal) -> Plan | None:
    """The cheapest expansion around a rational multiple of π, if one converges quickly."""
    size = goal.size.sqrt() if function == "husimi" else goal.size
    bits = goal.bits + 6 - min(0, magnitude_bits(size))
    if bits > MAX_BITS:
        return None
    gamma, photons = point.balls()[2], point.coarse.a**2 + 1
    plans = []
    for turns in revival.neighbours(gamma, _MAX_DENOMINATOR):
        order = _taylor_order(revival.detuning(gamma, turns).abs_upper(), photons, bits)
        if order is not None:
            plans.append(_plan(function, point, goal, turns, order))
    return min(plans, key=lambda plan: plan.cost, default=None)


def _taylor_order(detuning: arb, photons: arb, bits: int) -> int | None:
    """A guess at how many Taylor terms reach 2^−bits, from the moments of a Poisson variable."""
    if not detuning * photons < 0.25:
        return None
    if detuning.is_zero():
        return 1
    log_rate, spread = float((detuning * photons).log()), float(1 / photons)
    for order in range(1, _MAX_ORDER + 1):
        moment = order * math.log(4 * order / math.e + 4 * order * order * spread)
        if order * log_rate + moment - math.lgamma(order + 1) < -bits * LN2:
            return order
    return None


def _plan(function: str, point: Point, goal: Goal, turns: Fraction, order: int) -> Plan:
    q, length = turns.denominator, 1 + 4 * max(0, order - 1)
    terms = q if function == "husimi" else q * (q + 1) // 2
    bits = point.guard_bits + goal.bits + q.bit_length() + 4 * order
    each = length if function == "husimi" else length * (8 + length / 2)
    seconds = cost(terms, bits, products=8 + each, functions=1) + cost(q, bits, functions=4)
    seconds += cost(order, bits, products=40 + 6 * length)

    def run() -> arb:
        state = superposition(point, turns, order)
        return (husimi if function == "husimi" else wigner)(state, point.balls()[1])

    return Plan("near-rational" if order else "rational", seconds, terms, bits, run)


def superposition(point: Point, turns: Fraction, order: int) -> Superposition:
    """The state with `order` Taylor terms in δ. Order 0 needs a Γ of exactly π·turns."""
    if point.state.noise is not None or not (order or point.state.pi_multiple == turns):
        raise ValueError("the state is not this sum of coherent states")
    alpha, _, gamma = point.balls()
    photons = norm(alpha)
    dressing, error = acb_poly([1]), arb(0)
    if order:
        delta = revival.detuning(gamma, turns)
        alpha *= cis(delta * (2 * photons - 1))
        dressing, error = _kerr_polynomial(delta, photons, order)
    pairs = list(revival.components(turns))
    centres = [alpha * rotation for _, rotation in pairs]
    return Superposition([weight for weight, _ in pairs], centres, dressing, photons, error)


def _kerr_polynomial(delta: arb, photons: arb, order: int) -> tuple[acb_poly, arb]:
    """Σ_{j<order} (iδM²)^j/j! applied to 1, and the norm of the next term. M is n̂ − a²."""
    y, shifted = acb_poly([0, 1]), acb_poly([photons, 1])
    total, term = acb_poly([]), acb_poly([1])
    for j in range(1, order + 1):
        total += term
        for _ in range(2):
            term = y * term + shifted * term.derivative()
        term *= acb(0, delta / j)
    squares = (norm(c) * arb.fac_ui(r) * photons**r for r, c in enumerate(term.coeffs()))
    return total, sum(squares, arb(0)).abs_upper().sqrt()


def husimi(state: Superposition, beta: acb) -> arb:
    weights, centres, dressing, photons, error = state
    offset, total = (photons + norm(beta)) / 2, acb(0)
    for weight, centre in zip(weights, centres, strict=True):
        overlap = centre * beta.conjugate()
        total += weight * (overlap - offset).exp() * dressing(overlap - photons)
    return norm(total / arb(len(centres)).sqrt() + disc(error)) / arb.pi()


def wigner(state: Superposition, beta: acb) -> arb:
    weights, centres, dressing, photons, error = state
    derivatives = [dressing]
    while derivatives[-1].degree() > 0:
        derivatives.append(derivatives[-1].derivative())
    pulls = [2 * centre * beta.conjugate() for centre in centres]
    offset, total = photons + 2 * norm(beta), arb(0)
    for j, (weight, centre, pull) in enumerate(zip(weights, centres, pulls, strict=True)):
        for k in range(j + 1):
            cross = centre * centres[k].conjugate()
            ket, bra = pull - cross - photons, pulls[k] - cross.conjugate() - photons
            dressed = acb(0)
            for r in reversed(range(len(derivatives))):
                product = derivatives[r](ket) * derivatives[r](bra).conjugate()
                dressed = product - dressed * cross / (r + 1)
            gaussian = (pull + pulls[k].conjugate() - cross - offset).exp()
            pair = (weight * weights[k].conjugate() * gaussian * dressed).real
            total += pair if k == j else 2 * pair
    return 2 * (total / len(centres) + plus_minus(error * (2 + error))) / arb.pi()
