"""The ladder of a state with loss, heat and dephasing; docs/methods/fast.md derives it.

With θ = kΓ, λ = L − 2iθ, Δ² = λ² − 8iθLN, ε = (λ − Δ)/2, P = (1 − e^{−Δ})/Δ and R = 1/(1 + εP),
the order k is that of a Gaussian of complex amplitude m and complex width w:

    e^ε·R·exp(2iθ|α|²PR − σ²k²/2) · exp(−(b − m)²/w)·e^{−z}·I_k(z)/(πw),      z = 2mb/w,
    m = √η·|α|·e^{−Δ/2}·R,      w = ηLN·PR + ω.

Its modulus peaks on a ring, and the exponent is expanded about that ring. Lengths are multiplied
by a zoom that makes w = 1/2 for k = 0, so that the sums for a pure state serve unchanged.
"""

import cmath
import math

import numpy as np

from fast.kernels import complex_pairs as cp
from fast.kernels import double_double as dd
from fast.kernels.circle_constants import TURNS_PER_RADIAN
from fast.kernels.compiled import Floats, compiled, kernel
from fast.kernels.double_double import Pair, Phasor
from fast.kernels.ladder import (
    CHIRP,
    LEVEL,
    OFFSET,
    ORDER,
    RATIO,
    SAG,
    SAG_LOW,
    SERIES,
    SLOPE,
    SMALLEST_RADIUS,
    THETA,
    WIDTH,
    hankel,
    series_length,
)

# L, N, σ², η, and the two parts of ω: the added noise, and 1/2 for W or 1 for Q. Fine fringes
# would feel the rounding of their sum.
Channel = tuple[float, float, float, float, float, float]


@compiled
def _decays(delta: Phasor) -> tuple[Phasor, Phasor]:
    """e^{−Δ/2} and P."""
    half = cp.scale(delta, (0.5, 0.0))
    if abs(cp.rounded(half)) <= 0.25:
        mean = cp.mean_decay(half)
        root = cp.subtract(cp.ONE, cp.multiply(half, mean))
        return root, cp.multiply(mean, cp.scale(cp.add(cp.ONE, root), (0.5, 0.0)))
    root = cp.decay(half)
    return root, cp.multiply(cp.subtract(cp.ONE, cp.multiply(root, root)), cp.inverse(delta))


@kernel
def shrinkage(loss: float, efficiency: float) -> tuple[Pair, Pair]:
    """The factors by which the amplitude and the turn of the peak shrink."""
    root, mean = _decays(((loss, 0.0), cp.ZERO))
    return dd.multiply(root[0], dd.square_root((efficiency, 0.0))), mean[0]


@compiled
def _ring(
    theta: Pair, photons: Pair, channel: Channel, zoom: float
) -> tuple[Pair, Pair, Phasor, complex, complex, complex]:
    """The ring's radius, the phase's slope and the exponent on it; then 1/w, m/w and e^ε·R."""
    loss, thermal, _, efficiency, added, vacuum = channel
    heat, twice = dd.exact_product(loss, thermal), dd.scale(theta, 2.0)
    rate = delta = (loss, 0.0), dd.negate(twice)
    if heat[0] > 0:
        drive = cp.ZERO, dd.scale(dd.multiply(theta, heat), -8.0)
        delta = cp.square_root(cp.add(cp.multiply(rate, rate), drive))
    root, mean = _decays(delta)
    excess = cp.scale(cp.subtract(rate, delta), (0.5, 0.0))
    share = cp.inverse(cp.add(cp.ONE, cp.multiply(excess, mean)))
    mean = cp.multiply(mean, share)
    seen = dd.multiply(dd.square_root(photons), dd.square_root((efficiency, 0.0)))
    m = cp.scale(cp.multiply(root, share), dd.scale(seen, zoom))
    w = cp.add(cp.scale(mean, dd.scale(heat, efficiency)), (dd.exact_sum(added, vacuum), cp.ZERO))
    w = cp.scale(w, dd.exact_product(zoom, zoom))
    sharpness = cp.inverse(w)
    pull = cp.multiply(sharpness, m)
    radius = dd.divide(pull[0], sharpness[0])
    half_slope = dd.subtract(pull[1], dd.multiply(sharpness[1], radius))
    exponent = cp.add(
        cp.multiply((cp.ZERO, dd.multiply(twice, photons)), mean),
        cp.scale(w, dd.multiply(half_slope, half_slope)),
    )
    factor = cmath.exp(cp.rounded(excess)) * cp.rounded(share)
    slope = dd.scale(half_slope, 2.0)
    return radius, slope, exponent, cp.rounded(sharpness), cp.rounded(pull), factor


@kernel
def rates(alpha: complex, channel: Channel, zoom: float) -> tuple[float, float]:
    """The ring's slope over θ, and its damping over θ², as θ tends to 0."""
    theta = 1e-8 / (1 + channel[0] * channel[1])
    _, slope, exponent, _, _, _ = _ring(
        (theta, 0.0), dd.norm(alpha.real, alpha.imag), channel, zoom
    )
    return slope[0] / theta, -exponent[0][0] / theta / theta


@kernel
def build_damped_ladder(
    alpha: complex,
    gamma: Pair,
    channel: Channel,
    zoom: float,
    a: Pair,
    turn: Pair,
    shear: float,
    orders: Floats,
    least_radius: float,
) -> Floats:
    """As `build_ladder`. `a` is the zoomed amplitude, and `turn` replaces the angle 2|α|²Γ."""
    photons = dd.norm(alpha.real, alpha.imag)
    kerr_turns = dd.fraction(dd.multiply(turn, TURNS_PER_RADIAN))
    length = series_length(a[0], max(least_radius, SMALLEST_RADIUS))
    ladder = np.empty((SERIES + 2 * length, orders.size))
    for n in range(orders.size):
        k, half_turn = orders[n], 0.0
        ring = _ring(dd.scale(gamma, k), photons, channel, zoom)
        radius, slope, exponent, sharpness, pull, factor = ring
        if radius[0] < 0:  # I_k(−z) = (−1)^k·I_k(z)
            radius, slope, pull, half_turn = dd.negate(radius), dd.negate(slope), -pull, k % 2 / 2
        sag, factor = dd.subtract(a, radius), factor * sharpness / 2
        ratio = max(abs(pull) / (2 * a[0]), 1e-100)
        theta = math.atan2(pull.imag, pull.real) * TURNS_PER_RADIAN[0]
        offset = dd.add(exponent[1], dd.scale(dd.scale(sag, shear), k))
        offset = dd.subtract(dd.multiply(offset, TURNS_PER_RADIAN), dd.scale(kerr_turns, k))
        rest = half_turn + math.atan2(factor.imag, factor.real) * TURNS_PER_RADIAN[0] - theta / 2
        size = np.log(abs(factor) / math.sqrt(ratio))
        ladder[ORDER, n], ladder[THETA, n], ladder[RATIO, n] = k, theta, ratio
        ladder[SAG, n], ladder[SAG_LOW, n] = sag
        ladder[SLOPE, n] = dd.subtract(slope, dd.exact_product(k, shear))[0] * TURNS_PER_RADIAN[0]
        ladder[OFFSET, n] = dd.fraction(dd.add(dd.fraction(offset), (rest, 0.0)))[0]
        ladder[LEVEL, n] = exponent[0][0] - channel[2] * k * k / 2 + size
        ladder[WIDTH, n], ladder[CHIRP, n] = sharpness.real, -sharpness.imag * TURNS_PER_RADIAN[0]
    hankel(ladder, 4 * a[0] * a[0])
    return ladder
