"""The Fourier–Bessel series Σ_k c_k·e^{ikΦ}, with θ = kΓ and c_{−k} = c_k*:

    Q:  c_k = (1/π)·exp(−a² − b²)·I_k(2ab·e^{iθ})
    W:  c_k = (2/π)·exp(−2b² − a²(1 + e^{2iθ}))·I_k(4ab·e^{iθ})

It holds everywhere. The sum stops at the closed-form k_max and skips the k that `tails` proves
negligible.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from flint import acb, arb, ctx

from reference.bounds import debye, tails
from reference.heuristics import bessel, cuts
from reference.inputs.point import Point, Polar
from reference.plan import BUDGET, MAX_BITS, Goal, Plan, cost
from reference.precision import cis, disc, magnitude_bits, plus_minus, working_bits
from reference.routes import bessel_contour

_SCAN_COST = 1.5e-6  # of looking through one period of θ for significant k
_RETRIES = 4


@dataclass(frozen=True)
class Selection:
    """The runs of k ≥ 0 to compute. Every other |c_k| up to k_max is at most `threshold`."""

    runs: list[range]
    k_max: int
    threshold: arb
    tail: arb

    @property
    def terms(self) -> int:
        return sum(run.stop - run.start for run in self.runs)

    @property
    def left_out(self) -> arb:
        """A bound on Σ|c_k| over all k, of either sign, that are not computed."""
        return self.tail + 2 * (self.k_max + 1 - self.terms) * self.threshold


def select(function: str, polar: Polar, tolerance: arb, limit: float = BUDGET) -> Selection | None:
    """The k that matter at this tolerance, or None if even finding them costs over `limit`."""
    if _accuracy(function, polar.a, polar.b, tolerance) > MAX_BITS:
        return None
    k_max = cuts.fourier_k_max(function, polar.a, polar.b, tolerance / 8)
    if not _scan_cost(k_max, polar.gamma) < min(limit, 0.5):
        return None
    threshold = (tolerance / (16 * (k_max + 1))).mid()
    bands = tails.significant_bands(function, polar, k_max, threshold)
    runs = [run for band in bands for run in band.runs() if run]
    return Selection(runs, k_max, threshold, tails.fourier_tail(function, polar.a, polar.b, k_max))


def _scan_cost(k_max: int, gamma: arb) -> float:
    return float(k_max * gamma / arb.pi() * _SCAN_COST)


def plan(function: str, point: Point, goal: Goal, limit: float = BUDGET) -> Plan | None:
    selection = select(function, point.coarse, goal.tolerance, limit)
    if selection is None:
        return None
    bits, seconds = effort(function, point, selection)

    def run() -> arb:
        total = arb(0)
        for k, term in terms(function, point.polar, selection):
            total += 2 * term.real if k else term.real
        return total + plus_minus(selection.left_out)

    return Plan("fourier", seconds, selection.terms, bits, run)


def effort(function: str, point: Point, selection: Selection) -> tuple[int, float]:
    """The working precision, and the cost judged from a few of the selected terms."""
    a, b, _, gamma = point.coarse
    accuracy = _accuracy(function, a, b, selection.threshold)
    bits, runs = accuracy + point.guard_bits, selection.runs
    modulus = (2 if function == "husimi" else 4) * a * b
    sample = [(run.start + run.stop) // 2 for run in runs[:: 1 + len(runs) // 4]]
    each = 0.0
    for k in sample:
        z = modulus * cis(k * gamma)
        order = bessel.debye_order(arb(k), (z * z + k * k).sqrt().real.lower(), accuracy)
        if order is not None:
            each += cost(1, bits, products=25 + order * order / 12, functions=5)
        else:
            each += min(bessel.Summation.choose(k, z, bits).seconds(bits), _contour_cost(bits))
    summing = min(selection.terms, 1e30) * each / max(len(sample), 1)
    return bits, summing + _scan_cost(selection.k_max, gamma)


def _contour_cost(bits: int) -> float:
    return bessel_contour.OVERHEAD + cost(bits, bits, products=4, functions=2)


def _accuracy(function: str, a: arb, b: arb, threshold: arb) -> int:
    """The relative accuracy in bits that keeps each coefficient within `threshold`."""
    peak = tails.ceiling(function, a, b) if function == "husimi" else arb(1)
    return max(8, magnitude_bits(peak / threshold / (1 + a * b).sqrt()) + 2)


def terms(
    function: str, polar: Callable[[], Polar], selection: Selection
) -> Iterator[tuple[int, acb]]:
    """(k, c_k·e^{ik·phi}) for the selected k; `polar` gives the inputs at the current precision."""
    a, b, phi, gamma = inputs = polar()
    accuracy = _accuracy(function, a, b, selection.threshold)
    modulus, offset, pull, factor = _constants(function, inputs)
    scale = factor / (2 * arb.pi()).sqrt()
    # One order and remainder serve all later k with Re R ≥ least.
    least, series, error = arb(math.inf), None, acb(0)
    for k in (k for run in selection.runs for k in run):
        turn = cis(k * gamma)
        z = modulus * turn
        root = (z * z + k * k).sqrt()
        real = root.real
        if not (least <= real and (series is not None or real < 2 * least)):
            least = (real * 0.875).lower()
            order = bessel.debye_order(arb(selection.k_max), least, accuracy)
            series = None if order is None else debye.DebyeSeries(order)
            if order is not None:
                error = disc(factor * debye.remainder(order, arb(selection.k_max), least))
        if series is not None and modulus > 0:
            # z^k = modulus^k·e^{ik²Γ} keeps the logarithm away from its cut.
            exponent = root - offset - pull * turn * turn - k * ((root + k) / modulus).log()
            exponent += acb(0, k * (phi + k * gamma))
            yield k, exponent.exp() * (scale * series(k, 1 / root) * root.rsqrt() + error)
        else:
            yield k, _term_without_debye(function, polar, k, z, selection.threshold)


def _constants(function: str, polar: Polar) -> tuple[arb, arb, arb, arb]:
    """c_k = factor·exp(−offset − pull·e^{2iθ})·I_k(modulus·e^{iθ})."""
    a, b = polar.a, polar.b
    if function == "husimi":
        return 2 * a * b, a * a + b * b, arb(0), 1 / arb.pi()
    return 4 * a * b, a * a + 2 * b * b, a * a, 2 / arb.pi()


def _factors(function: str, polar: Polar, k: int) -> tuple[acb, acb]:
    """(w, z) such that term k is w·I_k(z)."""
    modulus, offset, pull, factor = _constants(function, polar)
    turn = cis(k * polar.gamma)
    return factor * (acb(-offset, k * polar.phi) - pull * turn * turn).exp(), modulus * turn


def _term_without_debye(
    function: str, polar: Callable[[], Polar], k: int, rough_z: acb, threshold: arb
) -> acb:
    """One term, with the precision raised, and the argument recomputed, until it is sharp."""
    bits, previous = ctx.prec, arb.pos_inf()
    seconds = bessel.Summation.choose(k, rough_z, bits).seconds(bits)
    if seconds > _contour_cost(bits):
        with working_bits(2 * bits):  # a line past two merging saddles climbs above them
            weight, z = _factors(function, polar(), k)
            if (value := bessel_contour.bessel_i(k, z, threshold / abs(weight))) is not None:
                return weight * value
        if seconds > BUDGET:
            return disc(arb.pos_inf())  # unknown: the caller will see an infinite radius
    for _ in range(_RETRIES):
        summation = bessel.Summation.choose(k, rough_z, bits)
        with working_bits(bits + summation.lost_bits):
            weight, z = _factors(function, polar(), k)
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
