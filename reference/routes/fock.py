"""W in the Fock basis, from the state's amplitudes and Laguerre polynomials:

    W = (2/π)·e^{−2b²}·Σ_{n,k} (2 − δ_k0)·(−1)ⁿ·√(n!/(n+k)!)·L_n^k(4b²)·Re[(2β*)^k·ψ_{n+k}·ψ_n*]

It takes O(a⁴) terms and shares no formula with the other routes. Cutting the state at N photons
moves W by at most (4/π)·√P(n ≥ N).
"""

from flint import arb

from reference.bounds import tails
from reference.heuristics import cuts
from reference.inputs.point import Point
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import cis, magnitude_bits, norm, plus_minus


def plan(point: Point, goal: Goal) -> Plan | None:
    a = point.coarse.a
    if not goal.tolerance > arb((1, -MAX_BITS)):
        return None
    cutoff = cuts.poisson_window(a * a, (goal.tolerance / 4) ** 2).stop
    count = cutoff * (cutoff + 1) // 2
    # The radii of the Laguerre recurrence grow by up to 1 + √2 a step.
    bits = point.guard_bits + max(0, -magnitude_bits(goal.tolerance)) + 3 * cutoff // 2
    return Plan("direct", cost(count, bits, products=5), count, bits, lambda: wigner(point, cutoff))


def wigner(point: Point, cutoff: int) -> arb:
    alpha, beta, gamma = point.balls()
    photons, x = norm(alpha), 4 * norm(beta)
    # ψ_n without its normalisation, over √n! and times √n!.
    times = [alpha**n * cis(gamma * (n * (n - 1))) for n in range(cutoff)]
    over = [amplitude / arb.fac_ui(n) for n, amplitude in enumerate(times)]
    signed = [(-1) ** n * amplitude.conjugate() for n, amplitude in enumerate(times)]
    total = arb(0)
    for k in range(cutoff):
        previous, laguerre, diagonal = arb(0), arb(1), 0
        for n in range(cutoff - k):
            diagonal += over[n + k] * signed[n] * laguerre
            following = ((2 * n + k + 1 - x) * laguerre - (n + k) * previous) / (n + 1)
            previous, laguerre = laguerre, following
        total += (2 if k else 1) * ((2 * beta.conjugate()) ** k * diagonal).real
    lost = 2 * tails.poisson_tail(photons, cutoff, upper=True).sqrt()
    return 2 * (total * (-photons - x / 2).exp() + plus_minus(lost)) / arb.pi()
