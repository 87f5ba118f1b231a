"""W's Fourier series, with all that does not depend on the point worked out once for each order.

For the order k, reduce kΓ = θ + mπ to |θ| ≤ π/2. Its term is a Gaussian ring of radius a·cos θ:

    (2/π)·exp(−2δ² + i·[k·c + slope·δ + offset]) · e^{−z}·I_k(z),   z = 4ab·e^{iθ},

where δ = d + sag, sag = a(1 − cos θ), c = shear·d − φ, slope = 4a·sin θ − k·shear and
offset = a²·sin 2θ + k·(shear·sag − 2a²Γ + mπ). The offset cancels heavily, and is reduced in
double-double. Sorted by sag, the orders that matter at a radius are neighbours.

From b = 8 on, ln(e^{−z}·I_k(z)·√(2πz)) is Hankel's series in 1/z, which is a polynomial in a/b
with coefficients for each order. Angles are in turns throughout.

Noise multiplies |z| by a ratio, and puts level − width·δ² + i·chirp·δ² in the place of −2δ².
"""

import math

import numpy as np

from fast.kernels import double_double as dd
from fast.kernels.circle_constants import TURNS_PER_RADIAN
from fast.kernels.compiled import (
    Complexes,
    Floats,
    compiled,
    count_below,
    fma,
    inlined,
    kernel,
    unordered_sum,
)
from fast.kernels.elementary import cos_of_turns, exp, phasor_of_turns, times

SMALLEST_RADIUS = 8.0

# Rows of a ladder. From SERIES on they hold the real and imaginary parts of Hankel's terms.
ORDER, SAG, SAG_LOW, SLOPE, OFFSET, THETA, RATIO, LEVEL, WIDTH, CHIRP, SERIES = range(11)

_PURE = (1.0, 0.0, 2.0, 0.0)  # the rows from RATIO to CHIRP
_GROUP, _MOST_TERMS, _PIECE, _BLOCK = 3, 21, 512, 192
# Hankel's term n, weighted by the size of the order, is at most a·_TERM_SIZE[n]/bⁿ.
_TERM_SIZE = np.array(
    [4 * ((n + 1) / (4 * math.e)) ** ((n + 1) / 2) / max(n, 1) ** 2.5 for n in range(24)]
)


@inlined
def series_length(a: float, b: float) -> int:
    length, size = _GROUP, a / (b * b * b * b)
    while length < _MOST_TERMS and size * _TERM_SIZE[length + 1] > 3e-17:
        length, size = length + _GROUP, size / (b * b * b)
    return length


@kernel
def rough_sags(a: float, gamma: dd.Pair, stride: float, steps: Floats) -> Floats:
    """The sags of the orders step·stride, cheaply and to double precision."""
    half_turns_per_step = dd.scale(dd.multiply(gamma, TURNS_PER_RADIAN), 2 * stride)
    sags = np.empty(steps.size)
    for j in range(sags.size):
        half_turns = dd.fraction(dd.scale(half_turns_per_step, steps[j]))[0]
        sine = cos_of_turns(half_turns / 4 - 0.25)
        sags[j] = 2 * a * sine * sine
    return sags


@kernel
def build_ladder(
    alpha: complex, gamma: dd.Pair, shear: float, orders: Floats, least_radius: float
) -> Floats:
    """A column for each order, good for the points from `least_radius` out."""
    photons = dd.norm(alpha.real, alpha.imag)
    a = dd.square_root(photons)
    half_turns_per_order = dd.scale(dd.multiply(gamma, TURNS_PER_RADIAN), 2.0)
    kerr_turns = dd.fraction(dd.multiply(half_turns_per_order, photons))
    length = series_length(a[0], max(least_radius, SMALLEST_RADIUS))
    ladder = np.empty((SERIES + 2 * length, orders.size))
    block = np.empty(RATIO * _BLOCK)  # rows at fixed offsets, or the loop would not vectorise
    for start in range(0, orders.size, _BLOCK):
        some = orders[start : start + _BLOCK]
        for n in range(some.size):
            k = some[n]
            half_turns = dd.scale(half_turns_per_order, k)
            reduced = dd.fraction(half_turns)
            wraps, theta = np.rint(half_turns[0] - reduced[0]), reduced[0] / 2
            cos, sin = dd.phasor_of_fraction((theta, reduced[1] / 2))
            sag = dd.multiply(a, dd.divide(dd.multiply(sin, sin), dd.add((1.0, 0.0), cos)))
            slope = dd.subtract(dd.scale(dd.multiply(a, sin), 4.0), dd.exact_product(k, shear))
            chord = dd.scale(dd.multiply(photons, dd.multiply(sin, cos)), 2.0)
            offset = dd.multiply(dd.add(chord, dd.scale(dd.scale(sag, shear), k)), TURNS_PER_RADIAN)
            offset = dd.subtract(offset, dd.scale(kerr_turns, k))
            # The phase of 1/√z, which is −θ/2, goes into the offset too.
            rest = _parity(k) * _parity(wraps) / 2 - theta / 2
            block[ORDER * _BLOCK + n], block[THETA * _BLOCK + n] = k, theta
            block[SAG * _BLOCK + n], block[SAG_LOW * _BLOCK + n] = sag
            block[SLOPE * _BLOCK + n] = slope[0] * TURNS_PER_RADIAN[0]
            block[OFFSET * _BLOCK + n] = dd.fraction(dd.add(dd.fraction(offset), (rest, 0.0)))[0]
        for row in range(SERIES):
            target = ladder[row, start : start + _BLOCK]
            for n in range(target.size):
                target[n] = block[row * _BLOCK + n] if row < RATIO else _PURE[row - RATIO]
    hankel(ladder, 4 * photons[0])
    return ladder


@inlined
def _parity(whole: float) -> float:
    return whole - 2 * np.floor(whole / 2)


@compiled
def hankel(ladder: Floats, size: float) -> None:
    """Fill the rows from SERIES on, where |z| is `size` times the ratio at b = a.

    Hankel's logarithm S = Σ_n term_n·(a/b)ⁿ solves S'' + 2S' + S'² = (k² − 1/4)/z².
    """
    length = (len(ladder) - SERIES) // 2
    y = np.empty((length + 2, _BLOCK))
    for start in range(0, ladder.shape[1], _BLOCK):
        part = slice(start, start + _BLOCK)
        k, theta, ratio = ladder[ORDER, part], ladder[THETA, part], ladder[RATIO, part]
        for n in range(1, length + 1):
            last, now = y[n], y[n + 1]
            for i in range(k.size):
                now[i] = k[i] * k[i] - 0.25 if n == 1 else n * last[i]
            for j in range(2, n):
                left, right = y[j], y[n + 1 - j]
                for i in range(k.size):
                    now[i] -= left[i] * right[i]
            for i in range(k.size):
                now[i] /= 2 * size * ratio[i]
            real, imag = ladder[SERIES + 2 * n - 2, part], ladder[SERIES + 2 * n - 1, part]
            for i in range(k.size):
                term = times(phasor_of_turns(-n * theta[i]), -now[i] / n)
                real[i], imag[i] = term.real, term.imag * TURNS_PER_RADIAN[0]


@kernel
def add_sums(
    ladder: Floats, a: float, stride: float, reach: float, places: Floats, out: Floats
) -> None:
    """Add the ladder's share of W at each place (d, its low part, c) from SMALLEST_RADIUS out."""
    real, turns = np.empty(_PIECE), np.empty(_PIECE)
    zeroth = -1
    for n in range(ladder.shape[1]):
        zeroth = n if ladder[ORDER, n] == 0 else zeroth
    for point in range(out.size):
        d, b = (places[point, 0], places[point, 1]), a + places[point, 0]
        if b < SMALLEST_RADIUS:
            continue
        first, last = _window(ladder[SAG], d[0], reach)
        total = 0.0
        for start in range(first, last, _PIECE):
            size = min(_PIECE, last - start)
            _exponents(ladder, start, size, a, d, places[point, 2], real, turns)
            for n in range(size):
                real[n] = exp(real[n]) * cos_of_turns(turns[n])
            if start <= zeroth < start + size:
                real[zeroth - start] /= 2  # every other order stands for its negative too
            total += unordered_sum(real[:size])
        out[point] += 2 * _prefactor(a, b, stride) * total


@kernel
def fill_coefficients(
    ladder: Floats, a: float, stride: float, reach: float, offsets: Floats, out: Complexes
) -> None:
    """out[n, j] = the term j·stride at d = offsets[n] and c = 0, from SMALLEST_RADIUS out."""
    real, turns, imag = np.empty(_PIECE), np.empty(_PIECE), np.empty(_PIECE)
    for row in range(offsets.size):
        d, b = offsets[row], a + offsets[row]
        if b < SMALLEST_RADIUS:
            continue
        first, last = _window(ladder[SAG], d, reach)
        prefactor = _prefactor(a, b, stride)
        for start in range(first, last, _PIECE):
            size = min(_PIECE, last - start)
            _exponents(ladder, start, size, a, (d, 0.0), 0.0, real, turns)
            for n in range(size):
                term = times(phasor_of_turns(turns[n]), prefactor * exp(real[n]))
                real[n], imag[n] = term.real, term.imag
            for n in range(size):
                out[row, int(ladder[ORDER, start + n] / stride + 0.5)] = complex(real[n], imag[n])


@inlined
def _prefactor(a: float, b: float, stride: float) -> float:
    return stride * (2 / math.pi) / math.sqrt(8 * math.pi * a * b)


@compiled
def _window(sags: Floats, d: float, reach: float) -> tuple[int, int]:
    """The orders with |δ| ≤ reach."""
    return count_below(sags, -d - reach), count_below(sags, -d + reach)


@compiled
def _exponents(
    ladder: Floats,
    start: int,
    size: int,
    a: float,
    d: dd.Pair,
    c: float,
    real: Floats,
    turns: Floats,
) -> None:
    """The logarithms of `size` terms from `start` on, without their common prefactor."""
    part = slice(start, start + size)
    order, slope, offset = ladder[ORDER, part], ladder[SLOPE, part], ladder[OFFSET, part]
    sag, sag_low = ladder[SAG, part], ladder[SAG_LOW, part]
    level, width, chirp = ladder[LEVEL, part], ladder[WIDTH, part], ladder[CHIRP, part]
    for n in range(size):
        delta = (d[0] + sag[n]) + (d[1] + sag_low[n])
        real[n] = fma(-width[n] * delta, delta, level[n])
        turn = fma(order[n], c, -np.rint(order[n] * c)) + offset[n]
        turns[n] = fma(fma(chirp[n], delta, slope[n]), delta, turn)
    b = a + d[0]
    ratio = power = a / b
    for row in range(SERIES, min(SERIES + 2 * series_length(a, b), len(ladder)), 2 * _GROUP):
        _add_group(ladder, row, part, ratio, power, real)
        _add_group(ladder, row + 1, part, ratio, power, turns)
        power *= ratio * ratio * ratio


@inlined
def _add_group(
    ladder: Floats, row: int, part: slice, ratio: float, power: float, out: Floats
) -> None:
    first, second, third = ladder[row, part], ladder[row + 2, part], ladder[row + 4, part]
    for n in range(first.size):
        out[n] = fma(fma(fma(third[n], ratio, second[n]), ratio, first[n]), power, out[n])
