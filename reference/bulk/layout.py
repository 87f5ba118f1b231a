"""Choose a model's nodes, stride and contour by rules of thumb. Nothing here is trusted:
`series.py` bounds the errors of whatever layout it is given.
"""

import math
from typing import NamedTuple

from flint import acb, arb

from reference.bulk import bells, samples
from reference.bulk.bells import Bell
from reference.bulk.harmonics import Harmonics
from reference.bulk.sector import Summand
from reference.bulk.series import SECTOR, Layout
from reference.bulk.tabulation import MAX_ENTRIES, power_of_two
from reference.heuristics.cuts import noisy_k_max
from reference.plan import BUDGET, cost
from reference.precision import ceil_int, floor_int, working_bits

_MAX_TERMS = 8192
_MAX_RADIUS = 2.0**40
_MARGIN = 5.0  # the logarithm of the factors that lemma 4 puts on a height
_SURVEYED = 48  # terms from which the band and the cost are judged, where they vary smoothly


class Proposal(NamedTuple):
    layout: Layout
    seconds: float  # nominal, to build the model


class _Sector(NamedTuple):
    stride: int = 1
    phase: arb = arb(0)
    lifts: tuple[float, float] = (1, 1)


class _Window(NamedTuple):
    """The radii that matter, and half the width of the widest bell."""

    low: float
    high: float
    pad: float

    @classmethod
    def of(cls, tall: list[Bell], level: float) -> "_Window":
        low = min(float(bell.centre.lower()) - bell.half_width(level) for bell in tall)
        high = max(float(bell.centre.upper()) + bell.half_width(level) for bell in tall)
        pad = max(float(bell.narrowness) ** -0.5 for bell in tall) / 2
        return cls(low if low > 2 * pad else -high, high, pad)

    def nodes(self, step: float) -> range:
        stop = ceil_int(arb(self.high) / step) + 2
        return range(1 - stop if self.low < 0 else floor_int(arb(self.low) / step) - 1, stop)

    @property
    def padded(self) -> arb:
        return arb(self.low - 2 * self.pad).union(self.high + 2 * self.pad)


def propose(harmonics: Harmonics, tolerance: float) -> Proposal | None:
    """A layout whose cuts should err by less than `tolerance`, or None if it would be too large."""
    with working_bits(harmonics.bits):
        centre = harmonics.damping.centre
        if not centre + harmonics.damping.width.sqrt() < _MAX_RADIUS:
            return None
        limit = noisy_k_max(harmonics.envelope, arb(tolerance) / 16 / (1 + centre))
        level = math.log(tolerance / (16 * (2 * limit + 1)))
        ends = level - math.log(1 + limit / 64)  # every image of the sector feels the cut
        cover = bells.cover(harmonics, limit, ends)
        if cover is None:
            return None
        tall = [bell for bell in cover if bell.height > level] or cover[:1]
        last, deep = tall[-1].orders.stop - 1, level - _MARGIN
        window = _Window.of(tall, deep)
        pivot, sector, shears = max(float(centre), window.pad), _Sector(), [0.0]
        if window.low > 0:
            phase, shear = _frame(harmonics, pivot)
            end = max([last, *(bell.orders.stop - 1 for bell in cover if bell.height > ends)])
            sector = _sector(Summand(harmonics, phase, shear, pivot, window.padded), end, level)
            last, shears = (end, [shear]) if sector.stride > 1 else (last, [0.0, shear])
        terms, stride = last // sector.stride + 1, sector.stride
        if terms > _MAX_TERMS:
            return None

        orders = [k for bell in tall for k in bell.orders[-bell.orders.start % stride :: stride]]
        orders = orders or [0]
        # A few terms show whether to go on. In a sector they vary smoothly, and a few will do.
        few = 1 + len(orders) // _SURVEYED
        for thinning in (few, 1) if stride == 1 and few > 1 else (few,):
            survey = [_Surveyed.of(harmonics, k) for k in orders[::thinning]]
            left = window.padded.lower()
            band, shear = min((max(s.band(c, left, deep) for s in survey), c) for c in shears)
            step = _short(min(math.pi / band, window.pad * 2 / 3))
            nodes = window.nodes(step)
            entries = 2 * (nodes.stop - max(nodes.start, 0)) * power_of_two(3 * terms)
            if entries > MAX_ENTRIES:
                return None
        seconds = 0.1 + 4e-7 * entries + thinning * sum(s.cost(step, nodes, deep) for s in survey)
    layout = Layout(cover, last, step, nodes, shear, pivot, level, deep, *sector)
    return Proposal(layout, seconds) if seconds <= BUDGET else None


def _short(step: float) -> float:
    """A little less than the step, with few bits, so that products with it are cheap."""
    mantissa, exponent = math.frexp(step)
    return math.ldexp(math.floor(mantissa * 1024), exponent - 10)


def _frame(harmonics: Harmonics, pivot: float) -> tuple[arb, float]:
    """The phase and shear that bring the peak to rest at the angle 0, at radii near the pivot."""
    nudge = arb(2) ** -32 / (1 + harmonics.photons) / (1 + harmonics.damping.heat)
    term = harmonics.at(acb(nudge.mid()))
    shear = float((term.rate - 2 * pivot * term.narrowness).imag / nudge)
    turned = (term.exponent + (term.rate - pivot * term.narrowness) * pivot).imag
    return (turned / nudge - shear * arb(pivot)).mid(), shear


def _sector(summand: Summand, last: int, level: float) -> _Sector:
    """The narrowest sector that lemma 6 should confirm, and the longest stride that it allows."""
    if last < 16:
        return _Sector()
    level -= math.log(last / 4)  # each image of the sector adds to the error
    (ahead, up), (behind, down) = (_edge(summand, last, level, side) for side in (1, -1))
    if not 0 < ahead + behind < 2 * math.pi * SECTOR:
        return _Sector()
    stride = min(int(4 * math.pi * SECTOR / (ahead + behind)), last)
    return _Sector(stride, (summand.phase - (ahead - behind) / 2).mid(), (up, down))


def _edge(summand: Summand, last: int, level: float, side: int) -> tuple[float, float]:
    """The least angle to one side at which some line Im ν = ±lift lies below the level."""

    def needs(x: float, y: float) -> float:
        peak = summand.peak(*summand.height(acb(x, side * y), arb(0)))
        return (float(peak) - level) / y if peak is not None and peak.is_finite() else math.inf

    def angle(lift: float, points: int) -> float:
        line = (needs(last * i / points, lift) for i in range(points + 1))
        return max(*line, *(needs(last, lift * i / points) for i in range(1, points)))

    best, lift = (math.inf, 1.0), 2.0 * last
    while lift >= 1 and (trial := (angle(lift, 4), lift))[0] <= 1.25 * abs(best[0]):
        best, lift = min(best, trial), float(int(lift / 1.5))
    return angle(best[1], 24), best[1]


class _Surveyed(NamedTuple):
    term: bells.Term
    shift: arb
    bell: Bell

    @classmethod
    def of(cls, harmonics: Harmonics, k: int) -> "_Surveyed":
        term = harmonics.at(acb(k))
        shift = bells.best_shift(term, k)
        bell = bells.single_bell(term, k, shift)
        assert bell is not None  # a block that holds k has a bell
        return cls(term, shift, bell)

    def band(self, shear: float, left: arb, level: float) -> float:
        """The wavenumber in the radius beyond which nothing of this term exceeds e^level."""
        rise = bells.growth(self.term, self.bell, self.shift, shear, left, level)
        return float(rise.drift + 2 * rise.bend * rise.reach)

    def cost(self, step: float, nodes: range, level: float) -> float:
        used = samples.needed(self.bell, step, nodes, level)
        k, rate = self.bell.orders.start, complex(self.term.rate) * step
        debye_from = 250 * max(1, k / 80) ** (2 / 3) / (abs(rate.real) + 1e-30)
        inner = range(used.start, max(used.start, int(min(used.stop, debye_from))))
        seconds = 4e-4 + 3e-5 * len(used)
        if inner:
            argument = abs(rate) * inner.stop
            bits = int(min(argument, 1e9)) + 100
            seconds += cost((len(inner) + 8) * (argument * 0.6 + 20), bits, products=0.4)
        return seconds
