"""A noisy Q or W from the master equation in the Fock basis (docs/methods/noise.md, N8).

Each diagonal ρ_{n+k,n} obeys a tridiagonal system of its own. It is cut at a size, and solved by
FLINT's matrix exponential. Laguerre polynomials then give the detector's reading. The route shares
no formula with the Fourier series, and suits |α| up to about 3.
"""

from flint import acb, acb_mat, arb

from reference.bounds import fock_tails
from reference.heuristics import cuts
from reference.inputs.point import Point
from reference.inputs.state import Noise, NoiseBalls
from reference.plan import MAX_BITS, Goal, Plan, cost
from reference.precision import cis, magnitude_bits, norm, plus_minus


def plan(function: str, point: Point, noise: Noise, goal: Goal) -> Plan | None:
    balls = noise.balls()
    if not goal.tolerance > arb((1, -MAX_BITS)):
        return None
    sizes = cuts.diagonal_sizes(point.coarse.a * point.coarse.a, balls, goal.tolerance / 4)
    if sizes is None:
        return None
    # The radii of the Laguerre recurrence grow by up to 1 + √2 a step, and each squaring of the
    # matrix exponential loses a bit or two.
    rate = 1 + abs(point.balls()[2]) + balls.loss * (1 + balls.thermal)
    squarings = magnitude_bits(rate * (len(sizes) + sizes[0]) ** 2)
    bits = point.guard_bits + max(0, -magnitude_bits(goal.tolerance))
    bits += 3 * sizes[0] // 2 + 2 * squarings
    products = sum(size**3 for size in sizes) * (squarings + bits**0.5) / 3
    count = sum(sizes)
    seconds = cost(count, bits, products=20) + cost(
        0 if balls.loss.is_zero() else products, bits, products=1
    )
    return Plan(
        "direct", seconds, count, bits, lambda: value(function, point, noise.balls(), sizes)
    )


def value(function: str, point: Point, noise: NoiseBalls, sizes: list[int]) -> arb:
    """The sum over the entries n < sizes[k] of the diagonals k < len(sizes)."""
    alpha, beta, gamma = point.balls()
    photons, efficiency = norm(alpha), noise.efficiency
    blur = noise.added_noise + (1 if function == "husimi" else 0.5)
    ratio, push = 1 - efficiency / blur, efficiency * norm(beta) / (blur * blur)
    step = efficiency.nonnegative_part().sqrt() * beta.conjugate() / blur
    total = arb(0)
    for k, size in enumerate(sizes):
        previous, laguerre, reading = arb(0), arb(1), acb(0)
        for n, entry in enumerate(diagonal(alpha, gamma, noise, k, size)):
            reading += entry * (arb.fac_ui(n) / arb.fac_ui(n + k)).sqrt() * laguerre
            following = (ratio * (2 * n + k + 1) + push) * laguerre
            previous, laguerre = (
                laguerre,
                (following - ratio * ratio * (n + k) * previous) / (n + 1),
            )
        total += (2 if k else 1) * (step**k * reading).real
    lost = fock_tails.entries_lost(photons, noise, sizes)
    return (total * (-norm(beta) / blur).exp() / blur + plus_minus(2 * lost)) / arb.pi()


def diagonal(alpha: acb, gamma: arb, noise: NoiseBalls, k: int, size: int) -> list[acb]:
    """ρ_{n+k,n} at the end of the evolution, for n < size, with all higher entries held at zero."""
    photons = norm(alpha)
    scale = alpha**k * (-photons - noise.dephasing * (k * k) / 2).exp()
    start, power = [], arb(1)
    for n in range(size):
        start.append(scale * power * (arb.fac_ui(n) * arb.fac_ui(n + k)).rsqrt())
        power *= photons
    phases = [gamma * ((n + k) * (n + k - 1) - n * (n - 1)) for n in range(size)]
    if noise.loss.is_zero() or not size:
        return [entry * cis(phase) for entry, phase in zip(start, phases, strict=True)]
    down, up = noise.loss * (1 + noise.thermal), noise.loss * noise.thermal
    generator = acb_mat(size, size)
    for n in range(size):
        generator[n, n] = acb(-(down * (2 * n + k) + up * (2 * n + k + 2)) / 2, phases[n])
        if n:
            coupling = arb(n * (n + k)).sqrt()
            generator[n - 1, n], generator[n, n - 1] = down * coupling, up * coupling
    return (generator.exp() * acb_mat(size, 1, start)).entries()
