"""The Fourier–Bessel series Σ_k c_k·e^{ikΦ}, with θ = kΓ and c_{−k} = c_k*. For a pure state,

    Q:  c_k = (1/π)·exp(−a² − b²)·I_k(2ab·e^{iθ})
    W:  c_k = (2/π)·exp(−2b² − a²(1 + e^{2iθ}))·I_k(4ab·e^{iθ})

and `Damping` has the c_k of a noisy one. It holds everywhere. `selection` says which k to sum.
"""

import math
from collections.abc import Callable, Iterator

from flint import acb, arb, ctx

from reference.bounds import debye
from reference.bounds.damping import Damping
from reference.heuristics import bessel
from reference.inputs.point import Point, Polar
from reference.inputs.state import Noise
from reference.plan import BUDGET, Goal, Plan, cost
from reference.precision import cis, disc, plus_minus, working_bits
from reference.routes import bessel_contour
from reference.routes.selection import Selection, select

_RETRIES = 4


class PureSeries:
    """The coefficients of a pure state, at the current precision."""

    def __init__(self, function: str, polar: Polar) -> None:
        a, b, self.phi, self.gamma = polar
        scale = 1 if function == "husimi" else 2
        self.modulus, self.offset = 2 * scale * a * b, a * a + scale * b * b
        self.pull, self.factor = (scale - 1) * a * a, acb(scale / arb.pi())

    def factors(self, k: int) -> tuple[acb, acb, acb]:
        """(z, exponent, factor) such that c_k·e^{ik·phi} = factor·e^exponent·I_k(z)."""
        turn = cis(k * self.gamma)
        exponent = acb(-self.offset, k * self.phi) - self.pull * turn * turn
        return self.modulus * turn, exponent, self.factor


Series = PureSeries | Damping


def series_of(function: str, polar: Polar, noise: Noise | None) -> Series:
    return PureSeries(function, polar) if noise is None else Damping(function, polar, noise.balls())


def plan(function: str, point: Point, goal: Goal, limit: float = BUDGET) -> Plan | None:
    selection = select(function, point, goal.tolerance, limit)
    if selection is None:
        return None
    bits, seconds = effort(function, point, selection)

    def series() -> Series:
        return series_of(function, point.polar(), point.state.noise)

    def run() -> arb:
        total = arb(0)
        for k, term in terms(series, selection):
            total += 2 * term.real if k else term.real
        return total + plus_minus(selection.left_out)

    return Plan("fourier", seconds, selection.terms, bits, run)


def effort(function: str, point: Point, selection: Selection) -> tuple[int, float]:
    """The working precision, and the cost judged from a few of the selected terms."""
    bits, runs, noise = selection.accuracy + point.guard_bits, selection.runs, point.state.noise
    series = series_of(function, point.coarse, noise)
    sample = [(run.start + run.stop) // 2 for run in runs[:: 1 + len(runs) // 4]]
    each = 0.0
    for k in sample:
        z = series.factors(k)[0]
        length = bessel.debye_length(
            arb(k), (z * z + k * k).sqrt().real.lower(), selection.accuracy
        )
        if length is not None:
            each += cost(1, bits, products=25 + length * length / 12, functions=5)
        elif z.is_finite():
            each += min(bessel.Summation.choose(k, z, bits).seconds(bits), _contour_cost(bits))
        if noise is not None:
            each += cost(1, bits, products=20, functions=2)
    summing = min(selection.terms, 1e30) * each / max(len(sample), 1)
    return bits, summing + selection.seconds


def _contour_cost(bits: int) -> float:
    return bessel_contour.OVERHEAD + cost(bits, bits, products=4, functions=2)


def terms(series: Callable[[], Series], selection: Selection) -> Iterator[tuple[int, acb]]:
    """(k, c_k·e^{ik·phi}) for the selected k; `series` is built at the current precision."""
    factors, k_max, gauss = series().factors, arb(selection.k_max), (2 * arb.pi()).rsqrt()
    # One length and remainder serve all k up to k_max with Re R ≥ least.
    least, expansion, error = arb(math.inf), None, acb(0)
    for k in (k for run in selection.runs for k in run):
        z, exponent, factor = factors(k)
        root = (z * z + k * k).sqrt()
        real = root.real
        if not (least <= real and (expansion is not None or real < 2 * least)):
            least = (real * 0.875).lower()
            length = bessel.debye_length(k_max, least, selection.accuracy)
            expansion = None if length is None else debye.DebyeSeries(length)
            if length is not None:
                error = disc(debye.remainder(length, k_max, least))
        if expansion is not None and least <= real and (lift := _log((root + k) / z)).is_finite():
            integral = gauss * expansion(k, 1 / root) * root.rsqrt() + error
            yield k, factor * (exponent + root - k * lift).exp() * integral
        else:
            yield k, _term_without_debye(series, k, z, selection.threshold)


def _log(z: acb) -> acb:
    """A logarithm, modulo 2πi, that stays sharp on the negative real axis."""
    return (-z).log() + acb(0, arb.pi()) if z.real < 0 else z.log()


def _term_without_debye(series: Callable[[], Series], k: int, rough_z: acb, threshold: arb) -> acb:
    """One term, with the precision raised, and the argument recomputed, until it is sharp."""

    def weighted() -> tuple[acb, acb]:
        z, exponent, factor = series().factors(k)
        return factor * exponent.exp(), z

    unknown = disc(arb.pos_inf())  # the caller will see an infinite radius
    if not rough_z.is_finite():
        return unknown
    bits, previous = ctx.prec, arb.pos_inf()
    seconds = bessel.Summation.choose(k, rough_z, bits).seconds(bits)
    if seconds > _contour_cost(bits):
        with working_bits(2 * bits):  # a line past two merging saddles climbs above them
            weight, z = weighted()
            if (value := bessel_contour.bessel_i(k, z, threshold / abs(weight))) is not None:
                return weight * value
        if seconds > BUDGET:
            return unknown
    for _ in range(_RETRIES):
        summation = bessel.Summation.choose(k, rough_z, bits)
        with working_bits(bits + summation.lost_bits):
            weight, z = weighted()
            term = weight * bessel_by_series(k, z, summation)
        if term.rad() <= threshold or term.rad() > previous / 2:
            break  # sharp, or held back by wide inputs
        bits, previous = 2 * bits + summation.lost_bits // 2, term.rad()
    return term


def bessel_by_series(k: int, z: acb, summation: bessel.Summation) -> acb:
    """I_k(z) by FLINT, which bounds the truncation of either series itself."""
    if not summation.by_powers:
        return z.bessel_i(k)
    half = z / 2
    return half**k / arb.fac_ui(k) * (half * half).hypgeom([], [k + 1], n=summation.length)
