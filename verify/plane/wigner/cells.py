"""The cells of a proof for W: boxes of |α|, Γ and r = |β|/|α|, each with every angle."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb

from verify.enclosure import round_up
from verify.formulas.precision import working_precision
from verify.plane.region import DISC, Bound, Cell, Knobs, Region, Span
from verify.plane.wigner.poles import find_pole
from verify.plane.wigner.slab import Ends, Slab, reduced_sizes
from verify.plane.wigner.sums import MAX_BLOCKS, MOST_SLACK, Sum

_DIGITS = 10
_LEAST_BLUR = 0.002
_FEWEST_BLOCKS = 150
_AMPLITUDES = Span(1e-100, 1e100)  # beyond, the floats that steer the proof overflow


def cover(region: Region, knobs: Knobs) -> list[Cell]:
    """Cells that cover the region, less the disc round β = 0."""
    radius = Span(max(region.radius.low, DISC), region.radius.high)
    if radius.low > radius.high:
        return []
    low, high = region.gamma
    if low < 0 < high:  # −Γ mirrors the error
        low, high = (0.0, high) if high >= -low else (low, 0.0)
    region = replace(region, radius=radius, gamma=Span(low, high))
    if not all(map(_AMPLITUDES.holds, region.alpha)) or find_pole(region, knobs):
        return [Unbounded(region)]
    return [*_cells(region, knobs, Span(0.0, 1.0)), *_cells(region, knobs, Span(1.0, math.inf))]


@dataclass(frozen=True)
class Unbounded:
    """A region that holds a point where the formula has no value, or that is out of reach."""

    region: Region

    def bound(self, enough: float) -> Bound:
        return Bound(math.inf, 0.0)

    def split(self) -> list[Cell]:
        return []


class _Blur(NamedTuple):
    """Guesses at the logarithm of what the cell's extent in each variable costs its bound."""

    ratio: float
    alpha: float
    gamma: float


@dataclass(frozen=True)
class Shell:
    """The points of `within` that have |β|/|α| in `ratio`."""

    within: Region
    knobs: Knobs
    ratio: Span

    @property
    def region(self) -> Region:
        alpha, radius = self.within.alpha, self.within.radius
        low, high = _outward(alpha.low * self.ratio.low, alpha.high * self.ratio.high)
        low, high = (min(max(end, radius.low), radius.high) for end in (low, high))
        return replace(self.within, radius=Span(low, high))

    def bound(self, enough: float) -> Bound:
        least_cut, most_cut = self._cuts()
        stretched = self._is_stretched()
        blur = sum(self._blur())
        slack, blocks = (
            min(blur / 4, MOST_SLACK),
            max(round(MAX_BLOCKS / (1 + 4 * blur)), _FEWEST_BLOCKS),
        )
        with working_precision(_DIGITS, self.within.alpha.high):
            box = _ends(self.within.alpha), _ends(self.ratio), reduced_sizes(self.within.gamma)
            tail = Sum(Slab(*box, stretched), 0, slack, blocks)
            head = Sum(Slab(*box), self.knobs.order + 1, slack, blocks)
            # A stretched tail starts above k_per_alpha·a_low, which is above least_cut − 1.
            start = least_cut - 1 if stretched else least_cut + 1
            rough = head.moduli([(0, most_cut)], math.inf)
            share = enough - float(rough) if rough < enough / 2 else enough / 64
            truncation = tail.bound(start, None, share)
            spent = float(truncation)
            total = truncation + rough
            if not total <= enough:
                total = truncation + head.bound(0, most_cut, enough - spent, spent)
            return Bound(round_up(total), head.work + tail.work)

    def split(self) -> list[Cell]:
        within, knobs, blur = self.within, self.knobs, self._blur()
        if max(blur) < _LEAST_BLUR:
            return []
        if blur.ratio == max(blur):
            low, high = self.ratio
            middle = _middle_ratio(self.ratio, within.alpha.high)
            if not low < middle < high:
                return []
            parts = [(within, Span(low, middle)), (within, Span(middle, high))]
        else:
            name = "alpha" if blur.alpha == max(blur) else "gamma"
            spans = getattr(within, name).halves()
            if getattr(within, name) in spans:
                return []
            parts = [(replace(within, **{name: span}), self.ratio) for span in spans]
        return [cell for region, ratio in parts for cell in _cells(region, knobs, ratio)]

    def _cuts(self) -> tuple[int, int]:
        fixed, alpha = self.within.only_alpha, self.within.alpha
        low, high = alpha if fixed is None else (fixed, fixed)
        return self.knobs.k_max_at(low), self.knobs.k_max_at(high)

    def _is_stretched(self) -> bool:
        least, most = self._cuts()
        return most - least > 2 and least > 1 and self.within.alpha.low > 10

    def _blur(self) -> _Blur:
        (a_low, a), (r_low, r), order = self.within.alpha, self.ratio, self.knobs.order
        with working_precision(_DIGITS, 1):
            g_low, g = map(float, reduced_sizes(self.within.gamma))
        cut = self._cuts()[1]
        in_r = math.log(r / r_low)
        in_a = math.log(a / a_low) if self.within.only_alpha is None else 0.0
        in_gamma = 1 - g_low / g if g > 0 else 0.0
        # The last terms that matter have k = 2a·t, and weigh exp(−t²/2).
        t = min(1 + cut / (2 * a), 8)
        if (cut + 8 * a) * g > 1.2 and 2 * a_low**2 * r_low < cut + 8 * a:
            # By a turning point the terms change with each unit of x and of k.
            x = 10 + min(a * a * r, cut / 4 + 2 * a)
            return _Blur(x * in_r, 2 * x * in_a, x * in_gamma * max(1.0, min(a, 8 * a * g)))
        sag = a * min(2 * (a * g * t) ** 2, 1)
        bending = min(a ** (5 / 3) * g * t, 1) ** 3
        return _Blur(
            in_r * (2 + order + t * t / 4) + min(min(a * (r - r_low), 1e9) * min(sag, 1) / 2, 0.25),
            in_a * (4 + 2 * order + (0 if self._is_stretched() else t * t / 2)),
            in_gamma * bending,
        )


def _cells(region: Region, knobs: Knobs, ratio: Span) -> list[Cell]:
    """The cell, trimmed to the region's radii, if any of it is left."""
    radius, alpha = region.radius, region.alpha
    low, high = _outward(radius.low / alpha.high, radius.high / alpha.low)
    ratio = Span(max(ratio.low, low), min(ratio.high, high))
    return [Shell(region, knobs, ratio)] if ratio.low <= ratio.high else []


def _middle_ratio(ratio: Span, a: float) -> float:
    """Halve the logarithm of the distance to the origin or the ridge, where that is wide."""
    low, high = ratio
    if high == math.inf:
        return low + 4 * (low - 1 + 1 / a) + 1e-15
    if 4 * low < high:
        return max(ratio.middle, min(high / 8, 1 / 8))
    near, far = sorted(abs(end - 1) + 1 / a for end in ratio)
    if 4 * near < far:
        middle = 1 + math.copysign(math.sqrt(near * far) - 1 / a, ratio.middle - 1)
        if low < middle < high:
            return middle
    return ratio.middle


def _outward(low: float, high: float) -> Span:
    """Round two results of one floating-point operation each."""
    return Span(math.nextafter(low, 0), math.nextafter(high, math.inf))


def _ends(span: Span) -> Ends:
    return Ends(arb(span.low), arb(span.high))
