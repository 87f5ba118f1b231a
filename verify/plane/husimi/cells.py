"""Cells of |α|, |Γ|, the offset d = |β| − |α| and the angle ε from the ridge, and how to split."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from flint import arb

from reference.precision import working_bits
from verify.enclosure import round_up
from verify.plane.husimi import far
from verify.plane.husimi.bound import bound_box
from verify.plane.husimi.box import Box
from verify.plane.region import Bound, Knobs, Region, Span

_PI = math.nextafter(math.pi, math.inf)
_OUTSIDE = 8.0
_FINEST = 1e-3  # a split that can change the bound by less than this share is not made


def cover(region: Region, knobs: Knobs) -> list["Cell"]:
    if region.alpha.high == 0 or region.gamma_size.high == 0:
        return []  # Z = 0, where the formula is exact
    offsets = (Span(-region.alpha.high, 0.0), Span(0.0, _OUTSIDE))
    cells = [
        Cell(region, knobs, region.alpha, region.gamma_size, offset, angle)
        for offset in offsets
        for angle in (Span(-_PI, 0.0), Span(0.0, _PI))
    ]
    outside = replace(cells[0], offset=Span(_OUTSIDE, math.inf), angle=Span(-_PI, _PI))
    return _inhabited([*cells, outside])


@dataclass(frozen=True)
class Cell:
    whole: Region
    knobs: Knobs
    alpha: Span
    gamma: Span
    offset: Span
    angle: Span

    @property
    def radius(self) -> Span:
        low = math.nextafter(self.alpha.low + self.offset.low, -math.inf)
        high = math.nextafter(self.alpha.high + self.offset.high, math.inf)
        return Span(max(low, self.whole.radius.low), min(high, self.whole.radius.high))

    @property
    def region(self) -> Region:
        ends = sorted(self.whole.state(self.alpha.low, size)[1] for size in self.gamma)
        if ends[0] < 0 < ends[1]:  # the smaller sizes have both signs, so take the other's
            low, high = self.gamma
            ends = [-high, -low] if -ends[0] == high else [low, high]
        return replace(self.whole, alpha=self.alpha, gamma=Span(*ends), radius=self.radius)

    def bound(self, enough: float) -> Bound:
        size = math.frexp(self.alpha.high)[1]
        with working_bits(96 + 2 * max(size, 0) + 8 * self.knobs.order):
            if self.offset.high == math.inf:
                return Bound(self._outside(), 1e-4)
            box = Box(self.alpha, self.radius, self.gamma, self.angle)
            return bound_box(box, self._reachable_offset.size.low, self.knobs, enough)

    def split(self) -> list["Cell"]:
        if self.offset.high == math.inf:
            low = self.offset.low
            near, rest = Span(low, 2 * low), Span(2 * low, math.inf)
            angles = (Span(-_PI, 0.0), Span(0.0, _PI))
            inner = [replace(self, offset=near, angle=angle) for angle in angles]
            return _inhabited([*inner, replace(self, offset=rest)])
        gain, name, cut = max(self._cuts())
        span = self._reachable_offset if name == "offset" else getattr(self, name)
        if not (gain > _FINEST and span.low < cut < span.high):
            return []
        parts = (Span(span.low, cut), Span(cut, span.high))
        return _inhabited([replace(self, **{name: part}) for part in parts])  # type: ignore[arg-type]

    @property
    def _reachable_offset(self) -> Span:
        """The part of `offset` that the region's radii leave."""
        low = math.nextafter(self.whole.radius.low - self.alpha.high, -math.inf)
        high = math.nextafter(self.whole.radius.high - self.alpha.low, math.inf)
        return Span(max(self.offset.low, low), min(self.offset.high, high))

    def _outside(self) -> float:
        """Lemma 8: beyond d the Gaussian beats the growth next to the disc."""
        d, order = self.offset.low, self.knobs.order
        if 2 * d * d < 3 * order + 1:
            return math.inf
        gap = far.disc_gap(math.nextafter(self.alpha.high + d, math.inf)).sqrt()
        formula = self.knobs.branches * far.series_bound(self.gamma.high, gap, order)
        return round_up((-arb(d) * d).exp() * formula**2 / arb.pi())

    def _cuts(self) -> Iterator[tuple[float, str, float]]:
        """For each coordinate, a guess at what a cut would gain, and its place."""
        a, b, gamma = self.alpha.middle, self.radius.middle, self.gamma.middle
        rho = min(2 * a * b * gamma, 1e100)
        spread = math.hypot(1, rho)
        width = min(spread / math.sqrt(max(a * b, 1e-100)), 1e100)
        power = self.knobs.order + 2
        # How fast the bound changes with the logarithm of ρ.
        steepness = power + 2 * min(self.angle.size.low / width, 2.0) ** 2

        # The Gaussian in d is taken at its top, so a cut there gains only through |β|.
        offset = self._reachable_offset
        gain = 2 * steepness * (offset.high - offset.low) / (b + 0.3)
        yield gain, "offset", _gaussian_cut(offset, 1.0)[1]
        gain, cut = _gaussian_cut(self.angle, width)
        extent = self.angle.high - self.angle.low
        yield gain + extent * (2 + 2 * power / spread), "angle", cut
        ratio = (self.alpha.high + 0.1) / (self.alpha.low + 0.1)
        yield 2 * steepness * math.log(ratio), "alpha", self.alpha.middle
        # Where ρ is small the bound is taken at the largest Γ, and the smallest does not matter.
        floor = 0.0 if self.gamma.low == self.gamma.high else 0.1 / max(a * b, 1e-100)
        ratio = (self.gamma.high + floor) / (self.gamma.low + floor)
        yield steepness * math.log(ratio), "gamma", self.gamma.middle


def _gaussian_cut(span: Span, width: float) -> tuple[float, float]:
    """For a weight exp(−(x/width)²): first part the span's core from its long, faint end."""
    near, far_end = (end / width for end in span.size)
    inner = 2 * max(near, 1.0)
    if far_end > 2 * inner:
        return 4.0, math.copysign(inner * width, span.low + span.high)
    return min((far_end - near) * (far_end + near) / 4, 1.0), span.low / 2 + span.high / 2


def _inhabited(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell.radius.low <= cell.radius.high]
